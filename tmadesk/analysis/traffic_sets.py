"""The flights of a recording or of a schedule, in the one form that the measures take."""

from dataclasses import dataclass

import numpy as np

from tmadesk.analysis.fuel import SMOOTHING_S, with_fuel
from tmadesk.flight.aircraft import Aircraft
from tmadesk.model.airspace import Airspace
from tmadesk.model.geo import Located, Position, distance_m
from tmadesk.model.schedule import Assignment, Schedule
from tmadesk.model.traffic import Flight
from tmadesk.model.trajectory import Trajectory
from tmadesk.planning.problem import Problem

FLOWN = "Flown"
PLANNED = "Planned"


@dataclass(frozen=True, eq=False)
class Arrival:
    """The track has every column. `threshold` is where it lands, or would if it went on."""

    flight: Flight
    aircraft: Aircraft
    track: Trajectory
    threshold: Located
    runway: str | None
    runway_time: float | None
    shift_s: float = 0.0  # the part that is absorbed outside the boundary


@dataclass(frozen=True, eq=False)
class TrafficSet:
    """All by flight id. `missing` says why the traffic's other arrivals are not in the set."""

    name: str
    airspace: Airspace
    arrivals: dict[str, Arrival]
    takeoff_delay_s: dict[str, float]
    missing: dict[str, str]
    is_recorded: bool = False


def recorded_set(problem: Problem) -> TrafficSet:
    airspace, traffic = problem.project.airspace, problem.project.traffic
    arrivals, missing = {}, {}
    for flight in (flight for flight in traffic.flights if flight.is_arrival):
        track = traffic.tracks.get(flight.id)
        if track is None or len(track) < 2 or track.time[-1] <= max(track.time[0], flight.time):
            missing[flight.id] = "it has no recorded track"
            continue
        aircraft = problem.fleet.aircraft(flight.type, flight.wake)
        end = Position(float(track.lat[-1]), float(track.lon[-1]))
        nearest = min(airspace.runways, key=lambda runway: distance_m(runway, end), default=None)
        track = track.between(max(track.time[0], flight.time - SMOOTHING_S), track.time[-1])
        track = with_fuel(track, aircraft, problem.weather, nearest.elevation_m if nearest else 0.0)
        threshold = airspace.runway.get(flight.runway or "") or (end if flight.landed else nearest or airspace)
        arrivals[flight.id] = Arrival(flight, aircraft, track, threshold, flight.runway, flight.landed)
    takeoffs = {flight.id: 0.0 for flight in traffic.flights if not flight.is_arrival}
    return TrafficSet(FLOWN, airspace, arrivals, takeoffs, missing, is_recorded=True)


def scheduled_set(problem: Problem, schedule: Schedule, name: str = PLANNED) -> TrafficSet:
    airspace = problem.project.airspace
    arrivals = {}
    for placed in schedule.sequence:
        if placed.trajectory is not None and placed.runway is not None:
            flight, threshold = placed.flight, airspace.runway[placed.runway]
            aircraft = problem.fleet.aircraft(flight.type, flight.wake)
            shift_s = _shift_outside_s(problem, placed, placed.trajectory)
            arrivals[flight.id] = Arrival(
                flight, aircraft, placed.trajectory, threshold, placed.runway, placed.runway_time, shift_s
            )
    takeoffs = {placed.flight.id: placed.shift_s for placed in schedule.sequence if not placed.flight.is_arrival}
    missing = {left.flight.id: f"it is not scheduled in {name}: {left.reason}" for left in schedule.left_out}
    return TrafficSet(name, airspace, arrivals, takeoffs, missing)


def _shift_outside_s(problem: Problem, placed: Assignment, track: Trajectory) -> float:
    """A required time of arrival is met along the whole descent, and its part inside the boundary is in the track."""
    project = problem.project
    if project.settings.method != "rta":
        return placed.shift_s
    outside = np.hypot(*project.airspace.projection.to_plane(track.lat, track.lon)) > project.airspace.radius_m
    fix_time = next((p.time for p in placed.passages if p.name and p.name == project.airspace.metering_fix), None)
    before_s = track.time[outside.argmin()] - track.time[0]
    return float(placed.shift_s * min(1.0, before_s / max((fix_time or track.time[-1]) - track.time[0], 1.0)))
