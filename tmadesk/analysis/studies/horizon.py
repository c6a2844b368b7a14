"""How far out times must be assigned for every arrival to fly an idle descent on its published route."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from tmadesk.model.errors import InputError
from tmadesk.model.progress import Listener, Progress, ignore
from tmadesk.model.schedule import Status
from tmadesk.model.units import NM
from tmadesk.planning.advisory import metering_point
from tmadesk.planning.problem import Problem
from tmadesk.planning.rta.planner import demand_of
from tmadesk.planning.solve import solve

HORIZONS_M = (None, 100 * NM, 150 * NM, 200 * NM, 250 * NM)
"""None assigns the time at the entry."""

SPACING_EDGES_S = (0, 60, 90, 105, 120, 150, 180, 240, 300)
SPACING_BINS = (*(f"{low}_to_{high}" for low, high in pairwise(SPACING_EDGES_S)), f"{SPACING_EDGES_S[-1]}_or_more")
HEADER = (
    "horizon_nm",
    "status",
    "arrivals",
    "scheduled",
    "share_scheduled",
    "extended",
    "groups",
    "overloaded_groups",
    "median_window_s",
    "mean_deviation_s",
    *(f"spacing_{name}_s" for name in SPACING_BINS),
)


@dataclass(frozen=True)
class HorizonCase:
    """All counts are of arrivals. A group's windows keep it clear of every other, so it is solved alone."""

    horizon_m: float | None
    status: Status
    arrivals: int
    scheduled: int
    extended: tuple[str, ...]  # the ids of the flights whose track or route starts nearer than the horizon
    groups: int
    overloaded_groups: int
    median_window_s: float
    mean_deviation_s: float
    spacing: tuple[int, ...]  # successive flights at the metering fix, by `SPACING_BINS`

    @property
    def label(self) -> str:
        return "entry" if self.horizon_m is None else f"{self.horizon_m / NM:g}"

    @property
    def share_scheduled(self) -> float:
        return self.scheduled / self.arrivals

    def row(self) -> tuple[str | float, ...]:
        """As `HEADER`."""
        return (
            self.label,
            self.status,
            self.arrivals,
            self.scheduled,
            round(self.share_scheduled, 3),
            len(self.extended),
            self.groups,
            self.overloaded_groups,
            round(self.median_window_s),
            round(self.mean_deviation_s, 1),
            *self.spacing,
        )


def horizon_study(
    problem: Problem, listener: Listener = ignore, horizons_m: Sequence[float | None] = HORIZONS_M
) -> list[HorizonCase]:
    def case(index: int, horizon_m: float | None) -> HorizonCase:
        where = "at the entry" if horizon_m is None else f"{horizon_m / NM:g} NM out"
        progress = Progress(f"Assigning times {where}", index / len(horizons_m))
        return horizon_case(problem, horizon_m, lambda _: listener(progress))

    return [case(index, horizon_m) for index, horizon_m in enumerate(horizons_m)]


def horizon_case(problem: Problem, horizon_m: float | None, listener: Listener = ignore) -> HorizonCase:
    """By required times of arrival, whatever the project's method, and without its wishes."""
    problem = replace(problem, project=replace(problem.project, wishes=()))
    problem = problem.with_settings(method="rta", horizon_m=horizon_m, require_all=False)
    demand = demand_of(problem, listener)
    requests = {index: request for index, request in enumerate(demand.requests) if request.flight.is_arrival}
    if not requests:
        cause = next((f": {r.flight.callsign}: {r.reason}" for r in demand.refused if r.flight.is_arrival), "")
        raise InputError(f"the horizon study needs an arrival on a published route{cause}")
    schedule = solve(problem, listener)
    groups = [[requests[i].flight.id for i in group if i in requests] for group in demand.instance.groups()]
    movements = [demand.instance.movements[index] for index in requests]
    placed = [assignment for assignment in schedule.sequence if assignment.flight.is_arrival]
    return HorizonCase(
        horizon_m,
        schedule.status,
        arrivals=sum(flight.is_arrival for flight in problem.project.traffic.flights),
        scheduled=len(placed),
        extended=tuple(flight.id for flight in demand.extended),
        groups=sum(map(bool, groups)),
        overloaded_groups=sum(not all(schedule.assignment[name].scheduled for name in group) for group in groups),
        median_window_s=float(np.median([movement.latest - movement.earliest for movement in movements])),
        mean_deviation_s=sum(abs(assignment.delay_s or 0.0) for assignment in placed) / max(len(placed), 1),
        spacing=spacing_histogram(metering_point(problem.project.airspace, a.passages).time for a in placed),
    )


def spacing_histogram(times: Iterable[float]) -> tuple[int, ...]:
    """Gaps between successive times, to the second. A bin holds its lower edge."""
    return tuple(np.histogram(np.diff(sorted(times)).round(), [*SPACING_EDGES_S, np.inf])[0].tolist())
