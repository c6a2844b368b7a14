"""Entry windows from each flight's own performance, for point merge and trees. docs/time-windows.md gives the rule.

A flight is told its time where it has the horizon to go by its shortest route. On that route, at least fuel, it enters
at its planned time. A longer route may start higher, and so has a window of its own.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from tmadesk.flight.entry_windows import entry_windows
from tmadesk.model.path import Descent
from tmadesk.model.traffic import Flight
from tmadesk.planning.problem import Problem

Shifts = tuple[float, float]


@dataclass(frozen=True)
class CommonWindow:
    """The entry shifts that a flight can make whichever route it is given, up to `longest_m` long."""

    least_s: float
    greatest_s: float
    longest_m: float

    @property
    def estimate_s(self) -> float:
        return (self.least_s + self.greatest_s) / 2


def shift_windows(problem: Problem, descents: Sequence[tuple[Flight, Descent]]) -> list[Shifts]:
    """The least and greatest entry shift for each descent. All of a flight's routes belong in one call."""
    horizon_m = problem.project.settings.horizon_m or 0.0
    shortest: dict[str, int] = {}
    for index in sorted(range(len(descents)), key=lambda index: _length_m(descents[index][1])):
        shortest.setdefault(descents[index][0].id, index)
    run_ins = [(flight, d, horizon_m - _length_m(descents[shortest[flight.id]][1])) for flight, d in descents]
    times = entry_windows(run_ins, problem.weather, problem.fleet)
    planned = (times[shortest[flight.id]][1] for flight, _ in descents)
    limit_s = problem.project.settings.window_limit_s
    windows = [(earliest - at, latest - at) for (earliest, _, latest), at in zip(times, planned, strict=True)]
    return windows if limit_s is None else [(max(first, -limit_s), min(last, limit_s)) for first, last in windows]


def common_windows(problem: Problem, descents: Mapping[Flight, Sequence[Descent]]) -> dict[str, CommonWindow]:
    """By flight id, from a descent for each of its route lengths."""
    windows = iter(shift_windows(problem, [(flight, descent) for flight, own in descents.items() for descent in own]))
    return {f.id: overlap([(_length_m(descent), next(windows)) for descent in own]) for f, own in descents.items()}


def overlap(windows: Sequence[tuple[float, Shifts]]) -> CommonWindow:
    """Intersect the windows of routes of these lengths, dropping the longest until something is left."""
    (longest_m, (least_s, greatest_s)), *longer = sorted(windows)
    for length_m, (first_s, last_s) in longer:
        if first_s > greatest_s or last_s < least_s:
            break
        longest_m, least_s, greatest_s = length_m, max(least_s, first_s), min(greatest_s, last_s)
    return CommonWindow(least_s, greatest_s, longest_m)


def _length_m(descent: Descent) -> float:
    return float(descent.trajectory.distance_m[-1])
