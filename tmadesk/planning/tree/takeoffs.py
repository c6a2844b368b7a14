"""Take-offs that the trees need not know of: those from other runways, and those after the last landing."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

from tmadesk.model.schedule import Assignment
from tmadesk.model.traffic import Flight
from tmadesk.planning.departures import no_takeoff, place_takeoff, takeoff_runways
from tmadesk.planning.problem import Problem


def split_departures(problem: Problem, landing_runway: str) -> tuple[list[Assignment], list[Flight]]:
    """Those that are settled away from the landing runway or left out, and in time order those that need it."""
    project = problem.project
    departures = [flight for flight in project.traffic.flights if not flight.is_arrival]
    others = {flight: [r for r in runways_of(problem, flight) if r != landing_runway] for flight in departures}
    tried = {a.flight: a for a in queue_takeoffs(problem, {f: rs for f, rs in others.items() if rs}, ())}
    settled, sharing = [], []
    for flight in sorted(departures, key=lambda flight: flight.time):
        wish = problem.wish(flight.id)
        if flight in tried and (tried[flight].scheduled or landing_runway not in runways_of(problem, flight)):
            settled.append(tried[flight])
        elif reason := no_takeoff(project, flight, wish):
            settled.append(Assignment(flight, estimate=flight.time, reason=reason))
        else:
            sharing.append(flight)
    return settled, sharing


def runways_of(problem: Problem, flight: Flight) -> list[str]:
    return takeoff_runways(problem.project, flight, problem.wish(flight.id))


def queue_takeoffs(problem: Problem, runways: dict[Flight, list[str]], fixed: Iterable[Assignment]) -> list[Assignment]:
    """Each flight as early as it can go on one of its runways: wished times first, then first come, first served."""
    project, placed = problem.project, []
    reach_s = max(project.rules.takeoff_gap_s, project.rules.mixed_gap_s) + project.rules.buffer_s
    near: Sequence[Assignment] = list(fixed)
    for flight in sorted(runways, key=lambda flight: (problem.wish(flight.id).runway_time is None, flight.time)):
        wish = problem.wish(flight.id)
        if wish.runway_time is None:
            near = [other for other in near if (other.runway_time or 0.0) + reach_s > flight.time]
        options = [place_takeoff(project, flight, replace(wish, runway=runway), near) for runway in runways[flight]]
        placed.append(min(options, key=lambda option: option.runway_time or math.inf))
        near = [*near, placed[-1]]
    return placed
