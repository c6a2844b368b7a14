"""Plans one period after another, each among the flights of those before it."""

import math
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from tmadesk.model.errors import InputError
from tmadesk.model.grid import Tree
from tmadesk.model.progress import Listener, Progress
from tmadesk.model.schedule import Assignment, Schedule
from tmadesk.model.traffic import Flight
from tmadesk.planning.mip import Mip
from tmadesk.planning.problem import Problem
from tmadesk.planning.schedules import (
    MORE_NOT_RULED_OUT,
    NOT_YET,
    OUT_OF_TIME,
    Pace,
    no_schedule,
    schedule_of,
)
from tmadesk.planning.tree.choices import Choices
from tmadesk.planning.tree.day import Day, Slot
from tmadesk.planning.tree.deadline import Deadline, OutOfTime
from tmadesk.planning.tree.growth import TIE
from tmadesk.planning.tree.reserved import Placed
from tmadesk.planning.tree.solver import Outcome, Solver
from tmadesk.planning.tree.takeoffs import queue_takeoffs, runways_of
from tmadesk.planning.tree.timetable import Timetable

NO_TREE = "the grid has no legal tree: allow more edges or sharper turns, or move the entries apart"
FIRST_TREE_S = 0.15
"""Kept back for each period still to come."""
MOST_SHARES = 6
"""Of an even share of the time limit. Else one hard period late in a long run would use all that the others saved."""


def plan(problem: Problem, listener: Listener) -> Schedule:
    return _Planner(problem, listener).plan()


def mip(problem: Problem) -> Mip:
    """The papers' path MIP of the first period. Those after it depend on its answer."""
    from tmadesk.planning.tree.path_mip import PathMip  # Pyomo is slow to import

    day = Day(problem)
    if day.slots:
        slot = day.slots[0]
        departures, choices = day.next_departures(slot), day.choices(slot, None, Deadline(math.inf))
        if choices.sample is not None and choices.streams:
            period = day.period(slot, choices, departures, day.wished_later(slot))
            spare = 0 if problem.project.settings.require_all else len(period.flights)
            return PathMip(period, choices, spare, Deadline(math.inf)).mip
    raise InputError("there is no model to write, as no arrival can be planned")


@dataclass(frozen=True)
class _Done:
    """A period as it was planned. It is `alone` if no other period had a say in it."""

    slot: Slot
    departures: Sequence[Flight]
    alone: bool
    outcome: Outcome
    tree: Tree | None = None
    cost: float = 0.0  # of the flights that are placed
    floor: float = 0.0  # for those flights, on any tree
    shifts_least: bool = True


class _Planner:
    def __init__(self, problem: Problem, listener: Listener) -> None:
        self._problem, self._listener, self._settings = problem, listener, problem.project.settings
        self._started = time.perf_counter()
        # Checking the schedule takes a little of the time too.
        limit_s = self._settings.time_limit_s
        self._deadline = Deadline.after(
            max(0.95 * limit_s - 0.0004 * len(problem.project.traffic.flights), limit_s / 2)
        )
        listener(Progress("Listing the grid's paths"))
        self._day = Day(problem)
        self._assignments = {assignment.flight.id: assignment for assignment in self._day.settled}
        self._placed: list[Placed] = []
        self._done: list[_Done] = []
        self._notes: list[str] = []
        self._pace = Pace()

    def plan(self) -> Schedule:
        require_all = self._settings.require_all
        if require_all and (stuck := [a for a in self._day.settled if not a.scheduled]):
            proven = any(not a.blocked_by for a in stuck) or self._takeoffs_have_no_choice()
            return self._nothing(proven, f"{stuck[0].flight.callsign} cannot be placed: {stuck[0].reason}.")
        with suppress(OutOfTime):
            for slot in self._day.slots:
                self._deadline.check()
                self._done.append(done := self._plan_period(slot))
                if require_all and not all(self._is_placed(f) for f in (*slot.arrivals, *done.departures)):
                    return self._failure(done)
            runways = {flight: [self._day.runway] for flight in self._day.waiting}
            self._keep(queue_takeoffs(self._problem, runways, (placed.assignment for placed in self._placed)))
        schedule = self._schedule(self._done, [], OUT_OF_TIME)
        late = [a for a in schedule.left_out if a.reason == OUT_OF_TIME]
        if late and (require_all or not any(a.flight.is_arrival for a in schedule.sequence)):
            return self._nothing(False, f"The time limit came before {late[0].flight.callsign} was planned.")
        if schedule.left_out and (require_all or not schedule.sequence):
            first = schedule.left_out[0]
            proven = (not self._day.slots or not schedule.sequence) and self._takeoffs_have_no_choice()
            return self._nothing(proven, f"{first.flight.callsign} is not placed: {first.reason}.")
        if late:
            note = f"The time limit came before {len(late)} of the flights were planned."
            return replace(schedule, notes=(*self._notes, note))
        return self._with_proof(schedule)

    def _plan_period(self, slot: Slot) -> _Done:
        day, to_come = self._day, len(self._day.slots) - len(self._done) - 1
        self._listener(Progress(self._stage(slot), len(self._done) / len(day.slots) if len(day.slots) > 1 else None))
        departures = day.next_departures(slot)
        share_s = (self._deadline.left_s - FIRST_TREE_S * to_come) * 1.5 / (to_come + 1.5)
        deadline = Deadline.after(min(share_s, MOST_SHARES * self._settings.time_limit_s / len(day.slots)))
        earlier = next((done.tree for done in reversed(self._done) if done.tree is not None), None)
        choices = day.choices(slot, earlier, self._deadline)
        self._notes += (f"{slot}: {note}." for note in choices.notes)
        refused = choices.refused if choices.sample else dict.fromkeys((f.id for f in slot.arrivals), NO_TREE)
        self._keep([Assignment(f, reason=refused[f.id]) for f in slot.arrivals if f.id in refused])
        since = day.first_moment(slot, departures)
        fixed = [placed for placed in self._recent() if (placed.assignment.runway_time or 0.0) > since]
        fixed += day.wished_later(slot)
        alone = not fixed and choices.costs.earlier is None and not any(map(self._has_choice, departures))
        if len(refused) == len(slot.arrivals) or (refused and self._settings.require_all):
            day.waiting[:0] = departures
            return _Done(slot, (), alone, Outcome(None, math.inf, 0.0, places_most=True))
        done = _Done(slot, departures, alone, Outcome(None, 0.0, 0.0))
        outcome = self._solve(done, choices, fixed, deadline.share(0.85))
        if (timetable := outcome.timetable) is None:
            return replace(done, outcome=outcome)
        timetable.polish(deadline)
        done, assignments = self._described(replace(done, outcome=replace(outcome, timetable=None)), timetable, choices)
        assert done.tree is not None
        self._keep(assignments, done.tree)
        return done

    def _solve(self, done: _Done, choices: Choices, fixed: Sequence[Placed], deadline: Deadline) -> Outcome:
        def report(timetable: Timetable | None, bound: float) -> None:
            self._report(done, choices, timetable, bound)

        period, require_all = self._day.period(done.slot, choices, done.departures, fixed), self._settings.require_all
        if period.required.any() and not require_all:
            outcome = Solver(period, choices, deadline.share(0.7), self._deadline, report).solve(require_all)
            if outcome.timetable is not None:
                return outcome
            period.required[:] = False  # the wishes cannot all be met, so as many flights as possible are placed
        return Solver(period, choices, deadline, self._deadline, report).solve(require_all)

    def _described(self, done: _Done, timetable: Timetable, choices: Choices) -> tuple[_Done, list[Assignment]]:
        branches = dict(zip(choices.paths, timetable.tree, strict=True))
        nodes = {entry: self._day.paths.nodes(branches[entry]) for entry in self._day.paths.usable}
        assignments = timetable.assignments()
        costs = choices.costs_for([a.flight for a in assignments if a.scheduled and a.flight.is_arrival])
        cost, floor = costs.of(timetable.tree), costs.floor(list(self._day.paths.usable.values()))
        tree = Tree(done.slot.start, done.slot.end, nodes)
        return replace(done, tree=tree, cost=cost, floor=floor, shifts_least=timetable.shifts_least), assignments

    def _keep(self, assignments: Sequence[Assignment], tree: Tree | None = None) -> None:
        for assignment in assignments:
            self._assignments[assignment.flight.id] = assignment
            if assignment.scheduled:
                nodes = tree.branches[assignment.flight.entry or ""] if tree and assignment.flight.is_arrival else ()
                self._placed.append(Placed(assignment, nodes))

    def _recent(self) -> list[Placed]:
        """Forgets the flights of hours ago, which keeps the work on a long recording linear."""
        if self._done:
            since = self._done[-1].slot.start - max(7200.0, 2 * self._settings.max_shift_s)
            since = min(since, self._day.waiting[0].time - 7200.0) if self._day.waiting else since
            self._placed = [placed for placed in self._placed if (placed.assignment.runway_time or 0.0) > since]
        return self._placed

    def _is_placed(self, flight: Flight) -> bool:
        return flight.id in self._assignments and self._assignments[flight.id].scheduled

    def _has_choice(self, departure: Flight) -> bool:
        return len(runways_of(self._problem, departure)) > 1

    def _takeoffs_have_no_choice(self) -> bool:
        """Then first come, first served places as many as any order does."""
        project = self._problem.project
        return not any(self._has_choice(flight) for flight in project.traffic.flights if not flight.is_arrival)

    def _stage(self, slot: Slot) -> str:
        return f"Searching the tree for {slot}"

    def _report(self, done: _Done, choices: Choices, timetable: Timetable | None, bound: float) -> None:
        count = len(self._day.slots)
        whole_bound = bound if count == 1 and done.alone and bound < math.inf else None
        progress = Progress(self._stage(done.slot), len(self._done) / count if count > 1 else None, bound=whole_bound)
        if timetable is None or (not self._pace.is_due and count > len(self._done) + 1):
            self._listener(progress)
            return
        with self._pace.reporting():
            done, assignments = self._described(done, timetable, choices)
            schedule = self._schedule([*self._done, done], assignments, NOT_YET)
            if schedule.sequence and not (schedule.left_out and self._settings.require_all):
                schedule = replace(schedule, bound=None if schedule.left_out else whole_bound)
                progress = replace(progress, schedule=schedule)
            self._listener(progress)

    def _schedule(self, periods: Sequence[_Done], newest: Sequence[Assignment], missing: str) -> Schedule:
        found, cost = [*self._assignments.values(), *newest], sum((done.cost for done in periods), 0.0)
        trees = tuple(done.tree for done in periods if done.tree is not None)
        return replace(schedule_of(self._problem.project, found, cost, "NM", missing), trees=trees)

    def _with_proof(self, schedule: Schedule) -> Schedule:
        objective = sum((done.cost for done in self._done), 0.0)
        if schedule.left_out:
            bound = sum((done.floor for done in self._done), 0.0)
        else:
            deadline = Deadline.after(min(self._deadline.left_s, max(1.0, time.perf_counter() - self._started)))
            bound = sum(min(done.cost, self._bound_alone(done, deadline)) for done in self._done)
            if objective - bound <= TIE * len(self._done):
                schedule, bound = replace(schedule, status="optimal"), objective
        return replace(schedule, bound=bound, notes=(*self._notes, *self._proof_notes(schedule)))

    def _bound_alone(self, done: _Done, deadline: Deadline) -> float:
        """A lower limit on the cost of placing all of a period's flights, whatever the other periods do."""
        if done.alone:
            return done.outcome.bound
        settings = self._settings.tree
        if settings.max_changed_edges is None and done.tree is not None and done.cost <= done.outcome.floor + TIE:
            return done.cost
        problem = self._problem.with_settings(tree=replace(settings, max_changed_edges=None), remove_losses=False)
        try:
            deadline.check()
            choices = self._day.choices(done.slot, done.tree, deadline, problem)
        except OutOfTime:
            return done.floor
        if choices.sample is None or choices.refused:
            return math.inf
        period = self._day.period(done.slot, choices, [f for f in done.departures if not self._has_choice(f)], ())
        return Solver(period, choices, deadline, deadline, lambda timetable, bound: None).solve(True).bound

    def _proof_notes(self, schedule: Schedule) -> Iterator[str]:
        unproven = [done for done in self._done if done.tree is None or done.outcome.bound < done.outcome.cost - TIE]
        unproven = [done for done in unproven if done.outcome.bound < math.inf]
        if schedule.left_out:
            proven = len(self._done) == len(self._day.slots) and all(done.outcome.places_most for done in self._done)
            if not proven:
                yield MORE_NOT_RULED_OUT
            elif all(done.alone for done in self._done):
                yield f"No tree places more flights{' and keeps the wishes' * bool(self._problem.project.wishes)}."
            else:
                yield "No tree places more flights, given those of the periods before it."
        elif unproven and schedule.status != "optimal":
            yield f"A better tree was not ruled out for {_listed(unproven)}."
        elif schedule.status != "optimal":
            yield "Each tree is the best given the periods before it. The bound takes each period alone."
        if rough := [done for done in self._done if not done.shifts_least]:
            yield f"The entry shifts for {_listed(rough)} are the least that were found; less was not ruled out."

    def _failure(self, done: _Done) -> Schedule:
        """Why not every flight of this period could be placed."""
        slot, reasons = done.slot, [self._assignments[f.id] for f in done.slot.arrivals if f.id in self._assignments]
        cause = f"{reasons[0].flight.callsign} cannot be placed: {reasons[0].reason}." if reasons else ""
        if self._bound_alone(done, self._deadline) == math.inf:
            return self._nothing(True, cause or f"No tree separates all the flights from {slot} within these limits.")
        if done.outcome.bound < math.inf:
            return self._nothing(False, f"No tree for all the flights from {slot} was found, but none was ruled out.")
        note = f"No tree separates all the flights from {slot}, given the trees and flights before them."
        return self._nothing(False, f"{cause or note} With other choices before them there may be one.")

    def _nothing(self, proven: bool, note: str) -> Schedule:
        reasons = {name: assignment.reason for name, assignment in self._assignments.items()}
        return no_schedule(self._problem.project, proven, reasons, note, *self._notes)


def _listed(periods: Sequence[_Done]) -> str:
    return ", ".join(str(done.slot) for done in periods) if len(periods) <= 3 else f"{len(periods)} periods"
