"""What all methods share about take-offs."""

import math
from collections.abc import Sequence
from dataclasses import replace

from tmadesk.model.project import Project, Wish
from tmadesk.model.schedule import Assignment
from tmadesk.model.traffic import Flight
from tmadesk.model.units import clock


def takeoff_runways(project: Project, flight: Flight, wish: Wish) -> list[str]:
    """The runways that a departure may use, its own first. It is never sent off against the landings."""
    runways = sorted(project.airspace.runway, key=lambda name: name != flight.runway)
    if wish.runway is not None:
        return [name for name in runways if name == wish.runway]
    if flight.runway in runways and not project.settings.choose_takeoff_runway:
        return runways[:1]
    return [name for name in runways if name == flight.runway or not _faces_landings(project, name)]


def _faces_landings(project: Project, runway: str) -> bool:
    airspace = project.airspace
    if project.settings.method == "tree":
        landing = {airspace.grid.runway} if airspace.grid else set()
    else:
        landing = {final.runway for system in airspace.point_merges for final in system.finals}
        landing |= {route.runway for route in airspace.routes if route.runway}
    turns = (airspace.runway[runway].heading_deg - airspace.runway[name].heading_deg for name in landing)
    return runway not in landing and any(math.cos(math.radians(turn)) <= -0.5 for turn in turns)


def takeoff_window(project: Project, flight: Flight, wish: Wish) -> tuple[float, float]:
    """The first and last time of the roll. The first is after the last if a wished time is out of reach."""
    first, last = flight.time, flight.time + project.settings.max_takeoff_delay_s
    if wish.runway_time is None:
        return first, last
    wished = round(wish.runway_time - first, 3) + first
    return max(first, wished), min(last, wished)


def takeoff(project: Project, flight: Flight, runway: str, time: float) -> Assignment:
    notes = () if flight.runway in (None, runway) else (f"takes off from {runway} instead of {flight.runway}",)
    window = (0.0, project.settings.max_takeoff_delay_s)
    return Assignment(flight, runway, time, flight.time, time - flight.time, window, notes=notes)


def no_takeoff(project: Project, flight: Flight, wish: Wish) -> str | None:
    """Why the flight could not leave even with no other traffic, if that is so."""
    first, last = takeoff_window(project, flight, wish)
    runways = takeoff_runways(project, flight, wish)
    if not runways:
        return f"the airspace has no runway {wish.runway or ''}".rstrip()
    if first > last:
        latest = flight.time + project.settings.max_takeoff_delay_s
        return f"the wished time is outside its take-off window, {clock(flight.time)} to {clock(latest)}"
    if all(first_free_time(project, runway, first, ()) > last for runway in runways):
        return f"runway {' and '.join(runways)} is closed from {clock(first)} to {clock(last)}"
    return None


def first_free_time(project: Project, runway: str, earliest: float, others: Sequence[Assignment]) -> float:
    """The first take-off time from `earliest` that is clear of closures and of the other movements."""
    spans = [(closure.start, closure.end) for closure in project.closures if closure.runway == runway]
    spans += [_span(project, other) for other in others if other.runway == runway and other.scheduled]
    for start, end in sorted(spans):
        if start + 1e-6 < earliest < end:
            earliest = end
    return earliest


def _span(project: Project, other: Assignment) -> tuple[float, float]:
    rules = project.rules
    gap = (rules.mixed_gap_s if other.flight.is_arrival else rules.takeoff_gap_s) + rules.buffer_s
    assert other.runway_time is not None
    return other.runway_time - gap, other.runway_time + gap


def place_takeoff(project: Project, flight: Flight, wish: Wish, others: Sequence[Assignment]) -> Assignment:
    """The earliest take-off among movements that stay as they are, or the reason that there is none."""
    if reason := no_takeoff(project, flight, wish):
        return Assignment(flight, estimate=flight.time, reason=reason)
    first, last = takeoff_window(project, flight, wish)
    runways = takeoff_runways(project, flight, wish)
    near = [o for o in others if o.scheduled and o.runway in runways and _overlaps(_span(project, o), first, last)]
    times = {runway: first_free_time(project, runway, first, near) for runway in runways}
    runway = min(times, key=lambda name: times[name])
    if times[runway] <= last + 1e-6:
        return takeoff(project, flight, runway, times[runway])
    return blocked(Assignment(flight, estimate=flight.time), [other.flight for other in near])


def _overlaps(span: tuple[float, float], first: float, last: float) -> bool:
    return span[0] < last and first < span[1]


def blocked(assignment: Assignment, blockers: Sequence[Flight]) -> Assignment:
    reason = "blocked by " + ", ".join(flight.callsign for flight in blockers)
    return replace(assignment, reason=reason, blocked_by=tuple(flight.id for flight in blockers))
