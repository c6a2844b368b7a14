"""Sets of one entry's paths that the search halves: by length first, and then by time where wind makes that differ."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from tmadesk.model.traffic import Flight
from tmadesk.model.units import Ints
from tmadesk.planning.tree.deadline import Deadline
from tmadesk.planning.tree.timing import Range, Table, Timing

EVEN_S = 4.0
"""Paths of one length whose times differ by less than this are not told apart."""


class Family:
    """`groups` hold paths of one length each, the shortest first. Its times are known once it has been flown."""

    def __init__(self, timing: Timing, flights: Sequence[Flight], groups: Sequence[Ints], table: Table | None = None):
        self._timing, self.flights, self.groups, self._table = timing, flights, groups, table
        self._is_flown = table is not None
        self.shortest = int(groups[0][0])
        self.spread_sides = float(timing.paths.lengths[groups[-1][0]] - timing.paths.lengths[self.shortest])

    @classmethod
    def of(cls, timing: Timing, flights: Sequence[Flight], paths: Ints) -> "Family":
        return cls(timing, flights, timing.paths.by_length(paths))

    @property
    def table(self) -> Table:
        assert self._table is not None
        return self._table

    @cached_property
    def halves(self) -> tuple["Family", ...]:
        if len(self.groups) > 1:
            middle = len(self.groups) // 2
            return tuple(Family(self._timing, self.flights, g) for g in (self.groups[:middle], self.groups[middle:]))
        total = self.table.total[np.ptp(self.table.total, axis=1).argmax()]
        quick = total < (total.min() + total.max()) / 2
        tables = self.table.only(quick), self.table.only(~quick)
        return tuple(Family(self._timing, self.flights, [table.paths], table) for table in tables)

    @cached_property
    def range(self) -> Range:
        return self.table.range if len(self.groups) == 1 else Range.over([half.range for half in self.halves])

    @cached_property
    def spread_s(self) -> float:
        return float(np.ptp(self.table.total, axis=1).max())

    @property
    def is_uneven(self) -> bool:
        return self.spread_s > EVEN_S

    def unflown(self) -> int:
        """The work of flying the rest of it, in descents."""
        return sum(single.descents for single in self.unflown_singles())

    @cached_property
    def descents(self) -> int:
        return self._timing.work(self.flights, self.groups[0])

    def unflown_singles(self) -> Iterator["Family"]:
        if self._is_flown:
            return
        if len(self.groups) == 1:
            yield self
            return
        for half in self.halves:
            yield from half.unflown_singles()
        self._is_flown = all(half._is_flown for half in self.halves)

    def take(self, table: Table) -> None:
        self._table, self._is_flown = table, True


def fly_families(timing: Timing, families: Sequence[Family], deadline: Deadline) -> None:
    """All in one batch, as descents are much cheaper that way."""
    if singles := [single for family in families for single in family.unflown_singles()]:
        tables = timing.tables([(single.flights, single.groups[0]) for single in singles], deadline)
        for single, table in zip(singles, tables, strict=True):
            single.take(table)
