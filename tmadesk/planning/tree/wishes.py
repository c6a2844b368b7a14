"""The wished runway times that may be met. They are kept before other flights, and earlier periods keep clear."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from tmadesk.model.project import WISH_TOLERANCE_S
from tmadesk.model.schedule import Assignment
from tmadesk.model.traffic import Flight
from tmadesk.planning.departures import takeoff_window
from tmadesk.planning.problem import Problem
from tmadesk.planning.tree.deadline import Deadline
from tmadesk.planning.tree.reserved import Placed, runway_gap_s
from tmadesk.planning.tree.timing import Timing
from tmadesk.planning.tree.windows import Window


def standing_wishes(
    problem: Problem, timing: Timing, flights: Sequence[Flight], windows: Mapping[str, Window]
) -> dict[str, Placed]:
    """Those within reach, and clear of closures and of the wishes made before them."""
    project, runway, by_id = problem.project, timing.runway.name, {flight.id: flight for flight in flights}
    standing: dict[str, Placed] = {}
    for wish in project.wishes:
        flight, time = by_id.get(wish.flight_id), wish.runway_time
        if flight is None or time is None:
            continue
        taken = [(closure.start, closure.end) for closure in project.closures if closure.runway == runway]
        for other in (placed.assignment for placed in standing.values()):
            then = other.runway_time or 0.0
            before, after = runway_gap_s(project, flight, other.flight), runway_gap_s(project, other.flight, flight)
            taken.append((then - before, then + after))
        if any(start < time < end for start, end in taken):
            continue
        if not flight.is_arrival:
            first, last = takeoff_window(project, flight, wish)
            standing |= {flight.id: Placed(Assignment(flight, runway, time))} if first <= last else {}
        elif placed := _landing(timing, flight, windows[flight.id], time, wish.route):
            standing[flight.id] = placed
    return standing


def _landing(timing: Timing, flight: Flight, window: Window, time: float, route: str | None) -> Placed | None:
    """With no route wished, only its runway time is held, and its entry for the shortest path that would do."""
    paths, entry = timing.paths, flight.entry or ""
    named = None if route is None else paths.named(route, paths.usable[entry])
    options = paths.one_of_each_length(entry) if named is None else [named]
    tables = timing.tables([([flight], np.array([path])) for path in options], Deadline(math.inf))
    for path, table in zip(options, tables, strict=True):
        total, to_go = table.times(path)
        shift_s = time - flight.time - float(total[0])
        if window.least_s - WISH_TOLERANCE_S <= shift_s <= window.most_s + WISH_TOLERANCE_S:
            (descent,), nodes = timing.fitted([(flight, path)], total, to_go), paths.nodes(path)
            passages, track = descent.passages(shift_s)[-len(nodes) :], descent.trajectory.shifted(shift_s)
            if named is None:
                return Placed(Assignment(flight, timing.runway.name, time, passages=passages[:1]), nodes[:1])
            return Placed(Assignment(flight, timing.runway.name, time, passages=passages, trajectory=track), nodes)
    return None
