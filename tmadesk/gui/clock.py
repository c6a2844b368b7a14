"""The replay's clock."""

from PySide6.QtCore import QElapsedTimer, QObject, Qt, QTimer, Signal

FRAME_MS = 25


class Clock(QObject):
    """`time` is None while the replay is off, and otherwise lies in `span`."""

    changed = Signal()
    state_changed = Signal()  # playing, speed or span

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.time: float | None = None
        self.span: tuple[float, float] | None = None
        self.speed = 30.0
        self._since_frame = QElapsedTimer()
        self._frames = QTimer(self, interval=FRAME_MS, timerType=Qt.TimerType.PreciseTimer)
        self._frames.timeout.connect(self._advance)

    @property
    def playing(self) -> bool:
        return self._frames.isActive()

    def set_span(self, span: tuple[float, float] | None) -> None:
        self.span = span
        if span is None:
            self.stop()
        elif self.time is not None:
            self.seek(self.time)
        self.state_changed.emit()

    def set_speed(self, speed: float) -> None:
        self.speed = speed
        self.state_changed.emit()

    def seek(self, time: float) -> None:
        self.time = time if self.span is None else min(max(time, self.span[0]), self.span[1])
        self.changed.emit()

    def step(self, seconds: float) -> None:
        if self.span is not None:
            self.seek((self.span[0] if self.time is None else self.time) + seconds)

    def play(self) -> None:
        if self.span is None:
            return
        if self.time is None or self.time >= self.span[1]:
            self.seek(self.span[0])
        self._since_frame.start()
        self._frames.start()
        self.state_changed.emit()

    def pause(self) -> None:
        self._frames.stop()
        self.state_changed.emit()

    def toggle(self) -> None:
        if self.playing:
            self.pause()
        else:
            self.play()

    def stop(self) -> None:
        self.time = None
        self.pause()
        self.changed.emit()

    def _advance(self) -> None:
        self.step(self._since_frame.restart() / 1000 * self.speed)
        if self.span is None or self.time == self.span[1]:
            self.pause()
