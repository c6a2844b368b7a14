"""A table's first rows under the meaning of each column, to be corrected."""

from collections.abc import Mapping as Options
from functools import partial
from pathlib import PurePath

from PySide6.QtWidgets import QCheckBox, QComboBox, QDialog, QLineEdit, QTableWidget, QTableWidgetItem, QWidget

from tmadesk.files.atomic import write_atomically
from tmadesk.files.readers.mapping import ROLES, UNITS, Mapping, Preview, Question, parse_mapping
from tmadesk.gui import messages, theme
from tmadesk.gui.widgets import Banner, button, column, label, row
from tmadesk.model.errors import InputError

_ROLE_ROW, _UNIT_ROW, _FIRST_ROW = range(3)
_COLUMN_PX = 176


class MappingDialog(QDialog):
    """`question` is why the table could not be read, if it could not. `time_zone` is the airport's."""

    def __init__(self, parent: QWidget, preview: Preview, time_zone: str, question: Question | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Columns and units")
        given = preview.mapping
        self._header = given.header
        self.roles = [
            _choice({"Not used": None} | {title: role for role, title in ROLES.items()}) for _ in given.header
        ]
        self.units = [QComboBox() for _ in given.header]
        self.order = _choice({"As the dates show": None, "Day first": True, "Month first": False}, given.day_first)
        self.date = QLineEdit(given.date or "", placeholderText="YYYY-MM-DD")
        self.date.setMaximumWidth(140)
        self.zone = QComboBox(editable=True, minimumContentsLength=18)
        self.zone.addItems(list(dict.fromkeys(["UTC", time_zone])))
        self.zone.setCurrentText(given.time_zone or "UTC")
        self.remember = QCheckBox("Remember for tables with these columns")
        self.remember.setChecked(True)
        self.ok = button("Read the table", self.accept, primary=True)
        self.banner = Banner()
        self._lay_out(preview)
        self._point_out(preview, question)
        self.ok.setDefault(True)
        role_of = {name: role for role, name in given.columns.items()}
        for index, name in enumerate(given.header):
            role = role_of.get(name, "")
            self.roles[index].setCurrentIndex(max(self.roles[index].findData(role), 0))
            self._show_role(index)
            self.units[index].setCurrentText(given.units.get(role, ""))
            self.roles[index].currentIndexChanged.connect(partial(self._take_role, index))

    @property
    def mapping(self) -> Mapping:
        """Every role is given, so none is guessed again. Raises InputError for a date or zone that is none."""
        chosen = {box.currentData(): index for index, box in enumerate(self.roles)}
        columns = {role: self._header[chosen[role]] if role in chosen else "" for role in ROLES}
        units = {role: self.units[chosen[role]].currentData() for role in UNITS if role in chosen}
        typed = Mapping(
            columns,
            {role: unit for role, unit in units.items() if unit},
            self.order.currentData(),
            self.date.text().strip() or None,
            self.zone.currentText().strip() or None,
            self._header,
        )
        return parse_mapping(typed.to_json(), "Not accepted")

    def accept(self) -> None:
        try:
            _ = self.mapping
        except InputError as error:
            self.banner.say(str(error), "danger")
        else:
            super().accept()

    def _lay_out(self, preview: Preview) -> None:
        self.table = table = QTableWidget(_FIRST_ROW + len(preview.rows), len(self._header))
        table.setHorizontalHeaderLabels(list(self._header))
        table.horizontalHeader().setDefaultSectionSize(_COLUMN_PX)
        table.verticalHeader().setDefaultSectionSize(23)
        table.verticalHeader().hide()
        table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        table.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        table.setHorizontalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        table.setWordWrap(False)
        table.setShowGrid(False)
        for line, boxes in ((_ROLE_ROW, self.roles), (_UNIT_ROW, self.units)):
            table.setRowHeight(line, 30)
            for index, box in enumerate(boxes):
                holder = QWidget()
                holder.setLayout(row(box, margin=2))
                table.setCellWidget(line, index, holder)
        for line, cells in enumerate(preview.rows, _FIRST_ROW):
            for index, cell in enumerate(cells):
                table.setItem(line, index, QTableWidgetItem(cell))
        names = [label(name, wrap=False) for name in ("Dates", "Date of times that have none", "Time zone")]
        times = row(names[0], self.order, None, names[1], self.date, None, names[2], self.zone)
        self.save = button("Save for the command line…", self._save, "content-save-outline")
        buttons = row(self.remember, None, self.save, button("Cancel", self.reject), self.ok, spacing=8)
        heading = label(PurePath(preview.name).name, "title")
        self.setLayout(column(heading, self.banner, table, times, buttons, margin=16, spacing=10))
        self.resize(min(max(_COLUMN_PX * len(self._header) + 52, 860), 1200), 600)

    def _point_out(self, preview: Preview, question: Question | None) -> None:
        if question is None:
            self.banner.say("Check what each column holds. The choices are guessed from the names and the values.")
            return
        remedies = {
            "day_first": (self.order, "Choose their order under Dates."),
            "date": (self.date, "Type the date of the first row below."),
            "time_zone": (self.zone, "Choose the time zone below."),
            "units": (self.table, "Choose the unit above the column."),
        }
        asked = (remedy for part, remedy in remedies.items() if question.answer.startswith(f'{{"{part}"'))
        control, advice = next(asked, (self.table, "Choose what each column holds."))
        cause = question.cause.removeprefix(f"{preview.name}: ")
        self.banner.say(f"Not read yet: {cause}. {advice}", "warning")
        control.setFocus()

    def _take_role(self, index: int, _: int) -> None:
        """A role has one column."""
        for other in self.roles:
            if other is not self.roles[index] and other.currentIndex() == self.roles[index].currentIndex():
                other.setCurrentIndex(0)
        self._show_role(index)

    def _show_role(self, index: int) -> None:
        role, units = self.roles[index].currentData(), self.units[index]
        units.clear()
        for name, unit in ({"Unit from the values": None} | {unit: unit for unit in UNITS.get(role, ())}).items():
            units.addItem(name, unit)
        units.setVisible(role in UNITS)
        colour = theme.current().text if role else theme.faded(theme.current().muted, 0.7)
        for line in range(_FIRST_ROW, self.table.rowCount()):
            if item := self.table.item(line, index):
                item.setForeground(colour)

    def _save(self) -> None:
        try:
            mapping = self.mapping
            if path := messages.save_file(self, "Save the mapping", "mapping.json", "JSON (*.json)"):
                write_atomically(path, mapping.to_json())
        except InputError as error:
            self.banner.say(str(error), "danger")


def _choice(options: Options[str, object], chosen: object = None) -> QComboBox:
    box = QComboBox(maxVisibleItems=len(options))
    for title, value in options.items():
        box.addItem(title, value)
    box.setCurrentIndex(list(options.values()).index(chosen))
    return box
