"""Movements in each hour, on which a period is picked."""

import math
from collections.abc import Sequence
from datetime import UTC, datetime

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from tmadesk.gui import theme
from tmadesk.gui.widgets import tooltip
from tmadesk.model.traffic import Flight
from tmadesk.traffic.hours import HOUR_S

DRAG_PX = 4
RUG_PX = 9
_TICK_HOURS = (0.25, 0.5, 1, 2, 3, 6, 12, 24, 48, 168, 720, 8760, 87600)
_CENTRE, _RIGHT = Qt.AlignmentFlag.AlignCenter, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class HoursChart(QWidget):
    """A click picks an hour, a drag picks any period, and the arrow keys move it."""

    picked = Signal(float, float)

    def __init__(self, flights: Sequence[Flight]) -> None:
        super().__init__()
        self._times = np.array([flight.time for flight in flights])
        self._is_arrival = np.array([flight.is_arrival for flight in flights])
        self._bar_s = 600.0 if np.ptp(self._times) < 3 * HOUR_S else HOUR_S
        bars, places, self._totals = np.unique(self._times // self._bar_s, return_inverse=True, return_counts=True)
        self._bars, self._arrivals = bars * self._bar_s, np.bincount(places, self._is_arrival)
        self._first, self._last = self._bars[0], max(self._bars[-1] + self._bar_s, self._bars[0] + HOUR_S)
        self._step_s = 300.0 if self._last - self._first <= 8 * HOUR_S else HOUR_S
        self._period = self._first, self._last
        self._pressed_x: float | None = None
        self.setMinimumHeight(200)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setCursor(Qt.CursorShape.CrossCursor)
        self.setAccessibleName("Movements per hour")

    def show_period(self, start: float, end: float) -> None:
        self._period = start, end
        self.update()

    def x_of(self, time: float) -> float:
        return self._area.left() + self._area.width() * (time - self._first) / (self._last - self._first)

    @property
    def _area(self) -> QRectF:
        return QRectF(self.rect()).adjusted(34, 24, -22, -22 - RUG_PX)

    def _time_at(self, x: float) -> float:
        share = min(max((x - self._area.left()) / self._area.width(), 0.0), 1 - 1e-9)
        return self._first + share * (self._last - self._first)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._pressed_x = event.position().x()
            hour = self._time_at(self._pressed_x) // HOUR_S * HOUR_S
            self.picked.emit(hour, hour + HOUR_S)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        x = event.position().x()
        if self._pressed_x is None:
            self.setToolTip(tooltip(self._about(self._time_at(x) // self._bar_s * self._bar_s)))
        elif abs(x - self._pressed_x) > DRAG_PX:
            start, end = sorted(self._time_at(edge) // self._step_s * self._step_s for edge in (x, self._pressed_x))
            self.picked.emit(start, end + self._step_s)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._pressed_x = None

    def keyPressEvent(self, event: QKeyEvent) -> None:
        steps = {Qt.Key.Key_Left.value: -self._step_s, Qt.Key.Key_Right.value: self._step_s}
        if event.key() not in steps:
            super().keyPressEvent(event)
            return
        start, end = (edge + steps[event.key()] for edge in self._period)
        if end > self._first and start < self._last:
            self.picked.emit(start, end)

    def _about(self, start: float) -> str:
        arrivals, total = (int(counts[self._bars == start].sum()) for counts in (self._arrivals, self._totals))
        return (
            f"{datetime.fromtimestamp(start, UTC):%d %b %H:%M} UTC\nArrivals {arrivals}, departures {total - arrivals}"
        )

    def paintEvent(self, event: QPaintEvent) -> None:
        area, colours = self._area, theme.current()
        peak = self._totals.max() * HOUR_S / self._bar_s
        step = next(s for s in (1, 2, 5, 10, 20, 50, 100, 500, 10**4, 10**6) if peak <= 4 * s)
        top = math.ceil(peak / step) * step
        left, right = (min(max(self.x_of(edge), area.left()), area.right()) for edge in self._period)
        band = QRectF(left, area.top(), max(right - left, 1.0), area.height() + RUG_PX)
        with QPainter(self) as painter:
            painter.setFont(theme.font(11))
            painter.fillRect(band, theme.faded(colours.selection, 0.6))
            self._paint_axes(painter, step, top)
            self._paint_key(painter)
            painter.setOpacity(0.3)
            self._paint_movements(painter, top)
            painter.setOpacity(1.0)
            painter.setClipRect(band)
            self._paint_movements(painter, top)
            painter.setClipping(False)
            painter.setPen(QPen(colours.accent, 1.5))
            painter.drawLines([QLineF(x, band.top(), x, band.bottom()) for x in (band.left(), band.right())])

    def _paint_axes(self, painter: QPainter, step: int, top: int) -> None:
        area, colours = self._area, theme.current()
        for count in range(0, top + 1, step):
            y = area.bottom() - area.height() * count / top
            painter.setPen(colours.border)
            painter.drawLine(QPointF(area.left(), y), QPointF(area.right(), y))
            painter.setPen(colours.muted)
            painter.drawText(QRectF(0, y - 8, area.left() - 6, 16), _RIGHT, str(count))
        px_per_hour = self.x_of(self._first + HOUR_S) - area.left()
        tick_s = HOUR_S * next((hours for hours in _TICK_HOURS if hours * px_per_hour > 52), _TICK_HOURS[-1])
        for time in np.arange(math.ceil(self._first / tick_s) * tick_s, self._last + 1, tick_s):
            text = f"{datetime.fromtimestamp(time, UTC):{'%H:%M' if time % (24 * HOUR_S) else '%d %b'}}"
            painter.drawText(QRectF(self.x_of(time) - 30, area.bottom() + RUG_PX + 3, 60, 16), _CENTRE, text)

    def _paint_key(self, painter: QPainter) -> None:
        rate = "" if self._bar_s == HOUR_S else " in each 10 minutes"
        painter.drawText(QPointF(0, 12), f"Movements per hour{rate}, by time at the entry or of take-off (UTC)")
        x = self._area.right()
        for name, colour in zip(("Departures", "Arrivals"), reversed(_colours()), strict=True):
            x -= painter.fontMetrics().horizontalAdvance(name)
            painter.drawText(QPointF(x, 12), name)
            painter.fillRect(QRectF(x - 13, 3, 9, 9), colour)
            x -= 26

    def _paint_movements(self, painter: QPainter, top: int) -> None:
        """Stacked bars, and under them a tick for each flight."""
        area, (arriving, leaving) = self._area, _colours()
        width, unit = self.x_of(self._first + self._bar_s) - area.left(), area.height() / top * HOUR_S / self._bar_s
        gap = min(0.1 * width, 3.0)
        for start, arrivals, total in zip(self._bars, self._arrivals, self._totals, strict=True):
            for low, high, colour in ((0, arrivals, arriving), (arrivals, total, leaving)):
                corner = QPointF(self.x_of(start) + gap, area.bottom() - high * unit)
                painter.fillRect(QRectF(corner.x(), corner.y(), max(width - 2 * gap, 1), (high - low) * unit), colour)
        for kind, colour in ((~self._is_arrival, leaving), (self._is_arrival, arriving)):
            painter.setPen(colour)
            places = np.unique(
                np.interp(self._times[kind], (self._first, self._last), (area.left(), area.right())) // 1
            )
            painter.drawLines([QLineF(x, area.bottom() + 3, x, area.bottom() + RUG_PX) for x in places])


def _colours() -> tuple[QColor, QColor]:
    return theme.series_colour(0), theme.faded(theme.current().flown, 0.75)
