"""An aircraft as a source of noise: its noise-power-distance (NPD) curves on approach."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from tmadesk.model.units import FT, Floats, Ints

Mounting = Literal["wing", "fuselage", "propeller"]

POUND_N = 4.4482216
NPD_DISTANCES_FT = (200, 400, 630, 1000, 2000, 4000, 6300, 10000, 16000, 25000)
_LG_DISTANCES = np.log10(np.array(NPD_DISTANCES_FT) * FT)
_MOST_EXTRAPOLATION_DB = 5.0


@dataclass(frozen=True, eq=False)
class Npd:
    """Levels with a row for each of two or more rising thrusts, and a column for each of `NPD_DISTANCES_FT`.

    Thrust is corrected net thrust: that of one engine over the pressure ratio at the aircraft.
    """

    thrust_n: Floats
    levels_db: Floats

    def level_db(self, thrust_n: Floats, lg_distance_m: Floats) -> Floats:
        """Linear in thrust and in the logarithm of distance, outside the table too."""
        cell = _interval(self.thrust_n, thrust_n) * (len(_LG_DISTANCES) - 1) + _interval(_LG_DISTANCES, lg_distance_m)
        base, by_distance, by_thrust, by_both = (terms.take(cell) for terms in self._cells)
        return base + by_distance * lg_distance_m + (by_thrust + by_both * lg_distance_m) * thrust_n

    def reach_n(self, outer: int, inner: int) -> float:
        """How far beyond row `outer` the line from row `inner` may be followed."""
        change_db = max(np.abs(self.levels_db[outer] - self.levels_db[inner]).max(), 1e-9)
        return abs(self.thrust_n[outer] - self.thrust_n[inner]) * _MOST_EXTRAPOLATION_DB / change_db

    @cached_property
    def _cells(self) -> list[Floats]:
        """The four coefficients of each cell's bilinear surface."""
        slope = np.diff(self.levels_db, axis=1) / np.diff(_LG_DISTANCES)
        intercept = self.levels_db[:, :-1] - slope * _LG_DISTANCES[:-1]
        lower, step = self.thrust_n[:-1, None], np.diff(self.thrust_n)[:, None]
        by_thrust, by_both = np.diff(intercept, axis=0) / step, np.diff(slope, axis=0) / step
        terms = (intercept[:-1] - by_thrust * lower, slope[:-1] - by_both * lower, by_thrust, by_both)
        return [term.ravel().astype(np.float32) for term in terms]


def _interval(knots: Floats, values: Floats) -> Ints:
    """For so few knots, counting is several times faster than a binary search."""
    count = np.zeros(values.shape, np.uint8)
    for knot in knots[1:-1].tolist():
        count += (values > knot).view(np.uint8)
    return count.astype(np.int64)


@dataclass(frozen=True, eq=False)
class Source:
    """`offset_db` is added to every level, where this aircraft stands in for another.

    `weight_per_engine_n`, on approach, turns the share of its weight that any aircraft needs as thrust into this one's.
    """

    mounting: Mounting
    weight_per_engine_n: float
    sel: Npd
    lamax: Npd
    offset_db: float = 0.0

    def limited(self, thrust_n: Floats) -> Floats:
        """Thrust kept above zero, and to where the curves can be believed.

        Some propeller aircraft have two curves so close in thrust that the line through them loses 25 dB by idle.
        """
        least = max(POUND_N, *(npd.thrust_n[0] - npd.reach_n(0, 1) for npd in (self.sel, self.lamax)))
        most = min(npd.thrust_n[-1] + npd.reach_n(-1, -2) for npd in (self.sel, self.lamax))
        return np.clip(thrust_n, least, max(least, most))
