"""A plot in the theme's colours. Importing this module takes a while, so do it when a plot is first seen."""

import html
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PySide6.QtCore import QBuffer, Qt
from PySide6.QtGui import QColor, QContextMenuEvent, QPainter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QMenu

from tmadesk.files.atomic import write_atomically
from tmadesk.gui import messages, theme

pg.setConfigOptions(antialias=True)
_BREAK = np.array([np.nan]), np.array([np.nan])


class Plot(pg.PlotWidget):
    """Drag pans, the wheel zooms, and the right click fits or saves. `clock_axis` shows x as UTC."""

    def __init__(self, x_label: str = "", y_label: str = "", clock_axis: bool = False) -> None:
        axes = {"bottom": pg.DateAxisItem(utcOffset=0)} if clock_axis else None
        super().__init__(axisItems=axes, enableMenu=False)
        self._labels = {"bottom": x_label, "left": y_label}
        self.setFrameShape(self.Shape.NoFrame)
        self.plotItem.hideButtons()
        self.plotItem.showGrid(x=True, y=True, alpha=0.16)
        self.plotItem.layout.setContentsMargins(4, 8, 12, 2)
        self._restyle()
        theme.on_change(self._restyle)

    def set_labels(self, x_label: str, y_label: str) -> None:
        self._labels = {"bottom": x_label, "left": y_label}
        self._restyle()

    def curves(
        self,
        lines: Iterable[tuple[ArrayLike, ArrayLike]],
        colour: QColor,
        width: float = 1,
        name: str | None = None,
        style: Qt.PenStyle = Qt.PenStyle.SolidLine,
    ) -> Any:
        """Many lines as one item, which is far faster than an item each. A `name` goes in the legend."""
        pieces = [piece for line in lines for piece in (line, _BREAK)]
        x, y = (np.concatenate([piece[axis] for piece in pieces] or [[]], dtype=float) for axis in (0, 1))
        if name and self.plotItem.legend is None:
            self.plotItem.addLegend(offset=(-8, 4), verSpacing=-6)
            self._restyle()
        pen = pg.mkPen(colour, width=width, style=style)
        item = pg.PlotCurveItem(x, y, pen=pen, connect="finite", name=name and html.escape(name))
        self.plotItem.addItem(item)
        return item

    def save(self, path: Path) -> None:
        """As SVG if the name ends so, and otherwise as PNG."""
        buffer = QBuffer()
        buffer.open(QBuffer.OpenModeFlag.WriteOnly)
        if path.suffix.lower() == ".svg":
            drawing = QSvgGenerator()
            drawing.setOutputDevice(buffer)
            drawing.setResolution(self.logicalDpiX())
            drawing.setSize(self.size())
            drawing.setViewBox(self.rect())
            with QPainter(drawing) as painter:
                self.render(painter)
        else:
            self.grab().save(buffer, "PNG")
        write_atomically(path, bytes(buffer.data().data()))

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction(theme.icon("fit-to-screen-outline"), "Show all", lambda: self.plotItem.enableAutoRange())
        for kind in ("png", "svg"):
            menu.addAction(f"Save as {kind.upper()}…", partial(self._ask_and_save, kind))
        menu.popup(event.globalPos())

    def _ask_and_save(self, kind: str) -> None:
        if path := messages.save_file(self, "Save the plot", f"plot.{kind}", f"{kind.upper()} (*.{kind})"):
            self.save(path)

    def _restyle(self) -> None:
        colours = theme.current()
        self.setBackground(colours.panel)
        for side, text in self._labels.items():
            axis = self.plotItem.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setTickDensity(0.75)
            axis.setPen(colours.border)
            axis.setTickPen(colours.muted)
            axis.setTextPen(colours.muted)
            axis.setStyle(tickFont=theme.font(11), maxTickLevel=1)
            axis.setLabel(html.escape(text) or None, color=colours.muted.name(), **{"font-size": "11px"})
        if (legend := self.plotItem.legend) is not None:
            legend.setLabelTextColor(colours.text)
            legend.setBrush(theme.faded(colours.panel, 0.8))
