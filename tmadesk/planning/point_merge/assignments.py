"""From chosen options back to flights, times and reasons."""

from tmadesk.model.schedule import Assignment
from tmadesk.planning.departures import blocked, takeoff
from tmadesk.planning.point_merge.board import Board
from tmadesk.planning.point_merge.choices import Choices
from tmadesk.planning.problem import Problem
from tmadesk.planning.schedules import (
    OUT_OF_TIME,
    arrival_notes,
)


def placed(problem: Problem, choices: Choices, option: int) -> Assignment:
    flight = choices.flight
    runway = problem.project.airspace.runways[choices.runway[option]].name
    runway_time, shift_s = float(choices.runway_time[option]), float(choices.shift_s[option])
    if not flight.is_arrival:
        return takeoff(problem.project, flight, runway, runway_time)
    descent = choices.descents[choices.descent[option]]
    return Assignment(
        flight,
        runway,
        runway_time,
        choices.estimate,
        shift_s,
        choices.window_s(choices.descent[option]),
        descent.path.name,
        descent.passages(shift_s),
        descent.trajectory.shifted(shift_s),
        arrival_notes(problem, flight, descent),
    )


def unplaced(choices: Choices, reason: str | None) -> Assignment:
    return Assignment(choices.flight, estimate=choices.estimate, window_s=choices.window_s(), reason=reason)


def with_blockers(board: Board, index: int) -> Assignment:
    """Names a few placed flights that between them rule out every option of this one."""
    run = range(index, index + 1)
    others = board.neighbours(run)
    (excluded,) = board.excluded(run, others)
    if not excluded.any(axis=1).all():
        return unplaced(board.flights[index], OUT_OF_TIME)
    columns = []
    while len(excluded):
        columns.append(int(excluded.sum(axis=0).argmax()))
        excluded = excluded[~excluded[:, columns[-1]]]
    return blocked(unplaced(board.flights[index], None), [board.flights[i].flight for i in others[sorted(columns)]])
