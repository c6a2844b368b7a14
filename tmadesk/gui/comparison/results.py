"""The comparison of the current schedule, worked out on the workers when something wants to show it."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, Signal

from tmadesk.gui.document import Document
from tmadesk.gui.workers import Job, Pool
from tmadesk.model.project import Project

if TYPE_CHECKING:
    from tmadesk.analysis.comparison import Comparison
    from tmadesk.files.report.findings import Noise

TASKS = "tmadesk.gui.comparison.tasks"


def solved_project(document: Document) -> Project | None:
    """The project as it is now, if it has a final schedule that places a flight."""
    project = document.to_save
    return project if project.schedule is not None and project.schedule.sequence else None


class Results(QObject):
    """`comparison` and `noise` are None until they are ready, and again once the schedule is not current.

    After an `error`, nothing is tried until `retry` or a change to the project.
    """

    changed = Signal()

    def __init__(self, document: Document, pool: Pool, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._pool = document, pool
        self._job: Job | None = None
        self.project: Project | None = None
        self.comparison: Comparison | None = None
        self.noise: Noise | None = None
        self.error = ""
        document.schedule_changed.connect(self._follow)

    def ask(self, with_noise: bool = False) -> None:
        if self.project is None or self._job is not None or self.error:
            return
        if self.comparison is None:
            self._run("comparison", "Comparing", lambda found: setattr(self, "comparison", found))
        elif with_noise and self.noise is None:
            self._run("noise", "Computing noise", lambda found: setattr(self, "noise", found), self.comparison)

    def retry(self) -> None:
        self.error = ""
        self.changed.emit()

    def _run(self, task: str, title: str, keep: Callable[[Any], None], *more: object) -> None:
        def ended() -> None:
            if job is self._job:
                self._job = None
                self.error = self.error or ("The work was cancelled." if job.cancelled else "")
                self.changed.emit()

        job = self._job = self._pool.submit(
            f"{TASKS}:{task}",
            self.project,
            *more,
            key="comparison",
            title=title,
            on_done=keep,
            on_error=lambda text: setattr(self, "error", text),
            on_end=ended,
        )

    def _follow(self) -> None:
        old, new = self.project, solved_project(self._document)
        if old and new and old.schedule is new.schedule and old.conditions == new.conditions:
            return
        job, self._job = self._job, None
        if job is not None:
            job.cancel()
        self.project, self.comparison, self.noise, self.error = new, None, None, ""
        self.changed.emit()
