"""The part of a recorded flight that a project keeps."""

import math

import numpy as np

from tmadesk.model.airspace import Airspace
from tmadesk.model.trajectory import Trajectory
from tmadesk.model.units import FT, KT, NM, Floats
from tmadesk.traffic.movements import Airborne, RunwayEvent

REACH_M = 250 * NM
OUTSIDE_STEP_S = 30.0
_DENSE_M = 5 * NM  # past the boundary


def first_in_reach(part: Airborne, before: float, left_from_here: bool) -> float:
    """When an arrival's track begins: 250 NM out, or at the far end of a round trip."""
    count = max(int(np.searchsorted(part.reports.time, before, "right")), 1)
    away = part.range_m[:count]
    if len(beyond := np.flatnonzero(away > REACH_M)):
        return min(part.crossing_time(int(beyond[-1]), REACH_M), before)
    return float(part.reports.time[away.argmax() if left_from_here else 0])


def last_in_reach(part: Airborne, comes_back: bool) -> float:
    """When a departure's track ends."""
    if len(beyond := np.flatnonzero(part.range_m > REACH_M)) and beyond[0] > 0:
        return part.crossing_time(int(beyond[0]) - 1, REACH_M)
    return float(part.reports.time[part.range_m.argmax() if comes_back else -1])


def recorded_track(part: Airborne, marks: list[float], airspace: Airspace) -> Trajectory:
    """From the first of `marks` to the last, with a sample at each. Rounded to about a metre, a foot and a knot."""
    reports = part.reports
    given = np.array(sorted({round(float(mark), 1) for mark in (*marks, max(marks[-1], marks[0] + 0.5))}))
    is_kept, slots = part.range_m < airspace.radius_m + _DENSE_M, reports.time // OUTSIDE_STEP_S
    is_kept[1:] |= slots[1:] > slots[:-1]
    is_kept &= (reports.time > given[0]) & (reports.time < given[-1])
    rows = np.flatnonzero(is_kept & (np.abs(reports.time - given[:, None]).min(axis=0) > 0.5))
    times, order = np.unique(np.concatenate([given, reports.time[rows].round(1)]), return_index=True)
    lat, lon = airspace.projection.to_globe(*(np.interp(given, reports.time, c) for c in (part.east_m, part.north_m)))

    def at(column: Floats, step: float) -> Floats:
        return np.rint(np.interp(times, reports.time, column) / step) * step

    speed = reports.ground_speed_mps
    speed = np.where(np.abs(speed - part.speed_mps) < 0.3 * part.speed_mps + 10, speed, part.speed_mps)
    has_cas = (reports.cas_mps > 30 * KT) & (reports.cas_mps < 450 * KT)
    return Trajectory(
        time=times,
        lat=np.concatenate([lat, reports.lat[rows]])[order].round(5),
        lon=np.concatenate([lon, reports.lon[rows]])[order].round(5),
        altitude_m=at(reports.altitude_m, FT),
        ground_speed_mps=at(speed, KT),
        cas_mps=at(np.where(has_cas, reports.cas_mps, math.nan), KT) if has_cas.any() else None,
    )


def joined_to_runway(track: Trajectory, event: RunwayEvent, elevation_m: float, airspace: Airspace) -> Trajectory:
    """With a sample on the runway, where the recording does not reach it."""
    if track.time[0] <= event.time <= track.time[-1]:
        return track
    is_first = event.time < track.time[0]
    lat, lon = airspace.projection.to_globe(event.east_m, event.north_m)
    ground = min(track.altitude_m[0 if is_first else -1], elevation_m)
    sample = {"time": event.time, "lat": round(lat, 5), "lon": round(lon, 5), "altitude_m": ground}
    sample |= {name: math.nan for name in ("ground_speed_mps", "cas_mps") if getattr(track, name) is not None}
    pieces = {name: ([value], getattr(track, name)) for name, value in sample.items()}
    return Trajectory(**{name: np.concatenate(both if is_first else both[::-1]) for name, both in pieces.items()})
