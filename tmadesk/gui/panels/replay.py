"""The replay's controls."""

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPen, QPixmap, QPolygonF, QWheelEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from tmadesk.gui import theme
from tmadesk.gui.document import Document
from tmadesk.gui.forms import Choice
from tmadesk.gui.widgets import label, row, tool_button, tooltip
from tmadesk.model.units import clock

STEP_S = 10.0
SPEEDS = {float(speed): f"{speed}×" for speed in (1, 5, 10, 30, 60, 120, 300)}
INSET_PX = 9


class ReplayBar(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._clock = document, document.clock
        self.play = tool_button("play", "Play or pause the replay (Space)", self._clock.toggle)
        self.stop = tool_button("stop", "End the replay and show whole tracks", self._clock.stop)
        self.time = label(role="clock", wrap=False)
        self.time.setFixedSize(72, 24)
        self.scrubber = Scrubber(document)
        self.speed = Choice(SPEEDS)
        self.speed.setToolTip("Speed of the replay")
        self.speed.setFixedWidth(64)
        self.speed.entered.connect(self._clock.set_speed)
        self.next_loss = tool_button("alert-outline", "Go to the next loss of separation", self._go_to_next_loss)
        self.next_loss.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.setLayout(row(self.play, self.stop, self.time, self.scrubber, self.next_loss, self.speed, margin=4))
        self.setProperty("surface", "panel")
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self._clock.changed.connect(self._show_time)
        self._clock.state_changed.connect(self._show_state)
        document.losses_changed.connect(self._show_losses)

    def _show_time(self) -> None:
        self.time.setText("Replay" if self._clock.time is None else clock(self._clock.time))
        self.stop.setEnabled(self._clock.time is not None)

    def _show_state(self) -> None:
        self.play.setIcon(theme.icon("pause" if self._clock.playing else "play", "accent"))
        self.play.setEnabled(self._clock.span is not None)
        self.speed.show_value(self._clock.speed)

    def _show_losses(self) -> None:
        counts = {name: len(losses) for name, losses in self._document.losses.items() if losses}
        self.next_loss.setVisible(bool(counts))
        self.next_loss.setIcon(theme.icon("alert-outline", "danger" if "planned" in counts else "warning"))
        self.next_loss.setText("1 loss" if (total := sum(counts.values())) == 1 else f"{total} losses")
        kinds = " and ".join(f"{number} in the {name} traffic" for name, number in counts.items())
        self.next_loss.setToolTip(tooltip(f"Losses of separation: {kinds}.\nClick to go to the next."))

    def _go_to_next_loss(self) -> None:
        losses = sorted((loss for each in self._document.losses.values() for loss in each), key=lambda loss: loss.time)
        if losses:
            loss = next((loss for loss in losses if loss.time > (self._clock.time or 0)), losses[0])
            self._clock.pause()
            self._clock.seek(loss.time)
            self._document.select(loss.second)


class Scrubber(QWidget):
    """The whole period, with a tick for each landing and a wedge for each loss of separation."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._clock = document, document.clock
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setFixedHeight(28)
        self.setMinimumWidth(80)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAccessibleName("Replay time")
        self._marks: QPixmap | None = None
        self._clock.changed.connect(self.update)
        for signal in (document.schedule_changed, document.losses_changed):
            signal.connect(self._forget_marks)
        theme.on_change(self._forget_marks)

    def x_of(self, time: float) -> float:
        start, end = self._clock.span or (0.0, 1.0)
        return INSET_PX + (time - start) / (end - start) * (self.width() - 2 * INSET_PX)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._clock.span is not None and event.buttons() & Qt.MouseButton.LeftButton:
            start, end = self._clock.span
            self._clock.seek(start + (event.position().x() - INSET_PX) / (self.width() - 2 * INSET_PX) * (end - start))

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._clock.step(STEP_S * event.angleDelta().y() / 120)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._marks is None or self._marks.size() != self.size() * self.devicePixelRatioF():
            self._marks = self._draw_marks()
        colours, middle = theme.current(), self.height() / 2
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._marks)
            if self._clock.time is not None:
                x = self.x_of(self._clock.time)
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.fillRect(QRectF(INSET_PX, middle - 2, x - INSET_PX, 4), colours.accent)
                painter.setPen(QPen(colours.panel, 2))
                painter.setBrush(colours.accent)
                painter.drawEllipse(QPointF(x, middle), 7, 7)

    def _forget_marks(self) -> None:
        self._marks = None
        self.update()

    def _draw_marks(self) -> QPixmap:
        colours, document, middle = theme.current(), self._document, self.height() / 2
        marks = QPixmap(self.size() * self.devicePixelRatioF())
        marks.setDevicePixelRatio(self.devicePixelRatioF())
        marks.fill(colours.panel)
        with QPainter(marks) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.fillRect(QRectF(INSET_PX, middle - 2, self.width() - 2 * INSET_PX, 4), colours.border)
            for name, losses in document.losses.items():
                painter.setBrush(colours.danger if name == "planned" else colours.warning)
                for x in {round(self.x_of(loss.time)) for loss in losses}:
                    painter.drawPolygon(QPolygonF([QPointF(x, middle - 4), QPointF(x - 4, 3), QPointF(x + 4, 3)]))
            placed = document.schedule.sequence if document.schedule else ()
            landings = {round(self.x_of(a.runway_time or 0)) + 0.5 for a in placed if a.flight.is_arrival}
            painter.setPen(QPen(theme.faded(colours.muted, 0.6), 1))
            painter.drawLines([QLineF(x, middle + 5, x, middle + 10) for x in landings])
        return marks
