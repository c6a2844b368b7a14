"""Wind and temperature."""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from tmadesk.flight.atmosphere import isa_temperature_k
from tmadesk.model.project import Wind
from tmadesk.model.units import Floats

LEAST_HEADWAY = 0.2  # of the airspeed. A descent that would make less is given this much, and says so.


class Weather(Protocol):
    """Immutable and hashable, by value or identity: descents are remembered under the weather that they met."""

    def sample(self, lat: Floats, lon: Floats, altitude_m: Floats, time: Floats) -> tuple[Floats, Floats, Floats]:
        """The air's motion to the east and north in m/s, and its temperature in K, for flat arrays of one length."""
        ...


@dataclass(frozen=True)
class ProfileWeather:
    """The same everywhere and always. The wind's components are linear between the given altitudes."""

    winds: tuple[Wind, ...] = ()
    isa_offset_k: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "winds", tuple(sorted(self.winds, key=lambda wind: wind.altitude_m)))

    def sample(self, lat: Floats, lon: Floats, altitude_m: Floats, time: Floats) -> tuple[Floats, Floats, Floats]:
        levels, east, north = self._components
        temperature = isa_temperature_k(altitude_m) + self.isa_offset_k
        return np.interp(altitude_m, levels, east), np.interp(altitude_m, levels, north), temperature

    @cached_property
    def _components(self) -> tuple[Floats, Floats, Floats]:
        rows = [(wind.altitude_m, wind.from_deg, wind.speed_mps) for wind in self.winds] or [(0.0, 0.0, 0.0)]
        levels, from_deg, speed = np.array(rows, dtype=float).T.copy()
        return levels, -speed * np.sin(np.radians(from_deg)), -speed * np.cos(np.radians(from_deg))


def ground_speed_mps(tas_mps: Floats, wind_east: Floats, wind_north: Floats, east: Floats, north: Floats) -> Floats:
    """The wind triangle, for a track given as a unit vector."""
    tail, cross = wind_east * east + wind_north * north, wind_east * north - wind_north * east
    return np.maximum(np.sqrt(np.maximum(tas_mps**2 - cross**2, 0)) + tail, LEAST_HEADWAY * tas_mps)
