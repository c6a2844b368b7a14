"""The handles of each kind of part, and what dragging them does."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from typing import Literal

from tmadesk.gui.editor.change import Change
from tmadesk.gui.editor.snapping import Aim
from tmadesk.gui.map.margins import range_and_bearing
from tmadesk.gui.map.sketch import sketch_of
from tmadesk.model import arcs, reshaping
from tmadesk.model.airspace import Airspace, Leg, Obstacle, PointMerge, Route, Runway, Waypoint
from tmadesk.model.construction import add_waypoint
from tmadesk.model.geo import Located, bearing_deg, distance_m, travel
from tmadesk.model.grid import Grid, node_name
from tmadesk.model.grid_layout import GridLayout
from tmadesk.model.outlines import midpoint, route_points, runway_end, shortcut_points
from tmadesk.model.parts import Part, Shortcut, find, possible_shortcuts, put
from tmadesk.model.units import NM

Move = Callable[[Aim], Change]
LEAST_ARC_RADIUS_M = 3 * NM


@dataclass(frozen=True)
class Handle:
    """A square moves a point, a ring changes a size or an angle, and a plus adds a point."""

    name: str
    place: Located
    move: Move
    look: Literal["square", "ring", "plus"] = "square"
    remove: Callable[[], Change] | None = None  # on a double click


def handles_of(airspace: Airspace, part: Part) -> list[Handle]:
    """The first one that is called `Move` also stands for the part's body."""
    match item := find(airspace, part):
        case Airspace():
            return [Handle("Radius", travel(item, 45, item.radius_m), partial(_resize_boundary, item), "ring")]
        case Waypoint():
            return [Handle("Move", item, partial(_move_waypoint, airspace, item.name))]
        case Runway():
            turn = Handle("Heading and length", runway_end(item), partial(_turn_runway, airspace, item), "ring")
            return [Handle("Move", item, partial(_move_runway, airspace, item)), turn]
        case Route():
            return list(_route_handles(airspace, item))
        case Shortcut():
            return [Handle("Move", shortcut_points(airspace, item)[0], partial(_move_shortcut, airspace, item))]
        case Leg():
            return list(_arc_handles(airspace, airspace.leg[item.name][0], item))
        case PointMerge():
            return list(_arc_handles(airspace, item, None))
        case Obstacle():
            return list(_obstacle_handles(airspace, item))
        case Grid():
            return list(_grid_handles(airspace, item))
    return []


def body_handle(airspace: Airspace, part: Part, grabbed: Located) -> Handle | None:
    """What dragging the part itself does: an arc widens with its neighbours, a route bends, anything else moves."""
    match item := find(airspace, part):
        case Leg():
            on_arc = replace(arc := arcs.arc_of(airspace, item.name), start_deg=bearing_deg(arc.centre, grabbed))
            return Handle("Radius", on_arc.point(0), partial(_widen, airspace, airspace.leg[item.name][0], item))
        case Route():
            gaps = list(pairwise(route_points(airspace, item)))
            detours = [distance_m(a, grabbed) + distance_m(grabbed, b) - distance_m(a, b) for a, b in gaps]
            index = detours.index(min(detours)) + 1 if gaps else 1
            return Handle("Bend", grabbed, partial(_bend_route, airspace, item, index))
        case Obstacle() if item.radius_m is None:
            return Handle("Move", grabbed, partial(_move_polygon, airspace, item, grabbed))
        case Airspace():
            return Handle("Radius", grabbed, partial(_resize_boundary, item))
    return next((handle for handle in handles_of(airspace, part) if handle.name in ("Move", "Merge point")), None)


def _miles(what: str, length_m: float) -> str:
    return f"{what} {round(length_m / NM, 2):g} NM"


def _resize_boundary(airspace: Airspace, aim: Aim) -> Change:
    radius_m = aim.length(distance_m(airspace, aim.free), 10 * NM, 300 * NM)
    return Change("Resize the boundary", replace(airspace, radius_m=radius_m), _miles("Radius", radius_m))


def _move_waypoint(airspace: Airspace, name: str, aim: Aim) -> Change:
    place = aim.place(points=False)
    return Change(f"Move {name}", arcs.move_waypoint(airspace, name, place), range_and_bearing(airspace, place))


def _move_runway(airspace: Airspace, runway: Runway, aim: Aim) -> Change:
    place = aim.place(points=False, but={runway.name})
    moved = put(airspace, replace(runway, lat=place.lat, lon=place.lon))
    return Change(f"Move runway {runway.name}", moved, range_and_bearing(airspace, place))


def _turn_runway(airspace: Airspace, runway: Runway, aim: Aim) -> Change:
    heading = aim.degrees(bearing_deg(runway, aim.free))
    length_m = min(max(round(distance_m(runway, aim.free), -1), 500), 6000)
    turned = put(airspace, replace(runway, heading_deg=heading, length_m=length_m))
    return Change(f"Turn runway {runway.name}", turned, f"{heading:03.0f}°T  {length_m:.0f} m")


def _route_handles(airspace: Airspace, route: Route) -> Iterator[Handle]:
    def leave_out(name: str) -> Change:
        return Change(f"Take {name} out of route {route.name}", reshaping.bypass(airspace, route, name))

    for name in route.waypoints:
        remove = None if name == route.entry else partial(leave_out, name)
        yield Handle(name, airspace.waypoint[name], partial(_move_waypoint, airspace, name), remove=remove)
    for index, (a, b) in enumerate(pairwise(route_points(airspace, route)), 1):
        yield Handle("Add a waypoint", midpoint(a, b), partial(_bend_route, airspace, route, index), "plus")


def _bend_route(airspace: Airspace, route: Route, index: int, aim: Aim) -> Change:
    """By way of the waypoint under the pointer, or of a new one."""
    if (name := aim.waypoint(but={*route.waypoints, *sketch_of(airspace).leg_points})) is None:
        airspace, name = add_waypoint(airspace, aim.place(points=False))
    bent = put(airspace, replace(route, waypoints=(*route.waypoints[:index], name, *route.waypoints[index:])))
    return Change(f"Lead route {route.name} by {name}", bent, range_and_bearing(airspace, bent.waypoint[name]))


def _move_shortcut(airspace: Airspace, shortcut: Shortcut, aim: Aim) -> Change:
    """To the nearest free start on its route."""
    without = put(airspace, shortcut.route_with(False))
    free = [s for s in possible_shortcuts(without) if s.route.name == shortcut.route.name and not s.is_present]
    moved = min(free, key=lambda s: (distance_m(shortcut_points(without, s)[0], aim.free), s.start is None))
    return Change("Move a shortcut", put(without, moved), moved.name, Part("shortcut", moved.name))


def _arc_handles(airspace: Airspace, system: PointMerge, leg: Leg | None) -> Iterator[Handle]:
    """For one leg, or with no `leg` for all of the system's together."""
    merge = airspace.waypoint[system.merge_point]
    yield Handle("Merge point", merge, partial(_move_waypoint, airspace, merge.name))
    arced = [each for each in system.legs if len(each.waypoints) > 1]
    if not arced or (leg and leg not in arced):
        return
    lead = leg or max(arced, key=lambda each: arcs.arc_of(airspace, each.name).radius_m)
    arc, legs = arcs.arc_of(airspace, lead.name), [leg] if leg else arced
    widen = partial(_widen_leg, airspace, leg) if leg else partial(_widen, airspace, system, lead)
    yield Handle("Radius", arc.point(0.5), widen, "ring")
    for name, fraction in (("Start", 0), ("End", 1)):
        end = airspace.waypoint[lead.waypoints[-fraction]]
        yield Handle(name, end, partial(_stretch, airspace, legs, lead, fraction))
    if leg is None:
        beyond = replace(arc, radius_m=arc.radius_m * 1.3).point(0.5)
        yield Handle("Turn", beyond, partial(_turn_system, airspace, system, bearing_deg(merge, beyond)), "ring")


def _widen_leg(airspace: Airspace, leg: Leg, aim: Aim) -> Change:
    arc = arcs.arc_of(airspace, leg.name)
    radius_m = aim.length(distance_m(arc.centre, aim.free), LEAST_ARC_RADIUS_M)
    wider = arcs.reshape_leg(airspace, leg.name, replace(arc, radius_m=radius_m))
    return Change(f"Resize leg {leg.name}", wider, _miles("Radius", radius_m))


def _widen(airspace: Airspace, system: PointMerge, lead: Leg, aim: Aim) -> Change:
    arc = arcs.arc_of(airspace, lead.name)
    inside_m = arc.radius_m - min(arcs.arc_of(airspace, leg.name).radius_m for leg in system.legs)
    radius_m = aim.length(distance_m(arc.centre, aim.free), LEAST_ARC_RADIUS_M + inside_m)
    wider = arcs.widen_system(airspace, system.name, radius_m - arc.radius_m)
    return Change(f"Resize point merge {system.name}", wider, _miles("Radius", radius_m))


def _stretch(airspace: Airspace, legs: list[Leg], lead: Leg, fraction: int, aim: Aim) -> Change:
    arc = arcs.arc_of(airspace, lead.name)
    side_deg = arc.end_deg if fraction else arc.start_deg
    by_deg = arcs.turn_deg(side_deg, aim.degrees(bearing_deg(arc.centre, aim.free)))
    stretched = arcs.stretch_legs(airspace, [leg.name for leg in legs], side_deg, by_deg)
    arc = arcs.arc_of(stretched, lead.name)
    text = f"Stretch leg {lead.name}" if len(legs) == 1 else "Stretch the legs"
    return Change(text, stretched, _miles(f"{abs(arc.sweep_deg):.0f}°, length", arc.length_m))


def _turn_system(airspace: Airspace, system: PointMerge, from_deg: float, aim: Aim) -> Change:
    bearing = aim.direction(bearing_deg(airspace.waypoint[system.merge_point], aim.free))
    turned = arcs.turn_system(airspace, system.name, bearing - from_deg)
    return Change(f"Turn point merge {system.name}", turned, f"{bearing:03.0f}°T")


def _obstacle_handles(airspace: Airspace, obstacle: Obstacle) -> Iterator[Handle]:
    corners = obstacle.points

    def spliced(start: int, stop: int, aim: Aim | None = None) -> Change:
        new = () if aim is None else (aim.place(),)
        reshaped = put(airspace, replace(obstacle, points=(*corners[:start], *new, *corners[stop:])))
        verb = "Reshape" if obstacle.radius_m is None else "Move"
        return Change(f"{verb} {obstacle.name}", reshaped, range_and_bearing(airspace, new[0]) if new else "")

    def resized(aim: Aim) -> Change:
        radius_m = aim.length(distance_m(corners[0], aim.free), 0.1 * NM)
        bigger = put(airspace, replace(obstacle, radius_m=radius_m))
        return Change(f"Resize {obstacle.name}", bigger, _miles("Radius", radius_m))

    if obstacle.radius_m is not None:
        yield Handle("Move", corners[0], partial(spliced, 0, 1))
        yield Handle("Radius", travel(corners[0], 90, obstacle.radius_m), resized, "ring")
        return
    for index, corner in enumerate(corners):
        remove = partial(spliced, index, index + 1) if len(corners) > 3 else None
        yield Handle("Corner", corner, partial(spliced, index, index + 1), remove=remove)
    for index, (a, b) in enumerate(pairwise([*corners, corners[0]]), 1):
        yield Handle("Add a corner", midpoint(a, b), partial(spliced, index, index), "plus")


def _move_polygon(airspace: Airspace, obstacle: Obstacle, grabbed: Located, aim: Aim) -> Change:
    corners = tuple(reshaping.carried(airspace, corner, grabbed, aim.free) for corner in obstacle.points)
    moved = put(airspace, replace(obstacle, points=corners))
    return Change(f"Move {obstacle.name}", moved, range_and_bearing(grabbed, aim.free))


def _grid_handles(airspace: Airspace, grid: Grid) -> Iterator[Handle]:
    layout = GridLayout(airspace, grid)

    def change(text: str, new: Grid) -> Change:
        size = _miles(f"{new.rows} × {new.columns}, side", new.side_m)
        return Change(text, put(airspace, new), f"{size}, {new.rotation_deg % 360:03.0f}°T")

    def move(aim: Aim) -> Change:
        place = aim.place()
        return change("Move the grid", replace(grid, lat=place.lat, lon=place.lon))

    def turn(aim: Aim) -> Change:
        up, right = reshaping.grid_steps(airspace, replace(grid, rotation_deg=0), aim.free)
        return change("Turn the grid", replace(grid, rotation_deg=aim.direction(math.degrees(math.atan2(right, up)))))

    def scale(corner: Located, aim: Aim) -> Change:
        side_m = grid.side_m * distance_m(grid, aim.free) / distance_m(grid, corner)
        return change("Resize the grid", replace(grid, side_m=aim.length(side_m, 0.5 * NM, 30 * NM)))

    def extend(axis: int, side: int, aim: Aim) -> Change:
        reach = side * reshaping.grid_steps(airspace, grid, aim.free)[axis] - ((grid.rows, grid.columns)[axis] - 1) / 2
        return change("Resize the grid", reshaping.extended_grid(airspace, grid, axis, side, round(reach)))

    def pin(name: str, aim: Aim) -> Change:
        node = layout.nearest(aim.free)
        return Change(f"Pin {name}", put(airspace, reshaping.pinned(grid, name, node)), f"{name} on {node_name(node)}")

    def unpin(name: str) -> Change:
        return Change(f"Unpin {name}", put(airspace, reshaping.pinned(grid, name, None)))

    top, right = (grid.rows - 1) / 2, (grid.columns - 1) / 2
    at = partial(reshaping.grid_place, airspace, grid)
    yield Handle("Move", grid, move)
    yield Handle("Turn", at(top + 0.5, 0), turn, "ring")
    held = layout.entry_nodes | ({grid.runway: layout.final_edge[1]} if layout.final_edge else {})
    for name, node in held.items():
        remove = partial(unpin, name) if any(each.name == name for each in grid.pins) else None
        yield Handle(f"Node of {name}", layout.position(node), partial(pin, name), "ring", remove)
    for corner in (at(up, across) for up in (-top, top) for across in (-right, right)):
        yield Handle("Side of the squares", corner, partial(scale, corner))
    for side in (-1, 1):
        # Half a square off the middle, where the nodes of entry points cannot hide them.
        yield Handle("Rows", at(side * top, grid.columns % 2 / 2), partial(extend, 0, side), "plus")
        yield Handle("Columns", at(grid.rows % 2 / 2, side * right), partial(extend, 1, side), "plus")
