"""Dynamic programming over the runway order.

A state is the set of options still open once some flights have been given theirs, earliest runway time first. A state
is dropped when its bound reaches the cutoff, or when another costs no more and has every option that it has. If no
layer then outgrows the width, the search is exact; otherwise it is a beam search that knows what it threw away.
"""

import math
import time
from dataclasses import dataclass
from typing import Any

import numpy as np

from tmadesk.model.units import Bools, Floats, Ints
from tmadesk.planning.point_merge.bits import ONE, WORD, Bits, Ranking, lowest, pack, unpack
from tmadesk.planning.point_merge.graph import EMPTY, LEFT_OUT, Graph
from tmadesk.planning.point_merge.prices import Priced

DOMINATORS_TRIED = 16
LEADERS_TRIED = 48
SHORTLIST = 4
"""Times the width: how many of a layer's best children are compared for dominance."""
CHUNK = 4096


@dataclass(frozen=True)
class Found:
    """The best plan met below the cutoff, and a bound on every plan that is below both."""

    plan: Ints | None
    bound: float


@dataclass(frozen=True, eq=False)
class _States:
    """`open` covers the flights from `first` on. Those before are settled, and those after it untouched."""

    first: int
    open: Bits
    live: Bits  # the priced cliques that some open option may still use
    cost: Floats
    bound: Floats
    parent: Ints
    node: Ints

    def take(self, index: Ints | Bools) -> "_States":
        columns: tuple[Any, ...] = self.open, self.live, self.cost, self.bound, self.parent, self.node
        return _States(self.first, *(column[index] for column in columns))


class Search:
    def __init__(self, priced: Priced) -> None:
        graph = self._graph = priced.graph
        self._root_bound = priced.bound
        self._cost, self._priced_cost = graph.cost.ravel(), priced.cost.ravel()
        self._all, self._left_out = pack(graph.option != EMPTY), pack(graph.option == LEFT_OUT)
        self._leave_out_node = np.flatnonzero(graph.option == LEFT_OUT)
        by_word = priced.cost.reshape(-1, WORD)
        self._cost_by_bit = np.pad(by_word, ((0, 0), (0, 1)), constant_values=np.inf).ravel()
        self._untouched = np.append(np.cumsum(priced.cost[::-1, 0])[::-1], 0.0)
        self._time = graph.time.ravel()
        options = np.flatnonzero(graph.option >= 0)
        self._ranking = Ranking(options, self._time[options], graph.conflict.shape[1])
        self._first_time = graph.time.min(axis=1)
        self._last_time = np.where(graph.option >= 0, graph.time, -np.inf).max(axis=1)
        self._after = self._still_open(options)
        self._reach, self._horizon = self._reaches()
        self._dominators = _dominators(graph, self._after, self._reach)
        self._keeps_live, self._price_by_byte = self._price_tables(priced)

    def run(self, width: int, cutoff: float, deadline: float = math.inf) -> Found:
        root = np.zeros(1, dtype=np.int64)
        live = np.full((1, self._keeps_live.shape[1]), ~np.uint64(0))
        states = _States(0, self._all[None, :0], live, np.zeros(1), np.array([self._root_bound]), root, root)
        history, lost, began = [], math.inf, time.perf_counter()
        for _ in range(self._graph.flights):
            # A wide layer takes seconds and cannot be broken off, so none starts that would end too late.
            last_began, began = began, time.perf_counter()
            if began + (began - last_began) > deadline:
                return Found(None, min(lost, cutoff, float(states.bound.min())))
            children, beyond = self._children(states, SHORTLIST * width, cutoff)
            states = children.take(_undominated(children))
            lost = min(lost, beyond, float(states.bound[width:].min(initial=math.inf)))
            states = _trimmed(states.take(np.arange(min(width, len(states.cost)))))
            if not len(states.cost):
                return Found(None, min(lost, cutoff))
            history.append((states.parent, states.node))
        nodes, at = [], int(states.cost.argmin())
        for parent, node in reversed(history):
            nodes.append(node[at])
            at = parent[at]
        return Found(self._graph.plan(np.array(nodes)), min(lost, float(states.cost.min())))

    def _still_open(self, options: Ints) -> Bits:
        """For each node, the nodes that may follow it: of other flights, not earlier and not in conflict."""
        graph = self._graph
        after = ~graph.conflict & self._all.ravel()
        after[options] &= ~self._ranking.below(self._time[options])
        after = after.reshape(graph.flights, graph.slots, graph.flights, graph.words)
        after[np.arange(graph.flights), :, np.arange(graph.flights)] = 0
        return after.reshape(-1, graph.flights, graph.words)

    def _reaches(self) -> tuple[Ints, Floats]:
        """For each flight, the end of the flights that it can touch, and the time of its last rival option."""
        graph = self._graph
        earlier = self._first_time <= self._last_time[:, None]
        reach = np.maximum(graph.last_rival, (earlier * np.arange(graph.flights)).max(axis=1)) + 1
        rivals = unpack(np.bitwise_or.reduce(graph.conflict.reshape(graph.flights, graph.slots, -1), axis=1))
        return reach, np.maximum(self._last_time, np.where(rivals, self._time, -np.inf).max(axis=1))

    def _price_tables(self, priced: Priced) -> tuple[Bits, Floats]:
        """The cliques that outlive each node, and the sum of prices for each byte of such a set."""
        after = self._after.reshape(len(self._time), -1)
        outlives = np.zeros((len(priced.prices), len(after)), dtype=bool)
        for row, members in enumerate(pack(priced.members)):
            for word in np.flatnonzero(members):
                outlives[row] |= after[:, word] & members[word] != 0
        prices = np.pad(priced.prices, (0, -len(priced.prices) % 8)).reshape(-1, 8)
        return pack(outlives.T), prices @ (np.arange(256) >> np.arange(8)[:, None] & 1)

    def _widened(self, states: _States, end: int) -> Bits:
        more = self._all[states.first + states.open.shape[1] : end]
        return np.concatenate([states.open, np.broadcast_to(more, (len(states.cost), *more.shape))], axis=1)

    def _cheapest(self, open_nodes: Bits, first: int) -> Floats:
        """The least priced cost of each flight in each state; 0 for one that is settled."""
        _, flights, words = open_nodes.shape
        word = np.arange(first * words, (first + flights) * words).reshape(flights, words)
        by_word = self._cost_by_bit[word * (WORD + 1) + lowest(open_nodes)]
        least = by_word[:, :, 0]
        for index in range(1, words):
            least = np.minimum(least, by_word[:, :, index])
        return np.where(least < np.inf, least, 0.0)

    def _moves(self, states: _States, cutoff: float) -> tuple[Ints, Ints, Floats]:
        """Each state with each node that may come next, and a quick bound for the pair."""
        graph, first = self._graph, states.first
        # Past an open flight's last rival, leaving that flight out would be pointless; so nothing later comes next.
        covered = min(graph.flights, first + states.open.shape[1] + 1)
        waiting = self._widened(states, covered).any(axis=2)
        horizon = np.where(waiting, self._horizon[first:covered], np.inf).min(axis=1).max()
        end = max(covered, int(np.flatnonzero(self._first_time <= horizon).max(initial=0)) + 1)
        open_nodes = self._widened(states, end)
        waiting, cheapest = open_nodes.any(axis=2), self._cheapest(open_nodes, first)
        leaving = np.where(waiting, self._priced_cost[self._leave_out_node[first:end]] - cheapest, 0.0)
        must_place = states.bound[:, None] + leaving >= cutoff
        limits = np.where(must_place, self._last_time[first:end], self._horizon[first:end])
        latest = np.nextafter(np.where(waiting, limits, np.inf).min(axis=1), np.inf)
        movable = open_nodes & self._ranking.below(latest).reshape(len(latest), graph.flights, -1)[:, first:end]
        # A flight with no option left is left out before anything else is done.
        stranded = (open_nodes == self._left_out[first:end]).all(axis=2)
        stuck = np.flatnonzero(stranded.any(axis=1))
        movable[stuck] = 0
        movable[stuck, stranded[stuck].argmax(axis=1)] = self._left_out[first + stranded[stuck].argmax(axis=1)]

        parent, flight = np.nonzero(movable.any(axis=2))
        pattern, node = self._undominated_nodes(movable[parent, flight], first + flight)
        parent, flight = parent[pattern], flight[pattern]
        by_last = np.argsort(self._last_time[first:end])
        passed = np.searchsorted(self._last_time[first:end][by_last], self._time[node]) * (self._time[node] < np.inf)
        left_behind = np.pad(np.cumsum(leaving[:, by_last], axis=1), ((0, 0), (1, 0)))[parent, passed]
        return parent, node, states.bound[parent] + self._priced_cost[node] - cheapest[parent, flight] + left_behind

    def _undominated_nodes(self, sets: Bits, flight: Ints) -> tuple[Ints, Ints]:
        """The index of each set with each of its nodes, but for those that another node of the set makes needless."""
        # Most states share their sets with others, so each distinct set is worked out once.
        _, sample, inverse = np.unique(_fingerprint(sets, flight), return_index=True, return_inverse=True)
        if not ((sets[sample][inverse] == sets).all() and (flight[sample][inverse] == flight).all()):
            sample = inverse = np.arange(len(sets))
        row, slot = np.nonzero(unpack(sets[sample]))
        node = flight[sample][row] * self._graph.slots + slot
        needed = ~(self._dominators[node] & sets[sample][row]).any(axis=1)
        counts = np.bincount(row[needed], minlength=len(sample))
        index = np.repeat(np.arange(len(sets)), counts[inverse])
        offset = (np.cumsum(counts) - counts)[inverse] - (np.cumsum(counts[inverse]) - counts[inverse])
        return index, node[needed][np.arange(len(index)) + offset[index]]

    def _children(self, states: _States, most: int, cutoff: float) -> tuple[_States, float]:
        """The best children in rising bound, and a bound on those that did not fit."""
        parent, node, quick = self._moves(states, cutoff)
        order = np.flatnonzero(quick < cutoff)
        order = order[np.argsort(quick[order])]
        reach = self._reach[node[order] // self._graph.slots].max(initial=0)
        open_nodes = self._widened(states, int(reach))
        bounds, threshold, beyond = np.zeros(0), cutoff, math.inf
        chunk = max(most, 256)
        while len(bounds) < len(order) and quick[order[len(bounds)]] < threshold:
            batch = order[len(bounds) : len(bounds) + min(chunk, CHUNK)]
            bounds = np.append(bounds, self._child(states, open_nodes, parent[batch], node[batch]).bound)
            if len(bounds) > most:
                threshold = min(cutoff, float(np.partition(bounds, most)[most]))
            chunk *= 2
        if threshold < cutoff:
            beyond = threshold
        best = np.flatnonzero(bounds <= threshold if threshold < cutoff else bounds < cutoff)
        best = order[best[np.argsort(bounds[best], kind="stable")[:most]]]
        return self._child(states, open_nodes, parent[best], node[best]), beyond

    def _child(self, states: _States, open_nodes: Bits, parent: Ints, node: Ints) -> _States:
        first, end = states.first, states.first + open_nodes.shape[1]
        still_open = open_nodes[parent] & self._after[node, first:end]
        live = states.live[parent] & self._keeps_live[node]
        live_bytes = live.view(np.uint8)[:, : len(self._price_by_byte)]
        refund = self._price_by_byte[np.arange(len(self._price_by_byte)), live_bytes].sum(axis=1)
        cost = states.cost[parent] + self._cost[node]
        bound = cost + self._cheapest(still_open, first).sum(axis=1) + self._untouched[end] - refund
        return _States(first, still_open, live, cost, bound, parent, node)


def _dominators(graph: Graph, after: Bits, reach: Ints) -> Bits:
    """For each node, earlier ones of its flight that cost no more and leave open all that it does."""
    found = np.zeros((graph.flights, graph.slots, graph.words), dtype=np.uint64)
    for flight in range(graph.flights):
        count = int((graph.option[flight] >= 0).sum())
        slots = np.lexsort((graph.cost[flight], graph.time[flight]))[:count]
        leaves = after[flight * graph.slots + slots, : reach[flight]].reshape(count, reach[flight] * graph.words)
        leaves = np.ascontiguousarray(leaves[:, (leaves != leaves[:1]).any(axis=0)].T)
        closes, cost = ~leaves, graph.cost[flight, slots]
        for back in range(1, min(count, DOMINATORS_TRIED + 1)):
            wins = (cost[:-back] <= cost[back:]) & (np.bitwise_or.reduce(leaves[:, back:] & closes[:, :-back]) == 0)
            winner = slots[:-back][wins]
            found[flight, slots[back:][wins], winner // WORD] |= ONE << (winner % WORD).astype(np.uint64)
    return found.reshape(-1, graph.words)


def _fingerprint(rows: Bits, salt: Ints) -> Bits:
    mixed = salt.astype(np.uint64)
    for column in rows.T:
        mixed = (mixed ^ (mixed >> np.uint64(29))) * np.uint64(0x9E3779B97F4A7C15) + column
    return mixed


def _undominated(states: _States) -> Ints:
    """Among states with the same flights waiting, each of the best in turn strikes out those that it dominates."""
    if not len(states.cost):
        return np.zeros(0, dtype=np.int64)
    group = _fingerprint(pack(np.logical_or.reduce(states.open, axis=2)), np.zeros(len(states.cost), dtype=np.int64))
    words = states.open.reshape(len(group), -1)
    rest = np.argsort(group, kind="stable")
    words = np.ascontiguousarray(words[:, (words != words[0]).any(axis=0)][rest].T)
    group, cost, kept = group[rest], states.cost[rest], []
    for _ in range(LEADERS_TRIED):
        leads = np.append(True, group[1:] != group[:-1])
        leader = np.flatnonzero(leads)[np.cumsum(leads) - 1]
        kept.append(rest[leads])
        stays = (cost[leader] > cost) | (np.bitwise_or.reduce(words & ~words[:, leader]) != 0)
        rest, group, cost, words = rest[stays], group[stays], cost[stays], words[:, stays]
        if not len(rest):
            break
    return np.sort(np.concatenate([*kept, rest]))


def _trimmed(states: _States) -> _States:
    """Without the leading flights that are settled in every state."""
    waiting = np.append(states.open.any(axis=(0, 2)), True)
    settled = int(waiting.argmax())
    rest = states.live, states.cost, states.bound, states.parent, states.node
    return _States(states.first + settled, states.open[:, settled:], *rest)
