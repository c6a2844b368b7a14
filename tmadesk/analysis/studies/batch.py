"""Every hour of a long recording against one or more designs."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, is_dataclass, replace
from functools import partial
from typing import Protocol

import numpy as np

from tmadesk import __version__
from tmadesk.analysis.comparison import compare_with_baseline
from tmadesk.analysis.headline import savings
from tmadesk.analysis.studies.options import Options
from tmadesk.analysis.studies.pool import Failure, Pool, attempt, require_a_result
from tmadesk.analysis.studies.trials import Trial, patience_s, prepared, trial_of, with_project
from tmadesk.model.airspace import Airspace
from tmadesk.model.errors import InputError
from tmadesk.model.geo import Located, distance_m
from tmadesk.model.project import Variant
from tmadesk.model.schedule import Schedule
from tmadesk.model.traffic import Flight, Traffic
from tmadesk.model.units import NM
from tmadesk.planning.paths import own_start
from tmadesk.planning.problem import Problem
from tmadesk.planning.solve import solve
from tmadesk.traffic.entry import best_entry
from tmadesk.traffic.hours import HOUR_S

TIME_LIMIT_S = 8.0
SAME_AIRPORT_M = 10 * NM


@dataclass(frozen=True)
class Saving:
    """Over the arrivals that can be compared with the `baseline`. The saving is net of what shifts cost en route."""

    baseline: str
    arrivals: int
    baseline_kg: float
    saved_kg: float
    saved_s: float  # inside the boundary


@dataclass(frozen=True)
class Hour:
    trial: Trial
    saving: Saving | None = None
    remark: str = ""


@dataclass(frozen=True)
class Case:
    design: str
    start: float
    arrivals: int
    departures: int
    digest: str  # of all that its result depends on


class Store(Protocol):
    """Where finished hours outlive an interruption."""

    def get(self, case: Case) -> Hour | None: ...

    def is_outdated(self, case: Case) -> bool:
        """Whether it holds this design's hour, but from other inputs."""
        ...

    def put(self, case: Case, hour: Hour) -> None: ...


@dataclass(frozen=True)
class BatchStudy:
    hours: dict[Case, Hour | Failure]  # by hour, and then by design
    resumed: int
    outdated: int
    time_limit_s: float


def batch_study(
    problem: Problem, designs: Sequence[Variant], options: Options, pool: Pool, store: Store | None = None
) -> BatchStudy:
    """The designs share the problem's traffic, weather, performance data and closures."""
    trials = dict(_trials(problem, designs, options))
    found: dict[Case, Hour | Failure] = {case: hour for case in trials if store and (hour := store.get(case))}
    cases = [case for case in trials if case not in found]
    outdated = sum(store.is_outdated(case) for case in cases) if store else 0
    slowest = max(trials.values(), key=lambda trial: trial.project.settings.time_limit_s)
    tasks = [partial(solved_hour, trials[case]) for case in cases]
    for index, result in pool.as_completed(tasks, "hours", patience_s(slowest)):
        found[cases[index]] = result
        if store and isinstance(result, Hour):
            store.put(cases[index], result)
    require_a_result(found.values())
    hours = {case: found[case] for case in sorted(trials, key=lambda case: case.start)}
    return BatchStudy(hours, len(trials) - len(cases), outdated, slowest.project.settings.time_limit_s)


def solved_hour(problem: Problem) -> Hour:
    schedule = solve(problem)
    trial, left_out = trial_of(schedule), schedule.left_out
    remark = f"{left_out[0].flight.callsign}: {left_out[0].reason}" if left_out else ""
    if not any(placed.flight.is_arrival for placed in schedule.sequence):
        return Hour(trial, None, remark)
    saving = attempt(partial(_saving, problem, schedule))
    if isinstance(saving, Failure):
        return Hour(trial, None, "; ".join(filter(None, [f"not compared: {saving.reason}", remark])))
    return Hour(trial, saving, remark)


def _saving(problem: Problem, schedule: Schedule) -> Saving:
    comparison = compare_with_baseline(problem, schedule)
    fuel = savings(comparison)
    before_s, after_s = (sum(measured.time_s for measured in side.flights.values()) for side in comparison.sides)
    return Saving(
        comparison.before.name, len(comparison.after.flights), fuel.before_kg, fuel.net_kg, before_s - after_s
    )


def _trials(problem: Problem, designs: Sequence[Variant], options: Options) -> Iterator[tuple[Case, Problem]]:
    if not designs:
        raise InputError("choose at least one design")
    home, names = problem.project.airspace, [design.name for design in designs]
    hours = [(start, hour, digest(hour)) for start, hour in by_hour(problem.project.traffic)]
    for design in designs:
        if names.count(design.name) > 1:
            raise InputError(f"two designs are named {design.name}")
        if (away_m := distance_m(home, design.airspace)) > SAME_AIRPORT_M:
            raise InputError(f"{design.name} is a design for another airport, {away_m / NM:,.0f} NM from the traffic's")
        base = with_project(problem, airspace=design.airspace, rules=design.rules, settings=design.settings)
        base = prepared(base, options, TIME_LIMIT_S, flights=1)
        project = base.project
        shared = digest(__version__, home, base.weather, base.fleet, project.closures)
        shared += digest(project.airspace, project.rules, project.settings)
        for start, hour, own in hours:
            flights = tuple(_rerouted(flight, home, design.airspace) for flight in hour.flights)
            arrivals = sum(flight.is_arrival for flight in flights)
            case = Case(design.name, start, arrivals, len(flights) - arrivals, digest(shared, own))
            yield case, with_project(base, traffic=replace(hour, flights=flights))


def by_hour(traffic: Traffic) -> Iterator[tuple[float, Traffic]]:
    """The clock hours that have a flight, each with its start."""
    hours = defaultdict(list)
    for flight in traffic.flights:
        hours[flight.time // HOUR_S * HOUR_S].append(flight)
    for start, flights in sorted(hours.items()):
        yield (
            start,
            Traffic("", tuple(flights), {f.id: traffic.tracks[f.id] for f in flights if f.id in traffic.tracks}),
        )


def _rerouted(flight: Flight, home: Airspace, airspace: Airspace) -> Flight:
    """To the nearest entry by bearing, in a design whose entries are not those that the traffic was read for."""
    position: Located | None = own_start(flight)
    if position is None and flight.entry not in airspace.entries:
        position = home.waypoint.get(flight.entry or "")
    if not flight.is_arrival or position is None or _entries(home) == _entries(airspace):
        return flight
    return replace(flight, entry=best_entry(airspace, position))


def _entries(airspace: Airspace) -> set[tuple[str, float, float]]:
    return {(name, airspace.waypoint[name].lat, airspace.waypoint[name].lon) for name in airspace.entries}


def digest(*values: object) -> str:
    """The same in every run for equal records, arrays and plain values."""
    summary = hashlib.sha256()

    def feed(value: object) -> None:
        if isinstance(value, np.ndarray):
            summary.update(np.ascontiguousarray(value).data)
        elif is_dataclass(value):
            feed([getattr(value, field.name) for field in fields(value)])
        elif isinstance(value, dict):
            feed(list(value.items()))
        elif isinstance(value, tuple | list):
            for item in (len(value), *value):
                feed(item)
        else:
            summary.update(f"{float(value) if isinstance(value, int | float) else value!r},".encode())

    feed(values)
    return summary.hexdigest()
