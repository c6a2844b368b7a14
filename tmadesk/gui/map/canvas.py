"""What a layer draws on."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
import shapely
import shiboken6
from numpy.typing import ArrayLike, NDArray
from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QImage, QPainter, QPainterPath, QPen, QPolygonF

from tmadesk.gui.map.ink import Ink
from tmadesk.gui.map.labels import Label, Space, around, lettering
from tmadesk.gui.map.scene import Scene
from tmadesk.gui.map.viewport import Viewport
from tmadesk.model.airspace import Airspace
from tmadesk.model.geo import Located
from tmadesk.model.units import Floats

CLIP_MARGIN_PX = 20
ARROWHEAD = np.array([(0, -5), (3.4, 4), (0, 2), (-3.4, 4)])


@dataclass
class Canvas:
    """The painter works in pixels; the methods here take metres east and north on the airspace's plane."""

    painter: QPainter
    viewport: Viewport
    scene: Scene
    space: Space
    labels: list[Label] = field(default_factory=list)
    blocks: Space = field(default_factory=lambda: Space(1, 1))  # data blocks avoid each other, but may cover labels

    @property
    def airspace(self) -> Airspace:
        return self.scene.airspace

    @property
    def ink(self) -> Ink:
        return self.scene.ink

    def plane(self, place: Located) -> tuple[float, float]:
        return self.airspace.projection.to_plane(place.lat, place.lon)

    def pixel(self, place: Located) -> QPointF:
        return self.viewport.to_screen(*self.plane(place))

    def line(self, points_m: ArrayLike, stroke: QPen) -> None:
        pixels = self.viewport.to_pixels(np.asarray(points_m, dtype=float).reshape(-1, 2))
        self.painter.setPen(stroke)
        self.painter.drawPolyline(polygon(pixels))

    def lines(self, lines_m: Iterable[ArrayLike], stroke: QPen) -> None:
        for points_m in lines_m:
            self.line(points_m, stroke)

    def shape(self, geometry: shapely.Geometry, stroke: QPen | None, fill: QColor | QBrush | None = None) -> None:
        """Any shapely lines and polygons. They are cut to the window first, which keeps a close zoom fast."""
        margin = CLIP_MARGIN_PX * self.viewport.m_per_px
        visible = shapely.clip_by_rect(geometry, *np.add(self.viewport.bounds, (-margin, -margin, margin, margin)))
        for part in shapely.get_parts(shapely.get_parts(visible)):
            if not isinstance(part, shapely.Polygon):
                if stroke is not None:
                    self.line(shapely.get_coordinates(part), stroke)
                continue
            path = QPainterPath()
            for ring in shapely.get_rings(part):
                path.addPolygon(polygon(self.viewport.to_pixels(shapely.get_coordinates(ring))))
            if fill is not None:
                self.painter.fillPath(path, fill)
            if stroke is not None:
                self.painter.strokePath(path, stroke)

    def dot(self, centre: QPointF, radius_px: float, stroke: QPen | None, fill: QColor | None = None) -> None:
        self.painter.setPen(Qt.PenStyle.NoPen if stroke is None else stroke)
        self.painter.setBrush(Qt.BrushStyle.NoBrush if fill is None else fill)
        self.painter.drawEllipse(centre, radius_px, radius_px)

    def symbol(
        self, corners_px: Floats, centre: QPointF, turn_deg: float, stroke: QPen | None, fill: QColor | None
    ) -> None:
        """A polygon whose corners are given right of and below its centre, turned clockwise."""
        sin, cos = math.sin(math.radians(turn_deg)), math.cos(math.radians(turn_deg))
        self.painter.setPen(Qt.PenStyle.NoPen if stroke is None else stroke)
        self.painter.setBrush(Qt.BrushStyle.NoBrush if fill is None else fill)
        self.painter.drawPolygon(polygon(corners_px @ ((cos, sin), (-sin, cos)) + (centre.x(), centre.y())))

    def arrow(self, start_m: ArrayLike, end_m: ArrayLike, colour: QColor, at: float = 0.5, size: float = 1.0) -> None:
        """An arrowhead `at` that fraction of the way from start to end, if the two are far enough apart for one."""
        start, end = self.viewport.to_pixels(np.array([start_m, end_m], dtype=float))
        right, down = end - start
        if math.hypot(right, down) > 22 * size:
            centre = QPointF(start[0] + at * right, start[1] + at * down)
            self.symbol(ARROWHEAD * size, centre, math.degrees(math.atan2(right, -down)), None, colour)

    def image(self, rgba: NDArray[np.uint8], bounds_m: tuple[float, float, float, float], smooth: bool = True) -> None:
        """Cells indexed by row from the south, column from the west and channel; west, south, east and north edges."""
        rows, columns, _ = rgba.shape
        data = np.ascontiguousarray(rgba[::-1]).tobytes()
        west, south, east, north = bounds_m
        self.painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, smooth)
        self.painter.drawImage(
            QRectF(self.viewport.to_screen(west, north), self.viewport.to_screen(east, south)),
            QImage(data, columns, rows, 4 * columns, QImage.Format.Format_RGBA8888),
        )

    def label(self, label: Label) -> None:
        """Labels are drawn after the chart's layers, where there is room."""
        self.labels.append(label)

    def keep_clear(self, centre: QPointF, radius_px: int) -> None:
        """Keep labels off a symbol."""
        corner = centre.toPoint()
        self.space.reserve(QRect(corner.x() - radius_px, corner.y() - radius_px, 2 * radius_px, 2 * radius_px))

    def draw_labels(self) -> None:
        ratio, window = self.painter.device().devicePixelRatioF(), self.viewport.rect
        for label in sorted(self.labels, key=lambda label: -label.priority):
            anchor = self.viewport.to_screen(label.east_m, label.north_m)
            if not window.contains(anchor):
                continue
            for form in label.shorter_forms():
                pixmap = lettering(form, self.ink.faint_text, self.ink.land, ratio)
                size = round(pixmap.width() / ratio), round(pixmap.height() / ratio)
                if (place := self.space.claim(size, around(anchor, size, label.side_deg, label.gap_px))) is not None:
                    self.painter.drawPixmap(place.topLeft(), pixmap)
                    break
        self.labels.clear()


def polygon(pixels: Floats) -> QPolygonF:
    """Copies straight into Qt's memory: a QPointF for each sample would take most of a frame."""
    result = QPolygonF()
    result.resize(len(pixels))
    if len(pixels):
        memory = shiboken6.VoidPtr(result.data(), pixels.size * 8, True)  # type: ignore[call-arg, arg-type]
        np.frombuffer(memory, np.float64).reshape(-1, 2)[:] = pixels  # type: ignore[call-overload]
    return result
