"""The exact values of each kind of part: what the property panel shows, and what a typed value does."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Annotated, Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from tmadesk.gui.forms import Row, Rows
from tmadesk.gui.widgets import caption
from tmadesk.model import arcs, construction
from tmadesk.model.airspace import Airspace, Final, Leg, Obstacle, PointMerge, Route, Runway, Waypoint
from tmadesk.model.coordinates import parse_position
from tmadesk.model.editing import MOST_TURN_POINTS, set_entry
from tmadesk.model.errors import InputError
from tmadesk.model.geo import Located, Position, bearing_deg, distance_m, travel
from tmadesk.model.grid import Grid
from tmadesk.model.outlines import FARTHEST_M, position
from tmadesk.model.parts import Item, Part, Shortcut, put
from tmadesk.model.project import Project
from tmadesk.model.units import NM, Bearing, Quantity

MOST_LISTED_CORNERS = 40
COORDINATE_TIP = "Decimal degrees, or as on a chart: 53°25′17″N, N53 25.28 or 532517N"
PLACE: Rows = {"lat": Row("Latitude", COORDINATE_TIP), "lon": Row("Longitude", COORDINATE_TIP)}
Radius = Annotated[float, Quantity("NM", NM, 0.1, 500)]


@dataclass(frozen=True)
class Section:
    """`apply` takes the record with one field changed. It raises InputError for a value that makes no sense."""

    record: Any
    rows: Rows
    apply: Callable[[Any], Airspace]
    heading: str = ""


@dataclass(frozen=True)
class Text:
    value: str


@dataclass(frozen=True)
class Flag:
    value: bool


@dataclass(frozen=True)
class Size:
    value: Radius


@dataclass(frozen=True)
class Polar:
    bearing_deg: Bearing
    distance_m: Annotated[float, Quantity("NM", NM, 0, 1000)]


@dataclass(frozen=True)
class ArcValues:
    radius_m: Radius
    start_deg: Bearing
    sweep_deg: Annotated[float, Quantity("°", low=-arcs.MOST_SWEEP_DEG, high=arcs.MOST_SWEEP_DEG)]


def sections(project: Project, item: Item) -> list[Section]:
    airspace = project.airspace
    match item:
        case Airspace():
            return list(_airspace(item))
        case Waypoint():
            return list(_waypoint(airspace, item))
        case Runway():
            rows = {"heading_deg": "True heading", "elevation_m": "Elevation", "length_m": "Length"}
            return [_placed(airspace, item, "Threshold"), Section(item, rows, partial(put, airspace))]
        case Route():
            return list(_route(airspace, item))
        case Leg():
            return list(_leg(airspace, item))
        case PointMerge():
            return list(_point_merge(airspace, item))
        case Obstacle():
            return list(_obstacle(project, item))
        case Grid():
            return [_grid(airspace, item), _placed(airspace, item, "Middle")]
    return []


def _text(row: Row | str, value: str, apply: Callable[[str], Airspace], heading: str = "") -> Section:
    return Section(Text(value), {"value": row}, lambda new: apply(new.value), heading)


def _flag(row: Row | str, value: bool, apply: Callable[[bool], Airspace], heading: str = "") -> Section:
    return Section(Flag(value), {"value": row}, lambda new: apply(new.value), heading)


def _place(airspace: Airspace, place: Located, move: Callable[[Position], Airspace], heading: str) -> Section:
    return Section(position(place), PLACE, lambda new: move(_near(airspace, new)), heading)


def _placed(airspace: Airspace, item: Runway | Grid, heading: str) -> Section:
    return _place(airspace, item, lambda to: put(airspace, replace(item, lat=to.lat, lon=to.lon)), heading)


def _near(airspace: Airspace, place: Position) -> Position:
    if (away_m := distance_m(airspace, place)) > FARTHEST_M:
        raise InputError(f"That is {away_m / NM:.0f} NM from the airport.")
    return place


def _waypoint_names(airspace: Airspace, text: str) -> tuple[str, ...]:
    """Separated by commas or, if no name has a space in it, by spaces."""
    names = [name.strip() for name in text.split(",") if name.strip()]
    names = [word for name in names for word in ([name] if name in airspace.waypoint else name.split())]
    names = [name if name in airspace.waypoint else name.upper() for name in names]
    for name in names:
        if name not in airspace.waypoint:
            raise InputError(f"There is no waypoint {name}.")
        if names.count(name) > 1:
            raise InputError(f"{name} is there twice.")
    return tuple(names)


def _airspace(airspace: Airspace) -> Iterator[Section]:
    def checked(new: Airspace) -> Airspace:
        try:
            ZoneInfo(new.time_zone)
        except (ZoneInfoNotFoundError, ValueError, OSError):
            raise InputError(f"{new.time_zone} is not a time zone such as Europe/Dublin or UTC.") from None
        return new

    rows: Rows = {
        "icao": "ICAO code",
        "time_zone": Row("Time zone", "For day, evening and night in the noise measures"),
        "metering_fix": Row("Metering fix", "Where required times of arrival are assigned", sorted(airspace.waypoint)),
    }
    yield Section(airspace, rows, checked)
    yield Section(
        Size(airspace.radius_m), {"value": "Radius"}, lambda new: replace(airspace, radius_m=new.value), "Boundary"
    )
    yield _place(airspace, airspace, lambda to: replace(airspace, lat=to.lat, lon=to.lon), "")


def _waypoint(airspace: Airspace, waypoint: Waypoint) -> Iterator[Section]:
    move = partial(arcs.move_waypoint, airspace, waypoint.name)
    yield _flag("Entry point", waypoint.name in airspace.entries, partial(set_entry, airspace, waypoint.name))
    yield _place(airspace, waypoint, move, "")
    yield Section(
        Polar(bearing_deg(airspace, waypoint), distance_m(airspace, waypoint)),
        {"bearing_deg": Row("Bearing", "True, from the airport"), "distance_m": Row("Distance", "From the airport")},
        lambda new: move(travel(airspace, new.bearing_deg, new.distance_m)),
    )
    rows = {
        "restriction.min_altitude_m": Row("At or above", "In feet, or as FL80"),
        "restriction.max_altitude_m": Row("At or below", "In feet, or as FL80"),
        "restriction.max_cas_mps": Row("Top speed", "Calibrated airspeed"),
    }
    yield Section(waypoint, rows, partial(put, airspace), "Restrictions")


def _route(airspace: Airspace, route: Route) -> Iterator[Section]:
    def by_way_of(text: str) -> Airspace:
        if not (names := _waypoint_names(airspace, text)):
            raise InputError("A route needs its entry point at least.")
        shortcuts = tuple(name for name in names if name in route.shortcuts)
        return put(set_entry(airspace, names[0], True), replace(route, waypoints=names, shortcuts=shortcuts))

    def switch(start: str | None, present: bool) -> Airspace:
        return put(airspace, Shortcut(route, start).route_with(present))

    yield _text(Row("Waypoints", "In order, from the entry point"), ", ".join(route.waypoints), by_way_of)
    parts = [*(Part("leg", name) for name in airspace.leg), *(Part("runway", name) for name in airspace.runway)]
    ends: dict[str, Part | None] = {"nothing": None} | {str(part): part for part in parts}
    end = f"leg {route.leg}" if route.leg else f"runway {route.runway}" if route.runway else "nothing"
    yield _text(
        Row("Leads to", choices=list(ends)), end, lambda to: put(airspace, construction.ending_at(route, ends[to]))
    )
    for start in (None, *route.waypoints) if route.leg else ():
        heading = "" if start else "Shortcuts to the merge point"
        text = caption(f"From {start or 'the boundary'}")
        yield _flag(text, Shortcut(route, start).is_present, partial(switch, start), heading)


def _leg(airspace: Airspace, leg: Leg) -> Iterator[Section]:
    def divide(text: str) -> Airspace:
        words, gaps = text.replace(",", " ").split(), len(leg.waypoints) - 1
        if len(words) not in (1, gaps) or not all(w.isdecimal() and int(w) <= MOST_TURN_POINTS for w in words):
            raise InputError(f"Give one number from 0 to {MOST_TURN_POINTS}, or one for each of the {gaps} gaps.")
        return put(airspace, replace(leg, turn_points=tuple(map(int, words * (gaps // len(words))))))

    def reshape(new: ArcValues) -> Airspace:
        if abs(new.sweep_deg) < arcs.LEAST_SWEEP_DEG:
            raise InputError(f"A leg sweeps at least {arcs.LEAST_SWEEP_DEG:g}°.")
        return arcs.reshape_leg(airspace, leg.name, replace(arc, **vars(new)))

    yield Section(leg, {"level_m": Row("Level", "In feet, or as FL80"), "cas_mps": "Speed"}, partial(put, airspace))
    if len(leg.waypoints) > 1:
        turns = Row("Turn points", "How many are added between each two waypoints")
        yield _text(turns, ", ".join(map(str, leg.turn_points or (0,))), divide)
        arc = arcs.arc_of(airspace, leg.name)
        rows: Rows = {
            "radius_m": "Radius",
            "start_deg": Row("Starts at", "True bearing from the merge point"),
            "sweep_deg": Row("Sweep", "Positive is clockwise"),
        }
        yield Section(ArcValues(arc.radius_m, arc.start_deg, arc.sweep_deg), rows, reshape, "Arc")


def _point_merge(airspace: Airspace, system: PointMerge) -> Iterator[Section]:
    def serve(runway: Runway, served: bool) -> Airspace:
        if served:
            return construction.add_final(airspace, system, runway)
        return put(airspace, replace(system, finals=tuple(f for f in system.finals if f.runway != runway.name)))

    def by_way_of(old: Final, text: str) -> Airspace:
        if system.merge_point in (names := _waypoint_names(airspace, text)):
            raise InputError("Give only the fixes after the merge point.")
        return put(
            airspace, replace(system, finals=tuple(Final(f.runway, names) if f == old else f for f in system.finals))
        )

    move = partial(arcs.move_waypoint, airspace, system.merge_point)
    yield _place(airspace, airspace.waypoint[system.merge_point], move, f"Merge point {system.merge_point}")
    for index, runway in enumerate(airspace.runways):
        final = next((final for final in system.finals if final.runway == runway.name), None)
        yield _flag(
            caption(f"Runway {runway.name}"), final is not None, partial(serve, runway), "" if index else "Leads to"
        )
        if final is not None:
            yield _text(Row("By way of", "The fixes, in order"), ", ".join(final.fixes), partial(by_way_of, final))


def _obstacle(project: Project, obstacle: Obstacle) -> Iterator[Section]:
    airspace, corners = project.airspace, obstacle.points

    def move(index: int, to: Position) -> Airspace:
        return put(airspace, replace(obstacle, points=(*corners[:index], _near(airspace, to), *corners[index + 1 :])))

    def type_corner(index: int, text: str) -> Airspace:
        return move(index, parse_position(text))

    def limit(passing: bool) -> Airspace:
        start = 60 * math.floor(min((flight.time for flight in project.traffic.flights), default=0.0) / 60)
        return put(airspace, replace(obstacle, start=start if passing else None, end=start + 1800 if passing else None))

    def time(new: Obstacle) -> Airspace:
        if new.start is not None and new.end is not None and new.end <= new.start:
            raise InputError("It must end after it starts.")
        return put(airspace, new)

    passing = obstacle.start is not None or obstacle.end is not None
    yield _flag(Row("Only for a time", "As for a storm or an exercise"), passing, limit)
    if passing:
        yield Section(obstacle, {"start": Row("From", empty="the start"), "end": Row("Until", empty="the end")}, time)
    if obstacle.radius_m is not None:
        yield _place(airspace, corners[0], partial(move, 0), "Circle")
        yield Section(
            Size(obstacle.radius_m),
            {"value": "Radius"},
            lambda new: put(airspace, replace(obstacle, radius_m=new.value)),
        )
        return
    for index, corner in enumerate(corners[:MOST_LISTED_CORNERS]):
        row = Row(f"Corner {index + 1}", "As 53.4213, -6.27 or as 532517N 0061612W")
        yield _text(row, f"{corner.lat:.5f}, {corner.lon:.5f}", partial(type_corner, index), "" if index else "Polygon")


def _grid(airspace: Airspace, grid: Grid) -> Section:
    def checked(new: Grid) -> Airspace:
        if not 0.5 * NM <= new.side_m <= 30 * NM:
            raise InputError("Give a side from 0.5 to 30 NM.")
        return put(airspace, new)

    rows: Rows = {
        "runway": Row("Runway", choices=list(airspace.runway)),
        "rows": "Rows",
        "columns": "Columns",
        "side_m": Row("Side", "Of a square"),
        "rotation_deg": Row("Rotation", "Clockwise from true north"),
    }
    return Section(grid, rows, checked)
