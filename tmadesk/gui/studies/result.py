"""A study's finding, charts, table and notes."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QCheckBox, QGridLayout, QStackedWidget, QTabWidget, QWidget

from tmadesk.files.report.chart import Chart
from tmadesk.files.studies.outcome import Column, Outcome, Record
from tmadesk.gui.comparison.plots import ChartPlot
from tmadesk.gui.tables import Cell, Table
from tmadesk.gui.widgets import Banner, boxed, clear, column, label, scrolled

CHART_PX = 215


class _SmallPlot(ChartPlot):
    """Its key lies across the top, where a chart leaves room for it."""

    def __init__(self, chart: Chart) -> None:
        super().__init__()
        self.setMinimumHeight(CHART_PX)
        key = self.plotItem.addLegend(offset=(-2, -1), verSpacing=-7, colCount=3, labelTextSize="8pt")
        key.anchor((1, 0), (1, 0), (-2, -2))
        key.layout.setContentsMargins(2, 0, 2, 0)
        self._restyle()
        self.show_chart(chart)

    def sizeHint(self) -> QSize:
        return self.minimumSize()


class ResultView(QStackedWidget):
    def __init__(self) -> None:
        super().__init__()
        self.outcome: Outcome | None = None
        self.waiting = label(role="muted")
        self.waiting.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._headline = Banner()
        self.finding, self.notes = self._headline.message, label(role="muted")
        self.finding.setMargin(6)
        for text in (self.finding, self.notes):
            text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.plots: list[ChartPlot] = []
        self._grid = QGridLayout()
        self.table, self.full = Table(), QCheckBox("Everything that the CSV holds")
        self.table.horizontalHeader().setStretchLastSection(False)
        self.full.toggled.connect(self._fill_table)
        charts = column(self._grid, self.notes, margin=8, spacing=8)
        charts.setStretch(0, 1)
        self.tabs = QTabWidget()
        self.tabs.addTab(_on_panel(scrolled(_on_panel(boxed(charts)))), "Charts")
        self.tabs.addTab(_on_panel(boxed(column(self.table, self.full, margin=8))), "Table")
        self.addWidget(_on_panel(boxed(column(self.waiting, margin=60))))
        self.addWidget(boxed(column(self._headline, self.tabs, spacing=8)))

    def show_outcome(self, outcome: Outcome | None, otherwise: str) -> None:
        self.waiting.setText(otherwise)
        self.setCurrentIndex(outcome is not None)
        if outcome is self.outcome:
            return
        self.outcome, self.plots = outcome, []
        clear(self._grid)
        if outcome is not None:
            self._headline.say(outcome.finding)
            self.notes.setText("\n".join(f"• {note}" for note in outcome.notes))
            self._fill_table()
            for index, chart in enumerate(outcome.charts):
                self.plots.append(plot := _SmallPlot(chart))
                self._grid.addWidget(plot, index // 2, index % 2)

    def _fill_table(self) -> None:
        if self.outcome is not None:
            full = self.full.isChecked()
            sheet = self.outcome.sheet if full else self.outcome.table
            columns = [Column(c.name, c.name, c.digits) if full else c for c in sheet.columns]
            rows = [[_cell(each, record) for each in columns] for record in sheet.records]
            self.table.show_rows(rows, headers=[each.title for each in columns])


def _cell(of: Column, record: Record) -> Cell:
    value, text = record.get(of.name), of.text(record)
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    return Cell(text, value if is_number else None, tip=text if len(text) > 40 else "")  # type: ignore[arg-type]


def _on_panel(widget: QWidget) -> QWidget:
    widget.setProperty("surface", "panel")
    widget.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
    return widget
