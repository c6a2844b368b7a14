import time
from collections import deque
from dataclasses import dataclass, field

import pytest
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QApplication, QToolButton
from pytestqt.qtbot import QtBot

from tests.builders import arrival, departure, small_project
from tmadesk.gui import messages, theme
from tmadesk.gui.document import Document
from tmadesk.gui.window import MainWindow, open_preferences
from tmadesk.gui.workers import Pool

PATIENCE_MS = 120_000
LEFT = Qt.MouseButton.LeftButton


def four_flights():
    arrivals = [arrival("ONE", "WEST"), arrival("TWO", "EAST", 100), arrival("THREE", "NORTHWEST", 200, "B77W", "H")]
    return small_project([*arrivals, departure("OUT", 900)])


@pytest.fixture(autouse=True)
def wait_by_the_clock(monkeypatch):
    """pytest-qt ends a wait by a Qt timer alone, and hangs for good on the rare run where that is lost."""

    def wait(bot, ms):
        end = time.monotonic() + ms / 1000
        while True:
            QApplication.processEvents()
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            if time.monotonic() >= end:
                return
            time.sleep(0.002)

    monkeypatch.setattr(QtBot, "wait", wait)


@pytest.fixture(scope="session")
def pool(qapp):
    """One for all tests, since a worker takes a second to start."""
    pool = Pool()
    yield pool
    pool.shut_down()


@pytest.fixture
def document(qapp):
    theme.apply(dark=False)
    return Document(four_flights())


@dataclass
class Dialogs:
    shown: list = field(default_factory=list)
    answers: deque = field(default_factory=deque)


@pytest.fixture
def dialogs(monkeypatch):
    """Stands in for message boxes and file dialogs. A question with no prepared answer is cancelled."""
    record = Dialogs()

    def tell(parent, text):
        record.shown.append(text)

    def ask(parent, text, *more, **named):
        record.shown.append(text)
        return record.answers.popleft() if record.answers else None

    for name in ("error", "inform"):
        monkeypatch.setattr(messages, name, tell)
    for name in ("choose", "ask_text", "open_file", "open_folder", "save_file"):
        monkeypatch.setattr(messages, name, ask)
    monkeypatch.setattr(messages, "open_files", lambda *args, **named: ask(*args, **named) or [])
    return record


@pytest.fixture
def make_window(qtbot, pool, dialogs, tmp_path):
    """Opens windows that share one user's preferences, as successive starts of the program do."""
    windows = []
    preferences = open_preferences(tmp_path / "home")
    preferences.setValue("solve_on_edit", False)
    preferences.setValue("dark", False)
    preferences.sync()

    def make(project=None):
        windows.append(window := MainWindow(project or four_flights(), pool, tmp_path / "home"))
        window.resize(1366, 768)
        window.desk.arrange(window.preferences.value("docks"))
        window.show()
        window.activateWindow()
        qtbot.waitUntil(window.isActiveWindow)
        QApplication.processEvents()
        return window

    yield make
    for window in windows:
        window.document.undo_stack.setClean()
        window.close()
        window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@pytest.fixture
def window(make_window):
    return make_window()


@pytest.fixture
def solve(qtbot, dialogs):
    def press_solve(window):
        qtbot.mouseClick(window.findChild(QToolButton, "solve"), LEFT)
        qtbot.waitUntil(lambda: not window.solver.busy, timeout=PATIENCE_MS)
        assert window.document.settled, dialogs.shown
        QApplication.processEvents()
        return window.document.schedule

    return press_solve


@pytest.fixture
def drag(qtbot):
    def drag_with_mouse(widget, start, end, modifiers=Qt.KeyboardModifier.NoModifier):
        start, end = QPointF(start), QPointF(end)
        qtbot.mousePress(widget, LEFT, modifiers, QPoint(start.toPoint()))
        for step in range(1, 5):
            at = start + (end - start) * step / 4
            move = QMouseEvent(
                QEvent.Type.MouseMove, at, widget.mapToGlobal(at), Qt.MouseButton.NoButton, LEFT, modifiers
            )
            QApplication.sendEvent(widget, move)
        qtbot.mouseRelease(widget, LEFT, modifiers, end.toPoint())

    return drag_with_mouse
