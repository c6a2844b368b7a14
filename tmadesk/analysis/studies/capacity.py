"""How many movements of the project's mix fit in an hour."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from tmadesk.analysis.studies.options import Options
from tmadesk.analysis.studies.pool import Failure, Pool
from tmadesk.analysis.studies.trials import patience_s, prepared, with_project
from tmadesk.model.errors import InputError
from tmadesk.model.traffic import Flight, Traffic
from tmadesk.planning.problem import Problem
from tmadesk.planning.solve import fits_all
from tmadesk.traffic.hours import HOUR_S, busiest_hour
from tmadesk.traffic.synthetic import made_up

TIME_LIMIT_S = 5.0
STRIDE = 8
MOST = 240
"""Movements an hour at which the search stops."""
ASKED_OF_A_STREAM = 3


@dataclass(frozen=True)
class Capacity:
    """Of one seed. `ruled_out` is the fewest movements that were proven not to fit."""

    movements: int
    arrivals: int
    ruled_out: int | None
    trials: int
    undecided: int

    @property
    def proven(self) -> bool:
        return self.ruled_out == self.movements + 1


@dataclass(frozen=True)
class CapacityStudy:
    seeds: dict[int, Capacity | Failure]
    own_peak: int  # the movements in the project's busiest hour
    unflyable: tuple[Flight, ...]  # left out of the mix
    time_limit_s: float


def capacity_study(problem: Problem, options: Options, pool: Pool) -> CapacityStudy:
    problem = prepared(problem, options, TIME_LIMIT_S, flights=1)
    flights = problem.project.traffic.flights
    start, own_peak = busiest_hour([flight.time for flight in flights])
    problem = with_project(problem, traffic=Traffic())
    unflyable = _unflyable(problem, flights, pool)
    left_out = {flight.id for flight in unflyable}
    mix = Traffic(flights=tuple(flight for flight in flights if flight.id not in left_out))
    if not any(flight.is_arrival for flight in mix.flights):
        raise InputError("no arrival can be placed even with no other traffic; solve the project to see why")
    seeds = range(1, options.seeds + 1)
    tasks = [partial(capacity, problem, mix, start, seed) for seed in seeds]
    found = pool.map(tasks, "seeds", patience_s(problem, solves=10))
    limit_s = problem.project.settings.time_limit_s
    return CapacityStudy(dict(zip(seeds, found, strict=True)), own_peak, unflyable, limit_s)


def _unflyable(problem: Problem, flights: tuple[Flight, ...], pool: Pool) -> tuple[Flight, ...]:
    """The streams that the design has no way for. One such flight would end the search at once."""
    streams = defaultdict(list)
    for flight in flights:
        streams[flight.operation, flight.entry, flight.required_runway].append(flight)
    problem = with_project(problem, closures=())
    tasks = [partial(_has_no_way, problem, stream[:ASKED_OF_A_STREAM]) for stream in streams.values()]
    answers = pool.map(tasks, "entries and runways", patience_s(problem, ASKED_OF_A_STREAM))
    return tuple(f for stream, stuck in zip(streams.values(), answers, strict=True) if stuck is True for f in stream)


def _has_no_way(problem: Problem, flights: list[Flight]) -> bool:
    return all(fits_all(with_project(problem, traffic=Traffic(flights=(flight,)))) is False for flight in flights)


def capacity(problem: Problem, mix: Traffic, start: float, seed: int) -> Capacity:
    answers: dict[int, bool | None] = {}

    def fits(movements: int) -> bool:
        answers[movements] = fits_all(with_project(problem, traffic=hour_of(mix, movements, start, seed)))
        return bool(answers[movements])

    most = largest(fits)
    ruled_out = min((movements for movements, answer in answers.items() if answer is False), default=None)
    return Capacity(most, _arrivals(mix, most), ruled_out, len(answers), list(answers.values()).count(None))


def largest(fits: Callable[[int], bool]) -> int:
    """It climbs from below, because a trial that fits is quick and one that does not may take all its time."""
    enough = 0
    while enough < MOST and fits(enough + STRIDE):
        enough += STRIDE
    too_many = min(enough + STRIDE, MOST + 1)
    while too_many - enough > 1:
        middle = (enough + too_many) // 2
        enough, too_many = (middle, too_many) if fits(middle) else (enough, middle)
    return enough


def hour_of(mix: Traffic, movements: int, start: float, seed: int) -> Traffic:
    """Arrivals and departures are drawn apart, so that each hour holds the one with a movement less."""
    arrivals = _arrivals(mix, movements)
    flights = (
        *made_up(mix, arrivals, 0, start, HOUR_S, 2 * seed).flights,
        *made_up(mix, 0, movements - arrivals, start, HOUR_S, 2 * seed + 1).flights,
    )
    return Traffic(f"Made up, seed {seed}", tuple(sorted(flights, key=lambda flight: flight.time)))


def _arrivals(mix: Traffic, movements: int) -> int:
    return int(movements * sum(flight.is_arrival for flight in mix.flights) / len(mix.flights) + 0.5)
