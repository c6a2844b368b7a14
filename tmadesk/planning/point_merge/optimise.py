"""The best plan of one graph: a narrow search, prices, ever wider searches, and HiGHS if those prove nothing."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tmadesk.model.units import Floats, Ints
from tmadesk.planning.mip import solve_mip
from tmadesk.planning.point_merge.cliques import Cliques
from tmadesk.planning.point_merge.formulation import columns_of, formulate
from tmadesk.planning.point_merge.graph import LEFT_OUT, Graph
from tmadesk.planning.point_merge.prices import Priced, Pricer, unpriced
from tmadesk.planning.point_merge.search import Search

TOLERANCE = 0.01
"""A plan is optimal when none is this much cheaper, in seconds or kilograms."""
FIRST_WIDTH = 12
GROWTH = 6
WIDEST = 100_000
PRICING_WORK = 8_000
"""For each state of a search, so that the relaxation and the search get about equal time."""
WORTH_REBUILDING = 0.7


@dataclass(frozen=True)
class Effort:
    """When to stop short of a proof. With `all_or_none`, only plans that place every flight are looked for."""

    deadline: float
    widest: float = math.inf
    all_or_none: bool = False


class Optimiser:
    """`plan` is the best so far, and no plan that is looked for costs less than `bound`."""

    def __init__(self, graph: Graph, effort: Effort, on_plan: Callable[[Ints], None]) -> None:
        self.graph, self._effort, self._on_plan = graph, effort, on_plan
        self.plan = np.full(graph.flights, LEFT_OUT)
        self.cost = graph.cost_of(self.plan)
        self.bound = float(graph.cost[:, 0].sum())
        self._width = FIRST_WIDTH
        self._offered = self.plan

    @property
    def cutoff(self) -> float:
        return min(self.cost, self.graph.full_below if self._effort.all_or_none else math.inf) - TOLERANCE

    @property
    def is_wide(self) -> bool:
        """Whether a search now takes about a second or more."""
        return self._width > FIRST_WIDTH * GROWTH

    def run(self, start: Ints) -> None:
        """If `on_plan` raises, the graph may gain conflicts, and a second call goes on from where this one stopped."""
        self._offer(start if self.graph.allows(start) else self.plan)
        # A plan that `on_plan` refused is still good without the flights in its new conflicts.
        if (clashing := self.graph.clashing(self._offered)).any():
            self._offer(np.where(clashing, LEFT_OUT, self._offered))
        relaxed = None
        while not self._is_over() and self._width <= min(WIDEST, self._effort.widest):
            if (better := self._relaxed(relaxed)) is not relaxed:
                if self._is_over():
                    return
                relaxed, search = better, Search(better)
            self._search(search, self._width)
            if self._width == FIRST_WIDTH and (self.plan == LEFT_OUT).any() and not self._is_over():
                self._search(search, FIRST_WIDTH * GROWTH)  # cheaper than prices, and often enough to place them all
            self._width *= GROWTH
        if not self._is_over() and self._effort.widest > WIDEST:
            self._branch_and_cut(self._relaxed(relaxed).within(self.cutoff))

    @cached_property
    def _pricer(self) -> Pricer:
        return Pricer(self.graph)

    def _relaxed(self, last: Priced | None) -> Priced:
        """What the next search runs on: the last one's, unless there are better prices or far fewer options."""
        if self._width == FIRST_WIDTH:
            return unpriced(self.graph)
        if last is None or not self._pricer.is_done:
            work = PRICING_WORK * self._width * self.graph.flights
            priced = self._pricer.improve(work, self.cutoff, self._effort.deadline)
            self.bound = max(self.bound, priced.bound)
            return priced
        smaller = last.within(self.cutoff)
        return smaller if smaller.size < WORTH_REBUILDING * last.size else last

    def _is_over(self) -> bool:
        return self.bound >= self.cutoff or time.perf_counter() >= self._effort.deadline

    def _offer(self, plan: Ints) -> None:
        plan = self.graph.settled(plan)
        if (cost := self.graph.cost_of(plan)) < self.cost:
            self._offered = plan
            self._on_plan(plan)
            self.plan, self.cost = plan, cost

    def _search(self, search: Search, width: int) -> None:
        found = search.run(width, self.cutoff, self._effort.deadline)
        self.bound = max(self.bound, found.bound)
        if found.plan is not None:
            self._offer(found.plan)

    def _branch_and_cut(self, relaxed: Priced) -> None:
        graph, cutoff, deadline = relaxed.graph, self.cutoff, self._effort.deadline
        cliques = []
        for clique in Cliques(graph).cover():
            cliques.append(clique)
            if time.perf_counter() >= deadline:
                return

        def offer(values: Floats, bound: float = -math.inf) -> None:
            self._offer(graph.plan(columns_of(graph)[values > 0.5]))

        mip, left_s = formulate(graph, cliques, integer=True), deadline - time.perf_counter()
        solution = solve_mip(mip, left_s, on_incumbent=offer, options={"objective_bound": cutoff})
        if solution.values is not None:
            offer(solution.values)
        self.bound = max(self.bound, min(cutoff, solution.bound))
