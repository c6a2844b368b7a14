"""Working the window as its user does."""

from PySide6.QtCore import QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QDialogButtonBox, QMenu

from tmadesk.gui.forms import Form

LEFT = Qt.MouseButton.LeftButton
CTRL = Qt.KeyboardModifier.ControlModifier


def panel(window, title):
    content = window.show_panel(title)
    QApplication.processEvents()
    return content


def type_into(entry, text):
    entry.selectAll()
    QTest.keyClicks(entry, text + "\r")


def press(parent, text):
    (button,) = (b for b in parent.findChildren(QAbstractButton) if b.isVisible() and b.text() == text)
    QTest.mouseClick(button, LEFT)


def label_of(ladder, flight_id):
    return ladder.sheet.box(ladder.sheet.rung_of(flight_id)).center()


def on_scale(ladder, time):
    return QPointF(ladder.sheet.scale.center().x(), ladder.sheet.y_of(time))


def choose_from_context_menu(widget, at, *captions):
    """Right-click, and then click the items whose captions begin so, one for each level of the menu."""
    at = QPoint(at.toPoint())
    QApplication.sendEvent(widget, QContextMenuEvent(QContextMenuEvent.Reason.Mouse, at, widget.mapToGlobal(at)))
    menu = QApplication.activePopupWidget()
    for caption in captions:
        action = next(action for action in menu.actions() if action.text().startswith(caption))
        submenu = QMenu.menuInAction(action)
        QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())
        if (menu := submenu) is not None:
            _wait_until(menu.isVisible)
    widget.activateWindow()  # with no window manager, a menu that closes gives the keys back to nobody
    _wait_until(widget.isActiveWindow)


def _wait_until(condition):
    for _ in range(1000):
        if condition():
            return
        QTest.qWait(10)
    raise TimeoutError(condition)


def fill_next_dialog(**texts):
    """Type into the form of the next modal dialog, and press OK."""

    def fill():
        if (dialog := QApplication.activeModalWidget()) is None:
            QTimer.singleShot(0, fill)
            return
        try:
            for name, text in texts.items():
                editor = dialog.findChild(Form).editors[name]
                editor.selectAll()
                QTest.keyClicks(editor, text)
            QTest.mouseClick(dialog.findChild(QDialogButtonBox).button(QDialogButtonBox.StandardButton.Ok), LEFT)
        finally:
            if dialog.isVisible():  # refused: end it rather than hang the test
                dialog.reject()

    QTimer.singleShot(0, fill)
