"""The design's faults: as a list, and as marks on the map."""

import math
from dataclasses import replace

from PySide6.QtCore import QModelIndex, QObject, QPointF, QRectF, Qt, QTimer, Signal

from tmadesk.gui import theme
from tmadesk.gui.editor.editor import Editor
from tmadesk.gui.map.canvas import Canvas
from tmadesk.gui.map.ink import pen
from tmadesk.gui.map.labels import chart_font
from tmadesk.gui.map.layer import Depth, Layer
from tmadesk.gui.map.memo import last_result
from tmadesk.gui.map.scene import Scene
from tmadesk.gui.map.tool import REACH_PX
from tmadesk.gui.panel import Panel
from tmadesk.gui.tables import Cell, Table
from tmadesk.gui.widgets import column
from tmadesk.gui.workers import Pool
from tmadesk.model.airspace import Airspace
from tmadesk.model.parts import Part, find
from tmadesk.model.project import Project
from tmadesk.model.traffic import Traffic
from tmadesk.planning.design_faults import Fault, design_faults

JOB = "descent faults"
PAUSE_MS = 400
BADGE_OFFSET = QPointF(0, -15)


@last_result
def _evident_faults(project: Project, airspace: Airspace) -> list[Fault]:
    return design_faults(replace(project, airspace=airspace))


class Faults(QObject):
    """Most faults show at once. Those of the descents come from a worker, a moment after the last edit."""

    changed = Signal()

    def __init__(self, editor: Editor, pool: Pool) -> None:
        super().__init__(editor)
        self._document, self._pool = editor.document, pool
        self._of_descents: list[Fault] = []
        self._flown_for: object = None
        self.is_complete = False
        self._pause = QTimer(self, singleShot=True, interval=PAUSE_MS)
        self._pause.timeout.connect(self._fly)
        self._document.opened.connect(self._forget)
        self._document.project_changed.connect(self._follow_project)

    def of(self, airspace: Airspace) -> list[Fault]:
        """`airspace` is the project's, or a draft of it."""
        flown = [fault for fault in self._of_descents if find(airspace, fault.part) is not None]
        return [*_evident_faults(self._document.project, airspace), *flown]

    def _forget(self) -> None:
        self._of_descents, self._flown_for = [], None

    def _follow_project(self) -> None:
        project = self._document.project
        inputs = project.airspace, project.conditions, project.traffic.flights, project.settings.method
        if inputs != self._flown_for:
            self._flown_for, self.is_complete = inputs, False
            self._pool.cancel(JOB)
            self._pause.start()
        self.changed.emit()

    def _fly(self) -> None:
        project = self._document.project
        if any(job.title for job in self._pool.jobs):  # whatever the user waits for comes first
            self._pause.start()
        elif project.airspace.routes:
            light = replace(project, traffic=Traffic("", project.traffic.flights), variants=())
            task = "tmadesk.gui.editor.tasks:flown_faults"
            self._pool.submit(task, light, key=JOB, on_done=self._show, on_error=self._show_failure)
        else:
            self._show([])

    def _show(self, faults: list[Fault]) -> None:
        self._of_descents, self.is_complete = faults, True
        self.changed.emit()

    def _show_failure(self, text: str) -> None:
        cause = text.partition("\n")[0]
        self._show([Fault(f"The descents could not be checked: {cause}", Part("airspace"), blocking=False)])


class ProblemList(Panel):
    """A click on a row selects the part and brings the place into view."""

    def __init__(self, editor: Editor, faults: Faults) -> None:
        super().__init__()
        self._editor, self._faults = editor, faults
        self._listed: list[Fault] = []
        self.table = Table(("Problem",))
        self.table.horizontalHeader().hide()
        self.table.clicked.connect(self._point_at)
        self.table.activated.connect(self._point_at)
        self.setLayout(column(self.table))
        self.follow(faults.changed)

    def refresh(self) -> None:
        self._listed = self._faults.of(self._editor.airspace)
        self.table.empty = "No faults in the design." if self._faults.is_complete else "Checking the descents…"
        icons = {True: theme.icon("alert-octagon", "danger"), False: theme.icon("alert", "warning")}
        self.table.show_rows([[Cell(fault.text, icon=icons[fault.blocking])] for fault in self._listed])

    def _point_at(self, index: QModelIndex) -> None:
        fault = self._listed[index.row()]
        self._editor.reveal(fault.part, fault.place)


class ProblemMarks(Layer):
    """They follow a drag, so that a fault shows before the button is released."""

    title = "Problems"
    depth = Depth.SYMBOLS

    def __init__(self, faults: Faults) -> None:
        self._faults = faults

    def _placed(self, scene: Scene) -> list[tuple[Fault, tuple[float, float]]]:
        plane = scene.airspace.projection.to_plane
        return [(f, plane(f.place.lat, f.place.lon)) for f in self._faults.of(scene.airspace) if f.place is not None]

    def applies(self, scene: Scene) -> bool:
        return scene.clock is None

    def paint(self, canvas: Canvas) -> None:
        ink, painter = canvas.ink, canvas.painter
        painter.setFont(chart_font(0.74, bold=True))
        for fault, plane in reversed(self._placed(canvas.scene)):
            centre = canvas.viewport.to_screen(*plane) + BADGE_OFFSET
            canvas.dot(centre, 7, pen(ink.plate, 1), ink.danger if fault.blocking else ink.caution)
            painter.drawText(QRectF(centre.x() - 8, centre.y() - 8, 16, 16), Qt.AlignmentFlag.AlignCenter, "!")
            canvas.keep_clear(centre, 8)

    def tip(self, scene: Scene, east_m: float, north_m: float, reach_m: float) -> str | None:
        below = east_m, north_m + BADGE_OFFSET.y() * reach_m / REACH_PX
        texts = [fault.text for fault, plane in self._placed(scene) if math.dist(plane, below) < 1.3 * reach_m]
        return "\n".join(texts[:8]) or None
