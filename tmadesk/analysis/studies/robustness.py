"""The chance of losing separation against the buffer that a schedule was planned with, and what the buffer costs."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from tmadesk.analysis.studies.disturbance import Flown, drawn_errors
from tmadesk.analysis.studies.options import Options
from tmadesk.analysis.studies.pool import Failure, Pool
from tmadesk.analysis.studies.trials import Trial, fuel_kg, mean, patience_s, prepared, sweep, trial_of, with_project
from tmadesk.model.units import Bools
from tmadesk.planning.problem import Problem
from tmadesk.planning.solve import solve

TIME_LIMIT_S = 12.0
STEPS = 6
FLIGHT_RUNS = 12_000
"""By default there are this many flights in all runs together, within `FEWEST_RUNS` and `MOST_RUNS`."""
FEWEST_RUNS, MOST_RUNS = 30, 400
Z_95 = 1.96


@dataclass(frozen=True)
class Chance:
    """`per_flight` lies between `low` and `high` with about 95 % confidence. `per_run` is that of any flight at all."""

    per_flight: float
    low: float
    high: float
    per_run: float


@dataclass(frozen=True)
class Robustness:
    """The chances are None if no arrival was placed."""

    trial: Trial
    fuel_kg: dict[str, float]  # of each placed arrival
    spacing: Chance | None = None
    separation: Chance | None = None
    separation_as_planned: float | None = None  # the share of the arrivals that the audit finds with no error

    def extra_fuel_kg(self, base: "Robustness") -> float | None:
        """For each arrival that both place."""
        return mean(kg - base.fuel_kg[key] for key, kg in self.fuel_kg.items() if key in base.fuel_kg)


@dataclass(frozen=True)
class RobustnessStudy:
    buffers: dict[float, Robustness | Failure]
    runs: int
    entry_error_s: float
    wind_error_mps: float
    time_limit_s: float


def robustness_study(problem: Problem, options: Options, pool: Pool) -> RobustnessStudy:
    problem = prepared(problem, options, TIME_LIMIT_S)
    flights = len(problem.project.traffic.flights)
    runs = options.runs or min(max(round(FLIGHT_RUNS / flights, -1), FEWEST_RUNS), MOST_RUNS)
    errors = int(runs), options.entry_error_s, options.wind_error_mps
    buffers = sweep(options.largest_buffer_s, STEPS)
    tasks = [partial(robustness, problem, buffer_s, *errors) for buffer_s in buffers]
    found = pool.map(tasks, "buffers", patience_s(problem) + 0.02 * runs * flights)
    return RobustnessStudy(dict(zip(buffers, found, strict=True)), *errors, problem.project.settings.time_limit_s)


def robustness(problem: Problem, buffer_s: float, runs: int, entry_error_s: float, wind_error_mps: float) -> Robustness:
    problem = with_project(problem, rules=replace(problem.project.rules, buffer_s=buffer_s))
    schedule = solve(problem)
    fuels = {placed.flight.id: fuel_kg(problem, placed) for placed in schedule.sequence if placed.flight.is_arrival}
    if not fuels:
        return Robustness(trial_of(schedule), fuels)
    flight_ids = list(problem.project.traffic.flight)
    arrivals = [placed.flight.is_arrival for placed in schedule.sequence]
    flown = Flown(problem, schedule, drawn_errors(flight_ids, runs, entry_error_s, wind_error_mps))
    planned = Flown(problem, schedule, drawn_errors(flight_ids, 1, 0.0, 0.0))
    chances = chance(flown.spacing_lost()[:, arrivals]), chance(flown.separation_lost()[:, arrivals])
    as_planned = float(planned.separation_lost()[:, arrivals].mean())
    return Robustness(trial_of(schedule), fuels, *chances, as_planned)


def chance(lost: Bools) -> Chance:
    """From [run, flight]. Runs are independent and their flights are not, so the interval rests on the runs."""
    shares = lost.mean(axis=1)
    share, margin = float(shares.mean()), Z_95 * float(shares.std(ddof=1)) / math.sqrt(len(shares))
    # Where next to nothing was seen, allow for three more runs that each lose a pair.
    unseen = 3 * 2 / lost.size
    return Chance(share, max(0.0, share - margin), min(1.0, share + max(margin, unseen)), float(np.mean(shares > 0)))
