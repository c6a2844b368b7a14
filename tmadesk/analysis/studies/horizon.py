"""How far out times must be assigned for every arrival to fly an idle descent on its published route."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

import numpy as np

from tmadesk.analysis.studies.options import Options
from tmadesk.analysis.studies.pool import Failure, Pool
from tmadesk.analysis.studies.trials import Trial, mean, patience_s, prepared, trial_of
from tmadesk.model.errors import InputError
from tmadesk.model.project import Method
from tmadesk.model.schedule import Schedule
from tmadesk.model.units import NM
from tmadesk.planning.advisory import metering_point
from tmadesk.planning.problem import Problem
from tmadesk.planning.rta.planner import demand_of
from tmadesk.planning.solve import solve

TIME_LIMIT_S = 10.0
HORIZONS_M = (None, 100 * NM, 150 * NM, 200 * NM, 250 * NM)
"""None assigns the time at the entry."""

SPACING_EDGES_S = (0, 60, 90, 105, 120, 150, 180, 240, 300)
SPACING_BINS = (*(f"{low}_to_{high}" for low, high in pairwise(SPACING_EDGES_S)), f"{SPACING_EDGES_S[-1]}_or_more")


@dataclass(frozen=True)
class HorizonCase:
    """All counts are of arrivals. A group's windows keep it clear of every other, so it is solved alone."""

    trial: Trial
    arrivals: int
    scheduled: int
    median_window_s: float | None
    mean_deviation_s: float | None
    spacing: tuple[int, ...]  # successive flights at the metering fix, by `SPACING_BINS`
    extended: int | None = None  # the flights whose track or route starts nearer than the horizon
    groups: int | None = None
    overloaded_groups: int | None = None

    @property
    def share_scheduled(self) -> float:
        return self.scheduled / self.arrivals


@dataclass(frozen=True)
class HorizonStudy:
    horizons: dict[float | None, HorizonCase | Failure]
    method: Method
    time_limit_s: float


def horizon_study(
    problem: Problem, options: Options, pool: Pool, horizons_m: Sequence[float | None] = HORIZONS_M
) -> HorizonStudy:
    """By required times of arrival. Trees have no published routes for those, and negotiate entry windows instead."""
    problem = prepared(problem, options, TIME_LIMIT_S)
    settings = problem.project.settings
    method: Method = "tree" if settings.method == "tree" else "rta"
    if method == "tree":
        tasks = [partial(_solved, problem.with_settings(horizon_m=horizon_m or 0.0)) for horizon_m in horizons_m]
    else:
        tasks = [partial(_by_required_times, problem.with_settings(method=method, horizon_m=m)) for m in horizons_m]
    cases = pool.map(tasks, "horizons", patience_s(problem, solves=2))
    return HorizonStudy(dict(zip(horizons_m, cases, strict=True)), method, settings.time_limit_s)


def _solved(problem: Problem) -> HorizonCase:
    return _case(problem, solve(problem))


def _case(problem: Problem, schedule: Schedule) -> HorizonCase:
    arrivals = [assignment for assignment in schedule.assignments if assignment.flight.is_arrival]
    placed = [assignment for assignment in arrivals if assignment.scheduled]
    windows = [a.window_s[1] - a.window_s[0] for a in arrivals if a.window_s is not None]
    return HorizonCase(
        trial_of(schedule),
        arrivals=len(arrivals),
        scheduled=len(placed),
        median_window_s=float(np.median(windows)) if windows else None,
        mean_deviation_s=mean(abs(assignment.delay_s or 0.0) for assignment in placed),
        spacing=spacing_histogram(metering_point(problem.project.airspace, a.passages).time for a in placed),
    )


def _by_required_times(problem: Problem) -> HorizonCase:
    demand = demand_of(problem)
    requests = {index: request for index, request in enumerate(demand.requests) if request.flight.is_arrival}
    if not requests:
        cause = next((f": {r.flight.callsign}: {r.reason}" for r in demand.refused if r.flight.is_arrival), "")
        raise InputError(f"it needs an arrival on a published route{cause}")
    schedule = solve(problem)
    groups = [[requests[i].flight.id for i in group if i in requests] for group in demand.instance.groups()]
    return replace(
        _case(problem, schedule),
        extended=len(demand.extended),
        groups=sum(map(bool, groups)),
        overloaded_groups=sum(not all(schedule.assignment[name].scheduled for name in group) for group in groups),
    )


def spacing_histogram(times: Iterable[float]) -> tuple[int, ...]:
    """Gaps between successive times, to the second. A bin holds its lower edge."""
    return tuple(np.histogram(np.diff(sorted(times)).round(), [*SPACING_EDGES_S, np.inf])[0].tolist())
