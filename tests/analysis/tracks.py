"""Tracks that are simple enough to measure on paper."""

import numpy as np

from tests.builders import NOON, small_airspace
from tmadesk.model.trajectory import Trajectory
from tmadesk.model.units import FT, NM

AIRSPACE = small_airspace()


def track(*points, airspace=AIRSPACE):
    """Each point is seconds after noon, NM east and north of the airport, and feet."""
    seconds, east, north, feet = np.array(points, dtype=float).T
    return Trajectory(NOON + seconds, *airspace.projection.to_globe(east * NM, north * NM), feet * FT)


def as_recorded(planned, step_s=5.0):
    """What a receiver would keep: whole knots, steps of 25 ft, and no airspeed, thrust or fuel."""
    seen = planned.at(np.append(np.arange(planned.time[0], planned.time[-1] - 1, step_s), planned.time[-1]))
    knots, steps = NM / 3600, 25 * FT
    speed, altitude = np.round(seen.ground_speed_mps / knots) * knots, np.round(seen.altitude_m / steps) * steps
    return Trajectory(seen.time, seen.lat.round(5), seen.lon.round(5), altitude, speed)
