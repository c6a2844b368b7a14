"""Wind and temperature from a grid in time, height, latitude and longitude."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from tmadesk.flight.atmosphere import isa_temperature_k
from tmadesk.flight.weather import Weather
from tmadesk.model.airspace import Airspace
from tmadesk.model.geo import Position, travel
from tmadesk.model.traffic import Traffic
from tmadesk.model.units import FT, Floats, iso_time

HOLD_S = 3 * 3600.0
HOLD_DEG = 5.0
"""This far outside the grid its nearest values stand. Farther out, the air is still and standard."""
_FULL_S = 3600.0  # of a field's own time, where traffic counts as covered
_LOWEST_M, _HIGHEST_M = 5000 * FT, 18_000 * FT  # levels should reach these, 850 and 500 hPa


@dataclass(frozen=True, eq=False)
class GriddedWeather:
    """Linear between neighbours on each rising axis. Longitudes may run past 180.

    `values[time, level, lat, lon]` holds the wind to the east and north, and the temperature above the standard one.
    """

    name: str
    time: Floats
    altitude_m: Floats
    lat: Floats
    lon: Floats
    values: NDArray[np.float32]

    def sample(self, lat: Floats, lon: Floats, altitude_m: Floats, time: Floats) -> tuple[Floats, Floats, Floats]:
        lon = self._wrapped(lon)
        places = (self._in_time(time), altitude_m, lat, lon)
        axes = (self.time, self.altitude_m, self.lat, self.lon)
        rows, weights = np.zeros((1, len(lat)), np.intp), np.ones((1, len(lat)), np.float32)
        for axis, at in zip(axes, places, strict=True):
            if len(axis) > 1:
                place = np.nan_to_num(np.interp(at, axis, np.arange(len(axis))))
                below = np.minimum(place.astype(np.intp), len(axis) - 2)
                rows, upper = rows * len(axis) + below, weights * (place - below).astype(np.float32)
                rows, weights = np.concatenate([rows, rows + 1]), np.concatenate([weights - upper, upper])
        corners = self.values.reshape(-1, 3).take(rows, axis=0)
        is_near = (self._time_off(time) <= HOLD_S) & (self._degrees_off(lat, lon) <= HOLD_DEG)
        east, north, warmer = np.einsum("cn,cnv->vn", weights, corners).astype(float) * is_near
        return east, north, isa_temperature_k(altitude_m) + warmer

    def coverage_gap(self, airspace: Airspace, traffic: Traffic) -> str | None:
        """A sentence on what the grid lacks for this traffic and what stands in for it, or None."""
        rim = [travel(airspace, bearing, airspace.radius_m) for bearing in range(0, 360, 30)]
        times = np.array([flight.time for flight in traffic.flights])
        centre_off, rim_off = self._farthest([Position(airspace.lat, airspace.lon)]), self._farthest(rim)
        time_off, lacks = self._time_off(times), []
        if rim_off > 0.05:
            west, east = ((edge + 180) % 360 - 180 for edge in self.lon[[0, -1]])
            area = f"latitudes {self.lat[0]:g} to {self.lat[-1]:g} and longitudes {west:g} to {east:g}"
            lacks.append(f"{'the airport' if centre_off else 'all of the terminal area'} (it has {area})")
        if late := int((time_off > _FULL_S).sum()):
            holes = ", with gaps" if self._holes.any() else ""
            span = f"{iso_time(self.time[0])} to {iso_time(self.time[-1])}{holes}"
            lacks.append(f"the times of {late} of {len(times)} flights (it has {span})")
        if self.altitude_m[0] > _LOWEST_M + _elevation_m(airspace) or self.altitude_m[-1] < _HIGHEST_M:
            low, high = (f"FL{level / FT / 100:03.0f}" for level in self.altitude_m[[0, -1]])
            lacks.append(f"the levels of a descent (it has {low} to {high})")
        if not lacks:
            return None
        if centre_off > HOLD_DEG or (len(times) and time_off.min() > HOLD_S):
            remedy = "The standard atmosphere with no wind is used instead"
        elif (time_off > HOLD_S).any():
            remedy = f"Its nearest values are used, and calm standard air more than {HOLD_S / 3600:g} h from them"
        else:
            remedy = "Its nearest values are used"
        return f"The weather in {self.name} does not cover {' or '.join(lacks)}. {remedy}."

    @cached_property
    def _holes(self) -> NDArray[np.bool_]:
        """Steps between fields that are too long to interpolate over, such as nights left out of a download."""
        return np.diff(self.time, append=self.time[-1]) > 2 * HOLD_S

    def _field_before(self, time: Floats) -> NDArray[np.intp]:
        return np.maximum(np.searchsorted(self.time, time, "right") - 1, 0)

    def _in_time(self, time: Floats) -> Floats:
        """A time in a hole moves to its nearer side."""
        if not self._holes.any():
            return time
        before = self._field_before(time)
        early, late = self.time[before], self.time[np.minimum(before + 1, len(self.time) - 1)]
        return np.where(self._holes[before], np.where(time - early < late - time, early, late), time)

    def _time_off(self, time: Floats) -> Floats:
        return np.abs(time - np.clip(self._in_time(time), self.time[0], self.time[-1]))

    def _wrapped(self, lon: Floats) -> Floats:
        middle = (self.lon[0] + self.lon[-1]) / 2
        return (lon - middle + 180) % 360 - 180 + middle

    def _degrees_off(self, lat: Floats, lon: Floats) -> Floats:
        north = np.abs(lat - np.clip(lat, self.lat[0], self.lat[-1]))
        return np.maximum(north, np.abs(lon - np.clip(lon, self.lon[0], self.lon[-1])) * self._east_scale)

    @cached_property
    def _east_scale(self) -> float:
        return float(np.cos(np.radians(self.lat.mean())))

    def _farthest(self, places: list[Position]) -> float:
        lat, lon = np.array([(place.lat, place.lon) for place in places]).T
        return float(self._degrees_off(lat, self._wrapped(lon)).max())


def _elevation_m(airspace: Airspace) -> float:
    return max((runway.elevation_m for runway in airspace.runways), default=0.0)


def weather_gap(weather: Weather, airspace: Airspace, traffic: Traffic) -> str | None:
    """What a user should be told about any weather. A typed profile covers everything."""
    return weather.coverage_gap(airspace, traffic) if isinstance(weather, GriddedWeather) else None
