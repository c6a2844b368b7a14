"""The times that a flight can make at idle, and the descents that make them. docs/descents.md gives the method."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from tmadesk.flight.batch import Batch, Job
from tmadesk.flight.descent import job_of, later, usual_speeds
from tmadesk.flight.economy import economy_profile
from tmadesk.flight.energy import Profile
from tmadesk.flight.fleet import Fleet
from tmadesk.flight.memo import Memo
from tmadesk.flight.roots import roots
from tmadesk.flight.search import Search, between
from tmadesk.flight.stretch import Stretch
from tmadesk.flight.weather import Weather
from tmadesk.model.geo import bearing_deg, distance_m, travel
from tmadesk.model.path import Descent, Fix, Path
from tmadesk.model.traffic import Flight
from tmadesk.model.units import FT, NM, Floats, Ints

BATCH = 400
REMEMBERED_SAMPLES = 400_000
SHORTEST_EXTENSION_M = 0.5 * NM
ON_TIME_S = 0.1
HALVINGS = 3  # of a window, with plans that fit, before the rest is bridged by a straight line between plans
LEVEL_M = 20 * FT
CRUISE_SHARE = 0.8  # of a type's usual cruise altitude: a flight that enters above it is taken to be in cruise


@dataclass(frozen=True)
class _Request:
    job: Job
    horizon_m: float | None
    fix: str | None


@dataclass(frozen=True, eq=False)
class _Window:
    """The earliest, least-fuel and latest descents, each from time 0, with their plans."""

    request: _Request
    weather: Weather
    descents: tuple[Descent, ...]
    plans: Floats
    in_cruise: bool
    assigned_s: float


@dataclass(frozen=True, eq=False)
class Envelope:
    """A flight's choices once it is given a time. They are alike before that moment and after the metering fix.

    `least_fuel` is the estimate, and passes the first fix of `path` at the flight's planned time. If the horizon lies
    beyond `path`, the descents begin with one more fix, `extended_m` before it.
    """

    flight: Flight
    path: Path
    earliest: Descent
    least_fuel: Descent
    latest: Descent
    in_cruise: bool  # the top of descent is still free
    extended_m: float
    assigned_time: float
    _window: _Window = field(repr=False)

    @property
    def landing_times(self) -> tuple[float, float, float]:
        return self.earliest.runway_time, self.least_fuel.runway_time, self.latest.runway_time


remembered: Memo[_Request, _Window] = Memo(REMEMBERED_SAMPLES, lambda window: 3 * len(window.descents[0].trajectory))


def envelopes(
    requests: Sequence[tuple[Flight, Path]],
    weather: Weather,
    fleet: Fleet,
    horizon_m: float | None = None,
    fix: str | None = None,
) -> list[Envelope]:
    """Times are assigned at `horizon_m` to go, or else at each path's first fix.

    `fix` is the metering fix. On a path that lacks it, the last fix before the touchdown serves.
    """
    jobs = [job_of(flight, path, weather, fleet) for flight, path in requests]
    keys = [_Request(_extended(job, horizon_m), horizon_m, fix) for job in jobs]
    windows = remembered.get(weather, keys, lambda new: _windows(new, weather))
    return [_envelope(flight, path, window) for (flight, path), window in zip(requests, windows, strict=True)]


def timed_descents(requests: Sequence[tuple[Envelope, float]]) -> list[Descent]:
    """The descents that land at the given times. A time outside the window gets the window's nearer end."""
    found: dict[int, Descent] = {}
    for index, (envelope, time) in enumerate(requests):
        earliest, _, latest = times = envelope.landing_times
        errors = np.abs(np.subtract(times, np.clip(time, earliest, latest)))
        if errors.min() <= ON_TIME_S:
            nearest = 1 if errors[1] <= ON_TIME_S else int(errors.argmin())
            found[index] = (envelope.earliest, envelope.least_fuel, envelope.latest)[nearest]
    rest = [index for index in range(len(requests)) if index not in found]
    durations = np.array([requests[index][1] - _start_time(requests[index][0]) for index in rest])
    flown = _again([requests[index][0] for index in rest], lambda flights, *more: flights.timed(durations, *more))
    found.update(zip(rest, flown, strict=True))
    return [found[index] for index in range(len(requests))]


def cost_index_descents(envelopes: Sequence[Envelope], kg_per_min: float) -> list[Descent]:
    """The descents of least fuel plus `kg_per_min` times the time."""
    return _again(envelopes, lambda flights, *_: flights.cheapest(kg_per_min / 60))


def top_of_descent(descent: Descent) -> int:
    """The sample at which the trajectory leaves its first altitude."""
    altitude = descent.trajectory.altitude_m
    return int((altitude >= altitude[0] - LEVEL_M).sum()) - 1


def before(path: Path, length_m: float) -> Fix:
    """The point from which a flight would reach the path's first fix in line with its first segment."""
    first = path.fixes[0]
    ahead = next((fix for fix in path.fixes if distance_m(first, fix) > 1), None)
    point = travel(first, 180 + (bearing_deg(first, ahead) if ahead else path.runway.heading_deg), length_m)
    return Fix(None, point.lat, point.lon)


def _extended(job: Job, horizon_m: float | None) -> Job:
    """A flight that is given its time before its entry is no longer bound to its entry state."""
    if horizon_m is None:
        return job
    extension_m = horizon_m - sum(distance_m(a, b) for a, b in pairwise(job.path.fixes))
    if extension_m < SHORTEST_EXTENSION_M:
        return job
    path = replace(job.path, fixes=(before(job.path, extension_m), *job.path.fixes))
    return replace(job, path=path, altitude_m=None, cas_mps=None)


def _envelope(flight: Flight, path: Path, window: _Window) -> Envelope:
    estimate = window.descents[1]
    entry = len(estimate.path.fixes) - len(path.fixes)
    start = flight.time - float(estimate.fix_times[entry])
    earliest, least_fuel, latest = (later(descent, start) for descent in window.descents)
    extended_m = distance_m(estimate.path.fixes[0], path.fixes[0])
    assigned = start + window.assigned_s
    return Envelope(flight, path, earliest, least_fuel, latest, window.in_cruise, extended_m, assigned, window)


def _start_time(envelope: Envelope) -> float:
    return float(envelope.least_fuel.trajectory.time[0])


def _windows(requests: list[_Request], weather: Weather) -> Iterator[_Window]:
    for start in range(0, len(requests), BATCH):
        yield from _Flights(requests[start : start + BATCH], weather).windows()


def _again(envelopes: Sequence[Envelope], choose: Callable[["_Flights", Ints, list[_Window]], Floats]) -> list[Descent]:
    """Fly the flights by other plans. `choose` is given a batch, its places in `envelopes` and its windows."""
    groups: dict[Weather, list[int]] = {}
    for index, envelope in enumerate(envelopes):
        groups.setdefault(envelope._window.weather, []).append(index)
    found: dict[int, Descent] = {}
    for weather, group in groups.items():
        for start in range(0, len(group), BATCH):
            indices = group[start : start + BATCH]
            windows = [envelopes[index]._window for index in indices]
            flights = _Flights([window.request for window in windows], weather)
            found.update(zip(indices, flights.descents(choose(flights, np.array(indices), windows)), strict=True))
    return [later(found[index], _start_time(envelope)) for index, envelope in enumerate(envelopes)]


class _Flights:
    """A batch whose descents are settled but for the stretch from the horizon to the metering fix."""

    def __init__(self, requests: list[_Request], weather: Weather) -> None:
        self.requests, self.weather = requests, weather
        self.batch = batch = Batch([request.job for request in requests], weather)
        to_go, last = batch.steps.to_go_m, batch.steps.last_row
        self.near = np.minimum((to_go < self._metered_m() - 1).sum(axis=0), last)
        horizons = np.array([np.inf if each.horizon_m is None else each.horizon_m for each in requests])
        self.far = ((to_go <= horizons + SHORTEST_EXTENSION_M).sum(axis=0) - 1).clip(self.near, last)
        self._replaced = np.where(self.far == last, len(to_go), self.far)  # with the filling of a short path
        self.settled = self._until_given_a_time()
        start, end = self.settled.state(self.far), self.settled.state(self.near)
        cruise_m = batch.figure("cruise_altitude_m")
        cruise_m = np.where(batch.entry.altitude_m >= CRUISE_SHARE * cruise_m, batch.entry.altitude_m, cruise_m)
        cruising = start.altitude_m >= cruise_m - 1
        self.stretch = Stretch(batch.steps.between(self.near, self.far), start, end, cruising, batch.glide, weather)
        self.search = Search(self.stretch)

    def windows(self) -> Iterator[_Window]:
        search = self.search
        plans = np.stack(search.explore().window(), axis=1)
        flown = zip(*(self.descents(plans[:, aim]) for aim in range(3)), strict=True)
        horizons = self.batch.steps.to_go_m[self.far, search.flights]
        for column, (request, descents) in enumerate(zip(self.requests, flown, strict=True)):
            # A speed table leaves no choice, and a window of almost nothing may be reversed by rounding.
            early, estimate, late = (descent.runway_time for descent in descents)
            aims = [0 if early < estimate else 1, 1, 2 if late > estimate else 1]
            track = descents[1].trajectory
            assigned = float(np.interp(track.distance_m[-1] - horizons[column], track.distance_m, track.time))
            chosen = tuple(descents[aim] for aim in aims)
            yield _Window(request, self.weather, chosen, plans[column, aims], bool(search.in_cruise[column]), assigned)

    def cheapest(self, kg_per_s: float) -> Floats:
        return self.search.explore().cheapest(kg_per_s)

    def timed(self, durations_s: Floats, indices: Ints, windows: list[_Window]) -> Floats:
        wanted, flights = durations_s[indices], self.search.flights
        errors = (
            np.array([[descent.runway_time for descent in window.descents] for window in windows]) - wanted[:, None]
        )
        sides = (errors[:, 1:2] < 0) + np.arange(2)
        plans = np.array([window.plans for window in windows])[flights[:, None], sides]
        errors = errors[flights[:, None], sides]
        for _ in range(HALVINGS):
            middle = self.search.fitted(flights, plans.mean(axis=1))
            error = self._durations_s(middle) - wanted
            side = (error > 0).astype(int)
            plans[flights, side], errors[flights, side] = middle, error
        places = np.zeros(len(flights))

        def late_by(which: Ints, place: Floats) -> Floats:
            places[which] = place
            return (self._durations_s(between(plans[:, 0], plans[:, 1], places)) - wanted)[which]

        return between(plans[:, 0], plans[:, 1], roots(late_by, errors[:, 0], errors[:, 1], ON_TIME_S, 20))

    def descents(self, plans: Floats) -> Iterator[Descent]:
        part = self.stretch.profile(self.search.flights, plans)
        return self.batch.descents(self.settled.with_part(part, self.near, self._replaced))

    def _durations_s(self, plans: Floats) -> Floats:
        return np.array([descent.runway_time for descent in self.descents(plans)])

    def _metered_m(self) -> Floats:
        course = self.batch.course
        places = []
        for request, first in zip(self.requests, course.first_fix[:-1], strict=True):
            names = [fix.name for fix in reversed(request.job.path.fixes)]
            places.append(
                first + (names.index(request.fix) if request.fix and request.fix in names else min(1, len(names) - 1))
            )
        return course.to_go_m[course.at_fix[places]]

    def _until_given_a_time(self) -> Profile:
        """The usual approach, begun at the least clean speed, and before it the type's least-fuel descent."""
        batch, last = self.batch, self.batch.steps.last_row
        approach = batch.profile(usual_speeds(batch, intermediate_cas_mps=0.0))
        steps = batch.steps.between(self.near, last)
        part = economy_profile(steps, batch.entry, approach.state(self.near), batch.glide, self.weather)
        return approach.with_part(part, self.near, np.full(len(last), len(approach.cas_mps)))
