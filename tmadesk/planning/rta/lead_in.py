"""Where a recorded flight was when its time would have been assigned."""

from dataclasses import replace

import numpy as np

from tmadesk.model.path import Fix, Path
from tmadesk.model.traffic import EntryState, Flight
from tmadesk.model.trajectory import Trajectory
from tmadesk.model.units import FT, NM

STEP_M = 25 * NM
"""Between the points taken from a track."""
SHORTEST_M = 1 * NM
LEVEL_M = 500 * FT


def with_lead_in(flight: Flight, path: Path, track: Trajectory | None, outside_m: float) -> tuple[Flight, Path]:
    """The flight as it was `outside_m` before its entry, or as far back as it was recorded, and its path from there.

    A climb is not followed. Recorded altitudes and speeds are dropped: the flight is on its least-fuel descent.
    """
    if outside_m < SHORTEST_M or track is None or flight.entry_state.lat is None:
        return flight, path
    if not track.time[0] < flight.time < track.time[-1]:
        return flight, path
    outside = track.between(float(track.time[0]), flight.time)
    top = int((outside.altitude_m >= outside.altitude_m.max() - LEVEL_M).argmax())
    flown_m = outside.distance_m
    if (recorded_m := flown_m[-1] - flown_m[top]) < SHORTEST_M:
        return flight, path
    marks_m = np.linspace(flown_m[top], flown_m[-1], int(np.ceil(recorded_m / STEP_M)) + 1)
    coarse = outside.at(np.interp(marks_m, flown_m, outside.time))
    start = float(np.interp(coarse.distance_m[-1] - outside_m, coarse.distance_m, coarse.time))
    points = coarse.between(start, flight.time)
    fixes = [Fix(None, lat, lon) for lat, lon in zip(points.lat[:-1].tolist(), points.lon[:-1].tolist(), strict=True)]
    earlier = replace(flight, time=start, entry_state=EntryState(fixes[0].lat, fixes[0].lon))
    return earlier, replace(path, fixes=(*fixes, *path.fixes))
