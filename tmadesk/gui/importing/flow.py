"""An import from files to a chosen period: read on a worker, ask what is unclear, show what was found."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QSettings, Qt
from PySide6.QtWidgets import QDialog

from tmadesk.files.readers.mapping import Mapping, Preview, Question, parse_mapping
from tmadesk.files.readers.summary import Imported
from tmadesk.gui import messages
from tmadesk.gui.importing.mapping_dialog import MappingDialog
from tmadesk.gui.importing.period_dialog import PeriodDialog
from tmadesk.gui.importing.tasks import Answer, Request
from tmadesk.model.airspace import Airspace
from tmadesk.model.errors import InputError
from tmadesk.model.project import Conditions

if TYPE_CHECKING:
    from tmadesk.gui.window import MainWindow

JOB = "import"
_MAPPINGS, _DATABASE = "import/mappings", "import/aircraft_database"
_MOST_MAPPINGS = 50


class ImportFlow(QObject):
    """It touches no project: `done` gets the traffic of the chosen period, and is not called after a cancel."""

    def __init__(
        self,
        window: "MainWindow",
        paths: Sequence[Path],
        airspace: Airspace,
        conditions: Conditions,
        done: Callable[[Imported], object],
    ) -> None:
        super().__init__(window)
        self._window, self._done = window, done
        database = Path(str(window.preferences.value(_DATABASE, "")))
        mappings = _remembered(window.preferences)
        self._request = Request(tuple(paths), airspace, conditions, mappings, database if database.is_file() else None)

    def read(self) -> None:
        task, pool = "tmadesk.gui.importing.tasks:read", self._window.pool
        pool.submit(task, self._request, title="Importing", key=JOB, on_done=self._take, on_error=self._fail)

    def _fail(self, text: str) -> None:
        """A database that has gone bad must not stop every later import."""
        if self._request.aircraft_db and text.startswith(str(self._request.aircraft_db)):
            self._window.preferences.remove(_DATABASE)
            self._request = replace(self._request, aircraft_db=None)
            self.read()
        messages.error(self._window, text)

    def _take(self, answer: Answer | Question) -> None:
        if isinstance(answer, Question):
            if answer.preview is None:
                self._fail(answer.cause)
            else:
                self._ask_about([answer.preview], answer)
        elif self._request.period:
            self._done(answer.imported)
        elif guesses := [preview for preview in answer.imported.previews if preview.guessed]:
            self._ask_about(guesses)
        else:
            self._ask_for_period(answer)

    def _ask_about(
        self, previews: Sequence[Preview], question: Question | None = None, cancelled: Callable[[], object] = bool
    ) -> None:
        """One table after another, and then the files are read again."""
        if not previews:
            self.read()
            return
        dialog = MappingDialog(self._window, previews[0], self._request.airspace.time_zone, question)

        def accept() -> None:
            mapping = dialog.mapping
            self._request = replace(self._request, mappings=_with(mapping, self._request.mappings))
            _remember(self._window.preferences, mapping, dialog.remember.isChecked())
            self._ask_about(previews[1:])

        dialog.rejected.connect(cancelled)
        _open(dialog, accept)

    def _ask_for_period(self, answer: Answer) -> None:
        imported = answer.imported
        dialog = PeriodDialog(self._window, imported)

        def accept() -> None:
            if answer.has_tracks:
                self._done(replace(imported, traffic=imported.traffic.between(*dialog.period)))
            else:
                self._request = replace(self._request, period=dialog.period)
                self.read()

        def correct_columns() -> None:
            dialog.reject()
            self._ask_about(imported.previews, cancelled=lambda: self._ask_for_period(answer))

        def add_types() -> None:
            if path := messages.open_file(dialog, "Aircraft database, with the columns icao24 and typecode"):
                dialog.reject()
                self._window.preferences.setValue(_DATABASE, str(path))
                self._request = replace(self._request, aircraft_db=path)
                self.read()

        dialog.columns_wanted.connect(correct_columns)
        dialog.types_wanted.connect(add_types)
        _open(dialog, accept)


def _open(dialog: QDialog, accepted: Callable[[], None]) -> None:
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.accepted.connect(accepted)
    dialog.open()


def _with(mapping: Mapping, others: Sequence[Mapping]) -> list[Mapping]:
    return [mapping, *(other for other in others if other.header != mapping.header)]


def _remembered(preferences: QSettings) -> list[Mapping]:
    stored = preferences.value(_MAPPINGS) or []
    mappings = []
    for text in stored if isinstance(stored, list) else [stored]:
        with suppress(InputError):  # preferences that were edited by hand; the table is then asked about again
            mappings.append(parse_mapping(str(text), "a remembered mapping"))
    return mappings


def _remember(preferences: QSettings, mapping: Mapping, is_wanted: bool) -> None:
    """Without its date, which is that of one file."""
    mappings = _with(replace(mapping, date=None), _remembered(preferences))[0 if is_wanted else 1 : _MOST_MAPPINGS]
    preferences.setValue(_MAPPINGS, [mapping.to_json() for mapping in mappings])
