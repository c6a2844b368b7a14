"""The comparison on the map. Time to final and noise would hide each other, so one is on at a time."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import shapely
from PySide6.QtCore import QObject
from PySide6.QtGui import QColor

from tmadesk.files.report.chart import HEAT_COLOURS, Area, Heat
from tmadesk.gui import theme
from tmadesk.gui.comparison.results import Results
from tmadesk.gui.map.canvas import Canvas
from tmadesk.gui.map.ink import faded, pen
from tmadesk.gui.map.layer import Depth, Layer
from tmadesk.gui.map.scene import Scene
from tmadesk.gui.map.view import MapView
from tmadesk.planning.audit import Loss

if TYPE_CHECKING:
    from tmadesk.analysis.noise.exposure import Metric

SETS = ("baseline", "planned")
HEAT_OPACITY = 0.9
AREA_OPACITY = 0.6

Legend = Sequence[tuple[QColor | None, str]]


class Overlay(Layer):
    on_at_first = False

    def __init__(self, title: str, results: Results) -> None:
        self.title, self._results = title, results
        self.heading = ""
        self.bounds: tuple[float, float, float, float] | None = None  # west, south, east and north

    def applies(self, scene: Scene) -> bool:
        return scene.schedule is not None

    def legend(self, scene: Scene) -> Legend:
        if self.heading:
            return [(None, self.heading), *self._key()]
        state = "failed; see Comparison" if self._results.error else "computing…" if self._results.project else "solve"
        return [(None, f"{self.title} ({state})")]

    def load(self, metric: "Metric") -> None:
        """Take what there is to show from the results. Without a `heading` there is nothing."""
        raise NotImplementedError

    def _key(self) -> Legend:
        raise NotImplementedError


class HeatLayer(Overlay):
    depth = Depth.TRACKS  # its cells lie right under the tracks, which would hide them

    def __init__(self, index: int, results: Results) -> None:
        super().__init__(f"Time to final, {SETS[index]}", results)
        self._index = index
        self._heat: Heat | None = None

    def load(self, metric: "Metric") -> None:
        self._heat, self.heading = None, ""
        if comparison := self._results.comparison:
            from tmadesk.files.report.maps import heats

            self._heat = heats(comparison)[self._index]
            self.bounds = (-self._heat.reach_m, -self._heat.reach_m, self._heat.reach_m, self._heat.reach_m)
            self.heading = f"Minimum time to final: {comparison.sides[self._index].name}"

    def paint(self, canvas: Canvas) -> None:
        if (heat := self._heat) and self.bounds:
            rgba = (heat.rgba * (1, 1, 1, HEAT_OPACITY)).astype(np.uint8)
            canvas.image(rgba, self.bounds, smooth=False)

    def tip(self, scene: Scene, east_m: float, north_m: float, reach_m: float) -> str | None:
        if (heat := self._heat) is None or max(abs(east_m), abs(north_m)) >= heat.reach_m:
            return None
        row, column = (int((axis / heat.reach_m + 1) / 2 * len(heat.values)) for axis in (north_m, east_m))
        return (
            f"{heat.values[row, column]:.1f} min to final at least" if np.isfinite(heat.values[row, column]) else None
        )

    def _key(self) -> Legend:
        assert self._heat is not None
        steps = np.linspace(0, self._heat.most, len(HEAT_COLOURS))
        return [(QColor(colour), f"{step:g} min") for colour, step in zip(HEAT_COLOURS, steps, strict=True)]


class NoiseLayer(Overlay):
    """The contours of the set at `index` or, with none, the change between the two."""

    def __init__(self, index: int | None, results: Results) -> None:
        super().__init__(f"Noise, {'difference' if index is None else SETS[index]}", results)
        self._index = index
        self.areas: list[Area] = []

    def load(self, metric: "Metric") -> None:
        self.areas, self.heading = [], ""
        if (noise := self._results.noise) and (comparison := self._results.comparison):
            from tmadesk.files.report import maps

            if self._index is None:
                self.areas, title = maps.change_areas(noise.difference[metric]), maps.change_title(metric, comparison)
            else:
                self.areas = maps.level_areas((noise.before, noise.after)[self._index][metric])
                title = maps.level_title(metric, comparison.sides[self._index])
            self.bounds = shapely.GeometryCollection([a.shape for a in self.areas]).bounds if self.areas else None
            self.heading = title + " (an estimate)" * noise.estimated

    def paint(self, canvas: Canvas) -> None:
        for area in self.areas:
            colour = QColor(area.colour)
            canvas.shape(area.shape, pen(colour.darker(125), 0), faded(colour, AREA_OPACITY))

    def tip(self, scene: Scene, east_m: float, north_m: float, reach_m: float) -> str | None:
        inside = (area for area in reversed(self.areas) if shapely.contains_xy(area.shape, east_m, north_m))
        return next((f"{self.heading}\nAt least {area.label}" for area in inside), None)

    def _key(self) -> Legend:
        return [(QColor(area.colour), area.label) for area in self.areas]


class FirstComeLosses(Layer):
    """The map audits the flown and planned tracks itself. This baseline exists only once it has been compared."""

    title = "Losses, first come"
    depth = Depth.MARKS

    def __init__(self, results: Results) -> None:
        self._results = results

    @property
    def _losses(self) -> Sequence[Loss]:
        comparison = self._results.comparison
        return comparison.before.losses if comparison and not comparison.before.is_recorded else ()

    def applies(self, scene: Scene) -> bool:
        return bool(self._losses)

    def paint(self, canvas: Canvas) -> None:
        for loss in self._losses:
            canvas.dot(canvas.pixel(loss), 6, pen(theme.current().warning, 1.5))

    def legend(self, scene: Scene) -> Legend:
        return [(theme.current().warning, f"{self.title}: {len(self._losses)}")]


class Overlays(QObject):
    """Has the results computed while one of the layers is on."""

    def __init__(self, view: MapView, results: Results) -> None:
        super().__init__(view)
        self._view, self._results = view, results
        self.metric: Metric = "lden"
        self.heat = [HeatLayer(index, results) for index in (0, 1)]
        self.noise = [NoiseLayer(index, results) for index in (0, 1, None)]
        self._layers: list[Overlay] = [*self.heat, *self.noise]
        for layer in self._layers:
            view.add_layer(layer)
        view.add_layer(FirstComeLosses(results))
        results.changed.connect(view.update)
        view.layer_switched.connect(self._switched)
        results.changed.connect(self._load)

    def set_metric(self, metric: "Metric") -> None:
        self.metric = metric
        self._load()

    def _switched(self, layer: Layer, on: bool) -> None:
        if on and layer in self._layers:
            for other in self._layers:
                self._view.switch(other, other is layer)
            self._load()

    def _load(self) -> None:
        for layer in filter(self._view.is_on, self._layers):
            self._results.ask(with_noise=layer in self.noise)
            layer.load(self.metric)
            self._view.redraw()
