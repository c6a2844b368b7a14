"""Aircraft at the replay's clock, with their trails."""

import math
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRect, QRectF
from PySide6.QtGui import QColor

from tmadesk.gui.map.canvas import Canvas
from tmadesk.gui.map.ink import faded, pen
from tmadesk.gui.map.layer import Depth, Layer
from tmadesk.gui.map.scene import Scene
from tmadesk.gui.map.tracks import Track, TrackSet, flown, planned
from tmadesk.model.units import Floats

TRAIL_S = np.arange(0.0, 91.0, 15.0)
"""How long ago the aircraft was at each dot of its trail."""
_WING = [(0, -8), (1.3, -6), (1.3, -2), (7.5, 2), (7.5, 3.6), (1.3, 1.8), (1, 5), (3.2, 6.8), (3.2, 8), (0, 7.2)]
PLANE = np.array([*_WING, *((-right, down) for right, down in _WING[-2:0:-1])])


@dataclass(frozen=True, eq=False)
class Target:
    """`trail` holds east, north and altitude, the present first."""

    track: Track
    trail: Floats
    velocity_mps: Floats  # east, north and up
    ground_speed_mps: float  # which in a sharp turn is more than the velocity shows

    @classmethod
    def of(cls, track: Track, clock: float) -> "Target":
        first, last = track.trajectory.time[[0, -1]]
        before, after = max(clock - 8, first), min(clock + 8, last)
        states = track.at(np.array([before, after, *(clock - TRAIL_S[clock - TRAIL_S >= first])]))
        span_s, (then, now, soon) = max(after - before, 1e-3), states[(0, 2, 1), :2].tolist()
        speed_mps = (math.dist(then, now) + math.dist(now, soon)) / span_s
        return cls(track, states[2:], (states[1] - states[0]) / span_s, speed_mps)


@dataclass(frozen=True, eq=False)
class Blip:
    """A target as it was drawn."""

    target: Target
    centre: QPointF
    colour: QColor
    is_planned: bool

    @property
    def key(self) -> tuple[bool, str]:
        """Planned aircraft sort first."""
        return not self.is_planned, self.target.track.flight.id


class Aircraft(Layer):
    """Planned aircraft are solid and have their entry's colour; flown ones are hollow and grey."""

    depth = Depth.AIRCRAFT

    def __init__(self, is_planned: bool) -> None:
        self.title = "Planned aircraft" if is_planned else "Flown aircraft"
        self._is_planned = is_planned
        self._drawn: tuple[Canvas, list[Blip]] | None = None

    def _tracks(self, scene: Scene) -> TrackSet:
        return planned(scene) if self._is_planned else flown(scene)

    def applies(self, scene: Scene) -> bool:
        return scene.clock is not None and bool(self._tracks(scene).tracks)

    def targets(self, scene: Scene) -> list[Target]:
        assert scene.clock is not None
        return [Target.of(track, scene.clock) for track in self._tracks(scene).airborne(scene.clock)]

    def blips_on(self, canvas: Canvas) -> list[Blip]:
        return self._drawn[1] if self._drawn is not None and self._drawn[0] is canvas else []

    def flight_at(self, scene: Scene, east_m: float, north_m: float, reach_m: float) -> str | None:
        away = {t.track.flight.id: math.dist(t.trail[0, :2], (east_m, north_m)) for t in self.targets(scene)}
        return min((name for name in away if away[name] < 1.6 * reach_m), key=away.__getitem__, default=None)

    def paint(self, canvas: Canvas) -> None:
        scene, ink, window, blips = canvas.scene, canvas.ink, canvas.viewport.rect, []
        for target in self.targets(scene):
            pixels = canvas.viewport.to_pixels(target.trail[:, :2])
            centre, flight = QPointF(*pixels[0].tolist()), target.track.flight
            if not window.contains(centre):
                continue
            colour = scene.colour(flight.entry) if self._is_planned else ink.flown
            trail = faded(colour, 0.8)
            for x, y in pixels[1:].tolist():
                canvas.painter.fillRect(QRectF(x - 1.2, y - 1.2, 2.4, 2.4), trail)
            if flight.id == scene.flight_id:
                canvas.dot(centre, 13, pen(ink.accent, 1.6), faded(ink.accent, 0.15))
            heading = math.degrees(math.atan2(*target.velocity_mps[:2]))
            outline, fill = (ink.plate, colour) if self._is_planned else (colour, ink.plate)
            canvas.symbol(PLANE * (1.15 if self._is_planned else 1), centre, heading, pen(outline, 0), fill)
            canvas.blocks.reserve(QRect(round(centre.x()) - 7, round(centre.y()) - 7, 14, 14))
            blips.append(Blip(target, centre, colour, self._is_planned))
        self._drawn = canvas, blips
