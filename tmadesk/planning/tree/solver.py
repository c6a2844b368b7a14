"""Solves one period: a first tree at once, then the search, or the papers' MIP, for as long as there is time."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from tmadesk.planning.tree.best import WIDTH, Best
from tmadesk.planning.tree.choices import Choices
from tmadesk.planning.tree.deadline import Deadline, OutOfTime
from tmadesk.planning.tree.families import Family
from tmadesk.planning.tree.floor import cheapest_conceivable
from tmadesk.planning.tree.growth import TIE, cheaper_trees
from tmadesk.planning.tree.period import Branches, Period
from tmadesk.planning.tree.search import Search
from tmadesk.planning.tree.sequencing import sequence
from tmadesk.planning.tree.timetable import Timetable


@dataclass(frozen=True)
class Outcome:
    """No tree that places as many flights as the timetable, or all if there is none, costs less than `bound`."""

    timetable: Timetable | None
    bound: float
    floor: float  # no legal tree costs less, whatever its schedule
    cost: float = math.inf  # counting the flights that are left out as if they flew
    places_most: bool = False  # proven


class Solver:
    """`report` hears of each better timetable and, with None, of the bound now and then."""

    def __init__(
        self,
        period: Period,
        choices: Choices,
        deadline: Deadline,
        last_chance: Deadline,
        report: Callable[[Timetable | None, float], None],
    ) -> None:
        """The first tree may take until `last_chance`."""
        self._period, self._choices, self._deadline, self._report = period, choices, deadline, report
        self._paths = list(choices.paths.values())
        self._best = Best(period, choices.costs, last_chance, lambda found: report(found, self._bound))
        self._floor = self._bound = choices.costs.floor(self._paths)
        self._is_done = False

    def solve(self, require_all: bool) -> Outcome:
        best = self._best
        best.most = 0 if require_all else best.most
        with suppress(OutOfTime):
            self._first_trees()
            best.deadline = self._deadline
            if best.ceiling() <= self._floor + TIE:
                self._is_done = True
            elif self._period.problem.project.settings.tree.solver == "path_mip":
                self._by_mip()
            else:
                self._by_search()
        found = best.found
        if found is None:
            return Outcome(None, math.inf if self._is_done else self._bound, self._floor)
        bound = found.cost if self._is_done else min(self._bound, found.cost)
        return Outcome(found, bound, self._floor, found.cost, self._is_done or found.left_out <= best.fewest)

    def _first_trees(self) -> None:
        """The earlier tree goes first, so that another of equal cost does not replace it."""
        choices = self._choices
        assert choices.sample is not None
        if (earlier := choices.earlier_tree()) is not None:
            self._offer_first(earlier)
        cheapest, costs = choices.in_order(choices.sample), choices.costs
        self._floor = self._bound = cheapest_conceivable(costs, self._paths)
        cheaper = cheaper_trees(costs, self._paths, costs.of(cheapest), self._deadline.share(0.25))
        with suppress(OutOfTime):
            while costs.of(cheapest) > self._floor + TIE and (tree := next(cheaper, None)):
                cheapest = tree
            self._floor = self._bound = costs.of(cheapest)
        if cheapest != earlier:
            self._offer_first(cheapest)

    def _offer_first(self, tree: Branches) -> None:
        best = self._best
        last_chance = best.deadline
        best.offer_greedily(tree)
        best.deadline = self._deadline.share(0.5)
        with suppress(OutOfTime):
            best.offer(tree)
        best.deadline = last_chance

    def _by_mip(self) -> None:
        from tmadesk.planning.tree.path_mip import PathMip  # Pyomo is slow to import

        proven, bound = PathMip(self._period, self._choices, self._best.most, self._deadline).solve(self._best.offer)
        self._bound = max(self._floor, min(bound, self._best.doubt()))
        self._is_done = proven and self._best.doubt() == math.inf

    def _by_search(self) -> None:
        best, period = self._best, self._period
        roots = [Family.of(period.timing, flights, p) for flights, p in zip(period.streams, self._paths, strict=False)]
        idle, most = self._paths[len(roots) :], best.most
        best.fewest = self._fewest_left_out()
        if not best.fewest:
            # Trees for all flights are much quicker to find or rule out than the best tree for some of them.
            best.most = 0
            search = Search(best, roots, idle, self._floor)
            with suppress(OutOfTime):
                self._run(search, self._deadline.share(0.6 if most else 1.0))
            if not most or (best.found is not None and not best.found.left_out):
                return self._run(search, self._deadline)
            best.fewest, best.most = int(self._is_done), most
            self._is_done, self._bound = False, self._floor
        return self._run(Search(best, roots, idle, self._floor), self._deadline)

    def _run(self, search: Search, deadline: Deadline) -> None:
        try:
            for boxes, _ in enumerate(search.run(deadline)):
                if not boxes % 64:
                    self._bound = search.bound()
                    self._report(None, self._bound)
        finally:
            self._bound = search.bound()
        self._is_done = self._bound == math.inf

    def _fewest_left_out(self) -> int:
        """Those that cannot even be separated at their entries."""
        fewest = 0
        for movements in self._period.at_entries():
            times, proven = sequence(movements, 0, len(movements), WIDTH, self._deadline)
            if proven:
                fewest += len(self._period.flights) + 1 if times is None else times.count(None)
        return fewest
