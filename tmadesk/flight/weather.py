"""Wind and temperature."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from tmadesk.flight.atmosphere import isa_temperature_k
from tmadesk.model.project import Wind
from tmadesk.model.units import Floats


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
        rows = [(wind.altitude_m, wind.from_deg, wind.speed_mps) for wind in self.winds] or [(0.0, 0.0, 0.0)]
        levels, from_deg, speed = np.array(rows).T
        east = np.interp(altitude_m, levels, -speed * np.sin(np.radians(from_deg)))
        north = np.interp(altitude_m, levels, -speed * np.cos(np.radians(from_deg)))
        return east, north, isa_temperature_k(altitude_m) + self.isa_offset_k
