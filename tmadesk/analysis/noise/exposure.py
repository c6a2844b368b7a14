"""The noise of a set of arrivals: Lden, SEL and LAmax, their contours, and the change between two sets."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Literal
from zoneinfo import ZoneInfo

import numpy as np

from tmadesk.analysis.noise.anp import Anp
from tmadesk.analysis.noise.contours import Contour, reaching
from tmadesk.analysis.noise.estimate import ERROR_NOTE, estimated_source
from tmadesk.analysis.noise.event import energy, impedance_db
from tmadesk.analysis.noise.flight_path import HIGHEST_END_M, approaches, elevation_m, flight_path
from tmadesk.analysis.noise.grid import QUICK_POINTS, NoiseGrid, grid_levels, grid_under
from tmadesk.analysis.noise.segments import FlightPath
from tmadesk.analysis.noise.source import Source
from tmadesk.flight.atmosphere import pressure_pa
from tmadesk.model.errors import InputError
from tmadesk.model.progress import Listener, Progress, ignore
from tmadesk.model.project import Project
from tmadesk.model.traffic import Flight
from tmadesk.model.trajectory import Trajectory
from tmadesk.model.units import FT, Floats
from tmadesk.planning.problem import Problem

Metric = Literal["lden", "sel", "lamax"]
METRIC_NAMES: dict[Metric, str] = {"lden": "Lden", "sel": "SEL", "lamax": "LAmax"}
LEVELS_DB: dict[Metric, tuple[float, ...]] = {
    "lden": (35, 40, 45, 50, 55, 60, 65),
    "sel": (60, 65, 70, 75, 80, 85, 90),
    "lamax": (55, 60, 65, 70, 75, 80, 85),
}
CHANGES_DB = (-1.0, -3.0, -5.0, 1.0, 3.0, 5.0)

DAY_S = 86400.0
_SILENCE = 1e-10  # the energy where nothing flies, so that it has a level


@dataclass(frozen=True, eq=False)
class NoiseMap:
    """SEL is the energy mean over the arrivals, and LAmax that of the loudest. `estimated`: not all from ANP curves."""

    grid: NoiseGrid
    levels_db: dict[Metric, Floats]
    estimated: bool
    notes: tuple[str, ...]

    def contours(self, metric: Metric, levels_db: Sequence[float] | None = None) -> list[Contour]:
        return [
            Contour(level, reaching(self.grid, self.levels_db[metric], level), f"{METRIC_NAMES[metric]} {level:g} dB")
            for level in (LEVELS_DB[metric] if levels_db is None else levels_db)
        ]


def difference(before: NoiseMap, after: NoiseMap, metric: Metric = "lden") -> list[Contour]:
    """The ground that gets quieter or louder by each of `CHANGES_DB` or more, in drawing order.

    Levels below the lowest contour count as that contour's, so a change that nobody would notice is not shown.
    """
    first, second = (np.maximum(one.levels_db[metric], LEVELS_DB[metric][0]) for one in (before, after))
    return [
        Contour(
            change,
            reaching(before.grid, np.sign(change) * (second - first), abs(change)),
            f"{abs(change):g} dB {'louder' if change > 0 else 'quieter'}",
        )
        for change in CHANGES_DB
    ]


@dataclass(frozen=True, eq=False)
class _Arrival:
    flight: Flight
    landing_time: float
    path: FlightPath
    source: Source
    stand_in: str | None
    estimated: bool
    lands: bool

    @property
    def footprint_key(self) -> tuple[object, ...]:
        """Planned flights of one type on one route sound the same. Shifting them in time changes only rounding."""
        columns = (self.path.east_m, self.path.north_m, self.path.height_m, self.path.speed_mps, self.path.thrust_n)
        return self.flight.type, self.flight.wake, np.round(columns, 1).tobytes()


def noise_maps(
    problem: Problem,
    sets: Sequence[Mapping[str, Trajectory]],
    anp: Anp | None = None,
    points: int = QUICK_POINTS,
    listener: Listener = ignore,
) -> list[NoiseMap]:
    """A map for each set of tracks, all on one grid. The tracks are by flight id, and have thrust."""
    arrivals = [list(_arrivals(problem, tracks, anp)) for tracks in sets]
    everyone = [arrival for one_set in arrivals for arrival in one_set]
    grid = grid_under([arrival.path for arrival in everyone], points)
    times = [arrival.flight.time for arrival in everyone] or [0.0]
    days = max(1.0, (max(times) - min(times)) / DAY_S)
    air_db = _air_db(problem, float(np.median(times)))
    done = 0

    def count(flights: int) -> None:
        nonlocal done
        done += flights
        listener(Progress("Computing noise", done / len(everyone)))

    maps = []
    for one_set in arrivals:
        levels = {metric: db + air_db for metric, db in _levels(problem.project, one_set, grid, days, count).items()}
        notes = (*_source_notes(one_set, anp), *_scope_notes(problem.project, one_set, days), *_edge_notes(levels))
        maps.append(NoiseMap(grid, levels, any(arrival.estimated for arrival in one_set), notes))
    return maps


def period_weight(project: Project, time: float) -> float:
    """Lden counts the evening 5 dB louder and the night 10 dB, by the airport's clock."""
    try:
        zone = ZoneInfo(project.airspace.time_zone)
    except (KeyError, ValueError, OSError):
        raise InputError(f"The time zone {project.airspace.time_zone!r} is not a name like Europe/Dublin.") from None
    local, hours = datetime.fromtimestamp(time, zone), project.conditions
    now, evening, night = (
        (hour - hours.day_from_h) % 24
        for hour in (local.hour + local.minute / 60, hours.evening_from_h, hours.night_from_h)
    )
    return 10.0 if now >= night else 10**0.5 if now >= evening else 1.0


def _arrivals(problem: Problem, tracks: Mapping[str, Trajectory], anp: Anp | None) -> Iterator[_Arrival]:
    project = problem.project
    for flight_id, approach in zip(tracks, approaches(list(tracks.values()), project.airspace), strict=True):
        flight = project.traffic.flight[flight_id]
        aircraft = problem.fleet.aircraft(flight.type, flight.wake)
        known = anp and anp.source(flight.type, aircraft.type)
        source, stand_in = known or (estimated_source(aircraft), None)
        if (path := flight_path(approach, aircraft, source)) is not None:
            lands = approach.threshold is not None
            yield _Arrival(flight, float(approach.track.time[-1]), path, source, stand_in, not known, lands)


def _levels(
    project: Project, arrivals: list[_Arrival], grid: NoiseGrid, days: float, count: Callable[[int], None]
) -> dict[Metric, Floats]:
    alike = defaultdict(list)
    for arrival in arrivals:
        alike[arrival.footprint_key].append(arrival)
    plain, weighted, loudest = np.full(grid.shape, _SILENCE), np.full(grid.shape, _SILENCE), np.zeros(grid.shape)
    for group in alike.values():
        sel_db, lamax_db = grid_levels(group[0].path, group[0].source, grid)
        exposure = energy(sel_db)
        plain += len(group) * exposure
        weighted += sum(period_weight(project, arrival.landing_time) for arrival in group) * exposure
        np.maximum(loudest, lamax_db, out=loudest)
        count(len(group))
    return {
        "lden": 10 * np.log10(weighted / (days * DAY_S)),
        "sel": 10 * np.log10(plain / max(len(arrivals), 1)),
        "lamax": loudest,
    }


def _air_db(problem: Problem, time: float) -> float:
    airspace = problem.project.airspace
    ground_m = elevation_m(airspace)
    temperature_k = problem.weather.sample(*np.array([[airspace.lat], [airspace.lon], [ground_m], [time]]))[2]
    return impedance_db(pressure_pa(ground_m), temperature_k[0])


def _source_notes(arrivals: list[_Arrival], anp: Anp | None) -> Iterator[str]:
    if anp is None:
        yield f"Noise is an estimate by aircraft class, as no ANP folder is set. {ERROR_NOTE}"
        return
    yield "Noise comes from the curves of the EASA/EUROCONTROL Aircraft Noise and Performance (ANP) database."
    if stand_ins := sorted({arrival.stand_in for arrival in arrivals if arrival.stand_in}):
        yield f"For noise, another ANP aircraft stands in: {', '.join(stand_ins)}."
    if unknown := sorted({a.flight.type or "flights with no type" for a in arrivals if a.estimated}):
        yield f"The ANP folder has no curves for {', '.join(unknown)}: their noise is estimated. {ERROR_NOTE}"


def _scope_notes(project: Project, arrivals: list[_Arrival], days: float) -> Iterator[str]:
    hours = project.conditions
    yield (
        f"Lden spreads these {len(arrivals)} arrivals over {f'{days:.1f} days' if days >= 1.05 else 'one day'}, with "
        f"the evening from {hours.evening_from_h} h and the night from {hours.night_from_h} to {hours.day_from_h} h "
        f"({project.airspace.time_zone}). It leaves out other flights, departures and the landing roll, so it is not "
        "the airport's legal Lden. SEL is that of the mean arrival, and LAmax that of the loudest."
    )
    if high := [arrival.flight.callsign for arrival in arrivals if not arrival.lands]:
        yield f"Noise lacks the end of tracks that stop above {HIGHEST_END_M / FT:.0f} ft: {', '.join(high)}."


def _edge_notes(levels: dict[Metric, Floats]) -> Iterator[str]:
    for metric, values in levels.items():
        at_edge = max(values[[0, -1]].max(), values[:, [0, -1]].max())
        if cut := [level for level in LEVELS_DB[metric] if level <= at_edge]:
            yield f"{METRIC_NAMES[metric]} contours up to {cut[-1]:g} dB run off the grid: their areas are larger."
