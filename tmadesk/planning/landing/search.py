"""Dynamic programming over the set of movements dealt with, as a beam that is exact when it never overflows."""

import math
import time
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter

from tmadesk.planning.landing.chain import Chain, extended, handicap
from tmadesk.planning.landing.group import Group, first_open
from tmadesk.planning.landing.instance import ROUNDING, Slot, Slots
from tmadesk.planning.landing.relaxed import Relaxed

LOOK_AHEAD = 6
"""A partial schedule is ranked by its cost after this many more movements, taken first come, first served."""

Label = tuple[float, list[Chain]]
"""A partial schedule: its value, and a chain for each runway, sorted so that alike runways compare."""

_runway_order = itemgetter(0, 1)


def search(group: Group, width: int, deadline: float = math.inf) -> tuple[dict[int, Slot] | None, bool]:
    """Slots that beat the group's known score, if it finds any, and whether it has proved that none are better."""
    beam = _Beam(group, width)
    for count in range(group.size):
        for done, label in beam.survivors(count):
            if time.perf_counter() > deadline:
                return None, False
            beam.branch(done, label)
    finished = [label for labels in beam.layers[group.size].values() for label in labels]
    if not finished:
        return None, beam.exact
    lanes = groupby(min(finished, key=itemgetter(0))[1], key=itemgetter(0))
    runways = (numbered for _, chains in lanes for numbered in enumerate(reversed(list(chains))))
    return dict(group.slot(option, n, at) for n, chain in runways for option, at in chain.times()), beam.exact


def retimed(group: Group, slots: Slots) -> Slots:
    """The same order at its least cost. The group must allow leaving out, or its windows are too narrow."""
    chains: dict[tuple[int, int], Chain] = {}
    placed = [
        (slots[index], options) for index, options in zip(group.members, group.options, strict=True) if index in slots
    ]
    for slot, options in sorted(placed, key=lambda item: item[0].time):
        option = options[slot.window]
        longer = extended(group, chains.get((option.lane, slot.runway), Chain(option.lane)), option)
        if longer is None:
            return slots
        chains[option.lane, slot.runway] = longer[1]
    return dict(group.slot(option, n, at) for (_, n), chain in chains.items() for option, at in chain.times())


class _Beam:
    def __init__(self, group: Group, width: int) -> None:
        self.group, self.width = group, width
        self.reach = 3 + width.bit_length()
        self.limit = group.known - ROUNDING
        self.exact = True
        self.relaxed = Relaxed(group) if len(group.lanes) * group.runways == 1 else None
        self.layers: dict[int, dict[int, list[Label]]] = defaultdict(lambda: defaultdict(list))
        self.layers[0][0].append((0.0, [Chain(lane) for lane in group.lanes for _ in range(group.runways)]))

    def survivors(self, count: int) -> list[tuple[int, Label]]:
        """The labels that have dealt with `count` movements and are worth going on with."""
        layer = self.layers.pop(count, {})
        kept = [(done, label) for done, labels in layer.items() for label in self._undominated(done, labels)]
        if len(kept) > self.width:
            self.exact = False
            kept.sort(key=lambda item: self._outlook(*item))
        return kept[: self.width]

    def branch(self, done: int, label: Label) -> None:
        """Try each movement that may come next. Those that must precede it, and have not, are left out."""
        group, (value, chains) = self.group, label
        first, tried = first_open(done), 0
        for position in range(first, group.size):
            if group.soonest_from[position] > group.latest[first] + group.widest_gap:
                break  # the first would fit in ahead of these
            skipped = group.before[position] & ~done
            if done >> position & 1 or (skipped and not group.may_leave_out):
                continue
            charged = value + self._penalty(skipped)
            children = [
                child
                for added, index, chain in self._placings(chains, position)
                if (child := self._child(done | skipped | 1 << position, charged + added, chains, index, chain))
            ]
            tried += bool(children)
            if tried > self.reach:
                self.exact = False
                break
            for now_done, child_label in children:
                self.layers[now_done.bit_count()][now_done].append(child_label)

    def _penalty(self, left_out: int) -> float:
        penalty = 0.0
        while left_out:
            position = left_out.bit_length() - 1
            penalty, left_out = penalty + self.group.penalties[position], left_out ^ 1 << position
        return penalty

    def _placings(self, chains: list[Chain], position: int) -> Iterator[tuple[float, int, Chain]]:
        """Each way to add a movement: its cost, the runway's index and that runway's new chain."""
        group = self.group
        for option in group.options[position]:
            free_until, free_tried = group.earliest[position] - group.widest_gap, False
            for index, chain in enumerate(chains):
                if chain.lane != option.lane or (free_tried and not chain.tail):
                    continue
                free_tried = not chain.tail
                if (placed := extended(group, chain, option)) is None:
                    continue
                yield placed[0], index, placed[1]
                if len(placed[1].tail) > 1:
                    # A movement further back constrains the next one too, and is taken to be as close as it may be.
                    # That is safe but may lose the optimum, so the natural spacing is tried as well.
                    self.exact = False
                    natural = placed[1].best - max(chain.best, free_until)
                    if natural > placed[1].gap + ROUNDING and (loose := extended(group, chain, option, natural)):
                        yield loose[0], index, loose[1]

    def _cheapest(self, chains: list[Chain], position: int) -> tuple[float, int, Chain] | None:
        best = None
        for option in self.group.options[position]:
            for index in range(len(chains) - 1, -1, -1):  # at equal cost, behind the latest leader
                placed = extended(self.group, chains[index], option) if chains[index].lane == option.lane else None
                if placed is not None and (best is None or placed[0] < best[0]):
                    best = placed[0], index, placed[1]
                    if not placed[0]:
                        return best
        return best

    def _child(self, done: int, value: float, old: list[Chain], index: int, chain: Chain) -> tuple[int, Label] | None:
        """None if it cannot beat the known score. Movements at the head of the queue that it shuts out are left out."""
        chains = old.copy()
        chains[index] = chain
        chains.sort(key=_runway_order)
        while value < self.limit:
            first = first_open(done)
            if first == self.group.size:
                return done, (value, chains)
            if placing := self._cheapest(chains, first):
                to_come = max(placing[0], self.relaxed.least_cost(done, chains[0]) if self.relaxed else 0.0)
                return (done, (value, chains)) if value + to_come < self.limit else None
            done, value = done | 1 << first, value + self.group.penalties[first]
        return None

    def _undominated(self, done: int, labels: list[Label]) -> list[Label]:
        floor = self.group.soonest_from[first_open(done)]
        kept: list[Label] = []
        for label in sorted(labels, key=lambda label: (label[0], label[1][-1].soonest)):
            if not any(self._dominates(other, label, floor) for other in kept[-self.reach * 2 :]):
                kept.append(label)
        return kept

    def _dominates(self, a: Label, b: Label, floor: float) -> bool:
        lead = b[0] - a[0] + 1e-7
        for mine, theirs in zip(a[1], b[1], strict=True):
            if mine is not theirs:
                lead -= handicap(self.group, mine, theirs, floor)
                if lead < 0:
                    return False
        return True

    def _outlook(self, done: int, label: Label) -> float:
        value, chains = label[0], label[1].copy()
        for _ in range(LOOK_AHEAD):
            position = first_open(done)
            if position == self.group.size:
                break
            done |= 1 << position
            if placing := self._cheapest(chains, position):
                value += placing[0]
                chains[placing[1]] = placing[2]
                chains.sort(key=_runway_order)
            else:
                value += self.group.penalties[position]
        return value
