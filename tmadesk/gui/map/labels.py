"""Placing text on the map so that no two labels overlap."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache, lru_cache

import numpy as np
from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QGuiApplication, QPainter, QPainterPath, QPixmap

from tmadesk.gui.map.ink import faded, pen

PADDING_PX = 2
TURNS_DEG = (0, 45, -45, 90, -90, 135, -135, 180)

Size = tuple[int, int]


@dataclass(frozen=True)
class Label:
    """Text beside a point of the plane. The first line is the title and the rest are smaller and fainter.

    It goes `gap_px` away on the `side_deg` (clockwise from up) if there is room, else on another side, else nowhere.
    With no gap it is centred on the point.
    """

    east_m: float
    north_m: float
    text: str
    colour: QColor
    priority: float = 0.0  # the greatest is placed first
    side_deg: float = 45.0
    gap_px: float = 8.0
    bold: bool = False
    small: bool = False

    def with_detail(self, detail: str) -> "Label":
        return replace(self, text=f"{self.text}\n{detail}") if detail else self

    def shorter_forms(self) -> Iterator["Label"]:
        """Itself, and then its title alone."""
        yield self
        if "\n" in self.text:
            yield replace(self, text=self.text.partition("\n")[0])


class Space:
    """The pixels of one frame that are still free for text."""

    def __init__(self, width: int, height: int) -> None:
        self._window = QRect(0, 0, width, height)
        self._taken = np.zeros((height, width), dtype=bool)
        self.labels: list[QRect] = []

    def reserve(self, rect: QRect) -> None:
        rect = rect.intersected(self._window)
        self._taken[rect.top() : rect.bottom() + 1, rect.left() : rect.right() + 1] = True

    def copy(self) -> "Space":
        other = Space(0, 0)
        other._window, other._taken = self._window, self._taken.copy()
        return other

    def claim(self, size: Size, corners: Iterable[tuple[int, int]]) -> QRect | None:
        """Take a box at the first of the top left corners where it is in the window and free."""
        (width, height), (rows, columns) = size, self._taken.shape
        for left, top in corners:
            if 0 <= left <= columns - width and 0 <= top <= rows - height:
                pixels = self._taken[top : top + height, left : left + width]
                if not np.count_nonzero(pixels):
                    pixels[:] = True
                    self.labels.append(QRect(left, top, width, height))
                    return self.labels[-1]
        return None


def around(anchor: QPointF, size: Size, side_deg: float, *gaps_px: float) -> Iterator[tuple[int, int]]:
    """Top left corners for a box beside `anchor`, the wished side first."""
    x, y = round(anchor.x()), round(anchor.y())
    return ((x + right, y + down) for gap in gaps_px for right, down in _offsets(size, side_deg, gap))


@lru_cache(maxsize=2000)
def _offsets(size: Size, side_deg: float, gap_px: float) -> list[tuple[int, int]]:
    offsets = []
    for turn in TURNS_DEG if gap_px else (0,):
        right, down = math.sin(math.radians(side_deg + turn)), -math.cos(math.radians(side_deg + turn))
        # On a slant the box touches the gap's circle with a corner, and otherwise with the middle of a side.
        across, along = (min(max(1.6 * part, -1), 1) if gap_px else 0 for part in (right, down))
        left, top = gap_px * right + (across - 1) * size[0] / 2, gap_px * down + (along - 1) * size[1] / 2
        offsets.append((round(left), round(top)))
    return offsets


@cache
def chart_font(scale: float = 0.88, bold: bool = False) -> QFont:
    font = QFont(QGuiApplication.font())
    font.setPointSizeF(font.pointSizeF() * scale)
    font.setBold(bold)
    return font


def lettering(label: Label, faint: QColor, halo: QColor, pixel_ratio: float) -> QPixmap:
    scale = 0.8 if label.small else 0.9
    return _lettering(label.text, scale, label.bold, label.colour.rgba(), faint.rgba(), halo.rgba(), pixel_ratio)


@lru_cache(maxsize=2000)
def _lettering(text: str, scale: float, bold: bool, colour: int, faint: int, halo: int, pixel_ratio: float) -> QPixmap:
    """The text with a halo that keeps it legible over lines. Stroking letters is slow, hence the cache."""
    rows = []
    width, baseline = 0, PADDING_PX - 1
    for index, line in enumerate(text.split("\n")):
        font = chart_font(0.78) if index else chart_font(scale, bold)
        metrics = QFontMetrics(font)
        line = metrics.elidedText(line, Qt.TextElideMode.ElideRight, 260)
        width, baseline = max(width, metrics.horizontalAdvance(line)), baseline + metrics.ascent()
        rows.append((QPointF(PADDING_PX, baseline), font, line, QColor.fromRgba(faint if index else colour)))
    area = QRectF(0, 0, width + 2 * PADDING_PX, baseline + PADDING_PX + 1)

    pixmap = QPixmap(math.ceil(area.width() * pixel_ratio), math.ceil(area.height() * pixel_ratio))
    pixmap.setDevicePixelRatio(pixel_ratio)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        outline = QPainterPath()
        for start, font, line, _ in rows:
            outline.addText(start, font, line)
        painter.strokePath(outline, pen(faded(QColor.fromRgba(halo), 0.8), 3.0))
        for start, font, line, ink in rows:
            painter.setFont(font)
            painter.setPen(ink)
            painter.drawText(start, line)
    return pixmap
