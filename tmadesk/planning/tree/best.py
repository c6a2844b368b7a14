"""The best tree so far for a period: first the most flights placed, then the least cost."""

import math
from collections.abc import Callable

from tmadesk.planning.tree.deadline import Deadline
from tmadesk.planning.tree.growth import TIE, Costs
from tmadesk.planning.tree.movements import Times
from tmadesk.planning.tree.period import Branches, Period
from tmadesk.planning.tree.sequencing import sequence
from tmadesk.planning.tree.timetable import AUDIT_WIDTH, Timetable

WIDTH = 200
"""Of the sequencer. A problem that needs more is let pass if it is a relaxed one, and else put aside for later."""

GREEDY_WIDTH, MOST_WIDTH = 2, 20_000


class Best:
    """Only trees that leave out from `fewest` to `most` flights are of interest; fewer is proven impossible."""

    def __init__(self, period: Period, costs: Costs, deadline: Deadline, improved: Callable[[Timetable], None]) -> None:
        self.period, self.costs, self.deadline, self._improved = period, costs, deadline, improved
        self.found: Timetable | None = None
        self.fewest, self.most = 0, len(period.flights)
        self._undecided: list[Timetable] = []
        self._failed_audit: list[tuple[float, int]] = []  # cost, and flights left out before the audit

    def spare(self, cost: float) -> int:
        """How many flights a tree of this cost may leave out, and still be better."""
        if self.found is None:
            return self.most
        return min(self.most, self.found.left_out - (cost >= self.found.cost - TIE))

    def ceiling(self) -> float:
        """No tree of this cost or more can be better."""
        return math.inf if self.found is None or self.spare(math.inf) >= self.fewest else self.found.cost

    def offer(self, tree: Branches, times: Times | None = None) -> None:
        """Takes the tree if it is better. `times` are separated runway times on it, if the caller has some."""
        cost = self.costs.of(tree)
        if self.spare(cost) < self.fewest:
            return
        timetable = Timetable(self.period, tree, cost, self.deadline)
        if times is not None:
            self._take(timetable, times, WIDTH)
            return
        self._undecided.append(timetable)
        if self._try(timetable, WIDTH):
            self._undecided.pop()

    def offer_greedily(self, tree: Branches) -> None:
        """Quick even in an overloaded period, but it proves nothing."""
        cost = self.costs.of(tree)
        if self.spare(cost) >= self.fewest:
            self._try(Timetable(self.period, tree, cost, self.deadline), GREEDY_WIDTH)

    def reconsider(self, deadline: Deadline) -> None:
        """Decides the trees that were too hard at first, with ever wider runs."""
        width = WIDTH
        while self._undecided and width < MOST_WIDTH:
            width *= 5
            for timetable in sorted(self._undecided, key=lambda timetable: timetable.cost):
                deadline.check()
                fresh = Timetable(self.period, timetable.tree, timetable.cost, deadline)
                if self.spare(fresh.cost) < self.fewest or self._try(fresh, width):
                    self._undecided.remove(timetable)

    def doubt(self) -> float:
        """The least cost of a tree that was passed over without proof, and might have been better."""
        passed = [*self._failed_audit, *((timetable.cost, self.fewest) for timetable in self._undecided)]
        return min((cost for cost, left_out in passed if self.spare(cost) >= left_out), default=math.inf)

    def _try(self, timetable: Timetable, width: int) -> bool:
        times, proven = sequence(timetable.movements, self.fewest, self.spare(timetable.cost), width, self.deadline)
        if times is not None:
            self._take(timetable, times, width)
        return proven

    def _take(self, timetable: Timetable, times: Times, width: int) -> None:
        spare, left_out = self.spare(timetable.cost), times.count(None)
        settled = left_out <= spare and timetable.settle(times, spare, self.deadline, min(width, AUDIT_WIDTH))
        if not settled or timetable.left_out > left_out:
            # The audit's conflicts keep a pair in one order farther apart than it may need, so this is no proof.
            self._failed_audit.append((timetable.cost, left_out))
        if settled:
            self.found = timetable
            self._improved(timetable)
