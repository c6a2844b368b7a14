"""Solves a landing instance part by part, with ever more effort on the parts that are not yet proven.

A part solved alone is a relaxation, so the parts' bounds add up. Where its better solution clashes with a neighbour,
the two become one part. A valid schedule of the whole is therefore at hand throughout.
"""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from tmadesk.planning.landing.group import Group
from tmadesk.planning.landing.instance import Instance, Score, Slot, Slots, total
from tmadesk.planning.landing.search import retimed, search

LARGEST_MIP = 60
"""Movements. HiGHS seldom proves a larger part, or improves on the search."""

PIECE = 12
"""Movements in each piece of a part that is too hard to prove. Their optima bound it."""


@dataclass(frozen=True)
class Landings:
    """No schedule scores less than `bound`."""

    slots: Slots
    score: Score
    bound: Score

    @property
    def is_optimal(self) -> bool:
        return not self.bound.beats(self.score)

    @property
    def leaves_out_fewest(self) -> bool:
        return self.bound[:2] == self.score[:2]


@dataclass(eq=False)
class _Part:
    members: list[int]
    bound: Score = Score()


Attempt = Callable[[Sequence[int], Score], tuple[Slots | None, Score]]
"""From members and their score so far: slots that may be better, and a bound."""


def schedule_landings(
    instance: Instance, time_limit_s: float, on_better: Callable[[Landings], None] | None = None
) -> Landings:
    """As many movements as fit, at the least cost. The first pass takes a moment, and runs whatever the limit."""
    return _Scheduler(instance, time.perf_counter() + time_limit_s).run(on_better)


class _Scheduler:
    def __init__(self, instance: Instance, deadline: float) -> None:
        self.instance, self.deadline = instance, deadline
        self.slots: dict[int, Slot] = {}
        self.parts: list[_Part] = []
        self.part_of: dict[int, _Part] = {}
        self.group_of: dict[int, list[int]] = {}
        for members in instance.groups():
            self.slots.update(search(Group(instance, members, instance.score(members, {})), 2)[0] or {})
            self.group_of.update(dict.fromkeys(members, members))
            self._add(_Part(members))

    def run(self, on_better: Callable[[Landings], None] | None) -> Landings:
        reported = None
        for stage, attempt in enumerate(self._attempts()):
            landings = self._landings()
            if landings.is_optimal or time.perf_counter() > self.deadline:
                break
            if on_better and (reported is None or landings.score.beats(reported)):
                on_better(landings)
                reported = landings.score
            if stage < 3:  # later, a cut would lose the part's bound
                self._split()
            for part in sorted(self.parts, key=lambda part: len(part.members)):
                if self.part_of[part.members[0]] is part:
                    self._improve(part, attempt)
        return self._landings()

    def _attempts(self) -> list[Attempt]:
        return [
            partial(self._search, 8),
            partial(self._search, 32),
            self._fewest,
            partial(self._search, 128),
            self._pieces,
            partial(self._mip, 3.0),
            partial(self._search, 1024),
            partial(self._mip, math.inf),
        ]

    def _landings(self) -> Landings:
        score = self.instance.score(range(len(self.instance.movements)), self.slots)
        bounds = [(part.bound, self.instance.score(part.members, self.slots)) for part in self.parts]
        open_ = any(bound.beats(reached) for bound, reached in bounds)
        return Landings(dict(self.slots), score, total(min(pair) for pair in bounds) if open_ else score)

    def _add(self, part: _Part) -> None:
        self.part_of.update(dict.fromkeys(part.members, part))
        self.parts.append(part)

    def _split(self) -> None:
        """Cut the unproven parts where no movement is held by one on the other side."""
        parts, self.parts = self.parts, []
        for part in parts:
            runs = self.instance.queues(part.members, self.slots)
            if len(runs) > 1 and part.bound.beats(self.instance.score(part.members, self.slots)):
                for members in runs:
                    self._add(_Part(members))
            else:
                self._add(part)

    def _improve(self, part: _Part, attempt: Attempt) -> None:
        instance = self.instance
        while part.bound.beats(known := instance.score(part.members, self.slots)):
            if time.perf_counter() > self.deadline:
                return
            found, bound = attempt(part.members, known)
            part.bound = max(part.bound, bound)
            if found is None or not instance.score(part.members, found).beats(known):
                return
            neighbours = self.group_of[part.members[0]]
            around = {i: self.slots[i] for i in neighbours if i in self.slots and self.part_of[i] is not part}
            clashing = {self.part_of[index] for pair in instance.clashes({**around, **found}) for index in pair}
            if not clashing:
                for index in part.members:
                    self.slots.pop(index, None)
                self.slots.update(found)
                return
            if clashing == {part}:  # a solver's rounding
                return
            joined = [other for other in self.parts if other in clashing]
            self.parts = [other for other in self.parts if other not in clashing]
            part = _Part([index for other in joined for index in other.members], total(p.bound for p in joined))
            self._add(part)

    def _search(self, width: int, members: Sequence[int], known: Score) -> tuple[Slots | None, Score]:
        found, exact = search(Group(self.instance, members, known), width, self.deadline)
        if not exact:
            return found, Score()
        return found, known if found is None else self.instance.score(members, found)

    def _fewest(self, members: Sequence[int], known: Score) -> tuple[Slots | None, Score]:
        """With no costs, far fewer partial schedules differ, so the count left out is easier to prove."""
        if not known.left_out:
            return None, Score()
        movements = [self.instance.movements[index] for index in members]
        free = [replace(m, target=m.earliest, early_cost=0.0, late_cost=0.0) for m in movements]
        costless, known = replace(self.instance, movements=free), known._replace(cost=0.0)
        found, exact = search(Group(costless, range(len(free)), known), 1024, self.deadline)
        if found is None:
            return None, known if exact else Score()
        slots = {members[position]: slot for position, slot in found.items()}
        slots = dict(retimed(Group(self.instance, members, known), slots))
        return slots, costless.score(range(len(free)), found) if exact else Score()

    def _pieces(self, members: Sequence[int], known: Score) -> tuple[None, Score]:
        if len(members) <= PIECE:
            return None, Score()
        ordered = sorted(members, key=lambda index: self.instance.movements[index].preferred)
        pieces = (ordered[start : start + PIECE] for start in range(0, len(ordered), PIECE))
        return None, total(self._search(256, piece, self.instance.score(piece, self.slots))[1] for piece in pieces)

    def _mip(self, longest_s: float, members: Sequence[int], known: Score) -> tuple[Slots | None, Score]:
        if len(members) > LARGEST_MIP:
            return None, Score()
        from tmadesk.planning.landing.formulation import solve_group  # Pyomo is slow to import, and seldom needed

        return solve_group(Group(self.instance, members, known), min(longest_s, self.deadline - time.perf_counter()))
