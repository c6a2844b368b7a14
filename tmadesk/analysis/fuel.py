"""Thrust and fuel of a recorded track, and the fuel that a plan costs outside the boundary."""

import math
from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tmadesk.flight.aircraft import Aircraft
from tmadesk.flight.atmosphere import G, cas_to_tas, isa_temperature_k, sound_mps, tas_to_cas
from tmadesk.flight.weather import Weather
from tmadesk.model.geo import WGS84
from tmadesk.model.trajectory import Trajectory
from tmadesk.model.units import NM, Floats

STEP_S = 4.0
SMOOTHING_S = 80.0
SPARSE_REPORTS = 3  # the least number of reports that the smoothing spans
POSITION_SMOOTHING_S = 160.0  # further, for a speed from rough positions; less for smoother ones
ROUGH_MPS = 4.0
SLOWEST_SHARE = 0.85  # of the approach speed; a lower speed is a fault of the recording or of the wind
FASTEST_TURN_RADPS = math.radians(3.5)
CATCH_UP_M = 300 * NM
"""The stretch of cruise over which a flight gains time."""

_MEDIAN_SAMPLES = 5
_CORNER_S = 16.0  # either side


def evenly_sampled(track: Trajectory, step_s: float = STEP_S) -> Trajectory:
    """From its first time to its last, in at least two equal steps of at most `step_s`."""
    steps = max(2, math.ceil((track.time[-1] - track.time[0]) / step_s - 1e-6))
    return track.at(np.linspace(track.time[0], track.time[-1], steps + 1))


def with_fuel(recording: Trajectory, aircraft: Aircraft, weather: Weather, ground_m: float = 0.0) -> Trajectory:
    """The recording with airspeeds, thrust and fuel flow. Positions and altitudes stay as they were recorded."""
    track = evenly_sampled(recording)
    step_s = float(track.time[1] - track.time[0])
    window_s = max(SMOOTHING_S, SPARSE_REPORTS * float(np.median(np.diff(recording.time))))
    altitude_m = _smoothed(_running_median(track.altitude_m), step_s, window_s)
    wind_east, wind_north, temperature_k = weather.sample(track.lat, track.lon, altitude_m, track.time)
    ground_speed, course = _ground_velocity(track, step_s)
    tas = np.hypot(ground_speed * np.sin(course) - wind_east, ground_speed * np.cos(course) - wind_north)
    tas = _bridged_at_corners(tas, course, step_s)
    if track.cas_mps is not None:  # a reported airspeed shows the wind that the weather lacks
        tas = tas + _filled(cas_to_tas(track.cas_mps, altitude_m, temperature_k) - tas)
    slowest = cas_to_tas(SLOWEST_SHARE * aircraft.approach_cas_mps, altitude_m, temperature_k)
    fastest = cas_to_tas(aircraft.max_cas_mps, altitude_m, temperature_k)
    sound = sound_mps(temperature_k)
    tas = _smoothed(np.clip(tas, slowest, np.minimum(fastest, 1.1 * aircraft.max_mach * sound)), step_s, window_s)

    climb = np.gradient(altitude_m, step_s) * temperature_k / isa_temperature_k(altitude_m)
    energy_slope = climb / tas + np.gradient(tas, step_s) / G
    mach, performance = tas / sound, aircraft.performance
    needed = aircraft.needed_thrust_n(mach, altitude_m, altitude_m - ground_m, energy_slope)
    thrust = np.maximum(needed, aircraft.idle_thrust_n(mach, altitude_m))
    return replace(
        track,
        ground_speed_mps=_smoothed(ground_speed, step_s, window_s),
        cas_mps=tas_to_cas(tas, altitude_m, temperature_k),
        tas_mps=tas,
        thrust_n=thrust,
        fuel_flow_kgps=performance.fuel_flow_kgps(thrust, mach, altitude_m),
    )


def _ground_velocity(track: Trajectory, step_s: float) -> tuple[Floats, Floats]:
    """Speed and course in radians. Reported speeds go before those from positions, which are noisier."""
    course_deg, _, length_m = WGS84.inv(track.lon[:-1], track.lat[:-1], track.lon[1:], track.lat[1:])
    steps = length_m * np.exp(1j * np.radians(course_deg))
    course = np.angle(np.append(steps, 0) + np.insert(steps, 0, 0))
    speed = np.gradient(track.distance_m, step_s)
    scatter_mps = float(np.median(np.abs(np.diff(speed, 2))))
    speed = _smoothed(speed, step_s, POSITION_SMOOTHING_S * min(1.0, scatter_mps / ROUGH_MPS))
    if track.ground_speed_mps is not None:
        speed = np.where(track.ground_speed_mps > 0, track.ground_speed_mps, speed)
    return _running_median(speed), course


def _bridged_at_corners(tas: Floats, course: Floats, step_s: float) -> Floats:
    """A corner is a turn that the samples missed. Speed and course do not belong together there."""
    corners = np.flatnonzero(np.abs(np.gradient(np.unwrap(course), step_s)) > FASTEST_TURN_RADPS)
    reach = math.ceil(_CORNER_S / STEP_S)
    samples = np.arange(len(tas))
    sound = np.setdiff1d(samples, corners[:, None] + np.arange(-reach, reach + 1))
    return np.interp(samples, sound, tas[sound]) if len(sound) else tas


def _filled(values: Floats) -> Floats:
    """Without spikes, and with gaps bridged; zero if there is next to nothing."""
    known = np.flatnonzero(np.isfinite(values))
    if len(known) < _MEDIAN_SAMPLES:
        return np.zeros(len(values))
    return np.interp(np.arange(len(values)), known, _running_median(values[known]))


def _running_median(values: Floats) -> Floats:
    padded = np.pad(values, _MEDIAN_SAMPLES // 2, mode="edge")
    return np.median(sliding_window_view(padded, _MEDIAN_SAMPLES), axis=1)


def _smoothed(values: Floats, step_s: float, window_s: float) -> Floats:
    """A Hann window. Past each end the values go on along a line fitted to it, which keeps the slope there."""
    half = min(max(1, round(window_s / step_s / 2)), len(values) - 1)
    weights = np.hanning(2 * half + 1)
    inward = np.arange(half + 1)
    head, tail = (np.polyval(np.polyfit(inward, end[inward], 1), -inward[1:]) for end in (values, values[::-1]))
    return np.convolve(np.concatenate([head[::-1], values, tail]), weights / weights.sum(), "valid")


def shift_fuel_kg(aircraft: Aircraft, shift_s: float) -> float:
    """What it costs in cruise to come `shift_s` later, by a longer path, or earlier, by flying faster."""
    speed, flow = _cruise(aircraft, aircraft.cruise_mach)
    if shift_s >= 0:
        return flow * shift_s
    # Where the top speed gains too little over the usual stretch, the stretch is longer.
    ratio = max(1 + shift_s * speed / CATCH_UP_M, aircraft.cruise_mach / max(aircraft.max_mach, 1e-9))
    ratio = min(ratio, 1 - 1e-6)
    usual_s = -shift_s / (1 - ratio)
    return max(0.0, usual_s * (ratio * _cruise(aircraft, aircraft.cruise_mach / ratio)[1] - flow))


def energy_fuel_kg(aircraft: Aircraft, energy_height_m: float) -> float:
    """What it costs in cruise to bring that much more height, or speed counted as height, to the boundary."""
    slope = 0.01
    speed, flow = _cruise(aircraft, aircraft.cruise_mach)
    return energy_height_m * (_cruise(aircraft, aircraft.cruise_mach, slope)[1] - flow) / (slope * speed)


def _cruise(aircraft: Aircraft, mach_number: float, energy_slope: float = 0.0) -> tuple[float, float]:
    """True airspeed and fuel flow at the type's usual level."""
    mach, altitude_m = np.array([mach_number]), np.array([aircraft.cruise_altitude_m])
    thrust = aircraft.performance.drag_n(mach, altitude_m) + aircraft.weight_n * energy_slope
    flow = aircraft.performance.fuel_flow_kgps(thrust, mach, altitude_m)
    return float(mach_number * sound_mps(isa_temperature_k(aircraft.cruise_altitude_m))), float(flow[0])
