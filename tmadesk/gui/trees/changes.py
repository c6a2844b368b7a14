"""Looks for the smallest limit on changed edges, and makes it the project's."""

from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject

from tmadesk.gui import messages
from tmadesk.model.schedule import Schedule
from tmadesk.model.wording import counted

if TYPE_CHECKING:
    from tmadesk.gui.window import MainWindow

KEY = "smallest changes"


class ChangesSearch(QObject):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self._window = window
        window.document.project_changed.connect(self._drop)

    def start(self) -> None:
        task, project = "tmadesk.gui.trees.tasks:smallest_changes", self._window.document.project
        self._window.pool.submit(task, project, key=KEY, title="Looking for the smallest U", on_done=self._take)

    def _drop(self) -> None:
        self._window.pool.cancel(KEY)

    def _take(self, found: tuple[int, Schedule] | None) -> None:
        window = self._window
        if found is None:
            advice = "Even with no limit on changed edges, not every flight was placed. Allow a larger shift first."
            messages.inform(window, advice)
            return
        limit, schedule = found
        settings, edges = window.document.project.settings, counted(limit, "changed edge")
        window.document.change(
            f"Allow {edges}", settings=replace(settings, tree=replace(settings.tree, max_changed_edges=limit))
        )
        window.solver.cancel()
        window.document.show_schedule(schedule, final=True)
        window.notify(f"The smallest limit that places every flight is {edges}.")
