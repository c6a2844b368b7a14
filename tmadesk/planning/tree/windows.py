"""The entry shifts that each arrival may take: the project's, or those of its own performance."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from tmadesk.model.traffic import Flight
from tmadesk.planning.problem import Problem
from tmadesk.planning.tree.paths import Paths
from tmadesk.planning.tree.timing import Timing


@dataclass(frozen=True)
class Window:
    """The shifts open to an arrival, the one that it prefers, and the longest path on which that holds."""

    least_s: float
    most_s: float
    estimate: float  # its landing, at the preferred shift and on its shortest path
    preferred_s: float = 0.0
    longest_sides: float = math.inf


def entry_windows(problem: Problem, timing: Timing, arrivals: Sequence[Flight]) -> dict[str, Window]:
    paths, settings = timing.paths, problem.project.settings
    if settings.horizon_m is None:
        descents = timing.descents([(flight, int(paths.usable[flight.entry or ""][0])) for flight in arrivals])
        window = -settings.max_shift_s, settings.max_shift_s
        return {flight.id: Window(*window, d.runway_time) for flight, d in zip(arrivals, descents, strict=True)}
    return _negotiated(problem, timing, arrivals)


def _negotiated(problem: Problem, timing: Timing, arrivals: Sequence[Flight]) -> dict[str, Window]:
    from tmadesk.planning.negotiation import common_windows

    samples = {flight: _route_lengths(timing.paths, flight.entry or "") for flight in arrivals}
    flown = iter(timing.descents([(flight, path) for flight, paths in samples.items() for path in paths]))
    descents = {flight: [next(flown) for _ in paths] for flight, paths in samples.items()}
    common = common_windows(problem, descents)
    windows = {}
    for flight, paths in samples.items():
        agreed = common[flight.id]
        kept = sum(descent.trajectory.distance_m[-1] <= agreed.longest_m + 1.0 for descent in descents[flight])
        longest = float(timing.paths.lengths[paths[max(0, kept - 1)]])
        estimate = descents[flight][0].runway_time + agreed.estimate_s
        windows[flight.id] = Window(agreed.least_s, agreed.greatest_s, estimate, agreed.estimate_s, longest)
    return windows


def _route_lengths(paths: Paths, entry: str) -> list[int]:
    """The shortest path, and the longest within each further side of a square: the paper's lengths are a side apart."""
    each = paths.one_of_each_length(entry)
    return list({math.ceil(paths.lengths[path] - paths.lengths[each[0]] - 1e-9): path for path in each}.values())
