"""The plan of all flights as it grows. Any run of them can be planned again while the others stay as they are."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from tmadesk.model.project import Project
from tmadesk.model.units import Bools, Ints
from tmadesk.planning.point_merge.bits import unpack
from tmadesk.planning.point_merge.choices import Choices
from tmadesk.planning.point_merge.conflicts import conflicts, longest_gap_s, uses_of
from tmadesk.planning.point_merge.graph import LEFT_OUT, Graph, graph_of
from tmadesk.planning.point_merge.losses import Losses, Pair
from tmadesk.planning.point_merge.optimise import TOLERANCE, Effort, Optimiser


@dataclass(frozen=True)
class Proof:
    """What is known of a run of flights with all others taken away, and so holds whatever those do."""

    gap: float  # by how much its plan may be beaten; infinite if perhaps by placing more flights
    overloaded: bool = False  # they cannot all be placed


@dataclass
class _LossFound(Exception):
    """The graph lacks conflicts between these flights."""

    pairs: set[Pair]


class Board:
    """`flights` all have options, and come in order of their first runway time. Runs of them are ranges."""

    def __init__(self, project: Project, flights: Sequence[Choices], on_change: Callable[[], None]) -> None:
        self.project, self.flights, self._on_change = project, flights, on_change
        self.plan = np.full(len(flights), LEFT_OUT)
        self.first_time = np.array([choices.first_time for choices in flights])
        self.clear_time = np.array([choices.last_time for choices in flights]) + longest_gap_s(project.rules)
        self._losses = Losses(project, flights)

    def replan(self, run: range, effort: Effort) -> Proof | None:
        """Improve the run's plan. There is a proof if no flight outside it was in the way."""
        fixed = self.neighbours(run)

        def adopt(plan: Ints) -> None:
            if pairs := self._audit(run, plan, fixed):
                raise _LossFound(pairs)
            self.plan[run.start : run.stop] = plan
            self._on_change()

        optimiser = Optimiser(self.graph(run, fixed), effort, adopt)
        while True:
            try:
                optimiser.run(self.plan[run.start : run.stop].copy())
                return None if len(fixed) else self._proof(run, optimiser)
            except _LossFound as found:
                if all(first in run and second in run for first, second in found.pairs):
                    # Other flights are likely to fail at the same place, and each would cost another search.
                    likely = self._losses.learn_nearby(run, effort.deadline) if optimiser.is_wide else set()
                    self._add_losses(optimiser.graph, run, found.pairs | likely)
                else:  # a fixed flight takes options away
                    optimiser = Optimiser(self.graph(run, fixed), effort, adopt)

    def prove(self, run: range, effort: Effort) -> Proof:
        """Bound the run as if it were alone, and leave its plan as it is."""
        optimiser = Optimiser(self.graph(run), effort, lambda plan: None)
        optimiser.run(self.plan[run.start : run.stop].copy())
        return self._proof(run, optimiser)

    def graph(self, run: range, fixed: Sequence[int] | Ints = ()) -> Graph:
        free = [excluded.sum(axis=1) == 0 for excluded in self.excluded(run, fixed)]
        graph = graph_of([self.flights[index] for index in run], free, self.project.rules)
        self._add_losses(graph, run, self._losses.known)
        return graph

    def neighbours(self, run: range) -> Ints:
        """The placed flights outside the run that may be in its way."""
        within = slice(run.start, run.stop)
        near = (self.first_time < self.clear_time[within].max()) & (self.clear_time > self.first_time[within].min())
        near[within] = False
        return np.flatnonzero(near & (self.plan != LEFT_OUT))

    def excluded(self, run: range, placed: Sequence[int] | Ints) -> list[Bools]:
        """For each flight of the run, which of its options each of the placed flights rules out."""
        flights = [self.flights[index] for index in run]
        if not len(placed):
            return [np.zeros((len(choices), 0), dtype=bool) for choices in flights]
        stride = max(map(len, flights))
        others = uses_of([self.flights[index].take([self.plan[index]]) for index in placed], 1)
        rows = unpack(conflicts(self.project.rules, uses_of(flights, stride), others)).reshape(len(run), stride, -1)
        tables = [table[: len(choices), : len(placed)] for choices, table in zip(flights, rows, strict=True)]
        for index, table in zip(run, tables if self._losses.known else (), strict=False):
            for column, other in enumerate(placed):
                if (lost := self._losses.between(index, other)) is not None:
                    table[:, column] |= lost[:, self.plan[other]]
        return tables

    def move(self, index: int, option: int) -> bool:
        """Give one flight an option that breaks no rule at a waypoint or runway, unless the audit is against it."""
        run = range(index, index + 1)
        if self._audit(run, np.array([option]), self.neighbours(run)):
            return False
        self.plan[index] = option
        return True

    def _add_losses(self, graph: Graph, run: range, pairs: Iterable[Pair]) -> None:
        for first, second in pairs:
            if first in run and second in run:
                graph.exclude(first - run.start, second - run.start, self._losses.known[first, second])

    def _audit(self, run: range, plan: Ints, fixed: Ints) -> set[Pair]:
        if not self.project.settings.remove_losses:
            return set()
        chosen = {index: int(option) for index, option in zip(run, plan, strict=True) if option != LEFT_OUT}
        return self._losses.learn(chosen | {int(index): int(self.plan[index]) for index in fixed})

    def _proof(self, run: range, optimiser: Optimiser) -> Proof:
        graph = optimiser.graph
        gap = graph.cost_of(self.plan[run.start : run.stop]) - optimiser.bound
        gap = 0.0 if gap <= 2 * TOLERANCE else gap if gap < graph.full_below / 2 else np.inf
        return Proof(gap, overloaded=optimiser.bound >= graph.full_below - 2 * TOLERANCE)
