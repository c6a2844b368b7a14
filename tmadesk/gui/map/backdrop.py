"""The picture of the slow layers, which is moved and stretched for as long as the view is in motion."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import takewhile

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
    scene: Scene
    picture: QImage
    viewport: Viewport
    labels: tuple[Label, ...] = ()
    base: "Backdrop | None" = None  # the lowest layers alone, as far as they are still

    @classmethod
    def painted(
        cls, layers: tuple[Layer, ...], scene: Scene, view: Viewport, ratio: float, earlier: "Backdrop | None"
    ) -> "Backdrop":
        """A new schedule leaves the base of the earlier picture as good as it was."""
        wide = replace(view, width=view.width + 2 * MARGIN_PX, height=view.height + 2 * MARGIN_PX)
        still, scene = tuple(takewhile(lambda layer: layer.is_still, layers)), replace(scene, draft=None)
        base = earlier.base if earlier else None
        is_same = base is not None and base.viewport == wide and scene.has_chart_of(base.scene)
        if base is None or not (is_same and base.serves(still, view, ratio)):
            picture = QImage(round(wide.width * ratio), round(wide.height * ratio), QImage.Format.Format_RGB32)
            picture.setDevicePixelRatio(ratio)
            picture.fill(scene.ink.water)
            base = cls((), scene, picture, wide)._under(still, scene)
        return replace(base._under(layers[len(still) :], scene), base=base)

    def _under(self, layers: tuple[Layer, ...], scene: Scene) -> "Backdrop":
        picture = QImage(self.picture)
        with QPainter(picture) as painter:
            canvas = Canvas(painter, self.viewport, scene, Space(1, 1), list(self.labels))
            paint_layers(layers, canvas)
        return Backdrop((*self.layers, *layers), scene, picture, self.viewport, tuple(canvas.labels))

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
