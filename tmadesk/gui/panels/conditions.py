"""The typed wind profile, and the data files that a project names."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QGridLayout, QWidget

from tmadesk.gui import messages
from tmadesk.gui.document import Document
from tmadesk.gui.forms import Complaint, Entry, field_shape
from tmadesk.gui.widgets import ElidedLabel, boxed, button, column, label, row, tool_button, tooltip
from tmadesk.model.errors import InputError
from tmadesk.model.project import SpeedTable, Wind
from tmadesk.model.units import FT, KT

WIND_FIELDS = {"altitude_m": "Altitude", "from_deg": "Wind from", "speed_mps": "Wind speed"}
FIRST_WIND = Wind(3000 * FT, 270.0, 15 * KT)
HIGHEST_WIND_M = 60000 * FT
LINKS = {
    "weather_file": ("ERA5 weather", "typed above"),
    "speed_tables": ("Speed tables", "descent model"),
    "bada_folder": ("BADA folder", "built-in model"),
    "anp_folder": ("ANP noise data", "built-in estimate"),
}
"""Each with its title, and what serves without it."""


def _change(document: Document, text: str, **fields: Any) -> None:
    document.change(text, conditions=replace(document.project.conditions, **fields))


class Winds(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.levels: list[dict[str, Entry]] = []
        self._lines = column(spacing=4)
        self._complaint = Complaint()
        self._note = label(role="muted")
        self.add = button("Add a wind level", self._add, "weather-windy")
        self.setLayout(column(self._lines, self._complaint, self._note, row(self.add, None)))

    @property
    def _winds(self) -> tuple[Wind, ...]:
        return self._document.project.conditions.winds

    def refresh(self) -> None:
        while len(self.levels) < len(self._winds):
            self._add_line(len(self.levels))
        for index, entries in enumerate(self.levels):
            if (line := entries["altitude_m"].parentWidget()) is not None:
                line.setVisible(index < len(self._winds))
        for wind, entries in zip(self._winds, self.levels, strict=False):
            for name, entry in entries.items():
                entry.show_value(getattr(wind, name))
        replaced = self._document.project.conditions.weather_file is not None
        self._note.setText(
            "The ERA5 file replaces the typed winds and temperature." if replaced else "The air is calm."
        )
        self._note.setVisible(replaced or not self._winds)

    def _add_line(self, index: int) -> None:
        entries = {name: Entry(field_shape(Wind, name)) for name in WIND_FIELDS}
        for name, entry in entries.items():
            entry.setToolTip(WIND_FIELDS[name])
            entry.entered.connect(partial(self._set, index, name))
            entry.refused.connect(self._complaint.say)
        line = row(
            *entries.values(), tool_button("close", "Remove this level", partial(self._remove, index)), spacing=4
        )
        for position, stretch in enumerate((4, 3, 3)):
            line.setStretch(position, stretch)
        self._lines.addWidget(boxed(line))
        self.levels.append(entries)

    def _add(self) -> None:
        top = max(self._winds, key=lambda wind: wind.altitude_m, default=None)
        new = FIRST_WIND if top is None else replace(top, altitude_m=min(top.altitude_m + 10000 * FT, HIGHEST_WIND_M))
        _change(self._document, "Add a wind level", winds=(*self._winds, new))

    def _set(self, index: int, name: str, value: float) -> None:
        winds = (replace(wind, **{name: value}) if at == index else wind for at, wind in enumerate(self._winds))
        _change(self._document, "Change the wind", winds=tuple(winds))

    def _remove(self, index: int) -> None:
        _change(self._document, "Remove a wind level", winds=self._winds[:index] + self._winds[index + 1 :])


class DataLinks(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.values = {name: ElidedLabel(role="muted") for name in LINKS}
        self.choose = {n: tool_button("folder-open-outline", "Choose…", partial(self._choose, n)) for n in LINKS}
        self.forget = {name: tool_button("close", "Do without", partial(self._forget, name)) for name in LINKS}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(2)
        grid.setColumnMinimumWidth(0, 100)
        grid.setColumnStretch(1, 1)
        for line, (name, (title, _)) in enumerate(LINKS.items()):
            cells = (label(title, wrap=False), self.values[name], self.choose[name], self.forget[name])
            for position, widget in enumerate(cells):
                grid.addWidget(widget, line, position)

    def refresh(self) -> None:
        for name, (_, fallback) in LINKS.items():
            value = getattr(self._document.project.conditions, name)
            whole = ", ".join(table.type for table in value) if isinstance(value, tuple) else value or ""
            self.values[name].setText(Path(whole).name or fallback)
            self.values[name].setToolTip(tooltip(whole))
            self.forget[name].setEnabled(bool(value))

    def _choose(self, name: str) -> None:
        title = LINKS[name][0]
        path = (messages.open_folder if name.endswith("folder") else messages.open_file)(self, title)
        if path is None:
            return
        try:
            value = _speed_tables(path) if name == "speed_tables" else str(path)
        except InputError as error:
            messages.error(self, str(error))
        else:
            _change(self._document, f"Choose {title}", **{name: value})

    def _forget(self, name: str) -> None:
        _change(self._document, f"Do without {LINKS[name][0]}", **{name: () if name == "speed_tables" else None})


def _speed_tables(path: Path) -> tuple[SpeedTable, ...]:
    from tmadesk.files.readers.speeds import read_speed_tables  # slow to import

    return tuple(read_speed_tables(path))
