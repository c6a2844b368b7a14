"""The problem with the aviation taken out: flights, their options' costs and times, and the conflicts between them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tmadesk.model.rules import Rules
from tmadesk.model.units import Bools, Floats, Ints
from tmadesk.planning.point_merge.bits import WORD, Bits, has, pack, unpack, words_for
from tmadesk.planning.point_merge.choices import Choices
from tmadesk.planning.point_merge.conflicts import conflicts, uses_of

LEFT_OUT = -1
EMPTY = -2


@dataclass(frozen=True, eq=False)
class Graph:
    """A row for each flight and a column for each of its slots. A node is a slot's index in the flattened arrays.

    A slot holds one of the flight's options, or its leaving out (which conflicts with nothing), or is empty. A plan is
    an array of one option, or LEFT_OUT, for each flight, and holds for any graph made from this one.
    """

    option: Ints
    cost: Floats  # infinite in an empty slot
    time: Floats  # on the runway; infinite unless the slot holds an option
    conflict: Bits  # for each node, the nodes of other flights that it excludes
    full_below: float  # a plan places every flight exactly when it costs less

    @property
    def flights(self) -> int:
        return self.option.shape[0]

    @property
    def slots(self) -> int:
        return self.option.shape[1]

    @property
    def words(self) -> int:
        """For each flight."""
        return self.slots // WORD

    @cached_property
    def last_rival(self) -> Ints:
        """For each flight, the last flight that it has a conflict with, or itself."""
        return np.array([max(flight, *rivals[-1:], 0) for flight, rivals in enumerate(self.rivals)])

    @cached_property
    def rivals(self) -> list[Ints]:
        touched = np.bitwise_or.reduce(self.conflict.reshape(self.flights, self.slots, -1), axis=1)
        return [np.flatnonzero(row) for row in touched.reshape(self.flights, self.flights, -1).any(axis=2)]

    def nodes(self, plan: Ints) -> Ints:
        return np.flatnonzero(self.option == plan[:, None])

    def plan(self, nodes: Ints) -> Ints:
        return self.option.ravel()[np.sort(nodes)]

    def cost_of(self, plan: Ints) -> float:
        return float(self.cost.ravel()[self.nodes(plan)].sum())

    def allows(self, plan: Ints) -> bool:
        return len(self.nodes(plan)) == self.flights and not self.clashing(plan).any()

    def clashing(self, plan: Ints) -> Bools:
        """Whether each flight is in conflict with another."""
        nodes = self.nodes(plan)
        return np.asarray(has(self.conflict, nodes[:, None], nodes).any(axis=1))

    def settled(self, plan: Ints) -> Ints:
        """Each flight in turn takes the first slot that the others leave free, until none moves."""
        nodes = self.nodes(plan)
        is_slot = pack(self.option != EMPTY)
        moved = True
        while moved:
            moved = False
            for flight in np.argsort(self.time.ravel()[nodes], kind="stable").tolist():
                words = slice(flight * self.words, (flight + 1) * self.words)
                free = is_slot[flight] & ~np.bitwise_or.reduce(self.conflict[nodes, words], axis=0)
                node = flight * self.slots + int(unpack(free).argmax())
                moved |= node != nodes[flight]
                nodes[flight] = node
        return self.plan(nodes)

    def exclude(self, first: int, second: int, pairs: Bools) -> None:
        """Add conflicts between two flights, given by option."""
        for stale in ("rivals", "last_rival"):
            self.__dict__.pop(stale, None)
        for mine, theirs, table in ((first, second, pairs), (second, first, pairs.T)):
            rows, columns = self.option[mine], self.option[theirs]
            by_slot = table[np.maximum(rows, 0)][:, np.maximum(columns, 0)] & (rows >= 0)[:, None] & (columns >= 0)
            self.conflict.reshape(self.flights, self.slots, self.flights, -1)[mine, :, theirs] |= pack(by_slot)

    def reduced(self, keep: Bools, rank: Floats) -> tuple["Graph", Ints]:
        """Only the kept options, each flight's in rising `rank`; and the node here that each node there came from."""
        keep = (keep & (self.option != EMPTY)) | (self.option == LEFT_OUT)
        slots = WORD * words_for(int(keep.sum(axis=1).max()))
        source = np.argsort(np.where(keep, rank, np.inf), axis=1, kind="stable")[:, :slots]
        source += self.slots * np.arange(self.flights)[:, None]
        filled = keep.ravel()[source]
        conflict = np.zeros((self.flights, slots, self.flights * slots // WORD), dtype=np.uint64)
        for flight, rivals in enumerate(self.rivals):
            if len(rivals):
                first, end = rivals[0], rivals[-1] + 1
                rows = unpack(self.conflict[source[flight, filled[flight]], first * self.words : end * self.words])
                rows = rows.take(source[first:end].ravel() - first * self.slots, axis=1) & filled[first:end].ravel()
                conflict[flight, : len(rows), first * slots // WORD : end * slots // WORD] = pack(rows)
        columns = ((self.option, EMPTY), (self.cost, np.inf), (self.time, np.inf))
        option, cost, time = (np.where(filled, column.ravel()[source], blank) for column, blank in columns)
        return Graph(option, cost, time, conflict.reshape(option.size, -1), self.full_below), source.ravel()


def graph_of(flights: Sequence[Choices], free: Sequence[Bools], rules: Rules) -> Graph:
    """Each flight's `free` options, in rising cost. The search is quickest when the flights come in order of time."""
    slots = WORD * words_for(max(int(options.sum()) for options in free) + 1)
    option = np.full((len(flights), slots), EMPTY)
    cost, time = np.full(option.shape, np.inf), np.full(option.shape, np.inf)
    penalties, full_below = _penalties(flights)
    ranked = []
    for row, choices in enumerate(flights):
        order = np.argsort(choices.cost, kind="stable")
        order = order[free[row][order]]
        ranked.append(choices := choices.take(order))
        count = len(choices)
        option[row, :count], cost[row, :count], time[row, :count] = order, choices.cost, choices.runway_time
        option[row, count], cost[row, count] = LEFT_OUT, penalties[row]
    uses = uses_of(ranked, slots)
    conflict = conflicts(rules, uses, uses)
    own = np.arange(len(flights))
    conflict.reshape(len(flights), slots, len(flights), -1)[own, :, own] = 0
    return Graph(option, cost, time, conflict, full_below)


def _penalties(flights: Sequence[Choices]) -> tuple[list[float], float]:
    """What leaving each flight out costs: wishes come first, then the count of flights, then arrivals, then cost."""
    dearest = sum(float(choices.cost.max(initial=0.0)) for choices in flights) + 1
    departures = sum(not choices.flight.is_arrival for choices in flights)
    airborne = dearest if 0 < departures < len(flights) else 0.0
    one = 2 * (dearest + airborne * min(departures, len(flights) - departures))
    weights = [len(flights) if choices.wished else 1 for choices in flights]
    return [one * weight + airborne * c.flight.is_arrival for weight, c in zip(weights, flights, strict=True)], one
