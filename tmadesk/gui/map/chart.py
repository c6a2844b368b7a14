"""The layers of the chart: land, rings and the parts of the airspace."""

import math
from collections.abc import Iterable
from itertools import pairwise

import numpy as np
import shapely
from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QBrush

from tmadesk.files.coastline import land_around
from tmadesk.gui.map.canvas import Canvas, polygon
from tmadesk.gui.map.ink import faded, pen
from tmadesk.gui.map.labels import Label
from tmadesk.gui.map.layer import Depth, Layer
from tmadesk.gui.map.margins import round_number
from tmadesk.gui.map.scene import Scene
from tmadesk.gui.map.sketch import sketch_of
from tmadesk.gui.map.wording import leg_text, obstacle_text, restriction_text
from tmadesk.model.airspace import Airspace, Waypoint
from tmadesk.model.arcs import arc_of
from tmadesk.model.geo import bearing_deg
from tmadesk.model.outlines import outline
from tmadesk.model.shapes import obstacle_shape
from tmadesk.model.units import NM, Floats

LAND_REACHES_M = (250 * NM, 700 * NM)
"""The far coasts take longer to load, so they wait until the view reaches them."""
RING_SPACING_PX = 90
CENTRE_LINE_NM = 10
FIX_NAMES_M_PER_PX = 600
LIMITS_M_PER_PX = 420
LEG_NAMES_M_PER_PX = 130
TRIANGLE = np.array([(0, -7), (6.2, 4.2), (-6.2, 4.2)])
STAR = np.array([(0, -6), (1.7, -1.7), (6, 0), (1.7, 1.7), (0, 6), (-1.7, 1.7), (-6, 0), (-1.7, -1.7)])


def chart_layers() -> list[Layer]:
    return [Land(), Rings(), Boundary(), GridNodes(), Obstacles(), Routes(), Runways(), Waypoints(), Names(), Limits()]


def extent(airspace: Airspace) -> tuple[float, float, float, float]:
    """West, south, east and north of the boundary, the entry points and the grid."""
    sketch = sketch_of(airspace)
    corners = [(-airspace.radius_m,) * 2, (airspace.radius_m,) * 2, *(sketch.at[name] for name in airspace.entries)]
    if airspace.grid:
        corners += shapely.get_coordinates(outline(airspace, airspace.grid)).tolist()
    return shapely.MultiPoint(corners).bounds


def circle(radius_m: float) -> Floats:
    angles = np.radians(np.arange(361))
    return radius_m * np.column_stack([np.sin(angles), np.cos(angles)])


class Land(Layer):
    title = "Coastline"
    depth = Depth.LAND
    is_still = True

    def paint(self, canvas: Canvas) -> None:
        near_m, far_m = LAND_REACHES_M
        land = land_around(
            canvas.airspace.projection, near_m if max(map(abs, canvas.viewport.bounds)) < near_m else far_m
        )
        canvas.shape(land, None, canvas.ink.land)
        canvas.shape(land, pen(canvas.ink.coast, 0))


class Rings(Layer):
    title = "Range rings"
    depth = Depth.RINGS
    is_still = True

    def paint(self, canvas: Canvas) -> None:
        step_nm = round_number(min(RING_SPACING_PX * canvas.viewport.m_per_px, canvas.airspace.radius_m / 3) / NM)
        view = shapely.box(*canvas.viewport.bounds)
        nearest = max(math.ceil(view.distance(shapely.Point(0, 0)) / NM / step_nm), 1)
        farthest_m = min(canvas.airspace.radius_m - 1, float(np.hypot(*shapely.get_coordinates(view).T).max()))
        for miles in np.arange(nearest, farthest_m / NM / step_nm) * step_nm:
            canvas.line(circle(miles * NM), pen(faded(canvas.ink.ring, 0.26), 0))
            canvas.label(Label(0, miles * NM, f"{miles:g}", canvas.ink.ring, priority=-5, gap_px=0, small=True))


class Boundary(Layer):
    """The boundary circle, divided like a compass rose."""

    depth = Depth.GRID
    is_still = True

    def paint(self, canvas: Canvas) -> None:
        radius_m, ink, view = canvas.airspace.radius_m, canvas.ink, canvas.viewport
        rim = circle(radius_m)
        canvas.line(rim, pen(faded(ink.ring, 0.8), 0))
        if radius_m / view.m_per_px < 90:
            return
        for bearing in range(0, 360, 5):
            tick_px = 8 if bearing % 30 == 0 else 5 if bearing % 10 == 0 else 3
            inner = rim[bearing] * (1 - tick_px * view.m_per_px / radius_m)
            canvas.painter.drawLine(QLineF(view.to_screen(*rim[bearing]), view.to_screen(*inner)))
            if bearing % 30 == 0:
                text = f"{bearing:03}" if bearing else f"N · {radius_m / NM:.3g} NM"
                east, north = rim[bearing] * (1 - 19 * view.m_per_px / radius_m)
                canvas.label(Label(east, north, text, ink.ring, priority=-4, gap_px=0, small=True))


class GridNodes(Layer):
    title = "Grid"
    kinds = ("grid",)
    depth = Depth.GRID
    is_still = True

    def applies(self, scene: Scene) -> bool:
        return scene.airspace.grid is not None

    def paint(self, canvas: Canvas) -> None:
        layout, ink = sketch_of(canvas.airspace).layout, canvas.ink
        assert layout is not None
        nodes = layout.points
        canvas.lines([*nodes[:, (0, -1)], *nodes[(0, -1), :].swapaxes(0, 1)], pen(faded(ink.ring, 0.25), 0))
        if layout.grid.side_m / canvas.viewport.m_per_px > 10:
            canvas.painter.setPen(pen(faded(ink.ring, 0.75), 3 if nodes.size < 2000 else 0))
            canvas.painter.drawPoints(polygon(canvas.viewport.to_pixels(nodes.reshape(-1, 2))))
        canvas.lines(sketch_of(canvas.airspace).closed_edges, pen(faded(ink.danger, 0.35), 0))
        for entry, node in layout.entry_nodes.items():
            colour = canvas.scene.colour(entry)
            canvas.line([sketch_of(canvas.airspace).at[entry], nodes[node]], pen(colour, 1, Qt.PenStyle.DotLine))
            canvas.dot(canvas.viewport.to_screen(*nodes[node]), 4, pen(colour, 1.6), ink.plate)
        if layout.final_edge and layout.contains(layout.final_edge[0]):
            start, end = (nodes[node] for node in layout.final_edge)
            canvas.line([start, end], pen(ink.leg, 1.6))
            canvas.arrow(start, end, ink.leg)


class Obstacles(Layer):
    title = "Obstacles"
    kinds = ("obstacle",)
    depth = Depth.GRID

    def applies(self, scene: Scene) -> bool:
        return bool(scene.airspace.obstacles)

    def paint(self, canvas: Canvas) -> None:
        clock, danger = canvas.scene.clock, canvas.ink.danger
        for obstacle in canvas.airspace.obstacles:
            shape = obstacle_shape(obstacle, canvas.airspace.projection)
            if shape.is_empty:
                continue
            if clock is None or obstacle.is_active(clock, clock):
                canvas.shape(shape, None, faded(danger, 0.08))
                canvas.shape(shape, None, QBrush(faded(danger, 0.3), Qt.BrushStyle.BDiagPattern))
            lasting = obstacle.start is None and obstacle.end is None
            canvas.shape(
                shape, pen(faded(danger, 0.85), 1.3, Qt.PenStyle.SolidLine if lasting else Qt.PenStyle.DashLine)
            )
            middle = shape.representative_point()
            canvas.label(Label(middle.x, middle.y, obstacle_text(obstacle), danger, priority=4, gap_px=0))


class Routes(Layer):
    title = "Routes and legs"
    kinds = ("route", "shortcut", "leg", "point_merge")
    depth = Depth.ROUTES
    is_still = True

    def applies(self, scene: Scene) -> bool:
        return bool(scene.airspace.routes or scene.airspace.point_merges)

    def paint(self, canvas: Canvas) -> None:
        sketch, ink = sketch_of(canvas.airspace), canvas.ink
        for fan in sketch.fans:
            canvas.shape(fan, None, faded(ink.route, 0.055))
        canvas.lines(sketch.shortcuts, pen(faded(ink.route, 0.7), 1, Qt.PenStyle.DashLine))
        for segment in sketch.segments:
            canvas.line(segment, pen(faded(ink.route, 0.8), 1))
            canvas.arrow(*segment, ink.route, size=0.85)
        for name, (system, leg) in canvas.airspace.leg.items():
            corners = [sketch.at[waypoint] for waypoint in leg.waypoints]
            canvas.line(corners, pen(ink.leg, 1.8))
            self._turn_points(canvas, sketch.turns[name], sketch.at[system.merge_point])
            for start, end in list(pairwise(corners))[:1]:
                canvas.arrow(start, end, ink.leg, size=1.1)

    @staticmethod
    def _turn_points(canvas: Canvas, turns_m: Floats, merge_m: tuple[float, float]) -> None:
        """A tick towards the merge point at each place where a flight may turn."""
        inwards = merge_m - turns_m
        tips = turns_m + inwards / np.maximum(np.hypot(*inwards.T), 1)[:, None] * 4 * canvas.viewport.m_per_px
        canvas.painter.setPen(pen(faded(canvas.ink.leg, 0.8), 0))
        for turn, tip in canvas.viewport.to_pixels(np.stack([turns_m, tips], axis=1)).tolist():
            canvas.painter.drawLine(QLineF(*turn, *tip))


class Runways(Layer):
    depth = Depth.SYMBOLS
    is_still = True

    def paint(self, canvas: Canvas) -> None:
        airspace, ink = canvas.airspace, canvas.ink
        for runway in airspace.runways:
            threshold = np.array(canvas.plane(runway))
            ahead = np.array([math.sin(math.radians(runway.heading_deg)), math.cos(math.radians(runway.heading_deg))])
            centre_line = shapely.LineString([threshold, threshold - ahead * CENTRE_LINE_NM * NM])
            canvas.shape(centre_line, pen(faded(ink.route, 0.55), 1, Qt.PenStyle.DashLine))
            strip = pen(ink.text, max(3.0, 60 / canvas.viewport.m_per_px))
            strip.setCapStyle(Qt.PenCapStyle.FlatCap)
            canvas.line([threshold, threshold + ahead * max(runway.length_m, 8 * canvas.viewport.m_per_px)], strip)
            canvas.keep_clear(canvas.pixel(runway), 4)
            (east, north), side = threshold, -120 if runway.name.endswith("L") else 120
            canvas.label(Label(east, north, runway.name, ink.text, 9, runway.heading_deg + side, bold=True))
        if not airspace.runways:
            canvas.dot(canvas.pixel(airspace), 5, pen(ink.text, 1.5))


class Waypoints(Layer):
    title = "Waypoints"
    kinds = ("waypoint",)
    depth = Depth.SYMBOLS
    is_still = True

    def paint(self, canvas: Canvas) -> None:
        airspace, ink, sketch = canvas.airspace, canvas.ink, sketch_of(canvas.airspace)
        for waypoint, centre in _in_view(canvas):
            if waypoint.name in airspace.entries:
                canvas.symbol(TRIANGLE, centre, 0, pen(ink.plate, 1), canvas.scene.colour(waypoint.name))
            elif waypoint.name in sketch.merge_points:
                canvas.dot(centre, 6.5, pen(ink.leg, 1), ink.plate)
                canvas.symbol(STAR, centre, 0, None, ink.leg)
            elif waypoint.name in sketch.leg_points:
                canvas.dot(centre, 2.4, pen(ink.leg, 1), ink.plate)
            else:
                canvas.symbol(STAR * 0.85, centre, 0, pen(ink.route, 1), ink.plate)
            canvas.keep_clear(centre, 3 if waypoint.name in sketch.leg_points else 5)


class Names(Layer):
    title = "Names"
    depth = Depth.SYMBOLS
    is_still = True

    def paint(self, canvas: Canvas) -> None:
        airspace, ink, sketch = canvas.airspace, canvas.ink, sketch_of(canvas.airspace)
        m_per_px = _crowding(canvas)
        for waypoint, _ in _in_view(canvas):
            name, (east, north) = waypoint.name, sketch.at[waypoint.name]
            outwards = math.degrees(math.atan2(east, north))
            if name in airspace.entries:
                canvas.label(Label(east, north, name, ink.text, 8, outwards, 9, bold=True))
            elif name in sketch.merge_points:
                side = outwards + (0 if len(airspace.point_merges) > 1 else 90)  # never towards another merge point
                canvas.label(Label(east, north, name, ink.text, 7, side, 10, bold=True))
            elif name not in sketch.leg_points and m_per_px < FIX_NAMES_M_PER_PX:
                canvas.label(Label(east, north, name, ink.route, 2, outwards, 7, small=True))
            elif m_per_px < LEG_NAMES_M_PER_PX:
                side = bearing_deg(airspace.waypoint[sketch.leg_points[name]], waypoint)
                canvas.label(Label(east, north, name, ink.faint_text, 1, side, 5, small=True))


class Limits(Layer):
    """Adds a second line to the labels that `Names` has made, where there is room for it."""

    title = "Levels and speeds"
    depth = Depth.SYMBOLS
    is_still = True

    def paint(self, canvas: Canvas) -> None:
        airspace = canvas.airspace
        if _crowding(canvas) > LIMITS_M_PER_PX:
            return
        limits = {w.name: restriction_text(w.restriction) for w in airspace.waypoints}
        canvas.labels[:] = [label.with_detail(limits.get(label.text, "")) for label in canvas.labels]
        for system in airspace.point_merges:
            arcs = {leg: arc_of(airspace, leg.name) for leg in system.legs}
            middle_m = sum(arc.radius_m for arc in arcs.values()) / max(len(arcs), 1)
            for leg, arc in arcs.items():
                side = arc.start_deg + arc.sweep_deg / 2 + (180 if arc.radius_m < middle_m - 1 else 0)
                canvas.label(Label(*canvas.plane(arc.point(0.5)), leg_text(leg), canvas.ink.leg, 5, side, small=True))


def _crowding(canvas: Canvas) -> float:
    """Metres a pixel. Lesser labels come with the zoom, and later while data blocks need the room."""
    return canvas.viewport.m_per_px * (1 if canvas.scene.clock is None else 2.5)


def _in_view(canvas: Canvas) -> Iterable[tuple[Waypoint, QPointF]]:
    window, at = canvas.viewport.rect.adjusted(-8, -8, 8, 8), sketch_of(canvas.airspace).at
    placed = ((waypoint, canvas.viewport.to_screen(*at[waypoint.name])) for waypoint in canvas.airspace.waypoints)
    return [(waypoint, centre) for waypoint, centre in placed if window.contains(centre)]
