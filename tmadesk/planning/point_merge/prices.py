"""Lower bounds from the linear relaxation: a price on each crowded clique, paid by every option in it."""

import time
from dataclasses import dataclass
from itertools import compress

import numpy as np

from tmadesk.model.units import Bools, Floats, Ints
from tmadesk.planning.mip import Relaxation
from tmadesk.planning.point_merge.bits import lowest
from tmadesk.planning.point_merge.cliques import VIOLATION, Cliques
from tmadesk.planning.point_merge.formulation import columns_of, formulate
from tmadesk.planning.point_merge.graph import EMPTY, Graph

MOST_IDLE_ROUNDS = 1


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

    @property
    def size(self) -> int:
        return int((self.graph.option != EMPTY).sum())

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


class Pricer:
    """Solves the relaxation a little at a time, adding the cliques that it breaks."""

    def __init__(self, graph: Graph) -> None:
        self._graph, self._nodes, self._finder = graph, columns_of(graph), Cliques(graph)
        self._relaxation = Relaxation(formulate(graph, [], integer=False))
        self._cliques: list[Ints] = []
        self._idle_rounds = np.zeros(0, dtype=np.int64)
        self._paid: list[tuple[float, Ints]] = []
        self._cost = graph.cost
        self.is_done = False

    def improve(self, work: float, cutoff: float, deadline: float) -> Priced:
        """Go on until the solver has done this much work in all. Only options of plans below the cutoff stay."""
        while not self.is_done and self._relaxation.work < work:
            self.is_done = not self._round(cutoff, deadline)
        prices = np.array([price for price, _ in self._paid])
        members = np.zeros((len(prices), self._cost.size), dtype=bool)
        for row, (_, clique) in enumerate(self._paid):
            members[row, clique] = True
        least = self._cost.min(axis=1, keepdims=True)
        keep = self._cost - least <= max(0.0, cutoff - (least.sum() - prices.sum()))
        return _ranked(self._graph, keep, self._cost, prices, members)

    def _round(self, cutoff: float, deadline: float) -> bool:
        """Whether another round can raise the bound."""
        graph, solution = self._graph, self._relaxation.solve(deadline - time.perf_counter())
        if solution.values is None or solution.row_prices is None:
            return False
        prices = np.maximum(0.0, -solution.row_prices[graph.flights :])
        self._paid = [(prices[row], self._cliques[row]) for row in np.flatnonzero(prices)]
        self._cost = cost = graph.cost.copy()
        for price, clique in self._paid:
            cost.ravel()[clique] += price
        share = np.zeros(cost.size)
        share[self._nodes] = solution.values
        if solution.objective >= cutoff:
            return False
        broken = list(self._finder.violated(share, (cost - cost.min(axis=1, keepdims=True)).ravel()))
        if broken:
            self._renew(share, broken)
        return bool(broken)

    def _renew(self, share: Floats, broken: list[Ints]) -> None:
        """Rows that stay slack only slow the solver down."""
        slack = np.array([share[clique].sum() < 1 - VIOLATION for clique in self._cliques], dtype=bool)
        idle_rounds = (self._idle_rounds + 1) * slack
        stays = idle_rounds <= MOST_IDLE_ROUNDS
        self._relaxation.drop(self._graph.flights + np.flatnonzero(~stays))
        self._relaxation.add_at_most_one([np.searchsorted(self._nodes, clique) for clique in broken])
        self._cliques = [*compress(self._cliques, stays), *broken]
        self._idle_rounds = np.pad(idle_rounds[stays], (0, len(broken)))


def _ranked(graph: Graph, keep: Bools, cost: Floats, prices: Floats, members: Bools) -> Priced:
    smaller, source = graph.reduced(keep, cost)
    filled = smaller.option != EMPTY
    cost = np.where(filled, cost.ravel()[source].reshape(filled.shape), np.inf)
    return Priced(smaller, cost, prices, members[:, source] & filled.ravel())
