"""A small drawing of a design, with no chart behind it."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np
import shapely
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen, QPolygonF

from tmadesk.gui import theme
from tmadesk.model.geo import Located
from tmadesk.model.project import Project
from tmadesk.model.shapes import obstacle_shape
from tmadesk.planning.paths import route_paths

Point = tuple[float, float]


def draw_sketch(painter: QPainter, area: QRectF, project: Project, frame: Iterable[Project] = ()) -> None:
    """The published paths, and over them those of the schedule. Sketches with one `frame` have one scale."""
    airspace, colours = project.airspace, theme.current()
    points = np.array([point for each in (project, *frame) for point in _extent(each)])
    low, high = points.min(axis=0), points.max(axis=0)
    scale = min((area.width() - 12, area.height() - 12) / np.maximum(high - low, 1.0))
    east, north = (low + high) / 2

    def pixel(point: Point) -> QPointF:
        return area.center() + QPointF((point[0] - east) * scale, (north - point[1]) * scale)

    painter.save()
    painter.setClipRect(area)
    painter.setPen(QPen(colours.border, 1))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawEllipse(pixel((0, 0)), airspace.radius_m * scale, airspace.radius_m * scale)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(theme.faded(colours.danger, 0.25))
    for obstacle in airspace.obstacles:
        outline = shapely.get_coordinates(obstacle_shape(obstacle, airspace.projection))
        painter.drawPolygon(QPolygonF([pixel(corner) for corner in outline]))
    used = _used(project)
    for lines, width, opacity in ((_published(project), 1.0, 0.25 if used else 0.8), (used, 1.6, 1.0)):
        for entry, segments in lines.items():
            ink = colours.border if entry is None else theme.faded(theme.entry_colour(airspace, entry), opacity)
            painter.setPen(QPen(ink, width, c=Qt.PenCapStyle.RoundCap))
            painter.drawLines([QLineF(pixel(a), pixel(b)) for a, b in segments])
    painter.setPen(QPen(colours.panel, 1))
    for entry in airspace.entries:
        painter.setBrush(theme.entry_colour(airspace, entry))
        painter.drawEllipse(pixel(_plane(project, [airspace.waypoint[entry]])[0]), 3.5, 3.5)
    painter.setBrush(colours.text)
    painter.drawEllipse(pixel((0, 0)), 3.5, 3.5)
    painter.restore()


Segments = dict[str | None, set[tuple[Point, Point]]]


def _plane(project: Project, places: Iterable[Located]) -> list[Point]:
    return [project.airspace.projection.to_plane(place.lat, place.lon) for place in places]


def _extent(project: Project) -> list[Point]:
    ends = [end for segments in _published(project).values() for segment in segments for end in segment]
    return [(0.0, 0.0), *ends, *_plane(project, project.airspace.waypoints)]


def _published(project: Project) -> Segments:
    airspace, found = project.airspace, Segments()
    for route in airspace.routes:
        for path in route_paths(airspace, route):
            found.setdefault(route.entry, set()).update(pairwise(_plane(project, path.fixes)))
    return found


def _used(project: Project) -> Segments:
    found = Segments()
    for assignment in project.schedule.sequence if project.schedule else ():
        if assignment.passages:
            found.setdefault(assignment.flight.entry, set()).update(pairwise(_plane(project, assignment.passages)))
    return found
