"""The dialog that makes a new project from a recording."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import shiboken6
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QRadioButton

from tmadesk.gui import importing, messages
from tmadesk.gui.editor.airport_chooser import AirportChooser
from tmadesk.gui.forms import Choice
from tmadesk.gui.importing.flow import JOB as IMPORT_JOB
from tmadesk.gui.map.ink import current_ink
from tmadesk.gui.map.scene import Scene
from tmadesk.gui.map.view import MapView
from tmadesk.gui.widgets import ElidedLabel, boxed, button, column, label, restyle, row, scrolled, tooltip
from tmadesk.model.airspace import Airspace
from tmadesk.model.errors import InputError
from tmadesk.model.project import Method, Project
from tmadesk.model.traffic import Traffic
from tmadesk.traffic.proposal import propose

if TYPE_CHECKING:
    from tmadesk.files.readers.summary import Imported
    from tmadesk.gui.window import MainWindow

DESIGNS: dict[Method, tuple[str, str]] = {
    "point_merge": ("Point merge", "Arrivals lose time on two sequencing legs"),
    "tree": ("Grid", "The planner draws a tree of routes for each period"),
    "rta": ("Direct routes", "Each arrival is given a time at one fix, and meets it by speed"),
}
INTRODUCTION = (
    "Choose recorded tracks, and tmadesk proposes the runway, the entry points and a first design. "
    "With an airport alone you start from an empty chart."
)


class NewProjectDialog(QDialog):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self.setWindowTitle("New project")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._window = window
        self._paths: list[Path] = []
        self._recorded: tuple[Airspace, Traffic] | None = None
        self.project: Project | None = None

        self.files_button = button("Choose files…", self._choose_files, "folder-open-outline")
        self._files = ElidedLabel("Tracks of any airport", "muted")
        self.airports = AirportChooser(window.pool)
        self.read_button = button("Read the recording…", self._read)
        self.designs = {method: QRadioButton(title) for method, (title, _) in DESIGNS.items()}
        self.runway = Choice()
        self.runway.setAccessibleName("Landing runway")
        self.notes = label(INTRODUCTION, "muted")
        self.preview = MapView()
        self.preview.placeholder = "The airport and its proposed design will show here."
        self.create_button = button("Create", self._create, primary=True)
        self._lay_out()

        self.designs["point_merge"].setChecked(True)
        for method, choice in self.designs.items():
            choice.setToolTip(tooltip(DESIGNS[method][1]))
            choice.clicked.connect(self._refresh)
        self.runway.entered.connect(self._refresh)
        self.airports.changed.connect(self._forget_recording)
        self.airports.told.connect(lambda text: self._say(text or INTRODUCTION))
        window.pool.changed.connect(self._show_reading)
        self.finished.connect(self._stop)
        self._refresh()

    def _lay_out(self) -> None:
        self._design_part = boxed(
            column(
                label("3  Design", "heading"),
                row(*self.designs.values(), None, spacing=10),
                row(label("Landing runway", wrap=False), self.runway),
                spacing=8,
            )
        )
        steps = column(
            label("New project", "title"),
            label("1  Recording", "heading"),
            row(self.files_button, self._files),
            label("2  Airport", "heading"),
            self.airports,
            self.read_button,
            self._design_part,
            scrolled(column(self.notes, None)),
            row(None, button("Cancel", self.reject), self.create_button),
            margin=16,
            spacing=8,
        )
        (side := boxed(steps)).setFixedWidth(370)
        self.setLayout(row(side, self.preview, spacing=0))
        self.resize(min(1080, self._window.width() - 40), min(680, self._window.height() - 40))

    def _choose_files(self) -> None:
        if paths := messages.open_files(self, "Choose a recording"):
            self.take_files(paths)

    def take_files(self, paths: list[Path]) -> None:
        self._paths = paths
        self._files.setText(", ".join(path.name for path in paths))
        self._forget_recording()
        self.airports.guess_from(paths)

    def _forget_recording(self) -> None:
        self._recorded = None
        self._refresh()

    def _read(self) -> None:
        if (airport := self.airports.airport) is None:
            return

        def take(imported: "Imported") -> None:
            if shiboken6.isValid(self) and airport is self.airports.airport:
                self._recorded = replace(airport, runways=(*airport.runways, *imported.runways)), imported.traffic
                self.runway.offer({None: "The most used"} | {name: name for name in self._recorded[0].runway})
                self.runway.show_value(None)
                self._refresh()

        importing.ask_for_traffic(self._window, self._paths, airport, take)

    def _show_reading(self) -> None:
        is_reading = any(job.key == IMPORT_JOB for job in self._window.pool.jobs)
        self.read_button.setText("Reading…" if is_reading else "Read the recording…")

    def _stop(self) -> None:
        self.airports.stop()
        self._window.pool.cancel(IMPORT_JOB)

    def _refresh(self) -> None:
        airport = self.airports.airport
        self.project = shown = Project(airport.name, airport) if airport else None
        self._say(INTRODUCTION)
        if self._recorded is not None:
            self._propose(*self._recorded)
        elif self._paths:
            self.project = None
        to_read = bool(self._paths) and airport is not None and self._recorded is None
        self.read_button.setEnabled(bool(self._paths) and airport is not None)
        restyle(self.read_button, "primary", to_read)
        self._design_part.setEnabled(self._recorded is not None)
        self.create_button.setEnabled(self.project is not None)
        if shown := self.project or shown:
            self.preview.show_scene(Scene(shown, ink=current_ink()))
            self.preview.fit()

    def _propose(self, airport: Airspace, traffic: Traffic) -> None:
        method = next(method for method, choice in self.designs.items() if choice.isChecked())
        try:
            proposal = propose(airport, traffic, method, self.runway.value)
        except InputError as error:
            self.project = None
            self._say(str(error), "danger")
        else:
            self.project = proposal.project
            self._say("\n\n".join(proposal.notes), "")

    def _say(self, text: str, role: str = "muted") -> None:
        self.notes.setText(text)
        restyle(self.notes, "role", role)

    def _create(self) -> None:
        if self.project is not None and self._window.open(self.project):
            self._window.show_panel("Map")
            self.accept()
