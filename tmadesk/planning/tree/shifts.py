"""Among the schedules of one tree, the one that shifts least.

A dynamic program places one movement after another. A label is a part-made schedule: the set that is placed, the last
of it, that one's time and the shift so far. Only consecutive movements are kept apart at first; a pair that is then
found too close, with others between them, is watched in the next run.
"""

import math
from dataclasses import dataclass, fields

import numpy as np

from tmadesk.model.units import Bools, Floats, Ints
from tmadesk.planning.tree.deadline import Deadline
from tmadesk.planning.tree.movements import ROUNDING_S, Movements, Times

REACH_S = 3600.0
"""A movement is not moved farther than this from its preferred time, unless it already is."""

FULL_WIDTH_TIMES = 1300
"""Labels multiply in windows of more possible times than this, so fewer sets are kept there."""

LOOK_AHEAD = 8
ROW_BITS = 26
NONE = np.iinfo(np.int64).max // 2


def least_shifts(
    movements: Movements, preferred: Floats, start: Times, width: int, deadline: Deadline
) -> tuple[Times, bool]:
    """Times for the movements that `start` places, least far from `preferred` in sum, and whether that is proven.

    Each step keeps the set that `start` has placed by then, and the `width` most promising ones.
    """
    order = [index for _, index in sorted((time, index) for index, time in enumerate(start) if time is not None)]
    placed = np.array(order, dtype=np.int64)
    program = _Program(movements.only(placed), preferred[placed], np.array([start[i] for i in order], dtype=float))
    crowding = max([FULL_WIDTH_TIMES, *map(len, program.times)]) / FULL_WIDTH_TIMES
    width = math.ceil(width / crowding**3)
    while True:
        times, proven = program.run(width, deadline)
        if not program.watch_close_pairs(times):
            found = dict(zip(order, times.tolist(), strict=True))
            return [found.get(index) for index in range(len(start))], proven


@dataclass(frozen=True, eq=False)
class _Labels:
    group: Ints  # which set is placed
    last: Ints
    time: Floats
    cost_ms: Ints
    held: Floats  # [label, watched movement]: it may not go before this time
    parent: Ints

    def __getitem__(self, rows: Ints) -> "_Labels":
        return _Labels(*(getattr(self, field.name)[rows] for field in fields(self)))

    @classmethod
    def joined(cls, parts: list["_Labels"]) -> "_Labels":
        return cls(*(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(cls)))


class _Program:
    """Movements are numbered in the order of a schedule that is known to be valid."""

    def __init__(self, movements: Movements, preferred: Floats, known: Floats) -> None:
        self.movements, self.preferred, self.count = movements, preferred, len(movements)
        self.times = [self._open_times(index, known[index]) for index in range(self.count)]
        self.costs_ms = [_ms(np.abs(times - best)) for times, best in zip(self.times, preferred, strict=True)]
        self.known_ms = int(_ms(np.abs(known - preferred)).sum())
        self.first, self.latest = (np.array([times[end] for times in self.times]) for end in (0, -1))
        self.gaps = np.vstack([movements.gaps, np.full(self.count, -np.inf)]) - ROUNDING_S  # the last row is nobody's
        self.room = np.where(np.eye(self.count, dtype=bool), np.inf, self.latest - self.gaps[:-1])
        self.watched = np.zeros((self.count, self.count), dtype=bool)
        self.least_gap, self.widest_gap = movements.gaps.min(initial=REACH_S), movements.gaps.max(initial=0.0)
        self.behind = self._twins()

    def _open_times(self, index: int, known: float) -> Floats:
        times = self.movements.open_times(index)
        return times[np.abs(times - self.preferred[index]) <= max(REACH_S, abs(known - self.preferred[index]) + 1)]

    def _twins(self) -> Bools:
        """[a, b] is set if a need never go before b, as they are alike and b is due first."""
        kinds = np.array(self.movements.kinds())
        due = np.array([self.first, self.latest, self.preferred])[:, :, None]
        no_later = (due.transpose(0, 2, 1) <= due).all(axis=0) & (kinds == kinds[:, None])
        return no_later & (~no_later.T | np.tri(self.count, k=-1, dtype=bool))

    def watch_close_pairs(self, times: Floats) -> bool:
        apart = times - times[:, None]
        gaps = self.gaps[:-1] - ROUNDING_S
        close = (apart < gaps) & (apart < gaps).T & (apart >= 0) & ~self.watched & ~np.eye(self.count, dtype=bool)
        self.watched |= close
        return bool(close.any())

    def run(self, width: int, deadline: Deadline) -> tuple[Floats, bool]:
        self.targets = np.flatnonzero(self.watched.any(axis=0))
        sets, zero = np.zeros((1, self.count), dtype=bool), np.zeros(1, dtype=np.int64)
        held = np.full((1, len(self.targets)), -np.inf)
        labels = _Labels(zero, zero + self.count, np.zeros(1), zero, held, zero)
        trail, dropped_ms = [], 1000 * REACH_S if self.known_ms > 1000 * REACH_S and self._is_cut() else np.inf
        for step in range(self.count):
            if width:  # timing the known order is quick, and a schedule that was found in time must not be lost
                deadline.check()
            sets, labels = self._advance(sets, labels, step, only_known=not width)
            if len(sets) > width + 1:
                sets, labels, least_ms = self._thinned(sets, labels, step, width)
                dropped_ms = min(dropped_ms, least_ms)
            trail.append((labels.last, labels.time, labels.parent))
        row, times = int(labels.cost_ms.argmin()), np.empty(self.count)
        cost_ms = labels.cost_ms[row]
        for last, time, parent in reversed(trail):
            times[last[row]], row = time[row], parent[row]
        return times, bool(cost_ms <= (dropped_ms if width else 0))

    def _is_cut(self) -> bool:
        movements = self.movements
        return bool((np.abs([movements.earliest, movements.latest] - self.preferred) > REACH_S).any())

    def _advance(self, sets: Bools, labels: _Labels, step: int, only_known: bool) -> tuple[Bools, _Labels]:
        reach = np.where(sets, np.inf, self.latest).min(axis=1).max() + self.widest_gap
        live = np.flatnonzero(~sets.all(axis=0) & (self.first <= reach))
        waiting, pairs = ~sets[:, live], (live[:, None], live)
        # [set, next]: the last time at which it can go and leave each of the others a place.
        limits = np.where(waiting[:, None, :], self.room[pairs], np.inf).min(axis=2)
        allowed = waiting & (limits >= self.first[live])
        allowed &= False if only_known else ~(waiting[:, None, :] & self.behind[pairs]).any(axis=2)
        allowed[np.ix_(sets[:, :step].all(axis=1), live == step)] = True
        numbers: dict[bytes, int] = {}
        parts = []
        for column in np.flatnonzero(allowed.any(axis=0)).tolist():
            groups = np.flatnonzero(allowed[:, column])
            grown = sets[groups]
            grown[:, live[column]] = True
            part = self._with(int(live[column]), labels, groups, limits[groups, column], ~grown[:, self.targets])
            renamed = np.zeros(len(groups), dtype=np.int64)
            for row in np.flatnonzero(np.bincount(part.group, minlength=1)).tolist():
                renamed[row] = numbers.setdefault(grown[row].tobytes(), len(numbers))
            part.group[:] = renamed[part.group]
            parts.append(part)
        return np.frombuffer(b"".join(numbers), dtype=bool).reshape(len(numbers), -1), _Labels.joined(parts)

    def _with(self, index: int, labels: _Labels, groups: Ints, limits: Floats, waiting: Bools) -> _Labels:
        """The labels of these groups, followed by a movement at each time that no earlier time is as cheap as."""
        times, costs_ms = self.times[index], self.costs_ms[index]
        place = np.full(max(labels.group.max(), groups.max()) + 1, -1)
        place[groups] = range(len(groups))
        rows = np.flatnonzero(place[labels.group] >= 0)
        group, ready = place[labels.group[rows]], labels.time[rows] + self.gaps[labels.last[rows], index]
        own, leads = self.targets == index, self.gaps[index, self.targets]
        if own.any():
            ready = np.maximum(ready, labels.held[rows, own.argmax()])
        first = free = np.searchsorted(times, ready)
        if len(self.targets):
            # From this time on, the movement itself holds the watched ones back as far as anything before it does.
            overtaken = np.where(waiting[group], labels.held[rows] - leads, -np.inf).max(axis=1)
            free = np.maximum(first, np.searchsorted(times, overtaken))
        best = np.full((len(groups), len(times) + 1), NONE)
        np.minimum.at(best.reshape(-1), group * best.shape[1] + free, labels.cost_ms[rows] << ROW_BITS | rows)
        best = np.minimum.accumulate(best[:, :-1], axis=1)
        cost_ms = np.where((best < NONE) & (times <= limits[:, None]), (best >> ROW_BITS) + costs_ms, NONE)
        so_far = np.minimum.accumulate(cost_ms, axis=1)
        new_group, at = np.nonzero(np.diff(so_far, axis=1, prepend=NONE))
        parent = best[new_group, at] & (1 << ROW_BITS) - 1
        if (tight := np.flatnonzero(free > first)).size:
            counts = np.minimum(free[tight], np.maximum(first[tight], costs_ms.argmin()) + 1) - first[tight]
            each = np.repeat(tight, counts)
            when = first[each] + np.arange(len(each)) - np.repeat(counts.cumsum() - counts, counts)
            kept = labels.cost_ms[rows[each]] + costs_ms[when] < so_far[group[each], when]
            kept &= times[when] <= limits[group[each]]
            each, when = each[kept], when[kept]
            new_group, at, parent = (
                np.append(new_group, group[each]),
                np.append(at, when),
                np.append(parent, rows[each]),
            )
        held = np.maximum(
            labels.held[parent], times[at, None] + np.where(self.watched[index, self.targets], leads, -np.inf)
        )
        return _Labels(
            new_group, np.full(len(at), index), times[at], labels.cost_ms[parent] + costs_ms[at], held, parent
        )

    def _thinned(self, sets: Bools, labels: _Labels, step: int, width: int) -> tuple[Bools, _Labels, float]:
        """Also returns a lower limit on what the sets that it drops could have led to."""
        ahead = min(LOOK_AHEAD, self.count - step - 1)
        due = np.sort(np.where(sets, np.inf, self.preferred), axis=1)[:, :ahead]
        late_s = labels.time[:, None] - (due - self.least_gap * np.arange(1, ahead + 1))[labels.group]
        bounds = np.full(len(sets), np.inf)
        np.minimum.at(bounds, labels.group, labels.cost_ms + 1000 * np.maximum(late_s, 0.0).sum(axis=1))
        kept = np.count_nonzero(sets[:, : step + 1], axis=1) > step
        kept[np.argsort(bounds, kind="stable")[:width]] = True
        labels = labels[np.flatnonzero(kept[labels.group])]
        labels.group[:] = (np.cumsum(kept) - 1)[labels.group]
        return sets[kept], labels, float(bounds[~kept].min(initial=np.inf))


def _ms(seconds: Floats) -> Ints:
    return np.rint(1000 * seconds).astype(np.int64)
