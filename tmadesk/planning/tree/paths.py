"""Every path over the grid from an entry to the runway, within the turn limit and the length limit."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from tmadesk.model.errors import InputError
from tmadesk.model.grid import Edge, Node, TreeSettings
from tmadesk.model.grid_layout import MOVES, GridLayout
from tmadesk.model.units import Bools, Floats, Ints

MAX_PATHS = 1_000_000
UNREACHABLE = 10_000


@dataclass(frozen=True, eq=False)
class Graph:
    """The grid as arrays. Node n is `row * columns + column`, and edge `8 * n + m` leaves it by `MOVES[m]`.

    One more node and one more edge, `no_node` and `no_edge`, stand for the outside and pad the rows of arrays.
    """

    layout: GridLayout

    @cached_property
    def no_node(self) -> int:
        return self.layout.grid.rows * self.layout.grid.columns

    @cached_property
    def no_edge(self) -> int:
        return 8 * self.no_node

    def number(self, node: Node) -> int:
        return node[0] * self.layout.grid.columns + node[1]

    def node(self, number: int) -> Node:
        return divmod(number, self.layout.grid.columns)

    def edge_number(self, edge: Edge) -> int:
        tail, head = edge
        return 8 * self.number(tail) + MOVES.index((head[0] - tail[0], head[1] - tail[1]))

    def edge_mask(self, edges: Iterable[Edge]) -> Bools:
        mask = np.zeros(self.no_edge + 1, dtype=bool)
        mask[[self.edge_number(edge) for edge in edges]] = True
        return mask

    @cached_property
    def heads(self) -> Ints:
        grid = self.layout.grid
        row, column = np.divmod(np.arange(self.no_node)[:, None], grid.columns) + np.array(MOVES).T[:, None, :]
        inside = (row >= 0) & (row < grid.rows) & (column >= 0) & (column < grid.columns)
        return np.append(np.where(inside, row * grid.columns + column, self.no_node), self.no_node)

    @cached_property
    def lengths(self) -> Floats:
        """In sides of a square."""
        return np.append(np.tile([1.0, math.sqrt(2)], 4 * self.no_node), 0.0)

    @cached_property
    def arriving(self) -> Ints:
        """The edge into each node by each move."""
        edges = np.flatnonzero(self.heads != self.no_node)
        table = np.full((self.no_node + 1, 8), self.no_edge)
        table[self.heads[edges], edges % 8] = edges
        return table

    @cached_property
    def crossing(self) -> Ints:
        """For a diagonal edge, the other diagonal of its square in both directions."""
        table = np.full((self.no_edge + 1, 2), self.no_edge)
        edges = np.flatnonzero((self.heads != self.no_node) & (self.lengths > 1))
        corner, move = np.divmod(edges, 8)
        table[edges, 0] = 8 * self.heads[edges - 1] + (move + 2) % 8
        table[edges, 1] = 8 * self.heads[8 * corner + (move + 1) % 8] + (move - 2) % 8
        return table

    @cached_property
    def rivals(self) -> Ints:
        """The edges that a tree with this edge cannot have: those that leave the same node, and those that cross it."""
        corner, move = np.divmod(np.arange(self.no_edge + 1)[:, None], 8)
        return np.hstack([np.minimum(8 * corner + (move + np.arange(1, 8)) % 8, self.no_edge), self.crossing])


@dataclass(frozen=True, eq=False)
class Paths:
    """One row a path, sorted by entry and then by length. Columns count back from the runway."""

    graph: Graph
    turns: Ints  # those allowed at a node, in eighths of a circle
    entry: Ints  # an index into the layout's entries
    edges: Ints
    tails: Ints  # equal in two paths exactly where they are the same from that edge on

    def __len__(self) -> int:
        return len(self.entry)

    @cached_property
    def sizes(self) -> Ints:
        return (self.edges != self.graph.no_edge).sum(axis=1)

    @cached_property
    def lengths(self) -> Floats:
        """In sides of a square, and exactly equal for paths with as many straight and diagonal edges."""
        return _lengths(self.graph, self.edges)

    @cached_property
    def distance_codes(self) -> Ints:
        """For the start of each edge, a number that is equal wherever the distance to go is."""
        return np.cumsum(np.where(self.edges % 2, np.int16(100), np.int16(1)), axis=1, dtype=np.int16)

    @cached_property
    def crosses_itself(self) -> Bools:
        crosses = np.zeros(len(self), dtype=bool)
        for index, column in enumerate(self.edges.T):
            for crossing in self.graph.crossing[column].T:
                crosses |= (crossing != self.graph.no_edge) & (self.edges[:, :index] == crossing[:, None]).any(axis=1)
        return crosses

    @cached_property
    def usable(self) -> dict[str, Ints]:
        """The paths that a tree may have, for each entry that has any."""
        entries = enumerate(self.graph.layout.entry_nodes)
        found = {name: np.flatnonzero((self.entry == number) & ~self.crosses_itself) for number, name in entries}
        return {name: paths for name, paths in found.items() if len(paths)}

    @cached_property
    def first_as_long(self) -> Ints:
        """For each path, the first of its entry that has the same length."""
        starts = (np.diff(self.lengths, prepend=0.0) != 0) | (np.diff(self.entry, prepend=-1) != 0)
        return np.maximum.accumulate(np.where(starts, np.arange(len(self)), 0))

    def by_length(self, paths: Ints) -> list[Ints]:
        return np.split(paths, np.flatnonzero(np.diff(self.lengths[paths])) + 1)

    def one_of_each_length(self, entry: str) -> list[int]:
        return [int(group[0]) for group in self.by_length(self.usable[entry])]

    def along(self, nodes: Sequence[Node], among: Ints) -> int | None:
        for column, edge in enumerate(reversed(list(pairwise(nodes)))):
            among = among[self.edges[among, column] == self.graph.edge_number(edge)]
        return int(among[0]) if len(among) else None

    def nodes(self, path: int) -> tuple[Node, ...]:
        """From the entry to the runway."""
        edges = self.edges[path, : self.sizes[path]].tolist()
        numbers = [*(edge // 8 for edge in reversed(edges)), int(self.graph.heads[edges[0]])]
        return tuple(map(self.graph.node, numbers))

    def name(self, path: int) -> str:
        """The entry and the nodes at which the path turns."""
        nodes, moves = self.nodes(path), self.edges[path, : self.sizes[path]][::-1] % 8
        entry, *turns = (self.graph.layout.name(nodes[i]) for i in [0, *(np.flatnonzero(np.diff(moves)) + 1).tolist()])
        return f"{entry} via {' '.join(turns)}" if turns else f"{entry} direct"

    def named(self, name: str, among: Ints) -> int | None:
        graph, words = self.graph, set(name.split())
        # Only a path through every node in the name can bear it, which spares naming them all.
        for number in range(graph.no_node):
            if graph.layout.name(graph.node(number)) in words:
                among = among[(self.edges[among] // 8 == number).any(axis=1)]
        return next((path for path in among.tolist() if self.name(path) == name), None)

    def shared_edges(self, first: Ints, second: Ints) -> Ints:
        """How many of their last edges pairs of paths have in common."""
        return ((self.tails[first] == self.tails[second]) & (self.tails[first] >= 0)).sum(axis=-1)


def list_paths(layout: GridLayout, settings: TreeSettings) -> Paths:
    """The paths that repeat no node and keep clear of other entries and of permanent obstacles.

    They are grown backwards from the runway, and only as far as an entry is still within reach.
    """
    graph = Graph(layout)
    turns = _turns(settings.max_turn_deg)
    steps = _steps_from(graph, list(layout.entry_nodes.values()), turns)
    entry_at = np.full(graph.no_node + 1, -1)
    entry_at[[graph.number(node) for node in layout.entry_nodes.values()]] = range(len(layout.entry_nodes))
    edges = _final_edge(graph)[:, None].astype(np.int32)
    edges = edges[steps[edges[:, 0]] <= settings.max_edges]
    tails, grown = np.zeros_like(edges), 1
    found: list[tuple[Any, Any, Any]] = []
    while len(edges):
        entry = entry_at[edges[:, -1] // 8]
        found.append((entry[entry >= 0], edges[entry >= 0], tails[entry >= 0]))
        edges, tails = edges[entry < 0], tails[entry < 0]
        tips, moves = np.divmod(edges[:, -1:], 8)
        earlier = graph.arriving[tips, (moves + turns) % 8].astype(np.int32)
        wanted = steps[earlier] <= settings.max_edges - edges.shape[1]
        for column in edges.T:
            wanted &= earlier // 8 != column[:, None] // 8
        rows, choices = np.nonzero(wanted)
        if len(rows) + sum(len(batch[0]) for batch in found) > MAX_PATHS:
            raise InputError(_too_many(layout, settings))
        edges = np.column_stack([edges[rows], earlier[rows, choices]])
        tails = np.column_stack([tails[rows], np.arange(grown, grown + len(rows), dtype=np.int32)])
        grown += len(rows)
    return _sorted(graph, turns, found)


def fewest_edges(layout: GridLayout, max_turn_deg: float) -> dict[str, int | None]:
    """For each entry, a lower limit on the edges of its paths; None if it is cut off from the runway."""
    graph, turns = Graph(layout), _turns(max_turn_deg)
    final = _final_edge(graph)[0]
    counts = {entry: int(_steps_from(graph, [node], turns)[final]) for entry, node in layout.entry_nodes.items()}
    return {entry: count if count < UNREACHABLE else None for entry, count in counts.items()}


def _turns(max_turn_deg: float) -> Ints:
    most = min(3, int((max_turn_deg + 1e-6) // 45))
    return np.arange(-most, most + 1)


def _final_edge(graph: Graph) -> Ints:
    assert graph.layout.final_edge is not None
    return np.flatnonzero(graph.edge_mask([graph.layout.final_edge]))


def _steps_from(graph: Graph, starts: Sequence[Node], turns: Ints) -> Ints:
    """For each edge, the fewest edges of a walk from one of `starts` that ends with it."""
    layout = graph.layout
    permanent = [o for o in layout.airspace.obstacles if not o.is_temporary]
    final = _final_edge(graph)
    runway = graph.heads[final[0]]
    ends = [graph.no_node, runway, *map(graph.number, layout.entry_nodes.values())]
    is_open = ~np.isin(graph.heads, ends)
    is_open[final] = True
    is_open[8 * runway : 8 * runway + 8] = False
    is_open &= ~graph.edge_mask(layout.closed_edges(permanent) if permanent else ())
    steps = np.full(graph.no_edge + 1, UNREACHABLE)
    front = (8 * np.array([graph.number(node) for node in starts])[:, None] + np.arange(8)).ravel()
    for count in range(1, graph.no_edge):
        front = np.unique(front[is_open[front] & (steps[front] == UNREACHABLE)])
        if not len(front):
            break
        steps[front] = count
        front = (8 * graph.heads[front][:, None] + (front[:, None] + turns) % 8).ravel()
    return steps


def _lengths(graph: Graph, edges: Ints) -> Floats:
    diagonals = (edges % 2).sum(axis=1)
    return (edges != graph.no_edge).sum(axis=1) - diagonals + math.sqrt(2) * diagonals


def _sorted(graph: Graph, turns: Ints, found: list[tuple[Ints, Ints, Ints]]) -> Paths:
    entry = np.concatenate([np.zeros(0, dtype=np.int64), *(batch[0] for batch in found)])
    edges: Any = np.full((len(entry), max(1, len(found))), graph.no_edge, dtype=np.int32)
    tails = np.full_like(edges, -1)
    row = 0
    for size, (_, batch_edges, batch_tails) in enumerate(found, 1):
        rows = slice(row, row + len(batch_edges))
        edges[rows, :size], tails[rows, :size], row = batch_edges, batch_tails, rows.stop
    order = np.lexsort((_lengths(graph, edges), entry))
    return Paths(graph, turns, entry[order], edges[order], tails[order])


def _too_many(layout: GridLayout, settings: TreeSettings) -> str:
    needed = max(filter(None, fewest_edges(layout, settings.max_turn_deg).values()), default=0)
    return (
        f"The grid has more than {MAX_PATHS:,} paths of up to {settings.max_edges} edges. Allow fewer edges (the "
        f"farthest entry needs {needed}; each one more multiplies the paths by 2.5 or more), lower the turn limit, "
        "or use fewer and larger squares."
    )
