"""The ladder as a widget: scrolling, following the clock, and turning drags into what-ifs."""

from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import (
    QContextMenuEvent,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QApplication, QMenu, QToolTip, QWidget

from tmadesk.gui import theme
from tmadesk.gui.document import Document
from tmadesk.gui.timeline.painting import LadderPainter, Strip
from tmadesk.gui.timeline.rungs import Place, Rung, rungs
from tmadesk.gui.timeline.sheet import FIRST_PX_PER_S, PITCH_PX, Sheet
from tmadesk.gui.what_if import WhatIf, describe
from tmadesk.gui.widgets import caption, tooltip
from tmadesk.gui.wording import signed_time, type_and_wake
from tmadesk.model.project import Closure
from tmadesk.model.units import clock

NOW_PX = 44
"""How far above the lower edge the present is, until the user scrolls."""
SNAP_S = 5
UNSOLVED = "The sequence appears here\nonce it is solved."
Key, Cursor = Qt.Key, Qt.CursorShape


@dataclass
class _Gesture:
    """A press on a label moves its flight, one on the scale closes the runway, and one elsewhere scrolls."""

    start: QPointF
    start_time: float
    rung: Rung | None
    on_scale: bool
    time: float | None = None  # under the pointer, once it has moved


class Ladder(QWidget):
    def __init__(self, document: Document, what_if: WhatIf) -> None:
        super().__init__()
        self.place = Place()
        self.sheet = Sheet()
        self._document, self._what_if = document, what_if
        self._px_per_s = FIRST_PX_PER_S
        self._now_px: float = NOW_PX
        self._gesture: _Gesture | None = None
        self._hovered: Rung | None = None
        self._strip: Strip | None = None
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumSize(230, 160)
        self.setAccessibleName("Timeline")
        document.clock.changed.connect(self._follow_clock)
        document.selection_changed.connect(self._reveal)

    def refresh(self) -> None:
        sheet, solved = self.sheet, self._document.solved
        self._strip = self._hovered = None
        sheet.arrange(rungs(solved, self._document.project.wishes, self.place) if solved else [], self._px_per_s)
        if self._document.clock.time is not None:
            self._follow_clock()
        elif not any(sheet.in_view()) and sheet.rungs and not sheet.rungs[0].time < sheet.top < sheet.rungs[-1].time:
            self.go_home()
        self.update()

    def go_home(self) -> None:
        """To the replay's time, or to the start of the traffic."""
        sheet, now = self.sheet, self._document.clock.time
        self._now_px = NOW_PX
        if now is not None or sheet.rungs:
            sheet.put(sheet.first_busy_time() if now is None else now, self.height() - NOW_PX)
        self.update()

    def zoom(self, factor: float, y: float | None = None) -> None:
        sheet = self.sheet
        y = self.height() - self._now_px if y is None else y
        time = sheet.time_at(y)
        sheet.arrange(sheet.rungs, sheet.px_per_s * factor)
        self._px_per_s = sheet.px_per_s
        self._put(time, y)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.sheet.width, self.sheet.height = self.width(), self.height()

    def paintEvent(self, event: QPaintEvent) -> None:
        document, sheet, gesture = self._document, self.sheet, self._gesture
        with QPainter(self) as painter:
            if document.schedule is None:
                painter.setPen(theme.current().muted)
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, UNSOLVED)
                return
            strip = self._current_strip()
            painter.drawPixmap(0, round(sheet.y_of(strip.sheet.top)), strip.picture)
            draw = LadderPainter(painter, sheet, document.project.airspace)
            if self._hovered is not None and not document.outdated:
                draw.flight(self._hovered, self._hovered.flight_id == document.selected, hovered=True)
            if document.clock.time is not None:
                draw.now(document.clock.time)
            draw.out_of_view()
            if gesture is not None and gesture.time is not None and gesture.rung is not None:
                draw.flight(gesture.rung, True, time=(time := self._dragged_time(gesture)))
                draw.time_tag(time)
            elif gesture is not None and gesture.time is not None and gesture.on_scale:
                start, end = _whole_minutes(gesture)
                draw.closure(start, end, f"Close {clock(start)[:5]} to {clock(end)[:5]}")

    def _current_strip(self) -> Strip:
        if self._strip is None or not self._strip.serves(self.sheet, self.devicePixelRatioF()):
            self._strip = Strip.painted(self.sheet, self._document, self.place, self.devicePixelRatioF())
        return self._strip

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            at, sheet = event.position(), self.sheet
            on_scale = sheet.scale.contains(at) and self.place.kind == "runway"
            self._gesture = _Gesture(at, sheet.time_at(at.y()), sheet.rung_at(at), on_scale)
            if self._gesture.rung is not None:
                self._document.select(self._gesture.rung.flight_id)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        at, sheet, gesture = event.position(), self.sheet, self._gesture
        if gesture is None:
            self._hovered = sheet.rung_at(at)
            on_scale = Cursor.CrossCursor if sheet.scale.contains(at) else Cursor.ArrowCursor
            self.setCursor(Cursor.SizeVerCursor if self._hovered else on_scale)
        elif gesture.time is not None or abs(at.y() - gesture.start.y()) >= QApplication.startDragDistance() / 2:
            gesture.time = sheet.time_at(at.y())
            if gesture.rung is None and not gesture.on_scale:
                self._put(gesture.start_time, at.y())
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        gesture, self._gesture = self._gesture, None
        if gesture is None:
            return
        if gesture.time is None and self.sheet.scale.contains(gesture.start):
            self._now_px = self.height() - gesture.start.y()
            self._document.clock.seek(gesture.start_time)
        elif gesture.time is None and gesture.rung is None:
            self._document.select(None)
        elif gesture.time is not None and gesture.rung is not None:
            self._move(gesture.rung, self._dragged_time(gesture))
        elif gesture.on_scale and (span := _whole_minutes(gesture))[0] < span[1]:
            self._what_if.close_runways(self.place.runways(self._document.project), *span)
        self.refresh()  # at once, or the label would spring back for a moment

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if (rung := self.sheet.rung_at(event.position())) is not None:
            (self._what_if.release if rung.wish else self._what_if.freeze)(rung.flight_id)
        elif closures := self._closures_at(event.position().y()):
            self._what_if.edit_closure(closures[0])

    def leaveEvent(self, event: QEvent) -> None:
        self._hovered = None
        self.update()

    def wheelEvent(self, event: QWheelEvent) -> None:
        notches = event.angleDelta().y() / 120
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.zoom(1.2**notches, event.position().y())
        else:
            self._put(self.sheet.top, event.pixelDelta().y() or 3 * PITCH_PX * notches)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        sheet, key = self.sheet, event.key()
        if key == Key.Key_Escape:
            self._gesture = None
            self.update()
        elif key == Key.Key_Home:
            self.go_home()
        elif key in (Key.Key_PageUp, Key.Key_PageDown):
            self._put(sheet.top, (900 if key == Key.Key_PageUp else -900) * sheet.px_per_s)
        elif key in (Key.Key_Up, Key.Key_Down) and sheet.rungs:
            ids = [rung.flight_id for rung in sheet.rungs]
            index = ids.index(self._document.selected) if self._document.selected in ids else -1
            self._document.select(ids[min(max(index + (1 if key == Key.Key_Up else -1), 0), len(ids) - 1)])
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        what_if, time = self._what_if, self.sheet.time_at(event.y())
        if (rung := self.sheet.rung_at(QPointF(event.pos()))) is not None:
            self._document.select(rung.flight_id)
            what_if.menu(rung.flight_id).popup(event.globalPos())
            return
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for closure in self._closures_at(event.y()):
            name = caption(closure.runway)
            menu.addAction(f"Change the closure of {name}…", partial(what_if.edit_closure, closure))
            menu.addAction(f"Open {name} again", partial(what_if.reopen, closure))
        if runways := self.place.runways(self._document.project):
            menu.addAction(theme.icon("cancel"), "Close a runway…", partial(what_if.ask_closure, time, runways[0]))
        menu.addAction(theme.icon("airplane-plus"), "Add a flight…", partial(what_if.add_flight, time))
        menu.addAction(theme.icon("play"), "Replay from here", partial(self._replay_from, time))
        menu.popup(event.globalPos())

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip and isinstance(event, QHelpEvent):
            rung = self.sheet.rung_at(QPointF(event.pos()))
            QToolTip.showText(event.globalPos(), tooltip(_story(rung) if rung else ""), self)
            return True
        return super().event(event)

    def _put(self, time: float, y: float) -> None:
        """Scroll, but never so far that the whole period is out of sight."""
        sheet, now = self.sheet, self._document.clock.time
        sheet.put(time, y)
        if (span := self._document.clock.span) is not None:
            sheet.bottom = min(max(sheet.bottom, span[0] - (sheet.top - sheet.bottom)), span[1])
        if now is not None:
            self._now_px = self.height() - sheet.y_of(now)
        self.update()

    def _follow_clock(self) -> None:
        if (now := self._document.clock.time) is not None and self._gesture is None:
            self.sheet.put(now, self.height() - self._now_px)
        elif now is None:
            self._now_px = NOW_PX
        self.update()

    def _reveal(self) -> None:
        self._strip = None
        rung = self.sheet.rung_of(self._document.selected)
        if rung is not None and not self._document.clock.playing and self._gesture is None:
            box = self.sheet.box(rung)
            if box.top() < 0 or box.bottom() > self.height():
                self._put(rung.time, self.height() / 2)
        self.update()

    def _replay_from(self, time: float) -> None:
        self._document.clock.seek(time)
        self._document.clock.play()

    def _dragged_time(self, gesture: _Gesture) -> float:
        assert gesture.rung is not None and gesture.time is not None
        return round((gesture.rung.time + gesture.time - gesture.start_time) / SNAP_S) * SNAP_S

    def _move(self, rung: Rung, time: float) -> None:
        """Before the merge, only the flight's present route ties its time here to its time at the runway."""
        airspace = self._document.project.airspace
        merges = {airspace.metering_fix, *(system.merge_point for system in airspace.point_merges)} - {None}
        upstream = self.place.kind == "fix" and self.place.name not in merges
        self._what_if.move(rung.flight_id, time + rung.lead_s, rung.assignment.route if upstream else None)

    def _closures_at(self, y: float) -> list[Closure]:
        time = self.sheet.time_at(y)
        return [c for c in self.place.closures(self._document.project) if c.start <= time <= c.end]


def _whole_minutes(gesture: _Gesture) -> tuple[float, float]:
    start, end = sorted(round(time / 60) * 60.0 for time in (gesture.start_time, gesture.time or gesture.start_time))
    return start, end


def _story(rung: Rung) -> str:
    assignment, flight = rung.assignment, rung.assignment.flight
    lines = [f"{flight.callsign}, {type_and_wake(flight)}" + (f", from {flight.entry}" if flight.entry else "")]
    if assignment.runway_time is None:
        lines.append(f"Left out: {assignment.reason}")
    else:
        lines.append(
            f"{'Lands' if flight.is_arrival else 'Takes off'} {clock(assignment.runway_time)} on {assignment.runway}"
        )
    if assignment.delay_s is not None and round(assignment.delay_s):
        lines.append(f"{signed_time(assignment.delay_s)[1:]} to {'lose' if assignment.delay_s > 0 else 'gain'}")
    if assignment.route is not None:
        lines.append(f"{assignment.route}, shifted {signed_time(assignment.shift_s)}")
    return "\n".join([*lines, *([f"Fixed {describe(rung.wish)}"] if rung.wish else []), *assignment.notes])
