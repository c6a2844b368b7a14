"""A 4D track, flown or planned."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated

import numpy as np

from tmadesk.model.geo import WGS84
from tmadesk.model.units import FT, KT, Floats, Quantity

Degrees = Annotated[Floats, Quantity("°", low=-180, high=180)]
Speeds = Annotated[Floats, Quantity("kt", KT)]


@dataclass(frozen=True, eq=False)
class Trajectory:
    """Samples in time order, joined by straight lines. Altitudes are pressure altitudes.

    A recording has only the columns that its source gave, with NaN for a missing speed. A planned descent has all.
    """

    time: Floats
    lat: Degrees
    lon: Degrees
    altitude_m: Annotated[Floats, Quantity("ft", FT)]
    ground_speed_mps: Speeds | None = None
    cas_mps: Speeds | None = None
    tas_mps: Speeds | None = None
    thrust_n: Floats | None = None  # net, of all engines
    fuel_flow_kgps: Floats | None = None

    def __len__(self) -> int:
        return len(self.time)

    @cached_property
    def distance_m(self) -> Floats:
        """Distance flown since the first sample."""
        steps = WGS84.inv(self.lon[:-1], self.lat[:-1], self.lon[1:], self.lat[1:])[2]
        return np.concatenate([[0.0], np.cumsum(steps)])

    @property
    def fuel_kg(self) -> float | None:
        return None if self.fuel_flow_kgps is None else float(np.trapezoid(self.fuel_flow_kgps, self.time))

    def shifted(self, seconds: float) -> "Trajectory":
        return replace(self, time=self.time + seconds)

    def at(self, times: Floats) -> "Trajectory":
        """Interpolate every column. Times outside the track take the values at its ends."""
        columns = {name: getattr(self, name) for name in self.__dataclass_fields__ if name != "time"}
        columns["lon"] = np.unwrap(self.lon, period=360)
        sampled = {name: np.interp(times, self.time, column) for name, column in columns.items() if column is not None}
        sampled["lon"] = (sampled["lon"] + 180) % 360 - 180
        return Trajectory(time=times, **sampled)

    def between(self, start: float, end: float) -> "Trajectory":
        """The part from `start` to `end`, with a sample at each."""
        return self.at(np.concatenate([[start], self.time[(self.time > start) & (self.time < end)], [end]]))
