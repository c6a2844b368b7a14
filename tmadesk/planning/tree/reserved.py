"""The times at which a period's flights may not land or take off, because of things that the period cannot move:
closures, flights of earlier periods, times wished for later flights, and storms.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tmadesk.model.airspace import Obstacle
from tmadesk.model.grid import Node
from tmadesk.model.project import Project
from tmadesk.model.schedule import Assignment
from tmadesk.model.traffic import Flight
from tmadesk.model.units import Floats
from tmadesk.planning.tree.movements import Spans
from tmadesk.planning.tree.paths import Paths

TOLERANCE_S = 0.004
"""A separation may fall this much short, so that one of exactly the minimum is not lost to rounding."""


@dataclass(frozen=True)
class Placed:
    """A movement that stays as it is. `nodes` are those of its last passages, as far as they are known."""

    assignment: Assignment
    nodes: tuple[Node, ...] = ()


class Span(NamedTuple):
    """Times strictly between `start` and `end` are taken, by a flight or by the thing that a text names."""

    start: float
    end: float
    cause: Flight | str


class Reserved:
    """All times count from `origin`, which keeps them precise."""

    def __init__(
        self, project: Project, paths: Paths, placed: Sequence[Placed], storms: Sequence[Obstacle], origin: float
    ) -> None:
        self._project, self._paths, self._origin = project, paths, origin
        self.assignments = [other.assignment for other in placed]
        self._at_node: dict[int, list[tuple[Flight, int, float]]] = defaultdict(list)
        self._on_edge: dict[int, list[Span]] = defaultdict(list)
        graph, buffer_s = paths.graph, project.rules.buffer_s
        for other in placed:
            if not other.nodes:
                continue
            flight = other.assignment.flight
            times = [passage.time - origin for passage in other.assignment.passages[-len(other.nodes) :]]
            for place, (node, time) in enumerate(zip(other.nodes, times, strict=True)):
                self._at_node[graph.number(node)].append((flight, place, time))
            for edge, (start, end) in zip(pairwise(other.nodes), pairwise(times), strict=True):
                for crossing in graph.crossing[graph.edge_number(edge)].tolist():
                    self._on_edge[crossing].append(Span(start - buffer_s, end + buffer_s, flight))
        for storm in storms:
            for edge in graph.layout.closed_edges([storm]):
                self._on_edge[graph.edge_number(edge)].append(self.lifetime(storm))

    @property
    def is_on_grid(self) -> bool:
        """Whether paths of equal times may still differ in what they meet."""
        return bool(self._at_node or self._on_edge)

    def lifetime(self, obstacle: Obstacle) -> Span:
        start = -math.inf if obstacle.start is None else obstacle.start - self._origin
        return Span(start, math.inf if obstacle.end is None else obstacle.end - self._origin, obstacle.name)

    def on_runway(self, flight: Flight) -> list[Span]:
        runway = self._paths.graph.layout.grid.runway
        spans = [
            Span(closure.start - self._origin, closure.end - self._origin, f"the closure of runway {runway}")
            for closure in self._project.closures
            if closure.runway == runway
        ]
        for other in self.assignments:
            assert other.runway_time is not None
            spans.append(self._around(flight, other.flight, other.runway_time - self._origin))
        return spans

    def at_node(self, flight: Flight, node: Node) -> list[Span]:
        """In times at the node."""
        passing = self._at_node.get(self._paths.graph.number(node), ())
        return [self._around(flight, other, time) for other, _, time in passing]

    def along(self, flight: Flight, path: int, to_go: Floats) -> list[Span]:
        """In landing times, given the time to go from the start of each of the path's edges."""
        edges = self._paths.edges[path, : self._paths.sizes[path]]
        nodes = [int(self._paths.graph.heads[edges[0]]), *(edges // 8).tolist()]
        to_go_s = np.append(0.0, to_go[: len(edges)]).tolist()
        spans: list[Span] = []
        met: dict[str, tuple[int, int]] = {}
        for node, seconds in zip(nodes, to_go_s, strict=True):
            just_met, met = met, {}
            for other, place, time in self._at_node.get(node, ()):
                span = self._around(flight, other, time + seconds)
                their_place, index = just_met.get(other.id, (-2, 0))
                if abs(place - their_place) == 1:
                    # Both fly this edge, in one direction or the other, so the same one is first at both ends.
                    spans[index] = Span(min(span.start, spans[index].start), max(span.end, spans[index].end), other)
                else:
                    index = len(spans)
                    spans.append(span)
                met[other.id] = place, index
        for edge, (at_end, at_start) in zip(edges.tolist(), pairwise(to_go_s), strict=True):
            spans += (Span(s.start + at_end, s.end + at_start, s.cause) for s in self._on_edge.get(edge, ()))
        return spans

    def _around(self, flight: Flight, other: Flight, time: float) -> Span:
        before, after = runway_gap_s(self._project, flight, other), runway_gap_s(self._project, other, flight)
        return Span(time - before, time + after, other)


def merged(spans: Iterable[Span | tuple[float, float]]) -> Spans:
    joined: list[tuple[float, float]] = []
    for start, end in sorted((span[0], span[1]) for span in spans if span[0] < span[1]):
        if joined and start < joined[-1][1]:
            joined[-1] = joined[-1][0], max(end, joined[-1][1])
        else:
            joined.append((start, end))
    return tuple(joined)


def runway_gap_s(project: Project, leader: Flight, trailer: Flight) -> float:
    """Less the tolerance. Between two arrivals it holds at every node."""
    rules = project.rules
    if leader.is_arrival and trailer.is_arrival:
        gap_s = rules.separation_s(leader.wake, trailer.wake)
    else:
        gap_s = (rules.mixed_gap_s if leader.is_arrival or trailer.is_arrival else rules.takeoff_gap_s) + rules.buffer_s
    return max(0.0, gap_s - TOLERANCE_S)
