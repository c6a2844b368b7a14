"""Required times of arrival: a time at the metering fix for each arrival, and one for each take-off."""

import math
import time
from collections.abc import Iterator
from dataclasses import replace

from tmadesk.model.errors import InputError
from tmadesk.model.progress import Listener, Progress, ignore
from tmadesk.model.schedule import Schedule
from tmadesk.model.units import NM
from tmadesk.planning.landing.group import Group
from tmadesk.planning.landing.scheduler import Landings, schedule_landings
from tmadesk.planning.mip import Mip
from tmadesk.planning.problem import Problem
from tmadesk.planning.rta.assignments import Assigner, unplaced
from tmadesk.planning.rta.demand import Demand
from tmadesk.planning.rta.ways import Way, ways_of
from tmadesk.planning.schedules import (
    NONE_RULED_OUT,
    Pace,
    count_note,
    hopeless_note,
    no_schedule,
    schedule_of,
)

FLOWN_AT_ONCE = 120
FLYING_SHARE = 0.45
"""Of the time limit, for the windows. Flying the assigned descents at the end takes up to as long again."""


def plan(problem: Problem, listener: Listener) -> Schedule:
    return _Planner(problem, listener).run()


def mip(problem: Problem) -> Mip:
    """All flights in one model. If a first pass cannot place them all, each has a costly binary for leaving it out."""
    from tmadesk.planning.landing.formulation import group_mip  # Pyomo is slow to import

    instance = demand_of(problem).instance
    if not instance.movements:
        raise InputError("there is no model to write, as no flight can be planned")
    return group_mip(Group(instance, range(len(instance.movements)), schedule_landings(instance, 0).score))


def demand_of(problem: Problem, listener: Listener = ignore, deadline: float = math.inf) -> Demand:
    """Arrivals whose windows are not known by the deadline take no part."""
    arrivals = sorted((f for f in problem.project.traffic.flights if f.is_arrival), key=lambda flight: flight.time)
    ways: dict[str, list[Way]] = {}
    for start in range(0, len(arrivals), FLOWN_AT_ONCE):
        if time.perf_counter() >= deadline:
            break
        listener(Progress("Finding the time windows", start / len(arrivals)))
        ways |= ways_of(problem, arrivals[start : start + FLOWN_AT_ONCE])
    return Demand(problem, ways)


class _Planner:
    def __init__(self, problem: Problem, listener: Listener) -> None:
        self._listener, self._settings = listener, problem.project.settings
        self._project, self._flights = problem.project, problem.project.traffic.flights
        started, limit_s = time.perf_counter(), self._settings.time_limit_s
        self._demand = demand_of(problem, listener, started + FLYING_SHARE * limit_s)
        self._assigner = Assigner(problem, self._demand)
        self._complete = len(self._demand.requests) + len(self._demand.refused) == len(self._flights)
        flown = time.perf_counter()
        # Checking the schedule takes a little of the time too.
        self._deadline = started + 0.95 * limit_s - (flown - started) - 0.002 * len(self._flights)
        self._pace = Pace()

    def run(self) -> Schedule:
        require_all, refused = self._settings.require_all, self._demand.refused
        if require_all and refused:
            return self._nothing(True, hopeless_note([(request.flight, request.reason) for request in refused]))
        if not self._complete and (require_all or not any(r.flight.is_arrival for r in self._demand.requests)):
            return self._nothing(False, "The time limit came before the time windows were known.")
        self._listener(Progress("Assigning times"))
        landings = schedule_landings(self._demand.instance, self._deadline - time.perf_counter(), self._report)
        if require_all and landings.score.left_out:
            if not landings.bound.left_out:
                return self._nothing(False, NONE_RULED_OUT)
            overloads = (note for note, _ in self._assigner.overloads(landings.slots))
            return self._nothing(True, "The flights do not all fit in their windows.", *overloads)
        self._listener(Progress("Flying the assigned descents"))
        schedule = self._schedule(landings)
        return replace(schedule, notes=(*schedule.notes, *self._notes(landings)))

    def _report(self, landings: Landings) -> None:
        if self._pace.is_due and not (self._settings.require_all and landings.score.left_out):
            with self._pace.reporting():
                self._listener(Progress("Assigning times", schedule=self._schedule(landings)))
        else:
            self._listener(Progress("Assigning times"))

    def _schedule(self, landings: Landings) -> Schedule:
        placed, overloads = self._assigner.placed(landings.slots), list(self._assigner.overloads(landings.slots))
        left_out = [*map(unplaced, self._demand.refused), *(a for _, group in overloads for a in group)]
        objective = sum(abs(assignment.delay_s or 0.0) for assignment in placed)
        proven = self._complete and landings.leaves_out_fewest
        bound = max(0.0, objective - max(0.0, landings.score.cost - landings.bound.cost)) if proven else None
        schedule = schedule_of(self._project, [*placed, *left_out], objective, "s of deviation")
        status = "optimal" if landings.is_optimal and not schedule.left_out else schedule.status
        return replace(schedule, status=status, bound=bound, notes=tuple(note for note, _ in overloads))

    def _nothing(self, proven: bool, *notes: str) -> Schedule:
        reasons = {request.flight.id: request.reason for request in self._demand.refused}
        return no_schedule(self._project, proven, reasons, *notes)

    def _notes(self, landings: Landings) -> Iterator[str]:
        if landings.score.left_out:
            yield count_note(self._project, self._complete and landings.leaves_out_fewest)
        if (horizon_m := self._settings.horizon_m) and (count := len(self._demand.extended)):
            miles = f"{horizon_m / NM:g} NM"
            yield f"Times are assigned {miles} out; {count} of the flights start nearer, and are extended backwards."
