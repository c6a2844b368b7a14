"""Keeps the document's schedule in step with its project."""

from dataclasses import replace

from PySide6.QtCore import QObject, QTimer, Signal

from tmadesk.gui.document import Document, same_inputs
from tmadesk.gui.messages import TRACEBACK
from tmadesk.gui.workers import DIED, Job, Pool
from tmadesk.model.progress import Progress
from tmadesk.model.schedule import Schedule

KEY = "solve"
EDIT_PAUSE_MS = 60
REDRAW_MS = 200


class Solver(QObject):
    state_changed = Signal()
    said = Signal(str)

    def __init__(self, document: Document, pool: Pool, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.on_edit = False
        self.error = ""  # why the last solve of this project gave nothing
        self._document, self._pool = document, pool
        self._job: Job | None = None
        self._project = document.project
        self._better: Schedule | None = None
        self._after_edit = QTimer(self, singleShot=True, interval=EDIT_PAUSE_MS)
        self._after_edit.timeout.connect(self.solve)
        self._rest = QTimer(self, singleShot=True, interval=REDRAW_MS)
        self._rest.timeout.connect(self._show_better)
        document.opened.connect(self._drop)
        document.project_changed.connect(self._follow_edit)

    @property
    def busy(self) -> bool:
        return self._job is not None or self._after_edit.isActive()

    def set_on_edit(self, on: bool) -> None:
        self.on_edit = on
        self._solve_if_due()

    def solve(self) -> None:
        self._start("schedule", "Solving", on_done=self._finish, on_progress=self._improve)

    def find_smallest_shift(self) -> None:
        self._start("smallest_shift", "Looking for the smallest shift", on_done=self._take_shift)

    def cancel(self) -> None:
        """The best schedule so far stays, as if the time had run out."""
        self._after_edit.stop()
        if self._job is not None:
            self._job.cancel()
        self.state_changed.emit()

    def _start(self, task: str, title: str, **callbacks: object) -> None:
        self._drop()
        self._project = self._document.project
        if not self._project.traffic.flights:
            self.said.emit("There are no flights to schedule. Import traffic, or add a flight.")
        else:
            self._job = self._pool.submit(
                f"tmadesk.gui.tasks:{task}",
                self._project,
                key=KEY,
                title=title,
                on_error=self._fail,
                on_end=self._end,
                **callbacks,  # type: ignore[arg-type]
            )
        self.state_changed.emit()

    def _drop(self) -> None:
        self._better, self.error = None, ""
        self._rest.stop()
        self.cancel()

    def _follow_edit(self) -> None:
        if not same_inputs(self._project, self._document.project):
            self._project = self._document.project
            self._drop()
        self._solve_if_due()

    def _solve_if_due(self) -> None:
        document = self._document
        if self.on_edit and self._job is None and not document.settled and document.project.traffic.flights:
            self._after_edit.start()
        self.state_changed.emit()

    def _improve(self, progress: Progress) -> None:
        if progress.schedule is not None:
            self._better = progress.schedule
            if not self._rest.isActive():
                self._show_better()

    def _show_better(self) -> None:
        """A burst of schedules is drawn as its first and its last."""
        if self._better is not None and self._better is not self._document.schedule:
            self._document.show_schedule(self._better, final=False)
            self._rest.start()

    def _finish(self, schedule: Schedule) -> None:
        self._better = None
        self._document.show_schedule(schedule, final=True)

    def _fail(self, text: str) -> None:
        """A design that is half drawn often cannot be solved, and that must not interrupt the drawing."""
        self.error = text.partition("\n")[0]
        if text == DIED or TRACEBACK in text:
            self._pool.failed.emit(text)

    def _end(self) -> None:
        if self._job not in self._pool.jobs:
            self._job = None
        if (best := self._better) is not None:
            self._finish(replace(best, notes=(*best.notes, "The solve was stopped; this is the best that it found.")))
        self.state_changed.emit()

    def _take_shift(self, found: tuple[float, Schedule] | None) -> None:
        if found is None:
            self._pool.failed.emit(
                "No entry shift of up to half an hour was found to place every flight. "
                "The schedule gives the reason for each one that is left out."
            )
            return
        shift_s, schedule = found
        settings = replace(self._document.project.settings, max_shift_s=shift_s, horizon_m=None)
        self._document.change(f"Allow a shift of {shift_s:g} s", settings=settings)
        self._after_edit.stop()
        self._finish(schedule)
        self.said.emit(f"The smallest shift that places every flight is {shift_s:g} s.")
