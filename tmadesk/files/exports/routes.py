"""The ways that flights can be sent, with the waypoints, runways and obstacles around them."""

from collections.abc import Iterator
from pathlib import Path

from tmadesk.files.exports.features import BLUE, GREEN, GREY, RED, Feature, line_through, on_globe, write_features
from tmadesk.model.airspace import Airspace
from tmadesk.model.grid_layout import GridLayout
from tmadesk.model.outlines import runway_end
from tmadesk.model.progress import Listener
from tmadesk.model.project import Project
from tmadesk.model.shapes import obstacle_shape
from tmadesk.model.units import FT, KT, iso_time
from tmadesk.planning.paths import route_paths


def write(project: Project, path: Path, listener: Listener) -> list[str]:
    ways = _trees(project) if project.settings.method == "tree" else _paths(project.airspace)
    write_features(path, project.name, project.airspace, [*ways, *_chart(project.airspace)], [])
    return []


def _paths(airspace: Airspace) -> Iterator[Feature]:
    for route in airspace.routes:
        for path in route_paths(airspace, route):
            fixes = " ".join(fix.name or "" for fix in path.fixes)
            properties = {"entry": route.entry, "runway": path.runway.name, "fixes": fixes}
            yield Feature(f"Routes from {route.entry}", path.name, line_through(path.fixes), BLUE, properties)


def _trees(project: Project) -> Iterator[Feature]:
    assert project.schedule is not None
    layout = GridLayout.checked(project.airspace)
    for number, tree in enumerate(project.schedule.trees, 1):
        for entry, nodes in tree.branches.items():
            properties = {"entry": entry, "start": iso_time(tree.start), "end": iso_time(tree.end)}
            line = line_through([layout.position(node) for node in nodes])
            yield Feature(f"Tree {number}", entry, line, BLUE, {**properties, "runway": layout.grid.runway})


def _chart(airspace: Airspace) -> Iterator[Feature]:
    def rounded(value: float | None, unit: float) -> float | None:
        return None if value is None else round(value / unit)

    for runway in airspace.runways:
        yield Feature("Runways", runway.name, line_through([runway, runway_end(runway)]), GREY)
    for waypoint in airspace.waypoints:
        limits = {
            "min_altitude_ft": rounded(waypoint.restriction.min_altitude_m, FT),
            "max_altitude_ft": rounded(waypoint.restriction.max_altitude_m, FT),
            "max_cas_kt": rounded(waypoint.restriction.max_cas_mps, KT),
        }
        layer = "Entry points" if waypoint.name in airspace.entries else "Waypoints"
        yield Feature(layer, waypoint.name, line_through([waypoint]), GREEN, limits)
    for obstacle in airspace.obstacles:
        shape = on_globe(obstacle_shape(obstacle, airspace.projection).buffer(0), airspace.projection)
        span = {key: iso_time(time) for key, time in (("start", obstacle.start), ("end", obstacle.end)) if time}
        yield Feature("Obstacles", obstacle.name, shape, RED, span)
