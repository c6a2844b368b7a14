"""Changing the shape of routes, obstacles and the grid. Sequencing legs are in `arcs`."""

import math
from dataclasses import replace

from tmadesk.model.airspace import Airspace, Leg, Route
from tmadesk.model.editing import without_waypoint
from tmadesk.model.geo import Located, Position
from tmadesk.model.grid import Grid, Node, Pin
from tmadesk.model.parts import put

MOST_NODES_A_SIDE = 99


def bypass(airspace: Airspace, route: Route, name: str) -> Airspace:
    """The waypoint stays on the chart."""
    return put(airspace, without_waypoint(route, name))


def reversed_leg(leg: Leg) -> Leg:
    turns = (*leg.turn_points, *[0] * len(leg.waypoints))[: len(leg.waypoints) - 1]
    return replace(leg, waypoints=leg.waypoints[::-1], turn_points=turns[::-1])


def carried(airspace: Airspace, place: Located, start: Located, end: Located) -> Position:
    """`place`, moved on the plane as far as from `start` to `end`."""
    (east, north), (east0, north0), (east1, north1) = (
        airspace.projection.to_plane(each.lat, each.lon) for each in (place, start, end)
    )
    return Position(*airspace.projection.to_globe(east + east1 - east0, north + north1 - north0))


def grid_place(airspace: Airspace, grid: Grid, up: float, right: float) -> Position:
    """The place that many squares from the grid's middle."""
    sin, cos = math.sin(math.radians(grid.rotation_deg)), math.cos(math.radians(grid.rotation_deg))
    east, north = airspace.projection.to_plane(grid.lat, grid.lon)
    east, north = east + grid.side_m * (right * cos + up * sin), north + grid.side_m * (up * cos - right * sin)
    return Position(*airspace.projection.to_globe(east, north))


def grid_steps(airspace: Airspace, grid: Grid, place: Located) -> tuple[float, float]:
    """The inverse of `grid_place`."""
    sin, cos = math.sin(math.radians(grid.rotation_deg)), math.cos(math.radians(grid.rotation_deg))
    (east, north), (east0, north0) = (airspace.projection.to_plane(each.lat, each.lon) for each in (place, grid))
    east, north = (east - east0) / grid.side_m, (north - north0) / grid.side_m
    return east * sin + north * cos, east * cos - north * sin


def extended_grid(airspace: Airspace, grid: Grid, axis: int, side: int, by: int) -> Grid:
    """Add rows (axis 0) or columns (1) on the low (side -1) or high (1) side. The other nodes stay where they are."""
    counts = [grid.rows, grid.columns]
    by = min(max(counts[axis] + by, 2), MOST_NODES_A_SIDE) - counts[axis]
    counts[axis] += by
    up, right = (by, 0) if axis == 0 else (0, by)
    middle = grid_place(airspace, grid, side * up / 2, side * right / 2) if by else grid
    pins = grid.pins if side > 0 else (Pin(pin.name, (pin.node[0] + up, pin.node[1] + right)) for pin in grid.pins)
    inside = tuple(pin for pin in pins if 0 <= pin.node[0] < counts[0] and 0 <= pin.node[1] < counts[1])
    return replace(grid, lat=middle.lat, lon=middle.lon, rows=counts[0], columns=counts[1], pins=inside)


def pinned(grid: Grid, name: str, node: Node | None) -> Grid:
    """With no node, the pin is pulled."""
    others = tuple(pin for pin in grid.pins if pin.name != name)
    return replace(grid, pins=others if node is None else (*others, Pin(name, node)))
