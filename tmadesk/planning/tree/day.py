"""Cuts the traffic into periods, and sets each up among the flights that are already placed."""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby

from tmadesk.model.airspace import Airspace
from tmadesk.model.errors import InputError
from tmadesk.model.grid import Tree, TreeSettings, period_name
from tmadesk.model.grid_layout import GridLayout
from tmadesk.model.schedule import Assignment
from tmadesk.model.traffic import Flight
from tmadesk.planning.problem import Problem
from tmadesk.planning.tree.choices import Choices
from tmadesk.planning.tree.deadline import Deadline
from tmadesk.planning.tree.paths import Paths, fewest_edges, list_paths
from tmadesk.planning.tree.period import Period
from tmadesk.planning.tree.reserved import Placed, Reserved
from tmadesk.planning.tree.takeoffs import split_departures
from tmadesk.planning.tree.timing import Timing
from tmadesk.planning.tree.windows import Window, entry_windows
from tmadesk.planning.tree.wishes import standing_wishes

MOST_ARRIVALS = 800
"""In one period. Its tables grow with the square of this."""

WINDOWS_AT_ONCE = 60


@dataclass(frozen=True)
class Slot:
    """The arrivals that are planned to enter from `start` up to `end`."""

    start: float
    end: float
    arrivals: tuple[Flight, ...]

    def __str__(self) -> str:
        return period_name(self.start, self.end)


class Day:
    """`settled` are the flights that no tree has a say in. `waiting` are the departures from the landing runway."""

    def __init__(self, problem: Problem) -> None:
        project, settings = problem.project, problem.project.settings.tree
        self.problem = problem
        self.paths = _paths(project.airspace, settings.max_edges, settings.max_turn_deg)
        self.timing = Timing(problem, self.paths)
        self.runway = self.timing.runway.name
        self.settled, self.waiting = split_departures(problem, self.runway)
        self._arrivals: list[Flight] = []
        for flight in sorted((f for f in project.traffic.flights if f.is_arrival), key=lambda flight: flight.time):
            if reason := self._no_path(flight):
                self.settled.append(Assignment(flight, reason=reason))
            else:
                self._arrivals.append(flight)
        self.slots = list(_slots(self._arrivals, settings.period_s))
        self.windows: dict[str, Window] = {}
        self._find_windows([f for f in self._arrivals if problem.wish(f.id).runway_time is not None])
        self._wished = standing_wishes(problem, self.timing, [*self._arrivals, *self.waiting], self.windows)

    def next_departures(self, slot: Slot) -> list[Flight]:
        """Takes those that are due before the slot's last landing, as they compete with its arrivals for the runway."""
        self._find_windows(slot.arrivals)
        last = (
            max(self.windows[flight.id].estimate for flight in slot.arrivals) + self.problem.project.rules.mixed_gap_s
        )
        count = len(self.waiting) if slot is self.slots[-1] else bisect_right(self.waiting, last, key=lambda f: f.time)
        count = min(count, bisect_right(self.waiting, last + 3600, key=lambda f: f.time), MOST_ARRIVALS)
        due, self.waiting = self.waiting[:count], self.waiting[count:]
        return due

    def wished_later(self, slot: Slot) -> list[Placed]:
        later = {flight.id for flight in self.waiting} if self._wished else set()
        flights = ((placed, placed.assignment.flight) for placed in self._wished.values())
        return [placed for placed, flight in flights if flight.id in later or _enters_after(flight, slot)]

    def choices(self, slot: Slot, earlier: Tree | None, deadline: Deadline, problem: Problem | None = None) -> Choices:
        span = slot.start, slot.end
        return Choices(problem or self.problem, self.paths, slot.arrivals, self.windows, span, earlier, deadline)

    def period(self, slot: Slot, choices: Choices, departures: Sequence[Flight], fixed: Sequence[Placed]) -> Period:
        """Flights with a wish that may be met are required."""
        problem, first = choices.problem, self.first_moment(slot, departures)
        storms = [o for o in problem.project.airspace.obstacles if o.is_temporary and o.is_active(first, math.inf)]
        reserved = Reserved(problem.project, self.paths, fixed, storms, slot.start)
        period = Period(problem, self.timing, choices.streams, departures, self.windows, reserved, slot.start)
        period.required[:] = [flight.id in self._wished for flight in period.flights]
        return period

    def first_moment(self, slot: Slot, departures: Sequence[Flight]) -> float:
        """Nothing that is over by this time can matter to the slot's flights."""
        rules = self.problem.project.rules
        times = [f.time + self.windows[f.id].least_s for f in slot.arrivals] + [f.time for f in departures]
        return min(times) - max(*map(max, rules.wake_s), rules.takeoff_gap_s, rules.mixed_gap_s) - rules.buffer_s

    def _find_windows(self, arrivals: Sequence[Flight]) -> None:
        if new := [flight for flight in arrivals if flight.id not in self.windows]:
            if self.problem.project.settings.horizon_m is None:  # flying some more at once costs next to nothing
                first = bisect_right(self._arrivals, new[-1].time, key=lambda flight: flight.time)
                new += self._arrivals[first : first + WINDOWS_AT_ONCE]
            self.windows |= entry_windows(self.problem, self.timing, new)

    def _no_path(self, flight: Flight) -> str | None:
        layout, settings = self.paths.graph.layout, self.problem.project.settings.tree
        if (runway := self.problem.wish(flight.id).runway) not in (None, self.runway):
            return f"the wished runway is {runway}, but the grid leads to {self.runway}"
        if flight.entry in self.paths.usable:
            return None
        if flight.entry not in layout.entry_nodes:
            return f"the airspace has no entry point {flight.entry}" if flight.entry else "it has no entry point"
        needed = _fewest_edges(layout, settings.max_turn_deg)[flight.entry]
        if needed is None or needed <= settings.max_edges:
            return f"obstacles, other entries or the turn limit cut {flight.entry} off from the runway"
        return f"a path from {flight.entry} needs {needed} edges, and the limit is {settings.max_edges}"


def _enters_after(flight: Flight, slot: Slot) -> bool:
    return flight.is_arrival and flight.time > slot.arrivals[-1].time


def _slots(arrivals: Sequence[Flight], period_s: float) -> Iterator[Slot]:
    """Periods keep to the clock. One with no arrivals needs no tree."""
    for number, group in groupby(arrivals, key=lambda flight: flight.time // period_s if period_s else 0):
        flights = tuple(group)
        if len(flights) > MOST_ARRIVALS:
            raise InputError(
                f"One tree serves at most {MOST_ARRIVALS} arrivals, not {len(flights)}. Set a shorter period."
            )
        if period_s:
            yield Slot(number * period_s, (number + 1) * period_s, flights)
        else:
            yield Slot(flights[0].time // 60 * 60, flights[-1].time // 60 * 60 + 60, flights)


@lru_cache(maxsize=1)
def _paths(airspace: Airspace, max_edges: int, max_turn_deg: float) -> Paths:
    return list_paths(GridLayout.checked(airspace), TreeSettings(max_edges=max_edges, max_turn_deg=max_turn_deg))


_fewest_edges = lru_cache(maxsize=1)(fewest_edges)
