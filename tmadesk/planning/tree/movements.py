"""The landing problem that a tree makes of a period's flights."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tmadesk.model.units import Bools, Floats, Ints

Spans = tuple[tuple[float, float], ...]
Times = list[float | None]
"""A runway time for each movement, or None for one that is left out."""

ROUNDING_S = 1e-7
MOST_TALLIES = 150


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
    pools: Ints
    pool_gaps: Floats  # no gap between movements of two pools is less

    def __len__(self) -> int:
        return len(self.earliest)

    def only(self, kept: Ints) -> "Movements":
        closed = [self.closed[index] for index in kept.tolist()]
        windows = self.earliest[kept], self.latest[kept], self.step[kept], self.leeway[kept]
        gaps = self.gaps[kept[:, None], kept]
        return Movements(*windows, closed, gaps, self.required[kept], self.pools[kept], self.pool_gaps)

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
        traits = zip(gaps, lattices, self.closed, self.required.tolist(), self.pools.tolist(), strict=True)
        return [numbers.setdefault(kind, len(numbers)) for kind in traits]


class Pooled:
    """A relaxation in which the movements of a pool may swap windows, so that only their count matters.

    A tally says how many of each pool are placed, as the sum of their `units`. `latest[tally][pool]` is the last time
    at which one of that pool may be the next, if all the rest are to follow. It is None if there are too many tallies.
    """

    def __init__(self, movements: Movements) -> None:
        pools = movements.pools.tolist()
        numbers = sorted(set(pools))
        self.units = {pool: (len(pools) + 1) ** place for place, pool in enumerate(numbers)}
        self.latest = self._backwards(movements, pools)

    @property
    def is_hopeless(self) -> bool:
        return self.latest is not None and 0 not in self.latest

    def _backwards(self, movements: Movements, pools: list[int]) -> dict[int, dict[int, float]] | None:
        windows: dict[int, tuple[list[float], list[float]]] = {pool: ([], []) for pool in self.units}
        for pool, first, last in zip(pools, movements.earliest.tolist(), movements.latest.tolist(), strict=True):
            windows[pool][0].append(first - ROUNDING_S)
            windows[pool][1].append(last + ROUNDING_S)
        gaps, base = movements.pool_gaps.tolist(), len(pools) + 1
        rows = [(p, unit, sorted(windows[p][0]), sorted(windows[p][1]), gaps[p]) for p, unit in self.units.items()]
        step: dict[int, dict[int, float]] = {sum(self.units[pool] for pool in pools): {0: math.inf}}
        latest = dict(step)
        for _ in pools:
            before: dict[int, dict[int, float]] = {}
            for tally, following in step.items():
                for pool, unit, firsts, lasts, after in rows:
                    if placed := tally // unit % base:
                        time = min(lasts[placed - 1], max([then - after[other] for other, then in following.items()]))
                        if time >= firsts[placed - 1]:
                            before.setdefault(tally - unit, {})[pool] = time
            if len(before) > MOST_TALLIES:
                return None
            latest |= before
            step = before
        return latest
