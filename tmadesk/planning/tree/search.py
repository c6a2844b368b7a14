"""The search for a period's best tree.

A box gives each entry that has flights a family of paths. It is dropped if the flights cannot be ordered even with the
most lenient times of those families, and is otherwise halved. In a box of single lengths the legal trees are grown;
those that merge at the same distances are tested as one, and the rest one by one.
"""

import heapq
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations, count

import numpy as np

from tmadesk.model.units import Floats, Ints
from tmadesk.planning.tree.best import WIDTH, Best
from tmadesk.planning.tree.deadline import Deadline
from tmadesk.planning.tree.families import Family, fly_families
from tmadesk.planning.tree.growth import TIE, cheaper_trees, grow
from tmadesk.planning.tree.movements import Movements
from tmadesk.planning.tree.period import Branches
from tmadesk.planning.tree.sequencing import may_fit

INNER_WIDTH = 10
"""Of the sequencer, in a box that can still be halved."""

PATIENCE = 200
"""After this many boxes without a tree, every other box is the smallest one instead of the cheapest."""

FREE_DESCENTS, DESCENTS_PER_BOX = 600, 4
"""A box is halved untested if its families need more descents than the search has earned by its own work."""

FEW_TREES = 300
"""So many combinations of paths are tried one by one, even if wind makes their times differ."""


@dataclass(eq=False)
class _Box:
    families: tuple[Family, ...]
    bound: float
    is_open: bool = True


class Search:
    """`roots` are each stream's paths, and `idle` those of the entries with no flights. No tree is under `floor`."""

    def __init__(self, best: Best, roots: Sequence[Family], idle: Sequence[Ints], floor: float) -> None:
        self._best, self._period, self._idle, self._floor = best, best.period, list(idle), floor
        self._cheapest: list[tuple[float, float, int, _Box]] = []
        self._smallest: list[tuple[float, float, int, _Box]] = []
        self._serial = count()
        self._visited, self._credit = 0, FREE_DESCENTS
        self._pairs = list(combinations(range(len(roots)), 2))
        self._least_drawn = max((best.period.paths.lengths[paths].min() for paths in idle), default=0.0)
        self._banned = np.zeros(len(best.period.paths), dtype=bool)
        self._tried_alone: set[int] = set()
        self._add(tuple(roots))

    def bound(self) -> float:
        """No tree that is better than the best so far costs less. Infinite once it is proven that there is none."""
        while self._cheapest and not self._is_wanted(self._cheapest[0][-1]):
            heapq.heappop(self._cheapest)
        return min(self._best.doubt(), self._cheapest[0][0] if self._cheapest else math.inf)

    def run(self, deadline: Deadline) -> Iterator[None]:
        """Yields after each box. Raises OutOfTime, and may then be run again."""
        while (box := self._next()) is not None:
            deadline.check()
            self._visit(box, deadline)
            box.is_open = False
            yield
        self._best.reconsider(deadline)

    def _is_wanted(self, box: _Box) -> bool:
        return box.is_open and self._best.spare(box.bound) >= self._best.fewest

    def _next(self) -> _Box | None:
        self._visited += 1
        dives = self._visited > PATIENCE and self._visited % 2 and self._best.ceiling() == math.inf
        queue = self._smallest if dives else self._cheapest
        while queue and not self._is_wanted(queue[0][-1]):
            heapq.heappop(queue)
        return queue[0][-1] if queue else None

    def _add(self, families: tuple[Family, ...]) -> None:
        costs, shortest = self._best.costs, np.array([family.shortest for family in families])
        drawn = max(self._least_drawn, costs.paths.lengths[shortest].max())
        own_bound = float(costs.flown(shortest).sum() + costs.per_side_drawn * drawn)
        box, serial = _Box(families, max(self._floor, own_bound)), next(self._serial)
        heapq.heappush(self._cheapest, (box.bound, own_bound, serial, box))
        heapq.heappush(self._smallest, (math.prod(len(f.groups) for f in families), box.bound, serial, box))

    def _visit(self, box: _Box, deadline: Deadline) -> None:
        families = box.families
        if self._best.costs.earlier is not None and not self._has_tree(families, deadline):
            return
        single = all(len(family.groups) == 1 for family in families)
        unflown = sum(family.unflown() for family in families)
        self._credit += DESCENTS_PER_BOX
        if single or unflown <= self._credit:
            self._credit = max(0, self._credit - unflown)
            fly_families(self._period.timing, families, deadline)
            if not self._may_fit(
                self._period.relaxed([family.range for family in families]), box.bound, WIDTH if single else INNER_WIDTH
            ):
                return
        if not single:
            self._halve(families, max(range(len(families)), key=lambda stream: families[stream].spread_sides))
        elif math.prod(len(f.groups[0]) for f in families) > FEW_TREES and any(f.is_uneven for f in families):
            self._halve(families, max(range(len(families)), key=lambda stream: families[stream].spread_s))
        else:
            self._grow(box, deadline)

    def _has_tree(self, families: Sequence[Family], deadline: Deadline) -> bool:
        """Under a limit on changes most boxes have none."""
        choices = sorted([*(np.concatenate(family.groups) for family in families), *self._idle], key=len)
        return any(cheaper_trees(self._best.costs, choices, self._best.ceiling(), deadline))

    def _halve(self, families: tuple[Family, ...], stream: int) -> None:
        for half in families[stream].halves:
            self._add((*families[:stream], half, *families[stream + 1 :]))

    def _may_fit(self, movements: Movements, cost: float, width: int = WIDTH) -> bool:
        spare = self._best.spare(cost)
        return spare >= self._best.fewest and may_fit(movements, spare, width, self._best.deadline)

    def _grow(self, box: _Box, deadline: Deadline) -> None:
        best = self._best
        choices = [paths[~self._banned[paths]] for paths in (family.groups[0] for family in box.families)]
        may_merge = self._judge_of_merges(box)
        for trees, bounds in grow(best.costs, choices + self._idle, len(choices), best.ceiling, deadline):
            patterns, firsts, which = np.unique(self._merges(trees), axis=0, return_index=True, return_inverse=True)
            for pattern in np.argsort(firsts).tolist():
                deadline.check()
                if bounds[firsts[pattern]] >= best.ceiling() - TIE or not may_merge(tuple(patterns[pattern].tolist())):
                    continue
                for row in np.flatnonzero(which == pattern).tolist():
                    if bounds[row] >= best.ceiling() - TIE:
                        break
                    if not self._banned[trees[row]].any():
                        self._test(box, tuple(trees[row].tolist()), float(bounds[row]), deadline)

    def _judge_of_merges(self, box: _Box) -> Callable[[tuple[int, ...]], bool]:
        """Tells whether the flights may fit in the box, by the distances at which its streams merge."""
        ranges, tables = [family.range for family in box.families], [family.table for family in box.families]
        failed: list[Floats] = []

        @cache
        def may_merge(codes: tuple[int, ...]) -> bool:
            merges = {}
            for (a, b), code in zip(self._pairs, codes, strict=False):
                merges[a, b], merges[b, a] = tables[a].to_go_from(code), tables[b].to_go_from(code)
            movements = self._period.relaxed(ranges, merges)
            if any((movements.gaps >= gaps).all() for gaps in failed):
                return False
            if not (fits := self._may_fit(movements, box.bound)):
                failed.append(movements.gaps)
            return fits

        return may_merge

    def _merges(self, trees: Ints) -> Ints:
        """For each tree and each pair of streams, the distance code of the node where they join; then a 0."""
        paths = self._period.paths
        codes = np.zeros((len(trees), len(self._pairs) + 1), dtype=np.int64)
        for column, (a, b) in enumerate(self._pairs):
            codes[:, column] = paths.distance_codes[trees[:, a], paths.shared_edges(trees[:, a], trees[:, b]) - 1]
        return codes

    def _test(self, box: _Box, busy: Branches, bound: float, deadline: Deadline) -> None:
        deadline.check()
        period = self._period
        movements = period.on_tree(busy, *period.times_on(busy, [family.table for family in box.families]))
        if self._may_fit(movements, bound):
            self._complete(busy, deadline)
        elif period.reserved.is_on_grid:
            for members, path in zip(period.members, busy, strict=True):
                if path not in self._tried_alone:
                    self._tried_alone.add(path)
                    alone = movements.only(np.arange(members.start, members.stop))
                    self._banned[path] = not self._may_fit(alone, self._floor)

    def _complete(self, busy: Branches, deadline: Deadline) -> None:
        """Joins the entries that have no flights to the tree, as cheaply as can be."""
        choices = [np.array([path]) for path in busy] + self._idle
        trees = list(cheaper_trees(self._best.costs, choices, self._best.ceiling(), deadline)) if self._idle else [busy]
        if trees:
            self._best.offer(trees[-1])
