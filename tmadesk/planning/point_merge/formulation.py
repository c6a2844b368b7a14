"""The integer program: a binary for each node, exactly one for each flight, at most one from each clique."""

from collections.abc import Sequence

import numpy as np

from tmadesk.model.units import Ints
from tmadesk.planning.mip import Mip
from tmadesk.planning.point_merge.graph import EMPTY, Graph


def columns_of(graph: Graph) -> Ints:
    """The node of each column, in rising order."""
    return np.flatnonzero(graph.option != EMPTY)


def formulate(graph: Graph, cliques: Sequence[Ints], integer: bool) -> Mip:
    nodes = columns_of(graph)
    lengths = [*(graph.option != EMPTY).sum(axis=1), *map(len, cliques)]
    columns = np.searchsorted(nodes, np.concatenate([nodes, *cliques]))
    return Mip(
        cost=graph.cost.ravel()[nodes],
        lower=np.zeros(len(nodes)),
        upper=np.full(len(nodes), 1.0 if integer else np.inf),
        integer=np.full(len(nodes), integer),
        row_lower=np.repeat([1.0, -np.inf], [graph.flights, len(cliques)]),
        row_upper=np.ones(len(lengths)),
        starts=np.cumsum([0, *lengths]),
        columns=columns,
        coefficients=np.ones(len(columns)),
    )
