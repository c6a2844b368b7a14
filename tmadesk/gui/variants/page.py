"""Two designs on the project's traffic: their maps, their verdicts, and the table of differences."""

from collections import deque
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QSplitter, QWidget

from tmadesk.analysis.comparison import Comparison
from tmadesk.gui.comparison.table import HeadlineTable
from tmadesk.gui.document import Document, same_inputs
from tmadesk.gui.forms import Choice
from tmadesk.gui.map.ink import current_ink
from tmadesk.gui.map.scene import Scene
from tmadesk.gui.map.view import MapView
from tmadesk.gui.panel import Panel
from tmadesk.gui.status import VERDICTS, figures
from tmadesk.gui.variants import keeping
from tmadesk.gui.widgets import Banner, ElidedLabel, boxed, column, row, tool_button, tooltip
from tmadesk.model.project import Project, Variant
from tmadesk.model.schedule import Schedule

if TYPE_CHECKING:
    from tmadesk.gui.window import MainWindow

CURRENT = "Current design"
SOLVING = "Solving…"
REMEMBERED_SCHEDULES = 8
HOW = "Keep the design as a variant, then change it: the two are solved on the same traffic and compared here."


class Side(QWidget):
    """One of the two designs. Its `variant` is None for the current one."""

    chosen = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.project = document.project
        self.choice = Choice()
        self.choice.entered.connect(self.chosen)
        self.verdict = ElidedLabel(role="muted")
        self.map = MapView()
        self.map.shows_key = False
        self.map.setMinimumSize(120, 110)
        self.map.flight_clicked.connect(document.select)
        self.restore = tool_button("file-restore-outline", "Work on this variant", self._restore)
        self.rename = tool_button("pencil-outline", "Rename", self._rename)
        self.delete = tool_button("trash-can-outline", "Delete", self._delete)
        head = row(self.choice, self.restore, self.rename, self.delete, spacing=2)
        head.setStretch(0, 1)
        self.setLayout(layout := column(head, self.verdict, self.map, spacing=4))
        layout.setStretch(2, 1)
        document.selection_changed.connect(self._draw)

    @property
    def variant(self) -> Variant | None:
        return next((v for v in self._document.project.variants if v.name == self.choice.value), None)

    def inputs(self) -> Project:
        """Wishes for single flights name the routes and times of one design, so neither side has them."""
        project = replace(self._document.project, wishes=(), variants=())
        return project if self.variant is None else keeping.with_design(project, self.variant)

    def show_project(self, project: Project, state: str = "") -> None:
        self.project = project
        if project.schedule is not None:
            state = " · ".join([VERDICTS[project.schedule.status][0], *figures(project.schedule)])
        self.verdict.setText(state)
        self.verdict.setToolTip(tooltip(state))
        for button in (self.restore, self.rename, self.delete):
            button.setEnabled(self.variant is not None)
        self._draw()

    def _draw(self) -> None:
        project, selected = self.project, self._document.selected
        self.map.show_scene(Scene(project, project.schedule, flight_id=selected, ink=current_ink()))

    def _restore(self) -> None:
        if self.variant is not None:
            keeping.restore(self._document, self.variant)

    def _rename(self) -> None:
        if self.variant is not None and (name := keeping.rename(self, self._document, self.variant)):
            self.choice.show_value(name)

    def _delete(self) -> None:
        if self.variant is not None:
            keeping.delete(self._document, self.variant)


class VariantsPage(Panel):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__()
        self._document, self._pool, self._solver = window.document, window.pool, window.solver
        self._solved: deque[Project] = deque(maxlen=REMEMBERED_SCHEDULES)
        self._asked: dict[Side, Project] = {}
        self._compared: object = None
        self.sides = Side(self._document), Side(self._document)
        self.banner, self.table = Banner(), HeadlineTable()
        self.table.setMinimumHeight(70)
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        splitter.addWidget(boxed(row(*self.sides, margin=8, spacing=12)))
        splitter.addWidget(self.table)
        splitter.setSizes([600, 400])
        self.setLayout(layout := column(self.banner, splitter, spacing=0))
        layout.setStretch(1, 1)
        self.follow(self._document.schedule_changed, self._solver.state_changed, *(side.chosen for side in self.sides))
        self._document.opened.connect(self._asked.clear)

    def refresh(self) -> None:
        project = self._document.project
        if self._document.settled and not self._find(project):
            self._solved.append(self._document.to_save)
        for side in self.sides:
            side.choice.offer({None: CURRENT} | {variant.name: variant.name for variant in project.variants})
        if project.variants and self.sides[0].variant is self.sides[1].variant is None:
            self.sides[0].choice.show_value(project.variants[-1].name)
        self.sides[0].setVisible(bool(project.variants))
        self.table.setVisible(bool(project.variants))
        if not project.variants:
            self.banner.say(HOW, actions={"Keep as a variant…": partial(keeping.keep, self, self._document)})
            self.sides[1].show_project(self._document.to_save)
            return
        self.banner.say("Fixed flights are released for this comparison." if project.wishes else "")
        for side in self.sides:
            self._solve(side)
        self._compare()

    def _find(self, inputs: Project) -> Project | None:
        return next((solved for solved in self._solved if same_inputs(solved, inputs)), None)

    def _solve(self, side: Side) -> None:
        inputs = side.inputs()
        if solved := self._find(inputs):
            self._asked.pop(side, None)
            side.show_project(solved)
        elif not inputs.traffic.flights:
            side.show_project(inputs, "There are no flights.")
        elif self._solver.busy and same_inputs(inputs, self._document.project):
            side.show_project(inputs, SOLVING)
        elif self._asked.get(side) != inputs:
            self._asked[side] = inputs
            side.show_project(inputs, SOLVING)
            self._pool.submit(
                "tmadesk.gui.tasks:schedule",
                inputs,
                key=f"variant {self.sides.index(side)}",
                title=f"Solving {side.choice.currentText()}",
                on_done=partial(self._remember, inputs),
                on_error=partial(side.show_project, inputs),
                on_end=partial(self._forget_if_cancelled, side, inputs),
            )

    def _forget_if_cancelled(self, side: Side, inputs: Project) -> None:
        if self._asked.get(side) is inputs and side.verdict.text() == SOLVING and not self._find(inputs):
            del self._asked[side]
            side.show_project(inputs, "Cancelled. Choose it again to solve it.")

    def _remember(self, inputs: Project, schedule: Schedule) -> None:
        self._solved.append(replace(inputs, schedule=schedule))
        self.invalidate()

    def _compare(self) -> None:
        projects = tuple(side.project for side in self.sides)
        names = tuple(side.choice.currentText() for side in self.sides)
        if (projects, names) == self._compared:
            return
        self._compared = projects, names
        self._pool.cancel("variants")
        self._say("The differences appear when both are solved.")
        if all(project.schedule for project in projects):
            self._pool.submit(
                "tmadesk.gui.tasks:compare",
                *(*projects, names),
                key="variants",
                title="Comparing",
                on_done=self._show_comparison,
                on_error=self._say,
            )

    def _show_comparison(self, comparison: Comparison) -> None:
        self.table.show_comparison(comparison)
        self.table.setToolTip(tooltip("\n".join(comparison.notes)))

    def _say(self, text: str) -> None:
        self.table.empty = text.partition("\n")[0]
        self.table.show_rows([])
