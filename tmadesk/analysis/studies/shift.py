"""Flights placed, and their cost, against the allowed entry shift and the share of light aircraft."""

import random
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial

from tmadesk.analysis.studies.options import Options
from tmadesk.analysis.studies.pool import Failure, Pool
from tmadesk.analysis.studies.trials import Trial, patience_s, prepared, sweep, trial_of, with_project
from tmadesk.model.traffic import Traffic
from tmadesk.planning.problem import Problem
from tmadesk.planning.solve import solve

TIME_LIMIT_S = 8.0
LARGEST_SHIFT_S = 300.0
STEPS = 5
LIGHT_TYPE = "E50P"
"""A light jet, which unlike a light piston aircraft can fly the levels and speeds of an airliner's route."""


@dataclass(frozen=True)
class ShiftCase:
    shift_s: float
    light: int  # of the arrivals
    trial: Trial | Failure
    found_at_s: float | None = None  # the smaller shift whose schedule stands in, being better than any found here


@dataclass(frozen=True)
class ShiftStudy:
    cases: list[ShiftCase]
    arrivals: int
    own_light: int
    time_limit_s: float


def shift_study(problem: Problem, options: Options, pool: Pool) -> ShiftStudy:
    problem = prepared(problem, options, TIME_LIMIT_S)
    settings, traffic = problem.project.settings, problem.project.traffic
    if settings.method == "rta":
        shifts = sweep(options.largest_shift_s or LARGEST_SHIFT_S, STEPS)
    else:
        largest_s = options.largest_shift_s or max(LARGEST_SHIFT_S, settings.max_shift_s)
        own = [settings.max_shift_s] if settings.max_shift_s <= largest_s else []
        shifts = sorted({*sweep(largest_s, STEPS, settings.shift_step_s or 1.0), *own})
    wakes = [flight.wake for flight in traffic.flights if flight.is_arrival]
    grid = [(light, s) for light in _light_counts(len(wakes), wakes.count("L"), options.light_share) for s in shifts]
    tasks = [partial(shift_trial, problem, shift_s, light) for light, shift_s in grid]
    trials = pool.map(tasks, "trials", patience_s(problem))
    cases = [ShiftCase(shift_s, light, trial) for (light, shift_s), trial in zip(grid, trials, strict=True)]
    return ShiftStudy(list(best_known(cases)), len(wakes), wakes.count("L"), settings.time_limit_s)


def best_known(cases: Iterable[ShiftCase]) -> Iterator[ShiftCase]:
    """A schedule holds for any larger shift too, where a search that ran out of time may not have found it."""
    best: dict[int, tuple[float, Trial]] = {}
    for case in cases:
        if isinstance(trial := case.trial, Trial):
            shift_s, earlier = best.get(case.light, (0.0, trial))
            if not trial.proven and _merit(earlier) > _merit(trial):
                status = "feasible" if earlier.status == "optimal" else earlier.status
                trial = replace(earlier, status=status, proven=False, solve_s=trial.solve_s)
                case = replace(case, trial=trial, found_at_s=shift_s)
            else:
                best[case.light] = case.shift_s, trial
        yield case


def _merit(trial: Trial) -> tuple[int, float]:
    return trial.placed, -(trial.cost or 0.0)


def _light_counts(arrivals: int, own: int, largest_share: float) -> list[int]:
    """None, half the largest share and the largest. The traffic's own count replaces one that is near it."""
    counts = {round(arrivals * largest_share * part) for part in (0, 0.5, 1)} if largest_share else set()
    return sorted({own, *(count for count in counts if abs(count - own) > arrivals * largest_share / 5)})


def shift_trial(problem: Problem, shift_s: float, light: int) -> Trial:
    problem = with_project(problem, traffic=with_light(problem.project.traffic, light)).with_shift(shift_s)
    return trial_of(solve(problem))


def with_light(traffic: Traffic, count: int) -> Traffic:
    """With just that many light arrivals, changing the fewest. A flight light at one count is so at any higher."""
    arrivals = [flight for flight in traffic.flights if flight.is_arrival]
    random.Random(0).shuffle(arrivals)
    arrivals.sort(key=lambda flight: flight.wake != "L")
    others = [flight for flight in arrivals if flight.wake != "L"]
    changed = {}
    for index, flight in enumerate(arrivals):
        # Another type would not keep the entry's height and speed.
        state = replace(flight.entry_state, altitude_m=None, cas_mps=None)
        if index < count and flight.wake != "L":
            changed[flight.id] = replace(flight, type=LIGHT_TYPE, wake="L", entry_state=state)
        elif index >= count and flight.wake == "L":
            kind, wake = ((model := others[index % len(others)]).type, model.wake) if others else ("A320", "M")
            changed[flight.id] = replace(flight, type=kind, wake=wake, entry_state=state)
    return replace(traffic, flights=tuple(changed.get(flight.id, flight) for flight in traffic.flights))
