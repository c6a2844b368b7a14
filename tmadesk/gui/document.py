"""The open project, and all that the views share about it."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from tmadesk.gui.clock import Clock
from tmadesk.model.project import Project
from tmadesk.model.schedule import Schedule
from tmadesk.planning.audit import Loss
from tmadesk.planning.checker import faults

UNDO_STEPS = 500


@dataclass
class _Revision:
    """A project in the undo history. It keeps its final schedule, so that going back needs no solve."""

    project: Project
    schedule: Schedule | None = None


class Document(QObject):
    """`project` holds the inputs and never a schedule. `solved` is the latest schedule with the inputs it is for."""

    opened = Signal()
    saved = Signal()
    schedule_refused = Signal()
    project_changed = Signal()
    schedule_changed = Signal()
    selection_changed = Signal()
    losses_changed = Signal()

    def __init__(self, project: Project, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.undo_stack = QUndoStack(self)
        self.undo_stack.setUndoLimit(UNDO_STEPS)
        self.clock = Clock(self)
        self.path: Path | None = None
        self.solved: Project | None = None
        self.outdated = False
        self.selected: str | None = None
        self.losses: dict[str, list[Loss]] = {"flown": [], "planned": []}
        self._revision = _Revision(replace(project, schedule=None))
        self.open(project)

    @property
    def project(self) -> Project:
        return self._revision.project

    @property
    def schedule(self) -> Schedule | None:
        return None if self.solved is None else self.solved.schedule

    @property
    def settled(self) -> bool:
        """Whether the schedule is the last word on the project as it is now."""
        return self._revision.schedule is not None

    @property
    def modified(self) -> bool:
        return not self.undo_stack.isClean()

    @property
    def to_save(self) -> Project:
        return replace(self.project, schedule=self._revision.schedule)

    def open(self, project: Project, path: Path | None = None) -> None:
        """A stored schedule is shown only if it passes the checker: its file may have been edited."""
        if project.schedule is not None and faults(project, project.schedule):
            project = replace(project, schedule=None)
            self.schedule_refused.emit()
        self._revision = _Revision(replace(project, schedule=None), project.schedule)
        self.path, self.selected, self.outdated = path, None, False
        self.solved = project if project.schedule else None
        self.losses = {"flown": [], "planned": []}
        self.undo_stack.clear()
        self.clock.stop()
        self.clock.set_span(self._span())
        self.opened.emit()
        self.project_changed.emit()
        self.schedule_changed.emit()
        self.selection_changed.emit()
        self.losses_changed.emit()

    def mark_saved(self, path: Path) -> None:
        self.path = path
        self.undo_stack.setClean()
        self.saved.emit()

    def change(self, text: str, /, **fields: Any) -> None:
        """Replace fields of the project, as one undo step called `text`."""
        project = replace(self.project, **fields)
        if project != self.project:
            self.undo_stack.push(_Change(self, text, self._revision, _Revision(project)))

    def show_schedule(self, schedule: Schedule, *, final: bool) -> None:
        """`schedule` is of the project as it is now."""
        self._revision.schedule = schedule if final else None
        self.solved, self.outdated = replace(self.project, schedule=schedule), False
        self.clock.set_span(self._span())
        self.schedule_changed.emit()

    def show_losses(self, losses: dict[str, list[Loss]]) -> None:
        self.losses = {**self.losses, **losses}
        self.losses_changed.emit()

    def select(self, flight_id: str | None) -> None:
        if flight_id != self.selected:
            self.selected = flight_id
            self.selection_changed.emit()

    def _go_to(self, revision: _Revision) -> None:
        if revision.schedule is None and same_inputs(revision.project, self.project):
            revision.schedule = self._revision.schedule
        self._revision = revision
        if revision.schedule is not None:
            self.solved = self.to_save
        elif self.solved is not None and self.solved.traffic.source != self.project.traffic.source:
            self.solved = None  # of other traffic altogether, so not worth showing as outdated
        self.outdated = self.solved is not None and not same_inputs(self.solved, self.project)
        self.clock.set_span(self._span())
        self.project_changed.emit()
        self.schedule_changed.emit()
        if self.selected not in self.project.traffic.flight:
            self.select(None)

    def _span(self) -> tuple[float, float] | None:
        traffic = self.project.traffic
        times = [flight.time for flight in traffic.flights]
        tracks = list(traffic.tracks.values())
        for assignment in self.schedule.sequence if self.schedule else ():
            times.append(assignment.runway_time or 0.0)
            tracks += [assignment.trajectory] if assignment.trajectory else []
        times += [float(track.time[end]) for track in tracks for end in (0, -1)]
        return (min(times), max(times) + 60) if times else None


def same_inputs(a: Project, b: Project) -> bool:
    """Whether one schedule serves both."""

    def inputs(project: Project) -> Project:
        conditions = replace(project.conditions, anp_folder=None)
        return replace(project, name="", variants=(), conditions=conditions, schedule=None)

    return inputs(a) == inputs(b)


class _Change(QUndoCommand):
    def __init__(self, document: Document, text: str, before: _Revision, after: _Revision) -> None:
        super().__init__(text.replace("&", "&&").replace("\n", " "))
        self._document, self._before, self._after = document, before, after

    def redo(self) -> None:
        self._document._go_to(self._after)

    def undo(self) -> None:
        self._document._go_to(self._before)
