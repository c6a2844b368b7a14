"""The map widget: it paints the layers, pans and zooms, and hands the pointer to the tool."""

import html
from dataclasses import replace
from typing import Literal

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRect, QSize, Qt, QTimer, Signal
from PySide6.QtGui import (
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QNativeGestureEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QApplication, QMenu, QToolTip, QWidget

from tmadesk.gui.map import margins
from tmadesk.gui.map.backdrop import Backdrop, paint_layers
from tmadesk.gui.map.canvas import Canvas
from tmadesk.gui.map.chart import chart_layers, extent
from tmadesk.gui.map.ink import current_ink
from tmadesk.gui.map.labels import Space
from tmadesk.gui.map.layer import Depth, Layer
from tmadesk.gui.map.scene import Scene
from tmadesk.gui.map.tool import Pointer, Tool
from tmadesk.gui.map.traffic import traffic_layers
from tmadesk.gui.map.viewport import Viewport
from tmadesk.model.airspace import Airspace
from tmadesk.model.geo import Located, Position, distance_m
from tmadesk.model.units import NM

SETTLE_MS = 120
ZOOM_STEP = 1.25
FIT_MARGIN_PX = 34
KEY_PAN_PX = 60
FARTHEST_M = 400 * NM
ARROWS: dict[int, tuple[int, int]] = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, 1),
    Qt.Key.Key_Down: (0, -1),
}
"""East and north."""


class MapView(QWidget):
    flight_clicked = Signal(object)  # its id, or None for a click on nothing
    layer_switched = Signal(object, bool)
    scene_changed = Signal()
    menu_wanted = Signal(QMenu, Pointer)  # whoever has something to offer there adds it to the menu
    resized = Signal()

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.scene: Scene | None = None
        self.viewport = Viewport()
        self.tool = Tool()
        self.layers: list[Layer] = []
        self.shows_key = True
        self.placeholder = ""  # shown until there is a scene
        self.label_boxes: list[QRect] = []  # of the last frame
        self.block_boxes: list[QRect] = []
        self._off: set[Layer] = set()
        self._backdrop: Backdrop | None = None
        self._is_stale = True
        self._is_fitted = True  # until the user pans or zooms, the view follows the window's size
        self._pressed: Pointer | None = None
        self._gesture: Literal["pan", "drag"] | None = None
        self._pixel: QPointF | None = None
        self._settling = QTimer(self, singleShot=True, interval=SETTLE_MS)
        self._settling.timeout.connect(self.redraw)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMinimumSize(320, 240)
        self.setAccessibleName("Map")
        for layer in (*chart_layers(), *traffic_layers()):
            self.add_layer(layer)

    def sizeHint(self) -> QSize:
        return QSize(900, 700)

    def show_scene(self, scene: Scene) -> None:
        before, self.scene = self.scene, scene
        if before is None or not scene.has_backdrop_of(before):
            self._is_stale = True
        if before is None or _is_elsewhere(before.project.airspace, scene.project.airspace):
            self.fit()
        self.update()
        self.scene_changed.emit()

    def show_draft(self, airspace: Airspace | None) -> None:
        if self.scene is not None:
            self.scene = replace(self.scene, draft=airspace)
            self.update()

    def add_layer(self, layer: Layer) -> None:
        self.layers = sorted([*self.layers, layer], key=lambda each: each.depth)
        if not layer.on_at_first:
            self._off.add(layer)
        self.redraw()

    def is_on(self, layer: Layer) -> bool:
        return layer not in self._off

    def switch(self, layer: Layer, on: bool) -> None:
        if on != self.is_on(layer):
            self._off ^= {layer}
            self.redraw()
            self.layer_switched.emit(layer, on)

    def shown_layers(self) -> list[Layer]:
        return [layer for layer in self.layers if self.scene and self.is_on(layer) and layer.applies(self.scene)]

    def redraw(self) -> None:
        self._is_stale = True
        self.update()

    def set_tool(self, tool: Tool) -> None:
        self.tool.cancel()
        self.tool, self._pressed, self._gesture = tool, None, None
        self._after_input()

    def fit(self) -> None:
        """Show the whole design."""
        if self.scene is not None:
            self.viewport = self.viewport.showing(*extent(self.scene.airspace), FIT_MARGIN_PX)
        self._is_fitted = True
        self.redraw()

    def zoom(self, factor: float, about: QPointF | None = None) -> None:
        self.move_to(self.viewport.zoomed(factor, self.viewport.rect.center() if about is None else about))

    def look_at(self, place: Located) -> None:
        """Bring a place to the middle, unless it is well inside the view already."""
        inner = self.viewport.rect.adjusted(80, 80, -80, -80)
        if self.scene is not None and not inner.contains(pixel := self.pixel(place)):
            self.move_to(self.viewport.panned(inner.center() - pixel))

    def move_to(self, viewport: Viewport) -> None:
        east, north = np.clip((viewport.east_m, viewport.north_m), -FARTHEST_M, FARTHEST_M).tolist()
        self.viewport, self._is_fitted = replace(viewport, east_m=east, north_m=north), False
        self._settling.start()
        self.update()

    def pixel(self, place: Located) -> QPointF:
        assert self.scene is not None
        return self.viewport.to_screen(*self.scene.airspace.projection.to_plane(place.lat, place.lon))

    def flight_at(self, pointer: Pointer, least_depth: Depth = Depth.LAND) -> str | None:
        assert self.scene is not None
        layers = (layer for layer in reversed(self.shown_layers()) if layer.depth >= least_depth)
        return next(
            filter(None, (each.flight_at(self.scene, *pointer.plane, pointer.reach_m) for each in layers)), None
        )

    def tip_at(self, pixel: QPointF) -> str | None:
        assert self.scene is not None
        pointer = self.pointer(pixel)
        tips = (layer.tip(self.scene, *pointer.plane, pointer.reach_m) for layer in reversed(self.shown_layers()))
        return next(filter(None, tips), None)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if self.scene is None:
                painter.fillRect(self.rect(), current_ink().water)
                painter.setPen(current_ink().faint_text)
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, self.placeholder)
            else:
                self._paint(Canvas(painter, self.viewport, self.scene, Space(self.width(), self.height())))

    def _paint(self, canvas: Canvas) -> None:
        scene, layers, ratio = canvas.scene, self.shown_layers(), self.devicePixelRatioF()
        is_replay = scene.clock is not None and scene.draft is None
        kept = tuple(layer for layer in layers if layer.depth <= Depth.TRACKS or (is_replay and layer.is_still))
        live = [layer for layer in layers if layer not in kept]
        if self._backdrop is None or self._is_stale or not self._backdrop.serves(kept, self.viewport, ratio):
            self._backdrop = Backdrop.painted(kept, scene, self.viewport, ratio, self._backdrop)
            self._is_stale = False
        self._backdrop.draw(canvas)

        key = [row for layer in layers for row in layer.legend(scene)] if self.shows_key else []
        place = None if self._pixel is None else self.pointer(self._pixel).place
        notes = margins.lay_out(canvas, key, self.tool.hint(), place)
        for child in self.children():
            if isinstance(child, QWidget) and child.isVisible() and not child.isWindow():
                canvas.space.reserve(child.geometry())
        canvas.blocks = canvas.space.copy()
        paint_layers((layer for layer in live if layer.depth <= Depth.SYMBOLS), canvas)
        canvas.draw_labels()
        paint_layers((layer for layer in live if layer.depth > Depth.SYMBOLS), canvas)
        canvas.draw_labels()
        canvas.painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.tool.paint(canvas)
        for paint in notes:
            paint()
        self.label_boxes, self.block_boxes = canvas.space.labels, canvas.blocks.labels

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.viewport = replace(self.viewport, width=self.width(), height=self.height())
        if self._is_fitted:
            self.fit()
        self.resized.emit()

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip and isinstance(event, QHelpEvent) and self.scene is not None:
            tip = self.tip_at(QPointF(event.pos()))
            QToolTip.showText(event.globalPos(), f"<p style='white-space:pre'>{html.escape(tip)}</p>" if tip else "")
            return True
        if isinstance(event, QNativeGestureEvent) and event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture:
            self.zoom(1 + event.value(), event.position())
            return True
        return super().event(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(ZOOM_STEP ** (event.angleDelta().y() / 120), event.position())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.scene is None:
            return
        pointer = self.pointer(event.position(), event.modifiers())
        if event.button() == Qt.MouseButton.RightButton:
            if self._gesture is None and not self.tool.right_click(pointer):
                self._show_menu(pointer)
        elif self._pressed is None:
            self._pressed, self._pixel = pointer, event.position()
            self._gesture = "pan" if event.button() == Qt.MouseButton.MiddleButton else None
        self._after_input()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.scene is None:
            return
        pointer, last = self.pointer(event.position(), event.modifiers()), self._pixel
        if self._pressed is not None and self._gesture is None:
            last = self._pressed.pixel
            if (pointer.pixel - last).manhattanLength() >= QApplication.startDragDistance() / 2:
                self._gesture = "drag" if self.tool.begin_drag(self._pressed) else "pan"
        if self._gesture == "drag":
            self.tool.drag(pointer)
        elif self._gesture == "pan" and last is not None:
            self.move_to(self.viewport.panned(pointer.pixel - last))
        elif self._pressed is None:
            self.tool.hover(pointer)
        self._pixel = pointer.pixel
        self._after_input()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._pressed is None or event.button() == Qt.MouseButton.RightButton:
            return
        pointer, gesture = self.pointer(event.position(), event.modifiers()), self._gesture
        self._pressed = self._gesture = None
        if gesture == "drag":
            self.tool.end_drag(pointer)
        elif gesture is None and not self.tool.click(pointer):
            self.flight_clicked.emit(self.flight_at(pointer))
        self._after_input()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        is_left = self.scene is not None and event.button() == Qt.MouseButton.LeftButton
        if is_left and self.tool.double_click(self.pointer(event.position(), event.modifiers())):
            self._after_input()
        else:
            self.mousePressEvent(event)

    def leaveEvent(self, event: QEvent) -> None:
        if self._pressed is None:
            self._pixel = None
            self.tool.hover(None)
            self.update()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self._gesture == "drag":
            self.tool.cancel()
            self._pressed = self._gesture = None
        elif self.scene is not None and self._gesture is None and self.tool.key(event.key(), event.modifiers()):
            pass
        elif event.key() in ARROWS:
            east, north = ARROWS[event.key()]
            self.move_to(self.viewport.panned(QPointF(-east, north) * KEY_PAN_PX))
        else:
            super().keyPressEvent(event)
        self._after_input()

    def _show_menu(self, pointer: Pointer) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.menu_wanted.emit(menu, pointer)
        menu.popup(self.mapToGlobal(pointer.pixel.toPoint()))

    def _after_input(self) -> None:
        self.setCursor(Qt.CursorShape.ClosedHandCursor if self._gesture == "pan" else self.tool.cursor)
        self.update()

    def pointer(self, pixel: QPointF, modifiers: Qt.KeyboardModifier = Qt.KeyboardModifier.NoModifier) -> Pointer:
        assert self.scene is not None
        plane = self.viewport.to_plane(pixel)
        place = Position(*self.scene.project.airspace.projection.to_globe(*plane))
        return Pointer(pixel, plane, place, self.viewport.m_per_px, modifiers)


def _is_elsewhere(before: Airspace, after: Airspace) -> bool:
    return before is not after and distance_m(before, after) > 5 * NM
