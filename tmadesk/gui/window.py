"""The main window. Each part of the program adds itself to it, through an `install(window)` function."""

from collections.abc import Callable, Collection
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, QSettings, QSize, Qt, QTimer
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent, QKeySequence
from PySide6.QtWidgets import QDockWidget, QMainWindow, QMenu, QStackedWidget, QToolBar, QWidget

from tmadesk.files.project import SUFFIX
from tmadesk.gui import commands, messages, theme
from tmadesk.gui.auditing import Auditor
from tmadesk.gui.desk import Desk, Place
from tmadesk.gui.document import Document
from tmadesk.gui.filing import Filing
from tmadesk.gui.forms import commit_typing
from tmadesk.gui.panel import Content, Holder
from tmadesk.gui.recovery import Autosave
from tmadesk.gui.solving import Solver
from tmadesk.gui.start_page import StartPage
from tmadesk.gui.status import Activity
from tmadesk.gui.what_if import WhatIf
from tmadesk.gui.widgets import tooltip
from tmadesk.gui.workers import Pool
from tmadesk.model.errors import InputError
from tmadesk.model.project import Project

if TYPE_CHECKING:
    from tmadesk.gui.map.view import MapView

PARTS = (
    "map",
    "panels",
    "timeline",
    "editor",
    "importing",
    "trees",
    "rta",
    "comparison",
    "variants",
    "exporting",
    "studies",
)
MENUS = {
    "File": "&File",
    "Edit": "&Edit",
    "Design": "&Design",
    "Plan": "&Plan",
    "Study": "&Study",
    "View": "&View",
    "Help": "&Help",
}
FIRST_SIZE = QSize(1600, 960)
NOTICE_MS = 10_000
REFUSED = "The schedule in the file does not fit the rest of it, and was set aside."

Opener = Callable[[list[Path]], bool]


def open_preferences(home: Path) -> QSettings:
    return QSettings(str(home / "window.ini"), QSettings.Format.IniFormat)


class MainWindow(QMainWindow):
    """`home` is the folder for the user's preferences and autosaved work."""

    map: "MapView"

    def __init__(self, project: Project, pool: Pool, home: Path, path: Path | None = None) -> None:
        super().__init__()
        self.preferences = open_preferences(home)
        theme.apply(self.preferences.value("dark", theme.system_is_dark(), bool) is True)
        self.pool = pool
        self.document = Document(replace(project, schedule=None), self)
        self.solver = Solver(self.document, pool, self)
        self.autosave = Autosave(self.document, pool, home / "recovery", self)
        self.filing = Filing(self, self.document, self.preferences, self.autosave)
        self.what_if = WhatIf(self, self.document)
        self.desk = Desk()
        self.toolbar = QToolBar("Tools", movable=False, iconSize=QSize(20, 20))
        self.menus = {name: self.menuBar().addMenu(title) for name, title in MENUS.items()}
        self.menus["Export"] = QMenu("&Export", self)
        self.start_actions: list[QAction] = []
        self._openers: list[Opener] = []
        self._start_page = Holder(lambda: StartPage(self))
        self._pages = QStackedWidget()
        self._assemble()
        self._connect()
        self.document.open(project, path)

    def add_action(
        self,
        menu: str,
        text: str,
        slot: Callable[..., object],
        icon: str = "",
        shortcut: str | QKeySequence.StandardKey = "",
        tip: str = "",
        toolbar: bool = False,
        checked: bool | None = None,
        start_page: bool = False,
    ) -> QAction:
        """`slot` takes no argument or, if `checked` is given, the new state. An InputError from it is shown."""

        def trigger(state: bool) -> None:
            commit_typing()
            try:
                slot(*([] if checked is None else [state]))
            except InputError as error:
                messages.error(self, str(error))

        action = QAction(text, self, checkable=checked is not None, checked=bool(checked))
        if icon:
            action.setIcon(theme.icon(icon))
        action.setShortcut(QKeySequence(shortcut))
        keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        action.setToolTip(tooltip(action.iconText().rstrip("…") + (keys and f" ({keys})") + (tip and f"\n{tip}")))
        action.setStatusTip(tip)
        action.triggered.connect(trigger)
        self.menus[menu].addAction(action)
        if toolbar:
            self.toolbar.addAction(action)
        if start_page:
            self.start_actions.append(action)
        return action

    def add_dock(self, title: str, content: Content, area: Place, methods: Collection[str] = ()) -> QDockWidget:
        """`content` may be a function that builds the widget when first seen. With `methods`, only those show it."""
        return self.desk.add_dock(title, content, area, methods)

    def add_tab(self, title: str, content: Content, icon: str) -> None:
        self.desk.add_tab(title, content, icon)

    def add_opener(self, opener: Opener, last: bool = False) -> None:
        """Dropped files go to each opener in turn, until one returns True."""
        self._openers.insert(len(self._openers) if last else 0, opener)

    def show_panel(self, title: str) -> QWidget:
        self.show_start_page(False)
        return self.desk.show_panel(title)

    def show_start_page(self, shown: bool) -> None:
        self._start_page.set_in_sight(shown)
        self._pages.setCurrentIndex(shown)

    def toggle_start_page(self) -> None:
        self.show_start_page(self._pages.currentWidget() is self.desk)

    def open(self, project: Project) -> bool:
        """Start on a new project, after asking about unsaved work."""
        return self.filing.open_new(project)

    def open_paths(self, paths: list[Path]) -> None:
        try:
            if projects := [path for path in paths if path.suffix.lower() == SUFFIX]:
                self.filing.open_file(projects[0])
            elif not any(opener(paths) for opener in self._openers):
                raise InputError(f"{paths[0]}: not a kind of file that tmadesk opens")
        except InputError as error:
            messages.error(self, str(error))

    def notify(self, text: str) -> None:
        self.statusBar().showMessage(text, NOTICE_MS)

    def flight_menu(self, flight_id: str) -> QMenu:
        return self.what_if.menu(flight_id)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if paths := [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]:
            event.acceptProposedAction()
            QTimer.singleShot(0, self, lambda: self.open_paths(paths))  # a dialog must not hold up the drag's source

    def closeEvent(self, event: QCloseEvent) -> None:
        commit_typing()
        if not self.filing.may_leave():
            event.ignore()
            return
        self.document.clock.pause()
        self.solver.cancel()
        self.autosave.close()
        self.pool.cancel_all()
        self.preferences.setValue("geometry", self.saveGeometry())
        self.preferences.setValue("docks", self.desk.state)
        self.preferences.sync()

    def _assemble(self) -> None:
        self.setAcceptDrops(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.addToolBar(self.toolbar)
        self.statusBar().setSizeGripEnabled(False)
        self.statusBar().setFixedHeight(24)
        self.statusBar().addPermanentWidget(Activity(self.pool))
        self._pages.addWidget(self.desk)
        self._pages.addWidget(self._start_page)
        self.setCentralWidget(self._pages)
        commands.add_first(self)
        for part in PARTS:
            import_module(f"tmadesk.gui.{part}").install(self)
        commands.add_last(self)
        geometry = self.preferences.value("geometry")
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            self.resize(FIRST_SIZE.boundedTo(self.screen().availableSize()))
        self.desk.arrange(self.preferences.value("docks"))

    def _connect(self) -> None:
        Auditor(self.document, self.pool, self)
        self.pool.failed.connect(self._show_error)
        self.autosave.failed.connect(self._show_error)
        self.solver.said.connect(self.notify)
        self.document.project_changed.connect(self._follow_project)
        self.document.undo_stack.cleanChanged.connect(self._show_clean)
        self.document.saved.connect(self._show_saved)
        self.document.schedule_refused.connect(lambda: self.notify(REFUSED))

    def _show_error(self, text: str) -> None:
        messages.error(self, text)

    def _follow_project(self) -> None:
        self.show_start_page(False)
        self.desk.show_docks_of(self.document.project.settings.method)
        self._show_title()

    def _show_saved(self) -> None:
        self._show_title()
        self.notify(f"Saved {self.document.path}")

    def _show_title(self) -> None:
        file = f" ({self.document.path.name})" if self.document.path else ""
        self.setWindowTitle((self.document.project.name + file).replace("[*]", "[*][*]") + "[*] – tmadesk")

    def _show_clean(self, clean: bool) -> None:
        self.setWindowModified(not clean)
