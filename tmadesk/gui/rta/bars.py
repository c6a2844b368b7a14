"""Each arrival's window as a bar, with its estimate and its assigned time. The time axis follows the rows in sight."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QResizeEvent,
)
from PySide6.QtWidgets import QAbstractScrollArea, QToolTip

from tmadesk.gui import theme
from tmadesk.gui.document import Document
from tmadesk.gui.widgets import tooltip
from tmadesk.gui.wording import signed_time
from tmadesk.model.project import Project
from tmadesk.model.traffic import Flight
from tmadesk.model.units import clock

ROW_PX, AXIS_PX, NAME_PX, SHIFT_PX = 20, 24, 80, 54
TICK_MINUTES = (1, 2, 5, 10, 15, 30, 60, 120, 360, 720)
Align = Qt.AlignmentFlag


@dataclass(frozen=True)
class Bar:
    flight: Flight
    earliest: float
    estimate: float
    latest: float
    assigned: float | None
    reason: str | None

    def describe(self) -> str:
        window = f"{clock(self.earliest)} to {clock(self.latest)}, estimate {clock(self.estimate)}"
        outcome = f"Left out: {self.reason}" if self.assigned is None else f"Assigned {clock(self.assigned)}"
        return f"{self.flight.callsign} {self.flight.type}\nWindow {window}\n{outcome}"


def bars_of(project: Project) -> list[Bar]:
    """In landing time for required times of arrival, and in entry time for the methods that shift the entry."""

    def each() -> Iterator[Bar]:
        for a in project.schedule.assignments if project.schedule else ():
            if a.flight.is_arrival and a.window_s is not None and a.estimate is not None:
                own = a.estimate if a.runway_time is None else a.runway_time - a.shift_s
                at = own if project.settings.method == "rta" else a.flight.time
                assigned = at + a.shift_s if a.scheduled else None
                yield Bar(a.flight, at + a.window_s[0], at, at + a.window_s[1], assigned, a.reason)

    return sorted(each(), key=lambda bar: bar.estimate if bar.assigned is None else bar.assigned)


class Bars(QAbstractScrollArea):
    menu_wanted = Signal(str, QPoint)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.bars: list[Bar] = []
        self.setFrameShape(self.Shape.NoFrame)
        self.setMinimumWidth(260)
        self.setAccessibleName("Time windows")
        self.verticalScrollBar().setSingleStep(1)

    def show_bars(self, bars: list[Bar]) -> None:
        self.bars = bars
        self._fit_scroll_bar()
        if (row := self._selected_row()) is not None and row not in self._rows_in_sight():
            self.verticalScrollBar().setValue(row - self._page() // 2)
        self.viewport().update()

    def bar_at(self, position: QPoint) -> Bar | None:
        row = self.verticalScrollBar().value() + (position.y() - AXIS_PX) // ROW_PX
        return self.bars[row] if row in self._rows_in_sight() else None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        bar = self.bar_at(event.position().toPoint())
        self._document.select(bar.flight.id if bar else None)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if bar := self.bar_at(event.pos()):
            self.menu_wanted.emit(bar.flight.id, event.globalPos())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        step = {Qt.Key.Key_Up.value: -1, Qt.Key.Key_Down.value: 1}.get(event.key())
        if step is None or not self.bars:
            super().keyPressEvent(event)
            return
        row = self._selected_row()
        row = self.verticalScrollBar().value() if row is None else min(max(row + step, 0), len(self.bars) - 1)
        self._document.select(self.bars[row].flight.id)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            bar = self.bar_at(event.pos())
            QToolTip.showText(event.globalPos(), tooltip(bar.describe()) if bar else "", self)
            return True
        return super().viewportEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_scroll_bar()

    def paintEvent(self, event: QPaintEvent) -> None:
        rows, colours = self._rows_in_sight(), theme.current()
        with QPainter(self.viewport()) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(self.viewport().rect(), colours.panel)
            if not rows:
                painter.setPen(colours.muted)
                painter.drawText(self.viewport().rect(), Align.AlignCenter, "Solve to see each flight's window.")
                return
            shown = [self.bars[row] for row in rows]
            times = [time for bar in shown for time in (bar.earliest, bar.estimate, bar.latest)]
            scale = _Scale(min(times) - 20, max(times) + 20, NAME_PX, self.viewport().width() - SHIFT_PX)
            areas = [QRectF(0, AXIS_PX + line * ROW_PX, self.viewport().width(), ROW_PX) for line in range(len(rows))]
            if (selected := self._selected_row()) is not None and selected in rows:
                painter.fillRect(areas[selected - rows.start], colours.selection)
            self._paint_axis(painter, scale)
            painter.setFont(theme.font(12))
            for bar, area in zip(shown, areas, strict=True):
                self._paint_bar(painter, bar, area, scale)

    def _paint_axis(self, painter: QPainter, scale: "_Scale") -> None:
        colours = theme.current()
        painter.setFont(theme.font(11))
        for time in scale.ticks():
            x = round(scale.x(time)) + 0.5
            painter.setPen(theme.faded(colours.border, 0.7))
            painter.drawLine(QPointF(x, AXIS_PX - 3), QPointF(x, self.viewport().height()))
            painter.setPen(colours.muted)
            painter.drawText(QRectF(x - 30, 0, 60, AXIS_PX - 3), Align.AlignCenter, clock(time)[:5])

    def _paint_bar(self, painter: QPainter, bar: Bar, area: QRectF, scale: "_Scale") -> None:
        colours, y = theme.current(), area.center().y()
        colour = colours.danger
        if bar.assigned is not None:
            colour = theme.entry_colour(self._document.project.airspace, bar.flight.entry)
        painter.setPen(colours.danger if bar.assigned is None else colours.text)
        name = painter.fontMetrics().elidedText(bar.flight.callsign, Qt.TextElideMode.ElideRight, NAME_PX - 12)
        painter.drawText(area.adjusted(8, 0, 0, 0), Align.AlignVCenter, name)
        shift = "left out" if bar.assigned is None else signed_time(bar.assigned - bar.estimate)
        if shift == signed_time(0):
            painter.setPen(colours.muted)
        painter.drawText(area.adjusted(0, 0, -6, 0), Align.AlignVCenter | Align.AlignRight, shift)
        start, estimate, end = (scale.x(time) for time in (bar.earliest, bar.estimate, bar.latest))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(theme.faded(colour, 0.3))
        painter.drawRoundedRect(QRectF(start - 2, y - 5, end - start + 4, 10), 3, 3)
        _line(painter, colours.text, 1.2, QPointF(estimate, y - 7), QPointF(estimate, y + 7))
        if bar.assigned is not None:
            assigned = QPointF(scale.x(bar.assigned), y)
            _line(painter, colour, 2, QPointF(estimate, y), assigned)
            painter.setPen(QPen(colours.panel, 1))
            painter.setBrush(colour)
            painter.drawEllipse(assigned, 4.5, 4.5)

    def _page(self) -> int:
        return max(1, (self.viewport().height() - AXIS_PX) // ROW_PX)

    def _rows_in_sight(self) -> range:
        first = self.verticalScrollBar().value()
        return range(first, min(first + self._page(), len(self.bars)))

    def _selected_row(self) -> int | None:
        return next((row for row, bar in enumerate(self.bars) if bar.flight.id == self._document.selected), None)

    def _fit_scroll_bar(self) -> None:
        self.verticalScrollBar().setRange(0, max(0, len(self.bars) - self._page()))
        self.verticalScrollBar().setPageStep(self._page())


@dataclass(frozen=True)
class _Scale:
    start: float
    end: float
    left_px: float
    right_px: float

    def x(self, time: float) -> float:
        return self.left_px + (time - self.start) / (self.end - self.start) * (self.right_px - self.left_px)

    def ticks(self) -> range:
        steps = (60 * minutes for minutes in TICK_MINUTES)
        step = next((step for step in steps if self.x(self.start + step) - self.left_px >= 44), 86400)
        return range(math.ceil(self.start / step) * step, int(self.end), step)


def _line(painter: QPainter, colour: QColor, width: float, start: QPointF, end: QPointF) -> None:
    painter.setPen(QPen(colour, width))
    painter.drawLine(start, end)
