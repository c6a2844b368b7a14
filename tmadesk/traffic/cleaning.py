"""From one aircraft's reports to clean tracks, a sample every few seconds."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple, TypeVar

import numpy as np

from tmadesk.model.units import FT, NM, Bools, Floats, Ints
from tmadesk.traffic.reports import Label, Reports, Tally

STEP_S = 5.0
GAP_S = 600.0
MAX_SPEED_MPS = 370.0
MAX_CLIMB_MPS = 35.0
_DEGREE_M = 60 * NM
_NEAR_DEG = 0.03
_DENSE_S = 15.0  # steps short enough for a track to be nearly straight
_PIECE = 16  # at most, of reports that are kept or dropped together, where a track has jumps
_LOOK_BACK = 300  # pieces

Amount = TypeVar("Amount", float, Floats)


class Track(NamedTuple):
    """`speed_mps` is the ground speed that the positions give."""

    reports: Reports
    speed_mps: Floats


def by_aircraft(reports: Reports, labels: Sequence[Label], tally: Tally) -> Iterator[tuple[Reports, float]]:
    """Each aircraft's fresh reports in time order, a few seconds apart, and the share of all that is then done."""
    if not len(reports.time):
        return
    names, numbers = np.unique([label.aircraft for label in labels], return_inverse=True)
    aircraft = numbers.astype(np.min_scalar_type(len(names)))[reports.label]  # small numbers sort much faster
    order, ends = np.argsort(aircraft, kind="stable"), np.cumsum(np.bincount(aircraft))
    for rows, end in zip(np.split(order, ends[:-1]), ends, strict=True):
        if len(rows):
            rows = rows[np.argsort(reports.time[rows], kind="stable")]
            own = reports.take(rows[_fresh(reports.time[rows], reports.lat[rows], reports.lon[rows], tally)])
            columns: list[Any] = [column.astype(float) if column.dtype == np.float32 else column for column in own]
            yield Reports(*columns), end / len(order)


def _fresh(time: Floats, lat: Floats, lon: Floats, tally: Tally) -> Bools:
    """A report far from the one before it stays, whenever it came: it may be another aircraft's."""
    moved = np.abs(_steps(lat)) + np.abs(_steps(lon))
    is_near, is_repeat, is_stale = moved < _NEAR_DEG, _steps(time) == 0, moved == 0
    is_repeat &= is_near
    tally.dropped["repeated times"] += int(np.count_nonzero(is_repeat))
    tally.dropped["stale positions"] += int(np.count_nonzero(is_stale & ~is_repeat))
    keep = np.concatenate([[True], ~(is_repeat | is_stale)])
    rows = keep.nonzero()[0]
    keep[rows[1:-1]] = (_steps(time[rows[:-1]] // STEP_S) > 0) | ~is_near[rows[1:-1] - 1]
    return keep


def clean(reports: Reports, labels: Sequence[Label], elevation_m: float, tally: Tally) -> Iterator[Track]:
    for part in _by_callsign(reports, labels):
        for visit in _visits(part, labels, elevation_m):
            for track in _without_jumps(visit, tally):
                yield _with_sound_altitudes(track, elevation_m, tally)


def _steps(values: np.ndarray) -> np.ndarray:
    """`np.diff`, whose own checks take longer than the subtraction on a short track."""
    return values[1:] - values[:-1]


def _callsigns(reports: Reports, labels: Sequence[Label]) -> Ints:
    """A number for each report's callsign. One without takes the callsign before it."""
    found, places = np.unique(reports.label, return_inverse=True)
    numbers = {"": 0}
    given = np.array([numbers.setdefault(labels[index].callsign, len(numbers)) for index in found])[places]
    return given[np.maximum.accumulate(np.where(given > 0, np.arange(len(given)), given.astype(bool).argmax()))]


def _by_callsign(reports: Reports, labels: Sequence[Label]) -> Iterator[Reports]:
    """Callsigns that keep alternating are two aircraft under one address."""
    if np.count_nonzero(_steps(reports.label)) > 0.2 * len(reports.time) > 4:
        callsigns = _callsigns(reports, labels)
        if np.count_nonzero(_steps(callsigns)) > 0.2 * len(callsigns):
            yield from (reports.take(callsigns == number) for number in np.unique(callsigns))
            return
    yield reports


def _plane(reports: Reports) -> tuple[Floats, Floats]:
    """Rough metres east and north: enough to compare neighbouring reports, and far cheaper than a projection."""
    east = reports.lon - reports.lon[len(reports.lon) // 2]
    east -= 360 * np.rint(east / 360)
    return east * np.cos(np.radians(reports.lat)) * _DEGREE_M, reports.lat * _DEGREE_M


def _reach_m(seconds: Amount) -> Amount:
    """How far an aircraft can get, allowing for positions that are stamped a little late."""
    return MAX_SPEED_MPS * (seconds + 2) + 300


def _visits(reports: Reports, labels: Sequence[Label], elevation_m: float) -> Iterator[Reports]:
    """Split where the aircraft was away, on the ground, or went on under a new callsign."""
    east, north = _plane(reports)
    seconds, metres = _steps(reports.time), np.hypot(_steps(east), _steps(north))
    label = labels[reports.label[0]]
    if label.flight and (label.origin or label.destination):
        cut = seconds > 6 * 3600
    else:
        cut = seconds > GAP_S
        if cut.any() and (label.flight or np.median(seconds) > 120):  # it may have flown on between two reports
            cut &= (metres < 75 * seconds) | (seconds > 3 * 3600)
        low = ~(reports.altitude_m > elevation_m + 3000 * FT)
        cut |= (seconds > 120) & (metres < 20 * seconds) & low[1:] & low[:-1]
        if (reports.label != reports.label[0]).any():
            renamed = _steps(_callsigns(reports, labels)) != 0
            lasting = np.diff(np.flatnonzero(np.concatenate([[True], renamed, [True]]))) >= 10
            renamed[renamed] = lasting[1:] & lasting[:-1]
            cut |= renamed & ((seconds > 120) | (metres > _reach_m(seconds) + 5 * NM))
    for start, end in pairwise([0, *(cut.nonzero()[0] + 1), len(reports.time)]):
        yield reports.take(slice(start, end))


def _without_jumps(reports: Reports, tally: Tally, rivals: int = 2) -> Iterator[Reports]:
    east, north = _plane(reports)
    time = reports.time
    jumps = np.hypot(_steps(east), _steps(north)) > _reach_m(_steps(time))
    keep = np.ones(len(time), bool)
    if jumps.any():
        x, y, t = east.tolist(), north.tolist(), time.tolist()
        keep = _heaviest_chain(
            jumps, np.ones(len(time)), lambda a, b: math.hypot(x[b] - x[a], y[b] - y[a]) <= _reach_m(t[b] - t[a])
        )
        dropped = ~keep
        if rivals and dropped.sum() >= max(60, 0.2 * len(time)):  # perhaps another aircraft under the same name
            yield from _without_jumps(reports.take(dropped), tally, rivals - 1)
        else:
            tally.dropped["position jumps"] += int(dropped.sum())
    rows = np.flatnonzero(keep)
    rows = rows[np.concatenate([[True], _steps(time[rows]) > 0])]
    for _ in range(3):
        if not (spikes := _detours(time[rows], east[rows], north[rows])).any():
            break
        tally.dropped["position jumps"] += int(spikes.sum())
        rows = rows[~spikes]
    yield reports if len(rows) == len(time) else reports.take(rows)


def _detours(time: Floats, east: Floats, north: Floats) -> Bools:
    """Single reports that lie off the line between their neighbours, though within reach of them."""
    metres = np.hypot(_steps(east), _steps(north))
    extra = np.zeros(len(time) + 2)
    if len(time) > 2:
        detour = metres[1:] + metres[:-1] - np.hypot(east[2:] - east[:-2], north[2:] - north[:-2])
        extra[2:-2] = np.where(time[2:] - time[:-2] < 2 * _DENSE_S, detour, 0)
    return (extra[1:-1] > 300) & (extra[1:-1] >= extra[:-2]) & (extra[1:-1] > extra[2:])


def _heaviest_chain(jumps: Bools, weights: Floats, can_follow: Callable[[int, int], bool]) -> Bools:
    """The weightiest selection of reports in which each can follow the one before, by dynamic programming.

    Unlike a moving median, it removes long runs of false reports, and it leaves the true ones as they are.
    """
    count = len(weights)
    beside = np.flatnonzero(jumps)[:, None] + np.arange(3)  # a report on either side of a jump stands alone
    starts = np.union1d(beside[beside < count], np.arange(0, count, min(1 + count // 64, _PIECE))).tolist()
    ends = [*starts[1:], count]
    totals: list[float] = []
    ceilings: list[float] = []
    parents: list[int] = []
    for piece, weight in enumerate(np.add.reduceat(weights, starts).tolist()):
        best, parent = 0.0, -1
        for earlier in range(piece - 1, max(piece - _LOOK_BACK, 0) - 1, -1):
            if ceilings[earlier] <= best:
                break
            if totals[earlier] > best and can_follow(ends[earlier] - 1, starts[piece]):
                best, parent = totals[earlier], earlier
        totals.append(best + weight)
        ceilings.append(max(totals[-1], ceilings[-1]) if ceilings else totals[-1])
        parents.append(parent)
    keep = np.zeros(count, bool)
    piece = totals.index(ceilings[-1])
    while piece >= 0:
        keep[starts[piece] : ends[piece]] = True
        piece = parents[piece]
    return keep


def speed_over(time: Floats, east: Floats, north: Floats, at: Floats, half_window_s: float) -> Floats:
    before, after = np.maximum(at - half_window_s, time[0]), np.minimum(at + half_window_s, time[-1])
    moved = (np.interp(after, time, axis) - np.interp(before, time, axis) for axis in (east, north))
    return np.hypot(*moved) / np.maximum(after - before, 1e-3)


def _with_sound_altitudes(reports: Reports, elevation_m: float, tally: Tally) -> Track:
    """Also settles which reports are on the ground: the flag is often missing, and sometimes wrong."""
    time = reports.time
    speed = speed_over(time, *_plane(reports), time, 10.0)
    height = reports.altitude_m - elevation_m
    on_ground = (
        (reports.on_ground & (speed < 40)) | ((speed < 25) & ~(height > 300)) | ((speed < 10) & ~(height > 1500))
    )
    given = ~np.isnan(height) & ~on_ground & ~(reports.on_ground & (reports.altitude_m == 0))
    rows = np.flatnonzero(given & (reports.altitude_m > -2000 * FT) & (reports.altitude_m < 60_000 * FT))
    rows = rows[_sound_altitudes(time[rows], reports.altitude_m[rows])]
    altitude = np.full(len(time), math.nan)
    if len(rows):
        tally.repaired["altitude spikes"] += int(given.sum()) - len(rows)
        tally.repaired["missing altitudes"] += int((~given & ~on_ground & ~reports.on_ground).sum())
        altitude = np.interp(time, time[rows], reports.altitude_m[rows])
        # Past the last altitude there is nothing to interpolate, but an aircraft on the ground is at the airport's.
        outside = (time < time[rows[0]]) | (time > time[rows[-1]])
        if (rolling := outside & (on_ground | reports.on_ground)).any():
            known = np.union1d(rows, np.flatnonzero(rolling))
            altitude[rolling] = np.minimum(altitude[rolling], elevation_m)
            altitude = np.interp(time, time[known], altitude[known])
    return Track(reports._replace(altitude_m=altitude, on_ground=on_ground), speed)


def _sound_altitudes(time: Floats, altitude: Floats) -> Ints:
    """The rows to keep. Lone spikes go first, which mostly spares the search for a chain."""
    rows = _without_lone_spikes(np.arange(len(time)), time, altitude)
    climbs = _steps(altitude[rows])
    if (jumps := np.abs(climbs) > _climb_m(_steps(time[rows]))).any():
        z, t = altitude[rows].tolist(), time[rows].tolist()
        # A frozen altitude is the likelier to be false.
        weights = np.concatenate([[1.0], np.where(climbs == 0, 0.3, 1.0)])
        keep = _heaviest_chain(jumps, weights, lambda a, b: abs(z[b] - z[a]) <= _climb_m(t[b] - t[a]))
        rows = _without_lone_spikes(rows[keep], time, altitude)
    return rows


def _climb_m(seconds: Amount) -> Amount:
    return MAX_CLIMB_MPS * seconds + 75


def _without_lone_spikes(rows: Ints, time: Floats, altitude: Floats) -> Ints:
    climbs = _steps(altitude[rows])
    sharp = (np.abs(climbs) > 60) & (_steps(time[rows]) < _DENSE_S)
    if not sharp.any():
        return rows
    spikes = sharp[1:] & sharp[:-1] & (climbs[1:] * climbs[:-1] < 0)
    return rows[~np.concatenate([[False], spikes, [False]])]
