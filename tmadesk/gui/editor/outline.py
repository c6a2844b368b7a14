"""The list of a design's parts, by kind."""

from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem

from tmadesk.gui import theme
from tmadesk.gui.editor.editor import Editor
from tmadesk.gui.editor.menus import ICONS
from tmadesk.gui.panel import Panel
from tmadesk.gui.widgets import column
from tmadesk.model.airspace import Airspace
from tmadesk.model.parts import Kind, Part, items

ENTRIES = "Entry points"
TITLES: dict[Kind, str] = {
    "runway": "Runways",
    "point_merge": "Point merge systems",
    "leg": "Sequencing legs",
    "route": "Routes",
    "shortcut": "Shortcuts",
    "obstacle": "Obstacles",
}


def grouped(airspace: Airspace) -> dict[str, list[Part]]:
    others = sorted(airspace.waypoint.keys() - set(airspace.entries))
    groups = {ENTRIES: [Part("waypoint", name) for name in airspace.entries]}
    groups |= {title: [Part(kind, name) for name in items(airspace, kind)] for kind, title in TITLES.items()}
    groups["Waypoints"] = [Part("waypoint", name) for name in others]
    return {title: parts for title, parts in groups.items() if parts}


class Outline(Panel):
    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self._editor = editor
        self.tree = QTreeWidget()
        self.tree.setHeaderHidden(True)
        self.tree.setIndentation(14)
        self.tree.setExpandsOnDoubleClick(False)
        self.tree.setAccessibleName("Parts of the design")
        self.tree.itemClicked.connect(self._open)
        self.tree.itemActivated.connect(self._open)
        self.rows: dict[Part, QTreeWidgetItem] = {}
        self._groups: object = None
        self._headings: dict[str, QTreeWidgetItem] = {}
        self.setLayout(column(self.tree, margin=4))
        self.follow(editor.document.project_changed)

    def refresh(self) -> None:
        groups, has_grid = grouped(self._editor.airspace), self._editor.airspace.grid is not None
        if (groups, has_grid) == self._groups:
            return
        expanded = {title for title, heading in self._headings.items() if heading.isExpanded()}
        self.tree.clear()
        self._groups, self._headings = (groups, has_grid), {}
        self.rows = {Part("airspace"): self._heading("Airspace and boundary", "airspace")}
        if has_grid:
            self.rows[Part("grid")] = self._heading("Grid", "grid")
        for title, parts in groups.items():
            icon = "entry" if title == ENTRIES else parts[0].kind
            heading = self._headings[title] = self._heading(f"{title} ({len(parts)})", icon)
            self.rows |= {part: QTreeWidgetItem(heading, [part.name]) for part in parts}
            heading.setExpanded(title in expanded)

    def _heading(self, text: str, icon: str) -> QTreeWidgetItem:
        row = QTreeWidgetItem(self.tree, [text])
        row.setIcon(0, theme.icon(ICONS[icon], "muted"))
        return row

    def _open(self, row: QTreeWidgetItem) -> None:
        if (part := next((part for part, each in self.rows.items() if each is row), None)) is not None:
            self._editor.reveal(part)
        else:
            row.setExpanded(not row.isExpanded())
