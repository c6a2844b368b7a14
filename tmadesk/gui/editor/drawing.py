"""The tools that add parts. Each shows the design as it would be after the next click."""

from dataclasses import replace
from itertools import pairwise

import shapely
from PySide6.QtCore import Qt

from tmadesk.gui.editor import marks
from tmadesk.gui.editor.change import Change
from tmadesk.gui.editor.editor import Editor
from tmadesk.gui.editor.snapping import Aim
from tmadesk.gui.map.canvas import Canvas
from tmadesk.gui.map.ink import faded, pen
from tmadesk.gui.map.labels import Label, Space
from tmadesk.gui.map.margins import range_and_bearing
from tmadesk.gui.map.tool import Pointer, Tool
from tmadesk.model import construction
from tmadesk.model.airspace import Obstacle
from tmadesk.model.arcs import Arc
from tmadesk.model.editing import set_entry
from tmadesk.model.geo import Position, bearing_deg, distance_m
from tmadesk.model.grid import Grid
from tmadesk.model.outlines import line, midpoint, shortcut_points
from tmadesk.model.parts import Part, numbered_name, possible_shortcuts, put
from tmadesk.model.reshaping import grid_place, grid_steps
from tmadesk.model.units import NM

ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)
NEW_SWEEP_DEG = 90.0


class DrawingTool(Tool):
    """Collects `places` by clicks, until `change` gives what the next click is to do and `is_last` agrees."""

    cursor = Qt.CursorShape.CrossCursor
    hints: tuple[str, ...] = ()  # for each click; the last holds from there on
    takes_drags = False  # a drag is the same as a click at each end

    def __init__(self, editor: Editor) -> None:
        self.editor = editor
        self.places: list[Position] = []
        self._aim: Aim | None = None
        self._change: Change | None = None

    def lacks(self) -> str:
        """Why the tool cannot be used on this design."""
        return ""

    def place(self, aim: Aim) -> Position:
        return aim.place()

    def change(self, aim: Aim) -> Change | None:
        raise NotImplementedError

    def is_last(self, aim: Aim) -> bool:
        return True

    def hint(self) -> str:
        return self.lacks() or self.hints[min(len(self.places), len(self.hints) - 1)]

    def hover(self, pointer: Pointer | None) -> None:
        self._aim = None if pointer is None or self.lacks() else self.editor.aim(pointer)
        self._change = None
        if self._aim is not None:
            self.place(self._aim)
            self._change = self.change(self._aim)
        self.editor.view.show_draft(self._change.airspace if self._change else None)

    def click(self, pointer: Pointer) -> bool:
        self.hover(pointer)
        if self._aim is not None and self._change is not None and self.is_last(self._aim):
            self.finish(self._change)
        elif self._aim is not None:
            self.add(self._aim)
            self.hover(pointer)
        return True

    def add(self, aim: Aim) -> None:
        if (place := self.place(aim)) not in self.places:
            self.places.append(place)

    def finish(self, change: Change | None) -> None:
        if change is not None:
            self.cancel()
            self.editor.apply(change)
            self.editor.tool_done.emit()

    def begin_drag(self, pointer: Pointer) -> bool:
        return self.takes_drags and not self.places and not self.lacks() and self.click(pointer)

    def drag(self, pointer: Pointer) -> None:
        self.hover(pointer)

    def end_drag(self, pointer: Pointer) -> None:
        self.click(pointer)

    def right_click(self, pointer: Pointer) -> bool:
        return self.key(Qt.Key.Key_Escape, pointer.modifiers)

    def key(self, key: int, modifiers: Qt.KeyboardModifier) -> bool:
        if key == Qt.Key.Key_Escape:
            self.cancel() if self.places else self.editor.tool_done.emit()
        elif key in (Qt.Key.Key_Backspace, Qt.Key.Key_Delete):
            del self.places[-1:]
            self.hover(self._aim.pointer if self._aim else None)
        else:
            return False
        return True

    def cancel(self) -> None:
        self.places = []
        self.hover(None)

    def paint(self, canvas: Canvas) -> None:
        if self._change is not None and self._change.part is not None:
            marks.highlight(canvas, self._change.part, strong=True)
        elif self.places:
            ahead = [self.place(self._aim)] if self._aim else []
            canvas.shape(line(canvas.airspace, [*self.places, *ahead]), pen(canvas.ink.accent, 1.8))
        for place in self.places:
            canvas.dot(canvas.pixel(place), 3.5, pen(canvas.ink.accent, 1.5), canvas.ink.plate)
        if self._aim is not None:
            marks.aim_mark(canvas, self._aim, self._change.readout if self._change else "")


class WaypointTool(DrawingTool):
    hints = ("Click where the waypoint goes",)

    def place(self, aim: Aim) -> Position:
        return aim.place(points=False)

    def change(self, aim: Aim) -> Change | None:
        airspace, name = construction.add_waypoint(aim.airspace, place := self.place(aim))
        return Change(f"Add {name}", airspace, range_and_bearing(airspace, place), Part("waypoint", name))


class EntryTool(WaypointTool):
    hints = ("Click where arrivals enter, or on a waypoint to make it an entry point",)

    def change(self, aim: Aim) -> Change | None:
        airspace, name = aim.airspace, aim.waypoint(but=aim.airspace.entries)
        if name is None:
            airspace, name = construction.add_waypoint(airspace, self.place(aim), "ENTRY")
        readout = range_and_bearing(airspace, airspace.waypoint[name])
        return Change(f"Add entry point {name}", set_entry(airspace, name, True), readout, Part("waypoint", name))


class _TwoPlaceTool(DrawingTool):
    takes_drags = True

    def change(self, aim: Aim) -> Change | None:
        if not self.places or distance_m(self.places[0], aim.free) < aim.pointer.reach_m / 2:
            return None
        aim.caught = None
        return self.between(self.places[0], aim)

    def add(self, aim: Aim) -> None:
        self.places = self.places or [self.place(aim)]

    def between(self, start: Position, aim: Aim) -> Change:
        raise NotImplementedError


class RunwayTool(_TwoPlaceTool):
    hints = ("Click the landing threshold", "Click the far end of the runway")

    def between(self, start: Position, aim: Aim) -> Change:
        heading = aim.direction(bearing_deg(start, aim.free))
        airspace, name = construction.add_runway(aim.airspace, start, heading, distance_m(start, aim.free))
        readout = f"{heading:03.0f}°T  {airspace.runway[name].length_m:.0f} m"
        return Change(f"Add runway {name}", airspace, readout, Part("runway", name))


class PointMergeTool(_TwoPlaceTool):
    hints = ("Click the merge point", "Click the middle of the outer leg")

    def lacks(self) -> str:
        return "" if self.editor.airspace.runways else "A point merge needs a runway: add one first"

    def place(self, aim: Aim) -> Position:
        return aim.place(points=False)

    def between(self, start: Position, aim: Aim) -> Change:
        radius_m, middle = aim.length(distance_m(start, aim.free), 5 * NM), aim.direction(bearing_deg(start, aim.free))
        arc = Arc(start, radius_m, (middle - NEW_SWEEP_DEG / 2) % 360, NEW_SWEEP_DEG)
        airspace, name = construction.add_point_merge(
            aim.airspace, arc, construction.facing_runway(aim.airspace, start)
        )
        readout = f"Radius {radius_m / NM:g} NM, {middle:03.0f}°T"
        return Change(f"Add point merge {name}", airspace, readout, Part("point_merge", name))


class CircleTool(_TwoPlaceTool):
    hints = ("Click the centre of the obstacle", "Click its edge")

    def between(self, start: Position, aim: Aim) -> Change:
        radius_m, name = (
            aim.length(distance_m(start, aim.free), 0.1 * NM),
            numbered_name(aim.airspace, "obstacle", "Area "),
        )
        airspace = put(aim.airspace, Obstacle(name, (start,), radius_m))
        return Change(f"Add obstacle {name}", airspace, f"Radius {radius_m / NM:g} NM", Part("obstacle", name))


class GridTool(_TwoPlaceTool):
    hints = ("Click one corner of the grid", "Click the opposite corner")

    def lacks(self) -> str:
        return "" if self.editor.airspace.runways else "A grid needs a runway: add one first"

    def finish(self, change: Change | None) -> None:
        super().finish(change)
        if self.editor.document.project.settings.method != "tree":
            self.editor.told.emit("To plan on the grid, choose Arrival trees as the method.")

    def between(self, start: Position, aim: Aim) -> Change:
        airspace, old = aim.airspace, aim.airspace.grid
        corner = Grid(start.lat, start.lon, old.runway if old else airspace.runways[0].name)
        corner = replace(corner, side_m=old.side_m) if old else corner
        up, right = (min(max(round(steps), -98), 98) or 1 for steps in grid_steps(airspace, corner, aim.free))
        middle = grid_place(airspace, corner, up / 2, right / 2)
        grid = replace(corner, lat=middle.lat, lon=middle.lon, rows=abs(up) + 1, columns=abs(right) + 1)
        return Change("Draw the grid", put(airspace, grid), f"{grid.rows} × {grid.columns} nodes", Part("grid"))


class PolygonTool(DrawingTool):
    hints = (*["Click the corners of the obstacle"] * 3, "Click the first corner, double-click or press Enter to close")

    def _closed(self, corners: list[Position]) -> Change | None:
        airspace = self.editor.airspace
        if len(corners) < 3 or not line(airspace, corners).convex_hull.area:
            return None
        name = numbered_name(airspace, "obstacle", "Area ")
        drawn = put(airspace, Obstacle(name, tuple(corners)))
        return Change(f"Add obstacle {name}", drawn, range_and_bearing(*corners[-2:]), Part("obstacle", name))

    def _is_on(self, corner: Position, aim: Aim) -> bool:
        return distance_m(corner, aim.free) < aim.pointer.reach_m

    def is_last(self, aim: Aim) -> bool:
        return len(self.places) > 2 and self._is_on(self.places[0], aim)

    def change(self, aim: Aim) -> Change | None:
        is_new = not any(self._is_on(corner, aim) for corner in self.places)
        return self._closed([*self.places, self.place(aim)] if is_new else self.places)

    def add(self, aim: Aim) -> None:
        if not any(self._is_on(corner, aim) for corner in self.places):
            super().add(aim)

    def double_click(self, pointer: Pointer) -> bool:
        self.finish(self._closed(self.places))
        return True

    def key(self, key: int, modifiers: Qt.KeyboardModifier) -> bool:
        if key in ENTER:
            self.finish(self._closed(self.places))
        return key in ENTER or super().key(key, modifiers)


class ShortcutTool(DrawingTool):
    hints = ("Click the waypoint, or the boundary crossing, from which flights may go direct to the merge point",)

    def lacks(self) -> str:
        return "" if possible_shortcuts(self.editor.airspace) else "A shortcut needs a route to a sequencing leg"

    def add(self, aim: Aim) -> None:
        pass

    def change(self, aim: Aim) -> Change | None:
        """Every route that passes the place gets the shortcut."""
        airspace = aim.airspace
        starts = {s: shortcut_points(airspace, s)[0] for s in possible_shortcuts(airspace) if not s.is_present}
        # The boundary's shortcut of a route that begins inside is that of its entry point.
        starts = {s: at for s, at in starts.items() if s.start or at != airspace.waypoint[s.route.entry]}
        nearest = min(starts.values(), key=lambda start: distance_m(start, aim.free), default=None)
        aim.caught = None
        if nearest is None or distance_m(nearest, aim.free) > 4 * aim.pointer.reach_m:
            return None
        chosen = [shortcut for shortcut, start in starts.items() if start == nearest]
        for shortcut in chosen:
            airspace = put(airspace, shortcut)
        readout = f"Direct from {chosen[0].start or 'the boundary'}, for {', '.join(s.route.name for s in chosen)}"
        return Change("Add a shortcut", airspace, readout, Part("shortcut", chosen[0].name))


class RulerTool(DrawingTool):
    hints = ("Click or drag to measure", "Click to add a leg; Escape clears the ruler")
    takes_drags = True

    def change(self, aim: Aim) -> Change | None:
        return None

    def begin_drag(self, pointer: Pointer) -> bool:
        self.places = []
        return super().begin_drag(pointer)

    def legs(self) -> list[tuple[Position, Position]]:
        ahead = [self.place(self._aim)] if self._aim else []
        return [(a, b) for a, b in pairwise([*self.places, *ahead]) if a != b]

    def paint(self, canvas: Canvas) -> None:
        accent, legs = canvas.ink.accent, self.legs()
        for a, b in legs:
            canvas.shape(shapely.LineString([canvas.plane(a), canvas.plane(b)]), pen(faded(canvas.ink.plate, 0.8), 5))
        super().paint(canvas)
        for a, b in legs:
            middle, side = canvas.plane(midpoint(a, b)), bearing_deg(a, b) - 90
            canvas.label(Label(*middle, range_and_bearing(a, b), accent, side_deg=side, bold=True))
        if len(legs) > 1:
            total = f"Total {sum(distance_m(a, b) for a, b in legs) / NM:.1f} NM"
            canvas.label(Label(*canvas.plane(legs[-1][1]), total, accent, 1, bold=True))
        canvas.space = Space(canvas.viewport.width, canvas.viewport.height)  # these go over the chart's labels
        canvas.draw_labels()
