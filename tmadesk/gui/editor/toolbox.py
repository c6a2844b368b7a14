"""The drawing tools, in the Design menu and in a strip beside the map."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QToolBar

from tmadesk.gui.editor import drawing
from tmadesk.gui.editor.editor import Editor
from tmadesk.gui.editor.menus import ICONS
from tmadesk.gui.editor.routing import RouteTool
from tmadesk.gui.editor.selecting import SelectTool
from tmadesk.gui.map.tool import Tool

if TYPE_CHECKING:
    from tmadesk.gui.window import MainWindow

TOOLS = (
    ("Select and move", "V", "cursor-default-outline", SelectTool, "Click again for what lies underneath"),
    ("Entry point", "E", ICONS["entry"], drawing.EntryTool, ""),
    ("Waypoint", "W", ICONS["waypoint"], drawing.WaypointTool, ""),
    ("Runway", "T", ICONS["runway"], drawing.RunwayTool, "From its threshold to its far end"),
    ("Route", "R", ICONS["route"], RouteTool, "From an entry point to a leg or a runway"),
    ("Shortcut", "S", ICONS["shortcut"], drawing.ShortcutTool, "From a route straight to its merge point"),
    ("Point merge", "M", ICONS["point_merge"], drawing.PointMergeTool, "A merge point with two sequencing legs"),
    ("Grid", "G", ICONS["grid"], drawing.GridTool, "For arrival trees"),
    ("Polygon obstacle", "O", ICONS["obstacle"], drawing.PolygonTool, ""),
    ("Circle obstacle", "C", "vector-circle", drawing.CircleTool, ""),
    ("Ruler", "L", "ruler", drawing.RulerTool, ""),
)
SNAP_TIP = "To waypoints, centre lines, the boundary and round figures. Alt or Ctrl: none. Shift: coarse steps"


class Toolbox(QToolBar):
    def __init__(self, window: "MainWindow", editor: Editor) -> None:
        super().__init__(orientation=Qt.Orientation.Vertical, iconSize=QSize(19, 19))
        self.setStyleSheet("QToolBar { background: transparent; padding: 3px; spacing: 1px; }")
        self._window, self._editor = window, editor
        self.tools: dict[str, QAction] = {}
        group = QActionGroup(self)
        for name, key, icon, kind, tip in TOOLS:
            use = partial(self._use, kind(editor))
            self.tools[name] = window.add_action("Design", name, use, icon, key, tip, checked=False)
            self.addAction(group.addAction(self.tools[name]))
        self.addSeparator()
        window.menus["Design"].addSeparator()
        self.addAction(window.add_action("Design", "Snapping", self._snap, "magnet", tip=SNAP_TIP, checked=True))
        self._select = SelectTool(editor)
        editor.tool_done.connect(self._back_to_selecting)
        self._back_to_selecting()

    def _use(self, tool: Tool, _: bool) -> None:
        self._window.show_panel("Map")
        self._editor.view.set_tool(tool)
        self._editor.view.setFocus()

    def _back_to_selecting(self) -> None:
        self.tools[TOOLS[0][0]].setChecked(True)
        self._editor.view.set_tool(self._select)

    def _snap(self, on: bool) -> None:
        self._editor.snapping = on
