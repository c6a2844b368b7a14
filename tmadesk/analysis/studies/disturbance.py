"""A finished schedule flown with errors in entry time and wind, which nobody corrects."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from tmadesk.flight.weather import Weather, ground_speed_mps
from tmadesk.model.geo import WGS84
from tmadesk.model.project import Project
from tmadesk.model.schedule import Assignment, Schedule
from tmadesk.model.units import Bools, Floats
from tmadesk.planning.audit import HEIGHT_TOLERANCE_M, losses
from tmadesk.planning.problem import Problem

SLACK_S = 1.0
"""A gap must be short by more than this to count."""


@dataclass(frozen=True, eq=False)
class Errors:
    """Each array has a value for each run. All flights of a run meet the same wind."""

    entry_s: Mapping[str, Floats]  # by flight id
    wind_east_mps: Floats
    wind_north_mps: Floats


def drawn_errors(flight_ids: Sequence[str], runs: int, entry_s: float, wind_mps: float) -> Errors:
    """Normal and independent, and the same each time, so that two schedules differ by more than their luck."""
    east, north, *entries = np.random.default_rng(1).standard_normal((len(flight_ids) + 2, runs))
    return Errors(dict(zip(flight_ids, entry_s * np.array(entries), strict=True)), wind_mps * east, wind_mps * north)


def flown_times(placed: Assignment, weather: Weather, errors: Errors) -> Floats:
    """The time of each sample of the trajectory, [run, sample]. Height and airspeed stay as planned along the path."""
    track = placed.trajectory
    assert track is not None and track.tas_mps is not None
    course = np.radians(WGS84.inv(track.lon[:-1], track.lat[:-1], track.lon[1:], track.lat[1:])[0])
    middle = track.at((track.time[:-1] + track.time[1:]) / 2)
    assert middle.tas_mps is not None
    east, north, _ = weather.sample(middle.lat, middle.lon, middle.altitude_m, middle.time)
    planned = ground_speed_mps(middle.tas_mps, east, north, np.sin(course), np.cos(course))
    winds = east + errors.wind_east_mps[:, None], north + errors.wind_north_mps[:, None]
    real = ground_speed_mps(middle.tas_mps, *winds, np.sin(course), np.cos(course))
    # The entry's error stands for all that happened before it.
    lost_s = np.diff(track.time) * (planned / real - 1) * (middle.time > placed.passages[0].time)
    return track.time + errors.entry_s[placed.flight.id][:, None] + np.pad(lost_s.cumsum(axis=1), ((0, 0), (1, 0)))


class _Passing(NamedTuple):
    placed: Assignment
    times: Floats  # by run
    altitude_m: float = 0.0


class Flown:
    """The results are indexed [run, flight], with the flights in the order of the schedule's `sequence`."""

    def __init__(self, problem: Problem, schedule: Schedule, errors: Errors) -> None:
        self._project, self._sequence = problem.project, schedule.sequence
        self._column = {placed.flight.id: column for column, placed in enumerate(self._sequence)}
        self._runs = len(errors.wind_east_mps)
        arrivals = (placed for placed in self._sequence if placed.flight.is_arrival)
        self._times = {placed.flight.id: flown_times(placed, problem.weather, errors) for placed in arrivals}

    def spacing_lost(self) -> Bools:
        """Whether it came nearer to another in time than the rules allow without their buffer, or overtook it."""
        lost = np.zeros((self._runs, len(self._sequence)), dtype=bool)
        for first, second, needed_s in self._gaps():
            short = second.times - first.times < needed_s - SLACK_S
            for passing in (first, second):
                lost[:, self._column[passing.placed.flight.id]] |= short
        return lost

    def separation_lost(self) -> Bools:
        """Whether the 4D audit finds it in a loss."""
        project = self._project
        lost = np.zeros((self._runs, len(self._sequence)), dtype=bool)
        planned = {placed.flight.id: placed.trajectory for placed in self._sequence if placed.trajectory is not None}
        for run in range(self._runs):
            tracks = {key: replace(track, time=self._times[key][run]) for key, track in planned.items()}
            for loss in losses(tracks, project.rules, project.airspace):
                lost[run, [self._column[loss.first], self._column[loss.second]]] = True
        return lost

    def _gaps(self) -> Iterator[tuple[_Passing, _Passing, float]]:
        """Pairs in their planned order, at each place where the rules space them."""
        project = self._project
        rules, by_time = replace(project.rules, buffer_s=0.0), project.settings.method == "rta"
        widest_s = max(*map(max, rules.wake_s), rules.takeoff_gap_s, rules.mixed_gap_s)
        runway = [(placed.runway_time or 0.0, self._passing(placed, placed.runway_time)) for placed in self._sequence]
        for first, second in _near_pairs(runway, widest_s):
            a, b = first.placed, second.placed
            arrivals = a.flight.is_arrival + b.flight.is_arrival
            if arrivals == 2 and (a.runway == b.runway or not rules.independent_runways):
                yield first, second, rules.separation_s(a.flight.wake, b.flight.wake)
            elif arrivals == 1 and a.runway == b.runway:
                yield first, second, rules.mixed_gap_s
        for passings in self._at_waypoints(project).values():
            for first, second in _near_pairs(passings, widest_s):
                height_m = abs(first.altitude_m - second.altitude_m)
                if by_time or not rules.stacked_m or height_m < rules.stacked_m - HEIGHT_TOLERANCE_M:
                    yield first, second, rules.separation_s(first.placed.flight.wake, second.placed.flight.wake)

    def _at_waypoints(self, project: Project) -> dict[str, list[tuple[float, _Passing]]]:
        found = defaultdict(list)
        for placed in self._sequence:
            for at in placed.passages:
                if at.name is not None and (
                    project.settings.method != "rta" or at.name == project.airspace.metering_fix
                ):
                    found[at.name].append((at.time, self._passing(placed, at.time, at.altitude_m)))
        return found

    def _passing(self, placed: Assignment, planned: float | None, altitude_m: float = 0.0) -> _Passing:
        assert planned is not None
        if placed.trajectory is None:  # a take-off stays as planned
            return _Passing(placed, np.full(self._runs, planned))
        samples = placed.trajectory.time
        nearest = int(np.abs(samples - planned).argmin())
        return _Passing(placed, self._times[placed.flight.id][:, nearest] + planned - samples[nearest], altitude_m)


def _near_pairs(passings: list[tuple[float, _Passing]], widest_s: float) -> Iterator[tuple[_Passing, _Passing]]:
    """In planned order, those that may come within `widest_s` of each other."""
    spans = [(passing.times.min(), passing.times.max(), passing) for _, passing in sorted(passings, key=lambda p: p[0])]
    return ((a, b) for (_, latest, a), (earliest, _, b) in combinations(spans, 2) if earliest - latest < widest_s)
