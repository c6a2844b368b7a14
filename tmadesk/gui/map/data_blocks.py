"""The data blocks of replayed aircraft, as on a radar screen. No block covers another, or an aircraft."""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import chain

from PySide6.QtCore import QLineF, QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QFontMetrics

from tmadesk.gui.map.aircraft import Aircraft, Blip, Target
from tmadesk.gui.map.canvas import ARROWHEAD, Canvas
from tmadesk.gui.map.ink import faded, pen
from tmadesk.gui.map.labels import Size, around, chart_font
from tmadesk.gui.map.layer import Depth, Layer
from tmadesk.gui.map.scene import Scene
from tmadesk.model.units import FPM, FT, KT

LEVEL_MPS = 300 * FPM
MOST_BLOCKS = 50
GAPS_PX = (16, 40)
FONT_SCALE = 0.82


def block_text(target: Target) -> tuple[str, str]:
    """The callsign, with the wake category unless it is medium; the level in hundreds of feet, and the ground speed."""
    flight, altitude_m = target.track.flight, target.trail[0, 2]
    level = "---" if math.isnan(altitude_m) else f"{max(altitude_m / FT / 100, 0):03.0f}"
    title = flight.callsign[:12] + ("" if flight.wake == "M" else f" {flight.wake}")
    return title, f"{level}    {target.ground_speed_mps / KT:.0f}"


class DataBlocks(Layer):
    title = "Data blocks"
    depth = Depth.AIRCRAFT

    def __init__(self, aircraft: Sequence[Aircraft]) -> None:
        self._aircraft = aircraft
        self._offsets: dict[tuple[bool, str], tuple[int, int]] = {}  # of the last frame, kept where there is room
        self._boxes: list[tuple[QRectF, str]] = []  # on the plane

    def applies(self, scene: Scene) -> bool:
        return scene.clock is not None

    def flight_at(self, scene: Scene, east_m: float, north_m: float, reach_m: float) -> str | None:
        return next((flight_id for box, flight_id in self._boxes if box.contains(east_m, north_m)), None)

    def paint(self, canvas: Canvas) -> None:
        blips = [blip for layer in self._aircraft for blip in layer.blips_on(canvas)]
        blips.sort(key=lambda blip: (blip.key[1] != canvas.scene.flight_id, blip.key))
        before, self._offsets, self._boxes = self._offsets, {}, []
        to_plane, _ = canvas.viewport.transform.inverted()
        for blip in blips[:MOST_BLOCKS]:
            text, (x, y) = block_text(blip.target), (round(blip.centre.x()), round(blip.centre.y()))
            size = _size(text[0])
            kept = [(x + offset[0], y + offset[1])] if (offset := before.get(blip.key)) else []
            others = around(blip.centre, size, 45 if blip.is_planned else 225, *GAPS_PX)
            if (box := canvas.blocks.claim(size, chain(kept, others))) is not None:
                self._offsets[blip.key] = box.left() - x, box.top() - y
                self._boxes.append((to_plane.mapRect(QRectF(box)), blip.key[1]))
                _draw(canvas, blip, box, text)


@lru_cache(maxsize=1000)
def _size(title: str) -> Size:
    metrics = QFontMetrics(chart_font(FONT_SCALE, bold=True))
    return max(map(metrics.horizontalAdvance, (title, "000    000"))) + 8, 2 * metrics.ascent() + 7


def _draw(canvas: Canvas, blip: Blip, box: QRect, text: tuple[str, str]) -> None:
    painter, ink, centre = canvas.painter, canvas.ink, blip.centre
    corner = QPointF(min(max(centre.x(), box.left()), box.right()), min(max(centre.y(), box.top()), box.bottom()))
    leader = QLineF(centre, corner)
    painter.setPen(pen(blip.colour, 0))
    painter.drawLine(leader.pointAt(min(7 / max(leader.length(), 1), 1)), corner)
    painter.fillRect(box, faded(ink.plate, 0.88))
    painter.fillRect(QRect(box.left(), box.top(), 2 if blip.is_planned else 1, box.height()), blip.colour)
    if blip.key[1] == canvas.scene.flight_id:
        painter.setPen(pen(ink.accent, 1))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(QRectF(box).adjusted(0.5, 0.5, -0.5, -0.5))
    row_px, colour = (box.height() - 5) // 2, ink.text if blip.is_planned else ink.faint_text
    painter.setPen(colour)
    for row, line in enumerate(text):
        painter.setFont(chart_font(FONT_SCALE, bold=blip.is_planned and row == 0))
        painter.drawText(box.left() + 5, box.top() + (row + 1) * row_px + 1, line)
    if abs(up := blip.target.velocity_mps[2]) > LEVEL_MPS:
        after_level = QPointF(box.left() + 5 + painter.fontMetrics().horizontalAdvance("000  "), box.bottom() - 7)
        canvas.symbol(ARROWHEAD * 0.8, after_level, 0 if up > 0 else 180, None, colour)
