"""The list of a design's parts, by kind."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QMenu, QTreeWidget, QTreeWidgetItem

from tmadesk.gui import theme
from tmadesk.gui.editor.editor import Editor
from tmadesk.gui.editor.menus import ICONS, add_part_actions
from tmadesk.gui.panel import Panel
from tmadesk.gui.widgets import column
from tmadesk.model.airspace import Airspace
from tmadesk.model.parts import Kind, Part, items

TITLES: dict[Kind, str] = {
    "runway": "Runways",
    "point_merge": "Point merge systems",
    "leg": "Sequencing legs",
    "route": "Routes",
    "shortcut": "Shortcuts",
    "grid": "Grid",
    "obstacle": "Obstacles",
}


def grouped(airspace: Airspace) -> dict[str, list[Part]]:
    others = sorted(airspace.waypoint.keys() - set(airspace.entries))
    groups = {"Entry points": [Part("waypoint", name) for name in airspace.entries]}
    groups |= {title: [Part(kind, name) for name in items(airspace, kind)] for kind, title in TITLES.items()}
    groups["Waypoints"] = [Part("waypoint", name) for name in others]
    return {title: parts for title, parts in groups.items() if parts}


class Outline(Panel):
    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self._editor = editor
        self.tree = QTreeWidget(headerHidden=True, indentation=14, uniformRowHeights=True)
        self.tree.setAccessibleName("Parts of the design")
        self.tree.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.tree.customContextMenuRequested.connect(self._show_menu)
        self.tree.itemSelectionChanged.connect(self._select)
        self.tree.itemDoubleClicked.connect(lambda row: self._part(row) and editor.rename_wanted.emit())
        self.rows: dict[Part, QTreeWidgetItem] = {}
        self._groups: dict[str, list[Part]] = {}
        self._headings: dict[str, QTreeWidgetItem] = {}
        self.setLayout(column(self.tree))
        self.follow(editor.selection_changed, editor.document.project_changed)

    def refresh(self) -> None:
        self.tree.blockSignals(True)
        if (groups := grouped(self._editor.airspace)) != self._groups:
            self._fill(groups)
        self.tree.clearSelection()
        if (row := self.rows.get(self._editor.selected or Part("airspace"))) is not None:
            self.tree.setCurrentItem(row)
            self.tree.scrollToItem(row)
        self.tree.blockSignals(False)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self._editor.delete()
        else:
            super().keyPressEvent(event)

    def _fill(self, groups: dict[str, list[Part]]) -> None:
        expanded = {title for title, heading in self._headings.items() if heading.isExpanded()}
        self.tree.clear()
        self._groups, self._headings, self.rows = groups, {}, {}
        for title, parts in groups.items():
            heading = self._headings[title] = QTreeWidgetItem(self.tree, [f"{title} ({len(parts)})"])
            heading.setIcon(0, theme.icon(ICONS["entry" if title == "Entry points" else parts[0].kind], "muted"))
            for part in parts:
                self.rows[part] = QTreeWidgetItem(heading, [part.name or title])
            heading.setExpanded(title in expanded)

    def _part(self, row: QTreeWidgetItem | None) -> Part | None:
        return next((part for part, each in self.rows.items() if each is row), None)

    def _select(self) -> None:
        if (part := self._part(self.tree.currentItem())) is not None:
            self._editor.reveal(part)

    def _show_menu(self, point: QPoint) -> None:
        if (part := self._part(self.tree.itemAt(point))) is not None:
            menu = QMenu(self)
            menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            add_part_actions(menu, self._editor, part)
            menu.popup(self.tree.viewport().mapToGlobal(point))
