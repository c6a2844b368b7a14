"""One period's traffic, and the landing problem that a tree, or a whole family of trees, makes of it."""

import math
from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise

import numpy as np

from tmadesk.model.project import WISH_TOLERANCE_S
from tmadesk.model.traffic import Flight
from tmadesk.model.units import Bools, Floats, Ints
from tmadesk.planning.departures import takeoff_window
from tmadesk.planning.paths import obstacles_on
from tmadesk.planning.problem import Problem
from tmadesk.planning.tree.movements import Movements, Spans
from tmadesk.planning.tree.reserved import Reserved, Span, merged, runway_gap_s
from tmadesk.planning.tree.timing import Range, Table, Timing
from tmadesk.planning.tree.windows import Window

Branches = tuple[int, ...]
"""A tree, as one path for each entry in the period's order."""


class Period:
    """Movements are numbered stream by stream, a stream being the arrivals of one entry; the departures come last.

    Times count from `origin`.
    """

    def __init__(
        self,
        problem: Problem,
        timing: Timing,
        streams: Sequence[Sequence[Flight]],
        departures: Sequence[Flight],
        windows: Mapping[str, Window],
        reserved: Reserved,
        origin: float,
    ) -> None:
        self.problem, self.timing, self.paths, self.runway = problem, timing, timing.paths, timing.runway.name
        self.streams, self.windows, self.reserved, self.origin = streams, windows, reserved, origin
        self.arrivals = [flight for stream in streams for flight in stream]
        self.flights = [*self.arrivals, *departures]
        self.members = [slice(*ends) for ends in pairwise(accumulate(map(len, streams), initial=0))]
        self.stream_of = np.repeat(np.arange(len(streams)), [len(stream) for stream in streams])
        self.required: Bools = np.zeros(len(self.flights), dtype=bool)
        project = problem.project
        step_s = project.settings.shift_step_s or 1.0
        self._step = np.array([step_s if flight.is_arrival else 1.0 for flight in self.flights])
        spans = [self._entry_window(flight, windows[flight.id], step_s) for flight in self.arrivals]
        spans += [(*takeoff_window(project, flight, problem.wish(flight.id)), flight.time) for flight in departures]
        self._first, self._last, self.preferred = np.array(spans).reshape(-1, 3).T - origin
        self._wished = [
            (index, wish - origin, flight.time - origin, windows[flight.id])
            for index, flight in enumerate(self.arrivals)
            if (wish := problem.wish(flight.id).runway_time) is not None
        ]
        self._whole_seconds = not self._wished and not (np.append(self._first, self._step) % 1).any()
        self._pools = pools, pool_gaps = self._pool_by_gaps()
        self._gaps = pool_gaps[pools[:, None], pools]
        self._on_runway = [reserved.on_runway(flight) for flight in self.flights]
        self._closed = [merged(spans) for spans in self._on_runway]
        self._at_entry = [self._entry_spans(index) for index in range(len(self.arrivals))]
        self._on_lead_in: dict[int, list[Span]] = {}

    @staticmethod
    def _entry_window(flight: Flight, window: Window, step_s: float) -> tuple[float, float, float]:
        first, last = math.ceil(window.least_s / step_s - 1e-9), math.floor(window.most_s / step_s + 1e-9)
        return flight.time + first * step_s, flight.time + last * step_s, flight.time + window.preferred_s

    def _pool_by_gaps(self) -> tuple[Ints, Floats]:
        """Numbers the movements by their gaps on the runway, and gives the gaps between those numbers."""
        samples = {(flight.operation, flight.wake): flight for flight in self.flights}
        project, numbers = self.problem.project, {name: number for number, name in enumerate(samples)}
        gaps = np.array([[runway_gap_s(project, a, b) for b in samples.values()] for a in samples.values()])
        _, firsts, pools = np.unique(np.hstack([gaps, gaps.T]), axis=0, return_index=True, return_inverse=True)
        return pools[[numbers[f.operation, f.wake] for f in self.flights]], gaps[firsts[:, None], firsts]

    def _entry_spans(self, index: int) -> list[Span]:
        flight = self.arrivals[index]
        spans = self.reserved.at_node(flight, self.paths.graph.layout.entry_nodes[flight.entry or ""])
        return [span for span in spans if span.end > self._first[index] or flight.entry_state.lat is not None]

    def at_entries(self) -> list[Movements]:
        """What holds on any tree: each stream is separated at its entry, and the departures on the runway."""
        first, last, leeway = self._first.copy(), self._last.copy(), np.zeros(len(self.flights))
        for index, _, planned, window in self._wished:
            first[index], last[index], leeway[index] = planned + window.least_s, planned + window.most_s, math.inf
        closed = [*map(merged, self._at_entry), *self._closed[len(self.arrivals) :]]
        movements = Movements(first, last, self._step, leeway, closed, self._gaps, self.required, *self._pools)
        starts_there = np.flatnonzero([flight.entry_state.lat is None for flight in self.arrivals])
        streams = [starts_there[self.stream_of[starts_there] == stream] for stream in range(len(self.streams))]
        return [movements.only(group) for group in (*streams, np.arange(len(self.arrivals), len(self.flights)))]

    def relaxed(self, ranges: Sequence[Range], merges: Mapping[tuple[int, int], Floats] | None = None) -> Movements:
        """A problem that is no harder than that of any tree whose times lie in the ranges.

        `merges[a, b]` are the least and greatest times to go of stream a from where it joins stream b, if known.
        """
        final = np.hstack([part.from_final for part in ranges])
        lag = final[0] - final[1][:, None]
        for (a, b), to_go in (merges or {}).items():
            block = lag[self.members[a], self.members[b]]
            np.maximum(block, (merges or {})[b, a][0] - to_go[1][:, None], out=block)
        closed = list(self._closed)
        for members, part in zip(self.members, ranges, strict=True):
            lag[members, members] = part.lag
            for index, spans in enumerate(self._at_entry[members], members.start):
                if spans:
                    least, most = part.from_entry[:, index - members.start].tolist()
                    landing = [Span(span.start + most, span.end + least, span.cause) for span in spans]
                    closed[index] = merged(landing + self._on_runway[index])
        return self._movements(np.hstack([part.total for part in ranges]), lag, closed, exact=False)

    def times_on(self, tree: Branches, tables: Sequence[Table]) -> tuple[Floats, Floats]:
        """Each arrival's total time, and its times to go, from tables that hold the tree's paths."""
        total, to_go = np.empty(len(self.arrivals)), np.zeros((len(self.arrivals), self.paths.edges.shape[1]))
        for members, table, path in zip(self.members, tables, tree, strict=False):
            total[members], to_go[members, : self.paths.sizes[path]] = table.times(path)
        return total, to_go

    def on_tree(self, tree: Branches, total: Floats, to_go: Floats) -> Movements:
        branches = np.array(tree, dtype=np.int64)
        shared = self.paths.shared_edges(branches[:, None], branches)[self.stream_of[:, None], self.stream_of]
        flies = np.arange(to_go.shape[1]) < shared[:, :, None]
        lag = np.max(to_go - to_go[:, None], axis=2, where=flies, initial=0.0)
        closed = list(self._closed)
        if self.reserved.is_on_grid or self.problem.project.airspace.obstacles:
            for index, path in enumerate(branches[self.stream_of].tolist()):
                spans = self.spans(index, path, total[index], to_go[index])
                first, last = self._first[index] + total[index], self._last[index] + total[index]
                step = self._step[index]
                closed[index] = merged(s for s in spans if s.end > first - step and s.start < last + step)
        return self._movements(np.array([total, total]), lag, closed, exact=True)

    def spans(self, index: int, path: int, total_s: float, to_go: Floats) -> list[Span]:
        """The landing times that are not open to an arrival on a path."""
        flight = self.arrivals[index]
        if index not in self._on_lead_in:
            lead_in = self.timing.lead_in(flight)
            crossed = obstacles_on(self.problem.project.airspace, lead_in) if lead_in else []
            self._on_lead_in[index] = [self.reserved.lifetime(obstacle) for obstacle, _ in crossed]
        from_entry_s = to_go[self.paths.sizes[path] - 1]
        storms = [Span(s.start + from_entry_s, s.end + total_s, s.cause) for s in self._on_lead_in[index]]
        return self._on_runway[index] + self.reserved.along(flight, path, to_go) + storms

    def landing_times(self, index: int, path: int, total_s: float, to_go: Floats) -> Floats:
        """Every time at which an arrival may land by a path, the period's other flights aside."""
        closed = [merged(self.spans(index, path, total_s, to_go))] * len(self.flights)
        return self._movements(np.full((2, len(self.arrivals)), total_s), 0.0, closed, exact=True).open_times(index)

    def takeoff_times(self, index: int) -> Floats:
        return self._movements(np.zeros((2, len(self.arrivals))), 0.0, self._closed, exact=True).open_times(index)

    def _movements(self, total: Floats, lag: Floats | float, closed: list[Spans], exact: bool) -> Movements:
        count = len(self.arrivals)
        earliest, latest, gaps = self._first.copy(), self._last.copy(), self._gaps.copy()
        leeway = np.zeros(len(self.flights))
        earliest[:count] += total[0]
        latest[:count] += total[1]
        leeway[:count] = total[1] - total[0]
        gaps[:count, :count] += np.maximum(lag, 0.0)
        if self._whole_seconds:
            gaps = np.ceil(gaps)  # which changes nothing, but makes more flights exactly alike
        for index, wish, planned, window in self._wished:
            first, last = planned + window.least_s + total[0, index], planned + window.most_s + total[1, index]
            earliest[index], latest[index] = max(first, wish - WISH_TOLERANCE_S), min(last, wish + WISH_TOLERANCE_S)
            leeway[index] = math.inf
            if exact and earliest[index] <= latest[index]:
                earliest[index] = latest[index] = min(max(wish, first), last)
        return Movements(earliest, latest, self._step, leeway, closed, gaps, self.required, *self._pools)
