"""Decides whether movements can be put in an order on one runway: the question that the tree search asks thousands
of times. A dynamic program places one movement after another, each at its earliest time, and of the ways to place one
set keeps only those that no other beats. Narrow runs, which keep only the most promising few, find most orders.
"""

import math
from collections.abc import Iterator
from functools import cached_property
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from tmadesk.planning.tree.deadline import Deadline, OutOfTime
from tmadesk.planning.tree.movements import ROUNDING_S, Movements, Pooled, Times

NARROW_WIDTHS = (2, 20)
URGENCY = 0.3
"""How much a state's rank gains from having placed urgent movements, against having placed them early."""


def may_fit(movements: Movements, spare: int, width: int, deadline: Deadline) -> bool:
    """False only if it is proven that more than `spare` movements must be left out."""
    times, proven = sequence(movements, spare, spare, width, deadline)
    return times is not None or not proven


def sequence(
    movements: Movements, enough: int, spare: int, width: int, deadline: Deadline
) -> tuple[Times | None, bool]:
    """Times that leave out as few as it can, and at most `spare`, or None. Also says whether that is proven.

    It looks no further once no more than `enough` are left out, and keeps at most `width` orders at each step.
    """
    if spare and not enough:
        times, proven = sequence(movements, 0, 0, width, deadline)
        if times is not None:
            return times, True
        enough = int(proven)
    pooled = None if spare else Pooled(movements)
    if pooled and pooled.is_hopeless:
        return None, True
    search, best = _Search(movements, pooled, deadline), None
    for narrow in [*(w for w in NARROW_WIDTHS if w < width), width]:
        try:
            times = search.run(spare, narrow)
        except OutOfTime:
            if best is None:
                raise
            break
        if times is not None:
            best, spare = times, times.count(None) - 1
        if not search.was_cut or (best is not None and spare < enough):
            return best, True
    return best, False


Waiting = list[tuple[int, float]]
"""The movements under consideration, each with the earliest time that is still open to it."""

Trail = tuple[int, float, "Trail"] | None
"""The last movement placed, its time, and those before it."""


class _State(NamedTuple):
    rank: float  # lower is more promising
    done: int  # the set of movements that are placed or left out
    waiting: Waiting
    upcoming: int  # the first that is not yet waiting
    spare: int
    burden: float  # the part of the rank that depends on which movements were placed or left out
    tally: int
    trail: Trail


class _Search:
    """Movements are numbered by their earliest time here."""

    def __init__(self, unsorted: Movements, pooled: Pooled | None, deadline: Deadline) -> None:
        """`pooled` holds only if no movement may be left out."""
        self.deadline, self.last_chances = deadline, pooled and pooled.latest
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
        on_steps = (movements.step == 1).all() and not (np.append(movements.gaps, movements.earliest) % 1).any()
        rows = zip(self.closed, self.leeway, self.step, strict=True)
        self.restricted = [bool(closed) or (leeway < step and not on_steps) for closed, leeway, step in rows]
        self.pools = movements.pools.tolist()
        self.units = [pooled.units[pool] if pooled else 0 for pool in self.pools]
        self.behind = self._twins(movements)
        self.was_cut = False

    def _twins(self, movements: Movements) -> list[int]:
        """For each movement, the set of those that need never follow it: they are alike, with an earlier window."""
        kinds: dict[int, list[int]] = {}
        behind = []
        for index, kind in enumerate(movements.kinds()):
            alike = kinds.setdefault(kind, [])
            behind.append(sum(1 << other for other in alike[-8:] if self.latest[other] <= self.latest[index]))
            alike.append(index)
        return behind

    def run(self, spare: int, width: int) -> Times | None:
        """The order that leaves out the fewest, of those within the width. `was_cut` says if any lay outside it."""
        self.was_cut, doomed = False, self._doomed if spare else [0] * (self.count + 1)
        steps: list[list[_State]] = [[] for _ in range(self.count + 1)]  # by how many are done
        first = self._released(_State(0.0, 0, [], 0, spare, 0.0, 0, None))
        if first is not None and doomed[0] <= spare:
            steps[first.done.bit_count()].append(first)
        for states in steps[:-1]:
            if len(states) > 20:
                self.deadline.check()
            for state in self._best_of(states, width):
                for child in self._moves(state):
                    if doomed[child.upcoming] <= child.spare:
                        steps[child.done.bit_count()].append(child)
            states.clear()
        if not steps[-1]:
            return None
        times: Times = [None] * self.count
        trail = max(steps[-1], key=lambda state: state.spare).trail
        while trail is not None:
            index, time, trail = trail
            times[self.numbers[index]] = time
        return times

    def _best_of(self, states: list[_State], width: int) -> list[_State]:
        states.sort(key=lambda state: state.rank)
        seen: dict[int, list[_State]] = {}
        kept: list[_State] = []
        for state in states:
            if not _is_beaten(state, alike := seen.setdefault(state.done, [])):
                if len(kept) == width:
                    self.was_cut = True
                    break
                alike.append(state)
                kept.append(state)
        return kept

    @cached_property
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
                if end == math.inf:
                    return end
                late = (end - earliest) % step
                time = end + step - late if late > leeway else end
        return time

    def _released(self, state: _State) -> _State | None:
        """Adds to the waiting every movement that could sensibly be the next."""
        rank, done, waiting, upcoming, spare, burden, tally, trail = state
        soonest = min([time for _, time in waiting], default=math.inf)
        if upcoming == self.count or self.earliest[upcoming] > soonest + self.horizon:
            return state
        while upcoming < self.count and self.earliest[upcoming] <= soonest + self.horizon:
            time = self._first(upcoming)[1]
            if time <= self.latest[upcoming]:
                waiting.append((upcoming, time))
                soonest = min(soonest, time)
            elif spare and not self.required[upcoming]:
                done, spare, burden = done | 1 << upcoming, spare - 1, burden + self._loss(upcoming)
            else:
                return None
            upcoming += 1
        return _State(rank + burden - state.burden, done, waiting, upcoming, spare, burden, tally, trail)

    def _loss(self, index: int) -> float:
        return URGENCY * self.latest[index] + 1.5 * self.narrowest[index]

    def _moves(self, state: _State) -> Iterator[_State]:
        _, done, waiting, upcoming, spare, burden, tally, trail = state
        latest, restricted, behind = self.latest, self.restricted, self.behind
        first, soonest = min(waiting, key=itemgetter(1))
        after_first, widest = self.gaps[first], self.widest[first]
        last_chances = self.last_chances.get(tally, {}) if self.last_chances else None
        for index, time in waiting:
            if last_chances is not None and time > last_chances.get(self.pools[index], -math.inf):
                continue
            # No movement need be next if the soonest one could go before it and delay nobody.
            late = index != first and time - soonest >= max(after_first[index], widest - self.narrowest[index])
            if behind[index] & ~done or (late and not behind[first] & ~done):
                continue
            after, reach, end = self.gaps[index], time + self.widest[index], upcoming
            while end < self.count and self.earliest[end] < reach:
                end += 1
            others = waiting if end == upcoming else waiting + [self._first(i) for i in range(upcoming, end)]
            still, settled, left, load = [], done | 1 << index, spare, burden + URGENCY * latest[index]
            for other, then in others:
                if other == index:
                    continue
                if then < time + after[other]:
                    then = self._open(other, time + after[other]) if restricted[other] else time + after[other]
                if then <= latest[other]:
                    still.append((other, then))
                elif left and not self.required[other]:
                    settled, left, load = settled | 1 << other, left - 1, load + self._loss(other)
                else:
                    break
            else:
                moved = tally + self.units[index], (index, time, trail)
                if child := self._released(_State(time + load, settled, still, end, left, load, *moved)):
                    yield child

    def _first(self, index: int) -> tuple[int, float]:
        return index, self._open(index, self.earliest[index]) if self.closed[index] else self.earliest[index]


def _is_beaten(state: _State, others: list[_State]) -> bool:
    """Whether another with the same movements to go has as many to spare, and lets each of them go as early."""
    for other in others:
        if other.spare >= state.spare and other.upcoming <= state.upcoming:
            for (_, then), (_, time) in zip(other.waiting, state.waiting, strict=False):
                if then > time + ROUNDING_S:
                    break
            else:
                return True
    return False
