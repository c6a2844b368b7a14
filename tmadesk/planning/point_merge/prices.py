"""Lower bounds from the linear relaxation: a price on each crowded clique, paid by every option in it."""

import time
from dataclasses import dataclass

import numpy as np

from tmadesk.model.units import Bools, Floats, Ints
from tmadesk.planning.mip import Relaxation
from tmadesk.planning.point_merge.bits import lowest
from tmadesk.planning.point_merge.cliques import Cliques
from tmadesk.planning.point_merge.formulation import columns_of, formulate
from tmadesk.planning.point_merge.graph import EMPTY, Graph

MOST_ROUNDS = 60


@dataclass(frozen=True, eq=False)
class Priced:
    """A graph whose slots come in rising `cost`: their own, plus the prices of the cliques that hold them.

    No plan uses a clique twice, so for any prices a plan costs at least its priced cost less the sum of the prices.
    The bounds therefore hold however exactly the relaxation was solved.
    """

    graph: Graph
    cost: Floats
    prices: Floats
    members: Bools  # a row for each priced clique, a column for each node

    @property
    def bound(self) -> float:
        return float(self.cost[:, 0].sum() - self.prices.sum())

    def within(self, cutoff: float) -> "Priced":
        """Without the options that no plan below the cutoff can use."""
        graph, slack = self.graph, cutoff - self.bound
        extra = self.cost - self.cost[:, :1]
        keep = extra < slack
        # An option also pays for the cheapest option of each rival that it leaves free.
        table = np.pad(extra.reshape(graph.flights, graph.words, -1), ((0, 0), (0, 0), (0, 1)), constant_values=np.inf)
        for flight, rivals in enumerate(graph.rivals):
            slots = np.flatnonzero(keep[flight])
            free = ~graph.conflict[flight * graph.slots + slots].reshape(len(slots), graph.flights, graph.words)
            cheapest = table[rivals[:, None], np.arange(graph.words), lowest(free[:, rivals])].min(axis=2)
            keep[flight, slots] = extra[flight, slots] + cheapest.sum(axis=1) < slack
        return _ranked(graph, keep, self.cost, self.prices, self.members)


def unpriced(graph: Graph) -> Priced:
    return Priced(graph, graph.cost, np.zeros(0), np.zeros((0, graph.cost.size), dtype=bool))


def priced(graph: Graph, cutoff: float, deadline: float) -> Priced:
    """Solve the relaxation, adding the cliques that it breaks. Only options of plans below the cutoff stay."""
    nodes, finder = columns_of(graph), Cliques(graph)
    relaxation = Relaxation(formulate(graph, [], integer=False))
    cliques: list[Ints] = []
    prices, cost, share = np.zeros(0), graph.cost, np.zeros(graph.cost.size)
    for _ in range(MOST_ROUNDS):
        solution = relaxation.solve(deadline - time.perf_counter())
        if solution.values is None or solution.row_prices is None:
            break
        share[nodes], prices = solution.values, np.maximum(0.0, -solution.row_prices[graph.flights :])
        cost = graph.cost.copy()
        for row in np.flatnonzero(prices):
            cost.ravel()[cliques[row]] += prices[row]
        if solution.objective >= cutoff:
            break
        broken = list(finder.violated(share, (cost - cost.min(axis=1, keepdims=True)).ravel()))
        if not broken:
            break
        cliques += broken
        relaxation.add_at_most_one([np.searchsorted(nodes, clique) for clique in broken])
    paid = np.flatnonzero(prices)
    members = np.zeros((len(paid), cost.size), dtype=bool)
    for row, clique in enumerate(paid):
        members[row, cliques[clique]] = True
    least = cost.min(axis=1, keepdims=True)
    keep = cost - least <= max(0.0, cutoff - (least.sum() - prices.sum()))
    return _ranked(graph, keep, cost, prices[paid], members)


def _ranked(graph: Graph, keep: Bools, cost: Floats, prices: Floats, members: Bools) -> Priced:
    smaller, source = graph.reduced(keep, cost)
    filled = smaller.option != EMPTY
    cost = np.where(filled, cost.ravel()[source].reshape(filled.shape), np.inf)
    return Priced(smaller, cost, prices, members[:, source] & filled.ravel())
