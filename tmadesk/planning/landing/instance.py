"""A landing problem and its solutions, with no thought of airspace or aircraft."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

ROUNDING = 1e-5
"""Times and costs that differ by less are equal."""

T = TypeVar("T")


class Window(NamedTuple):
    """Movements in different lanes never constrain each other. In one lane, their kinds set the gap between them."""

    earliest: float
    latest: float
    kind: int = 0
    lane: int = 0


@dataclass(frozen=True)
class Movement:
    """It takes a time in one of its windows, or is left out. Any number of others give way to a `wished` one."""

    target: float
    windows: tuple[Window, ...]
    early_cost: float = 1.0
    late_cost: float = 1.0
    wished: bool = False

    @property
    def earliest(self) -> float:
        return min(window.earliest for window in self.windows)

    @property
    def latest(self) -> float:
        return max(window.latest for window in self.windows)

    @property
    def preferred(self) -> float:
        return min(max(self.target, self.earliest), self.latest)

    def cost(self, time: float) -> float:
        return max(self.early_cost * (self.target - time), self.late_cost * (time - self.target))


class Slot(NamedTuple):
    window: int
    runway: int  # which of the alike runways of that window's lane
    time: float


Slots = Mapping[int, Slot]
"""By movement. One that is missing is left out."""


class Score(NamedTuple):
    """Compared field by field: a place for one more movement is worth any cost."""

    wished_left_out: int = 0
    left_out: int = 0
    cost: float = 0.0

    def beats(self, other: "Score") -> bool:
        return self._replace(cost=self.cost + ROUNDING) < other


def total(scores: Iterable[Score]) -> Score:
    return Score(*map(sum, zip(*scores, strict=True)))


@dataclass(frozen=True)
class Instance:
    """`gap(leader, trailer)` takes two kinds, and gives 0 to `widest_gap`. Each lane has `runways` alike runways."""

    movements: Sequence[Movement]
    gap: Callable[[int, int], float]
    widest_gap: float
    runways: int = 1

    def score(self, members: Iterable[int], slots: Slots) -> Score:
        wished, left_out, cost = 0, 0, 0.0
        for index in members:
            if index in slots:
                cost += self.movements[index].cost(slots[index].time)
            else:
                wished, left_out = wished + self.movements[index].wished, left_out + 1
        return Score(wished, left_out, cost)

    def clashes(self, slots: Slots) -> Iterator[tuple[int, int]]:
        """The pairs of movements that are too close."""
        ordered = sorted(slots.items(), key=lambda item: item[1].time)
        for position, (leader, first) in enumerate(ordered):
            a = self.movements[leader].windows[first.window]
            for later in range(position + 1, len(ordered)):
                trailer, second = ordered[later]
                b, apart = self.movements[trailer].windows[second.window], second.time - first.time
                if apart >= self.widest_gap:
                    break
                shortfall = min(self.gap(a.kind, b.kind) - apart, self.gap(b.kind, a.kind) + apart)
                if (a.lane, first.runway) == (b.lane, second.runway) and shortfall > ROUNDING:
                    yield leader, trailer

    def groups(self) -> list[list[int]]:
        """Sets of movements whose windows keep them clear of all others, whatever times they take."""
        return self.queues(range(len(self.movements)), {})

    def queues(self, members: Iterable[int], slots: Slots) -> list[list[int]]:
        """Split movements, in time order, wherever none is kept from its target by one on the other side."""
        spans = {index: self._span(index, slots) for index in members}
        runs: list[list[int]] = []
        end = -math.inf
        for index in sorted(spans, key=spans.__getitem__):
            if spans[index][0] >= end + self.widest_gap + ROUNDING:
                runs.append([])
            runs[-1].append(index)
            end = max(end, spans[index][1])
        return [queue for run in runs for queue in self._by_lane(run, slots)]

    def _span(self, index: int, slots: Slots) -> tuple[float, float]:
        movement = self.movements[index]
        if index not in slots:
            return movement.earliest, movement.latest
        return min(slots[index].time, movement.preferred), max(slots[index].time, movement.preferred)

    def _by_lane(self, run: list[int], slots: Slots) -> list[list[int]]:
        linked = joined({window.lane for window in self.movements[index].windows} for index in run)
        if len(linked) == 1:
            return [run]
        apart = ([index for index in run if self.movements[index].windows[0].lane in lanes] for lanes in linked)
        return [queue for members in apart for queue in self.queues(members, slots)]


def joined(sets: Iterable[set[T]]) -> list[set[T]]:
    """The unions of the sets that overlap, directly or through others."""
    unions: list[set[T]] = []
    for new in sets:
        unions = [*(old for old in unions if not old & new), new.union(*(old for old in unions if old & new))]
    return unions
