"""A lower bound on the cost still to come on a single runway.

With no windows, the least gap and the least costs for all, the order of the targets is optimal. Such a chain is built
from its last movement back, in negated time, so that the sets of remaining movements share their ends.
"""

import math

from tmadesk.planning.landing.chain import Bends, Chain, bent
from tmadesk.planning.landing.group import Group, first_open

MOST_BENDS = 40


class Relaxed:
    def __init__(self, group: Group) -> None:
        self._targets = [movement.preferred - group.origin for movement in group.movements]
        self._early_cost = min(movement.early_cost for movement in group.movements)
        self._late_cost = min(movement.late_cost for movement in group.movements)
        self._penalty, self._gap = group.penalty, group.widest_gap
        for position, options in enumerate(group.options):
            near = group.near(group.earliest[position], group.latest[position])
            kinds = {option.kind for other in near if other != position for option in group.options[other]}
            self._gap = min([self._gap, *(group.gap[option.kind][kind] for option in options for kind in kinds)])
        self._chains: dict[int, tuple[float, Bends]] = {(1 << group.size) - 1: (0.0, ())}

    def least_cost(self, done: int, chain: Chain) -> float:
        """What the movements not yet done must add to a chain's least cost, unless leaving one out is cheaper."""
        cost, theirs = self._remaining(done)
        mine = list(chain.bends)
        # Where the two chains overlap, each push of one is matched with the other's until the cheaper is spent.
        for negated, weight in reversed(theirs):
            wanted = -negated - self._gap
            if wanted >= chain.best:
                break
            while weight and mine and mine[-1][0] > wanted:
                x, own = mine.pop()
                moved = min(own, weight)
                cost, weight = cost + moved * (x - wanted), weight - moved
                if own > moved:
                    mine.append((x, own - moved))
            cost += weight * max(0.0, chain.soonest - wanted)
        return min(cost, self._penalty)

    def _remaining(self, done: int) -> tuple[float, Bends]:
        missing = []
        while done not in self._chains:
            missing.append(done)
            done |= 1 << first_open(done)
        cost, bends = self._chains[done]
        for done in reversed(missing):
            target = -self._targets[first_open(done)]
            added, bends = bent(bends, self._gap, -math.inf, target, math.inf, self._late_cost, self._early_cost)
            cost += added
            # Bends far from the front say little. Dropping them lowers the bound, so it stays one.
            self._chains[done] = cost, (bends := bends[-MOST_BENDS:])
        return cost, bends
