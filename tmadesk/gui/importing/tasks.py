"""What the workers do for an import. The window reads their answers, so heavy modules are imported late."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from tmadesk.files.readers.mapping import Mapping, Question
from tmadesk.files.readers.summary import Imported
from tmadesk.flight.atmosphere import isa_temperature_k
from tmadesk.flight.gridded_weather import weather_gap
from tmadesk.model.airspace import Airspace
from tmadesk.model.progress import Listener, ignore
from tmadesk.model.project import Conditions
from tmadesk.model.traffic import Traffic
from tmadesk.model.units import FT, Floats

MOST_SAMPLES = 1_000_000  # of tracks that are sent to the window before a period is chosen
WIND_LEVELS = (30, 50, 100, 180, 240, 340)  # flight levels
_WIND_POINTS = 25  # along each side
_WIND_TIMES = 25


@dataclass(frozen=True)
class Request:
    paths: tuple[Path, ...]
    airspace: Airspace
    conditions: Conditions
    mappings: Sequence[Mapping] = ()
    aircraft_db: Path | None = None
    period: tuple[float, float] | None = None


@dataclass(frozen=True)
class Answer:
    """The tracks of a long recording are held back until the files are read again for one period."""

    imported: Imported
    has_tracks: bool = True


def read(request: Request, listener: Listener = ignore) -> Answer | Question:
    from tmadesk.files.problem import load_weather
    from tmadesk.files.readers import read_traffic

    start, end = request.period or (None, None)
    try:
        imported = read_traffic(
            request.paths,
            request.airspace,
            start=start,
            end=end,
            aircraft_db=request.aircraft_db,
            weather=load_weather(request.conditions, request.airspace),
            mapping=request.mappings,
            listener=listener,
        )
    except Question as question:
        return question
    if request.period or sum(map(len, imported.traffic.tracks.values())) <= MOST_SAMPLES:
        return Answer(imported)
    return Answer(replace(imported, traffic=replace(imported.traffic, tracks={})), has_tracks=False)


def check_weather(conditions: Conditions, airspace: Airspace, traffic: Traffic) -> str | None:
    """Raises InputError if the file cannot be read. Otherwise, what it does not cover."""
    from tmadesk.files.problem import load_weather

    return weather_gap(load_weather(conditions, airspace), airspace, traffic)


@dataclass(frozen=True, eq=False)
class WindField:
    """`values[time, level, north, east]` is the wind to the east and north, and the temperature above standard."""

    times: Floats
    axis_m: Floats  # east and north alike, on the airspace's plane
    values: Floats


def wind_field(conditions: Conditions, airspace: Airspace, span: tuple[float, float] | None) -> WindField:
    """With no traffic to give a span, a file's own first time is shown."""
    from tmadesk.files.problem import load_weather

    weather = load_weather(conditions, airspace)
    start, end = span or (getattr(weather, "time", [0.0])[0],) * 2
    times = np.linspace(start, end, min(_WIND_TIMES, 1 + round((end - start) / 1800)))
    axis = np.linspace(-1.8, 1.8, _WIND_POINTS) * airspace.radius_m
    lat, lon = airspace.projection.to_globe(*np.meshgrid(axis, axis))
    altitude = np.array(WIND_LEVELS)[:, None, None] * 100 * FT
    places = np.broadcast_arrays(lat, lon, altitude, times[:, None, None, None])
    east, north, temperature = weather.sample(*(axis.ravel() for axis in places))
    values = np.stack([east, north, temperature - isa_temperature_k(places[2].ravel())], axis=-1)
    return WindField(times, axis, values.reshape(*places[0].shape, 3))
