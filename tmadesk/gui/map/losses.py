"""Losses of separation: where they are closest, and during a replay the two aircraft for as long as it lasts."""

import math
from collections.abc import Sequence
from typing import Literal

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor

from tmadesk.gui.map.canvas import Canvas
from tmadesk.gui.map.ink import faded, pen
from tmadesk.gui.map.labels import Label
from tmadesk.gui.map.layer import Depth, Layer
from tmadesk.gui.map.margins import Key
from tmadesk.gui.map.scene import Scene
from tmadesk.gui.map.tracks import TrackSet, flown, planned
from tmadesk.model.units import FT, NM, Floats, clock
from tmadesk.planning.audit import STEP_S, Loss

DIAMOND = np.array([(0, -5.5), (5.5, 0), (0, 5.5), (-5.5, 0)])
MOST_MARKS = 150
"""Past this many, only the closest are marked. The key gives the full count."""


class Losses(Layer):
    depth = Depth.MARKS

    def __init__(self, traffic: Literal["flown", "planned"]) -> None:
        self.title = f"Losses of separation, {traffic}"
        self._traffic = traffic

    def _losses(self, scene: Scene) -> Sequence[Loss]:
        return () if self._traffic == "planned" and scene.outdated else scene.losses.get(self._traffic, ())

    def _tracks(self, scene: Scene) -> TrackSet:
        return flown(scene) if self._traffic == "flown" else planned(scene)

    def _colour(self, scene: Scene) -> QColor:
        return scene.ink.caution if self._traffic == "flown" else scene.ink.danger

    def applies(self, scene: Scene) -> bool:
        return bool(self._losses(scene))

    def shown(self, scene: Scene) -> list[Loss]:
        if scene.clock is None:
            return sorted(self._losses(scene), key=lambda loss: loss.distance_m)[:MOST_MARKS]
        return [loss for loss in self._losses(scene) if loss.start - STEP_S <= scene.clock <= loss.end + STEP_S]

    def paint(self, canvas: Canvas) -> None:
        scene, colour = canvas.scene, self._colour(canvas.scene)
        tracks = self._tracks(scene).by_id
        for loss in self.shown(scene):
            if scene.clock is None:
                fill = colour if self._traffic == "planned" else canvas.ink.plate
                canvas.symbol(DIAMOND, canvas.pixel(loss), 0, pen(colour, 1), fill)
            elif loss.first in tracks and loss.second in tracks:
                first, second = (tracks[name].at(np.array([scene.clock]))[0] for name in (loss.first, loss.second))
                self._pair(canvas, first, second, colour)

    @staticmethod
    def _pair(canvas: Canvas, first: Floats, second: Floats, colour: QColor) -> None:
        """Each has a ring of half the least distance, so that the rings overlap for as long as the loss lasts."""
        radius_px = max(canvas.scene.project.rules.audit_distance_m / 2 / canvas.viewport.m_per_px, 11)
        canvas.line([first[:2], second[:2]], pen(colour, 2, Qt.PenStyle.DotLine))
        for state in (first, second):
            canvas.dot(QPointF(*canvas.viewport.to_pixels(state[:2])), radius_px, pen(colour, 1.6), faded(colour, 0.14))
        text = f"{math.dist(first[:2], second[:2]) / NM:.1f} NM · {round(abs(first[2] - second[2]) / FT, -2):.0f} ft"
        east, north, _ = (first + second) / 2
        canvas.label(Label(east, north, text, colour, 30, 135, radius_px + 6, bold=True))

    def legend(self, scene: Scene) -> Key:
        return [(self._colour(scene), f"Losses, {self._traffic}: {len(self._losses(scene))}")]

    def _at(self, scene: Scene, east_m: float, north_m: float, reach_m: float) -> Loss | None:
        marked, plane = self.shown(scene) if scene.clock is None else [], scene.airspace.projection.to_plane
        return next(
            (each for each in marked if math.dist(plane(each.lat, each.lon), (east_m, north_m)) < reach_m), None
        )

    def flight_at(self, scene: Scene, east_m: float, north_m: float, reach_m: float) -> str | None:
        """One of the pair, and at the next click the other."""
        loss = self._at(scene, east_m, north_m, reach_m)
        return None if loss is None else loss.second if scene.flight_id == loss.first else loss.first

    def tip(self, scene: Scene, east_m: float, north_m: float, reach_m: float) -> str | None:
        if (loss := self._at(scene, east_m, north_m, reach_m)) is None:
            return None
        flights = scene.project.traffic.flight
        pair = " and ".join(flights[name].callsign if name in flights else name for name in (loss.first, loss.second))
        apart = f"{loss.distance_m / NM:.1f} NM and {loss.height_m / FT:.0f} ft apart"
        return f"Loss of separation, {self._traffic}: {pair}\n{apart} at {clock(loss.time)}"
