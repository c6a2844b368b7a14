"""The movements on one runway in a given order, with their best times left open.

The least cost of a chain, given that its last movement is no later than t, is convex and piecewise linear:
`least cost + sum(weight * max(0, x - t) for x, weight in bends)` for t from `soonest`. So times stay continuous.
"""

import math
from typing import NamedTuple

from tmadesk.planning.landing.group import Group, Option
from tmadesk.planning.landing.instance import ROUNDING

Bends = tuple[tuple[float, float], ...]


class Chain(NamedTuple):
    lane: int
    best: float = -math.inf  # the time of the last movement at the least cost
    soonest: float = -math.inf
    bends: Bends = ()
    tail: tuple[tuple[Option, float], ...] = ()  # the movements that still constrain, each with its least lead
    gap: float = 0.0
    previous: "Chain | None" = None

    def times(self) -> list[tuple[Option, float]]:
        times, chain, latest = [], self, math.inf
        while chain.previous is not None:
            time = min(chain.best, latest)
            times.append((chain.tail[0][0], time))
            chain, latest = chain.previous, time - chain.gap
        return times


def extended(group: Group, chain: Chain, option: Option, gap: float = 0.0) -> tuple[float, Chain] | None:
    """What one more movement adds to the least cost, and the longer chain. None if its window has passed."""
    earliest, target, latest, early_cost, late_cost, kind, lane, _, _ = option
    for leader, lead in chain.tail:
        gap = max(gap, group.gap[leader.kind][kind] - lead)
    soonest = max(chain.soonest + gap, earliest)
    if soonest > latest + 1e-6:
        return None
    added, bends = bent(chain.bends, gap, soonest, target, latest, early_cost, late_cost)
    tail: tuple[tuple[Option, float], ...] = ((option, 0.0),)
    for leader, lead in chain.tail:
        if lead + gap < group.widest_gap and lead + gap + ROUNDING < group.excess(leader, option):
            tail += ((leader, lead + gap),)
    return added, Chain(lane, bends[-1][0] if bends else soonest, soonest, bends, tail, gap, chain)


def bent(
    old: Bends, gap: float, soonest: float, target: float, latest: float, early_cost: float, late_cost: float
) -> tuple[float, Bends]:
    """The added least cost and the new bends, when a movement follows by `gap` or more."""
    added = 0.0
    if target < soonest:
        added, target = late_cost * (soonest - target), soonest
    elif target > latest:
        added, target = early_cost * (target - latest), latest
    bends = [(x + gap, weight) for x, weight in old if x + gap > soonest]
    # The end of the window pushes the chain earlier at any price, and lateness as far as that pays.
    pushed = 0.0
    while bends and bends[-1][0] > latest:
        x, weight = bends.pop()
        added, pushed = added + weight * (x - latest), pushed + weight
    if pushed:
        bends.append((latest, pushed))
    while late_cost and bends and bends[-1][0] > target:
        x, weight = bends.pop()
        moved = min(weight, late_cost)
        added, early_cost, late_cost = added + moved * (x - target), early_cost + moved, late_cost - moved
        if weight > moved:
            bends.append((x, weight - moved))
    if target > soonest:
        bends.append((target, early_cost))
        bends.sort()
    return added, tuple(bends)


def handicap(group: Group, a: Chain, b: Chain, floor: float) -> float:
    """The most that `a` must add to its least cost, beyond what `b` adds, to leave the runway as free as `b` does.

    No movement that is still to come can be earlier than `floor`.
    """
    free_until = floor - group.widest_gap
    if a.best <= free_until:
        return 0.0
    if not b.tail:
        return math.inf
    last = b.tail[0][0]
    ahead = max(group.excess(leader, last) - lead for leader, lead in a.tail)
    start = max(b.soonest, free_until)
    if a.soonest + ahead > start + 1e-6:
        return math.inf
    worst = 0.0
    for time in (start, *(x for x, _ in b.bends if x > start)):
        extra = 0.0
        for x, weight in a.bends:
            if x + ahead > time:
                extra += weight * (x + ahead - time)
        for x, weight in b.bends:
            if x > time:
                extra -= weight * (x - time)
        worst = max(worst, extra)
    return worst
