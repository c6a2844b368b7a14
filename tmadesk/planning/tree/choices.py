"""Which paths each entry may take in a period, given wished routes, negotiated lengths, storms and the earlier tree."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from tmadesk.model.grid import Tree
from tmadesk.model.traffic import Flight
from tmadesk.model.units import NM, Ints
from tmadesk.planning.problem import Problem
from tmadesk.planning.tree.deadline import Deadline
from tmadesk.planning.tree.growth import Costs, cheaper_trees
from tmadesk.planning.tree.paths import Paths
from tmadesk.planning.tree.windows import Window


@dataclass(frozen=True)
class _Limit:
    """Keeps an entry to some of its paths. If no legal tree can, `flight` is left out and `failure` is told."""

    entry: str
    paths: Ints
    failure: str
    flight: Flight | None = None


class Choices:
    """`paths` lists the entries with the most flights first. `sample` is a legal tree, or None if there is none."""

    def __init__(
        self,
        problem: Problem,
        grid_paths: Paths,
        arrivals: Sequence[Flight],
        windows: Mapping[str, Window],
        span: tuple[float, float],
        earlier: Tree | None,
        deadline: Deadline,
    ) -> None:
        self.problem, self._grid_paths, self._earlier, self._deadline = problem, grid_paths, earlier, deadline
        self.paths = dict(grid_paths.usable)
        self.refused: dict[str, str] = {}  # reasons, by flight id
        self.sample: dict[str, int] | None = None
        self.notes: list[str] = []
        self._weigh(arrivals)
        if self.costs.earlier is not None:
            new = ~self.costs.earlier
            new[-1] = False
            most = self.costs.max_changes
            self.paths = {e: p[new[grid_paths.edges[p]].sum(axis=1) <= most] for e, p in self.paths.items()}
        limits = [*self._wishes(arrivals), *self._lengths(arrivals, windows), *self._storms(*span)]
        if not self._apply(limits):
            self.sample = self._a_tree(self.paths)
            for limit in limits if self.sample else ():
                if (limit.flight is None or limit.flight.id not in self.refused) and not self._apply([limit]):
                    self._tell(limit)
            self._weigh([flight for flight in arrivals if flight.id not in self.refused])

    def in_order(self, tree: Mapping[str, int]) -> tuple[int, ...]:
        return tuple(tree[entry] for entry in self.paths)

    def earlier_tree(self) -> tuple[int, ...] | None:
        """The earlier period's tree, if it is among the choices."""
        if self._earlier is None:
            return None
        found = {e: self._grid_paths.along(self._earlier.branches[e], paths) for e, paths in self.paths.items()}
        return None if None in found.values() else tuple(path for path in found.values() if path is not None)

    def _weigh(self, arrivals: Sequence[Flight]) -> None:
        busy = [entry for entry, _ in Counter(flight.entry or "" for flight in arrivals).most_common()]
        self.streams = [[flight for flight in arrivals if flight.entry == entry] for entry in busy]
        self.paths = {entry: self.paths[entry] for entry in busy} | self.paths
        self.costs = self.costs_for(arrivals)

    def costs_for(self, arrivals: Sequence[Flight]) -> Costs:
        settings, graph = self.problem.project.settings.tree, self._grid_paths.graph
        counts, side_nm = Counter(flight.entry for flight in arrivals), graph.layout.grid.side_m / NM
        flown = (1 - settings.beta) * side_nm * np.array([counts[entry] for entry in graph.layout.entry_nodes])
        limited = self._earlier is not None and settings.max_changed_edges is not None
        earlier = graph.edge_mask(self._earlier.edges) if self._earlier and limited else None
        return Costs(self._grid_paths, settings.beta * side_nm, flown, earlier, settings.max_changed_edges or 0)

    def _a_tree(self, paths: Mapping[str, Ints]) -> dict[str, int] | None:
        # The entries with the fewest paths go first, which shows soonest that there is no tree.
        entries = sorted(paths, key=lambda entry: len(paths[entry]))
        tree = next(cheaper_trees(self.costs, [paths[entry] for entry in entries], math.inf, self._deadline), None)
        return None if tree is None else dict(zip(entries, tree, strict=True))

    def _apply(self, limits: Sequence[_Limit]) -> bool:
        paths = dict(self.paths)
        for limit in limits:
            paths[limit.entry] = np.intersect1d(paths[limit.entry], limit.paths, assume_unique=True)
        if (tree := self._a_tree(paths)) is not None:
            self.paths = paths
            self.sample = tree
        return tree is not None

    def _tell(self, limit: _Limit) -> None:
        if limit.flight is None:
            self.notes.append(limit.failure)
        else:
            self.refused[limit.flight.id] = limit.failure

    def _wishes(self, arrivals: Sequence[Flight]) -> Iterator[_Limit]:
        first: dict[str, tuple[Flight, str]] = {}
        for flight in arrivals:
            route, entry = self.problem.wish(flight.id).route, flight.entry or ""
            if route is None:
                continue
            path = self._grid_paths.named(route, self._grid_paths.usable[entry])
            if path is None:
                failure = f"the wished route, {route}, is not a path of the grid"
            elif first.setdefault(entry, (flight, route))[1] != route:
                failure = f"its wished route differs from {first[entry][0].callsign}'s, and a tree has one from {entry}"
            else:
                failure = f"no legal tree has its wished route, {route}, {self._given('the other wished routes')}"
            yield _Limit(entry, np.array([] if path is None else [path], dtype=np.int64), failure, flight)

    def _lengths(self, arrivals: Sequence[Flight], windows: Mapping[str, Window]) -> Iterator[_Limit]:
        for flight in arrivals:
            paths, longest = self._grid_paths.usable[flight.entry or ""], windows[flight.id].longest_sides
            if (short := self._grid_paths.lengths[paths] <= longest).sum() < len(paths):
                miles = longest * self._grid_paths.graph.layout.grid.side_m / NM
                failure = f"no legal tree keeps its route within {miles:.0f} NM, {self._given('the other flights')}"
                yield _Limit(flight.entry or "", paths[short], failure, flight)

    def _storms(self, start: float, end: float) -> Iterator[_Limit]:
        graph = self._grid_paths.graph
        for storm in graph.layout.airspace.obstacles:
            if storm.is_temporary and storm.is_active(start + 1e-3, end - 1e-3):
                closed = graph.edge_mask(graph.layout.closed_edges([storm]))
                for entry, paths in self._grid_paths.usable.items():
                    failure = f"no tree keeps {entry} clear of {storm.name}, so its flights pass only before or after"
                    yield _Limit(entry, paths[~closed[self._grid_paths.edges[paths]].any(axis=1)], failure)

    def _given(self, others: str) -> str:
        limited = self.costs.earlier is not None
        return f"given {others}" + (f" and the limit of {self.costs.max_changes} changed edges" if limited else "")
