"""How early a set of arrivals fell into sequence. Each track ends at its final point."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from tmadesk.analysis.fuel import evenly_sampled
from tmadesk.model.geo import Projection
from tmadesk.model.trajectory import Trajectory
from tmadesk.model.units import NM, Floats, Ints

CELL_M = 1 * NM
HORIZONS_S = np.arange(0.0, 901.0, 30.0)
"""The times to final at which the curves are sampled."""
PRESSURE_WINDOW_S = 120.0
THROUGHPUT_PERIOD_S = 300.0

_STEP_S = 1.0


@dataclass(frozen=True, eq=False)
class TimeGrid:
    """The minimum time to final, indexed [north, east], and NaN where no track passed.

    The grid is square, with the airport on the corner between its four middle cells.
    """

    time_s: Floats

    @property
    def reach_m(self) -> float:
        return len(self.time_s) / 2 * CELL_M

    def spread(self, radius_m: float) -> float:
        """The share of the boundary circle that lies in cells with a track."""
        centres = (np.arange(len(self.time_s)) + 0.5) * CELL_M - self.reach_m
        inside = np.hypot(centres, centres[:, None]) <= radius_m
        return float(np.isfinite(self.time_s[inside]).sum()) * CELL_M**2 / (math.pi * radius_m**2)


@dataclass(frozen=True, eq=False)
class Sequencing:
    """Arrays have a column for each of `HORIZONS_S`, with NaN where there is nothing to measure."""

    grid: TimeGrid
    deviation_s: Floats  # a row for each leader and its trailer, by the trailer's time to final
    pressure: Floats  # a row for each flight, by its time to final
    peak_throughput: Floats  # the most flights that cross that minimum time to final in five minutes
    mean_throughput: Floats

    @property
    def metering_effort(self) -> Floats:
        """Against the throughput 30 s from final."""
        return self.peak_throughput - self.peak_throughput[1]


@dataclass(frozen=True, eq=False)
class _Approach:
    time: Floats
    minimum_s: Floats  # to final, from where the flight is at each time

    def minimum_at(self, times: Floats) -> Floats:
        return np.interp(times, self.time, self.minimum_s, left=np.nan, right=np.nan)

    @property
    def final(self) -> float:
        return float(self.time[-1])


def sequencing(streams: Sequence[Sequence[Trajectory]], projection: Projection) -> Sequencing:
    """A stream is the flights that are spaced against each other: all of them, or those of one independent runway."""
    tracks = [[evenly_sampled(t, _STEP_S) for t in sorted(stream, key=lambda t: t.time[-1])] for stream in streams]
    cells = {track: _cells(track, projection) for stream in tracks for track in stream}
    half = max(int(np.abs(own).max()) for own in cells.values()) + 1
    minimum_s = np.full((2 * half, 2 * half), np.nan)
    for track, own in cells.items():
        np.fmin.at(minimum_s, tuple(own + half), track.time[-1] - track.time)
    queues = [[_Approach(t.time, minimum_s[tuple(cells[t] + half)]) for t in stream] for stream in tracks]
    deviations = np.reshape([_deviation_s(*pair) for q in queues for pair in pairwise(q)], (-1, len(HORIZONS_S)))
    pressures = np.array([row for queue in queues for row in _pressures(queue)])
    peak, mean = _throughput([one for queue in queues for one in queue])
    return Sequencing(TimeGrid(minimum_s), deviations, pressures, peak, mean)


def by_horizon(rows: Floats, quantile: float | None = None) -> Floats:
    """A quantile of each column, or its mean. NaN is passed over."""
    columns = (column[np.isfinite(column)] for column in rows.T)
    reduce = np.mean if quantile is None else lambda values: np.quantile(values, quantile)
    return np.array([reduce(column) if len(column) else np.nan for column in columns])


def _cells(track: Trajectory, projection: Projection) -> Ints:
    east, north = projection.to_plane(track.lat, track.lon)
    return np.floor(np.array([north, east]) / CELL_M).astype(np.int64)


def _deviation_s(leader: _Approach, trailer: _Approach) -> Floats:
    """Going back by their spacing at final puts the leader as far from its own final as the trailer is."""
    return trailer.minimum_at(trailer.final - HORIZONS_S) - leader.minimum_at(leader.final - HORIZONS_S)


def _pressures(stream: Sequence[_Approach]) -> list[Floats]:
    starts, finals = np.array([(one.time[0], one.final) for one in stream]).reshape(-1, 2).T
    rows = []
    for one in stream:
        times = one.final - HORIZONS_S
        own = one.minimum_at(times)
        present = np.flatnonzero((starts <= times[0]) & (finals >= times[-1])).tolist()
        count = sum(np.abs(stream[index].minimum_at(times) - own) <= PRESSURE_WINDOW_S / 2 for index in present)
        rows.append(np.where(np.isnan(own), np.nan, count))
    return rows


def _throughput(approaches: Sequence[_Approach]) -> tuple[Floats, Floats]:
    """The peak and the mean, over periods that start every 30 s and hold a crossing."""
    crossings = np.array([_crossing_times(one) for one in approaches])
    peak, mean = np.full((2, len(HORIZONS_S)), np.nan)
    for index, column in enumerate(crossings.T):
        if len(times := np.sort(column[np.isfinite(column)])):
            starts = np.arange(times[0] - THROUGHPUT_PERIOD_S, times[-1] + 1, HORIZONS_S[1])
            counts = np.searchsorted(times, starts + THROUGHPUT_PERIOD_S) - np.searchsorted(times, starts)
            peak[index], mean[index] = counts.max(), counts[counts > 0].mean()
    return peak, mean


def _crossing_times(one: _Approach) -> Floats:
    """When it first came within each horizon; NaN for those that it started inside."""
    first = np.searchsorted(-np.minimum.accumulate(one.minimum_s), -HORIZONS_S)
    return np.where(first > 0, one.time[np.minimum(first, len(one.time) - 1)], np.nan)
