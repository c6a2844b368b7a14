"""A first point merge: on the extended centre line, with routes long enough for idle descents, and shortcuts."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from tmadesk.model import construction
from tmadesk.model.airspace import Airspace, Leg, Route, Runway
from tmadesk.model.arcs import Arc, turn_deg
from tmadesk.model.editing import crossing_of
from tmadesk.model.geo import Located, bearing_deg, distance_m, travel
from tmadesk.model.outlines import points, route_points
from tmadesk.model.parts import Shortcut, numbered_name, put
from tmadesk.model.project import Project
from tmadesk.model.units import FT, NM
from tmadesk.traffic.proposal.sides import LETTERS, downwind, side_of

MERGE_M = 11 * NM
OUTER_LEG_M = 16.5 * NM
SWEEP_DEG = 90.0
LEAD_IN_M = 4 * NM
DOWNWIND_M = 15 * NM  # from the centre line
SHARPEST_TURN_DEG = 75.0  # at the merge point
IDLE_GRADIENT = 330 * FT / NM
SLOWING_M = 5 * NM
MOST_SWING_DEG = 35
SWING_RADIUS = 0.85  # of the boundary's


@dataclass(frozen=True)
class _Stream:
    """Where and how high the arrivals of one entry point came in."""

    starts: Sequence[tuple[Located, float]]

    @classmethod
    def of(cls, project: Project, entry: str) -> "_Stream":
        flights = (flight for flight in project.traffic.flights if flight.entry == entry)
        return cls([(start, f.entry_state.altitude_m or 0.0) for f in flights if (start := crossing_of(f))])

    def can_descend(self, way: Sequence[Located], level_m: float) -> bool:
        """Whether three in four can come down to the level at idle, and slow down, by the end of the way."""
        onward_m = sum(distance_m(a, b) for a, b in pairwise(way)) - SLOWING_M
        able = [height - level_m <= (distance_m(at, way[0]) + onward_m) * IDLE_GRADIENT for at, height in self.starts]
        return sum(able) >= 0.75 * len(able)


def point_merge(project: Project, runway: Runway) -> tuple[Airspace, str]:
    """Each entry joins the leg that begins on its own side, so that no routes cross."""
    merge = travel(runway, runway.heading_deg + 180, MERGE_M)
    outer = Arc(merge, OUTER_LEG_M, (bearing_deg(merge, runway) + 180 - SWEEP_DEG / 2) % 360, SWEEP_DEG)
    airspace, _ = construction.add_point_merge(project.airspace, outer, runway)
    legs = {side_of(runway, airspace.waypoint[leg.waypoints[0]]): leg for leg in airspace.point_merges[0].legs}
    for entry in airspace.entries:
        side, stream = side_of(runway, airspace.waypoint[entry]), _Stream.of(project, entry)
        airspace, route = _route(airspace, runway, merge, entry, legs[side])
        if len(route.waypoints) == 2:
            airspace, route = _lengthened(airspace, route, side, stream)
        airspace = put(airspace, _with_shortcut(airspace, route, runway, merge, stream))
    levels = " and ".join(f"{level / FT:.0f}" for level in sorted(leg.level_m for leg in legs.values()))
    return airspace, f"A merge point {MERGE_M / NM:g} NM before the threshold, with two legs at {levels} ft."


def _off_centre_deg(runway: Runway, merge: Located, place: Located) -> float:
    return abs(turn_deg(bearing_deg(merge, runway) + 180, bearing_deg(merge, place)))


def _route(airspace: Airspace, runway: Runway, merge: Located, entry: str, leg: Leg) -> tuple[Airspace, Route]:
    """From ahead the leg is joined at a right angle, and from the side more or less along its own direction."""
    start, outwards = airspace.waypoint[entry], bearing_deg(merge, runway) + 180
    side, is_ahead = side_of(runway, start), _off_centre_deg(runway, merge, start) < SWEEP_DEG / 2
    airspace, names = downwind(airspace, runway, entry, DOWNWIND_M)
    if names:
        base = travel(merge, outwards + side * (SHARPEST_TURN_DEG - 1), DOWNWIND_M)
        airspace, name = construction.waypoint_at(airspace, base, f"BASE{LETTERS[side]}")
        names += (name,)
    lead_in = travel(airspace.waypoint[leg.waypoints[0]], outwards + side * (45 if is_ahead else 100), LEAD_IN_M)
    airspace, join = construction.waypoint_at(airspace, lead_in, ("FEED" if is_ahead else "JOIN") + LETTERS[side])
    return airspace, Route(entry, (entry, *names, join), leg.name)


def _lengthened(airspace: Airspace, route: Route, side: int, stream: _Stream) -> tuple[Airspace, Route]:
    """A route that is too short first swings away from the centre line, just inside the boundary."""
    (entry, *onward), level_m = route_points(airspace, route), airspace.leg[route.leg or ""][1].level_m
    if stream.can_descend(onward, level_m):
        return airspace, route
    swings = range(5, MOST_SWING_DEG + 1, 5)
    turns = [
        travel(airspace, bearing_deg(airspace, entry) + side * by, SWING_RADIUS * airspace.radius_m) for by in swings
    ]
    turn = next((turn for turn in turns if stream.can_descend([turn, *onward], level_m)), turns[-1])
    airspace, name = construction.waypoint_at(airspace, turn, numbered_name(airspace, "waypoint", "WIDE"))
    return airspace, replace(route, waypoints=(route.entry, name, *route.waypoints[1:]))


def _with_shortcut(airspace: Airspace, route: Route, runway: Runway, merge: Located, stream: _Stream) -> Route:
    """The earliest one that can be flown, so that the legs are used only where delay needs them."""
    for count, name in enumerate(route.waypoints[:-1], 1):
        way = [*points(airspace, route.waypoints[1:count]), merge, runway]
        is_gentle = _off_centre_deg(runway, merge, airspace.waypoint[name]) <= SHARPEST_TURN_DEG
        if is_gentle and stream.can_descend(way, runway.elevation_m):
            return Shortcut(route, name if count > 1 else None).route_with(True)
    return route
