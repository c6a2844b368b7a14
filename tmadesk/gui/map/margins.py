"""The notes at the map's edges: scale bar, key, the pointer's position and the tool's hint."""

import math
from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QPointF, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFontMetrics

from tmadesk.gui.map.canvas import Canvas
from tmadesk.gui.map.ink import faded, pen
from tmadesk.gui.map.labels import chart_font
from tmadesk.model.coordinates import chart_latitude, chart_longitude
from tmadesk.model.geo import Located, bearing_deg, distance_m
from tmadesk.model.units import NM

EDGE_PX = 10
PADDING_PX = 7
SWATCH_PX = 22
SCALE_BAR_PX = 130
POSITION_PX = 240

Key = Sequence[tuple[QColor | tuple[QColor, ...] | None, str]]


def round_number(at_most: float) -> float:
    """The greatest of 1, 2, 5, 10, 20 and so on, or of their tenths, that is no greater."""
    power = 10.0 ** math.floor(math.log10(at_most))
    return max(step * power for step in (1, 2, 5) if step * power <= at_most * (1 + 1e-9))


def range_and_bearing(start: Located, end: Located) -> str:
    return f"{round(bearing_deg(start, end)) % 360:03}°T  {distance_m(start, end) / NM:.1f} NM"


def lay_out(canvas: Canvas, key: Key, hint: str, pointer: Located | None) -> list[Callable[[], None]]:
    """Keep the notes' places free of labels, and return the functions that paint them."""
    width, height, metrics = canvas.viewport.width, canvas.viewport.height, QFontMetrics(chart_font(0.88))
    scale = QRect(EDGE_PX, height - EDGE_PX - 26, SCALE_BAR_PX + 50, 26)
    canvas.space.reserve(scale)
    canvas.space.reserve(QRect(width - POSITION_PX, scale.top(), POSITION_PX, height))
    notes: list[Callable[[], None]] = [partial(_scale_bar, canvas, scale)]
    if key:
        key = key[: max((height // 2) // metrics.height(), 1)]
        longest = max(metrics.horizontalAdvance(text) + (SWATCH_PX if colour else 0) for colour, text in key)
        box = QRect(0, 0, min(longest, width // 2) + 2 * PADDING_PX, len(key) * metrics.height() + PADDING_PX)
        box.moveBottomRight(QPointF(width - EDGE_PX, height - 2 * EDGE_PX - metrics.height() - 4).toPoint())
        canvas.space.reserve(box)
        notes.append(partial(_key, canvas, box, key))
    if pointer is not None:
        where = f"{chart_latitude(pointer.lat)} {chart_longitude(pointer.lon)}"
        text = f"{where}   {range_and_bearing(canvas.airspace, pointer)}"
        box = QRect(QPointF().toPoint(), text_size(text))
        box.moveBottomRight(QPointF(width - EDGE_PX, height - EDGE_PX).toPoint())
        notes.append(partial(note, canvas, box, text))
    if hint:
        size = metrics.boundingRect(QRect(0, 0, width - 170, 0), Qt.TextFlag.TextWordWrap, hint).size() + QSize(22, 12)
        box = QRect((width - size.width()) // 2, EDGE_PX, size.width(), size.height())
        notes.append(partial(note, canvas, box, hint, canvas.ink.accent))
    return notes


def text_size(text: str) -> QSize:
    return QFontMetrics(chart_font(0.88)).size(0, text) + QSize(2 * PADDING_PX, 6)


def note(canvas: Canvas, box: QRect, text: str, colour: QColor | None = None) -> None:
    """Text on a plate; a coloured one if it is to be noticed."""
    _plate(canvas, box, colour)
    canvas.painter.setPen(canvas.ink.text if colour is None else canvas.ink.plate)
    canvas.painter.drawText(box, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, text)


def note_beside(canvas: Canvas, pixel: QPointF, text: str) -> None:
    """A read-out that follows the pointer and stays in the window."""
    size, view = text_size(text), canvas.viewport
    left = min(max(round(pixel.x()) + 16, 2), view.width - size.width() - 2)
    top = min(max(round(pixel.y()) + 16, 2), view.height - size.height() - 2)
    note(canvas, QRect(left, top, size.width(), size.height()), text, canvas.ink.text)


def _plate(canvas: Canvas, box: QRect, colour: QColor | None = None) -> None:
    painter = canvas.painter
    painter.setFont(chart_font(0.88))
    painter.setPen(pen(faded(canvas.ink.ring, 0.35)) if colour is None else Qt.PenStyle.NoPen)
    painter.setBrush(faded(canvas.ink.plate if colour is None else colour, 0.92))
    painter.drawRoundedRect(QRectF(box).adjusted(0.5, 0.5, -0.5, -0.5), 5, 5)


def _scale_bar(canvas: Canvas, box: QRect) -> None:
    painter, ink = canvas.painter, canvas.ink
    miles = round_number(SCALE_BAR_PX * canvas.viewport.m_per_px / NM)
    parts = 4 if f"{miles:e}".startswith("2") else 5
    part_px = miles * NM / canvas.viewport.m_per_px / parts
    left, top = box.left() + 4.5, box.bottom() - 6.5
    painter.setPen(pen(ink.route))
    for index in range(parts):
        painter.setBrush(ink.plate if index % 2 else ink.route)
        painter.drawRect(QRectF(left + index * part_px, top, part_px, 4))
    painter.setFont(chart_font(0.85))
    painter.setPen(ink.text)
    for text, at in (("0", 0.0), (f"{miles:g} NM", parts * part_px)):
        digits = painter.fontMetrics().horizontalAdvance(text.split()[0])
        painter.drawText(QPointF(left + at - digits / 2, top - 4), text)


def _key(canvas: Canvas, box: QRect, key: Key) -> None:
    painter = canvas.painter
    _plate(canvas, box)
    row_px = painter.fontMetrics().height()
    for index, (colour, text) in enumerate(key):
        row = QRectF(box.left() + PADDING_PX, box.top() + PADDING_PX / 2 + index * row_px, 0, row_px)
        row.setRight(box.right() - 2)
        if colour is not None:
            stripes = colour if isinstance(colour, tuple) else (colour,)
            width = (SWATCH_PX - 7) / len(stripes)
            for count, stripe in enumerate(stripes):
                painter.fillRect(QRectF(row.left() + count * width, round(row.center().y()) - 4, width, 8), stripe)
            row.setLeft(row.left() + SWATCH_PX)
        painter.setPen(canvas.ink.faint_text if colour is None else canvas.ink.text)
        painter.drawText(row, Qt.AlignmentFlag.AlignVCenter, text)
