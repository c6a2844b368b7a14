"""What can be done to a part from its context menu."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMenu

from tmadesk.gui import theme
from tmadesk.gui.editor.change import Change
from tmadesk.gui.editor.editor import Editor
from tmadesk.gui.editor.picking import areas_at, parts_at
from tmadesk.gui.map.tool import Pointer
from tmadesk.gui.widgets import caption
from tmadesk.model import construction, reshaping
from tmadesk.model.airspace import Airspace, Leg, Waypoint
from tmadesk.model.editing import set_entry
from tmadesk.model.parts import Part, find, put

ICONS = {
    "entry": "triangle-outline",
    "waypoint": "star-four-points-outline",
    "runway": "road-variant",
    "route": "vector-polyline",
    "shortcut": "arrow-top-right-thin",
    "point_merge": "angle-acute",
    "leg": "vector-curve",
    "grid": "grid",
    "obstacle": "vector-polygon",
    "airspace": "circle-outline",
}


def offer(editor: Editor, menu: QMenu, pointer: Pointer) -> None:
    """The actions of the topmost or the selected part, and a way to each other part that lies there."""
    parts = [*parts_at(editor.view, editor.airspace, pointer), *areas_at(editor.view, editor.airspace, pointer)]
    if parts:
        chosen = editor.selected if editor.selected is not None and editor.selected in parts else parts[0]
        editor.select(chosen)
        _add_part_actions(menu, editor, chosen)
        menu.addSeparator()
        for part in dict.fromkeys(part for part in parts if part != chosen):
            _add(menu, f"Select {part}", partial(editor.select, part), ICONS[part.kind])
    position = f"{pointer.place.lat:.6f}, {pointer.place.lon:.6f}"
    _add(menu, "Copy this position", partial(QGuiApplication.clipboard().setText, position), "content-copy")


def _add_part_actions(menu: QMenu, editor: Editor, part: Part) -> None:
    for change in _changes(editor.airspace, part):
        _add(menu, change.text, partial(editor.apply, change))
    if part.kind not in ("grid", "shortcut"):
        _add(menu, f"Rename {part}", editor.rename_wanted.emit, "form-textbox")
    if part.kind != "airspace":
        _add(menu, f"Delete {part}", partial(editor.delete, part), "trash-can-outline")


def _add(menu: QMenu, text: str, slot: Callable[[], object], icon: str = "") -> None:
    action = menu.addAction(caption(text))
    action.triggered.connect(lambda: slot())
    if icon:
        action.setIcon(theme.icon(icon))


def _changes(airspace: Airspace, part: Part) -> Iterator[Change]:
    match item := find(airspace, part):
        case Waypoint():
            yield from _waypoint_changes(airspace, item.name)
        case Leg() if len(item.waypoints) > 1:
            yield Change(f"Reverse leg {item.name}", put(airspace, reshaping.reversed_leg(item)))
            stacked, name = construction.add_stacked_leg(airspace, item)
            yield Change("Stack another leg on it", stacked, part=Part("leg", name))


def _waypoint_changes(airspace: Airspace, name: str) -> Iterator[Change]:
    if name not in airspace.entries:
        yield Change(f"Make {name} an entry point", set_entry(airspace, name, True))
    elif name in construction.unrouted_entries(airspace) and (airspace.leg or airspace.runways):
        yield Change(f"Give {name} a route", construction.route_entry(airspace, name))
    if name != airspace.metering_fix:
        yield Change(f"Make {name} the metering fix", replace(airspace, metering_fix=name))
    for route in (route for route in airspace.routes if name in route.waypoints):
        if name != route.entry:
            yield Change(f"Take it out of route {route.name}", reshaping.bypass(airspace, route, name))
