"""Faults that make a project meaningless: repeated names, names that refer to nothing, broken tracks."""

from collections import Counter
from collections.abc import Container, Iterable, Iterator
from itertools import pairwise

import numpy as np

from tmadesk.model.airspace import Airspace
from tmadesk.model.project import Project
from tmadesk.model.trajectory import Trajectory
from tmadesk.model.units import KT, UTC_TIME

FASTEST_TABLE_MPS = 750 * KT


def project_faults(project: Project) -> Iterator[str]:
    yield from (f"airspace: {fault}" for fault in airspace_faults(project.airspace))
    for variant in project.variants:
        yield from (f"variant {variant.name}: {fault}" for fault in airspace_faults(variant.airspace))
    yield from _repeats("flight id", (flight.id for flight in project.traffic.flights))
    for flight_id, track in project.traffic.tracks.items():
        yield from (f"traffic.tracks.{flight_id}: {fault}" for fault in _track_faults(track))
    for index, assignment in enumerate(project.schedule.assignments if project.schedule else ()):
        if (descent := assignment.trajectory) is not None:
            yield from (f"schedule.assignments[{index}]: {fault}" for fault in _track_faults(descent, planned=True))
    for table in project.conditions.speed_tables:
        if len(table.rows) < 2:
            yield f"conditions: the speed table of {table.type} needs two rows"
        steps = (speed_step_fault(table.type, *pair) for pair in pairwise(sorted(table.rows)))
        yield from (f"conditions: {fault}" for fault in steps if fault)


def speed_step_fault(type: str, nearer: tuple[float, float], farther: tuple[float, float]) -> str | None:
    """What is wrong between two rows of a speed table, each a distance and a time to go."""
    length_m, duration_s = farther[0] - nearer[0], farther[1] - nearer[1]
    if length_m <= 0 or duration_s <= 0:
        return f"the time to go of {type} must grow with the distance"
    if length_m > FASTEST_TABLE_MPS * duration_s:
        return f"{type} would fly {length_m / duration_s / KT:.0f} kt; distances are in NM and times in seconds"
    return None


def airspace_faults(airspace: Airspace) -> Iterator[str]:
    legs = [leg for system in airspace.point_merges for leg in system.legs]
    yield from _repeats("waypoint", (waypoint.name for waypoint in airspace.waypoints))
    yield from _repeats("runway", (runway.name for runway in airspace.runways))
    yield from _repeats("route", (route.name for route in airspace.routes))
    yield from _repeats("leg", (leg.name for leg in legs))
    yield from _unknown("the list of entries", "waypoint", airspace.entries, airspace.waypoint)
    yield from _unknown("the metering fix", "waypoint", [airspace.metering_fix], airspace.waypoint)
    if airspace.radius_m <= 0:
        yield "the boundary has no radius"
    for route in airspace.routes:
        owner = f"route {route.name}"
        if not route.waypoints:
            yield f"{owner} has no waypoints"
        yield from _unknown(owner, "waypoint", route.waypoints, airspace.waypoint)
        yield from _unknown(owner, "shortcut", route.shortcuts, route.waypoints)
        yield from _unknown(owner, "leg", [route.leg], airspace.leg)
        yield from _unknown(owner, "runway", [route.runway], airspace.runway)
    for leg in legs:
        if not leg.waypoints:
            yield f"leg {leg.name} has no waypoints"
        yield from _unknown(f"leg {leg.name}", "waypoint", leg.waypoints, airspace.waypoint)
    for system in airspace.point_merges:
        owner = f"point merge {system.name}"
        fixes = [fix for final in system.finals for fix in final.fixes]
        yield from _unknown(owner, "waypoint", [system.merge_point, *fixes], airspace.waypoint)
        yield from _unknown(owner, "runway", [final.runway for final in system.finals], airspace.runway)
    for obstacle in airspace.obstacles:
        if len(obstacle.points) < (3 if obstacle.radius_m is None else 1):
            yield f"obstacle {obstacle.name} needs three points, or one and a radius"
    if airspace.grid:
        yield from _unknown("the grid", "runway", [airspace.grid.runway], airspace.runway)
        if airspace.grid.side_m <= 0:
            yield "the grid's squares have no size"


def _repeats(kind: str, names: Iterable[str]) -> Iterator[str]:
    return (f"the {kind} {name} is there {count} times" for name, count in Counter(names).items() if count > 1)


def _unknown(owner: str, kind: str, names: Iterable[str | None], known: Container[str]) -> Iterator[str]:
    return (f"{owner} names an unknown {kind}, {name}" for name in names if name is not None and name not in known)


def _track_faults(track: Trajectory, planned: bool = False) -> Iterator[str]:
    columns = [getattr(track, name) for name in track.__dataclass_fields__]
    if len({len(column) for column in columns if column is not None}) > 1:
        yield "the track's columns differ in length"
    elif not len(track) or not np.isfinite([track.time, track.lat, track.lon, track.altitude_m]).all():
        yield "the track lacks a time, a position or an altitude"
    elif planned and not all(column is not None and np.isfinite(column).all() for column in columns):
        yield "the planned track lacks a speed, a thrust or a fuel flow"
    elif np.abs(track.lat).max() > 90 or not UTC_TIME.low <= track.time[0] <= track.time[-1] <= UTC_TIME.high:
        yield "the track has an impossible time or latitude"
    elif (np.diff(track.time) < 0).any():
        yield "the track is not in time order"
