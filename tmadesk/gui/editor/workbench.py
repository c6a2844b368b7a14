"""Fits the editor's parts into the window."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QStackedWidget

from tmadesk.gui.editor import menus
from tmadesk.gui.editor.change import Change
from tmadesk.gui.editor.editor import Editor
from tmadesk.gui.editor.exchange import Exchange
from tmadesk.gui.editor.outline import Outline
from tmadesk.gui.editor.problems import Faults, ProblemList, ProblemMarks
from tmadesk.gui.editor.properties import Properties
from tmadesk.gui.editor.toolbox import Toolbox
from tmadesk.gui.map.page import MapPage
from tmadesk.gui.widgets import scrolled
from tmadesk.model.construction import route_entries
from tmadesk.model.editing import reassign_entries
from tmadesk.model.parts import Part

if TYPE_CHECKING:
    from tmadesk.gui.window import MainWindow


class Workbench(QObject):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self._window = window
        self.editor = editor = Editor(window.document, window.map)
        self.toolbox = Toolbox(window, editor)
        window.findChildren(MapPage)[0].side.insertWidget(0, self.toolbox)
        self._add_actions()
        self.exchange = Exchange(window, editor)

        self.outline, self.properties = Outline(editor), Properties(editor)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.outline)
        self._pages.addWidget(scrolled(self.properties))
        self._design_dock = window.add_dock("Design", self._pages, "left")

        self.faults = Faults(editor, window.pool)
        self.problems = ProblemList(editor, self.faults)
        self._problems_dock = window.add_dock("Problems", self.problems, "bottom")
        window.map.add_layer(ProblemMarks(self.faults))
        self.faults.changed.connect(self._count_problems)

        window.map.menu_wanted.connect(partial(menus.offer, editor))
        editor.told.connect(window.notify)
        editor.rename_wanted.connect(self._rename)
        editor.selection_changed.connect(self._show_properties)

    def _add_actions(self) -> None:
        tip = "Propose a design for a recording, or start from an airport's empty chart"
        new = self._window.add_action(
            "File", "New project…", self._new_project, "file-plus-outline", "Ctrl+N", tip, start_page=True
        )
        self._window.menus["File"].insertAction(self._window.menus["File"].actions()[0], new)
        add = partial(self._window.add_action, "Design")
        add("Rename", self._rename, "form-textbox", "F2")
        add("Delete", self.editor.delete, "trash-can-outline")
        add("Route all entry points", self._route_entries, tip="Lead each that has no route to a leg or a runway")
        add("Reassign recorded arrivals", self._reassign, tip="Each to the entry point nearest to where it came in")
        self._window.menus["Design"].addSeparator()

    def _new_project(self) -> None:
        from tmadesk.gui.editor.new_project import NewProjectDialog  # seldom needed, and start-up is to be quick

        NewProjectDialog(self._window).open()

    def _show_properties(self) -> None:
        self._pages.setCurrentIndex(self.editor.selected is not None)
        if self.editor.selected is not None:
            self._design_dock.raise_()

    def _rename(self) -> None:
        self.editor.select(self.editor.selected or Part("airspace"))
        self._window.show_panel("Design")
        self.properties.start_renaming()

    def _count_problems(self) -> None:
        count = len(self.faults.of(self.editor.airspace))
        self._problems_dock.setWindowTitle(f"Problems ({count})" if count else "Problems")
        self._window.map.update()

    def _route_entries(self) -> None:
        before = self.editor.airspace
        self.editor.apply(Change("Route all entry points", route_entries(before)))
        self._window.notify(f"Routes added: {len(self.editor.airspace.routes) - len(before.routes)}.")

    def _reassign(self) -> None:
        before = self.editor.document.project
        self.editor.change_project("Reassign recorded arrivals", after := reassign_entries(before))
        moved = sum(a.entry != b.entry for a, b in zip(before.traffic.flights, after.traffic.flights, strict=True))
        self._window.notify(f"Arrivals sent to another entry point: {moved}.")
