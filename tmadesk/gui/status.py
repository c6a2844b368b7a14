"""Where the window says how things stand: the verdict on the schedule, and the work in progress."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QProgressBar, QToolButton, QWidget

from tmadesk.gui import theme
from tmadesk.gui.document import Document
from tmadesk.gui.solving import Solver
from tmadesk.gui.widgets import ElidedLabel, caption, row, tool_button, tooltip
from tmadesk.gui.workers import Job, Pool
from tmadesk.model.schedule import Schedule

VERDICTS = {
    "optimal": ("Optimal", "check-decagram", "good", "Proven: no better schedule exists."),
    "feasible": ("Feasible", "check-circle-outline", "good", "Every flight is placed. A better schedule may exist."),
    "partial": ("Partial", "alert", "warning", "Some flights are left out. The schedule says why."),
    "infeasible": ("Infeasible", "close-octagon", "danger", "Proven: no schedule has every flight."),
    "unknown": ("Nothing found", "help-circle", "danger", "No schedule was found in time. One may exist."),
}


def figures(schedule: Schedule) -> list[str]:
    found = [f"{len(schedule.sequence)} of {len(schedule.assignments)} flights"]
    if schedule.objective is not None:
        found.append(
            f"{schedule.objective:.{0 if schedule.objective >= 1000 else 1}f} {schedule.objective_unit}".rstrip()
        )
    if schedule.status != "optimal" and schedule.gap:
        found.append(f"gap {schedule.gap:.1%}")
    return found


class Verdict(QToolButton):
    def __init__(self, document: Document, solver: Solver) -> None:
        super().__init__()
        self._document, self._solver = document, solver
        self.setProperty("role", "verdict")
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        document.schedule_changed.connect(self._refresh)
        solver.state_changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        text, icon, role, tip = self._words()
        self.setText(" " + caption(text))
        self.setIcon(theme.icon(icon, role))
        self.setToolTip(tooltip(tip))

    def _words(self) -> tuple[str, str, str, str]:
        schedule = None if self._document.outdated else self._document.schedule
        if self._solver.busy:
            so_far = figures(schedule) if schedule and not self._document.settled else []
            return "  ·  ".join(["Solving…", *so_far]), "timer-sand", "accent", "Each better schedule is drawn."
        if schedule is not None:
            name, icon, role, tip = VERDICTS[schedule.status]
            return "  ·  ".join([name, *figures(schedule), f"solved in {schedule.solve_s:.1f} s"]), icon, role, tip
        if self._solver.error:
            return "Not solved", "alert-circle", "danger", self._solver.error
        if self._document.outdated:
            return "Outdated: F5 solves again", "history", "warning", "The project has changed since this schedule."
        return "Not solved yet", "circle-outline", "muted", "Press F5 to solve."


class Activity(QWidget):
    """The latest job that has a title, with its stage and a button to cancel it."""

    def __init__(self, pool: Pool) -> None:
        super().__init__()
        self._pool = pool
        self.text = ElidedLabel(role="muted")
        self.text.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.text.setMinimumWidth(460)
        self.bar = QProgressBar(textVisible=False)
        self.bar.setFixedWidth(130)
        self.stop = tool_button("close-circle-outline", "Cancel", self._cancel)
        self.stop.setFixedSize(20, 20)
        self.setLayout(row(self.text, self.bar, self.stop))
        self._soon = QTimer(self, singleShot=True, interval=50)
        self._soon.timeout.connect(self._refresh)
        pool.changed.connect(self._follow)
        self.hide()

    @property
    def _jobs(self) -> list[Job]:
        return [job for job in self._pool.jobs if job.title]

    def _follow(self) -> None:
        if not self._soon.isActive():
            self._soon.start()

    def _refresh(self) -> None:
        self.setVisible(bool(jobs := self._jobs))
        if jobs:
            title, progress = jobs[-1].title, jobs[-1].progress
            more = f" (and {len(jobs) - 1} more)" if len(jobs) > 1 else ""
            self.text.setText((f"{title}: {progress.stage}" if progress.stage not in ("", title) else title) + more)
            self.bar.setMaximum(0 if progress.fraction is None else 1000)
            self.bar.setValue(round(1000 * (progress.fraction or 0)))

    def _cancel(self) -> None:
        for job in self._jobs[-1:]:
            job.cancel()
