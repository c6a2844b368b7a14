"""Starting and ending the program's window."""

import gc
import os
import signal
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from types import TracebackType
from typing import get_args

from PySide6.QtCore import QBuffer, QEventLoop, QSize, QStandardPaths, QTimer, QtMsgType, qInstallMessageHandler
from PySide6.QtWidgets import QApplication, QMessageBox, QWidget

from tmadesk.files.atomic import write_atomically
from tmadesk.files.project import open_project
from tmadesk.gui import messages, solving, theme
from tmadesk.gui.filing import own_path
from tmadesk.gui.window import MainWindow, open_preferences
from tmadesk.gui.worker_process import program_fault
from tmadesk.gui.workers import Pool
from tmadesk.model.errors import InputError
from tmadesk.model.project import Method, Project

FIRST_EXAMPLE = "dublin"
SCREENSHOT_SIZE = QSize(1600, 960)
QUIET_BEATS = 10
SMALLEST_FILE = 0
NEVER = 10**9
WARM_MODULES = ("tmadesk.gui.tasks", *(f"tmadesk.planning.{method}.planner" for method in get_args(Method)))


def run(source: str | None) -> int:
    """Open a project, an example or, with no `source`, the last project. Returns when the window has closed."""
    application = start_application()
    home = Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.AppConfigLocation))
    source, project, trouble = _first_project(source, home)
    with running_pool() as pool:
        window = _new_window(project, pool, home, own_path(source))
        window.filing.remember(source)
        window.show()
        if trouble:
            window.notify(trouble)
        _show_faults_in(window)
        signal.signal(signal.SIGINT, lambda *_: application.exit(130))
        heartbeat = QTimer(window, interval=300)  # Python sees a signal only while it runs
        heartbeat.timeout.connect(lambda: None)
        heartbeat.start()
        QTimer.singleShot(0, window, window.filing.offer_recovery)
        QTimer.singleShot(2500, window, lambda: pool.warm(2))
        return application.exec()


def screenshot(source: str, picture: Path) -> Project:
    """Solve, and save a picture of the window. The user's preferences are neither read nor changed."""
    project = open_project(source)
    with scratch_window(project) as window:
        settle(window)
        if window.solver.error:
            raise InputError(f"{source}: {window.solver.error}")
        save_picture(window, picture)
        return window.document.to_save


@contextmanager
def scratch_window(project: Project, size: QSize = SCREENSHOT_SIZE) -> Iterator[MainWindow]:
    """A window as on a first start, which leaves nothing behind."""
    start_application()
    with tempfile.TemporaryDirectory() as home, running_pool() as pool:
        window = _new_window(project, pool, Path(home))
        window.resize(size)
        window.desk.arrange()
        window.show()
        try:
            yield window
        finally:
            window.document.undo_stack.setClean()
            window.close()


def settle(window: MainWindow) -> None:
    """Run the event loop until all work is done and drawn."""
    loop, pulse, quiet_beats = QEventLoop(), QTimer(interval=25), 0

    def look() -> None:
        nonlocal quiet_beats
        quiet_beats = 0 if window.solver.busy or window.pool.jobs else quiet_beats + 1
        if quiet_beats == QUIET_BEATS:
            loop.quit()

    pulse.timeout.connect(look)
    pulse.start()
    loop.exec()
    pulse.stop()


def save_picture(widget: QWidget, path: Path) -> None:
    buffer = QBuffer()
    widget.grab().save(buffer, "PNG", SMALLEST_FILE)
    write_atomically(path, bytes(buffer.data().data()))


def start_application() -> QApplication:
    if QApplication.instance() is None:
        complaints: list[str] = []
        qInstallMessageHandler(partial(_end_if_fatal, complaints))
        QApplication(["tmadesk"])
        qInstallMessageHandler(None)
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    application.setApplicationName("tmadesk")
    application.setDesktopFileName("tmadesk")
    application.setWindowIcon(theme.program_icon())
    return application


def _end_if_fatal(complaints: list[str], kind: QtMsgType, context: object, text: str) -> None:
    """Qt aborts when it cannot reach the display, and no exception can stop that."""
    complaints.append(text.partition("\n")[0])
    if kind == QtMsgType.QtFatalMsg:
        cause = complaints[0].strip().rstrip(".")
        print(
            f"tmadesk: the window cannot start: {cause}. `tmadesk solve` needs no window.", file=sys.stderr, flush=True
        )
        os._exit(2)


@contextmanager
def running_pool() -> Iterator[Pool]:
    pool = Pool(WARM_MODULES)
    pool.warm(1, solving.KEY)  # it imports the planners while the window is being built
    try:
        yield pool
    finally:
        pool.shut_down()


def _new_window(project: Project, pool: Pool, home: Path, path: Path | None = None) -> MainWindow:
    """A full garbage collection stalls the window, so there is one only when a project is opened."""
    gc.set_threshold(*gc.get_threshold()[:2], NEVER)
    window = MainWindow(project, pool, home, path)
    window.document.opened.connect(lambda: gc.collect())
    return window


def _first_project(source: str | None, home: Path) -> tuple[str, Project, str]:
    if source is not None:
        return source, open_project(source), ""
    last = str(open_preferences(home).value("last", FIRST_EXAMPLE))
    try:
        return last, open_project(last), ""
    except InputError as error:
        return FIRST_EXAMPLE, open_project(FIRST_EXAMPLE), f"The last project could not be opened. {error}"


def _show_faults_in(window: MainWindow) -> None:
    def show(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        if not isinstance(error, InputError):
            sys.__excepthook__(kind, error, trace)
        if not isinstance(QApplication.activeModalWidget(), QMessageBox):  # a fault in painting would repeat for ever
            messages.error(window, str(error) if isinstance(error, InputError) else program_fault(error))

    sys.excepthook = show
