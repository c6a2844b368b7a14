"""The interface between the map and whatever the pointer does on it."""

from dataclasses import dataclass

from PySide6.QtCore import QPointF, Qt

from tmadesk.gui.map.canvas import Canvas
from tmadesk.model.geo import Position

REACH_PX = 7.0


@dataclass(frozen=True)
class Pointer:
    """Where the pointer is: in the window, on the airspace's plane and on the globe."""

    pixel: QPointF
    plane: tuple[float, float]
    place: Position
    m_per_px: float
    modifiers: Qt.KeyboardModifier

    @property
    def reach_m(self) -> float:
        return REACH_PX * self.m_per_px


class Tool:
    """The map tells clicks from drags. What a tool does not take pans, selects a flight or opens the menu."""

    cursor = Qt.CursorShape.ArrowCursor

    def hint(self) -> str:
        """What to do next, shown at the top of the map."""
        return ""

    def hover(self, pointer: Pointer | None) -> None:
        """None when the pointer has left the map."""

    def click(self, pointer: Pointer) -> bool:
        return False

    def double_click(self, pointer: Pointer) -> bool:
        """Comes after the `click` for its first half."""
        return False

    def right_click(self, pointer: Pointer) -> bool:
        return False

    def begin_drag(self, pointer: Pointer) -> bool:
        """`pointer` is where the button went down."""
        return False

    def drag(self, pointer: Pointer) -> None:
        pass

    def end_drag(self, pointer: Pointer) -> None:
        pass

    def key(self, key: int, modifiers: Qt.KeyboardModifier) -> bool:
        return False

    def cancel(self) -> None:
        """Give up the gesture under way."""

    def paint(self, canvas: Canvas) -> None:
        pass
