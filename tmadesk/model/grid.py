"""The grid that arrival trees are drawn on, and the trees."""

from collections import Counter
from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Literal

from tmadesk.model.units import NM, Bearing, Distance, Duration, Fraction, Latitude, Longitude, Quantity, Time, clock

Node = tuple[int, int]
"""Row from the south and column from the west, both from 0."""

Edge = tuple[Node, Node]


def node_name(node: Node) -> str:
    return f"r{node[0]}c{node[1]}"


def period_name(start: float, end: float) -> str:
    return f"{clock(start)[:5]} to {clock(end)[:5]}"


@dataclass(frozen=True)
class Pin:
    """Holds an entry point or the runway on a node, instead of the nearest one."""

    name: str
    node: Node


@dataclass(frozen=True)
class Grid:
    """`lat` and `lon` are the middle of the grid; it is turned clockwise about them."""

    lat: Latitude
    lon: Longitude
    runway: str
    rows: Annotated[int, Quantity(low=2, high=99)] = 15
    columns: Annotated[int, Quantity(low=2, high=99)] = 11
    side_m: Distance = 6 * NM
    rotation_deg: Bearing = 0.0
    pins: tuple[Pin, ...] = ()


@dataclass(frozen=True)
class TreeSettings:
    beta: Fraction = 0.1
    max_edges: Annotated[int, Quantity(low=1, high=99)] = 14
    max_turn_deg: Annotated[float, Quantity("°", low=0, high=135)] = 45.0
    period_s: Duration = 1800.0  # 0 is one tree for all flights
    max_changed_edges: Annotated[int, Quantity(low=0, high=999)] | None = None  # the papers' U
    solver: Literal["search", "path_mip"] = "search"


@dataclass(frozen=True)
class Tree:
    """The routes of one period: for each entry point, its nodes to the runway."""

    start: Time
    end: Time
    branches: dict[str, tuple[Node, ...]]

    @property
    def span(self) -> str:
        return period_name(self.start, self.end)

    def serves(self, entry_time: float) -> bool:
        """Whether flights planned to enter then are on this tree."""
        return self.start <= entry_time < self.end

    @property
    def edges(self) -> frozenset[Edge]:
        return frozenset(edge for branch in self.branches.values() for edge in pairwise(branch))

    @property
    def merge_points(self) -> tuple[Node, ...]:
        """The nodes where two routes join, the farthest from the runway first."""
        arriving = Counter(head for _, head in self.edges)
        to_go = {node: len(branch) - i for branch in self.branches.values() for i, node in enumerate(branch)}
        return tuple(sorted((node for node in arriving if arriving[node] > 1), key=lambda node: (-to_go[node], node)))

    def changed_edges(self, earlier: "Tree") -> int:
        """The edges that only one of the two trees has."""
        return len(self.edges ^ earlier.edges)
