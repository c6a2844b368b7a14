"""A chart of the report, in the window."""

import html
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QGraphicsRectItem

from tmadesk.files.report.chart import Box, Chart, Curve, Line, Role, joined
from tmadesk.gui import theme
from tmadesk.gui.document import Document
from tmadesk.gui.plots import Plot

PICK_PX = 8


def role_colour(role: Role) -> QColor:
    colours = theme.current()
    return (
        theme.series_colour(role) if isinstance(role, int) else colours.flown if role == "before" else colours.planned
    )


class ChartPlot(Plot):
    """With a document, a click on a flight's dot or line selects it, and the selected flight stands out."""

    def __init__(self, document: Document | None = None) -> None:
        super().__init__()
        self.chart: Chart | None = None
        self._document = document
        self._flights: list[tuple[str, Line]] = []
        self.highlights: list[Any] = []
        theme.on_change(self._draw)
        if document is not None:
            document.selection_changed.connect(self._highlight)
            self.scene().sigMouseClicked.connect(self._pick)

    def show_chart(self, chart: Chart) -> None:
        self.chart = chart
        self._draw()

    def wheelEvent(self, event: Any) -> None:
        """Plots stand in a page that scrolls, so the wheel zooms only with Ctrl."""
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            super().wheelEvent(event)
        else:
            event.ignore()

    def _draw(self) -> None:
        if (chart := self.chart) is None:
            return
        plot = self.plotItem
        plot.clear()
        self._flights, self.highlights = [], []
        plot.setTitle(html.escape(chart.title), color=theme.current().text.name(), size="9pt", bold=True)
        self.setAccessibleName(chart.title)
        self.set_labels(chart.x_label, chart.y_label)
        plot.invertX(chart.counts_down)
        plot.showGrid(x=True, y=not chart.boxes)
        for band in chart.bands:
            known = np.isfinite(band.low) & np.isfinite(band.high)
            edges = (pg.PlotCurveItem(band.x[known], edge[known]) for edge in (band.low, band.high))
            plot.addItem(pg.FillBetweenItem(*edges, brush=theme.faded(role_colour(band.role), 0.22)))
        for curve in chart.curves:
            self._draw_curve(curve)
        for row, box in enumerate(chart.boxes):
            self._draw_box(box, -row)
        names = [[(-row, box.name) for row, box in enumerate(chart.boxes)]]
        plot.getAxis("left").setTicks(names if chart.boxes else None)
        plot.enableAutoRange()
        plot.setYRange(*chart.y_range, padding=0)
        self._highlight()

    def _draw_curve(self, curve: Curve) -> None:
        colour = theme.faded(role_colour(curve.role), 0.7 if curve.is_bundle else 1)
        if curve.marks == "rings":
            name, colour = html.escape(curve.name) or None, theme.current().muted
            self.plotItem.addItem(pg.ScatterPlotItem(*joined(curve.lines), size=12, pen=colour, brush=None, name=name))
            return
        if curve.marks == "dots":
            self.plotItem.addItem(pg.ScatterPlotItem(*joined(curve.lines), size=6, pen=None, brush=colour))
        style = Qt.PenStyle.DashLine if curve.dashed else Qt.PenStyle.SolidLine
        item = self.curves(curve.lines, colour, 1 if curve.is_bundle or curve.dashed else 2, curve.name or None, style)
        item.opts["antialias"] = len(curve.lines) < 100  # hundreds of smooth lines would stall the window
        self._flights += zip(curve.ids, curve.lines, strict=False)

    def _draw_box(self, box: Box, row: int) -> None:
        least, lower, median, upper, greatest = box.five_numbers
        colour, heights = role_colour(box.role), row + box.offsets
        middle = QGraphicsRectItem(lower, row - 0.32, upper - lower, 0.64)
        middle.setPen(pg.mkPen(colour))
        middle.setBrush(theme.faded(colour, 0.18))
        self.plotItem.addItem(middle, ignoreBounds=True)
        self.curves([([least, lower], [row, row]), ([upper, greatest], [row, row])], colour)
        self.curves([([median, median], [row - 0.32, row + 0.32])], colour, 3)
        self.plotItem.addItem(pg.ScatterPlotItem(box.values, heights, size=4, pen=None, brush=colour))
        self._flights += ((key, (box.values[i : i + 1], heights[i : i + 1])) for i, key in enumerate(box.ids))

    def _highlight(self) -> None:
        for item in self.highlights:
            self.plotItem.removeItem(item)
        selected, colour = self._document and self._document.selected, theme.current().warning
        self.highlights = [
            pg.PlotCurveItem(x, y, pen=pg.mkPen(colour, width=2))
            if len(x) > 1
            else pg.ScatterPlotItem(x, y, size=9, pen=None, brush=colour)
            for flight_id, (x, y) in self._flights
            if flight_id == selected
        ]
        for item in self.highlights:
            self.plotItem.addItem(item, ignoreBounds=True)

    def _pick(self, event: Any) -> None:
        if self._document is None or event.button() != Qt.MouseButton.LeftButton or not self._flights:
            return
        view = self.plotItem.vb
        at, (width, height) = view.mapSceneToView(event.scenePos()), view.viewPixelSize()

        def away_px(line: Line) -> float:
            steps = np.linspace(0, len(line[0]) - 1, 4 * len(line[0]))
            x, y = (np.interp(steps, np.arange(len(axis)), axis) for axis in line)
            return float(np.hypot((x - at.x()) / width, (y - at.y()) / height).min())

        nearest_px, flight_id = min((away_px(line), flight_id) for flight_id, line in self._flights)
        self._document.select(flight_id if nearest_px <= PICK_PX else None)
