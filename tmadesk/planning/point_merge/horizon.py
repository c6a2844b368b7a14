"""Planning a long period: split where flights cannot meet, and roll a window over what stays too long."""

import time
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from tmadesk.planning.point_merge.bits import words_for
from tmadesk.planning.point_merge.board import Board, Proof
from tmadesk.planning.point_merge.graph import LEFT_OUT
from tmadesk.planning.point_merge.optimise import Effort

MOST_FLIGHTS = 90
MOST_WORDS = 520
"""Of a graph's row. The graph's size is the square of this, times 512 bytes."""
QUICK_WORDS = 180
"""A graph this small is made in a moment. Larger ones need a time limit that grows with their size."""
QUICK_LIMIT_S = 3.0
STEP = 30
LOOK_AHEAD = 14
LULL_WEIGHTS = (1, 3, 12, 3, 1)
"""Of the gaps between flights around a cut."""
ROLLING_WIDTH = 100
PROVING_WIDTH = 500


def plan_all(board: Board, deadline: float) -> list[Proof]:
    """Fill the board, and give proofs for runs that between them hold each flight once."""
    all_or_none = board.project.settings.require_all
    groups = independent_runs(board)
    proofs = {}
    # Every group gets a good plan before any gets the time for a proof.
    for run in groups:
        if not fits_one_graph(board, run):
            roll(board, run, deadline)
        elif len(groups) > 1 and time.perf_counter() < deadline:
            proofs[run] = board.replan(run, Effort(deadline, ROLLING_WIDTH, all_or_none))
    found = []
    for run in groups:
        proof = proofs.get(run)
        share = _share(deadline, len(run), len(board.flights) - run.start)
        if proof is not None and (not proof.gap or (all_or_none and proof.overloaded)):
            found.append(proof)
        elif time.perf_counter() >= deadline:
            found.append(proof or _plain_proof(board, run))
        elif fits_one_graph(board, run):
            found.append(board.replan(run, Effort(share, all_or_none=all_or_none)) or _plain_proof(board, run))
        else:
            found += _mend_and_prove(board, run, deadline)
        if all_or_none and found[-1].overloaded:
            break
    return found


def independent_runs(board: Board) -> list[range]:
    """No option of a flight in one run is in the area or on a runway near the time of any in another."""
    entered = np.minimum.accumulate(board.first_time[::-1])[::-1]
    cuts = np.flatnonzero(np.maximum.accumulate(board.clear_time)[:-1] <= entered[1:]) + 1
    return [range(start, stop) for start, stop in pairwise([0, *cuts.tolist(), len(entered)]) if start < stop]


def fits_one_graph(board: Board, run: range) -> bool:
    return len(run) <= min(MOST_FLIGHTS, _capacity(board, run))


def roll(board: Board, run: range, deadline: float) -> None:
    """Plan a few flights and those just behind them, with all earlier ones fixed; then keep the few and move on."""
    ahead = _look_ahead(board, run)
    for step in _steps(board, run):
        if time.perf_counter() >= deadline:
            return
        window = range(step.start, min(run.stop, step.stop + ahead))
        board.replan(window, Effort(_share(deadline, 2 * len(window), len(board.flights) - step.start), ROLLING_WIDTH))


def _mend_and_prove(board: Board, run: range, deadline: float) -> list[Proof]:
    steps, ahead = list(_steps(board, run)), _look_ahead(board, run)
    # A flight left out just after a cut may fit once those before the cut make room.
    for step in steps[1:]:
        around = range(max(run.start, step.start - ahead), min(run.stop, step.start + ahead))
        if (board.plan[around.start : around.stop] == LEFT_OUT).any() and time.perf_counter() < deadline:
            board.replan(around, Effort(deadline, ROLLING_WIDTH))
    effort = Effort(deadline, PROVING_WIDTH, board.project.settings.require_all)
    proofs = [board.prove(s, effort) if time.perf_counter() < deadline else _plain_proof(board, s) for s in steps]
    return sorted(proofs, key=lambda proof: proof.overloaded)


def _steps(board: Board, run: range) -> Iterator[range]:
    """Short runs, cut where the runway is the least busy, since a cut costs the least there."""
    times = np.array([board.flights[index].runway_time.min() for index in run])
    longest = max(2, min(STEP, _capacity(board, run) - _look_ahead(board, run)))
    lull = np.convolve(np.diff(times, prepend=times[0]), LULL_WEIGHTS)[len(LULL_WEIGHTS) // 2 :]
    start = 0
    while len(run) - start > longest:
        stop = start + longest // 2 + int(np.argmax(lull[start + longest // 2 : start + longest + 1]))
        yield range(run.start + start, run.start + stop)
        start = stop
    yield range(run.start + start, run.stop)


def _capacity(board: Board, run: range) -> int:
    """How many flights like these go into one graph."""
    affordable = QUICK_WORDS * max(1.0, board.project.settings.time_limit_s / QUICK_LIMIT_S) ** 0.5
    return int(min(MOST_WORDS, affordable)) // words_for(max(len(board.flights[index]) for index in run) + 1)


def _look_ahead(board: Board, run: range) -> int:
    return min(LOOK_AHEAD, _capacity(board, run) // 3)


def _share(deadline: float, flights: int, remaining: int) -> float:
    now = time.perf_counter()
    return now + (deadline - now) * min(1.0, flights / remaining)


def _plain_proof(board: Board, run: range) -> Proof:
    """No flight can do better than its cheapest option."""
    if (board.plan[run.start : run.stop] == LEFT_OUT).any():
        return Proof(np.inf)
    return Proof(sum(board.flights[i].cost[board.plan[i]] - board.flights[i].cost.min() for i in run))
