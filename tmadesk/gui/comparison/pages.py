"""The pages of the comparison. Each fills itself only while it is seen."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QComboBox, QGridLayout, QPushButton

from tmadesk.analysis.comparison import Comparison, Measured
from tmadesk.analysis.headline import LOSS_FIGURES, figure, loss_figures, verdict
from tmadesk.analysis.noise.exposure import METRIC_NAMES
from tmadesk.files.report.chart import Chart
from tmadesk.gui.comparison.layers import Overlay, Overlays
from tmadesk.gui.comparison.plots import ChartPlot
from tmadesk.gui.comparison.results import Results
from tmadesk.gui.comparison.table import HeadlineTable, KeyFigures
from tmadesk.gui.panel import Panel
from tmadesk.gui.tables import Cell, Table
from tmadesk.gui.widgets import boxed, button, column, label, row, scrolled
from tmadesk.model.units import clock
from tmadesk.planning.audit import Loss

if TYPE_CHECKING:
    from tmadesk.gui.window import MainWindow

MARGIN = 8
SUMMARY_WIDTH_PX = 860


class Page(Panel):
    def __init__(self, window: "MainWindow", results: Results) -> None:
        super().__init__()
        self._window, self._results = window, results
        self.follow(results.changed)

    def refresh(self) -> None:
        if (comparison := self._results.comparison) is not None:
            self.show_comparison(comparison)

    def show_comparison(self, comparison: Comparison) -> None:
        raise NotImplementedError

    def _map_button(self, text: str, layer: Overlay) -> QPushButton:
        def show() -> None:
            view = self._window.map
            self._window.show_panel("Map")
            view.switch(layer, True)
            if layer.bounds is not None:
                view.move_to(view.viewport.showing(*layer.bounds, 30))

        return button(text, show, "map-outline")


class SummaryPage(Page):
    def __init__(self, window: "MainWindow", results: Results) -> None:
        super().__init__(window, results)
        self.verdict, self.figures, self.table = label(), KeyFigures(), HeadlineTable()
        self.notes = label(role="muted")
        sheet = boxed(column(self.verdict, self.figures, self.table, self.notes, None, margin=MARGIN, spacing=10))
        sheet.setMaximumWidth(SUMMARY_WIDTH_PX)
        self.setLayout(column(scrolled(sheet)))

    def show_comparison(self, comparison: Comparison) -> None:
        self.verdict.setText(verdict(comparison))
        self.figures.show_comparison(comparison)
        self.table.show_comparison(comparison)
        heading_px = self.table.horizontalHeader().sizeHint().height()
        self.table.setFixedHeight(heading_px + self.table.verticalHeader().length() + 4)
        self.notes.setText("\n".join(comparison.notes))


class ChartsPage(Page):
    """Two abreast. A plot takes some tens of milliseconds, so one is drawn for each turn of the event loop."""

    def __init__(self, window: "MainWindow", results: Results, charts: Callable[[Comparison], Sequence[Chart]]) -> None:
        super().__init__(window, results)
        self._charts = charts
        self._shown: Comparison | None = None
        self._waiting: list[tuple[int, Chart]] = []
        self.plots: list[ChartPlot] = []
        self._grid = QGridLayout()
        self._column = column(scrolled(self._grid))
        self.setLayout(self._column)

    def offer_on_map(self, text: str, layers: Sequence[Overlay]) -> None:
        buttons = (self._map_button(name, layer) for name, layer in zip(("Baseline", "Planned"), layers, strict=True))
        self._column.insertLayout(0, row(label(text, "muted", wrap=False), *buttons, None, margin=4))

    def show_comparison(self, comparison: Comparison) -> None:
        if comparison is not self._shown:
            self._shown, self._waiting = comparison, list(enumerate(self._charts(comparison)))
            for plot in self.plots[len(self._waiting) :]:
                plot.hide()
        if self._waiting:
            index, chart = self._waiting.pop(0)
            if index == len(self.plots):
                self.plots.append(ChartPlot(self._window.document))
                self._grid.addWidget(self.plots[index], *divmod(index, 2))
            self.plots[index].setMinimumHeight(130 if chart.boxes else 220)
            self.plots[index].show_chart(chart)
            self.plots[index].show()
            self.invalidate()


class NoisePage(Page):
    def __init__(self, window: "MainWindow", results: Results, overlays: Overlays) -> None:
        super().__init__(window, results)
        self._overlays = overlays
        self.choice, self.table, self.notes = QComboBox(), HeadlineTable(), label(role="muted")
        for metric, name in METRIC_NAMES.items():
            self.choice.addItem(name, metric)
        self.choice.setAccessibleName("Noise metric")
        self.choice.currentIndexChanged.connect(self._choose_metric)
        names = ("Baseline", "Planned", "Difference")
        self.buttons = [self._map_button(name, layer) for name, layer in zip(names, overlays.noise, strict=True)]
        bar = row(self.choice, None, label("On the map", "muted", wrap=False), *self.buttons)
        self.setLayout(column(bar, self.table, self.notes, margin=MARGIN))

    def _choose_metric(self) -> None:
        self._overlays.set_metric(self.choice.currentData())
        self.invalidate()

    def show_comparison(self, comparison: Comparison) -> None:
        self._results.ask(with_noise=True)
        noise = self._results.noise
        self.table.empty = "No contour is reached." if noise else "" if self._results.error else "Computing noise…"
        self.table.show_comparison(comparison, noise.rows(self._overlays.metric) if noise else [])
        self.notes.setText(" ".join(noise.notes) if noise else "")


class LossesPage(Page):
    HEADERS = ("Set", "Closest at", "Flights", *LOSS_FIGURES, "")

    def __init__(self, window: "MainWindow", results: Results) -> None:
        super().__init__(window, results)
        self._losses: list[Loss] = []
        self.table = Table(self.HEADERS, empty="Neither set has a loss of separation.")
        self.table.activated.connect(lambda index: self._show(index.row()))
        hint = "Among the compared arrivals; the map audits every flight. Double-click a loss to replay it there."
        self.setLayout(column(label(hint, "muted"), self.table, margin=MARGIN))

    def show_comparison(self, comparison: Comparison) -> None:
        rows, self._losses = [], []
        for side in comparison.sides:
            for loss in side.losses:
                pair = " and ".join(side.flights[key].flight.callsign for key in (loss.first, loss.second))
                numbers = (Cell(figure(value, digits), value) for value, digits in loss_figures(loss))
                rows.append([Cell(side.name), Cell(clock(loss.time)), Cell(pair), *numbers])
                self._losses.append(loss)
        self.table.show_rows(rows, [str(index) for index in range(len(rows))])

    def _show(self, row_number: int) -> None:
        loss = self._losses[int(self.table.flight_ids[row_number] or 0)]
        self._window.show_panel("Map")
        self._window.document.select(loss.second)
        self._window.document.clock.seek(loss.time)
        self._window.map.look_at(loss)


class FlightsPage(Page):
    def __init__(self, window: "MainWindow", results: Results) -> None:
        super().__init__(window, results)
        headers = ("Callsign", "Type", *(text for name in Measured.FIGURES for text in (name, "Change")), "Remark")
        self.table = Table(headers, window.document)
        hint = "Each arrival as planned, and its change from the baseline."
        self.setLayout(column(label(hint, "muted"), self.table, margin=MARGIN))

    def show_comparison(self, comparison: Comparison) -> None:
        rows: list[list[Cell | str]] = []
        for key, planned in comparison.after.flights.items():
            rows.append([planned.flight.callsign, planned.flight.type])
            for old, new in zip(comparison.before.flights[key].figures, planned.figures, strict=True):
                change, digits = new[0] - old[0], new[1]
                rows[-1] += [Cell(figure(*new), new[0]), Cell(figure(change, digits, signed=True), change)]
            rows[-1].append("")
        for flight, reason in comparison.left_out:
            rows.append([flight.callsign, flight.type, *[""] * (2 * len(Measured.FIGURES)), f"Not compared: {reason}"])
        self.table.show_rows(rows, [*comparison.after.flights, *(flight.id for flight, _ in comparison.left_out)])
