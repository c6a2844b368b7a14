"""Which parts lie under the pointer."""

import shapely

from tmadesk.gui.map.sketch import sketch_of
from tmadesk.gui.map.tool import Pointer
from tmadesk.gui.map.view import MapView
from tmadesk.model.airspace import Airspace
from tmadesk.model.parts import Kind, Part
from tmadesk.model.shapes import obstacle_shape

ORDER: tuple[Kind, ...] = (
    "waypoint",
    "runway",
    "leg",
    "route",
    "shortcut",
    "point_merge",
    "obstacle",
    "grid",
    "airspace",
)


def parts_at(view: MapView, airspace: Airspace, pointer: Pointer) -> list[Part]:
    """The parts whose points or lines are within reach, the smaller kinds and the nearer ones first."""
    sketch, point, hidden = sketch_of(airspace), shapely.Point(pointer.plane), _hidden(view)

    def reach_m(part: Part) -> float:
        if part.kind != "waypoint":
            return 0.8 * pointer.reach_m
        # A leg's waypoints must leave enough of it to be grabbed.
        return (0.5 if part.name in sketch.leg_points else 1.3) * pointer.reach_m

    away = dict(zip(sketch.outlines, shapely.distance(list(sketch.outlines.values()), point).tolist(), strict=True))
    near = [part for part in away if away[part] < reach_m(part) and part.kind not in hidden]
    return sorted(near, key=lambda part: (ORDER.index(part.kind), away[part]))


def areas_at(view: MapView, airspace: Airspace, pointer: Pointer) -> list[Part]:
    """The parts that have the pointer inside them."""
    sketch = sketch_of(airspace)
    areas = {Part("obstacle", each.name): obstacle_shape(each, airspace.projection) for each in airspace.obstacles}
    areas |= {Part("point_merge", s.name): fan for s, fan in zip(airspace.point_merges, sketch.fans, strict=True)}
    if airspace.grid:
        areas[Part("grid")] = sketch.outlines[Part("grid")].convex_hull
    inside = [part for part, area in areas.items() if shapely.contains_xy(area, *pointer.plane)]
    return sorted((part for part in inside if part.kind not in _hidden(view)), key=lambda part: areas[part].area)


def _hidden(view: MapView) -> set[Kind]:
    return {kind for layer in view.layers if not view.is_on(layer) for kind in layer.kinds}
