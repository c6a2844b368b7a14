"""The interface between the map and whatever is drawn on it."""

from enum import IntEnum

from tmadesk.gui.map.canvas import Canvas
from tmadesk.gui.map.margins import Key
from tmadesk.gui.map.scene import Scene
from tmadesk.model.parts import Kind


class Depth(IntEnum):
    """Layers are painted in this order.

    Those up to TRACKS form the backdrop, a picture that is kept while the map pans and the clock runs, so they may
    take tens of milliseconds. The others are painted for every frame and have a millisecond or two. Labels are drawn
    between SYMBOLS and AIRCRAFT.
    """

    LAND = 0
    FIELD = 1  # heat maps, contours, wind
    RINGS = 2
    TRACKS = 3
    GRID = 4
    ROUTES = 5
    SYMBOLS = 6
    AIRCRAFT = 7
    MARKS = 8


class Layer:
    """Subclass it and hand it to `MapView.add_layer`.

    The map repaints every layer when the project, the schedule or the theme changes, and those above the backdrop
    when the clock or the selection does. After any other change, call `MapView.redraw`.
    """

    title = ""  # of its switch; a layer with no title is always on
    depth = Depth.FIELD
    on_at_first = True
    is_still = False  # it shows the project alone, so its picture outlasts schedules and the ticks of a replay
    kinds: tuple[Kind, ...] = ()  # of the parts that it draws, which cannot be picked while it is off

    def paint(self, canvas: Canvas) -> None:
        raise NotImplementedError

    def applies(self, scene: Scene) -> bool:
        """A layer that has nothing to show is not painted, and has no switch."""
        return True

    def legend(self, scene: Scene) -> Key:
        """Rows for the map's key. A row with no colour is a heading, and several are stripes."""
        return ()

    def tip(self, scene: Scene, east_m: float, north_m: float, reach_m: float) -> str | None:
        """Plain text about what lies within reach of the resting pointer."""
        return None

    def flight_at(self, scene: Scene, east_m: float, north_m: float, reach_m: float) -> str | None:
        """The id of the flight that a click there selects."""
        return None
