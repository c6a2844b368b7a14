"""Point merge: a route, a runway and an entry shift for each arrival, and a time for each take-off."""

import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from tmadesk.model.errors import InputError
from tmadesk.model.progress import Listener, Progress
from tmadesk.model.schedule import Assignment, Schedule
from tmadesk.planning.mip import Mip
from tmadesk.planning.point_merge.assignments import placed, unplaced, with_blockers
from tmadesk.planning.point_merge.balance import balance
from tmadesk.planning.point_merge.board import Board, Proof
from tmadesk.planning.point_merge.choices import OBJECTIVE_UNITS, TIE_BREAK, Choices, choices_for
from tmadesk.planning.point_merge.cliques import Cliques
from tmadesk.planning.point_merge.formulation import formulate
from tmadesk.planning.point_merge.graph import LEFT_OUT
from tmadesk.planning.point_merge.horizon import MOST_FLIGHTS, fits_one_graph, plan_all
from tmadesk.planning.point_merge.optimise import TOLERANCE
from tmadesk.planning.problem import Problem
from tmadesk.planning.schedules import (
    NONE_RULED_OUT,
    NOT_YET,
    OUT_OF_TIME,
    Pace,
    count_note,
    hopeless_note,
    no_schedule,
    schedule_of,
)

FLOWN_AT_ONCE = 90
FLYING_SHARE = 0.4
"""Of the time limit. The rest is kept for planning the flights that were flown by then."""


def plan(problem: Problem, listener: Listener) -> Schedule:
    settings = problem.project.settings
    started = time.perf_counter()
    planner = _Planner(problem, listener, started + FLYING_SHARE * settings.time_limit_s)
    if settings.require_all and (stuck := [(c.flight, c.reason) for c in planner.choices if not len(c)]):
        return planner.nothing(True, hopeless_note(stuck))
    checking_s = min(0.2 * settings.time_limit_s, 0.03 * settings.time_limit_s + 0.002 * len(planner.choices))
    proofs = plan_all(planner.board, started + settings.time_limit_s - checking_s)
    return planner.finish(proofs)


def mip(problem: Problem) -> Mip:
    """A binary for each option, and one with a large cost for leaving each flight out."""
    board = _Planner(problem, lambda progress: None, math.inf).board
    everything = range(len(board.flights))
    if not everything:
        raise InputError("there is no model to write, as no flight can be planned")
    if not fits_one_graph(board, everything):
        raise InputError(f"one model holds at most {MOST_FLIGHTS} flights, fewer with fine shifts: shorten the period")
    graph = board.graph(everything)
    return formulate(graph, list(Cliques(graph).cover()), integer=True)


class _Planner:
    def __init__(self, problem: Problem, listener: Listener, flown_by: float) -> None:
        self._problem, self._listener, self._settings = problem, listener, problem.project.settings
        self.choices = list(self._fly(flown_by))
        flights = sorted(filter(len, self.choices), key=lambda choices: choices.runway_time.min())
        self.board = Board(problem.project, flights, self._report)
        self._made: dict[int, tuple[int, Assignment]] = {}
        self._pace = Pace()
        self._reported = (0, 0.0)

    def finish(self, proofs: Sequence[Proof]) -> Schedule:
        exact = not self._widened_step_s() or not self._settings.shift_step_s
        gap = sum(proof.gap for proof in proofs) if exact and self._all_flown() else math.inf
        bound = self._objective() - gap
        if self._settings.balance_runways:
            balance(self.board)
        schedule = self._schedule(final=True)
        if schedule.left_out and self._settings.require_all:
            if exact and any(proof.overloaded for proof in proofs):
                return self.nothing(True, "The flights cannot all be placed within these limits.")
            return self.nothing(False, NONE_RULED_OUT)
        if not schedule.sequence and any(a.reason == OUT_OF_TIME for a in schedule.left_out):
            return self.nothing(False, "The time limit came before any flight was planned.")
        notes = list(self._notes())
        if schedule.left_out:
            notes.append(count_note(self._problem.project, gap < math.inf))
        optimal = not schedule.left_out and self._objective() - bound < TOLERANCE
        return replace(
            schedule,
            status="optimal" if optimal else schedule.status,
            bound=self._objective() if optimal else max(0.0, bound) if gap < math.inf else self._least(schedule),
            notes=tuple(notes),
        )

    def nothing(self, proven: bool, note: str) -> Schedule:
        reasons = {choices.flight.id: choices.reason for choices in self.choices}
        return no_schedule(self._problem.project, proven, reasons, note, *self._notes())

    def _fly(self, deadline: float) -> Iterator[Choices]:
        flights = sorted(self._problem.project.traffic.flights, key=lambda flight: flight.time)
        points: dict[str, int] = {}
        for start in range(0, len(flights), FLOWN_AT_ONCE):
            if time.perf_counter() >= deadline:
                return
            self._listener(Progress("Flying the descents", start / len(flights)))
            yield from choices_for(self._problem, flights[start : start + FLOWN_AT_ONCE], points)

    def _report(self) -> None:
        count = int((self.board.plan != LEFT_OUT).sum())
        complete = count == len(self._problem.project.traffic.flights)
        stage = "Improving the schedule" if complete else "Placing flights"
        fraction = None if complete else count / len(self.board.flights)
        merit, newly_complete = (count, -self._objective()), complete and self._reported[0] < count
        wanted = merit > self._reported and (complete or not self._settings.require_all)
        if wanted and (self._pace.is_due or newly_complete):
            self._reported = merit
            with self._pace.reporting():
                self._listener(Progress(stage, fraction, self._schedule(final=False)))
        else:
            self._listener(Progress(stage, fraction))

    def _schedule(self, final: bool) -> Schedule:
        found = [unplaced(choices, choices.reason) for choices in self.choices if not len(choices)]
        for index, (choices, option) in enumerate(zip(self.board.flights, self.board.plan.tolist(), strict=True)):
            if option == LEFT_OUT:
                found.append(with_blockers(self.board, index) if final else unplaced(choices, NOT_YET))
                continue
            if self._made.get(index, (LEFT_OUT,))[0] != option:
                self._made[index] = option, placed(self._problem, choices, option)
            found.append(self._made[index][1])
        return schedule_of(self._problem.project, found, self._objective(), OBJECTIVE_UNITS[self._settings.objective])

    def _objective(self) -> float:
        chosen = [(c, option) for c, option in zip(self.board.flights, self.board.plan, strict=True) if option >= 0]
        tie_breaks = sum(TIE_BREAK * abs(c.shift_s[option]) for c, option in chosen if c.flight.is_arrival)
        return max(0.0, float(sum(c.cost[option] for c, option in chosen) - tie_breaks))

    def _least(self, schedule: Schedule) -> float | None:
        """With nothing better proven, a full schedule is bounded by each flight's cheapest option."""
        return None if schedule.left_out else float(np.sum([choices.cost.min() for choices in self.choices]))

    def _all_flown(self) -> bool:
        return len(self.choices) == len(self._problem.project.traffic.flights)

    def _widened_step_s(self) -> float:
        """The widest step between shifts, if it is not the one that was asked for."""
        steps = (choices.step_s for choices in self.choices if choices.window_s() not in (None, (0.0, 0.0)))
        widest = max(steps, default=0.0)
        return widest if widest > self._settings.shift_step_s else 0.0

    def _notes(self) -> Iterator[str]:
        if step_s := self._widened_step_s():
            yield f"Entry shifts were tried in steps of up to {step_s:g} s, the finest that this many routes allow."
