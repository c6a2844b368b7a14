"""Aircraft at the replay's clock, with trails and data blocks as on a radar screen."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFontMetrics

from tmadesk.gui.map.canvas import ARROWHEAD, Canvas, polygon
from tmadesk.gui.map.ink import faded, pen
from tmadesk.gui.map.labels import around, chart_font
from tmadesk.gui.map.layer import Depth, Layer
from tmadesk.gui.map.scene import Scene
from tmadesk.gui.map.tracks import Track, TrackSet, flown, planned
from tmadesk.model.units import FPM, FT, KT, Floats

TRAIL_S = np.arange(0.0, 91.0, 15.0)
"""How long ago the aircraft was at each dot of its trail."""
LEVEL_MPS = 300 * FPM
MOST_BLOCKS = 60
_WING = [(0, -8), (1.3, -6), (1.3, -2), (7.5, 2), (7.5, 3.6), (1.3, 1.8), (1, 5), (3.2, 6.8), (3.2, 8), (0, 7.2)]
PLANE = np.array([*_WING, *((-right, down) for right, down in _WING[-2:0:-1])])


@dataclass(frozen=True, eq=False)
class Target:
    """`trail` holds east, north and altitude, the present first."""

    track: Track
    trail: Floats
    velocity_mps: Floats  # east, north and up

    @classmethod
    def of(cls, track: Track, clock: float) -> "Target":
        first, last = track.trajectory.time[[0, -1]]
        before, after = max(clock - 8, first), min(clock + 8, last)
        states = track.at(np.array([before, after, *(clock - TRAIL_S[clock - TRAIL_S >= first])]))
        return cls(track, states[2:], (states[1] - states[0]) / max(after - before, 1e-3))

    def block(self) -> tuple[str, str]:
        """The callsign, with the wake category unless it is medium; level in hundreds of feet and ground speed."""
        flight, (east, north, _) = self.track.flight, self.velocity_mps
        level = "---" if math.isnan(self.trail[0, 2]) else f"{max(self.trail[0, 2] / FT / 100, 0):03.0f}"
        title = flight.callsign[:12] + ("" if flight.wake == "M" else f" {flight.wake}")
        return title, f"{level}    {math.hypot(east, north) / KT:.0f}"


class Aircraft(Layer):
    """Planned aircraft are solid and have their entry's colour; flown ones are hollow and grey."""

    depth = Depth.AIRCRAFT

    def __init__(self, is_planned: bool) -> None:
        self.title = "Planned aircraft" if is_planned else "Flown aircraft"
        self._is_planned = is_planned
        self._offsets: dict[str, QPointF] = {}  # of the last frame's blocks, which stay put while they can

    def _tracks(self, scene: Scene) -> TrackSet:
        return planned(scene) if self._is_planned else flown(scene)

    def applies(self, scene: Scene) -> bool:
        return scene.clock is not None and bool(self._tracks(scene).tracks)

    def targets(self, scene: Scene) -> list[Target]:
        assert scene.clock is not None
        return [Target.of(track, scene.clock) for track in self._tracks(scene).airborne(scene.clock)]

    def flight_at(self, scene: Scene, east_m: float, north_m: float, reach_m: float) -> str | None:
        away = {t.track.flight.id: math.dist(t.trail[0, :2], (east_m, north_m)) for t in self.targets(scene)}
        return min((name for name in away if away[name] < 1.6 * reach_m), key=away.__getitem__, default=None)

    def paint(self, canvas: Canvas) -> None:
        scene, ink, shown = canvas.scene, canvas.ink, []
        for target in self.targets(scene):
            pixels = canvas.viewport.to_pixels(target.trail[:, :2])
            centre, flight = QPointF(*pixels[0]), target.track.flight
            if not canvas.viewport.rect.contains(centre):
                continue
            colour = scene.colour(flight.entry) if self._is_planned else ink.flown
            canvas.painter.setPen(pen(faded(colour, 0.75), 2.6))
            canvas.painter.drawPoints(polygon(pixels[1:]))
            if flight.id == scene.flight_id:
                canvas.dot(centre, 13, pen(ink.accent, 1.6), faded(ink.accent, 0.15))
            heading = math.degrees(math.atan2(*target.velocity_mps[:2]))
            outline, fill = (ink.plate, colour) if self._is_planned else (colour, ink.plate)
            canvas.symbol(PLANE * (1.15 if self._is_planned else 1), centre, heading, pen(outline, 0), fill)
            canvas.blocks.reserve(QRect(round(centre.x()) - 7, round(centre.y()) - 7, 14, 14))
            shown.append((target, centre, colour))
        shown.sort(key=lambda each: (each[0].track.flight.id != scene.flight_id, each[0].track.flight.id))
        before, self._offsets = self._offsets, {}
        for target, centre, colour in shown[:MOST_BLOCKS]:
            self._block(canvas, target, centre, colour, before.get(target.track.flight.id))

    def _block(self, canvas: Canvas, target: Target, centre: QPointF, colour: QColor, offset: QPointF | None) -> None:
        painter, ink, (title, data) = canvas.painter, canvas.ink, target.block()
        bold, plain = chart_font(0.82, self._is_planned), chart_font(0.82)
        row_px = QFontMetrics(plain).ascent() + 1
        width = max(QFontMetrics(bold).horizontalAdvance(title), QFontMetrics(plain).horizontalAdvance("000    000"))
        size = QSize(width + 9, 2 * row_px + 5)

        def places() -> Iterator[QRect]:
            if offset is not None:
                yield QRect((centre + offset).toPoint(), size)
            yield from around(centre, size, 45 if self._is_planned else 225, 16, 38)

        if (box := canvas.blocks.claim(places())) is None:
            return
        kept = offset is not None and box.topLeft() == (centre + offset).toPoint()
        self._offsets[target.track.flight.id] = offset if kept and offset else QPointF(box.topLeft()) - centre
        corner = QPointF(min(max(centre.x(), box.left()), box.right()), min(max(centre.y(), box.top()), box.bottom()))
        leader = QLineF(centre, corner)
        painter.setPen(pen(faded(colour, 0.8), 0))
        painter.drawLine(leader.pointAt(min(8 / max(leader.length(), 1), 1)), corner)
        painter.fillRect(box, faded(ink.plate, 0.88))
        if self._is_planned:
            painter.fillRect(QRect(box.left(), box.top(), 2, box.height()), colour)
        if target.track.flight.id == canvas.scene.flight_id:
            painter.setPen(pen(ink.accent, 1))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(QRectF(box).adjusted(0.5, 0.5, -0.5, -0.5))
        painter.setPen(ink.text if self._is_planned else ink.faint_text)
        for row, (font, text) in enumerate(((bold, title), (plain, data)), 1):
            painter.setFont(font)
            painter.drawText(box.left() + 5, box.top() + row * row_px + 1, text)
        if abs(up := target.velocity_mps[2]) > LEVEL_MPS:
            between = QPointF(
                box.left() + 5 + painter.fontMetrics().horizontalAdvance("000  "), box.top() + 1.65 * row_px + 1
            )
            canvas.symbol(ARROWHEAD * 0.8, between, 0 if up > 0 else 180, None, painter.pen().color())
