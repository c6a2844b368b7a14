"""Sets of options that all exclude each other. Each is one "at most one" row, in place of a row for every pair."""

from collections.abc import Iterable, Iterator

import numpy as np

from tmadesk.model.units import Floats, Ints
from tmadesk.planning.point_merge.bits import has, pack, unpack
from tmadesk.planning.point_merge.graph import Graph

VIOLATION = 0.02


class Cliques:
    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._is_option = graph.option >= 0
        self._own = [_integer(pack(row)) << (graph.slots * flight) for flight, row in enumerate(self._is_option)]
        self._neighbours: dict[int, int] = {}

    def violated(self, share: Floats, rank: Floats) -> Iterator[Ints]:
        """Cliques whose nodes' `share` adds up to more than one, each grown as far as it goes, lowest `rank` first."""
        support = np.flatnonzero((share > 1e-6) & self._is_option.ravel())
        support = support[np.argsort(-share[support], kind="stable")]
        flight = support // self._graph.slots
        adjacent = has(self._graph.conflict, support[:, None], support) | (flight[:, None] == flight)
        np.fill_diagonal(adjacent, False)
        neighbours, shares = [_integer(row) for row in pack(adjacent)], share[support].tolist()
        seen = set()
        for seed, candidates in enumerate(neighbours):
            members = [seed]
            while candidates:
                members.append((candidates & -candidates).bit_length() - 1)
                candidates &= neighbours[members[-1]]
            if sum(shares[member] for member in members) > 1 + VIOLATION and frozenset(members) not in seen:
                seen.add(frozenset(members))
                yield self._grown(support[members].tolist(), rank)

    def cover(self) -> Iterator[Ints]:
        """Cliques that between them hold every conflicting pair."""
        graph = self._graph
        uncovered, time = graph.conflict.copy(), graph.time.ravel()
        for node in np.argsort(time, kind="stable")[: self._is_option.sum()].tolist():
            while (missing := unpack(uncovered[node])).any():
                # Pairs that still lack a row go first, and near times before far ones.
                rank = np.abs(time - time[node]) - 1e6 * missing
                clique = self._grown([node], rank)
                uncovered[clique] &= ~pack(np.bincount(clique, minlength=len(time)) > 0)
                yield clique

    def _grown(self, members: list[int], rank: Floats) -> Ints:
        candidates = self._common(members)
        listed = np.frombuffer(candidates.to_bytes(len(rank) // 8, "little"), dtype=np.uint64)
        nodes = np.flatnonzero(unpack(listed))
        for node in nodes[np.argsort(rank[nodes], kind="stable")].tolist():
            if candidates >> node & 1:
                members.append(node)
                candidates &= self._neighbours.get(node) or self._common([node])
        return np.sort(members)

    def _common(self, nodes: Iterable[int]) -> int:
        common = -1
        for node in nodes:
            if node not in self._neighbours:
                own = self._own[node // self._graph.slots] ^ (1 << node)
                self._neighbours[node] = _integer(self._graph.conflict[node]) | own
            common &= self._neighbours[node]
        return common


def _integer(words: np.ndarray) -> int:
    return int.from_bytes(words.tobytes(), "little")
