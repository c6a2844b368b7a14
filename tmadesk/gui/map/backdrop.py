"""The picture of the slow layers, which is moved and stretched for as long as the view is in motion."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage, QPainter

from tmadesk.gui.map.canvas import Canvas
from tmadesk.gui.map.labels import Label, Space
from tmadesk.gui.map.layer import Layer
from tmadesk.gui.map.scene import Scene
from tmadesk.gui.map.viewport import Viewport

MARGIN_PX = 256
"""How far the picture reaches past each side of the window."""


@dataclass(frozen=True, eq=False)
class Backdrop:
    layers: tuple[Layer, ...]
    picture: QImage
    viewport: Viewport
    labels: tuple[Label, ...]

    @classmethod
    def painted(cls, layers: tuple[Layer, ...], scene: Scene, view: Viewport, pixel_ratio: float) -> "Backdrop":
        wide = replace(view, width=view.width + 2 * MARGIN_PX, height=view.height + 2 * MARGIN_PX)
        picture = QImage(round(wide.width * pixel_ratio), round(wide.height * pixel_ratio), QImage.Format.Format_RGB32)
        picture.setDevicePixelRatio(pixel_ratio)
        picture.fill(scene.ink.water)
        with QPainter(picture) as painter:
            canvas = Canvas(painter, wide, replace(scene, draft=None), Space(1, 1))
            paint_layers(layers, canvas)
        return cls(layers, picture, wide, tuple(canvas.labels))

    def place_in(self, view: Viewport) -> QRectF:
        west, south, east, north = self.viewport.bounds
        return QRectF(view.to_screen(west, north), view.to_screen(east, south))

    def serves(self, layers: tuple[Layer, ...], view: Viewport, pixel_ratio: float) -> bool:
        is_same = layers == self.layers and pixel_ratio == self.picture.devicePixelRatio()
        return is_same and self.place_in(view).contains(view.rect)

    def draw(self, canvas: Canvas) -> None:
        place = self.place_in(canvas.viewport)
        if self.viewport.m_per_px == canvas.viewport.m_per_px:
            canvas.painter.drawImage(place.topLeft().toPoint(), self.picture)
        else:
            canvas.painter.drawImage(place, self.picture)
        canvas.labels += self.labels


def paint_layers(layers: Iterable[Layer], canvas: Canvas) -> None:
    for layer in layers:
        canvas.painter.save()
        canvas.painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        try:
            layer.paint(canvas)
        finally:
            canvas.painter.restore()
