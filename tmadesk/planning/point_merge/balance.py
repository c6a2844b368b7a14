"""Evening out the use of the runways, hour by hour."""

from itertools import pairwise

import numpy as np

from tmadesk.planning.point_merge.board import Board
from tmadesk.planning.point_merge.graph import LEFT_OUT

HOUR_S = 3600.0


def balance(board: Board) -> None:
    """Move the flight that is cheapest to move to a less used runway, until the counts are level or none can go."""
    times = np.array([choices.runway_time.min() for choices in board.flights])
    if not len(times):
        return
    hours = max(1, round((times[-1] - times[0]) / HOUR_S))
    cuts = [0, *np.searchsorted(times, np.linspace(times[0], times[-1], hours + 1)[1:-1]).tolist(), len(times)]
    for start, stop in pairwise(cuts):
        while start < stop and any(board.move(index, option) for _, index, option in _moves(board, range(start, stop))):
            pass


def _moves(board: Board, run: range) -> list[tuple[float, int, int]]:
    """Extra cost, flight and option of each move that narrows a difference and shifts the entry no further."""
    own = [index for index in run if board.plan[index] != LEFT_OUT]
    runways = [board.flights[index].runway[board.plan[index]] for index in own]
    counts = np.bincount(np.array(runways, dtype=np.int64), minlength=len(board.project.airspace.runways))
    placed = np.array([*own, *board.neighbours(run)], dtype=np.int64)
    excluded = board.excluded(run, placed)
    moves = []
    for index, runway in zip(own, runways, strict=True):
        choices, now = board.flights[index], board.plan[index]
        free = ~excluded[index - run.start][:, placed != index].any(axis=1)
        free &= counts[choices.runway] < counts[runway] - 1
        if choices.flight.is_arrival:
            free &= np.abs(choices.shift_s) <= abs(choices.shift_s[now])
        if free.any():
            option = int(np.where(free, choices.cost, np.inf).argmin())
            moves.append((float(choices.cost[option] - choices.cost[now]), index, option))
    return sorted(moves)
