"""The tool that draws a route: from an entry point, by waypoints old or new, to a leg or a runway."""

from dataclasses import replace

from PySide6.QtCore import Qt

from tmadesk.gui.editor.change import Change
from tmadesk.gui.editor.drawing import ENTER, DrawingTool
from tmadesk.gui.editor.picking import parts_at
from tmadesk.gui.editor.snapping import Aim
from tmadesk.gui.map.margins import range_and_bearing
from tmadesk.gui.map.tool import Pointer
from tmadesk.model import construction
from tmadesk.model.editing import set_entry
from tmadesk.model.geo import Position
from tmadesk.model.outlines import position
from tmadesk.model.parts import Part, put


class RouteTool(DrawingTool):
    hints = (
        "Click an entry point, or the place for a new one",
        "Click waypoints, then a leg or a runway. Enter goes on along the route met, or to the nearest leg or runway",
    )

    def place(self, aim: Aim) -> Position:
        name = aim.waypoint()
        return position(aim.airspace.waypoint[name]) if name else aim.place(points=False)

    def is_last(self, aim: Aim) -> bool:
        return self._end(aim) is not None

    def change(self, aim: Aim) -> Change | None:
        if not self.places:
            return None
        if (end := self._end(aim)) is not None:
            aim.caught = None
            return replace(self._route(self.places, end), readout=f"To {end}")
        place = self.place(aim)
        return replace(self._route([*self.places, place]), readout=range_and_bearing(self.places[-1], place))

    def double_click(self, pointer: Pointer) -> bool:
        return self.key(Qt.Key.Key_Return, pointer.modifiers)

    def key(self, key: int, modifiers: Qt.KeyboardModifier) -> bool:
        if key not in ENTER:
            return super().key(key, modifiers)
        if self.places:
            drawn = self._route(self.places)
            self.finish(replace(drawn, airspace=construction.completed(drawn.airspace, drawn.airspace.routes[-1])))
        return True

    def _end(self, aim: Aim) -> Part | None:
        parts = parts_at(self.editor.view, aim.airspace, aim.pointer) if self.places else []
        ends = [part for part in parts if part.kind in ("leg", "runway")]
        # Stacked legs share their line; one that begins at the pointer is the likelier meant.
        starting = (
            e for e in ends if e.kind == "leg" and Part("waypoint", aim.airspace.leg[e.name][1].waypoints[0]) in parts
        )
        return next(starting, ends[0] if ends else None)

    def _route(self, places: list[Position], end: Part | None = None) -> Change:
        airspace = self.editor.airspace
        names: list[str] = []
        known = {position(waypoint): waypoint.name for waypoint in airspace.waypoints}
        for place in dict.fromkeys(places):
            if (name := known.get(place)) is None:
                airspace, name = construction.add_waypoint(airspace, place, "WP" if names else "ENTRY")
            names.append(name)
        airspace, name = construction.add_route(set_entry(airspace, names[0], True), tuple(names))
        if end is not None:
            airspace = put(airspace, construction.ending_at(airspace.routes[-1], end))
        return Change(f"Add route {name}", airspace, part=Part("route", name))
