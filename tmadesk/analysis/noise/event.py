"""The noise of one flight at points on level ground, by the segment method of ECAC Doc 29."""

import math
from typing import NamedTuple

import numpy as np

from tmadesk.analysis.noise.segments import FlightPath
from tmadesk.analysis.noise.source import Mounting, Source
from tmadesk.model.units import KT, Floats

REFERENCE_SPEED_MPS = 160 * KT
_LEAST_DISTANCE_M = 30.0
_PAIRS_AT_ONCE = 24_000  # keeps the temporary arrays in the processor's cache
_NEPERS_PER_DB = math.log(10) / 10
_INSTALLATION = {"wing": (0.0039, 0.062, 0.8786), "fuselage": (0.1225, 0.329, 1.0)}


class Levels(NamedTuple):
    sel_db: Floats
    lamax_db: Floats


def impedance_db(pressure_pa: float, temperature_k: float) -> float:
    """The correction for air at the receivers that is not that of the NPD curves."""
    return float(10 * np.log10(416.86 / 409.81 * pressure_pa / 101325 / np.sqrt(temperature_k / 288.15)))


def event_levels(path: FlightPath, source: Source, east_m: Floats, north_m: Floats) -> Levels:
    """SEL and LAmax at each receiver, before the impedance correction."""
    sel, lamax = np.empty(len(east_m)), np.empty(len(east_m))
    batch = max(1, _PAIRS_AT_ONCE // len(path))
    for start in range(0, len(east_m), batch):
        part = slice(start, start + batch)
        segments = segment_levels(path, source, east_m[part], north_m[part])
        sel[part] = 10 * np.log10(energy(segments.sel_db).sum(axis=0))
        lamax[part] = segments.lamax_db.max(axis=0)
    return Levels(sel + source.offset_db, lamax + source.offset_db)


def energy(level_db: Floats) -> Floats:
    return np.exp(level_db * _NEPERS_PER_DB)


def segment_levels(path: FlightPath, source: Source, east_m: Floats, north_m: Floats) -> Levels:
    """A row for each segment and a column for each receiver."""
    s = path.segments
    east, north = east_m.astype(s.east_m.dtype) - s.east_m, north_m.astype(s.east_m.dtype) - s.north_m
    ahead = east * s.sin_track + north * s.cos_track
    right = east * s.cos_track - north * s.sin_track
    lateral = np.abs(right)

    # `along` runs from the segment's start to the foot of the perpendicular, and `nearest` stops at its ends.
    along = ahead * s.cos_slope - s.height_m * s.sin_slope
    nearest = np.clip(along, 0, s.length_m)
    above = ahead * s.sin_slope + s.height_m * s.cos_slope
    height = s.height_m + nearest * s.sin_slope
    perpendicular_squared = lateral**2 + above**2
    lg_perpendicular = _lg_distance(perpendicular_squared)
    lg_shortest = _lg_distance(perpendicular_squared + (along - nearest) ** 2)

    share = nearest / s.length_m
    thrust = np.sqrt(s.thrust_squared + share * s.thrust_squared_change)
    speed_squared = s.speed_squared + share * s.speed_squared_change
    depression = np.maximum(np.arctan2(above, lateral) + np.sign(right) * s.bank_rad, 0)
    elevation = np.arctan2(height / s.cos_slope, lateral)

    sel = source.sel.level_db(thrust, lg_perpendicular)
    peak = source.lamax.level_db(thrust, lg_perpendicular)
    scaled_distance = 2 / np.pi * REFERENCE_SPEED_MPS * energy(sel - peak)
    sel += 5 * np.log10(REFERENCE_SPEED_MPS**2 / speed_squared)
    sel += finite_segment_db(along, s.length_m, scaled_distance)
    sideways = installation_db(source.mounting, depression) - lateral_attenuation_db(elevation, lateral)

    # Behind or ahead of a segment, its greatest level comes from the nearer end.
    to_end = np.sqrt(lateral**2 + (ahead - nearest * s.cos_slope) ** 2)
    end_elevation = np.arctan2(height, to_end)
    from_end = installation_db(source.mounting, end_elevation) - lateral_attenuation_db(end_elevation, to_end)
    lamax = source.lamax.level_db(thrust, lg_shortest) + np.where(along == nearest, sideways, from_end)
    return Levels(sel + sideways, lamax)


def _lg_distance(squared_m2: Floats) -> Floats:
    return np.log10(np.maximum(squared_m2, _LEAST_DISTANCE_M**2)) / 2


def installation_db(mounting: Mounting, depression_rad: Floats) -> Floats:
    """How engines and airframe send less sound sideways than down."""
    if mounting == "propeller":
        return np.zeros_like(depression_rad)
    a, b, c = _INSTALLATION[mounting]
    cos_double = np.cos(2 * depression_rad)
    numerator = (1 + a) / 2 - (1 - a) / 2 * cos_double
    return 10 * b * np.log10(numerator) - 10 * np.log10(c + (1 - c) * cos_double**2)


def lateral_attenuation_db(elevation_rad: Floats, lateral_m: Floats) -> Floats:
    """The loss over the ground at shallow angles."""
    degrees = elevation_rad * (180 / np.pi)
    long_range = (1.137 - 0.0229 * degrees + 9.72 * np.exp(-0.142 * degrees)) * (degrees <= 50)
    return long_range * np.minimum(1.089 * (1 - np.exp(-0.00274 * lateral_m)), 1)


def finite_segment_db(along_m: Floats, length_m: Floats, scaled_distance_m: Floats) -> Floats:
    """The share of an endless path's sound that comes from the segment."""
    start, span = -along_m / scaled_distance_m, length_m / scaled_distance_m
    end = start + span
    # Doc 29's two differences, each as one term, so that little is lost to rounding far from the segment.
    share = (span * (1 - start * end) / ((1 + start**2) * (1 + end**2)) + np.arctan2(span, 1 + start * end)) / np.pi
    return 10 * np.log10(np.maximum(share, 1e-15))
