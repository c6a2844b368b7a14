"""Choosing an airport by its code, name or town."""

from pathlib import Path

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QLineEdit, QListWidget, QSizePolicy, QWidget

from tmadesk.gui.widgets import column
from tmadesk.gui.workers import Pool
from tmadesk.model.airspace import Airspace

JOB = "airports"
TASKS = "tmadesk.gui.editor.tasks"
TYPING_PAUSE_MS = 200


class AirportChooser(QWidget):
    """The table of airports is large, so a worker searches it."""

    changed = Signal()
    told = Signal(str)

    def __init__(self, pool: Pool) -> None:
        super().__init__()
        self._pool = pool
        self._airports: list[Airspace] = []
        self.search = QLineEdit(placeholderText="Code, name or town", clearButtonEnabled=True)
        self.search.setAccessibleName("Airport")
        self.found = QListWidget()
        self.found.setAccessibleName("Airports found")
        self.found.currentRowChanged.connect(lambda: self.changed.emit())
        self.found.hide()
        self._pause = QTimer(self, singleShot=True, interval=TYPING_PAUSE_MS)
        self._pause.timeout.connect(self._look_up)
        self.search.textEdited.connect(self._follow_typing)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.setLayout(column(self.search, self.found, spacing=2))

    @property
    def airport(self) -> Airspace | None:
        return self._airports[self.found.currentRow()] if self._airports and self.found.currentRow() >= 0 else None

    def guess_from(self, paths: list[Path]) -> None:
        """Unless the user has typed one."""
        if not self.search.text().strip():
            self._ask("airports_of", paths, "The recording does not show its airport: type it.")

    def stop(self) -> None:
        self._pause.stop()
        self._pool.cancel(JOB)

    def _follow_typing(self) -> None:
        self.stop()
        self._show([], "")
        self._pause.start()

    def _look_up(self) -> None:
        if text := self.search.text().strip():
            self._ask("airports_named", text, f"No airport is known as {text}.")

    def _ask(self, task: str, argument: object, none_found: str) -> None:
        self.told.emit("Looking for the airport…")
        self._pool.submit(
            f"{TASKS}:{task}",
            argument,
            key=JOB,
            on_done=lambda airports: self._show(airports, none_found),
            on_error=lambda text: self._show([], text.partition("\n")[0]),
        )

    def _show(self, airports: list[Airspace], none_found: str) -> None:
        self._airports = []
        self.found.clear()
        self._airports = airports
        self.found.addItems([f"{airport.icao}  {airport.name}" for airport in airports])
        self.found.setVisible(bool(airports))
        self.found.setFixedHeight(min(len(airports), 3) * self.found.sizeHintForRow(0) + 4)
        self.told.emit("" if airports else none_found)
        self.found.setCurrentRow(0)
