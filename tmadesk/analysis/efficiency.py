"""How much of one track was flown level, and along a sequencing leg."""

import math

import numpy as np
import shapely
from numpy.lib.stride_tricks import sliding_window_view

from tmadesk.analysis.fuel import evenly_sampled
from tmadesk.flight.aircraft import Aircraft
from tmadesk.model.airspace import Airspace
from tmadesk.model.outlines import outline
from tmadesk.model.trajectory import Trajectory
from tmadesk.model.units import FPM, FT, NM

LEVEL_RATE_MPS = 300 * FPM
LEVEL_LEAST_S = 30.0
CRUISE_SHARE = 0.5
"""Of its type's usual cruise altitude. A flight that comes in level below it has left its cruise."""
CRUISE_MARGIN_M = 500 * FT
LEG_REACH_M = 2 * NM
LEG_ANGLE_DEG = 30.0

_LEVEL_STEP_S = 3.0


def lowest_cruise_m(aircraft: Aircraft, recording: Trajectory | None) -> float:
    """The least altitude at which the flight can still be cruising. Its recording may show it higher, or descending."""
    lowest_m = CRUISE_SHARE * aircraft.cruise_altitude_m
    if recording is None:
        return lowest_m
    top_m = float(recording.altitude_m.max())
    near_top = recording.time[recording.altitude_m > top_m - LEVEL_RATE_MPS * LEVEL_LEAST_S]
    seen_there = np.ptp(near_top) >= LEVEL_LEAST_S or recording.altitude_m[0] < top_m - CRUISE_MARGIN_M
    return max(lowest_m, top_m - CRUISE_MARGIN_M if seen_there else top_m + CRUISE_MARGIN_M)


def level_time_s(track: Trajectory, cruise_from_m: float) -> float:
    """Of each level spell but the cruise, the part after its first 30 s."""
    spells = _level_spells(track)
    if spells and spells[0][0] <= track.time[0] + LEVEL_LEAST_S / 2:
        spells = spells[1:] if track.altitude_m[0] >= cruise_from_m else spells
    return sum(max(0.0, end - start - LEVEL_LEAST_S) for start, end in spells)


def _level_spells(track: Trajectory) -> list[tuple[float, float]]:
    """Spells are found by the change over 30 s and trimmed by that over 6 s. A step of 25 ft upsets neither."""
    time = np.arange(track.time[0], track.time[-1] + 1e-6, _LEVEL_STEP_S)
    steps = round(LEVEL_LEAST_S / _LEVEL_STEP_S)
    if len(time) <= steps:
        return []
    altitude_m = np.interp(time, track.time, track.altitude_m)
    starts_level = np.ptp(sliding_window_view(altitude_m, steps + 1), axis=1) < LEVEL_RATE_MPS * LEVEL_LEAST_S
    flat_pairs = np.abs(altitude_m[2:] - altitude_m[:-2]) < LEVEL_RATE_MPS * 2 * _LEVEL_STEP_S
    flat = np.convolve(flat_pairs, np.ones(2)) > 0
    covered = np.convolve(starts_level, np.ones(steps)) > 0
    spells = []
    for first, last in np.flatnonzero(np.diff(covered, prepend=False, append=False)).reshape(-1, 2):
        if len(kept := first + np.flatnonzero(flat[first:last])):
            spells.append((float(time[kept[0]]), float(time[kept[-1] + 1])))
    return spells


def leg_share(track: Trajectory, airspace: Airspace) -> float | None:
    """The share of a sequencing leg that was flown, for the leg most used. None if the airspace has no legs."""
    legs = [outline(airspace, leg) for _, leg in airspace.leg.values()]
    track = evenly_sampled(track)
    points = shapely.points(*airspace.projection.to_plane(track.lat, track.lon))
    steps_m = shapely.distance(points[:-1], points[1:])
    shares = []
    for leg in (leg for leg in legs if leg.length > 0):
        joined = np.maximum.accumulate(shapely.distance(points, shapely.get_point(leg, 0)) <= LEG_REACH_M)
        near = joined & (shapely.distance(points, leg) <= LEG_REACH_M)
        progress_m = np.diff(shapely.line_locate_point(leg, points))
        along = near[:-1] & near[1:] & (progress_m > math.cos(math.radians(LEG_ANGLE_DEG)) * steps_m)
        shares.append(min(1.0, float(progress_m[along].sum()) / leg.length))
    return max(shares, default=None)
