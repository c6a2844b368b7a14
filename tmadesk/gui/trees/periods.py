"""Which period's tree the window shows."""

from bisect import bisect_right

from PySide6.QtCore import QObject, Signal

from tmadesk.gui.document import Document
from tmadesk.model.grid import Tree
from tmadesk.model.grid_layout import GridLayout


class Periods(QObject):
    """It follows the selected flight and the replay. Until there is a choice it shows the newest tree."""

    changed = Signal()

    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self._moment: float | None = None
        self.trees: tuple[Tree, ...] = ()
        self.layout: GridLayout | None = None  # of the design that was solved, which may since have been edited
        document.opened.connect(self._forget)
        document.schedule_changed.connect(self._take_trees)
        document.selection_changed.connect(self._follow_flight)
        document.clock.changed.connect(self._follow_clock)
        self._take_trees()

    @property
    def index(self) -> int:
        if self._moment is None:
            return len(self.trees) - 1
        return max(0, bisect_right(self.trees, self._moment, key=lambda tree: tree.start) - 1)

    @property
    def tree(self) -> Tree | None:
        return self.trees[self.index] if self.trees else None

    @property
    def earlier(self) -> Tree | None:
        return self.trees[self.index - 1] if self.index > 0 else None

    def choose(self, index: int) -> None:
        if 0 <= index < len(self.trees):
            self._go_to(self.trees[index].start)

    def _go_to(self, moment: float) -> None:
        before, self._moment = self.index, moment
        if self.index != before:
            self.changed.emit()

    def _forget(self) -> None:
        self._moment = None

    def _take_trees(self) -> None:
        solved, schedule = self._document.solved, self._document.schedule
        self.layout = GridLayout(solved.airspace, solved.airspace.grid) if solved and solved.airspace.grid else None
        self.trees = tuple(filter(self.layout.holds, schedule.trees)) if schedule and self.layout else ()
        self.changed.emit()

    def _follow_flight(self) -> None:
        flight = self._document.project.traffic.flight.get(self._document.selected or "")
        if flight is not None and flight.is_arrival:
            self._go_to(flight.time)

    def _follow_clock(self) -> None:
        if self._document.clock.time is not None:
            self._go_to(self._document.clock.time)
