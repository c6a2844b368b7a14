"""A lower limit on the cost of any tree, by dynamic programming over sets of entries, after Dreyfus and Wagner.

It keeps to the turn limit and to the edges that the paths use, but lets routes cross and be too long, so the cheapest
legal tree often costs exactly this much.
"""

from collections.abc import Sequence

import numpy as np

from tmadesk.model.units import Floats, Ints
from tmadesk.planning.tree.growth import Costs


def cheapest_conceivable(costs: Costs, choices: Sequence[Ints]) -> float:
    paths, graph = costs.paths, costs.paths.graph
    used = np.zeros((len(choices), graph.no_edge + 1), dtype=bool)
    for mask, own in zip(used, choices, strict=True):
        mask[paths.edges[own]] = True
    used[:, -1] = False
    edges = np.flatnonzero(used.any(axis=0))
    place = np.full(graph.no_edge + 1, len(edges))
    place[edges] = range(len(edges))
    before = place[graph.arriving[edges // 8, (edges + paths.turns[:, None]) % 8]]
    flown = costs.per_side_flown[[paths.entry[own[0]] for own in choices]]
    starts = [paths.edges[own[0], paths.sizes[own[0]] - 1] // 8 for own in choices]
    ready: dict[int, Floats] = {}  # for a set of entries: the least cost of bringing them, merged, to each edge
    for subset in range(1, 1 << len(choices)):
        members = [index for index in range(len(choices)) if subset >> index & 1]
        joined = (
            np.where(edges // 8 == starts[members[0]], 0.0, np.inf) if len(members) == 1 else _merged(ready, subset)
        )
        price = (costs.per_side_drawn + flown[members].sum()) * graph.lengths[edges]
        price = np.where(used[members][:, edges].all(axis=0), price, np.inf)
        after, ready[subset] = joined + price, np.full(len(edges), np.inf)
        for _ in range(paths.edges.shape[1]):
            ready[subset] = np.append(after, np.inf)[before].min(axis=0)
            after = np.minimum(joined, ready[subset]) + price
    return float(after[place[paths.edges[0, 0]]])


def _merged(ready: dict[int, Floats], subset: int) -> Floats:
    parts = [part for part in range(1, subset) if part & subset == part and part < subset ^ part]
    return np.min([ready[part] + ready[subset ^ part] for part in parts], axis=0)
