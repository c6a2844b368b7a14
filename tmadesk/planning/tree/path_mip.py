"""The papers' path MIP for one period: a binary for each path, each edge, and each flight, path and entry time.

The papers round every time to a minute. Times here are true, so the separation rows use running sums over the
passages of a node in time order, which keeps each row short.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo

from tmadesk.model.errors import InputError
from tmadesk.model.traffic import Operation, Wake
from tmadesk.model.units import Floats
from tmadesk.planning.mip import from_pyomo, solve_mip
from tmadesk.planning.tree.choices import Choices
from tmadesk.planning.tree.deadline import Deadline
from tmadesk.planning.tree.movements import Times
from tmadesk.planning.tree.period import Branches, Period
from tmadesk.planning.tree.reserved import runway_gap_s

MOST_TRAJECTORIES = 150_000
NO_PATH = -1

_Kind = tuple[Operation, Wake]


class _Way(NamedTuple):
    """One flight on one path, or a departure on `NO_PATH`, with its trajectories' numbers and runway times."""

    flight: int
    path: int
    numbers: range
    times: Floats
    to_go: Floats


class PathMip:
    """At most `spare` flights are left out, each at a cost above that of any tree."""

    def __init__(self, period: Period, choices: Choices, spare: int, deadline: Deadline) -> None:
        self._period, self._choices, self._graph, self._deadline = period, choices, period.paths.graph, deadline
        self._refuse_if_large()
        self._ways = list(self._all_ways())
        self._edges_of = {
            path: period.paths.edges[path, : period.paths.sizes[path]].tolist()
            for paths in choices.paths.values()
            for path in paths.tolist()
        }
        self._model = model = pyo.ConcreteModel()
        model.path = pyo.Var(list(self._edges_of), domain=pyo.Binary)
        model.edge = pyo.Var(sorted({edge for edges in self._edges_of.values() for edge in edges}), domain=pyo.Binary)
        model.trajectory = pyo.Var(range(self._ways[-1].numbers.stop), domain=pyo.Binary)
        model.left_out = pyo.Var(range(len(period.flights)), domain=pyo.Binary)
        model.passed = pyo.VarList(domain=pyo.NonNegativeReals)
        model.cost = pyo.Objective(expr=self._cost())
        families = self._tree_rows, self._path_rows, self._change_rows, self._flight_rows, self._separation_rows
        model.rows = pyo.ConstraintList()
        model.rows.add(sum(model.left_out.values()) <= spare)
        for count, row in enumerate(row for family in (*families, self._overtaking_rows) for row in family()):
            model.rows.add(row)
            if not count % 1000:
                deadline.check()
        self.mip, self._variables = from_pyomo(model)

    def solve(self, offer: Callable[[Branches, Times], None]) -> tuple[bool, float]:
        """Offers each better tree. Returns whether the last is proven best, and the bound if no flight is left out."""
        left_s = self._deadline.left_s
        solution = solve_mip(self.mip, left_s, on_incumbent=lambda values, _: offer(*self._read(values)))
        if solution.values is not None:
            offer(*self._read(solution.values))
        bound = solution.bound if solution.bound < self._penalty else -math.inf
        return solution.outcome in ("optimal", "infeasible"), bound

    def _refuse_if_large(self) -> None:
        period, counts = self._period, [len(paths) for paths in self._choices.paths.values()]
        step_s = period.problem.project.settings.shift_step_s or 1.0
        windows = (period.windows[flight.id] for flight in period.arrivals)
        times = [(window.most_s - window.least_s) // step_s + 1 for window in windows]
        total = int(sum(count * counts[stream] for count, stream in zip(times, period.stream_of.tolist(), strict=True)))
        if total > MOST_TRAJECTORIES:
            raise InputError(
                f"The path MIP would have {total:,} trajectories, and takes at most {MOST_TRAJECTORIES:,}. Shift in "
                "steps of 60 s as the papers do, or allow a smaller shift, fewer edges or a shorter period."
            )

    def _all_ways(self) -> Iterator[_Way]:
        period, first = self._period, 0
        tables = [
            period.timing.tables([(flights, group) for group in period.paths.by_length(paths)], self._deadline)
            for flights, paths in zip(period.streams, self._choices.paths.values(), strict=False)
        ]
        for index, flight in enumerate(period.flights):
            self._deadline.check()
            options: list[tuple[int, Floats, Floats]] = []
            if flight.is_arrival:
                for table in tables[period.stream_of[index]]:
                    for path in table.paths.tolist():
                        member = index - period.members[period.stream_of[index]].start
                        total_s, to_go = (times[member] for times in table.times(path))
                        options.append((path, period.landing_times(index, path, total_s, to_go), to_go))
            else:
                options.append((NO_PATH, period.takeoff_times(index), np.zeros(0)))
            for way, times, to_go in options:
                yield _Way(index, way, range(first, first + len(times)), times, to_go)
                first += len(times)

    def _cost(self) -> Any:
        model, costs = self._model, self._choices.costs
        flown = dict(zip(self._edges_of, costs.flown(np.array(list(self._edges_of))).tolist(), strict=True))
        drawn = {edge: costs.per_side_drawn * float(self._graph.lengths[edge]) for edge in model.edge}
        self._penalty = len(self._choices.paths) * max(flown.values()) + sum(drawn.values()) + 1
        return (
            sum(cost * model.edge[edge] for edge, cost in drawn.items())
            + sum(cost * model.path[path] for path, cost in flown.items())
            + self._penalty * sum(model.left_out.values())
        )

    def _tree_rows(self) -> Iterator[Any]:
        """At most two edges enter a node and one leaves it; at most one diagonal of a square is used."""
        edges, graph = self._model.edge, self._graph
        entering, leaving = defaultdict(list), defaultdict(list)
        for edge in edges:
            entering[graph.heads[edge]].append(edges[edge])
            leaving[edge // 8].append(edges[edge])
            if crossing := [edges[other] for other in graph.crossing[edge].tolist() if other in edges]:
                yield edges[edge] + sum(crossing) <= 1
        yield from (sum(group) <= 2 for group in entering.values())
        yield from (sum(group) <= 1 for group in leaving.values())

    def _path_rows(self) -> Iterator[Any]:
        """Each entry takes one path, and the tree has exactly the edges of those paths."""
        model = self._model
        users: dict[int, list[Any]] = defaultdict(list)
        for paths in self._choices.paths.values():
            yield sum(model.path[path] for path in paths.tolist()) == 1
            own = defaultdict(list)
            for path in paths.tolist():
                for edge in self._edges_of[path]:
                    own[edge].append(model.path[path])
            for edge, group in own.items():
                users[edge] += group
                yield sum(group) <= model.edge[edge]
        yield from (model.edge[edge] <= sum(group) for edge, group in users.items())

    def _change_rows(self) -> Iterator[Any]:
        costs, edges = self._choices.costs, self._model.edge
        if costs.earlier is not None:
            net_new = sum(-edges[edge] if costs.earlier[edge] else edges[edge] for edge in edges)
            yield int(costs.earlier.sum()) + net_new <= costs.max_changes

    def _flight_rows(self) -> Iterator[Any]:
        """A flight takes one trajectory, on its entry's path, or is left out."""
        model = self._model
        taken: dict[int, list[Any]] = defaultdict(list)
        for way in self._ways:
            own = [model.trajectory[number] for number in way.numbers]
            taken[way.flight] += own
            if own and way.path != NO_PATH:
                yield sum(own) <= model.path[way.path]
        for index, required in enumerate(self._period.required.tolist()):
            yield sum(taken[index]) + model.left_out[index] == 1
            if required:
                yield model.left_out[index] == 0

    def _separation_rows(self) -> Iterator[Any]:
        period = self._period
        kinds = {(flight.operation, flight.wake): flight for flight in period.flights}
        gaps = {(a, b): runway_gap_s(period.problem.project, kinds[a], kinds[b]) for a, b in product(kinds, kinds)}
        if min(gaps.values()) < 0.5:
            raise InputError("The path MIP needs every separation to be 1 s or more.")
        passing: dict[int, dict[_Kind, dict[float, list[int]]]] = defaultdict(lambda: defaultdict(dict))
        for way in self._ways:
            flight, nodes = period.flights[way.flight], [e // 8 for e in self._edges_of.get(way.path, ())]
            for node, to_go_s in zip([-1, *nodes], [0.0, *way.to_go.tolist()], strict=True):
                at_node = passing[node][flight.operation, flight.wake]
                for number, time in zip(way.numbers, (way.times - to_go_s).round(3).tolist(), strict=True):
                    at_node.setdefault(time, []).append(number)
        for by_kind in passing.values():
            self._deadline.check()
            counts = {kind: _Passages(self._model, by_time) for kind, by_time in by_kind.items() if by_time}
            least_s = min(gaps.values())
            for leader, passages in counts.items():
                yield from passages.rows
                for time in passages.times.tolist():
                    yield sum(other.between(time, time + least_s) for other in counts.values()) <= 1
                    for trailer, other in counts.items():
                        end = time + gaps[leader, trailer]
                        for start in np.arange(time + least_s, end - 1e-6, least_s).tolist():
                            ahead = passages.between(time, time + least_s)
                            yield ahead + other.between(start, min(end, start + least_s)) <= 1

    def _overtaking_rows(self) -> Iterator[Any]:
        """Separation at the nodes alone would let a much faster flight pass another along an edge."""
        period, trajectory = self._period, self._model.trajectory
        least_s = min(map(min, period.problem.project.rules.wake_s))
        on_edge = defaultdict(list)
        for way in self._ways:
            to_go = [0.0, *way.to_go.tolist()]
            for index, edge in enumerate(self._edges_of.get(way.path, ())):
                on_edge[edge].append((to_go[index + 1] - to_go[index], way.times - to_go[index], way))
        for users in on_edge.values():
            quickest_s = min(seconds for seconds, _, _ in users)
            for slow_s, slow_ends, slow in (user for user in users if user[0] - quickest_s >= 2 * least_s - 1):
                for number, end in zip(slow.numbers, slow_ends.tolist(), strict=True):
                    passers: dict[int, list[Any]] = defaultdict(list)
                    for seconds, ends, way in users:
                        passes = np.flatnonzero((ends < end) & (ends - seconds > end - slow_s))
                        passers[way.flight] += (trajectory[way.numbers[index]] for index in passes.tolist())
                    passers.pop(slow.flight)
                    yield from (trajectory[number] + sum(group) <= 1 for group in passers.values() if group)

    def _read(self, values: Floats) -> tuple[Branches, Times]:
        chosen = {id(self._variables[column]) for column in np.flatnonzero(values > 0.5).tolist()}
        model, times = self._model, list[float | None]([None] * len(self._period.flights))
        for way in self._ways:
            for number, time in zip(way.numbers, way.times.tolist(), strict=True):
                if id(model.trajectory[number]) in chosen:
                    times[way.flight] = time
        return tuple(path for path in self._edges_of if id(model.path[path]) in chosen), times


class _Passages:
    """How many flights of one kind have passed a node by each time at which one may."""

    def __init__(self, model: Any, by_time: dict[float, list[int]]) -> None:
        self.times = np.array(sorted(by_time))
        self._passed: list[Any] = [0, *(model.passed.add() for _ in by_time)]
        self.rows = (
            self._passed[index + 1] == self._passed[index] + sum(model.trajectory[number] for number in by_time[time])
            for index, time in enumerate(self.times.tolist())
        )

    def between(self, start: float, end: float) -> Any:
        """From `start` up to, but not at, `end`."""
        first, last = np.searchsorted(self.times, (start - 1e-6, end - 1e-6)).tolist()
        return self._passed[last] - self._passed[first] if last > first else 0
