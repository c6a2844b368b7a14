"""Which part of the airspace's plane the map shows."""

from dataclasses import dataclass, replace

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QTransform

from tmadesk.model.units import Floats

FINEST_M_PER_PX = 4.0
COARSEST_M_PER_PX = 1500.0


@dataclass(frozen=True)
class Viewport:
    """`east_m` and `north_m` are at the middle of a window of `width` by `height` pixels."""

    east_m: float = 0.0
    north_m: float = 0.0
    m_per_px: float = 300.0
    width: int = 1
    height: int = 1

    @property
    def rect(self) -> QRectF:
        return QRectF(0, 0, self.width, self.height)

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """West, south, east and north, in metres."""
        return (*self.to_plane(QPointF(0, self.height)), *self.to_plane(QPointF(self.width, 0)))

    @property
    def transform(self) -> QTransform:
        """From metres to pixels."""
        origin = self.to_screen(0, 0)
        return QTransform(1 / self.m_per_px, 0, 0, -1 / self.m_per_px, origin.x(), origin.y())

    def to_screen(self, east_m: float, north_m: float) -> QPointF:
        return QPointF(
            self.width / 2 + (east_m - self.east_m) / self.m_per_px,
            self.height / 2 - (north_m - self.north_m) / self.m_per_px,
        )

    def to_pixels(self, points_m: Floats) -> Floats:
        """`to_screen` for an array whose last axis is east and north."""
        steps = (points_m - (self.east_m, self.north_m)) / self.m_per_px
        return steps * (1, -1) + np.array([self.width, self.height]) / 2

    def to_plane(self, pixel: QPointF) -> tuple[float, float]:
        return (
            self.east_m + (pixel.x() - self.width / 2) * self.m_per_px,
            self.north_m - (pixel.y() - self.height / 2) * self.m_per_px,
        )

    def panned(self, by: QPointF) -> "Viewport":
        """The map follows a pointer that has moved `by` pixels."""
        return replace(self, east_m=self.east_m - by.x() * self.m_per_px, north_m=self.north_m + by.y() * self.m_per_px)

    def zoomed(self, factor: float, about: QPointF) -> "Viewport":
        scaled = replace(self, m_per_px=min(max(self.m_per_px / factor, FINEST_M_PER_PX), COARSEST_M_PER_PX))
        return scaled.panned(about - scaled.to_screen(*self.to_plane(about)))

    def showing(self, west: float, south: float, east: float, north: float, margin_px: float) -> "Viewport":
        scale = max(
            (east - west) / max(self.width - 2 * margin_px, 1), (north - south) / max(self.height - 2 * margin_px, 1)
        )
        scale = min(max(scale, FINEST_M_PER_PX), COARSEST_M_PER_PX)
        return replace(self, east_m=(west + east) / 2, north_m=(south + north) / 2, m_per_px=scale)
