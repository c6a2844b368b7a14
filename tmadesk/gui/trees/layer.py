"""The shown period's tree on the map, with its merge points, over the earlier period's tree."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor

from tmadesk.gui.map.canvas import Canvas
from tmadesk.gui.map.ink import faded, pen
from tmadesk.gui.map.labels import Label
from tmadesk.gui.map.layer import Depth, Layer
from tmadesk.gui.map.memo import last_result
from tmadesk.gui.map.scene import Scene
from tmadesk.gui.trees.periods import Periods
from tmadesk.model.geo import Projection
from tmadesk.model.grid import Node, Tree, node_name
from tmadesk.model.grid_layout import GridLayout
from tmadesk.model.units import NM, Floats

DIAMOND = np.array([(0, -7), (7, 0), (0, 7), (-7, 0)], dtype=float)


class TreeLayer(Layer):
    title = "Arrival tree"
    depth = Depth.ROUTES

    def __init__(self, periods: Periods) -> None:
        self._periods = periods

    def applies(self, scene: Scene) -> bool:
        return self._periods.tree is not None

    def paint(self, canvas: Canvas) -> None:
        tree, earlier, layout = self._periods.tree, self._periods.earlier, self._periods.layout
        if tree is None or layout is None:
            return
        points, ink = _points(layout, canvas.airspace.projection), canvas.ink
        opacity = 0.35 if canvas.scene.outdated else 1.0
        runs = {entries: np.array([points[node] for node in run]) for entries, run in _runs(tree).items()}
        dropped = [(points[tail], points[head]) for tail, head in earlier.edges - tree.edges] if earlier else []
        # The casing hides the planned tracks beneath, which would fill the gaps between the dashes.
        canvas.lines([*runs.values(), *dropped], pen(faded(ink.plate, 0.9 * opacity), 6))
        canvas.lines(dropped, pen(faded(ink.route, opacity), 1.6, Qt.PenStyle.DashLine))
        for entries, run in runs.items():
            colour = faded(canvas.scene.colour(entries[0]) if len(entries) == 1 else ink.leg, opacity)
            canvas.line(run, pen(colour, 2.6 + 0.4 * min(len(entries), 4)))
            middle = (len(run) - 1) // 2
            canvas.arrow(run[middle], run[middle + 1], colour, size=1.6)
        for number, node in enumerate(tree.merge_points, 1):
            centre = canvas.viewport.to_screen(*points[node])
            canvas.symbol(DIAMOND, centre, 0, pen(faded(ink.leg, opacity), 1.8), ink.plate)
            canvas.keep_clear(centre, 7)
            east_m, north_m = points[node].tolist()
            canvas.label(Label(east_m, north_m, f"M{number}", ink.text, 6, side_deg=135, gap_px=10, bold=True))

    def legend(self, scene: Scene) -> Sequence[tuple[QColor | None, str]]:
        tree, earlier = self._periods.tree, self._periods.earlier
        if tree is None:
            return ()
        dashed = [(scene.ink.route, "Dashed: the tree before")] if earlier and earlier.edges - tree.edges else []
        return [(None, f"Tree, {tree.span}"), (scene.ink.leg, "Merged routes"), *dashed]

    def tip(self, scene: Scene, east_m: float, north_m: float, reach_m: float) -> str | None:
        tree, layout = self._periods.tree, self._periods.layout
        if tree is None or layout is None:
            return None
        points = _points(layout, scene.airspace.projection)
        for number, node in enumerate(tree.merge_points, 1):
            if np.hypot(*(points[node] - (east_m, north_m))) <= reach_m:
                through = {entry: branch for entry, branch in tree.branches.items() if node in branch}
                branch = next(iter(through.values()))
                miles = layout.length_m(pairwise(branch[branch.index(node) :])) / NM
                return f"Merge point M{number}, {node_name(node)}\n{', '.join(through)}\n{miles:.1f} NM to go"
        return None


@last_result
def _points(layout: GridLayout, plane: Projection) -> Floats:
    """The nodes on the map's plane, which differs from the layout's own once the airport has been moved."""
    lat, lon = layout.airspace.projection.to_globe(layout.points[..., 0], layout.points[..., 1])
    return np.stack(plane.to_plane(lat, lon), axis=-1)


@last_result
def _runs(tree: Tree) -> dict[tuple[str, ...], list[Node]]:
    """The tree cut at its merge points: the nodes of each piece, by the entries whose flights fly it."""
    users = defaultdict(list)
    for entry, branch in tree.branches.items():
        for edge in pairwise(branch):
            users[edge].append(entry)
    runs: dict[tuple[str, ...], list[Node]] = {}
    for (tail, head), entries in users.items():
        runs.setdefault(tuple(entries), [tail]).append(head)
    return runs
