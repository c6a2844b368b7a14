"""Flies the grid's paths, and keeps their times as tables.

A flight's time to the runway is rounded to the second, on its first edge, so that shifts of whole seconds can close
every gap. The tables are what the search sees, and each descent of a schedule is fitted to them.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, lru_cache

import numpy as np

from tmadesk.flight.descent import fly
from tmadesk.model.airspace import Restriction
from tmadesk.model.grid import Node
from tmadesk.model.path import Descent, Fix, Path
from tmadesk.model.traffic import Flight
from tmadesk.model.trajectory import Trajectory
from tmadesk.model.units import Bools, Floats, Ints
from tmadesk.planning.paths import own_start
from tmadesk.planning.problem import Problem
from tmadesk.planning.tree.deadline import Deadline
from tmadesk.planning.tree.paths import Paths

BATCH = 500
KEPT_CELLS = 10_000_000
DIGITS = 3
"""Times are rounded, so that like flights are exactly alike whenever they fly."""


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
    codes: Ints  # [path, edge], of the distance to go
    kind: Ints
    to_go: Floats  # [kind, path, edge], from the start of the edge
    total: Floats  # [kind, path]
    _from_code: dict[int, Floats] = field(default_factory=dict)

    @cached_property
    def range(self) -> Range:
        lag = np.array([(self.to_go - leader).max(axis=2).min(axis=1) for leader in self.to_go])
        total, from_entry, from_final = map(self.extremes, (self.total, self.to_go[:, :, -1], self.to_go[:, :, 0]))
        return Range(total, from_entry, from_final, lag[self.kind[:, None], self.kind])

    def extremes(self, times: Floats) -> Floats:
        return np.array([times.min(axis=1), times.max(axis=1)])[:, self.kind]

    def only(self, kept: Bools) -> "Table":
        return Table(self.paths[kept], self.codes[kept], self.kind, self.to_go[:, kept], self.total[:, kept])

    def times(self, path: int) -> tuple[Floats, Floats]:
        """Each flight's total time on the path, and its times to go."""
        row = np.searchsorted(self.paths, path)
        return self.total[self.kind, row], self.to_go[self.kind, row]

    def to_go_from(self, code: int) -> Floats:
        """The least and greatest times to go from the nodes with this distance code."""
        if code not in self._from_code:
            self._from_code[code] = self.extremes(self.to_go[:, self.codes == code])
        return self._from_code[code]


class Timing:
    def __init__(self, problem: Problem, paths: Paths) -> None:
        self._problem, self.paths, self._layout = problem, paths, paths.graph.layout
        self.runway = self._layout.airspace.runway[self._layout.grid.runway]
        self._fix = cache(self._new_fix)
        self._on_grid = lru_cache(maxsize=20_000)(self._new_path)
        self._rows: dict[tuple[object, bytes], tuple[Floats, Floats]] = {}
        self._cells = 0
        conditions = problem.project.conditions
        self._steady = conditions.weather_file is None
        self._still = self._steady and not any(wind.speed_mps for wind in conditions.winds)

    def path(self, flight: Flight, path: int) -> Path:
        """A recorded flight first flies straight from where it crossed the boundary to its entry's node."""
        on_grid, start = self._on_grid(path), own_start(flight)
        return on_grid if start is None else replace(on_grid, fixes=(start, *on_grid.fixes))

    def lead_in(self, flight: Flight) -> Path | None:
        start, entry = own_start(flight), self._fix(self._layout.entry_nodes[flight.entry or ""])
        return None if start is None else Path("", (start, entry), self.runway)

    def descents(self, requests: Sequence[tuple[Flight, int]]) -> list[Descent]:
        paths = [(flight, self.path(flight, path)) for flight, path in requests]
        return fly(paths, self._problem.weather, self._problem.fleet) if paths else []

    def work(self, flights: Sequence[Flight], paths: Ints) -> int:
        """What a table would take to make, in descents."""
        new = [flight for kind, flight in self._samples(flights).items() if (kind, paths.tobytes()) not in self._rows]
        return sum(1 + len(paths) // 200 if self._by_length_alone(flight) else len(paths) for flight in new)

    def tables(self, wanted: Sequence[tuple[Sequence[Flight], Ints]], deadline: Deadline) -> list[Table]:
        """A table for each set of flights and paths of one length."""
        if self._cells > KEPT_CELLS:
            self._rows, self._cells = {}, 0
        new: dict[tuple[object, bytes], tuple[Flight, Ints]] = {}
        for flights, paths in wanted:
            samples = {(kind, paths.tobytes()): (flight, paths) for kind, flight in self._samples(flights).items()}
            new |= {key: job for key, job in samples.items() if key not in self._rows}
        flown = self._stream(list(new.values()), deadline)
        for key, (flight, paths) in new.items():
            self._rows[key] = self._row(flight, paths, flown)
            self._cells += self._rows[key][1].size
        return [self._table(flights, paths) for flights, paths in wanted]

    def fitted(self, requests: Sequence[tuple[Flight, int]], total: Floats, to_go: Floats) -> list[Descent]:
        """The descents, passing each node exactly when their tables say."""
        descents = []
        for index, ((flight, path), descent) in enumerate(zip(requests, self.descents(requests), strict=True)):
            size, track, flown = self.paths.sizes[path], descent.trajectory, descent.fix_times
            tabled = flight.time + total[index] - np.append(to_go[index, :size][::-1], 0.0)
            time = track.time + np.interp(track.time, flown[-size - 1 :], tabled - flown[-size - 1 :])
            descents.append(replace(descent, trajectory=replace(track, time=time)))
        return descents

    def _stream(self, jobs: Sequence[tuple[Flight, Ints]], deadline: Deadline) -> Iterator[Descent]:
        requests = []
        for flight, paths in jobs:
            flown = self.paths.first_as_long[paths[:1]] if self._by_length_alone(flight) else paths
            requests += [(flight, path) for path in flown.tolist()]
        for start in range(0, len(requests), BATCH):
            deadline.check()
            yield from self.descents(requests[start : start + BATCH])

    def _row(self, flight: Flight, paths: Ints, flown: Iterator[Descent]) -> tuple[Floats, Floats]:
        """One kind's total time on each path, and its time to go from the start of each edge."""
        size = int(self.paths.sizes[paths[0]])
        if self._by_length_alone(flight):
            descent = next(flown)
            track, edges = descent.trajectory, self.paths.edges[np.append(self.paths.first_as_long[paths[0]], paths)]
            sides = self.paths.graph.lengths[edges[:, :size]].cumsum(axis=1)
            along_m = np.interp(sides[1:], np.append(0.0, sides[0]), track.distance_m[descent.at_fix[::-1][: size + 1]])
            to_go = _to_go_at(track, along_m, smooth=self._problem.fleet.speed_table(flight.type) is None)
            total = np.full(len(paths), descent.runway_time - flight.time)
        else:
            times = np.array([next(flown).fix_times[::-1] for _ in paths])
            total, to_go = times[:, 0] - flight.time, times[:, :1] - times[:, 1 : size + 1]
        to_go[:, -1] += total.round() - total
        return total.round(), to_go.round(DIGITS)

    def _table(self, flights: Sequence[Flight], paths: Ints) -> Table:
        numbers = {kind: number for number, kind in enumerate(self._samples(flights))}
        total, to_go = map(np.array, zip(*(self._rows[kind, paths.tobytes()] for kind in numbers), strict=True))
        kinds = np.array([numbers[self._kind(flight)] for flight in flights])
        return Table(paths, self.paths.distance_codes[paths, : to_go.shape[2]], kinds, to_go, total)

    def _samples(self, flights: Sequence[Flight]) -> dict[object, Flight]:
        return {self._kind(flight): flight for flight in flights}

    def _kind(self, flight: Flight) -> object:
        steady = self._steady or self._by_length_alone(flight)
        return (flight.type, flight.wake, flight.entry_state) if steady else flight.id

    def _by_length_alone(self, flight: Flight) -> bool:
        """Whether the flight takes the same times on all paths of one length, as it does where no wind counts."""
        return self._still or self._problem.fleet.speed_table(flight.type) is not None

    def _new_path(self, path: int) -> Path:
        return Path(self.paths.name(path), tuple(map(self._fix, self.paths.nodes(path))), self.runway)

    def _new_fix(self, node: Node) -> Fix:
        layout = self._layout
        name, position = layout.name(node), layout.position(node)
        limits = layout.airspace.waypoint[name].restriction if name in layout.entry_nodes else Restriction()
        return Fix(name, position.lat, position.lon, limits)


def _to_go_at(track: Trajectory, along_m: Floats, smooth: bool) -> Floats:
    """Between two samples a speed table is linear, but a flown descent changes its pace."""
    to_go = np.interp(along_m, track.distance_m, track.time[-1] - track.time)
    if not smooth or track.ground_speed_mps is None:
        return to_go
    after = np.searchsorted(track.distance_m, along_m).clip(1, len(track) - 1)
    done_m, left_m = along_m - track.distance_m[after - 1], track.distance_m[after] - along_m
    slowing = 1 / track.ground_speed_mps[after] - 1 / track.ground_speed_mps[after - 1]
    return to_go + slowing * done_m * left_m / (2 * np.maximum(done_m + left_m, 1e-6))
