"""Grows legal trees from given paths, one entry at a time and many trees at once, by branch and bound.

A part-grown tree is a column of edge weights: 0 for its own edges, infinity for the edges that it rules out, and the
length for the rest. A path's sum over that column is the length that it would add, or infinity if it does not fit.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tmadesk.model.units import Bools, Floats, Ints
from tmadesk.planning.tree.deadline import Deadline
from tmadesk.planning.tree.paths import Paths

TIE = 1e-4
"""Costs within this many NM are equal."""

CELLS = 400_000
"""The most sums, or edge weights, worked on at once."""

Weights = NDArray[np.float32]


@dataclass(frozen=True, eq=False)
class Costs:
    """What a tree costs, in NM for each side of a square, and how far it may stray from the earlier tree."""

    paths: Paths
    per_side_drawn: float
    per_side_flown: Floats  # by entry
    earlier: Bools | None = None  # the earlier tree's edges, if there is a limit on changes
    max_changes: int = 0

    def flown(self, paths: Ints) -> Floats:
        return self.per_side_flown[self.paths.entry[paths]] * self.paths.lengths[paths]

    def floor(self, choices: Sequence[Ints]) -> float:
        """A quick lower limit on the cost of a tree."""
        shortest = np.array([paths[0] for paths in choices])
        return float(self.flown(shortest).sum() + self.per_side_drawn * self.paths.lengths[shortest].max())

    def of(self, tree: Sequence[int]) -> float:
        paths = np.array(tree, dtype=np.int64)
        drawn = self.paths.graph.lengths[np.unique(self.paths.edges[paths])].sum()
        return float(self.per_side_drawn * drawn + self.flown(paths).sum())


@dataclass(frozen=True, eq=False)
class _Saplings:
    paths: Ints  # [tree, entries so far]
    cost: Floats
    weights: Weights  # [edge, tree]


def grow(
    costs: Costs, choices: Sequence[Ints], depth: int, ceiling: Callable[[], float], deadline: Deadline
) -> Iterator[tuple[Ints, Floats]]:
    """Batches of legal ways to take a path from each of the first `depth` choices, with a bound on the whole tree.

    None is missed that a tree cheaper than the ceiling begins with. Cheap ones tend to come first.
    """
    bare = costs.paths.graph.lengths.astype(np.float32)[:, None]
    seed = _Saplings(np.zeros((1, 0), dtype=np.int64), np.zeros(1), bare)
    if all(len(paths) for paths in choices):
        yield from _grow(costs, seed, choices, depth, ceiling, deadline)


def cheaper_trees(
    costs: Costs, choices: Sequence[Ints], ceiling: float, deadline: Deadline
) -> Iterator[tuple[int, ...]]:
    """Legal trees under the ceiling, each cheaper than the one before. The last is the cheapest."""

    def best() -> float:
        return ceiling

    for trees, bounds in grow(costs, choices, len(choices), best, deadline):
        ceiling = float(bounds[0])
        yield tuple(trees[0].tolist())


def _grow(
    costs: Costs,
    saplings: _Saplings,
    choices: Sequence[Ints],
    depth: int,
    ceiling: Callable[[], float],
    deadline: Deadline,
) -> Iterator[tuple[Ints, Floats]]:
    deadline.check()
    added = [_added_cost(costs, saplings, paths, last=len(choices) == 1) for paths in choices]
    flown = [costs.flown(paths)[:, None] for paths in choices]
    least_flown = [np.where(np.isfinite(a), f, np.inf).min(axis=0) for a, f in zip(added, flown, strict=True)]
    base = saplings.cost + sum(least_flown)
    # Entries still to come may share their new edges, so only one of them at a time can be charged for them.
    least_flown = [np.where(np.isfinite(least), least, 0.0) for least in least_flown]
    bounds = [base - least + a for a, least in zip(added, least_flown, strict=True)]
    floor = np.max([bound.min(axis=0) for bound in bounds], axis=0)
    alive = [(bound < ceiling() - TIE) & (floor < ceiling() - TIE) for bound in bounds]
    picks, parents = np.nonzero(alive[0])
    bound = np.maximum(bounds[0][picks, parents], floor[parents])
    order = np.argsort(bound, kind="stable")
    picks, parents, bound = picks[order], parents[order], bound[order]
    if depth == 1:
        if len(picks):
            yield np.column_stack([saplings.paths[parents], choices[0][picks]]), bound
        return
    cost = saplings.cost[parents] + added[0][picks, parents]
    most = max(1, CELLS // max(len(saplings.weights), sum(map(len, choices[1:]))))
    start, size = 0, min(most, 32) if ceiling() == np.inf else most
    while start < len(picks) and bound[start] < ceiling() - TIE:
        batch = slice(start, min(start + size, int(np.searchsorted(bound, ceiling() - TIE))))
        used = np.unique(parents[batch])
        rest = [
            paths[(b[:, used] < ceiling() - TIE).any(axis=1)] for paths, b in zip(choices[1:], bounds[1:], strict=True)
        ]
        if all(len(paths) for paths in rest):
            grown = _joined(costs.paths, saplings, parents[batch], choices[0][picks[batch]], cost[batch])
            yield from _grow(costs, grown, rest, depth - 1, ceiling, deadline)
        start, size = batch.stop, min(most, 4 * size)


def _sums(weights: Weights, edges: Ints) -> Weights:
    total = weights[edges[:, 0]]
    for column in edges.T[1:]:
        total += weights[column]
    return total


def _added_cost(costs: Costs, saplings: _Saplings, paths: Ints, last: bool) -> Floats:
    """What each path would add to the cost of each tree; infinity if it is not allowed there."""
    edges = costs.paths.edges[paths, : costs.paths.sizes[paths].max()]
    length = _sums(saplings.weights, edges)
    fits = np.isfinite(length)
    if costs.earlier is not None:
        fits &= _changes(costs.earlier, saplings.weights, edges, last) <= costs.max_changes
    added = costs.per_side_drawn * np.where(fits, length, 0.0).astype(np.float64) + costs.flown(paths)[:, None]
    return np.where(fits, added, np.inf)


def _changes(earlier: Bools, weights: Weights, edges: Ints, last: bool) -> Floats:
    """The edges that would differ from the earlier tree with each path: exact for the last, else a lower limit."""
    own = weights == 0
    own[-1] = False
    new = own[~earlier].sum(axis=0)
    lost = (~own[earlier] if last else np.isinf(weights[earlier])).sum(axis=0)
    effect = np.where(earlier, -1.0 if last else 0.0, 1.0).astype(np.float32)
    return new + lost + _sums(effect[:, None] * (weights != 0), edges)


def _joined(paths: Paths, saplings: _Saplings, parents: Ints, picked: Ints, cost: Floats) -> _Saplings:
    graph = paths.graph
    weights, edges = np.take(saplings.weights, parents, axis=1), paths.edges[picked]
    trees = np.arange(len(picked))[:, None]
    first_own = np.take_along_axis(edges, (weights[edges, trees] > 0).argmax(axis=1)[:, None], axis=1)
    weights[graph.rivals[edges].reshape(len(picked), -1), trees] = np.inf
    weights[edges, trees] = 0.0
    # Two routes now merge where the path meets the tree, and no third may.
    third = graph.arriving[graph.heads[first_own[:, 0]]]
    weights[third, trees] = np.where(weights[third, trees] == 0, 0.0, np.inf)
    weights[-1] = 0.0
    return _Saplings(np.column_stack([saplings.paths[parents], picked]), cost, weights)
