"""Flies the grid's paths: in full for a tree that may be chosen, and as tables of times for the search's bounds."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tmadesk.flight.descent import fly
from tmadesk.model.airspace import Restriction
from tmadesk.model.grid import Node
from tmadesk.model.path import Descent, Fix, Path
from tmadesk.model.traffic import Flight
from tmadesk.model.units import Floats, Ints
from tmadesk.planning.problem import Problem
from tmadesk.planning.tree.deadline import Deadline
from tmadesk.planning.tree.paths import Paths

ERROR_S = 0.1
"""How far a table's times may lie from those of the same path flown in full. Every bound allows for it."""

BATCH = 1000


@dataclass(frozen=True, eq=False)
class Range:
    """The least and greatest times of one entry's flights over some of its paths, each as [2, flight].

    `lag[f, g]` is the least by which g must land later than its separation behind f, to keep it at every node.
    """

    total: Floats
    from_entry: Floats
    from_final: Floats
    lag: Floats

    @classmethod
    def over(cls, parts: Sequence["Range"]) -> "Range":
        def extremes(spans: list[Floats]) -> Floats:
            return np.array([np.min(spans, axis=(0, 1)), np.max(spans, axis=(0, 1))])

        return cls(
            extremes([part.total for part in parts]),
            extremes([part.from_entry for part in parts]),
            extremes([part.from_final for part in parts]),
            np.min([part.lag for part in parts], axis=0),
        )


@dataclass(frozen=True, eq=False)
class Table:
    """The times of one entry's flights on paths of one length. Flights that fly alike share a `kind`."""

    paths: Ints
    kind: Ints
    to_go: Floats  # [kind, path, edge], from the start of the edge
    total: Floats  # [kind, path]

    @cached_property
    def range(self) -> Range:
        lag = np.array([(self.to_go - leader).max(axis=2).min(axis=1) for leader in self.to_go])
        spans = (self.extremes(times) for times in (self.total, self.to_go[:, :, -1], self.to_go[:, :, 0]))
        return Range(*spans, lag[self.kind[:, None], self.kind] - 2 * ERROR_S)

    def extremes(self, times: Floats) -> Floats:
        return np.array([times.min(axis=1) - ERROR_S, times.max(axis=1) + ERROR_S])[:, self.kind]


class Timing:
    def __init__(self, problem: Problem, paths: Paths) -> None:
        self._problem, self._paths = problem, paths
        self._fixes: dict[Node, Fix] = {}
        self._flown: dict[tuple[str, int], Descent] = {}
        conditions = problem.project.conditions
        self._tabled = {table.type for table in conditions.speed_tables}
        self._steady = conditions.weather_file is None
        self._still = self._steady and not any(wind.speed_mps for wind in conditions.winds)

    def by_length_alone(self, flight: Flight) -> bool:
        """Whether the flight takes the same times on all paths of one length, as it does where no wind counts."""
        return self._still or flight.type in self._tabled

    def path(self, flight: Flight, path: int) -> Path:
        """A recorded flight first flies straight from where it crossed the boundary to its entry's node."""
        layout, state = self._paths.graph.layout, flight.entry_state
        own = [] if state.lat is None or state.lon is None else [Fix(None, state.lat, state.lon)]
        fixes = (*own, *map(self.fix, self._paths.nodes(path)))
        return Path(self._paths.name(path), fixes, layout.airspace.runway[layout.grid.runway])

    def fix(self, node: Node) -> Fix:
        if node not in self._fixes:
            layout = self._paths.graph.layout
            name, position = layout.name(node), layout.position(node)
            limits = layout.airspace.waypoint[name].restriction if name in layout.entry_nodes else Restriction()
            self._fixes[node] = Fix(name, position.lat, position.lon, limits)
        return self._fixes[node]

    def descents(self, requests: Sequence[tuple[Flight, int]]) -> list[Descent]:
        if new := [(flight, path) for flight, path in requests if (flight.id, path) not in self._flown]:
            if len(self._flown) > 5 * BATCH:
                self._flown.clear()
                new = list(requests)
            self._flown.update(zip([(flight.id, path) for flight, path in new], self._fly(new), strict=True))
        return [self._flown[flight.id, path] for flight, path in requests]

    def tables(self, wanted: Sequence[tuple[Sequence[Flight], Ints]], deadline: Deadline) -> list[Table]:
        """A table for each set of flights and paths of one length."""
        tables, jobs = [], []
        for flights, paths in wanted:
            kinds = [self._kind(flight) for flight in flights]
            samples = dict(zip(kinds, flights, strict=True))
            shape = len(samples), len(paths), int(self._paths.sizes[paths[0]])
            numbers = {kind: number for number, kind in enumerate(samples)}
            table = Table(paths, np.array([numbers[kind] for kind in kinds]), np.empty(shape), np.empty(shape[:2]))
            tables.append(table)
            for kind, flight in enumerate(samples.values()):
                jobs += [(table, kind, flight, row) for row in range(1 if self.by_length_alone(flight) else len(paths))]
        for start in range(0, len(jobs), BATCH):
            deadline.check()
            batch = jobs[start : start + BATCH]
            descents = self._fly([(flight, int(table.paths[row])) for table, _, flight, row in batch])
            for (table, kind, flight, row), descent in zip(batch, descents, strict=True):
                if self.by_length_alone(flight):
                    table.to_go[kind] = self._on_equal_paths(descent, table.paths)
                    table.total[kind] = descent.runway_time - flight.time
                else:
                    table.to_go[kind, row] = to_go(descent, table.to_go.shape[2])
                    table.total[kind, row] = descent.runway_time - flight.time
        return tables

    def _kind(self, flight: Flight) -> object:
        steady = self._steady or flight.type in self._tabled
        return (flight.type, flight.wake, flight.entry_state) if steady else flight.id

    def _on_equal_paths(self, descent: Descent, paths: Ints) -> Floats:
        """The times to go along each path, read off the descent along the first."""
        track, graph = descent.trajectory, self._paths.graph
        sides = graph.lengths[self._paths.edges[paths, : self._paths.sizes[paths[0]]]].cumsum(axis=1)
        nodes_m = track.distance_m[descent.at_fix[::-1][: sides.shape[1] + 1]]
        along_m = np.interp(sides, np.append(0.0, sides[0]), nodes_m)
        return descent.runway_time - np.interp(along_m, track.distance_m, track.time)

    def _fly(self, requests: Sequence[tuple[Flight, int]]) -> list[Descent]:
        paths = [(flight, self.path(flight, path)) for flight, path in requests]
        return fly(paths, self._problem.weather, self._problem.fleet)


def to_go(descent: Descent, edges: int) -> Floats:
    """The time to go from the start of each edge of the grid, counting back from the runway."""
    return descent.runway_time - descent.fix_times[-2::-1][:edges]
