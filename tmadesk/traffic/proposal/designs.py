"""The three kinds of first design. Each returns the airspace with it, and a sentence about it."""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

import numpy as np

from tmadesk.model import construction
from tmadesk.model.airspace import Airspace, Route, Runway
from tmadesk.model.arcs import Arc, turn_deg
from tmadesk.model.geo import Located, bearing_deg, distance_m, travel
from tmadesk.model.grid import Grid
from tmadesk.model.outlines import route_points
from tmadesk.model.parts import numbered_name, put
from tmadesk.model.project import Method, Project
from tmadesk.model.units import FT, NM

MERGE_M = 11 * NM
OUTER_LEG_M = 16.5 * NM
SWEEP_DEG = 90.0
LEAD_IN_M = 4 * NM
DOWNWIND_M = {"point_merge": 15 * NM, "rta": 8 * NM}
"""How far from the centre line."""
IDLE_GRADIENT = 330 * FT / NM
SLOWING_M = 5 * NM
MOST_SWING_DEG = 35
SWING_RADIUS = 0.85  # of the boundary's
GRID_REACH = 6
"""Squares from the runway to the boundary."""


def point_merge(project: Project, runway: Runway) -> tuple[Airspace, str]:
    """On the extended centre line. Each entry joins the leg that begins on its own side, so that no routes cross."""
    airspace = project.airspace
    merge = travel(runway, runway.heading_deg + 180, MERGE_M)
    outwards = bearing_deg(merge, runway) + 180
    sides = {entry: _side(runway, airspace.waypoint[entry]) for entry in airspace.entries}
    outer = Arc(merge, OUTER_LEG_M, (outwards - SWEEP_DEG / 2) % 360, SWEEP_DEG)
    airspace, _ = construction.add_point_merge(airspace, outer, runway)
    legs = {_side(runway, airspace.waypoint[leg.waypoints[0]]): leg for leg in airspace.point_merges[0].legs}
    for entry, side in sides.items():
        start = airspace.waypoint[legs[side].waypoints[0]]
        # From ahead the leg is joined at a right angle, and from the side along its own direction, more or less.
        is_ahead = abs(turn_deg(outwards, bearing_deg(merge, airspace.waypoint[entry]))) < SWEEP_DEG / 2
        lead_in = travel(start, outwards + side * (45 if is_ahead else 100), LEAD_IN_M)
        airspace, downwind = _downwind(airspace, runway, entry, DOWNWIND_M["point_merge"])
        airspace, join = construction.waypoint_at(airspace, lead_in, ("FEED" if is_ahead else "JOIN") + _letter(side))
        route = Route(entry, (entry, *downwind, join), legs[side].name)
        airspace = _lengthened(airspace, route, side, _idle_distance_m(project, entry, legs[side].level_m))
    levels = " and ".join(f"{level / FT:.0f}" for level in sorted(leg.level_m for leg in legs.values()))
    return airspace, f"A merge point {MERGE_M / NM:g} NM before the threshold, with two legs at {levels} ft."


def grid(project: Project, runway: Runway) -> tuple[Airspace, str]:
    """The threshold is its middle node, and its columns run along the runway."""
    airspace = project.airspace
    side_m, nodes = NM * math.ceil(airspace.radius_m / GRID_REACH / NM * 2) / 2, 2 * GRID_REACH + 1
    airspace = put(airspace, Grid(runway.lat, runway.lon, runway.name, nodes, nodes, side_m, runway.heading_deg))
    return airspace, f"A grid of {nodes} × {nodes} nodes, {side_m / NM:g} NM apart, turned to the runway's heading."


def direct_routes(project: Project, runway: Runway) -> tuple[Airspace, str]:
    airspace, fix = construction.add_final_fix(project.airspace, runway)
    for entry in airspace.entries:
        airspace, downwind = _downwind(airspace, runway, entry, DOWNWIND_M["rta"])
        airspace = construction.to_runway(airspace, Route(entry, (entry, *downwind)), runway)
    text = f"Direct routes to the metering fix {fix}, {construction.FINAL_M / NM:g} NM before the threshold."
    return replace(airspace, metering_fix=fix), text


def _idle_distance_m(project: Project, entry: str, level_m: float) -> float:
    """What three in four of the entry's arrivals need to come down to a level and slow to its speed."""
    heights = [flight.entry_state.altitude_m or 0.0 for flight in project.traffic.flights if flight.entry == entry]
    return (float(np.percentile(heights or [0.0], 75)) - level_m) / IDLE_GRADIENT + SLOWING_M


def _lengthened(airspace: Airspace, route: Route, side: int, needed_m: float) -> Airspace:
    """Add the route. One that is too short first swings away from the centre line, just inside the boundary."""
    entry, *onward = route_points(airspace, route)
    for swing_deg in range(0, MOST_SWING_DEG + 1, 5):
        turn = travel(airspace, bearing_deg(airspace, entry) + side * swing_deg, SWING_RADIUS * airspace.radius_m)
        way = [entry, *([turn] if swing_deg else []), *onward]
        if sum(distance_m(a, b) for a, b in pairwise(way)) >= needed_m or len(route.waypoints) > 2:
            break
    if not swing_deg:
        return put(airspace, route)
    airspace, name = construction.waypoint_at(airspace, turn, numbered_name(airspace, "waypoint", "WIDE"))
    return put(airspace, replace(route, waypoints=(route.entry, name, *route.waypoints[1:])))


def _side(runway: Runway, place: Located) -> int:
    """1 to the left of a landing aircraft, -1 to the right."""
    return 1 if turn_deg(runway.heading_deg + 180, bearing_deg(runway, place)) >= 0 else -1


def _letter(side: int) -> str:
    return "L" if side > 0 else "R"


def _downwind(airspace: Airspace, runway: Runway, entry: str, offset_m: float) -> tuple[Airspace, tuple[str, ...]]:
    """A waypoint abeam the threshold, which keeps arrivals from beyond the airport clear of it."""
    start = airspace.waypoint[entry]
    if abs(turn_deg(runway.heading_deg, bearing_deg(runway, start))) > 70:
        return airspace, ()
    side = _side(runway, start)
    place = travel(runway, runway.heading_deg - side * 90, offset_m)
    airspace, name = construction.waypoint_at(airspace, place, f"DOWN{_letter(side)}")
    return airspace, (name,)


BUILDERS: dict[Method, Callable[[Project, Runway], tuple[Airspace, str]]] = {
    "point_merge": point_merge,
    "tree": grid,
    "rta": direct_routes,
}
TITLES: dict[Method, str] = {"point_merge": "point merge", "tree": "arrival trees", "rta": "direct routes"}
