"""What the studies share: how a trial is set up, and what is kept of its schedule."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from statistics import fmean
from typing import Any

from tmadesk.analysis.fuel import shift_fuel_kg
from tmadesk.analysis.studies.options import Options
from tmadesk.model.errors import InputError
from tmadesk.model.schedule import Assignment, Schedule, Status
from tmadesk.planning.problem import Problem

FLIGHTS_PER_LIMIT = 100
"""Longer traffic than this gets a longer time limit, by the square root of the ratio."""


@dataclass(frozen=True)
class Trial:
    """`cost` is the objective for each placed arrival, since one that is left out costs nothing."""

    status: Status
    proven: bool
    flights: int
    placed: int
    unplanned: int  # left out only because the time limit came first
    cost: float | None
    cost_unit: str
    mean_shift_s: float | None  # of the arrivals, either way
    mean_delay_s: float | None  # of all flights from their estimates, either way
    solve_s: float


def with_project(problem: Problem, **changes: Any) -> Problem:
    return replace(problem, project=replace(problem.project, **changes))


def prepared(problem: Problem, options: Options, usual_limit_s: float, flights: int | None = None) -> Problem:
    """Free to leave flights out, without wishes, and with the time limit of one trial of that many `flights`."""
    project = problem.project
    if not any(flight.is_arrival for flight in project.traffic.flights):
        raise InputError("a study needs traffic with at least one arrival")
    if (limit_s := options.time_limit_s) is None:
        scale = math.sqrt(max(1.0, (flights or len(project.traffic.flights)) / FLIGHTS_PER_LIMIT))
        limit_s = min(project.settings.time_limit_s, math.ceil(usual_limit_s * scale))
    problem = with_project(problem, wishes=(), variants=(), schedule=None)
    return problem.with_settings(require_all=False, time_limit_s=limit_s)


def patience_s(problem: Problem, solves: int = 1) -> float:
    """When a task is taken to hang. It allows for starting a process and for measuring on a busy machine."""
    return 120 + 3 * solves * problem.project.settings.time_limit_s


def trial_of(schedule: Schedule) -> Trial:
    arrivals = [placed for placed in schedule.sequence if placed.flight.is_arrival]
    return Trial(
        schedule.status,
        is_proven(schedule),
        flights=len(schedule.assignments),
        placed=len(schedule.sequence),
        unplanned=sum(schedule.status == "unknown" or "time limit" in (a.reason or "") for a in schedule.left_out),
        cost=schedule.objective / len(arrivals) if arrivals and schedule.objective is not None else None,
        cost_unit=schedule.objective_unit,
        mean_shift_s=mean(abs(placed.shift_s) for placed in arrivals),
        mean_delay_s=mean(abs(placed.delay_s) for placed in schedule.sequence if placed.delay_s is not None),
        solve_s=schedule.solve_s,
    )


def is_proven(schedule: Schedule) -> bool:
    """Whether no schedule has more flights, or as many at less cost."""
    if schedule.status != "partial":
        return schedule.status in ("optimal", "infeasible")
    # A planner says in a note that it has shown this of the whole traffic.
    places_most = any(" places more flights" in note and "given" not in note for note in schedule.notes)
    return places_most and schedule.gap is not None and schedule.gap < 1e-6


def fuel_kg(problem: Problem, placed: Assignment) -> float:
    """Of the descent and of the shift before it. A descent to a required time has its shift in it."""
    flight, descent_kg = placed.flight, placed.trajectory.fuel_kg if placed.trajectory else None
    shift_s = 0.0 if problem.project.settings.method == "rta" else placed.shift_s
    return (descent_kg or 0.0) + shift_fuel_kg(problem.fleet.aircraft(flight.type, flight.wake), shift_s)


def mean(values: Iterable[float]) -> float | None:
    listed = list(values)
    return fmean(listed) if listed else None


def sweep(largest: float, steps: int, unit: float = 1.0) -> list[float]:
    """From 0 to about `largest`, as evenly as multiples of `unit` allow."""
    most = max(1, math.floor(largest / unit + 1e-9))
    return sorted({round(most * step / steps) * unit for step in range(steps + 1)})
