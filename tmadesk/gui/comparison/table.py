"""The headline table, and the key figures above it."""

from collections.abc import Sequence

from PySide6.QtGui import QColor
from PySide6.QtWidgets import QWidget

from tmadesk.analysis.comparison import Comparison
from tmadesk.analysis.headline import Row, grouped, headline, key_rows
from tmadesk.gui import theme
from tmadesk.gui.tables import Cell, Table
from tmadesk.gui.widgets import boxed, clear, column, label, row


def _colour(verdict: str) -> QColor:
    colours = theme.current()
    return {"better": colours.good, "worse": colours.danger}.get(verdict, colours.text)


class HeadlineTable(Table):
    def __init__(self) -> None:
        super().__init__()
        self.setSortingEnabled(False)
        self._shown: tuple[Comparison, Sequence[Row]] | None = None
        theme.on_change(self._fill)

    def show_comparison(self, comparison: Comparison, rows: Sequence[Row] | None = None) -> None:
        """Its headline, unless other `rows` are given."""
        self._shown = comparison, headline(comparison) if rows is None else rows
        self._fill()

    def _fill(self) -> None:
        if self._shown is None:
            return
        comparison, rows = self._shown
        lines: list[list[Cell]] = []
        for group, members in grouped(rows):
            lines.append([Cell(group, bold=True)])
            for one in members:
                name, *numbers = one.cells
                colours = (None, None, _colour(one.verdict), _colour(one.verdict))
                cells = (Cell(text, 0.0, colour) for text, colour in zip(numbers, colours, strict=True))
                lines.append([Cell(f"  {name}"), *cells])
        self.show_rows(lines, headers=("", comparison.before.name, comparison.after.name, "Difference", ""))
        header = self.horizontalHeader()
        header.setStretchLastSection(False)
        header.setSectionResizeMode(0, header.ResizeMode.Stretch)
        for index in range(1, 5):
            self.setColumnWidth(index, max(self.columnWidth(index), 72))


class KeyFigures(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._tiles = row(spacing=14)
        self.setLayout(self._tiles)

    def show_comparison(self, comparison: Comparison) -> None:
        clear(self._tiles)
        for one in key_rows(comparison):
            title, value, detail = one.tile
            large = label(value, wrap=False)
            large.setStyleSheet(f"font-size: 22px; font-weight: 600; color: {_colour(one.verdict).name()}")
            lines = label(title, wrap=False), large, label(detail, "muted", wrap=False)
            self._tiles.addWidget(boxed(column(*lines, spacing=0)))
