"""What the tools draw on top of the chart: highlights, handles and snap marks."""

import shapely
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt

from tmadesk.gui.editor.handles import Handle
from tmadesk.gui.editor.snapping import Aim
from tmadesk.gui.map.canvas import Canvas
from tmadesk.gui.map.ink import faded, pen
from tmadesk.gui.map.margins import note_beside
from tmadesk.model.outlines import outline
from tmadesk.model.parts import Part, find


def highlight(canvas: Canvas, part: Part, strong: bool) -> None:
    if (item := find(canvas.airspace, part)) is None:
        return
    shape, accent = outline(canvas.airspace, item), canvas.ink.accent
    if isinstance(shape, shapely.Point):
        centre = canvas.viewport.to_screen(shape.x, shape.y)
        canvas.dot(centre, 11, pen(accent, 1.6) if strong else None, faded(accent, 0.2))
        return
    canvas.shape(shape, pen(faded(accent, 0.22), 8))
    if strong:
        canvas.shape(shape, pen(accent, 1.8))


def handle_mark(canvas: Canvas, handle: Handle, hot: bool) -> None:
    painter, ink, centre = canvas.painter, canvas.ink, canvas.pixel(handle.place)
    line, fill = pen(ink.accent, 1.5), ink.accent if hot else ink.plate
    if handle.look == "square":
        painter.setPen(line)
        painter.setBrush(fill)
        painter.drawRoundedRect(QRectF(centre - QPointF(4, 4), centre + QPointF(4, 4)), 1, 1)
    elif handle.look == "ring":
        canvas.dot(centre, 5, line, fill)
    else:
        canvas.dot(centre, 5.5, None, faded(ink.accent, 1 if hot else 0.7))
        painter.setPen(pen(ink.plate, 1.3))
        for arm in (QPointF(2.6, 0), QPointF(0, 2.6)):
            painter.drawLine(QLineF(centre - arm, centre + arm))


def aim_mark(canvas: Canvas, aim: Aim, readout: str) -> None:
    """Shows what the pointer has snapped to, and the figures of the gesture."""
    caught, colour = aim.caught, canvas.ink.caution
    if caught is not None and caught.to:
        if caught.guide is not None:
            canvas.shape(shapely.LineString(caught.guide), pen(colour, 1, Qt.PenStyle.DashLine))
        canvas.dot(canvas.pixel(caught.place), 9, pen(colour, 1.6))
        readout = f"{readout} · {caught.to}" if readout else caught.to
    if readout:
        note_beside(canvas, aim.pointer.pixel, readout)
