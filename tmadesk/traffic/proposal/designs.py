"""The three kinds of first design. Each returns the airspace with it, and a sentence about it."""

import math
from collections.abc import Callable
from dataclasses import replace

from tmadesk.model import construction
from tmadesk.model.airspace import Airspace, Route, Runway
from tmadesk.model.arcs import Arc, turn_deg
from tmadesk.model.geo import Located, bearing_deg, travel
from tmadesk.model.grid import Grid
from tmadesk.model.parts import put
from tmadesk.model.project import Method
from tmadesk.model.units import FT, NM

MERGE_M = 11 * NM
OUTER_LEG_M = 16.5 * NM
SWEEP_DEG = 90.0
LEAD_IN_M = 4 * NM
DOWNWIND_M = {"point_merge": 15 * NM, "rta": 8 * NM}
"""How far from the centre line."""
GRID_REACH = 6
"""Squares from the runway to the boundary."""


def point_merge(airspace: Airspace, runway: Runway) -> tuple[Airspace, str]:
    """On the extended centre line. Each entry joins the leg that begins on its own side, so that no routes cross."""
    merge = travel(runway, runway.heading_deg + 180, MERGE_M)
    outwards = bearing_deg(merge, runway) + 180
    sides = {entry: _side(runway, airspace.waypoint[entry]) for entry in airspace.entries}
    outer = Arc(merge, OUTER_LEG_M, (outwards - SWEEP_DEG / 2) % 360, SWEEP_DEG)
    airspace, _ = construction.add_point_merge(airspace, outer, runway)
    legs = {_side(runway, airspace.waypoint[leg.waypoints[0]]): leg for leg in airspace.point_merges[0].legs}
    for entry, side in sides.items():
        start = airspace.waypoint[legs[side].waypoints[0]]
        lead_in = travel(start, outwards + side * 90, LEAD_IN_M)
        airspace, downwind = _downwind(airspace, runway, entry, DOWNWIND_M["point_merge"])
        airspace, join = construction.waypoint_at(airspace, lead_in, f"JOIN{_letter(side)}")
        airspace = put(airspace, Route(entry, (entry, *downwind, join), legs[side].name))
    levels = " and ".join(f"{level / FT:.0f}" for level in sorted(leg.level_m for leg in legs.values()))
    return airspace, f"A merge point {MERGE_M / NM:g} NM before the threshold, with two legs at {levels} ft."


def grid(airspace: Airspace, runway: Runway) -> tuple[Airspace, str]:
    """The threshold is its middle node, and its columns run along the runway."""
    side_m, nodes = NM * math.ceil(airspace.radius_m / GRID_REACH / NM * 2) / 2, 2 * GRID_REACH + 1
    airspace = put(airspace, Grid(runway.lat, runway.lon, runway.name, nodes, nodes, side_m, runway.heading_deg))
    return airspace, f"A grid of {nodes} × {nodes} nodes, {side_m / NM:g} NM apart, turned to the runway's heading."


def direct_routes(airspace: Airspace, runway: Runway) -> tuple[Airspace, str]:
    airspace, fix = construction.add_final_fix(airspace, runway)
    for entry in airspace.entries:
        airspace, downwind = _downwind(airspace, runway, entry, DOWNWIND_M["rta"])
        airspace = construction.to_runway(airspace, Route(entry, (entry, *downwind)), runway)
    text = f"Direct routes to the metering fix {fix}, {construction.FINAL_M / NM:g} NM before the threshold."
    return replace(airspace, metering_fix=fix), text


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


BUILDERS: dict[Method, Callable[[Airspace, Runway], tuple[Airspace, str]]] = {
    "point_merge": point_merge,
    "tree": grid,
    "rta": direct_routes,
}
TITLES: dict[Method, str] = {"point_merge": "point merge", "tree": "arrival trees", "rta": "direct routes"}
