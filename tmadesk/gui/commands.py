"""The window's own menu items and toolbar. The other parts add theirs in between."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QSizePolicy, QToolButton, QWidget

from tmadesk import __version__
from tmadesk.files.examples import example_files
from tmadesk.gui import messages, theme
from tmadesk.gui.filing import recent_files
from tmadesk.gui.manual import show_manual
from tmadesk.gui.status import Verdict
from tmadesk.gui.widgets import caption, tooltip

if TYPE_CHECKING:
    from tmadesk.gui.window import MainWindow

ABOUT = f"""tmadesk {__version__}

Design a terminal area and schedule its arrivals on conflict-free idle descents.

A design and analysis tool. It is not certified for operational use."""


def add_first(window: "MainWindow") -> None:
    _add_opening(window)
    window.toolbar.addSeparator()
    _add_undo(window)
    window.toolbar.addSeparator()
    _add_solving(window)
    window.toolbar.addSeparator()


def add_last(window: "MainWindow") -> None:
    file = window.menus["File"]
    file.addMenu(window.menus["Export"]).setIcon(theme.icon("export-variant"))
    file.addSeparator()
    window.add_action("File", "&Quit", window.close, shortcut="Ctrl+Q")
    spacer = QWidget()
    spacer.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
    window.toolbar.addWidget(spacer)
    verdict = Verdict(window.document, window.solver)
    verdict.clicked.connect(lambda: window.show_panel("Schedule"))
    window.toolbar.addWidget(verdict)
    _add_view(window)
    window.add_action("Help", "&Manual", partial(show_manual, window), "help-circle-outline", "F1", toolbar=True)
    window.add_action("Help", "&Tutorial", partial(show_manual, window, "tutorial.md"), "school-outline")
    window.add_action("Help", "&About tmadesk", lambda: messages.inform(window, ABOUT), "information-outline")


def _add_opening(window: "MainWindow") -> None:
    filing, add, file = window.filing, partial(window.add_action, "File"), window.menus["File"]
    add("Start &page", window.toggle_start_page, "home-outline", "Ctrl+Home", "Examples and recent files", True)
    add("&Open…", filing.open_file, "folder-open-outline", "Ctrl+O", "A saved project", True, start_page=True)
    recent, examples = file.addMenu("Open &recent"), file.addMenu("Open e&xample")

    def list_recent() -> None:
        recent.clear()
        for path in recent_files(window.preferences):
            recent.addAction(caption(str(path)), partial(filing.open_file, path))
        if recent.isEmpty():
            recent.addAction("None yet").setEnabled(False)

    recent.aboutToShow.connect(list_recent)
    for name, path in example_files().items():
        examples.addAction(name, partial(filing.open_file, path))
    file.addSeparator()
    add("&Save", filing.save, "content-save-outline", "Ctrl+S", "The project with its schedule", True)
    add("Save &as…", filing.save_as, shortcut="Ctrl+Shift+S")
    file.addSeparator()


def _add_undo(window: "MainWindow") -> None:
    stack = window.document.undo_stack
    for action, icon, keys in (
        (stack.createUndoAction(window, "&Undo"), "undo", ["Ctrl+Z"]),
        (stack.createRedoAction(window, "&Redo"), "redo", ["Ctrl+Y", "Ctrl+Shift+Z"]),
    ):
        action.setIcon(theme.icon(icon))
        action.setShortcuts([QKeySequence(key) for key in keys])
        action.setToolTip(f"{icon.capitalize()} ({keys[0]})")  # its text holds users' names, and may pass for markup
        window.menus["Edit"].addAction(action)
        window.toolbar.addAction(action)
    window.menus["Edit"].addSeparator()


def _add_solving(window: "MainWindow") -> None:
    solver, add = window.solver, partial(window.add_action, "Plan")

    def set_on_edit(on: bool) -> None:
        window.preferences.setValue("solve_on_edit", on)
        solver.set_on_edit(on)

    solver.on_edit = window.preferences.value("solve_on_edit", True, bool) is True
    solve = add("&Solve", solver.solve, "lightning-bolt", "F5", "Give every flight a route and a time")
    button = QToolButton(toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    button.setText("Solve")
    button.setObjectName("solve")
    button.setProperty("primary", True)
    button.setIcon(theme.icon("lightning-bolt", "on_accent"))
    button.setToolTip(solve.toolTip())
    button.clicked.connect(solve.trigger)
    button.setFixedHeight(28)
    window.toolbar.addWidget(button)
    cancel = add("&Cancel", solver.cancel, "close-octagon-outline", "Shift+F5", "Keep the best schedule so far", True)
    solver.state_changed.connect(lambda: cancel.setEnabled(solver.busy))
    on_edit = add("Solve on &edit", set_on_edit, "autorenew", "", "Plan again after every change", True, solver.on_edit)
    if isinstance(switch := window.toolbar.widgetForAction(on_edit), QToolButton):
        switch.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    tip = "Find the least entry shift with which no flight is left out, and take it"
    shift = add("Smallest shift that &fits all", solver.find_smallest_shift, "arrow-collapse-vertical", tip=tip)
    document = window.document
    document.project_changed.connect(lambda: shift.setEnabled(document.project.settings.method != "rta"))
    window.menus["Plan"].addSeparator()


def _add_view(window: "MainWindow") -> None:
    def set_dark(dark: bool) -> None:
        window.preferences.setValue("dark", dark)
        theme.apply(dark)

    view, tabs = window.menus["View"], window.desk.tabs
    view.addSeparator()
    for index, (title, icon) in enumerate(window.desk.tab_icons.items()):
        window.add_action("View", title, partial(window.show_panel, title), icon, f"Ctrl+{index + 1}")
        tabs.setTabToolTip(index, tooltip(f"{title} (Ctrl+{index + 1})"))
    panels = view.addMenu("&Panels")
    panels.addActions([dock.toggleViewAction() for dock in window.desk.docks.values()])
    hide = window.add_action("View", "&Hide or show the panels", window.desk.toggle_docks, "arrow-expand", "Ctrl+0")
    corner = QToolButton()
    corner.setDefaultAction(hide)
    tabs.setCornerWidget(corner)
    window.add_action("View", "&Reset the layout", window.desk.arrange, "view-dashboard-outline")
    view.addSeparator()
    dark = theme.current().dark
    window.add_action("View", "&Dark theme", set_dark, "weather-night", "Ctrl+L", toolbar=True, checked=dark)
