"""Checks a finished schedule against the project. It reads only the model, and shares no logic with the planners."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import shapely

from tmadesk.model.geo import distance_m
from tmadesk.model.project import WISH_TOLERANCE_S, Project
from tmadesk.model.schedule import Assignment, Passage, Schedule
from tmadesk.model.shapes import obstacle_shape
from tmadesk.model.units import FT, KT

SLACK_S = 0.01
SLACK_M = 10 * FT
SLACK_MPS = 1 * KT
FASTEST_MPS = 800 * KT


def faults(project: Project, schedule: Schedule) -> list[str]:
    found = list(_account_faults(project, schedule))
    placed = schedule.sequence
    for assignment in placed:
        found += (f"{assignment.flight.callsign} {fault}" for fault in _flight_faults(project, assignment))
    for a, b in _neighbours(project, placed):
        found += (f"{a.flight.callsign} and {b.flight.callsign} {fault}" for fault in _pair_faults(project, a, b))
    return found


def _account_faults(project: Project, schedule: Schedule) -> Iterator[str]:
    if [a.flight for a in schedule.assignments] != list(project.traffic.flights):
        yield "the schedule's flights are not the project's"
    if schedule.left_out and schedule.status in ("optimal", "feasible"):
        yield f"the status is {schedule.status}, but flights are left out"
    if schedule.sequence and schedule.status in ("infeasible", "unknown"):
        yield f"the status is {schedule.status}, but flights are placed"
    yield from (f"{a.flight.callsign} is left out with no reason" for a in schedule.left_out if not a.reason)
    grid = project.airspace.grid
    nodes = {node for tree in schedule.trees for branch in tree.branches.values() for node in branch}
    if not all(grid and 0 <= row < grid.rows and 0 <= column < grid.columns for row, column in nodes):
        yield "a tree does not lie on the grid"


def _runway_time(assignment: Assignment) -> float:
    assert assignment.runway_time is not None
    return assignment.runway_time


def _flight_faults(project: Project, assignment: Assignment) -> Iterator[str]:
    flight, time = assignment.flight, _runway_time(assignment)
    if assignment.runway not in project.airspace.runway:
        yield f"uses an unknown runway, {assignment.runway}"
    for closure in project.closures:
        if closure.runway == assignment.runway and closure.start + SLACK_S < time < closure.end - SLACK_S:
            yield "uses a closed runway"
    for wish in project.wishes:
        if wish.flight_id == flight.id:
            if wish.runway_time is not None and abs(time - wish.runway_time) > WISH_TOLERANCE_S + SLACK_S:
                yield "misses its wished time"
            if wish.runway not in (None, assignment.runway) or wish.route not in (None, assignment.route):
                yield "is not on its wished route or runway"
    if flight.is_arrival:
        yield from _shift_faults(project, assignment)
        yield from _descent_faults(project, assignment)
    elif not -SLACK_S <= time - flight.time <= project.settings.max_takeoff_delay_s + SLACK_S:
        yield f"takes off {time - flight.time:+.0f} s from its planned time"


def _shift_faults(project: Project, assignment: Assignment) -> Iterator[str]:
    settings, shift_s = project.settings, assignment.shift_s
    window = assignment.window_s if settings.has_own_windows else (shift_s, shift_s)
    too_far = abs(shift_s) > settings.largest_shift_s + SLACK_S
    if too_far or window is None or not window[0] - SLACK_S <= shift_s <= window[1] + SLACK_S:
        yield f"is shifted by {shift_s:.1f} s, outside its window"
    if settings.method != "rta" and assignment.passages:
        first, flight = assignment.passages[0], assignment.flight
        starts_as_planned = first.name is None or flight.entry_state.lat is None
        if starts_as_planned and abs(first.time - flight.time - shift_s) > SLACK_S:
            yield "does not enter at its planned time plus its shift"


def _descent_faults(project: Project, assignment: Assignment) -> Iterator[str]:
    passages, track = assignment.passages, assignment.trajectory
    if len(passages) < 2 or track is None:
        yield "has no route"
        return
    if _runway_time(assignment) < passages[-1].time - SLACK_S:
        yield "lands before its last point"
    on_track = track.at(np.array([passage.time for passage in passages]))
    east = (on_track.lon - [p.lon for p in passages] + 180) % 360 - 180
    if np.abs([on_track.lat - [p.lat for p in passages], east]).max() > 0.005:
        yield "has a trajectory that misses its waypoints"
    for a, b in pairwise(passages):
        if distance_m(a, b) > FASTEST_MPS * (b.time - a.time + SLACK_S):
            yield f"cannot reach {b.name} in {b.time - a.time:.0f} s"
        if b.altitude_m > a.altitude_m + SLACK_M:
            yield f"climbs to {b.name}"
    if not assignment.notes:
        yield from (f"breaks the restriction at {p.name} with no note" for p in passages if _breaks(project, p))
    yield from _obstacle_faults(project, passages)


def _breaks(project: Project, passage: Passage) -> bool:
    waypoint = project.airspace.waypoint.get(passage.name or "")
    # A tree passes its entries at grid nodes, and a leg's level replaces that of its waypoints.
    if waypoint is None or project.settings.method == "tree":
        return False
    limit = waypoint.restriction
    if limit.max_cas_mps is not None and passage.cas_mps > limit.max_cas_mps + SLACK_MPS:
        return True
    levels = [leg.level_m for _, leg in project.airspace.leg.values() if waypoint.name in leg.waypoints]
    if levels:
        return all(abs(passage.altitude_m - level) > SLACK_M for level in levels)
    too_low = limit.min_altitude_m is not None and passage.altitude_m < limit.min_altitude_m - SLACK_M
    return too_low or (limit.max_altitude_m is not None and passage.altitude_m > limit.max_altitude_m + SLACK_M)


def _obstacle_faults(project: Project, passages: tuple[Passage, ...]) -> Iterator[str]:
    plane = project.airspace.projection
    for obstacle in project.airspace.obstacles:
        area = obstacle_shape(obstacle, plane).buffer(-1.0)
        for a, b in pairwise(passages):
            segment = shapely.LineString([plane.to_plane(a.lat, a.lon), plane.to_plane(b.lat, b.lon)])
            if obstacle.is_active(a.time + SLACK_S, b.time - SLACK_S) and area.intersects(segment):
                yield f"flies through {obstacle.name}"
                break


def _neighbours(project: Project, placed: tuple[Assignment, ...]) -> Iterator[tuple[Assignment, Assignment]]:
    """The pairs that are in the area at about the same time, in runway order."""
    rules = project.rules
    widest_s = max(*map(max, rules.wake_s), rules.takeoff_gap_s, rules.mixed_gap_s) + rules.buffer_s
    longest_s = max((_runway_time(a) - a.passages[0].time for a in placed if a.passages), default=0.0)
    for index, a in enumerate(placed):
        for later in range(index + 1, len(placed)):
            if _runway_time(placed[later]) - _runway_time(a) > longest_s + widest_s:
                break
            yield a, placed[later]


def _pair_faults(project: Project, a: Assignment, b: Assignment) -> Iterator[str]:
    """`a` uses the runway first."""
    rules = project.rules
    gap_s = _runway_time(b) - _runway_time(a)
    arrivals = a.flight.is_arrival + b.flight.is_arrival
    if arrivals < 2:
        needed_s = (rules.mixed_gap_s if arrivals else rules.takeoff_gap_s) + rules.buffer_s
        if a.runway == b.runway and gap_s < needed_s - SLACK_S:
            yield f"use runway {a.runway} {gap_s:.1f} s apart"
    elif project.settings.method == "rta":
        yield from _metering_faults(project, a, b)
    else:
        if (a.runway == b.runway or not rules.independent_runways) and _too_close(project, a, b, gap_s):
            yield f"land {gap_s:.1f} s apart"
        yield from _waypoint_faults(project, a, b)


def _too_close(project: Project, a: Assignment, b: Assignment, gap_s: float) -> bool:
    """`gap_s` is how long after `a` that `b` comes."""
    leader, trailer = (a, b) if gap_s >= 0 else (b, a)
    return abs(gap_s) < project.rules.separation_s(leader.flight.wake, trailer.flight.wake) - SLACK_S


def _metering_faults(project: Project, a: Assignment, b: Assignment) -> Iterator[str]:
    """Each flight is metered at the airspace's fix or, if it does not pass that, at its runway."""
    fix = project.airspace.metering_fix
    first, second = (next((p.time for p in x.passages if fix and p.name == fix), None) for x in (a, b))
    if first is not None and second is not None:
        if _too_close(project, a, b, second - first):
            yield f"are {abs(second - first):.1f} s apart at {fix}"
    elif a.runway == b.runway or not project.rules.independent_runways:
        gap_s = _runway_time(b) - _runway_time(a)
        if _too_close(project, a, b, gap_s):
            yield f"land {gap_s:.1f} s apart"


def _waypoint_faults(project: Project, a: Assignment, b: Assignment) -> Iterator[str]:
    stacked_m = project.rules.stacked_m
    theirs = {passage.name: index for index, passage in enumerate(b.passages) if passage.name is not None}
    before = None  # at the previous point of `a`, if shared: its index for `b`, and whether `a` led
    for mine in a.passages:
        index = theirs.get(mine.name or "")
        if index is None or (stacked_m and abs(mine.altitude_m - b.passages[index].altitude_m) >= stacked_m - SLACK_M):
            before = None
            continue
        gap_s = b.passages[index].time - mine.time
        if _too_close(project, a, b, gap_s):
            yield f"are {abs(gap_s):.1f} s apart at {mine.name}"
        if before is not None and abs(index - before[0]) == 1 and before[1] != (gap_s > 0):
            yield f"pass each other before {mine.name}"
        before = index, gap_s > 0
