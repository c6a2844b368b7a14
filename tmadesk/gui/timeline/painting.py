"""Drawing the ladder."""

import math
from dataclasses import dataclass, replace

from PySide6.QtCore import QLineF, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QPainter, QPen, QPixmap

from tmadesk.gui import theme
from tmadesk.gui.document import Document
from tmadesk.gui.timeline.rungs import Place, Rung
from tmadesk.gui.timeline.sheet import Sheet
from tmadesk.gui.wording import signed_time
from tmadesk.model.airspace import Airspace
from tmadesk.model.units import clock

LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
CENTRE = Qt.AlignmentFlag.AlignCenter
ON_TIME_S = 15
SPARE_PX = 120


@dataclass(frozen=True)
class Strip:
    """A picture of more of the ladder than is in view. Scrolling and the replay only move it."""

    picture: QPixmap
    sheet: Sheet

    @classmethod
    def painted(cls, view: Sheet, document: Document, place: Place, pixel_ratio: float) -> "Strip":
        sheet = replace(view, height=view.height + 2 * SPARE_PX, bottom=view.time_at(view.height + SPARE_PX))
        picture = QPixmap(QSize(sheet.width, sheet.height) * pixel_ratio)
        picture.setDevicePixelRatio(pixel_ratio)
        picture.fill(theme.current().panel)
        closed: dict[tuple[float, float], list[str]] = {}
        for closure in place.closures(document.project):
            closed.setdefault((closure.start, closure.end), []).append(closure.runway)
        with QPainter(picture) as painter:
            draw = LadderPainter(painter, sheet, document.project.airspace)
            draw.scale()
            for (start, end), runways in closed.items():
                draw.closure(start, end, f"{' and '.join(runways)} closed")
            painter.setOpacity(0.45 if document.outdated else 1.0)
            for rung in sheet.in_view():
                draw.flight(rung, rung.flight_id == document.selected)
            if (selected := sheet.rung_of(document.selected)) is not None:
                draw.leeway(selected)
        return cls(picture, sheet)

    def serves(self, view: Sheet, pixel_ratio: float) -> bool:
        own = self.sheet
        alike = (own.width, own.px_per_s, self.picture.devicePixelRatio()) == (view.width, view.px_per_s, pixel_ratio)
        return alike and own.bottom <= view.bottom and view.top <= own.top


class LadderPainter:
    def __init__(self, painter: QPainter, sheet: Sheet, airspace: Airspace) -> None:
        self._painter, self._sheet, self._airspace = painter, sheet, airspace
        self._colours = theme.current()
        self._strong, self._small = theme.font(12, bold=True), theme.font(11)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    def scale(self) -> None:
        """A tick each minute, and the time every five."""
        painter, sheet, band = self._painter, self._sheet, self._sheet.scale
        painter.fillRect(band, self._colours.raised)
        every = 5 if sheet.px_per_s * 300 >= 24 else 15
        sides = (band.left() + 0.5, 1), (band.right() - 0.5, -1)
        ticks = [QLineF(x, 0, x, sheet.height) for x, _ in sides]
        for minute in range(math.floor(sheet.bottom / 60) - 1, math.ceil(sheet.top / 60) + 2):
            y = round(sheet.y_of(minute * 60)) + 0.5
            ticks += [QLineF(x, y, x + inwards * (5 if minute % every else 3), y) for x, inwards in sides]
            if minute % every == 0:
                font, ink = (self._small, self._colours.muted if minute % 60 else self._colours.text)
                self._text(QRectF(band.left(), y - 8, band.width(), 16), CENTRE, clock(minute * 60)[:5], font, ink)
        painter.setPen(QPen(theme.faded(self._colours.muted, 0.5), 1))
        painter.drawLines(ticks)

    def closure(self, start: float, end: float, text: str) -> None:
        painter, sheet, ink = self._painter, self._sheet, self._colours.danger
        area = QRectF(QPointF(0, sheet.y_of(end)), QPointF(sheet.width, sheet.y_of(start)))
        area &= QRectF(0, -2, sheet.width, sheet.height + 4)
        if area.isEmpty():
            return
        painter.fillRect(area, theme.faded(ink, 0.08))
        painter.fillRect(area, QBrush(theme.faded(ink, 0.22), Qt.BrushStyle.BDiagPattern))
        painter.setPen(QPen(theme.faded(ink, 0.7), 1))
        painter.drawLines([QLineF(area.topLeft(), area.topRight()), QLineF(area.bottomLeft(), area.bottomRight())])
        if area.height() > 14:
            painter.setFont(self._strong)
            fits_left = painter.fontMetrics().horizontalAdvance(text) + 8 < sheet.scale.left()
            left, right = (0, sheet.scale.left() - sheet.width) if fits_left else (sheet.scale.right(), 0)
            self._text(area.adjusted(left, 0, right, 0), CENTRE, text, self._strong, ink)

    def now(self, time: float) -> None:
        y = self._sheet.y_of(time)
        past = QRectF(0, max(y, 0), self._sheet.width, self._sheet.height)
        self._painter.fillRect(past, theme.faded(self._colours.panel, 0.5))
        self._painter.setPen(QPen(self._colours.accent, 1.5))
        self._painter.drawLine(QLineF(0, y, self._sheet.width, y))
        self.time_tag(time)

    def out_of_view(self) -> None:
        """At each end of the scale, the number of flights that lie beyond it."""
        band, counts = self._sheet.scale, self._sheet.out_of_view()
        for number, arrow, top in zip(counts, ("chevron-down", "chevron-up"), (band.bottom() - 17, 0), strict=True):
            if number:
                area = QRectF(band.left(), top, band.width(), 17)
                self._painter.fillRect(area, self._colours.border)
                theme.icon(arrow).paint(self._painter, area.adjusted(0, 2, 14 - area.width(), -2).toRect())
                self._text(area.adjusted(10, 0, 0, 0), CENTRE, str(number), self._small, self._colours.text)

    def time_tag(self, time: float) -> None:
        area = QRectF(0, 0, 50, 16)
        area.moveCenter(QPointF(self._sheet.scale.center().x(), self._sheet.y_of(time)))
        self._painter.setPen(Qt.PenStyle.NoPen)
        self._painter.setBrush(self._colours.accent)
        self._painter.drawRoundedRect(area, 4, 4)
        self._text(area, CENTRE, clock(time), self._small, self._colours.on_accent)

    def leeway(self, rung: Rung) -> None:
        """A bar for the times that the flight can make on its route, and a ring at its estimate."""
        assignment, accent, x = rung.assignment, self._colours.accent, self._edge(rung)
        if assignment.runway_time is not None and assignment.window_s is not None:
            unshifted = assignment.runway_time - rung.lead_s - assignment.shift_s
            first, last = (self._sheet.y_of(unshifted + shift_s) for shift_s in assignment.window_s)
            self._painter.setPen(QPen(theme.faded(accent, 0.45), 7, c=Qt.PenCapStyle.FlatCap))
            self._painter.drawLine(QLineF(x, first, x, last))
        if assignment.estimate is not None and not rung.lead_s:
            self._painter.setPen(QPen(accent, 2))
            self._painter.setBrush(self._colours.panel)
            self._painter.drawEllipse(QPointF(x, self._sheet.y_of(assignment.estimate)), 3.5, 3.5)

    def flight(self, rung: Rung, selected: bool, hovered: bool = False, time: float | None = None) -> None:
        """With `time`, it is being dragged there."""
        painter, colours, assignment = self._painter, self._colours, rung.assignment
        box, arrival = self._sheet.box(rung, time), assignment.flight.is_arrival
        ink = theme.entry_colour(self._airspace, assignment.flight.entry)
        dot = QPointF(self._edge(rung), self._sheet.y_of(rung.time if time is None else time))
        painter.setPen(QPen(ink, 1.2))
        painter.drawLine(dot, QPointF(box.left() if arrival else box.right(), box.center().y()))
        painter.setBrush(ink if assignment.scheduled else colours.panel)
        painter.drawEllipse(dot, 2.2, 2.2)

        painter.setPen(Qt.PenStyle.NoPen)
        for fill in (colours.panel, colours.selection if selected else theme.faded(ink, 0.28 if hovered else 0.14)):
            painter.setBrush(fill)
            painter.drawRoundedRect(box, 3, 3)
        painter.fillRect(QRectF(box.left() if arrival else box.right() - 3, box.top(), 3, box.height()), ink)
        if selected or not assignment.scheduled:
            style = Qt.PenStyle.SolidLine if selected else Qt.PenStyle.DashLine
            painter.setPen(QPen(colours.accent if assignment.scheduled else colours.danger, 1.2, style))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRoundedRect(box, 3, 3)
        self._words(rung, box.adjusted(7 if arrival else 4, 0, -4 if arrival else -6, 0), time)

    def _words(self, rung: Rung, area: QRectF, time: float | None) -> None:
        """Callsign, wake category, runway and type, as far as there is room, and last the time to lose or gain."""
        colours, assignment, flight = self._colours, rung.assignment, rung.assignment.flight
        delay, ink = self._delay(rung, time)
        self._text(area, RIGHT, delay, self._small, ink)
        area.setRight(area.right() - 29)
        if rung.wish is not None:
            lock = QRectF(area.right() - 12, area.top() + 3, 12, 13)
            theme.icon("lock", "accent").paint(self._painter, lock.toRect())
            area.setRight(area.right() - 13)
        self._painter.setFont(self._strong)
        metrics = self._painter.fontMetrics()
        least = 72 if area.width() > 150 else 60 if flight.is_arrival else 52
        column = min(max(metrics.horizontalAdvance(flight.callsign) + 3, least), 100)
        room = round(min(area.width() + 2, column))
        callsign = metrics.elidedText(flight.callsign, Qt.TextElideMode.ElideMiddle, room)
        self._text(area.adjusted(0, 0, 2, 0), LEFT, callsign, self._strong, colours.text)
        area.setLeft(area.left() + column)
        details = [(flight.wake, 14), (flight.type[:4], 35)]
        if len(self._airspace.runways) > 1:
            details.insert(1, ((assignment.runway or "")[:3], 26))
        for text, width in details:
            if area.width() >= width - 5:
                style = (self._strong, colours.text) if text in ("L", "H", "J") else (self._small, colours.muted)
                self._text(area, LEFT, text, *style)
            area.setLeft(area.left() + width)

    def _delay(self, rung: Rung, time: float | None) -> tuple[str, QColor]:
        assignment, colours = rung.assignment, self._colours
        if assignment.estimate is None or (time is None and not assignment.scheduled):
            return ("", colours.muted) if assignment.scheduled else ("out", colours.danger)
        delay_s = (rung.time if time is None else time) + rung.lead_s - assignment.estimate
        ink = colours.muted if abs(delay_s) < ON_TIME_S else colours.warning if delay_s > 0 else colours.good
        return signed_time(delay_s), ink

    def _edge(self, rung: Rung) -> float:
        return self._sheet.scale.right() if rung.assignment.flight.is_arrival else self._sheet.scale.left()

    def _text(self, area: QRectF, alignment: Qt.AlignmentFlag, text: str, font: QFont, ink: QColor) -> None:
        self._painter.setFont(font)
        self._painter.setPen(ink)
        self._painter.drawText(area, alignment | Qt.TextFlag.TextSingleLine, text)
