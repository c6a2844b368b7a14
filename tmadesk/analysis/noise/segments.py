"""A flight as the chain of straight segments that Doc 29 works on."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from tmadesk.flight.atmosphere import G
from tmadesk.model.units import FT, Floats

_CUT_HEIGHTS_M = np.array([62, 136, 224, 335, 484, 705, 1099, 2000, 4231]) * FT
_SPEED_STEP_MPS = 10.0
_MOST_BANK_RAD = np.radians(30)


@dataclass(frozen=True, eq=False)
class Segments:
    """Columns with a row for each segment. Positions are those of its start; bank is positive in a left turn.

    They are in single precision, which speeds up all that is computed from them.
    """

    east_m: Floats
    north_m: Floats
    height_m: Floats
    length_m: Floats
    sin_track: Floats
    cos_track: Floats
    sin_slope: Floats
    cos_slope: Floats
    speed_squared: Floats
    speed_squared_change: Floats
    thrust_squared: Floats
    thrust_squared_change: Floats
    bank_rad: Floats


@dataclass(frozen=True, eq=False)
class FlightPath:
    """Nodes on the plane, each apart from the next, with height above the ground, ground speed and corrected thrust."""

    east_m: Floats
    north_m: Floats
    height_m: Floats
    speed_mps: Floats
    thrust_n: Floats
    banks: bool = True

    def __len__(self) -> int:
        return len(self.east_m)

    @cached_property
    def segments(self) -> Segments:
        east, north, climb = np.diff(self.east_m), np.diff(self.north_m), np.diff(self.height_m)
        ground = np.hypot(east, north)
        length = np.hypot(ground, climb)
        speed_squared, thrust_squared = self.speed_mps**2, self.thrust_n**2
        bank = _bank_rad(np.arctan2(north, east), ground, speed_squared[:-1]) * self.banks
        columns = (
            *(self.east_m[:-1], self.north_m[:-1], self.height_m[:-1], length),
            *(east / ground, north / ground, climb / length, ground / length),
            *(speed_squared[:-1], np.diff(speed_squared), thrust_squared[:-1], np.diff(thrust_squared), bank),
        )
        single: list[Any] = [column[:, None].astype(np.float32) for column in columns]
        return Segments(*single)

    def subdivided(self) -> "FlightPath":
        """With Doc 29's further nodes: at set heights near the ground, and then at steps of speed."""
        nodes = np.column_stack([self.east_m, self.north_m, self.height_m, self.speed_mps, self.thrust_n])
        for cuts in (_at_heights, _at_speeds):
            nodes = np.vstack([*(part for a, b in pairwise(nodes) for part in (a, cuts(a, b))), nodes[-1]])
        east, north, height, speed, thrust = nodes.T
        return FlightPath(east, north, height, speed, thrust, self.banks)


def _bank_rad(direction_rad: Floats, length_m: Floats, speed_squared: Floats) -> Floats:
    """A segment is a chord of a steady turn as far as the track bends the same way at both its ends."""
    bends = np.pad(np.diff(np.unwrap(direction_rad)), 1)
    before, after = bends[:-1], bends[1:]
    turn = np.sign(before) * np.minimum(np.abs(before), np.abs(after)) * (before * after > 0)
    return np.clip(np.arctan(speed_squared * turn / length_m / G), -_MOST_BANK_RAD, _MOST_BANK_RAD)


def _at_heights(a: Floats, b: Floats) -> Floats:
    top = min(a[2], _CUT_HEIGHTS_M[-1])
    heights = (top * _CUT_HEIGHTS_M / _CUT_HEIGHTS_M[np.abs(_CUT_HEIGHTS_M - top).argmin()])[::-1]
    heights = heights[(heights < a[2] - 0.01) & (heights > b[2] + 0.01)]
    share = ((a[2] - heights) / (a[2] - b[2]))[:, None]
    return np.hstack([a[:3] + share * (b[:3] - a[:3]), np.sqrt(a[3:] ** 2 + share * (b[3:] ** 2 - a[3:] ** 2))])


def _at_speeds(a: Floats, b: Floats) -> Floats:
    parts = int(1 + abs(b[3] - a[3]) / _SPEED_STEP_MPS)
    speed_and_thrust = a[3:] + (np.arange(1, parts) / parts)[:, None] * (b[3:] - a[3:])
    share = (speed_and_thrust[:, :1] ** 2 - a[3] ** 2) / (b[3] ** 2 - a[3] ** 2)
    return np.hstack([a[:3] + share * (b[:3] - a[:3]), speed_and_thrust])
