"""Where a grid's nodes lie, which of them the entries and the runway take, and which edges are open."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from tmadesk.model.airspace import Airspace, Obstacle
from tmadesk.model.errors import InputError
from tmadesk.model.geo import Located, Position
from tmadesk.model.grid import Edge, Grid, Node, Tree, node_name
from tmadesk.model.shapes import obstacle_shape
from tmadesk.model.units import Floats

MAX_ENTRIES = 8
MOVES: tuple[Node, ...] = ((1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1))
"""The steps to a node's neighbours, clockwise from the grid's north, 45° apart."""


@dataclass(frozen=True, eq=False)
class GridLayout:
    """A grid on its airspace's plane. Any grid can be drawn; `faults` says why one cannot be planned on."""

    airspace: Airspace
    grid: Grid

    @classmethod
    def checked(cls, airspace: Airspace) -> "GridLayout":
        """The layout of an airspace that is fit for planning. Raises InputError."""
        if airspace.grid is None:
            raise InputError(f"{airspace.name} has no grid. Arrival trees need one: add it on the map.")
        layout = cls(airspace, airspace.grid)
        if faults := layout.faults():
            raise InputError(" ".join(faults))
        return layout

    @cached_property
    def points(self) -> Floats:
        """Metres east and north on the plane, indexed by [row, column]."""
        grid = self.grid
        rows, columns = np.indices((grid.rows, grid.columns))
        up, right = (rows - (grid.rows - 1) / 2) * grid.side_m, (columns - (grid.columns - 1) / 2) * grid.side_m
        sin, cos = math.sin(math.radians(grid.rotation_deg)), math.cos(math.radians(grid.rotation_deg))
        east, north = self.airspace.projection.to_plane(grid.lat, grid.lon)
        return np.stack([east + right * cos + up * sin, north + up * cos - right * sin], axis=-1)

    def position(self, node: Node) -> Position:
        return Position(*self.airspace.projection.to_globe(*self.points[node].tolist()))

    def contains(self, node: Node) -> bool:
        return 0 <= node[0] < self.grid.rows and 0 <= node[1] < self.grid.columns

    def holds(self, tree: Tree) -> bool:
        return all(self.contains(node) for branch in tree.branches.values() for node in branch)

    def length_m(self, edges: Iterable[Edge]) -> float:
        return self.grid.side_m * sum(math.dist(*edge) for edge in edges)

    def nearest(self, place: Located, taken: Iterable[Node] = ()) -> Node:
        offsets = self.points - self.airspace.projection.to_plane(place.lat, place.lon)
        distance = np.hypot(offsets[..., 0], offsets[..., 1])
        for node in filter(self.contains, taken):
            distance[node] = math.inf
        return divmod(int(distance.argmin()), self.grid.columns)

    @cached_property
    def _pins(self) -> dict[str, Node]:
        return {pin.name: pin.node for pin in self.grid.pins if self.contains(pin.node)}

    @cached_property
    def final_edge(self) -> Edge | None:
        """The edge into the runway's node that is closest to the runway's heading. None if the runway is unknown."""
        runway = self.airspace.runway.get(self.grid.runway)
        if runway is None:
            return None
        row, column = self._pins.get(runway.name) or self.nearest(runway)
        up, right = MOVES[round((runway.heading_deg - self.grid.rotation_deg) / 45) % 8]
        return (row - up, column - right), (row, column)

    @cached_property
    def entry_nodes(self) -> dict[str, Node]:
        """An entry without a pin takes the nearest node that is still free."""
        entries = [name for name in self.airspace.entries if name in self.airspace.waypoint]
        nodes = {name: self._pins[name] for name in entries if name in self._pins}
        for name in entries:
            if name not in nodes:
                nodes[name] = self.nearest(self.airspace.waypoint[name], [*nodes.values(), *(self.final_edge or ())])
        return {name: nodes[name] for name in entries}

    def name(self, node: Node) -> str:
        return next((entry for entry, held in self.entry_nodes.items() if held == node), None) or node_name(node)

    @cached_property
    def edges(self) -> tuple[Edge, ...]:
        """Every pair of neighbours, once."""
        nodes = [(row, column) for row in range(self.grid.rows) for column in range(self.grid.columns)]
        pairs = ((node, (node[0] + up, node[1] + right)) for node in nodes for up, right in MOVES[:4])
        return tuple(pair for pair in pairs if self.contains(pair[1]))

    @cached_property
    def _lines(self) -> shapely.STRtree:
        ends = np.array(self.edges)
        return shapely.STRtree(shapely.linestrings(self.points[ends[..., 0], ends[..., 1]]))

    def closed_edges(self, obstacles: Iterable[Obstacle]) -> frozenset[Edge]:
        """The edges that touch any of the obstacles, in both directions."""
        shapes = (obstacle_shape(obstacle, self.airspace.projection) for obstacle in obstacles)
        touched = [self.edges[index] for shape in shapes for index in self._lines.query(shape, "intersects")]
        return frozenset(touched) | {(head, tail) for tail, head in touched}

    def faults(self) -> list[str]:
        grid, faults = self.grid, []
        if grid.side_m <= 0:
            faults.append("The side of the grid's squares must be longer than 0 NM.")
        if not 1 <= len(self.entry_nodes) <= MAX_ENTRIES:
            faults.append(f"An arrival tree takes 1 to {MAX_ENTRIES} entry points, not {len(self.entry_nodes)}.")
        faults += [
            f"{pin.name} is pinned to {node_name(pin.node)}, which is outside the grid."
            for pin in grid.pins
            if not self.contains(pin.node)
        ]
        if self.final_edge is None:
            return [*faults, f"The grid leads to runway {grid.runway}, which the airspace does not have."]
        if not self.contains(self.final_edge[0]):
            faults.append(f"The final approach to runway {grid.runway} begins outside the grid. Move or enlarge it.")
        holders = dict.fromkeys(self.final_edge, "the final approach")
        for entry, node in self.entry_nodes.items():
            if holders.setdefault(node, entry) != entry:
                faults.append(f"{entry} and {holders[node]} are both on node {node_name(node)}.")
        return faults
