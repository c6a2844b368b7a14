"""ERA5 on pressure levels, as NetCDF in the layouts from before and since 2024."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC
from functools import lru_cache, reduce
from pathlib import Path
from typing import Any

import numpy as np

from tmadesk.files.readers.sources import MB, Source, open_sources
from tmadesk.flight.atmosphere import isa_temperature_k, pressure_altitude_m
from tmadesk.flight.gridded_weather import GriddedWeather
from tmadesk.model.airspace import Airspace
from tmadesk.model.errors import InputError
from tmadesk.model.units import Floats

MAX_NODES = 60_000_000  # times by levels by grid points: a month of 10 by 15 degrees
_AROUND_DEG = 6.0  # of latitude, which holds the 250 NM that tracks reach
_TOP_HPA = 70.0
_AXES = {
    "time": ("valid_time", "time"),
    "level": ("pressure_level", "level", "isobaricInhPa", "plev", "lev"),
    "latitude": ("latitude", "lat"),
    "longitude": ("longitude", "lon"),
}
_SANE = {"u": (-250, 250), "v": (-250, 250), "t": (150, 350)}
_MAGIC = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")


@dataclass(frozen=True)
class _Part:
    """One file's axes, each rising, and whichever of u, v and t it has."""

    axes: tuple[Floats, ...]
    fields: dict[str, np.ndarray]


def is_weather_file(path: Path) -> bool:
    """By content; a download may be a zip."""
    try:
        with path.open("rb") as file:
            head = file.read(512)
    except OSError:
        return False
    return head.startswith(_MAGIC) or (head.startswith(b"PK\x03\x04") and b".nc" in head[30:130])


def read_era5(path: str | Path, airspace: Airspace | None = None) -> GriddedWeather:
    """With an airspace, only the grid around it is read. An unchanged file gives the same object again."""
    try:
        status = Path(path).stat()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror or error}") from error
    centre = None if airspace is None else (round(airspace.lat), round(airspace.lon))
    return _read(Path(path), centre, status.st_mtime_ns, status.st_size)


@lru_cache(maxsize=2)
def _read(path: Path, centre: tuple[int, int] | None, *_stamp: int) -> GriddedWeather:
    parts = []
    for source in open_sources(path):
        if source.head(4) in _MAGIC:
            with _dataset(source) as dataset:
                parts.append(_part(source.name, dataset, centre))
        elif not source.bundled:
            kind = "GRIB; download it as NetCDF" if source.head(4) == b"GRIB" else "not a NetCDF file"
            raise InputError(f"{source.name}: is {kind if source.size else 'empty'}")
    if not parts:
        raise InputError(f"{path}: holds no NetCDF file")
    return _joined(path, parts)


@contextmanager
def _dataset(source: Source) -> Iterator[Any]:
    import netCDF4

    # From memory, a classic file that is cut off gives an error; from disk, it gives zeros.
    is_large = isinstance(source.file, io.BufferedReader) and source.size > 500 * MB
    content = None if is_large else source.whole(2000 * MB, "packed weather")
    try:
        with netCDF4.Dataset(source.name if is_large else "weather", memory=content) as dataset:
            yield dataset
    except InputError:
        raise
    except Exception as error:  # the library has no one kind of error
        raise InputError(f"{source.name}: the NetCDF file is cut off or damaged") from error


def _part(name: str, dataset: Any, centre: tuple[int, int] | None) -> _Part:
    variables, found = dataset.variables, {}
    for axis, names in _AXES.items():
        if (known := next((known for known in names if known in variables), None)) is None:
            raise InputError(
                f"{name}: has no {axis} axis ({' or '.join(names[:2])}); it is not ERA5 on pressure levels"
            )
        found[axis] = variables[known]
    if np.prod([float(variable.size) for variable in found.values()]) > 1000 * MAX_NODES:
        raise _too_large(name)
    lat, lon = (_numbers(name, found[axis]) for axis in ("latitude", "longitude"))
    hectopascals = _numbers(name, found["level"]) / (100 if getattr(found["level"], "units", "") == "Pa" else 1)
    if hectopascals.min() <= 0 or hectopascals.max() > 1100 or np.abs(lat).max() > 90:
        raise InputError(f"{name}: its levels are not pressures in hPa, or its latitudes are not degrees")
    lon = _continuous(lon, centre)
    axes = [_seconds(name, found["time"]), pressure_altitude_m(100 * hectopascals), lat, lon]
    wanted = [np.ones(len(axes[0]), bool), hectopascals >= min(_TOP_HPA, hectopascals.max())]
    wanted += _around(lat, lon, centre)
    picks = [
        np.flatnonzero(kept)[np.unique(a[kept], return_index=True)[1]] for a, kept in zip(axes, wanted, strict=True)
    ]
    if np.prod([float(len(pick)) for pick in picks]) > MAX_NODES:
        raise _too_large(name)
    dimensions = [next(iter(variable.dimensions), None) for variable in found.values()]
    fields = {key: _field(variables[key], dimensions, picks) for key in _SANE if key in variables}
    return _Part(tuple(axis[pick] for axis, pick in zip(axes, picks, strict=True)), fields)


def _too_large(name: str) -> InputError:
    return InputError(f"{name}: has more than {MAX_NODES:,} grid values, the limit; download a smaller area or period")


def _numbers(name: str, variable: Any) -> Floats:
    values = np.ma.filled(np.ma.atleast_1d(variable[...]).astype(float), np.nan)
    if values.ndim != 1 or not len(values) or not np.isfinite(values).all():
        raise InputError(f"{name}: the {variable.name} axis is not a list of numbers")
    return values


def _seconds(name: str, variable: Any) -> Floats:
    import netCDF4

    moments: Any = netCDF4.num2date(_numbers(name, variable), variable.units, only_use_cftime_datetimes=False)
    return np.array([moment.replace(tzinfo=UTC).timestamp() for moment in moments])


def _continuous(lon: Floats, centre: tuple[int, int] | None) -> Floats:
    """Without a jump inside the area. A grid round the globe is cut opposite the airport."""
    ordered = np.sort(lon % 360)
    gaps = np.diff(ordered, append=ordered[0] + 360)
    seam = ordered[gaps.argmax()] + gaps.max() / 2
    if centre is not None and gaps.max() < 5:
        seam = centre[1] + 180.01
    return (lon - seam) % 360 + seam - 360 * (seam % 360 > 180 or seam > 360)


def _around(lat: Floats, lon: Floats, centre: tuple[int, int] | None) -> list[np.ndarray]:
    """A grid that lies elsewhere is kept whole, so that a message can say where it is."""
    if centre is not None:
        east = np.abs((lon - centre[1] + 180) % 360 - 180) * np.cos(np.radians(centre[0]))
        near = [np.abs(lat - centre[0]) <= _AROUND_DEG, east <= _AROUND_DEG]
        if all(kept.any() for kept in near):
            return near
    return [np.ones(len(lat), bool), np.ones(len(lon), bool)]


def _field(variable: Any, dimensions: list[str | None], picks: list[np.ndarray]) -> np.ndarray:
    """By time, level, latitude and longitude. Of other dimensions, such as expver, the first that has a value."""
    wanted = {name: pick for name, pick in zip(dimensions, picks, strict=True) if name in variable.dimensions}
    spans = {name: slice(int(pick.min()), int(pick.max()) + 1) for name, pick in wanted.items()}
    values = variable[tuple(spans.get(name, slice(2)) for name in variable.dimensions)]
    values = np.ma.filled(values.astype(np.float32), np.nan)
    for name, pick in wanted.items():
        values = values.take(pick - pick.min(), axis=variable.dimensions.index(name))
    values = np.moveaxis(values, [variable.dimensions.index(name) for name in wanted], range(-len(wanted), 0))
    versions = values.reshape(-1, *(len(pick) for pick in picks))
    return reduce(lambda first, other: np.where(np.isnan(first), other, first), versions)


def _joined(path: Path, parts: list[_Part]) -> GriddedWeather:
    """A download may come split by variable or by time."""
    space = parts[0].axes[1:]
    if not all(np.array_equal(a, b) for part in parts for a, b in zip(part.axes[1:], space, strict=True)):
        raise InputError(f"{path}: its files differ in area or levels")
    time = np.unique(np.concatenate([part.axes[0] for part in parts]))
    if len(time) * np.prod([len(axis) for axis in space]) > MAX_NODES:
        raise _too_large(str(path))
    values = np.full((len(time), *map(len, space), 3), np.nan, np.float32)
    for index, (key, (low, high)) in enumerate(_SANE.items()):
        given = [part for part in parts if key in part.fields]
        if not given:
            raise InputError(f"{path}: has no variable {key}; it needs the wind, u and v, and the temperature, t")
        for part in given:
            values[np.searchsorted(time, part.axes[0]), ..., index] = part.fields[key]
        if not ((values[..., index] >= low) & (values[..., index] <= high)).all():
            raise InputError(f"{path}: {key} has missing or impossible values; the file is cut off or damaged")
    values[..., 2] -= isa_temperature_k(space[0])[:, None, None]
    return GriddedWeather(path.name, time, space[0], space[1], space[2], values)
