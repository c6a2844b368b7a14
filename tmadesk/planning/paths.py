"""The paths that an airspace's routes offer: one for each turn point or shortcut, to each runway."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise

import numpy as np
import shapely

from tmadesk.model.airspace import Airspace, Leg, Obstacle, PointMerge, Restriction, Route, Runway
from tmadesk.model.geo import bearing_deg, distance_m, travel
from tmadesk.model.path import Fix, Path
from tmadesk.model.shapes import obstacle_shape
from tmadesk.model.traffic import Flight
from tmadesk.model.units import NM

AHEAD_M = 0.5 * NM
"""A recorded flight joins its route at the first waypoint that is this much nearer the airport than it is."""


def paths_of(airspace: Airspace, flight: Flight) -> list[Path]:
    """Every published path from the flight's entry, starting at its own position if it has one."""
    routes = [route for route in airspace.routes if route.entry == flight.entry]
    return [path for route in routes for path in route_paths(airspace, route, own_start(flight))]


def diversions_of(airspace: Airspace, flight: Flight) -> list[Path]:
    """Paths that leave the flight's route at any waypoint, straight for a leg of another point merge system."""
    paths: list[Path] = []
    for route in airspace.routes:
        if route.entry != flight.entry or route.leg is None:
            continue
        others = [leg for system, leg in airspace.leg.values() if system is not airspace.leg[route.leg][0]]
        for count, last in enumerate(route.waypoints, 1):
            for leg in others:
                diversion = Route(f"{route.name} diverted at {last}, {leg.name},", route.waypoints[:count], leg.name)
                paths += route_paths(airspace, diversion, own_start(flight))
    return paths


@lru_cache(maxsize=256)
def route_paths(airspace: Airspace, route: Route, start: Fix | None = None) -> tuple[Path, ...]:
    """A route that ends at neither a leg nor a runway has none."""
    lead_in = [_fix(airspace, name) for name in route.waypoints]
    if route.leg is None:
        if route.runway is None:
            return ()
        runway = airspace.runway[route.runway]
        # The last waypoint lines the flight up, so it stays however near the flight starts.
        fixes = (*_joined(airspace, lead_in[:-1], start), lead_in[-1], touchdown(runway))
        return (Path(route.name, fixes, runway),)
    system, leg = airspace.leg[route.leg]
    ways = _ways_to_merge(airspace, route, leg, _joined(airspace, lead_in, start))
    finals = list(_finals(airspace, system))
    return tuple(Path(name, _once((*way, *final)), runway) for name, way in ways for runway, final in finals)


def leg_fixes(airspace: Airspace, leg: Leg) -> list[Fix]:
    """The points at which a flight may turn off the leg, published and added, with its level and speed."""
    fixes = [_fix(airspace, leg.waypoints[0])]
    for (first, second), parts in zip(pairwise(leg.waypoints), _parts(leg), strict=True):
        a, b = airspace.waypoint[first], airspace.waypoint[second]
        for step in range(1, parts):
            point = travel(a, bearing_deg(a, b), distance_m(a, b) * step / parts)
            name = f"{first}+{step}" if _divided_one_way(airspace, first) else f"{first}-{second}+{step}/{parts}"
            fixes.append(Fix(name, point.lat, point.lon))
        fixes.append(_fix(airspace, second))
    speeds = (min(leg.cas_mps, fix.restriction.max_cas_mps or leg.cas_mps) for fix in fixes)
    restrictions = (Restriction(leg.level_m, leg.level_m, speed) for speed in speeds)
    return [replace(fix, restriction=restriction) for fix, restriction in zip(fixes, restrictions, strict=True)]


def touchdown(runway: Runway) -> Fix:
    return Fix(f"RW{runway.name}", runway.lat, runway.lon)


def obstacles_on(airspace: Airspace, path: Path) -> list[tuple[Obstacle, int]]:
    """Each obstacle, whenever it is active, with each segment of the path that it touches."""
    if not airspace.obstacles:
        return []
    lat, lon = np.array([(fix.lat, fix.lon) for fix in path.fixes]).T
    points = np.column_stack(airspace.projection.to_plane(lat, lon))
    segments = shapely.linestrings(np.stack([points[:-1], points[1:]], axis=1))
    touched = ((o, shapely.intersects(obstacle_shape(o, airspace.projection), segments)) for o in airspace.obstacles)
    return [(obstacle, int(segment)) for obstacle, hits in touched for segment in np.flatnonzero(hits)]


def own_start(flight: Flight) -> Fix | None:
    state = flight.entry_state
    return None if state.lat is None or state.lon is None else Fix(None, state.lat, state.lon)


def _fix(airspace: Airspace, name: str) -> Fix:
    waypoint = airspace.waypoint[name]
    return Fix(name, waypoint.lat, waypoint.lon, waypoint.restriction)


def _joined(airspace: Airspace, fixes: list[Fix], start: Fix | None) -> list[Fix]:
    if start is None:
        return fixes
    reach_m = distance_m(airspace, start) - AHEAD_M
    first = next((index for index, fix in enumerate(fixes) if distance_m(airspace, fix) < reach_m), len(fixes))
    return [start, *fixes[first:]]


def _ways_to_merge(airspace: Airspace, route: Route, leg: Leg, lead_in: list[Fix]) -> list[tuple[str, list[Fix]]]:
    ways = []
    if route.shortcut_at_boundary:
        lead_in, crossing = _with_boundary(airspace, lead_in)
        ways.append((f"{route.name} direct from the boundary", lead_in[: crossing + 1]))
    for count, fix in enumerate(lead_in, 1):
        if fix.name in route.shortcuts:
            ways.append((f"{route.name} direct from {fix.name}", lead_in[:count]))
    turns = leg_fixes(airspace, leg)
    return ways + [(f"{route.name} to {fix.name}", lead_in + turns[:count]) for count, fix in enumerate(turns, 1)]


def _with_boundary(airspace: Airspace, fixes: list[Fix]) -> tuple[list[Fix], int]:
    """The fixes with one added where they enter the boundary circle, and its index; 0 if they start inside."""
    circle = shapely.Point(0, 0).buffer(airspace.radius_m, quad_segs=256)
    for index, (a, b) in enumerate(pairwise(fixes), 1):
        if a.name is not None and distance_m(airspace, a) > airspace.radius_m > distance_m(airspace, b):
            segment = shapely.LineString([airspace.projection.to_plane(fix.lat, fix.lon) for fix in (a, b)])
            crossing = travel(a, bearing_deg(a, b), segment.difference(circle).length)
            fix = Fix(f"{a.name}-{b.name}/{airspace.radius_m / NM:g}NM", crossing.lat, crossing.lon)
            return [*fixes[:index], fix, *fixes[index:]], index
    return fixes, 0


def _finals(airspace: Airspace, system: PointMerge) -> Iterator[tuple[Runway, list[Fix]]]:
    for final in system.finals:
        runway = airspace.runway[final.runway]
        yield runway, [*(_fix(airspace, name) for name in (system.merge_point, *final.fixes)), touchdown(runway)]


def _parts(leg: Leg) -> list[int]:
    """How many pieces each gap between the leg's waypoints is cut into."""
    return [1 + (leg.turn_points[gap] if gap < len(leg.turn_points) else 0) for gap in range(len(leg.waypoints) - 1)]


def _divided_one_way(airspace: Airspace, waypoint: str) -> bool:
    """Whether all legs that leave the waypoint put their turn points in the same places, so short names will do."""
    gaps = (gap for _, leg in airspace.leg.values() for gap in zip(pairwise(leg.waypoints), _parts(leg), strict=True))
    return len({(second, parts) for (first, second), parts in gaps if first == waypoint}) == 1


def _once(fixes: Sequence[Fix]) -> tuple[Fix, ...]:
    """A route may itself name the leg's first waypoint; the leg's restriction then holds."""
    return (*(a for a, b in pairwise(fixes) if a.name != b.name), fixes[-1])
