"""Some movements of an instance, prepared for a solver: narrowed windows, forced orders and a price for leaving out."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate
from operator import or_
from typing import Generic, NamedTuple, TypeVar

from tmadesk.planning.landing.instance import ROUNDING, Instance, Movement, Score, Slot

TWIN_REACH = 24
"""How many movements back to look for an alike one. An order missed here costs time, never the optimum."""

T = TypeVar("T")


class Option(NamedTuple):
    """One window of one movement, in the group's time."""

    earliest: float
    target: float
    latest: float
    early_cost: float
    late_cost: float
    kind: int
    lane: int
    position: int  # of its movement in the group
    window: int


class _Memo(dict[int, T], Generic[T]):
    """A table filled as it is read. Only movements near in time meet, so it stays a narrow band."""

    def __init__(self, compute: Callable[[int], T]) -> None:
        self._compute = compute

    def __missing__(self, key: int) -> T:
        self[key] = value = self._compute(key)
        return value


def first_open(done: int) -> int:
    """The first position that is not in a set of positions, given as bits."""
    return (~done & (done + 1)).bit_length() - 1


class Group:
    """Holds every solution of the `members` that is no worse than `known`. They are numbered by position in time.

    `before[p]` is the set of positions, as bits, that some optimal solution places no later than p, or leaves out.
    """

    def __init__(self, instance: Instance, members: Sequence[int], known: Score) -> None:
        every = instance.movements
        self.members = sorted(members, key=lambda i: (every[i].preferred, every[i].earliest, every[i].latest))
        self.movements = [every[index] for index in self.members]
        self.size, self.runways, self.widest_gap = len(members), instance.runways, instance.widest_gap
        self.origin = math.floor(self.movements[0].preferred)  # small numbers keep their precision
        self.may_leave_out = known.left_out > 0
        budget = math.inf if self.may_leave_out else known.cost + ROUNDING
        self.options = [list(self._narrowed(p, movement, budget)) for p, movement in enumerate(self.movements)]
        self.earliest = [min(option.earliest for option in options) for options in self.options]
        self.latest = [max(option.latest for option in options) for options in self.options]
        self.soonest_from = list(accumulate(reversed(self.earliest), min))[::-1]
        self._latest_until = list(accumulate(self.latest, max))
        self.lanes = sorted({option.lane for options in self.options for option in options})
        self.penalty = 1 + sum(max(m.cost(m.earliest), m.cost(m.latest)) for m in self.movements)
        self.penalties = [self.value(Score(m.wished, 1)) for m in self.movements]
        self.known = self.value(known)
        self.gap = _Memo(lambda leader: _Memo(lambda trailer: instance.gap(leader, trailer)))
        self._excess: dict[tuple[int, int, int], float] = {}
        self.before = self._forced_orders()

    def value(self, score: Score) -> float:
        """A score as one number."""
        return score.cost + self.penalty * (score.left_out + (self.size + 1) * score.wished_left_out)

    def bound(self, value: float) -> Score:
        """The least score that a lower bound on the value allows."""
        count, cost = divmod(max(value, 0.0) + 0.5, self.penalty)
        return Score(*divmod(int(count), self.size + 1), max(cost - 0.5, 0.0))

    def slot(self, option: Option, runway: int, time: float) -> tuple[int, Slot]:
        window = self.movements[option.position].windows[option.window]
        time = min(max(time + self.origin, window.earliest), window.latest)
        return self.members[option.position], Slot(option.window, runway, time)

    def near(self, start: float, end: float) -> range:
        """Positions that include every movement able to come within the widest gap of a span of time."""
        first = bisect_left(self._latest_until, start - self.widest_gap)
        return range(first, bisect_right(self.soonest_from, end + self.widest_gap))

    def excess(self, a: Option, b: Option) -> float:
        """The most by which any third movement must stay further behind `a` than behind `b`."""
        if a.kind == b.kind:
            return 0.0
        key = a.position, a.window, b.kind
        if key not in self._excess:
            mine, theirs = self.gap[a.kind], self.gap[b.kind]
            others = (o for p in self.near(a.earliest, a.latest) if p != a.position for o in self.options[p])
            self._excess[key] = max((mine[o.kind] - theirs[o.kind] for o in others if o.lane == a.lane), default=0.0)
        return self._excess[key]

    def _narrowed(self, position: int, movement: Movement, budget: float) -> Iterator[Option]:
        target, costs = movement.target - self.origin, (movement.early_cost, movement.late_cost)
        early, late = (budget / cost if cost else math.inf for cost in costs)
        for index, window in enumerate(movement.windows):
            earliest = max(window.earliest - self.origin, target - early - ROUNDING)
            latest = min(window.latest - self.origin, target + late + ROUNDING)
            if earliest <= latest:
                yield Option(earliest, target, latest, *costs, window.kind, window.lane, position, index)

    def _forced_orders(self) -> list[int]:
        by_latest = sorted(range(self.size), key=self.latest.__getitem__)
        ends = [self.latest[position] for position in by_latest]
        ended = list(accumulate((1 << position for position in by_latest), or_, initial=0))
        before = []
        for position, earliest in enumerate(self.earliest):
            twins = (p for p in range(max(position - TWIN_REACH, 0), position) if self._leads(p, position))
            before.append(ended[bisect_left(ends, earliest - ROUNDING)] | sum(1 << twin for twin in twins))
        return before

    def _leads(self, first: int, second: int) -> bool:
        """Whether `first` can always take the earlier of the two's slots at no extra cost."""
        if len(self.options[first]) > 1 or len(self.options[second]) > 1:
            return False
        (a,), (b,), gap = self.options[first], self.options[second], self.gap
        if a.lane != b.lane or a.earliest > b.earliest or a.target > b.target or a.latest > b.latest:
            return False
        if a.early_cost > b.early_cost or a.late_cost < b.late_cost or gap[a.kind][b.kind] > gap[b.kind][a.kind]:
            return False
        others = (p for p in self.near(a.earliest, b.latest) if p not in (first, second))
        kinds = (option.kind for p in others for option in self.options[p] if option.lane == a.lane)
        return a.kind == b.kind or all(
            gap[a.kind][kind] == gap[b.kind][kind] and gap[kind][a.kind] == gap[kind][b.kind] for kind in kinds
        )
