"""Where each part of an airspace lies: its points in order, and its shape on the plane."""

from collections.abc import Iterable, Sequence

import shapely

from tmadesk.model.airspace import Airspace, Final, Leg, Obstacle, PointMerge, Route, Runway, Waypoint
from tmadesk.model.geo import Located, Position, bearing_deg, distance_m, travel
from tmadesk.model.grid import Grid
from tmadesk.model.grid_layout import GridLayout
from tmadesk.model.parts import Item, Shortcut
from tmadesk.model.shapes import obstacle_shape
from tmadesk.model.units import NM

FARTHEST_M = 1000 * NM
"""A part that lies farther from the airport is taken for a mistake."""


def position(place: Located) -> Position:
    return Position(place.lat, place.lon)


def midpoint(a: Located, b: Located) -> Position:
    return travel(a, bearing_deg(a, b), distance_m(a, b) / 2)


def points(airspace: Airspace, names: Iterable[str]) -> list[Located]:
    return [airspace.waypoint[name] for name in names]


def route_points(airspace: Airspace, route: Route) -> list[Located]:
    """The route's waypoints, and then the start of its leg or its runway."""
    if route.leg is not None:
        return points(airspace, (*route.waypoints, airspace.leg[route.leg][1].waypoints[0]))
    return [*points(airspace, route.waypoints), *([airspace.runway[route.runway]] if route.runway else [])]


def final_points(airspace: Airspace, system: PointMerge, final: Final) -> list[Located]:
    return [*points(airspace, (system.merge_point, *final.fixes)), airspace.runway[final.runway]]


def shortcut_points(airspace: Airspace, shortcut: Shortcut) -> list[Located]:
    route = shortcut.route
    merge = airspace.waypoint[airspace.leg[route.leg or ""][0].merge_point]
    if shortcut.start is None and distance_m(airspace, airspace.waypoint[route.entry]) > airspace.radius_m + 1:
        crossings = shapely.get_parts(outline(airspace, route).intersection(outline(airspace, airspace)))
        if len(crossings) and not crossings[0].is_empty:
            first = min(shapely.points(shapely.get_coordinates(crossings)), key=outline(airspace, route).project)
            return [Position(*airspace.projection.to_globe(first.x, first.y)), merge]
    return [airspace.waypoint[shortcut.start or route.entry], merge]


def runway_end(runway: Runway) -> Position:
    return travel(runway, runway.heading_deg, runway.length_m)


def line(airspace: Airspace, places: Sequence[Located]) -> shapely.Geometry:
    """A line of no length is a point."""
    corners = [airspace.projection.to_plane(place.lat, place.lon) for place in places]
    return shapely.LineString(corners) if len(set(corners)) > 1 else shapely.Point(corners[0])


def fan(airspace: Airspace, system: PointMerge, leg: Leg) -> shapely.Geometry:
    """The area between a leg and its merge point, which flights cross when they turn."""
    rim = line(airspace, points(airspace, (system.merge_point, *leg.waypoints, system.merge_point)))
    return shapely.make_valid(shapely.Polygon(rim)) if shapely.get_num_points(rim) > 3 else rim


def outline(airspace: Airspace, item: Item) -> shapely.Geometry:
    """The points and lines that stand for a part on the chart."""
    match item:
        case Airspace():
            return shapely.Point(0, 0).buffer(item.radius_m, quad_segs=90).exterior
        case Waypoint():
            return line(airspace, [item])
        case Runway():
            return line(airspace, [item, runway_end(item)])
        case Route():
            return line(airspace, route_points(airspace, item))
        case Shortcut():
            return line(airspace, shortcut_points(airspace, item))
        case Leg():
            return line(airspace, points(airspace, item.waypoints))
        case PointMerge():
            finals = (line(airspace, final_points(airspace, item, final)) for final in item.finals)
            return shapely.GeometryCollection([*(outline(airspace, leg) for leg in item.legs), *finals])
        case Obstacle():
            shape = obstacle_shape(item, airspace.projection)
            return shape.boundary if shape.area and shape.boundary is not None else shape
        case Grid():
            return shapely.LinearRing(GridLayout(airspace, item).points[(0, 0, -1, -1), (0, -1, -1, 0)])
