"""A read-only table, whose rows may stand for flights."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QPoint, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QGuiApplication, QIcon, QKeyEvent, QKeySequence, QPainter, QPaintEvent, QPixmap
from PySide6.QtWidgets import QAbstractItemView, QTableView

from tmadesk.gui import theme
from tmadesk.gui.document import Document
from tmadesk.gui.widgets import tooltip

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
NO_PARENT = QModelIndex()
ROW_PX = 23
WIDEST_COLUMN_PX = 320
LEAST_STRETCHED_PX = 64


class Cell(NamedTuple):
    """A cell with a `number` is set right and sorted by it. `swatch` is a dot of colour before the text."""

    text: str
    number: float | None = None
    colour: QColor | None = None
    swatch: QColor | None = None
    icon: QIcon | None = None
    tip: str = ""
    bold: bool = False


class Table(QTableView):
    """With a document, selecting a row selects its flight everywhere, and the other way round."""

    menu_wanted = Signal(str, QPoint)  # a flight's id, and where on the screen

    def __init__(self, headers: Sequence[str] = (), document: Document | None = None, empty: str = "") -> None:
        super().__init__()
        self.empty = empty  # shown while there are no rows
        self._document = document
        self._model = _Model(self, headers)
        self.setModel(self._model)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(ROW_PX)
        self.verticalHeader().setDefaultSectionSize(ROW_PX)
        header = self.horizontalHeader()
        header.setStretchLastSection(True)
        header.setHighlightSections(False)
        header.setMinimumSectionSize(20)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        self.setSortingEnabled(True)
        self._model.modelReset.connect(self._span_short_rows)
        self._model.modelReset.connect(self._show_selection)
        if document is not None:
            document.opened.connect(self.scrollToTop)
            document.selection_changed.connect(self._show_selection)
            self.selectionModel().selectionChanged.connect(self._select)
            self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
            self.customContextMenuRequested.connect(self._ask_for_menu)

    @property
    def texts(self) -> list[list[str]]:
        return [[cell.text for cell in cells] for cells, _ in self._model.rows]

    @property
    def flight_ids(self) -> list[str | None]:
        return [flight_id for _, flight_id in self._model.rows]

    def show_rows(
        self,
        rows: Sequence[Sequence[Cell | str]],
        flight_ids: Sequence[str | None] | None = None,
        headers: Sequence[str] | None = None,
    ) -> None:
        cells = [[Cell(cell) if isinstance(cell, str) else cell for cell in row] for row in rows]
        scrolled_to = self.verticalScrollBar().value()
        self._model.fill(list(zip(cells, flight_ids or [None] * len(cells), strict=True)), headers)
        self._fit_columns(cells)
        self.verticalScrollBar().setValue(scrolled_to)
        for index in self.selectionModel().selectedRows():
            self.scrollTo(index)

    def set_faded(self, faded: bool) -> None:
        """For rows that are out of date."""
        self._model.faded = faded

    def _fit_columns(self, rows: list[list[Cell]]) -> None:
        """Qt's own fitting asks the model for every role of every cell, which would stall the window."""
        metrics = self.fontMetrics()
        headers = self._model.headers
        rows = [row if len(row) >= len(headers) else row[:-1] for row in rows]  # a short row's last cell runs on
        for index, header in enumerate(headers):
            cells = [row[index] for row in rows if index < len(row)]
            longest = sorted({cell.text for cell in cells}, key=lambda text: (-len(text), text))[:40]
            text_px = max(map(metrics.horizontalAdvance, longest), default=0)
            mark_px = 22 if any(cell.icon for cell in cells) else 16 * any(cell.swatch for cell in cells)
            width = max(text_px + mark_px + 14, metrics.horizontalAdvance(header) + 12)
            stretches = index == len(headers) - 1 and self.horizontalHeader().stretchLastSection()
            self.setColumnWidth(index, min(width, LEAST_STRETCHED_PX if stretches else WIDEST_COLUMN_PX))

    def _span_short_rows(self) -> None:
        self.clearSpans()
        columns = len(self._model.headers)
        for index, (cells, _) in enumerate(self._model.rows):
            if 0 < len(cells) < columns:
                self.setSpan(index, len(cells) - 1, 1, columns - len(cells) + 1)

    def _select(self) -> None:
        if self._document is not None and (selected := self.selectionModel().selectedRows()):
            self._document.select(self._model.rows[selected[0].row()][1])

    def _show_selection(self) -> None:
        if self._document is None:
            return
        flight_id, flight_ids = self._document.selected, self.flight_ids
        if flight_id is None or flight_id not in flight_ids:
            self.clearSelection()
        elif [flight_ids[index.row()] for index in self.selectionModel().selectedRows()] != [flight_id]:
            self.setCurrentIndex(self._model.index(flight_ids.index(flight_id), 0))

    def _ask_for_menu(self, position: QPoint) -> None:
        if (index := self.indexAt(position)).isValid() and (flight_id := self._model.rows[index.row()][1]):
            self.menu_wanted.emit(flight_id, self.viewport().mapToGlobal(position))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            lines = ("\t".join(map(_inert, row)) for row in (self._model.headers, *self.texts))
            QGuiApplication.clipboard().setText("\n".join(lines))
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self._model.rows:
            with QPainter(self.viewport()) as painter:
                painter.setPen(theme.current().muted)
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.viewport().rect().adjusted(16, 0, -16, 0), flags, self.empty)


def _inert(text: str) -> str:
    """Text that a spreadsheet will not take for a formula."""
    text = " ".join(text.split())
    return f"'{text}" if text[:1] in tuple("=+-@") and any(map(str.isalpha, text)) else text


class _Model(QAbstractTableModel):
    def __init__(self, table: Table, headers: Sequence[str]) -> None:
        super().__init__(table)
        self.headers = list(headers)
        self.rows: list[tuple[list[Cell], str | None]] = []
        self.faded = False
        self._given = self.rows
        self._order = (-1, Qt.SortOrder.AscendingOrder)

    def fill(self, rows: list[tuple[list[Cell], str | None]], headers: Sequence[str] | None = None) -> None:
        self.beginResetModel()
        self.headers = self.headers if headers is None else list(headers)
        self.rows = self._given = rows
        column, order = self._order

        def key(row: tuple[list[Cell], str | None]) -> tuple[bool, float, str]:
            cell = row[0][column] if column < len(row[0]) else Cell("")
            return cell.number is None, cell.number or 0.0, cell.text.casefold()

        if column >= 0:
            self.rows = sorted(rows, key=key, reverse=order == Qt.SortOrder.DescendingOrder)
        self.endResetModel()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._order = column, order
        self.fill(self._given)

    def rowCount(self, parent: Index = NO_PARENT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = NO_PARENT) -> int:
        return 0 if parent.isValid() else len(self.headers)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.headers):
            return None
        if role == Role.TextAlignmentRole:
            numbers = any(section < len(cells) and cells[section].number is not None for cells, _ in self.rows[:40])
            return _alignment(numbers)
        return self.headers[section] if role == Role.DisplayRole else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        cells = self.rows[index.row()][0]
        if (answer := _ANSWERS.get(role)) is None or index.column() >= len(cells):
            return None
        if self.faded and role == Role.ForegroundRole:
            return theme.faded(theme.current().muted, 0.7)
        return answer(cells[index.column()])


def _alignment(right: bool) -> int:
    return _RIGHT if right else _LEFT


_LEFT = (Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter).value
_RIGHT = (Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter).value
_swatches: dict[int, QPixmap] = {}


def _swatch(colour: QColor) -> QPixmap:
    if colour.rgba() not in _swatches:
        pixmap = _swatches[colour.rgba()] = QPixmap(30, 30)
        pixmap.setDevicePixelRatio(3)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(colour)
            painter.drawEllipse(QRectF(0.5, 0.5, 9, 9))
    return _swatches[colour.rgba()]


_ANSWERS: dict[int, Any] = {
    Role.DisplayRole: lambda cell: cell.text,
    Role.ForegroundRole: lambda cell: cell.colour,
    Role.DecorationRole: lambda cell: cell.icon if cell.swatch is None else _swatch(cell.swatch),
    Role.ToolTipRole: lambda cell: tooltip(cell.tip or (cell.text if len(cell.text) > 24 else "")) or None,
    Role.FontRole: lambda cell: theme.font(bold=True) if cell.bold else None,
    Role.TextAlignmentRole: lambda cell: _alignment(cell.number is not None),
}
