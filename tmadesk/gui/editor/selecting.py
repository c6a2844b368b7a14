"""The tool that selects parts and drags them by their handles."""

import math
from dataclasses import replace

from PySide6.QtCore import QPointF, Qt

from tmadesk.gui.editor import marks
from tmadesk.gui.editor.change import Change
from tmadesk.gui.editor.editor import Editor
from tmadesk.gui.editor.handles import Handle, body_handle, handles_of
from tmadesk.gui.editor.picking import areas_at, parts_at
from tmadesk.gui.editor.snapping import Aim
from tmadesk.gui.map.canvas import Canvas
from tmadesk.gui.map.layer import Depth
from tmadesk.gui.map.margins import note_beside
from tmadesk.gui.map.sketch import sketch_of
from tmadesk.gui.map.tool import REACH_PX, Pointer, Tool
from tmadesk.gui.map.view import ARROWS
from tmadesk.model.parts import Part

MOVED_AT_ONCE = ("waypoint", "leg", "obstacle")
"""Dragging any other part pans the map unless it is selected, since long lines lie all over the chart."""
NUDGED = ("waypoint", "runway", "obstacle", "grid", "point_merge")


class SelectTool(Tool):
    def __init__(self, editor: Editor) -> None:
        self._editor, self._view = editor, editor.view
        self._hovered: Part | Handle | None = None
        self._held: Handle | None = None
        self._clicked_handle: Handle | None = None
        self._grip = QPointF()  # from the pointer to the handle, so that nothing jumps when it is grabbed
        self._pending: tuple[Aim, Change] | None = None

    def handles(self) -> list[Handle]:
        part = self._editor.selected
        return [] if part is None else handles_of(self._editor.airspace, part)

    def hover(self, pointer: Pointer | None) -> None:
        if pointer is None:
            self._hovered = None
            return
        self._hovered = self._handle_at(pointer) or next(iter(self._parts_at(pointer)), None)
        grabs = isinstance(self._hovered, Handle) or self._draggable_at(pointer) is not None
        self.cursor = Qt.CursorShape.SizeAllCursor if grabs else Qt.CursorShape.ArrowCursor

    def click(self, pointer: Pointer) -> bool:
        """Another click on the same place selects the next thing that lies there."""
        editor = self._editor
        if self._view.flight_at(pointer, Depth.AIRCRAFT):
            editor.select(None)
            return False
        self._clicked_handle = self._handle_at(pointer)
        flight = self._view.flight_at(pointer)
        areas = areas_at(self._view, editor.airspace, pointer)
        stack = list(dict.fromkeys([*self._parts_at(pointer), *([flight] if flight else []), *areas]))
        if self._clicked_handle is not None and (self._clicked_handle.remove or editor.selected not in stack):
            return True  # the selection stays, for a double click or a drag
        current = editor.selected or editor.document.selected
        after = stack.index(current) + 1 if current is not None and current in stack else 0
        chosen = stack[after % len(stack)] if stack else None
        editor.select(chosen if isinstance(chosen, Part) else None)
        self._view.flight_clicked.emit(chosen if isinstance(chosen, str) else None)
        return True

    def double_click(self, pointer: Pointer) -> bool:
        if self._clicked_handle is not None and self._clicked_handle.remove is not None:
            self._editor.apply(self._clicked_handle.remove())
        elif parts := self._parts_at(pointer):
            self._editor.select(parts[0])
            self._editor.rename_wanted.emit()
        else:
            self._view.zoom(2, pointer.pixel)
        return True

    def begin_drag(self, pointer: Pointer) -> bool:
        self._held = self._handle_at(pointer)
        if self._held is None and (part := self._draggable_at(pointer)) is not None:
            self._editor.select(part)
            self._held = body_handle(self._editor.airspace, part, pointer.place)
        if self._held is not None:
            self._grip, self._hovered = self._view.pixel(self._held.place) - pointer.pixel, None
        return self._held is not None

    def drag(self, pointer: Pointer) -> None:
        if self._held is not None:
            aim = self._editor.aim(self._view.pointer(pointer.pixel + self._grip, pointer.modifiers))
            self._pending = aim, self._held.move(aim)
            aim.pointer = replace(aim.pointer, pixel=pointer.pixel)
            self._view.show_draft(self._pending[1].airspace)

    def end_drag(self, pointer: Pointer) -> None:
        self.drag(pointer)
        pending = self._pending
        self.cancel()
        if pending is not None:
            self._editor.apply(pending[1])

    def cancel(self) -> None:
        self._held = self._pending = self._hovered = self._clicked_handle = None
        self._view.show_draft(None)

    def key(self, key: int, modifiers: Qt.KeyboardModifier) -> bool:
        editor = self._editor
        if key == Qt.Key.Key_Escape:
            editor.select(None)
            self._view.flight_clicked.emit(None)
        elif key in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            editor.delete()
        elif key in ARROWS and editor.selected is not None and editor.selected.kind in NUDGED:
            self._nudge(editor.selected, ARROWS[key], 10 if modifiers & Qt.KeyboardModifier.ShiftModifier else 1)
        else:
            return False
        return True

    def paint(self, canvas: Canvas) -> None:
        selected = self._pending[1].part if self._pending and self._pending[1].part else self._editor.selected
        if isinstance(self._hovered, Part) and self._hovered != selected:
            marks.highlight(canvas, self._hovered, strong=False)
        hot = self._hovered if isinstance(self._hovered, Handle) else None
        if selected is not None:
            marks.highlight(canvas, selected, strong=True)
            for handle in reversed(handles_of(canvas.airspace, selected)) if selected.kind != "waypoint" else ():
                if self._pending is None or handle.look != "plus":
                    marks.handle_mark(canvas, handle, hot is not None and hot.place == handle.place)
        if self._pending is not None:
            marks.aim_mark(canvas, self._pending[0], self._pending[1].readout)
        elif hot is not None and selected is not None and selected.kind != "waypoint":
            note_beside(canvas, canvas.pixel(hot.place), hot.name + (" · double-click to remove" if hot.remove else ""))

    def _nudge(self, part: Part, direction: tuple[int, int], pixels: int) -> None:
        airspace = self._editor.airspace
        if (handle := body_handle(airspace, part, airspace)) is not None:
            pixel = self._view.pixel(handle.place) + QPointF(direction[0], -direction[1]) * pixels
            self._editor.apply(handle.move(Aim(airspace, self._view.pointer(pixel), snapping=False)))

    def _handle_at(self, pointer: Pointer) -> Handle | None:
        sketch = sketch_of(self._editor.airspace)
        away = [(math.dist(sketch.plane(h.place), pointer.plane) / pointer.m_per_px, h) for h in self.handles()]
        near = [(round(pixels), handle) for pixels, handle in away if pixels < REACH_PX + 1]
        return min(near, key=lambda each: each[0])[1] if near else None

    def _parts_at(self, pointer: Pointer) -> list[Part]:
        return parts_at(self._view, self._editor.airspace, pointer)

    def _draggable_at(self, pointer: Pointer) -> Part | None:
        selected, parts = self._editor.selected, self._parts_at(pointer)
        if parts and parts[0].kind in MOVED_AT_ONCE and not (selected in parts and parts[0].kind == "obstacle"):
            return parts[0]
        return selected if selected in (*parts, *areas_at(self._view, self._editor.airspace, pointer)) else None
