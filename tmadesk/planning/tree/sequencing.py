"""Decides whether movements can be put in an order on one runway: the question that the tree search asks thousands
of times. It is a depth-first search that gives each movement its earliest time, and remembers where it has failed.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from tmadesk.model.units import Bools, Floats, Ints
from tmadesk.planning.tree.deadline import Deadline

Spans = tuple[tuple[float, float], ...]
Times = list[float | None]
"""A runway time for each movement, or None for one that is left out."""

ROUNDING_S = 1e-7


class TooHard(Exception):
    """The effort allowed was not enough for an answer either way."""


@dataclass(frozen=True, eq=False)
class Movements:
    """Movement i may use the runway up to `latest[i]`, at most `leeway[i]` after `earliest[i] + k * step[i]` for some
    whole k, and not strictly inside any of the sorted spans `closed[i]`. If j comes later, it is by `gaps[i, j]`.
    """

    earliest: Floats
    latest: Floats
    step: Floats
    leeway: Floats
    closed: Sequence[Spans]
    gaps: Floats
    required: Bools  # may not be left out

    def __len__(self) -> int:
        return len(self.earliest)

    def only(self, kept: Ints) -> "Movements":
        closed = [self.closed[index] for index in kept.tolist()]
        windows = self.earliest[kept], self.latest[kept], self.step[kept], self.leeway[kept]
        return Movements(*windows, closed, self.gaps[kept[:, None], kept], self.required[kept])

    def open_times(self, index: int) -> Floats:
        """Every time that a movement with no leeway may use."""
        earliest, step = self.earliest[index], self.step[index]
        times = earliest + step * np.arange(math.floor((self.latest[index] + ROUNDING_S - earliest) / step) + 1)
        for start, end in self.closed[index]:
            times = times[(times <= start + ROUNDING_S) | (times >= end - ROUNDING_S)]
        return times

    def kinds(self) -> list[int]:
        """A number for each movement, equal for those that differ in nothing but their windows."""
        numbers: dict[object, int] = {}
        rows = zip(self.earliest.tolist(), self.step.tolist(), self.leeway.tolist(), strict=True)
        lattices = [(round(first % step, 6), step, leeway) if leeway < step else None for first, step, leeway in rows]
        gaps = map(np.ndarray.tobytes, np.hstack([self.gaps, self.gaps.T]))
        traits = zip(gaps, lattices, self.closed, self.required.tolist(), strict=True)
        return [numbers.setdefault(kind, len(numbers)) for kind in traits]


class Sequencer:
    """Orders one set of movements again and again, as their windows and gaps change with the tree.

    Traffic jams at the same few places whatever the tree, so the group that failed last is tried first, alone.
    """

    def __init__(self, deadline: Deadline) -> None:
        self._deadline = deadline
        self._jam: Ints | None = None

    def apart(self) -> "Sequencer":
        """One for another set of movements."""
        return Sequencer(self._deadline)

    def order(self, movements: Movements, spare: int = 0, effort: float = math.inf) -> Times | None:
        """Times for all but at most `spare` movements, or None if there are none. Raises TooHard."""
        if not spare and self._jam is not None:
            search = _Search(movements.only(self._jam))
            if search.run(0, effort, self._deadline) is None:
                return None
        search = _Search(movements)
        times = search.run(spare, effort, self._deadline)
        if times is None and not spare:
            jam = search.jam()
            self._jam = jam if len(jam) < 0.7 * len(movements) else None
        return times

    def most(self, movements: Movements, fewest: int, spare: int, effort: float) -> tuple[Times | None, bool]:
        """As `order`, leaving out as few as it can, down to `fewest`. Also says whether that is proven."""
        best = None
        if not fewest and spare:
            with suppress(TooHard):
                if (times := self.order(movements, 0, effort)) is not None:
                    return times, True
                fewest = 1
        try:
            while spare >= fewest and (times := self.order(movements, spare, effort)) is not None:
                best, spare = times, times.count(None) - 1
        except TooHard:
            return best, False
        return best, True


Waiting = list[tuple[int, float]]
"""The movements under consideration, each with the earliest time that is still open to it."""

State = tuple[int, Waiting, int, int]
"""The set of movements that are placed or left out, those waiting, the first not yet waiting, and the spare ones."""


class _Search:
    """Movements are numbered by their earliest time here."""

    def __init__(self, unsorted: Movements) -> None:
        self.numbers = np.lexsort((unsorted.latest, unsorted.earliest))
        movements = unsorted.only(self.numbers)
        self.count = len(movements)
        self.earliest, self.latest = movements.earliest.tolist(), (movements.latest + ROUNDING_S).tolist()
        self.step, self.leeway = movements.step.tolist(), movements.leeway.tolist()
        self.closed, self.required = movements.closed, movements.required.tolist()
        self.gaps = movements.gaps.tolist()
        self.widest = movements.gaps.max(axis=1, initial=0.0).tolist()
        self.narrowest = movements.gaps.min(axis=1, initial=math.inf).tolist()
        self.horizon = max(self.widest, default=0.0)
        self.restricted = [bool(c) or w < s for c, w, s in zip(self.closed, self.leeway, self.step, strict=True)]
        self.behind = self._twins(movements)
        self.jam_from = self.jam_to = 0

    def _twins(self, movements: Movements) -> list[int]:
        """For each movement, the set of those that need never follow it: they are alike, with an earlier window."""
        kinds: dict[int, list[int]] = {}
        behind = []
        for index, kind in enumerate(movements.kinds()):
            alike = kinds.setdefault(kind, [])
            behind.append(sum(1 << other for other in alike[-8:] if self.latest[other] <= self.latest[index]))
            alike.append(index)
        return behind

    def jam(self) -> Ints:
        """After a failure with none to spare: movements that cannot be ordered even without the others."""
        return self.numbers[self.jam_from : self.jam_to]

    def run(self, spare: int, effort: float, deadline: Deadline) -> Times | None:
        doomed = self._doomed() if spare else [0] * (self.count + 1)
        failed: dict[int, list[tuple[int, Waiting]]] = {}
        placed: list[tuple[int, float]] = []
        stack: list[Iterator[tuple[int, float, State]]] = [iter([(-1, 0.0, (0, [], 0, spare))])]
        visits = 0
        while stack:
            move = next(stack[-1], None)
            if move is None:
                stack.pop()
                continue
            placed[len(stack) - 1 :] = [move[:2]]
            state = self._released(*move[2])
            if state is None:
                continue
            done, waiting, upcoming, spare = state
            if not waiting:
                return self._times(placed[1:])
            if doomed[upcoming if done else 0] > spare or _seen(failed.setdefault(done, []), spare, waiting):
                continue
            if not spare and self._is_fresh(waiting, upcoming) and done == (1 << len(stack) - 1) - 1:
                # Nothing placed so far holds the rest up, so no other way of placing it could help.
                self.jam_from, stack = waiting[0][0], [iter(()) for _ in stack]
            visits += 1
            if not visits % 256:
                deadline.check()
                if visits > effort + self.count:
                    raise TooHard
            stack.append(self._moves(state))
        return None

    def _is_fresh(self, waiting: Waiting, upcoming: int) -> bool:
        return upcoming - waiting[0][0] == len(waiting) and all(time == self.earliest[i] for i, time in waiting)

    def _times(self, placed: list[tuple[int, float]]) -> Times:
        times: Times = [None] * self.count
        for index, time in placed:
            times[self.numbers[index]] = time
        return times

    def _doomed(self) -> list[int]:
        """For each movement, how many of those from it on must be left out for want of room on the runway."""
        gap = max(min(self.narrowest, default=1.0), ROUNDING_S)
        doomed = [0] * (self.count + 1)
        for first in reversed(range(self.count)):
            most, end = doomed[first + 1], -math.inf
            for last in range(first, min(self.count, first + 60)):
                end = max(end, self.latest[last])
                room = max(0, int((end - self.earliest[first]) // gap) + 1)
                most = max(most, last + 1 - first - room + doomed[last + 1])
            doomed[first] = most
        return doomed

    def _open(self, index: int, time: float) -> float:
        """The first time from `time` that the movement may use, its latest time aside."""
        earliest, step, leeway = self.earliest[index], self.step[index], self.leeway[index] + ROUNDING_S
        if (late := (time - earliest) % step) > leeway:
            time += step - late
        for start, end in self.closed[index]:
            if start < time < end:
                late = (end - earliest) % step
                time = end + step - late if late > leeway else end
        return time

    def _released(self, done: int, waiting: Waiting, upcoming: int, spare: int) -> State | None:
        """Adds to the waiting every movement that could sensibly be the next."""
        soonest = min([time for _, time in waiting], default=math.inf)
        while upcoming < self.count and self.earliest[upcoming] < soonest + self.horizon:
            time = self.earliest[upcoming]
            if self.closed[upcoming]:
                time = self._open(upcoming, time)
            if time <= self.latest[upcoming]:
                waiting.append((upcoming, time))
                soonest = min(soonest, time)
            elif spare and not self.required[upcoming]:
                done, spare = done | 1 << upcoming, spare - 1
            else:
                self.jam_to = max(self.jam_to, upcoming + 1)
                return None
            upcoming += 1
        self.jam_to = max(self.jam_to, upcoming)
        return done, waiting, upcoming, spare

    def _moves(self, state: State) -> Iterator[tuple[int, float, State]]:
        done, waiting, upcoming, spare = state
        latest, required, restricted, gaps = self.latest, self.required, self.restricted, self.gaps
        first, soonest = min(waiting, key=lambda item: item[1])
        after_first, widest = gaps[first], self.widest[first]
        candidates = [
            (time + latest[index], index, time)
            for index, time in waiting
            # No movement need be next if the soonest one could go before it and delay nobody.
            if index == first or time - soonest < max(after_first[index], widest - self.narrowest[index])
            if not self.behind[index] & ~done
        ]
        costly = []
        for _, index, time in sorted(candidates):
            after, reach, end = gaps[index], time + self.widest[index], upcoming
            while end < self.count and self.earliest[end] < reach:
                end += 1
            others = waiting if end == upcoming else waiting + [self._first(i) for i in range(upcoming, end)]
            self.jam_to = max(self.jam_to, end)
            still, settled, left = [], done | 1 << index, spare
            for other, then in others:
                if other == index:
                    continue
                if then < time + after[other]:
                    then = self._open(other, time + after[other]) if restricted[other] else time + after[other]
                if then <= latest[other]:
                    still.append((other, then))
                elif left and not required[other]:
                    settled, left = settled | 1 << other, left - 1
                else:
                    break
            else:
                if left == spare:
                    yield index, time, (settled, still, end, left)
                else:
                    costly.append((-left, time, index, (settled, still, end, left)))
        for _, time, index, child in sorted(costly):
            yield index, time, child

    def _first(self, index: int) -> tuple[int, float]:
        return index, self._open(index, self.earliest[index])


def _seen(earlier: list[tuple[int, Waiting]], spare: int, waiting: Waiting) -> bool:
    """Whether a state at least as good has been met with the same movements to go. If not, this one is noted."""
    for other_spare, other in earlier:
        if other_spare >= spare and len(other) <= len(waiting):
            for (_, then), (_, time) in zip(other, waiting, strict=False):
                if then > time + ROUNDING_S:
                    break
            else:
                return True
    earlier.append((spare, waiting))
    return False
