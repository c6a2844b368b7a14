"""What is wrong with a design, each fault pointing at a part and a place."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import shapely

from tmadesk.model.airspace import Airspace
from tmadesk.model.arcs import turn_deg
from tmadesk.model.construction import unrouted_entries
from tmadesk.model.geo import Position, bearing_deg
from tmadesk.model.grid_layout import GridLayout
from tmadesk.model.outlines import fan, final_points, line, outline, position
from tmadesk.model.parts import Part, items
from tmadesk.model.project import Project
from tmadesk.model.rules import Rules
from tmadesk.model.shapes import obstacle_shape
from tmadesk.model.units import FT, clock

STEEPEST_INTERCEPT_DEG = 30.0


@dataclass(frozen=True)
class Fault:
    """A `blocking` fault keeps flights from being planned; any other is a warning."""

    text: str
    part: Part
    place: Position | None = None
    blocking: bool = True


def design_faults(project: Project) -> list[Fault]:
    """The faults that show without flying the design, blocking ones first. Quick enough to follow every edit."""
    airspace = project.airspace
    faults = [*_missing_parts(project), *_restriction_faults(airspace)]
    if project.settings.method == "tree":
        faults += _grid_faults(airspace)
    else:
        faults += [*loops(airspace), *_route_faults(airspace)]
        faults += [*_leg_faults(airspace, project.rules), *_obstacle_faults(airspace)]
    return sorted(faults, key=lambda fault: not fault.blocking)


def loops(airspace: Airspace) -> Iterator[Fault]:
    """Routes that come back to a waypoint. Flights are separated by one time at each, so none can be planned."""
    for route in airspace.routes:
        ways = [list(route.waypoints)]
        if route.leg is not None:
            system, leg = airspace.leg[route.leg]
            lead_in = route.waypoints[:-1] if route.waypoints[-1] == leg.waypoints[0] else route.waypoints
            ways = [[*lead_in, *leg.waypoints, system.merge_point, *final.fixes] for final in system.finals]
        if again := next((name for way in ways for name in way if way.count(name) > 1), None):
            place = position(airspace.waypoint[again])
            yield Fault(f"Route {route.name} passes {again} twice.", Part("route", route.name), place)


def _missing_parts(project: Project) -> Iterator[Fault]:
    airspace, whole = project.airspace, Part("airspace")
    if not airspace.runways:
        yield Fault("There is no runway.", whole)
    if not airspace.entries:
        yield Fault("There is no entry point.", whole)
    unknown = [f.entry for f in project.traffic.flights if f.is_arrival and f.entry and f.entry not in airspace.entries]
    for entry in dict.fromkeys(unknown):
        yield Fault(f"{entry} is not an entry point, but {unknown.count(entry)} of the arrivals enter there.", whole)
    if project.settings.method == "rta" and airspace.metering_fix is None:
        yield Fault("Required times of arrival need a metering fix.", whole)


def _restriction_faults(airspace: Airspace) -> Iterator[Fault]:
    for waypoint in airspace.waypoints:
        low, high = waypoint.restriction.min_altitude_m, waypoint.restriction.max_altitude_m
        if low is not None and high is not None and low > high:
            text = f"{waypoint.name} asks for at least {low / FT:.0f} ft and at most {high / FT:.0f} ft."
            yield Fault(text, Part("waypoint", waypoint.name), position(waypoint))


def _grid_faults(airspace: Airspace) -> Iterator[Fault]:
    if airspace.grid is None:
        yield Fault("Arrival trees need a grid.", Part("airspace"))
    else:
        yield from (Fault(text, Part("grid")) for text in GridLayout(airspace, airspace.grid).faults())


def _route_faults(airspace: Airspace) -> Iterator[Fault]:
    for entry in unrouted_entries(airspace):
        yield Fault(f"Entry point {entry} has no route.", Part("waypoint", entry), position(airspace.waypoint[entry]))
    for route in airspace.routes:
        part, last = Part("route", route.name), airspace.waypoint[route.waypoints[-1]]
        if route.leg is None and route.runway is None:
            yield Fault(f"Route {route.name} leads to neither a leg nor a runway.", part, position(last))
        elif route.leg is None and route.runway is not None:
            yield from _misalignment(airspace, part, last.name, route.runway)
    for system in airspace.point_merges:
        part = Part("point_merge", system.name)
        if not system.finals:
            merge = position(airspace.waypoint[system.merge_point])
            yield Fault(f"Point merge {system.name} leads to no runway.", part, merge)
        for final in system.finals:
            yield from _misalignment(airspace, part, (system.merge_point, *final.fixes)[-1], final.runway)


def _misalignment(airspace: Airspace, part: Part, fix: str, runway_name: str) -> Iterator[Fault]:
    last, runway = airspace.waypoint[fix], airspace.runway[runway_name]
    offset = abs(turn_deg(bearing_deg(last, runway), runway.heading_deg))
    if offset > STEEPEST_INTERCEPT_DEG:
        text = f"The final approach of {part}, from {fix}, is {offset:.0f}° off the heading of runway {runway.name}."
        yield Fault(text, part, position(last), blocking=False)


def _leg_faults(airspace: Airspace, rules: Rules) -> Iterator[Fault]:
    """Legs of one system cross each other's ways to the merge point, however far apart they lie."""
    for (system, leg), (other_system, other) in combinations(airspace.leg.values(), 2):
        apart_m = abs(leg.level_m - other.level_m)
        if apart_m >= rules.audit_height_m - FT:
            continue
        lines = [outline(airspace, each) for each in (leg, other)]
        if system is other_system or lines[0].distance(lines[1]) < rules.audit_distance_m:
            text = (
                f"Legs {leg.name} and {other.name} are {apart_m / FT:.0f} ft apart, "
                f"less than {rules.audit_height_m / FT:.0f} ft."
            )
            middle = airspace.waypoint[other.waypoints[len(other.waypoints) // 2]]
            yield Fault(text, Part("leg", other.name), position(middle), blocking=False)


def _obstacle_faults(airspace: Airspace) -> Iterator[Fault]:
    ways = list(_ways(airspace)) if airspace.obstacles else []
    for obstacle in airspace.obstacles:
        shape = obstacle_shape(obstacle, airspace.projection)
        passing = obstacle.start is not None or obstacle.end is not None
        since = "" if obstacle.start is None else f" from {clock(obstacle.start)}"
        until = "" if obstacle.end is None else f" until {clock(obstacle.end)}"
        for part, what, way, only_way in ways:
            if shape.intersects(way):
                inside = shape.intersection(way).representative_point()
                place = Position(*airspace.projection.to_globe(inside.x, inside.y))
                text = f"{what} through obstacle {obstacle.name}{since}{until}."
                yield Fault(text, part, place, blocking=only_way and not passing)


def _ways(airspace: Airspace) -> Iterator[tuple[Part, str, shapely.Geometry, bool]]:
    """Each line that flights follow: its part, a phrase for it, and whether they have no way round it."""
    for route in airspace.routes:
        part = Part("route", route.name)
        yield part, f"Route {route.name} passes", outline(airspace, route), True
    for name, shortcut in items(airspace, "shortcut").items():
        yield Part("shortcut", name), f"Shortcut {name} passes", outline(airspace, shortcut), False
    for system in airspace.point_merges:
        for leg in system.legs:
            part = Part("leg", leg.name)
            area = fan(airspace, system, leg)
            yield part, f"Leg {leg.name}, or a turn from it to {system.merge_point}, passes", area, False
        for final in system.finals:
            way = line(airspace, final_points(airspace, system, final))
            what = f"The way from {system.merge_point} to runway {final.runway} passes"
            yield Part("point_merge", system.name), what, way, len(system.finals) == 1
