import pytest
from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QApplication, QMenu

from tmadesk.gui.editor.workbench import Workbench
from tmadesk.model.geo import travel
from tmadesk.model.units import NM

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


class Designer:
    """Works the map with mouse and keys. A place is a waypoint's name, a position, or a bearing and miles."""

    def __init__(self, window, qtbot, drag):
        self.window, self.view, self.document = window, window.map, window.document
        self.bench = window.findChild(Workbench)
        self._qtbot, self._drag = qtbot, drag
        self.view.setFocus()

    @property
    def airspace(self):
        return self.document.project.airspace

    @property
    def selected(self):
        return self.bench.editor.selected

    @property
    def steps(self):
        return self.document.undo_stack.index()

    def place(self, where):
        if isinstance(where, str):
            return self.airspace.waypoint[where]
        return travel(self.airspace, where[0], where[1] * NM) if isinstance(where, tuple) else where

    def pixel(self, where):
        return self.view.pixel(self.place(where)).toPoint()

    def handle(self, name, index=0):
        return [handle.place for handle in self.view.tool.handles() if handle.name == name][index]

    def press(self, *keys):
        for key in keys:
            self._qtbot.keyClick(QApplication.focusWidget(), key)
            QApplication.processEvents()

    def move(self, where, buttons=Qt.MouseButton.NoButton):
        at = QPointF(self.pixel(where))
        event = QMouseEvent(
            QEvent.Type.MouseMove, at, self.view.mapToGlobal(at), Qt.MouseButton.NoButton, buttons, PLAIN
        )
        QApplication.sendEvent(self.view, event)
        self.view.repaint()

    def click(self, *places):
        for where in places:
            self.move(where)
            self._qtbot.mouseClick(self.view, LEFT, PLAIN, self.pixel(where))
            QApplication.processEvents()

    def double_click(self, where):
        at = self.pixel(where)
        self._qtbot.mouseClick(self.view, LEFT, PLAIN, at)
        self._qtbot.mouseDClick(self.view, LEFT, PLAIN, at)
        QApplication.processEvents()

    def hold(self, start, end):
        self._qtbot.mousePress(self.view, LEFT, PLAIN, self.pixel(start))
        self.move(end, LEFT)

    def release(self, where):
        self._qtbot.mouseRelease(self.view, LEFT, PLAIN, self.pixel(where))

    def drag(self, start, end, modifiers=PLAIN):
        self._drag(self.view, self.pixel(start), self.pixel(end), modifiers)
        QApplication.processEvents()

    def choose(self, where, text):
        self._qtbot.mouseClick(self.view, Qt.MouseButton.RightButton, PLAIN, self.pixel(where))
        menu = next(menu for menu in self.view.findChildren(QMenu) if menu.isVisible())
        action = next(action for action in menu.actions() if action.text() == text)
        self._qtbot.mouseClick(menu, LEFT, PLAIN, menu.actionGeometry(action).center())
        QApplication.processEvents()

    def command(self, text):
        next(action for action in self.window.menus["Design"].actions() if action.text() == text).trigger()

    def type_in(self, caption, text):
        self._qtbot.waitUntil(self.bench.properties.isVisible)
        QApplication.processEvents()
        field = self.bench.properties.field(caption)
        field.setFocus()
        field.selectAll()
        self._qtbot.keyClicks(field, text)
        self._qtbot.keyClick(field, Qt.Key.Key_Return)
        QApplication.processEvents()


@pytest.fixture
def designer(window, qtbot, drag):
    return Designer(window, qtbot, drag)
