"""The project's wind on the map, as barbs at one flight level."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QObject, QPointF
from PySide6.QtGui import QActionGroup, QColor, QPainter, QPolygonF

from tmadesk.gui.importing.tasks import WIND_LEVELS, WindField
from tmadesk.gui.map.canvas import Canvas
from tmadesk.gui.map.ink import faded, pen
from tmadesk.gui.map.layer import Layer
from tmadesk.gui.map.scene import Scene
from tmadesk.model.airspace import Airspace
from tmadesk.model.units import KT, clock

if TYPE_CHECKING:
    from tmadesk.gui.window import MainWindow

SPACING_PX = 56
STAFF_PX = 26.0


class WindLayer(Layer):
    title = "Wind"
    on_at_first = False

    def __init__(self) -> None:
        self.field: WindField | None = None
        self.level = WIND_LEVELS.index(100)
        self.moment = 0
        self.failure = ""

    def applies(self, scene: Scene) -> bool:
        return bool(scene.project.conditions.winds or scene.project.conditions.weather_file)

    def paint(self, canvas: Canvas) -> None:
        if self.field is None:
            return
        axis, winds = self.field.axis_m, self.field.values[self.moment, self.level]
        stride = math.ceil(SPACING_PX * canvas.viewport.m_per_px / (axis[1] - axis[0]))
        shown = range(len(axis) // 2 % stride, len(axis), stride)
        colour = faded(canvas.ink.route, 0.6)
        canvas.painter.setPen(pen(colour, 1.1))
        canvas.painter.setBrush(colour)
        for row in shown:
            for column in shown:
                if canvas.viewport.rect.contains(at := canvas.viewport.to_screen(axis[column], axis[row])):
                    _barb(canvas.painter, at, *_from_and_knots(winds[row, column]), canvas.airspace.lat < 0)

    def legend(self, scene: Scene) -> Sequence[tuple[QColor | None, str]]:
        if self.field is None:
            return [(None, "No wind: its file cannot be read")] if self.failure else []
        when = f", {clock(self.field.times[self.moment])[:5]} UTC" if scene.project.conditions.weather_file else ""
        centre = self._words(*[len(self.field.axis_m) // 2] * 2)
        return [(None, f"Wind at FL{WIND_LEVELS[self.level]:03}{when}"), (scene.ink.route, f"{centre} at the airport")]

    def tip(self, scene: Scene, east_m: float, north_m: float, reach_m: float) -> str | None:
        if self.field is None or max(abs(east_m), abs(north_m)) > self.field.axis_m[-1]:
            return self.failure or None
        row, column = (int(np.abs(self.field.axis_m - metres).argmin()) for metres in (north_m, east_m))
        warmer = self.field.values[self.moment, self.level, row, column, 2]
        return f"FL{WIND_LEVELS[self.level]:03}: {self._words(row, column)}, ISA{round(warmer):+d}"

    def _words(self, row: int, column: int) -> str:
        assert self.field is not None
        bearing, knots = _from_and_knots(self.field.values[self.moment, self.level, row, column])
        return f"{round(bearing) % 360 or 360:03}° {knots:.0f} kt" if knots >= 0.5 else "calm"


def _from_and_knots(wind: np.ndarray) -> tuple[float, float]:
    return math.degrees(math.atan2(-wind[0], -wind[1])) % 360, math.hypot(wind[0], wind[1]) / KT


def _barb(painter: QPainter, at: QPointF, from_deg: float, knots: float, is_southern: bool) -> None:
    """The staff points into the wind. A pennant is 50 kt, a feather 10 and a half feather 5, on the side of the low."""
    pennants, rest = divmod(round(knots / 5), 10)
    painter.drawEllipse(at, 1.2, 1.2)
    if not pennants and not rest:
        return
    painter.save()
    painter.translate(at)
    painter.rotate(from_deg)
    painter.scale(-1 if is_southern else 1, 1)
    painter.drawLine(QPointF(0, 0), QPointF(0, -STAFF_PX))
    y = -STAFF_PX + (4 if (pennants, rest) == (0, 1) else 0)
    for _ in range(pennants):
        painter.drawPolygon(QPolygonF([QPointF(0, y), QPointF(9, y), QPointF(0, y + 5)]))
        y += 7
    for size in [1.0] * (rest // 2) + [0.5] * (rest % 2):
        painter.drawLine(QPointF(0, y), QPointF(9 * size, y - 4 * size))
        y += 3.6
    painter.restore()


class WindDisplay(QObject):
    """Keeps the layer's field up with the project and the clock, while the layer is on."""

    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self.layer = WindLayer()
        self._window = window
        self._asked: object = None
        self._weather_file: str | None = None
        window.map.add_layer(self.layer)
        self._add_menu()
        window.document.project_changed.connect(self._follow_project)
        window.map.layer_switched.connect(self._fetch)
        window.document.clock.changed.connect(self._follow_clock)

    def _add_menu(self) -> None:
        self._menu = self._window.menus["View"].addMenu("Wind level")
        group = QActionGroup(self)
        for index, level in enumerate(WIND_LEVELS):
            action = self._menu.addAction(f"FL{level:03}")
            action.triggered.connect(lambda _=False, index=index: self._show_level(index))
            action.setCheckable(True)
            action.setChecked(index == self.layer.level)
            group.addAction(action)

    def _show_level(self, index: int) -> None:
        self.layer.level = index
        self._window.map.switch(self.layer, True)
        self._window.map.redraw()

    def _follow_project(self) -> None:
        conditions = self._window.document.project.conditions
        self._menu.setEnabled(bool(conditions.winds or conditions.weather_file))
        if conditions.weather_file not in (None, self._weather_file):
            self._window.map.switch(self.layer, True)
        self._weather_file = conditions.weather_file
        self._fetch()

    def _fetch(self) -> None:
        project = self._window.document.project
        if not self._menu.isEnabled() or not self._window.map.is_on(self.layer):
            return
        times, design = [flight.time for flight in project.traffic.flights], project.airspace
        area = Airspace("", design.lat, design.lon, radius_m=design.radius_m)
        request = project.conditions, area, (min(times), max(times)) if times else None
        if request != self._asked:
            self._asked = request
            task = "tmadesk.gui.importing.tasks:wind_field"
            self._window.pool.submit(task, *request, key="wind", on_done=self._show, on_error=self._fail)

    def _show(self, field: WindField | None, failure: str = "") -> None:
        self.layer.field, self.layer.moment, self.layer.failure = field, 0, failure
        self._follow_clock()
        self._window.map.redraw()

    def _fail(self, text: str) -> None:
        self._show(None, text)

    def _follow_clock(self) -> None:
        if (field := self.layer.field) is not None:
            now = self._window.document.clock.time
            moment = len(field.times) // 2 if now is None else int(np.abs(field.times - now).argmin())
            if moment != self.layer.moment:
                self.layer.moment = moment
                self._window.map.redraw()
