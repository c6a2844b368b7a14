"""Adding whole procedures to an airspace, with names, levels and speeds that a designer can start from."""

import math
from dataclasses import replace
from itertools import pairwise

from tmadesk.model.airspace import Airspace, Final, Leg, PointMerge, Restriction, Route, Runway, Waypoint
from tmadesk.model.arcs import Arc, turn_deg
from tmadesk.model.geo import Located, bearing_deg, distance_m, travel
from tmadesk.model.parts import Part, free_name, numbered_name, put, taken_names
from tmadesk.model.units import FT, KT, NM

FINAL_M = 10 * NM
BASE_M = 6 * NM
LEG_SPACING_M = 1.5 * NM
LEG_STEP_M = 1000 * FT
HIGHEST_LEG_M = 30000 * FT
LEG_CAS_MPS = 220 * KT
MERGE_CAS_MPS = 210 * KT
TURN_SPACING_M = 1.4 * NM
WAYPOINT_SPACING_DEG = 22.5
LEG_GRADIENT = 270 * FT / NM
"""Height of the upper leg over the distance left to fly. Below a 3° slope, to leave room for slowing down at idle."""


def add_waypoint(airspace: Airspace, place: Located, stem: str = "WP") -> tuple[Airspace, str]:
    name = numbered_name(airspace, "waypoint", stem)
    return put(airspace, Waypoint(name, place.lat, place.lon)), name


def add_runway(airspace: Airspace, threshold: Located, heading: float, length_m: float) -> tuple[Airspace, str]:
    """It is named after its true heading, and is as high as the airport's other runways."""
    number, taken = f"{round(heading / 10) % 36 or 36:02}", taken_names(airspace, "runway")
    name = next((number + side for side in ("", "R", "L", "C") if number + side not in taken), None)
    name = name or free_name(airspace, "runway", number)
    elevation_m = airspace.runways[0].elevation_m if airspace.runways else 0.0
    length_m = min(max(round(length_m, -1), 500), 6000)
    return put(airspace, Runway(name, threshold.lat, threshold.lon, heading, elevation_m, length_m)), name


def waypoint_at(airspace: Airspace, place: Located, name: str) -> tuple[Airspace, str]:
    """The waypoint that is there already, or a new one with that name or one like it."""
    for waypoint in airspace.waypoints:
        if distance_m(waypoint, place) < 0.1 * NM:
            return airspace, waypoint.name
    name = free_name(airspace, "waypoint", name)
    return put(airspace, Waypoint(name, place.lat, place.lon)), name


def add_final_fix(airspace: Airspace, runway: Runway) -> tuple[Airspace, str]:
    return waypoint_at(airspace, travel(runway, runway.heading_deg + 180, FINAL_M), f"IF{runway.name}")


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
    upper_m = LEG_STEP_M * math.floor((runway.elevation_m + max(LEG_GRADIENT * to_go_m, 4000 * FT)) / LEG_STEP_M + 1e-6)
    upper_m, legs = min(upper_m, HIGHEST_LEG_M), []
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


def add_stacked_leg(airspace: Airspace, leg: Leg) -> tuple[Airspace, str]:
    """Over the same waypoints, above the highest leg of the system."""
    system, name = airspace.leg[leg.name][0], free_name(airspace, "leg", leg.name)
    level_m = min(max(each.level_m for each in system.legs) + LEG_STEP_M, HIGHEST_LEG_M)
    stacked = replace(leg, name=name, level_m=level_m)
    return put(airspace, replace(system, legs=(*system.legs, stacked))), name


def add_route(airspace: Airspace, waypoints: tuple[str, ...]) -> tuple[Airspace, str]:
    """It is named after its entry point, and leads nowhere yet."""
    name = free_name(airspace, "route", waypoints[0])
    return put(airspace, Route(name, waypoints)), name


def ending_at(route: Route, end: Part | None) -> Route:
    """`end` is a leg or a runway. Only a route to a leg has shortcuts."""
    if end is not None and end.kind == "leg":
        return replace(route, leg=end.name, runway=None)
    return replace(route, leg=None, runway=end.name if end else None, shortcuts=(), shortcut_at_boundary=False)


def completed(airspace: Airspace, route: Route) -> Airspace:
    """Lead a route on along another that passes its last waypoint, or else to the nearest leg or a runway."""
    last = airspace.waypoint[route.waypoints[-1]]
    for other in airspace.routes:
        if last.name in other.waypoints[1:] and (other.leg or other.runway):
            rest = (name for name in other.waypoints[other.waypoints.index(last.name) :] if name not in route.waypoints)
            return put(airspace, Route(route.name, (*route.waypoints, *rest), other.leg, other.runway))
    if airspace.leg:
        starts = {name: airspace.waypoint[leg.waypoints[0]] for name, (_, leg) in airspace.leg.items()}
        return put(airspace, replace(route, leg=min(starts, key=lambda name: distance_m(last, starts[name]))))
    return to_runway(airspace, route, facing_runway(airspace, last)) if airspace.runways else airspace


def to_runway(airspace: Airspace, route: Route, runway: Runway) -> Airspace:
    """Straight to the final approach, or by way of a base leg where that would take a turn of more than 60°."""
    last = airspace.waypoint[route.waypoints[-1]]
    if distance_m(last, runway) < 2 * FINAL_M and abs(turn_deg(bearing_deg(last, runway), runway.heading_deg)) < 3:
        return put(airspace, replace(route, runway=runway.name))
    airspace, fix = add_final_fix(airspace, runway)
    onward, final = [fix], airspace.waypoint[fix]
    turn = turn_deg(runway.heading_deg + 180, bearing_deg(final, last))
    if abs(turn) > 60:
        base = travel(final, runway.heading_deg + 180 + math.copysign(60, turn), BASE_M)
        airspace, name = waypoint_at(airspace, base, "BASEL" if turn > 0 else "BASER")
        onward.insert(0, name)
    return put(
        airspace, replace(route, waypoints=tuple(dict.fromkeys((*route.waypoints, *onward))), runway=runway.name)
    )


def unrouted_entries(airspace: Airspace) -> list[str]:
    routed = {route.entry for route in airspace.routes}
    return [entry for entry in airspace.entries if entry not in routed]


def route_entry(airspace: Airspace, entry: str) -> Airspace:
    airspace, _ = add_route(airspace, (entry,))
    return completed(airspace, airspace.routes[-1])


def route_entries(airspace: Airspace) -> Airspace:
    """Give a route to every entry point that has none."""
    for entry in unrouted_entries(airspace) if airspace.leg or airspace.runways else ():
        airspace = route_entry(airspace, entry)
    return airspace
