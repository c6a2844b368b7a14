"""Adding whole procedures to an airspace, with names, levels and speeds that a designer can start from."""

import math
from dataclasses import replace
from itertools import pairwise

from tmadesk.model.airspace import Airspace, Final, Leg, PointMerge, Restriction, Route, Runway, Waypoint
from tmadesk.model.arcs import Arc, turn_deg
from tmadesk.model.geo import Located, bearing_deg, distance_m, travel
from tmadesk.model.parts import free_name, numbered_name, put, taken_names
from tmadesk.model.units import FT, KT, NM

FINAL_M = 10 * NM
LEG_SPACING_M = 1.5 * NM
LEG_STEP_M = 1000 * FT
LEG_CAS_MPS = 220 * KT
MERGE_CAS_MPS = 210 * KT
TURN_SPACING_M = 1.4 * NM
WAYPOINT_SPACING_DEG = 22.5
LEG_GRADIENT = 280 * FT / NM
"""Height of the upper leg over the distance left to fly. Below a 3° slope, to leave room for slowing down at idle."""


def add_waypoint(airspace: Airspace, place: Located, stem: str = "WP") -> tuple[Airspace, str]:
    name = numbered_name(airspace, "waypoint", stem)
    return put(airspace, Waypoint(name, place.lat, place.lon)), name


def add_runway(airspace: Airspace, threshold: Located, end: Located) -> tuple[Airspace, str]:
    """It is named after its true heading, and is as high as the airport's other runways."""
    heading = round(bearing_deg(threshold, end), 1)
    number, taken = f"{round(heading / 10) % 36 or 36:02}", taken_names(airspace, "runway")
    name = next((number + side for side in ("", "R", "L", "C") if number + side not in taken), None)
    name = name or free_name(airspace, "runway", number)
    elevation_m = airspace.runways[0].elevation_m if airspace.runways else 0.0
    length_m = min(max(round(distance_m(threshold, end), -1), 500), 6000)
    return put(airspace, Runway(name, threshold.lat, threshold.lon, heading, elevation_m, length_m)), name


def add_final_fix(airspace: Airspace, runway: Runway) -> tuple[Airspace, str]:
    """A waypoint on the extended centre line; one that is already there is used again."""
    place = travel(runway, runway.heading_deg + 180, FINAL_M)
    for waypoint in airspace.waypoints:
        if distance_m(waypoint, place) < 0.1 * NM:
            return airspace, waypoint.name
    name = free_name(airspace, "waypoint", f"IF{runway.name}")
    return put(airspace, Waypoint(name, place.lat, place.lon)), name


def facing_runway(airspace: Airspace, place: Located) -> Runway:
    """The runway whose final approach begins nearest to `place`."""
    return min(airspace.runways, key=lambda r: distance_m(travel(r, r.heading_deg + 180, FINAL_M), place))


def add_final(airspace: Airspace, system: PointMerge, runway: Runway) -> Airspace:
    """Lead from the merge point to a runway, by way of a fix on the centre line unless it lies there itself."""
    merge = airspace.waypoint[system.merge_point]
    fixes: tuple[str, ...] = ()
    if abs(turn_deg(bearing_deg(merge, runway), runway.heading_deg)) > 3:
        airspace, fix = add_final_fix(airspace, runway)
        fixes = (fix,)
    return put(airspace, replace(system, finals=(*system.finals, Final(runway.name, fixes))))


def add_point_merge(airspace: Airspace, outer: Arc, runway: Runway) -> tuple[Airspace, str]:
    """Two legs flown in opposite directions. The outer one is lower, so that its flights turn in under the inner."""
    name = numbered_name(airspace, "point_merge", "PM")
    merge = free_name(airspace, "waypoint", f"MERGE{name.removeprefix('PM')}")
    airspace = put(
        airspace, Waypoint(merge, outer.centre.lat, outer.centre.lon, Restriction(max_cas_mps=MERGE_CAS_MPS))
    )
    airspace = add_final(airspace, PointMerge(name, merge, (), ()), runway)
    system = airspace.point_merges[-1]

    inner = Arc(outer.centre, outer.radius_m - LEG_SPACING_M, outer.end_deg, -outer.sweep_deg)
    final: list[Located] = [outer.centre, *(airspace.waypoint[fix] for fix in system.finals[0].fixes), runway]
    to_go_m = inner.radius_m + sum(distance_m(a, b) for a, b in pairwise(final))
    upper_m = LEG_STEP_M * round((runway.elevation_m + max(LEG_GRADIENT * to_go_m, 4000 * FT)) / LEG_STEP_M)
    legs = []
    for title, arc, level_m in (("outer", outer, upper_m - LEG_STEP_M), ("inner", inner, upper_m)):
        gaps = max(math.ceil(abs(arc.sweep_deg) / WAYPOINT_SPACING_DEG - 0.01), 1)
        waypoints = []
        for step in range(gaps + 1):
            airspace, waypoint = add_waypoint(airspace, arc.point(step / gaps), f"{name}{title[0].upper()}")
            waypoints.append(waypoint)
        turns = min(max(round(distance_m(arc.point(0), arc.point(1 / gaps)) / TURN_SPACING_M) - 1, 0), 9)
        leg_name = free_name(airspace, "leg", f"{name} {title}")
        legs.append(Leg(leg_name, tuple(waypoints), level_m, LEG_CAS_MPS, (turns,) * gaps))
    return put(airspace, replace(system, legs=tuple(legs))), name


def add_route(
    airspace: Airspace, waypoints: tuple[str, ...], *, leg: str | None = None, runway: str | None = None
) -> tuple[Airspace, str]:
    name = free_name(airspace, "route", waypoints[0])
    return put(airspace, Route(name, waypoints, leg, runway)), name


def unrouted_entries(airspace: Airspace) -> list[str]:
    routed = {route.entry for route in airspace.routes}
    return [entry for entry in airspace.entries if entry not in routed]


def route_to_nearest_leg(airspace: Airspace, entry: str) -> Airspace:
    start = airspace.waypoint[entry]
    leg = min(airspace.leg, key=lambda name: distance_m(start, airspace.waypoint[airspace.leg[name][1].waypoints[0]]))
    return add_route(airspace, (entry,), leg=leg)[0]


def route_to_runway(airspace: Airspace, entry: str, runway: Runway) -> Airspace:
    """Straight to the final approach, or by way of a base leg where that would take a turn of more than 60°."""
    airspace, fix = add_final_fix(airspace, runway)
    start, final = airspace.waypoint[entry], airspace.waypoint[fix]
    turn = turn_deg(runway.heading_deg + 180, bearing_deg(final, start))
    if abs(turn) <= 60:
        return add_route(airspace, (entry, fix), runway=runway.name)[0]
    place = travel(final, runway.heading_deg + 180 + math.copysign(60, turn), 6 * NM)
    base = next((w.name for w in airspace.waypoints if distance_m(w, place) < 0.1 * NM), None)
    if base is None:
        airspace, base = add_waypoint(airspace, place, "BASE")
    return add_route(airspace, (entry, base, fix), runway=runway.name)[0]


def route_entries(airspace: Airspace) -> Airspace:
    """Give every entry point that has no route one to the nearest leg or, with no legs, to a runway."""
    for entry in unrouted_entries(airspace):
        if airspace.leg:
            airspace = route_to_nearest_leg(airspace, entry)
        elif airspace.runways:
            airspace = route_to_runway(airspace, entry, airspace.runways[0])
    return airspace
