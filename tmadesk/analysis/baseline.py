"""First come, first served: what the same airspace gives without an optimiser."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from tmadesk.analysis.traffic_sets import TrafficSet, scheduled_set
from tmadesk.flight.descent import fly
from tmadesk.model.errors import InputError
from tmadesk.model.path import Descent, Fix, Path
from tmadesk.model.project import Project, Wish
from tmadesk.model.schedule import Assignment, Passage, Schedule
from tmadesk.model.traffic import Flight, Traffic
from tmadesk.planning.checker import faults
from tmadesk.planning.departures import first_free_time, takeoff, takeoff_runways
from tmadesk.planning.paths import obstacles_on, paths_of
from tmadesk.planning.problem import Problem
from tmadesk.planning.rta.ways import ways_of

FIRST_COME = "First come"

Span = tuple[float, float]
"""Shifts strictly between the two are ruled out."""


def first_come_set(problem: Problem, plan: Schedule) -> TrafficSet:
    schedule = first_come_first_served(problem, plan)
    found = scheduled_set(problem, schedule, FIRST_COME)
    # Whatever the method, all of the wait lies before the descent.
    waiting = {key: replace(a, shift_s=schedule.assignment[key].shift_s) for key, a in found.arrivals.items()}
    return replace(found, arrivals=waiting)


def first_come_first_served(problem: Problem, plan: Schedule) -> Schedule:
    """The flights that `plan` places, each in turn and never moved again. The user's wishes do not bind it.

    An arrival takes the route with the least wait before its entry, and of those the one that lands first.
    """
    project = problem.project
    placed = [assignment for assignment in plan.assignments if assignment.scheduled]
    descents = _descents(problem, [assignment for assignment in placed if assignment.flight.is_arrival])
    flights = tuple(assignment.flight for assignment in placed)
    estimates = {f.id: min((d.runway_time for d in descents.get(f.id, ())), default=f.time) for f in flights}

    done: dict[str, Assignment] = {}
    recent: list[Assignment] = []
    rules = project.rules
    reach_s = max(*map(max, rules.wake_s), rules.takeoff_gap_s, rules.mixed_gap_s) + rules.buffer_s
    reach_s += max((d.runway_time - d.trajectory.time[0] for own in descents.values() for d in own), default=0.0)
    for flight in sorted(flights, key=lambda flight: estimates[flight.id]):
        recent = [other for other in recent if (other.runway_time or math.inf) > estimates[flight.id] - reach_s]
        if flight.is_arrival:
            done[flight.id] = _landing(project, flight, descents[flight.id], estimates[flight.id], recent)
        else:
            runways = takeoff_runways(project, flight, Wish(flight.id))
            time, runway = min((first_free_time(project, name, flight.time, recent), name) for name in runways)
            done[flight.id] = takeoff(project, flight, runway, time)
        recent += [done[flight.id]] if done[flight.id].scheduled else []
    assignments = tuple(done[flight.id] for flight in flights)
    return _checked(project, Schedule("feasible" if all(a.scheduled for a in assignments) else "partial", assignments))


def _checked(project: Project, schedule: Schedule) -> Schedule:
    """Against every rule but the limits on waiting."""
    settings = replace(project.settings, horizon_m=0.0, window_limit_s=None, max_takeoff_delay_s=math.inf)
    traffic = Traffic(flights=tuple(assignment.flight for assignment in schedule.assignments))
    if found := faults(replace(project, traffic=traffic, settings=settings, wishes=()), schedule):
        raise InputError(f"First come, first served failed the checker, a fault of the program: {found[0]}.")
    return schedule


def _descents(problem: Problem, planned: Sequence[Assignment]) -> dict[str, list[Descent]]:
    """Flown as the project's method flies a flight that is alone, so that only the scheduling differs."""
    if problem.project.settings.method == "rta":
        ways = ways_of(problem, [assignment.flight for assignment in planned])
        return {key: [way.envelope.least_fuel for way in own] for key, own in ways.items()}
    requests = [(a.flight, path) for a in planned for path in _paths(problem.project, a)]
    descents: dict[str, list[Descent]] = {}
    for (flight, _), descent in zip(requests, fly(requests, problem.weather, problem.fleet), strict=True):
        descents.setdefault(flight.id, []).append(descent)
    return descents


def _paths(project: Project, planned: Assignment) -> list[Path]:
    """The published routes. On a tree, or where the plan had to leave them, the flight keeps its planned route."""
    assert planned.runway is not None
    airspace, flight = project.airspace, planned.flight
    paths = [] if project.settings.method == "tree" else paths_of(airspace, flight)
    if any(path.name == planned.route for path in paths):
        return paths
    limits = {} if project.settings.method == "tree" else {w.name: w.restriction for w in airspace.waypoints}
    fixes = (Fix(passage.name, passage.lat, passage.lon) for passage in planned.passages)
    own = tuple(replace(fix, restriction=limits.get(fix.name or "", fix.restriction)) for fix in fixes)
    return [*paths, Path(planned.route or "", own, airspace.runway[planned.runway])]


def _landing(
    project: Project, flight: Flight, descents: Sequence[Descent], estimate: float, earlier: Sequence[Assignment]
) -> Assignment:
    descents = [d for d in descents if d.path.runway.name == flight.required_runway] or descents
    waits = [_first_gap(list(_ruled_out(project, flight, descent, earlier))) for descent in descents]
    wait_s, descent = min(zip(waits, descents, strict=True), key=lambda pair: (round(pair[0], 3), pair[1].runway_time))
    if math.isinf(wait_s):
        return Assignment(flight, estimate=estimate, reason="obstacles block every route")
    return Assignment(
        flight,
        descent.path.runway.name,
        descent.runway_time + wait_s,
        estimate,
        shift_s=wait_s,
        window_s=(0.0, wait_s),
        route=descent.path.name,
        passages=descent.passages(wait_s),
        trajectory=descent.trajectory.shifted(wait_s),
        notes=descent.notes,
    )


def _first_gap(spans: list[Span]) -> float:
    wait_s = 0.0
    for start, end in sorted(spans):
        if start + 1e-6 < wait_s < end:
            wait_s = end
    return wait_s


def _ruled_out(project: Project, flight: Flight, descent: Descent, earlier: Sequence[Assignment]) -> Iterator[Span]:
    rules, runway, landing = project.rules, descent.path.runway.name, descent.runway_time
    passages = descent.passages()
    yield from ((c.start - landing, c.end - landing) for c in project.closures if c.runway == runway)
    for obstacle, segment in obstacles_on(project.airspace, descent.path):
        start = -math.inf if obstacle.start is None else obstacle.start - passages[segment + 1].time - 1
        yield start, math.inf if obstacle.end is None else obstacle.end - passages[segment].time + 1
    for other in earlier:
        assert other.runway_time is not None
        level_s = other.runway_time - landing
        if other.flight.is_arrival:
            if other.runway == runway or not rules.independent_runways:
                yield -math.inf, level_s + rules.separation_s(other.flight.wake, flight.wake)
            yield from _at_shared_points(project, flight, passages, other)
        elif other.runway == runway:
            yield -math.inf, level_s + rules.mixed_gap_s + rules.buffer_s


def _at_shared_points(project: Project, flight: Flight, mine: Sequence[Passage], other: Assignment) -> Iterator[Span]:
    rules, metering = project.rules, project.settings.method == "rta"
    ahead_s = rules.separation_s(flight.wake, other.flight.wake)
    behind_s = rules.separation_s(other.flight.wake, flight.wake)
    theirs = {p.name: p for p in other.passages if p.name and (not metering or p.name == project.airspace.metering_fix)}
    before_s = None  # the shift that would bring both to the previous point together
    for passage in mine:
        shared = theirs.get(passage.name or "")
        stacked = shared and rules.stacked_m and abs(shared.altitude_m - passage.altitude_m) >= rules.stacked_m - 1
        if shared is None or (stacked and not metering):
            before_s = None
            continue
        level_s = shared.time - passage.time
        yield level_s - ahead_s, level_s + behind_s
        if before_s is not None:  # no overtaking
            yield min(before_s, level_s), max(before_s, level_s)
        before_s = level_s
