"""The one way to a schedule: run the project's method, and check all that it gives."""

import logging
import math
import time
from collections.abc import Callable
from dataclasses import replace
from importlib import import_module
from types import ModuleType

from tmadesk.model.errors import InputError
from tmadesk.model.progress import Listener, Progress, ignore
from tmadesk.model.schedule import Schedule
from tmadesk.planning import mip
from tmadesk.planning.checker import faults
from tmadesk.planning.design_faults import loops
from tmadesk.planning.problem import Problem
from tmadesk.planning.schedules import (
    no_schedule,
)

LARGEST_SHIFT_S = 1800.0
"""Where the search for a shift that fits all flights gives up."""

LEAST_STEP_S = 0.1

log = logging.getLogger(__name__)


def solve(problem: Problem, listener: Listener = ignore) -> Schedule:
    """The best schedule found in time. The listener hears of each better one, after it has passed the checker."""
    project = problem.project
    plan: Callable[[Problem, Listener], Schedule] = _planner(problem).plan
    started = time.perf_counter()
    best: Schedule | None = None

    def finished(schedule: Schedule) -> Schedule:
        return replace(schedule, notes=(*problem.notes, *schedule.notes), solve_s=time.perf_counter() - started)

    def vet(progress: Progress) -> None:
        nonlocal best
        if progress.schedule is None:
            listener(progress)
        elif found := faults(project, progress.schedule):
            log.warning("An interim schedule failed the checker: %s", found[0])
        else:
            best = progress.schedule
            listener(replace(progress, schedule=finished(best)))

    schedule = plan(problem, vet)
    if found := faults(project, schedule):
        note = f"The planner's result failed the checker and was discarded, a fault of the program: {found[0]}."
        schedule = replace(best, notes=(note,)) if best else no_schedule(project, False, {}, note)
    return finished(schedule)


def mps_text(problem: Problem) -> str:
    """The method's integer program, for another solver."""
    return mip.mps_text(_planner(problem).mip(problem))


def _planner(problem: Problem) -> ModuleType:
    project = problem.project
    has_arrivals = any(flight.is_arrival for flight in project.traffic.flights)
    if has_arrivals and project.settings.method != "tree" and not project.airspace.routes:
        raise InputError(f"{project.airspace.name} has no routes. This method needs them: add them on the map.")
    if project.settings.method != "tree" and (loop := next(loops(project.airspace), None)):
        raise InputError(f"{project.airspace.name}: {loop.text}")
    if 0 < (step_s := project.settings.shift_step_s) < LEAST_STEP_S:
        raise InputError(
            f"The shift step, {step_s:g} s, is below {LEAST_STEP_S:g} s. 0 is as fine as the method allows."
        )
    return import_module(f"tmadesk.planning.{project.settings.method}.planner")


class _AllFit(Exception):
    """Ends a trial at its first full schedule."""


def fits_all(problem: Problem) -> bool | None:
    """Whether a schedule with every flight exists; None if the time ran out first."""

    def stop_at_first(progress: Progress) -> None:
        if progress.schedule is not None and not progress.schedule.left_out:
            raise _AllFit

    try:
        schedule = solve(problem.with_settings(require_all=True), stop_at_first)
    except _AllFit:
        return True
    return None if schedule.status == "unknown" else not schedule.left_out


def smallest_shift(problem: Problem, listener: Listener = ignore) -> tuple[float, Schedule] | None:
    """The least limit on shifts, in steps of the shift, that places every flight, and its schedule.

    None if no shift up to `LARGEST_SHIFT_S` was found to. Each trial has the project's time limit.
    """
    step_s = problem.project.settings.shift_step_s or 1.0
    unproven = []

    def fits(steps: int) -> bool:
        listener(Progress(f"Trying a shift of {steps * step_s:g} s"))
        answer = fits_all(problem.with_shift(steps * step_s))
        if answer is None:
            unproven.append(steps * step_s)
        return bool(answer)

    most = int(LARGEST_SHIFT_S // step_s)
    too_few, enough = -1, min(most, math.ceil(problem.project.settings.max_shift_s / step_s))
    while not fits(enough):
        if enough == most:
            return None
        too_few, enough = enough, min(most, max(2 * enough, math.ceil(60 / step_s)))
    while enough - too_few > 1:
        middle = (too_few + enough) // 2
        too_few, enough = (too_few, middle) if fits(middle) else (middle, enough)
    schedule = solve(problem.with_shift(enough * step_s), listener)
    if too_few * step_s in unproven:
        note = f"No schedule was found with a shift of {too_few * step_s:g} s, but none was ruled out."
        schedule = replace(schedule, notes=(*schedule.notes, note))
    return enough * step_s, schedule
