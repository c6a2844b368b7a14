"""The flights of the project, as planned."""

import math
from collections import Counter

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QLineEdit, QWidget

from tmadesk.gui import theme
from tmadesk.gui.document import Document
from tmadesk.gui.panel import Panel
from tmadesk.gui.tables import Cell, Table
from tmadesk.gui.what_if import WhatIf
from tmadesk.gui.widgets import ElidedLabel, column, label, row, tool_button, tooltip
from tmadesk.model.traffic import Flight
from tmadesk.model.units import clock, iso_time
from tmadesk.model.wording import counted

BINS_S = (300, 600, 1800, 3600, 6 * 3600, 86400)
MOST_BINS = 26


class TrafficPanel(Panel):
    def __init__(self, document: Document, what_if: WhatIf) -> None:
        super().__init__()
        self._document = document
        self.counts = label(role="strong")
        self.source = ElidedLabel(role="muted")
        self.demand = Demand(document)
        self.search = QLineEdit(placeholderText="Find a flight", clearButtonEnabled=True)
        self.table = Table(("Callsign", "Type", "Planned", "Entry"), document)
        self.add = tool_button("plus", "Add a flight", what_if.add_flight)
        self.edit = tool_button("pencil-outline", "Edit the flight", lambda: what_if.edit_flight(self._selected))
        self.remove = tool_button(
            "trash-can-outline", "Remove the flight", lambda: what_if.remove_flight(self._selected)
        )
        tools = row(self.search, self.add, self.edit, self.remove, spacing=2)
        head = column(self.counts, self.source, self.demand, tools, spacing=3)
        head.setContentsMargins(10, 8, 6, 0)
        self.setLayout(column(head, self.table, spacing=2))
        self.table.menu_wanted.connect(lambda flight_id, at: what_if.menu(flight_id).popup(at))
        self.table.doubleClicked.connect(self.edit.click)
        self.search.returnPressed.connect(lambda: document.select(next(iter(self.table.flight_ids), None)))
        self.follow(document.project_changed, self.search.textChanged)
        document.opened.connect(self.search.clear)
        document.selection_changed.connect(self._enable)

    @property
    def _selected(self) -> str:
        return self._document.selected or ""

    def refresh(self) -> None:
        traffic, words = self._document.project.traffic, self.search.text().casefold().split()
        arrivals = sum(flight.is_arrival for flight in traffic.flights)
        self.counts.setText(f"{counted(arrivals, 'arrival')}, {counted(len(traffic.flights) - arrivals, 'departure')}")
        day = [iso_time(min(flight.time for flight in traffic.flights))[:10]] if traffic.flights else []
        self.source.setText(" · ".join([*day, traffic.source or "typed in"]))
        self.source.setToolTip(tooltip(traffic.source))
        self.demand.refresh()
        found = [flight for flight in traffic.flights if all(word in _searched(flight) for word in words)]
        self.table.empty = "No flight matches." if words else "Drop a recording or a flight list here, or add a flight."
        self.table.show_rows([self._row(flight) for flight in found], [flight.id for flight in found])
        self._enable()

    def _row(self, flight: Flight) -> list[Cell | str]:
        colour = theme.entry_colour(self._document.project.airspace, flight.entry)
        noted = theme.current().warning if flight.notes else None
        return [
            Cell(flight.callsign, swatch=colour),
            Cell(flight.type or "?", colour=noted, tip="\n".join(flight.notes)),
            Cell(clock(flight.time), flight.time),
            Cell(flight.entry or "", tip=flight.entry or "") if flight.is_arrival else Cell("take-off", colour=colour),
        ]

    def _enable(self) -> None:
        for button in (self.edit, self.remove):
            button.setEnabled(self._selected in self._document.project.traffic.flight)


def _searched(flight: Flight) -> str:
    return f"{flight.callsign} {flight.type} {flight.entry or ''} {flight.operation}".casefold()


class Demand(QWidget):
    """Planned flights in steps of time, stacked by entry point."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._bin_s = BINS_S[0]
        self._bars: dict[int, Counter[str | None]] = {}
        self.setFixedHeight(50)

    def refresh(self) -> None:
        flights = self._document.project.traffic.flights
        span_s = max((flight.time for flight in flights), default=0) - min((f.time for f in flights), default=0)
        self._bin_s = next((size for size in BINS_S if span_s / size < MOST_BINS), math.ceil(span_s / MOST_BINS))
        self._bars = {}
        for flight in sorted(flights, key=lambda flight: (flight.entry is None, flight.entry or "")):
            self._bars.setdefault(int(flight.time // self._bin_s), Counter())[flight.entry] += 1
        self.setVisible(bool(flights))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self._bars:
            return
        first, last = min(self._bars), max(self._bars)
        most = max(bar.total() for bar in self._bars.values())
        floor, width = self.height() - 16, self.width() - 4
        bar_px, flight_px = width / (last - first + 1), (floor - 2) / most
        with QPainter(self) as painter:
            for index, bar in self._bars.items():
                top = float(floor)
                for entry, number in bar.items():
                    colour = theme.entry_colour(self._document.project.airspace, entry)
                    top -= number * flight_px
                    area = QRectF((index - first) * bar_px, top, bar_px - 2, number * flight_px)
                    painter.fillRect(area, theme.faded(colour, 0.35 if entry is None else 0.9))
            painter.setPen(theme.current().muted)
            painter.setFont(theme.font(11))
            step = f"{self._bin_s / 60:.0f} min" if self._bin_s < 3600 else f"{self._bin_s / 3600:.0f} h"
            for text, side in (
                (clock(first * self._bin_s)[:5], Qt.AlignmentFlag.AlignLeft),
                (f"up to {most} in {step}", Qt.AlignmentFlag.AlignHCenter),
                (clock((last + 1) * self._bin_s)[:5], Qt.AlignmentFlag.AlignRight),
            ):
                painter.drawText(QRectF(0, floor + 1, width, 14), side, text)
