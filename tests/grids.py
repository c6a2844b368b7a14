"""Small made-up grids, and projects of arrival trees on them."""

from dataclasses import replace

from tests.builders import small_project
from tmadesk.files.problem import load_problem
from tmadesk.model.airspace import Airspace, Obstacle, Runway, Waypoint
from tmadesk.model.geo import Position
from tmadesk.model.grid import Grid, Pin, TreeSettings
from tmadesk.model.grid_layout import GridLayout
from tmadesk.model.project import Conditions, Settings, SpeedTable
from tmadesk.model.units import NM
from tmadesk.planning.solve import solve

PACE_S_PER_NM = {"A320": 14.3, "B738": 13.1, "C208": 21.7}
PACES = Conditions(speed_tables=tuple(SpeedTable(t, ((0, 0), (200 * NM, 200 * s))) for t, s in PACE_S_PER_NM.items()))
"""Constant speeds, so that times can be worked out on paper."""

ENTRIES = {"WEST": (1, 0), "EAST": (1, 6), "SOUTH": (0, 3)}


def grid_airspace(entries=ENTRIES, rows=6, columns=7, runway=(5, 3), lat=50.0, lon=10.0, **grid):
    """Landing towards the grid's north, with every entry and the runway exactly on a node."""
    airspace = Airspace("Gridfield", lat, lon, radius_m=80 * NM)
    grid = Grid(lat, lon, "36", rows, columns, **grid)
    at = GridLayout(airspace, grid).position
    return replace(
        airspace,
        runways=(Runway("36", at(runway).lat, at(runway).lon, grid.rotation_deg),),
        waypoints=tuple(Waypoint(name, at(node).lat, at(node).lon) for name, node in entries.items()),
        entries=tuple(entries),
        grid=grid,
    )


def with_obstacle(airspace, node, start=None, end=None):
    """A small circle on a node, which closes the edges that meet there."""
    place = GridLayout(airspace, airspace.grid).position(node)
    obstacle = Obstacle("Storm" if start or end else "Hill", (Position(place.lat, place.lon),), 1 * NM, start, end)
    return replace(airspace, obstacles=(*airspace.obstacles, obstacle))


def finer_arlanda(project, max_edges):
    """The example's area on 21 by 15 nodes, of 4.3 NM."""
    nodes = {"HMR": (20, 11), "XILAN": (13, 14), "NILUG": (0, 7), "ELTOK": (14, 0), "01L": (11, 7)}
    pins = tuple(Pin(*pin) for pin in nodes.items())
    grid = replace(project.airspace.grid, rows=21, columns=15, side_m=4.3 * NM, pins=pins)
    settings = replace(project.settings, tree=replace(project.settings.tree, max_edges=max_edges))
    return replace(project, airspace=replace(project.airspace, grid=grid), settings=settings)


def tree_project(flights, airspace=None, tree=None, conditions=PACES, settings=None, **more):
    tree = TreeSettings(**{"max_edges": 7, **(tree or {})})
    settings = Settings(**{"method": "tree", "shift_step_s": 1, "tree": tree, **(settings or {})})
    return small_project(flights, airspace or grid_airspace(), settings, conditions=conditions, **more)


def solved(*args, **kwargs):
    schedule = solve(load_problem(tree_project(*args, **kwargs)))
    assert not any("checker" in note for note in schedule.notes), schedule.notes
    return schedule
