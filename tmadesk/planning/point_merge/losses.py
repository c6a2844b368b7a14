"""Conflicts between waypoints, learnt from the 4D audit of the plans that are found."""

import time
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from tmadesk.model.project import Project
from tmadesk.model.units import Bools, Floats
from tmadesk.planning.audit import STEP_S, Loss, is_lost, losses, positions
from tmadesk.planning.point_merge.choices import Choices

AROUND_S = 300.0
NEARBY_S = 500.0
NEARBY_DISTANCES = 2.0
"""Times the audit's least distance."""
STRIDE = 5
Pair = tuple[int, int]


class _Passing(NamedTuple):
    """A flight around the time of a loss, with a row for each option and a column for each moment."""

    positions: list[Floats]
    near: Bools  # to the place of the loss


class Losses:
    """`known` has, for two flights by index, the lower first, whether each pair of their options loses separation."""

    def __init__(self, project: Project, flights: Sequence[Choices]) -> None:
        self._project, self._flights = project, flights
        self.known: dict[Pair, Bools] = {}
        self._latest: list[Loss] = []

    def between(self, first: int, second: int) -> Bools | None:
        if first < second:
            return self.known.get((first, second))
        return None if (second, first) not in self.known else self.known[second, first].T

    def learn(self, chosen: dict[int, int]) -> set[Pair]:
        """Audit these options of these flights, and give the pairs of flights that lose separation."""
        tracks = {
            str(index): choices.descents[choices.descent[option]].trajectory.shifted(choices.shift_s[option])
            for index, option in chosen.items()
            if (choices := self._flights[index]).descents
        }
        found = set()
        self._latest = losses(tracks, self._project.rules, self._project.airspace)
        for loss in self._latest:
            first, second = sorted((int(loss.first), int(loss.second)))
            lost = self._alike(loss, self._flights[first], self._flights[second])
            lost[chosen[first], chosen[second]] = True
            found.add(self._keep(first, second, lost))
        return found

    def learn_nearby(self, run: range, deadline: float) -> set[Pair]:
        """The losses of any two of these flights at about the place and time of those that the last audit found."""
        found: set[Pair] = set()
        for loss in self._latest:
            for (first, mine), (second, theirs) in combinations(self._passing(loss, run), 2):
                if time.perf_counter() >= deadline:
                    return found
                if (lost := self._lost_in_passing(mine, theirs)).any():
                    found.add(self._keep(first, second, lost))
        return found

    def _passing(self, loss: Loss, run: range) -> Iterator[tuple[int, _Passing]]:
        times = loss.time + np.arange(-NEARBY_S, NEARBY_S + 1, STRIDE * STEP_S)
        east, north = self._project.airspace.projection.to_plane(loss.lat, loss.lon)
        reach_m = NEARBY_DISTANCES * self._project.rules.audit_distance_m
        for index in run:
            choices = self._flights[index]
            if choices.descents and choices.first_time < times[-1] and choices.last_time > times[0]:
                columns = self._positions(choices, times)
                near = (np.hypot(columns[0] - east, columns[1] - north) < reach_m) & ~np.isnan(columns[2])
                yield index, _Passing(columns, near)

    def _lost_in_passing(self, mine: _Passing, theirs: _Passing) -> Bools:
        lost = np.zeros((len(mine.near), len(theirs.near)), dtype=bool)
        for step in np.flatnonzero(mine.near.any(axis=0) & theirs.near.any(axis=0)):
            rows, others = np.flatnonzero(mine.near[:, step])[:, None], np.flatnonzero(theirs.near[:, step])
            at_step = [a[rows, step] for a in mine.positions], [b[others, step] for b in theirs.positions]
            lost[rows, others] |= is_lost(*at_step, self._project.rules)
        return lost

    def _keep(self, first: int, second: int, lost: Bools) -> Pair:
        self.known[first, second] = lost | self.known.get((first, second), False)
        return first, second

    def _alike(self, loss: Loss, first: Choices, second: Choices) -> Bools:
        """The pairs of options that fail about then. Some of the audit's own times serve, so none is wrongly held."""
        times = loss.time + np.arange(-AROUND_S, AROUND_S + 1, STRIDE * STEP_S)
        mine, theirs = self._positions(first, times), self._positions(second, times)
        rules = self._project.rules
        lost = np.zeros((len(first), len(second)), dtype=bool)
        for step in range(len(times)):
            lost |= is_lost([a[:, step, None] for a in mine], [b[:, step] for b in theirs], rules)
        return lost

    def _positions(self, choices: Choices, times: Floats) -> list[Floats]:
        """Each column of the audit's positions, with a row for each option."""
        columns = np.zeros((4, len(choices), len(times)))
        for index in np.unique(choices.descent):
            own = choices.descent == index
            track = choices.descents[index].trajectory
            columns[:, own] = positions(track, self._project.airspace, times - choices.shift_s[own, None])
        return list(columns)
