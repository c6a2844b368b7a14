"""The 4D audit: where two tracks come within the least distance and the least height at once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tmadesk.model.airspace import Airspace
from tmadesk.model.rules import Rules
from tmadesk.model.trajectory import Trajectory
from tmadesk.model.units import FT, NM, Bools, Floats

STEP_S = 2.0
HEIGHT_TOLERANCE_M = 10 * FT
FINAL_LENGTH_M = 13 * NM
FINAL_HALF_WIDTH_M = 1 * NM


@dataclass(frozen=True)
class Loss:
    """One spell without separation between two flights, by id. The place and distances are at its closest."""

    first: str
    second: str
    start: float
    end: float
    time: float
    lat: float
    lon: float
    distance_m: float
    height_m: float


@dataclass(frozen=True, eq=False)
class Samples:
    """A track on the airspace's plane, at the times `STEP_S * (first + i)`."""

    first: int
    east_m: Floats
    north_m: Floats
    altitude_m: Floats
    on_final: Bools

    @property
    def end(self) -> int:
        return self.first + len(self.east_m)

    def positions(self, part: slice) -> tuple[Floats, Floats, Floats, Bools]:
        return self.east_m[part], self.north_m[part], self.altitude_m[part], self.on_final[part]


def losses(tracks: Mapping[str, Trajectory], rules: Rules, airspace: Airspace) -> list[Loss]:
    """Every loss inside the boundary, in time order.

    Two aircraft that are both on a final approach are not audited: the runway's own spacing governs there.
    """
    sampled = sorted(((name, sample(t, airspace)) for name, t in tracks.items()), key=lambda item: item[1].first)
    found = []
    for index, (name, a) in enumerate(sampled):
        for later in range(index + 1, len(sampled)):
            other, b = sampled[later]
            if b.first >= a.end:
                break
            found += _spells(name, other, a, b, rules, airspace)
    return sorted(found, key=lambda loss: loss.start)


def sample(track: Trajectory, airspace: Airspace) -> Samples:
    first = int(np.ceil(track.time[0] / STEP_S))
    return Samples(first, *positions(track, airspace, np.arange(first, np.floor(track.time[-1] / STEP_S) + 1) * STEP_S))


def positions(track: Trajectory, airspace: Airspace, times: Floats) -> tuple[Floats, Floats, Floats, Bools]:
    """East, north, altitude and whether on a final. The altitude is NaN outside the boundary or the track's time."""
    east, north = (np.interp(times, track.time, axis) for axis in airspace.projection.to_plane(track.lat, track.lon))
    altitude_m = np.interp(times, track.time, track.altitude_m, left=np.nan, right=np.nan)
    inside = np.hypot(east, north) <= airspace.radius_m
    return east, north, np.where(inside, altitude_m, np.nan), on_final(east, north, airspace)


def is_lost(a: Sequence[NDArray[Any]], b: Sequence[NDArray[Any]], rules: Rules) -> Bools:
    """Whether separation is lost between two sets of `positions`, which broadcast."""
    near = (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 < rules.audit_distance_m**2
    return near & (np.abs(a[2] - b[2]) < rules.audit_height_m - HEIGHT_TOLERANCE_M) & ~np.logical_and(a[3], b[3])


def on_final(east_m: Floats, north_m: Floats, airspace: Airspace) -> Bools:
    """Whether each point lies along the extended centre line of a runway, or on the runway."""
    found = np.zeros(east_m.shape, dtype=bool)
    for runway in airspace.runways:
        east, north = airspace.projection.to_plane(runway.lat, runway.lon)
        sin, cos = np.sin(np.radians(runway.heading_deg)), np.cos(np.radians(runway.heading_deg))
        along = (east_m - east) * sin + (north_m - north) * cos
        across = (east_m - east) * cos - (north_m - north) * sin
        found |= (along >= -FINAL_LENGTH_M) & (along <= runway.length_m) & (np.abs(across) <= FINAL_HALF_WIDTH_M)
    return found


def _spells(name: str, other: str, a: Samples, b: Samples, rules: Rules, airspace: Airspace) -> list[Loss]:
    count = min(a.end, b.end) - b.first
    mine, theirs = slice(b.first - a.first, b.first - a.first + count), slice(count)
    lost = is_lost(a.positions(mine), b.positions(theirs), rules)
    if not lost.any():
        return []
    distance = np.hypot(a.east_m[mine] - b.east_m[theirs], a.north_m[mine] - b.north_m[theirs])
    height = np.abs(a.altitude_m[mine] - b.altitude_m[theirs])
    spells = []
    for start, end in np.flatnonzero(np.diff(lost, prepend=False, append=False)).reshape(-1, 2).tolist():
        at = start + int(distance[start:end].argmin())
        middle = float(a.east_m[mine][at] + b.east_m[at]) / 2, float(a.north_m[mine][at] + b.north_m[at]) / 2
        times = STEP_S * (b.first + start), STEP_S * (b.first + end - 1), STEP_S * (b.first + at)
        place = airspace.projection.to_globe(*middle)
        spells.append(Loss(name, other, *times, *place, float(distance[at]), float(height[at])))
    return spells
