"""What an import found, and the choice of a period from it."""

import numpy as np
from PySide6.QtCore import QDateTime, Qt, QTimeZone, Signal
from PySide6.QtWidgets import QDateTimeEdit, QDialog, QGridLayout, QWidget

from tmadesk.files.readers.summary import Imported, Summary, minute
from tmadesk.gui.importing.hours_chart import HoursChart
from tmadesk.gui.widgets import Banner, button, column, label, row, scrolled
from tmadesk.model.wording import counted
from tmadesk.traffic.hours import HOUR_S, busiest_hour

MOST_AT_FIRST = 1000  # of more flights than this, the busiest hour is chosen to begin with


class PeriodDialog(QDialog):
    columns_wanted = Signal()
    types_wanted = Signal()

    def __init__(self, parent: QWidget, imported: Imported) -> None:
        super().__init__(parent)
        self.setWindowTitle("Import traffic")
        flights = imported.traffic.flights
        self._times = np.array([flight.time for flight in flights])
        self._is_arrival = np.array([flight.is_arrival for flight in flights])
        everything = self._times.min() // 60 * 60, self._times.max() // 60 * 60 + 60
        start, count = busiest_hour(self._times.tolist())
        self.chart = HoursChart(flights)
        self.edges = _time_edit("From"), _time_edit("To")
        self.busiest = button(f"Busiest hour ({count})", lambda: self.pick(start, start + HOUR_S), "chart-bar")
        self.busiest.setToolTip(f"{counted(count, 'movement')} from {minute(start)} UTC")
        self.everything = button(f"All ({len(flights):,})", lambda: self.pick(*everything))
        self.columns = button("Columns and units…", self.columns_wanted.emit, "table-column")
        self.types = button("Aircraft database…", self.types_wanted.emit, "airplane-search")
        self.ok = button("Import", self.accept, primary=True)
        self._chosen = label(role="muted", wrap=False)
        self._lay_out(imported)
        self.ok.setDefault(True)
        self.types.setVisible(any(flight.address and not flight.type for flight in flights))
        self.chart.picked.connect(self.pick)
        for edge in self.edges:
            edge.dateTimeChanged.connect(self._show_choice)
        self.pick(*(everything if len(flights) <= MOST_AT_FIRST else (start, start + HOUR_S)))
        self.chart.setFocus()

    @property
    def period(self) -> tuple[float, float]:
        start, end = (float(edge.dateTime().toSecsSinceEpoch()) for edge in self.edges)
        return start, end

    def pick(self, start: float, end: float) -> None:
        for edge, time in zip(self.edges, (start, end), strict=True):
            edge.setDateTime(QDateTime.fromSecsSinceEpoch(int(time), QTimeZone.utc()))

    def _lay_out(self, imported: Imported) -> None:
        start, end = self.edges
        times = row(label("From"), start, label("to"), end, label("UTC", "muted"), None, self.busiest, self.everything)
        warning = Banner()
        warning.say("\n".join(imported.summary.warnings[:3]), "warning")
        buttons = row(self.columns, self.types, None, self._chosen, button("Cancel", self.reject), self.ok, spacing=8)
        heading, summary = label(imported.traffic.source, "title"), scrolled(_summary_grid(imported.summary))
        layout = column(heading, self.chart, times, warning, summary, buttons, margin=16, spacing=10)
        layout.setStretchFactor(summary, 1)
        self.setLayout(layout)
        self.resize(880, 640)

    def _show_choice(self) -> None:
        start, end = self.period
        kept = (self._times >= start) & (self._times < end)
        arrivals, total = int(self._is_arrival[kept].sum()), int(kept.sum())
        counts = f"{counted(arrivals, 'arrival')} and {counted(total - arrivals, 'departure')}"
        self._chosen.setText(counts if total else "No flight in this period")
        self.ok.setEnabled(total > 0)
        self.chart.show_period(start, end)


def _time_edit(name: str) -> QDateTimeEdit:
    edit = QDateTimeEdit(displayFormat="yyyy-MM-dd HH:mm")
    edit.setTimeZone(QTimeZone.utc())
    edit.setAccessibleName(name)
    return edit


def _summary_grid(summary: Summary) -> QGridLayout:
    """The first warnings stand in the banner."""
    grid = QGridLayout()
    grid.setContentsMargins(0, 0, 0, 0)
    grid.setHorizontalSpacing(16)
    shown = Summary(summary.read, summary.kept, summary.repaired, summary.left_out, summary.warnings[3:])
    for index, (heading, lines) in enumerate(shown.sections()):
        text = label("\n".join(lines))
        text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        grid.addWidget(label(heading, "muted", wrap=False), index, 0, Qt.AlignmentFlag.AlignTop)
        grid.addWidget(text, index, 1)
    grid.setColumnStretch(1, 1)
    grid.setRowStretch(grid.rowCount(), 1)
    return grid
