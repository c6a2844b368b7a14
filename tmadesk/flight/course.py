"""A batch of paths cut into samples, and into the steps that descents are integrated over."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np

from tmadesk.model.geo import WGS84
from tmadesk.model.path import Path
from tmadesk.model.units import NM, Bools, Floats, Ints

LADDER_M = NM * np.concatenate(
    [np.arange(1, 16), np.arange(16, 40, 1.5), np.arange(40, 160, 2), np.geomspace(160, 12000, 130)]
)
"""Distances to go at which steps end. They are the same on every path, so paths of one length are flown alike."""

SHORTEST_STEP_M = 0.2 * NM
APART_M = 1e8  # longer than any path: it keeps a batch's paths apart on one axis
GUESSED_SPEED_MPS = 130.0  # enough to tell which hour's weather a step meets


@dataclass(frozen=True)
class Columns:
    """Arrays whose last axis runs over descents."""

    def take(self, columns: Ints) -> Self:
        return type(self)(*(getattr(self, field.name).take(columns, axis=-1) for field in fields(self)))


@dataclass(frozen=True)
class Steps(Columns):
    """As [step, path], from the touchdown outwards. Step i ends at row i; a short path repeats its last row."""

    to_go_m: Floats
    length_m: Floats
    lat: Floats  # of the middle
    lon: Floats
    time: Floats
    east: Floats  # the mean direction of flight
    north: Floats
    min_altitude_m: Floats  # infinite where there is no restriction
    max_altitude_m: Floats
    max_cas_mps: Floats
    elevation_m: Floats  # by path alone

    @property
    def last_row(self) -> Ints:
        return self.to_go_m.argmax(axis=0)

    def between(self, near: Ints, far: Ints) -> "Steps":
        """Each path's rows from `near` to `far`. The limits that were passed before `far` hold at it."""
        rows = np.minimum(near + np.arange((far - near).max() + 1)[:, None], far)
        columns = np.arange(len(near))
        cut = {f.name: getattr(self, f.name)[rows, columns] for f in fields(self) if f.name != "elevation_m"}
        cut["length_m"] = _differences(cut["to_go_m"])
        for name in ("max_altitude_m", "max_cas_mps"):
            cut[name] = np.where(rows == far, onwards(np.minimum, getattr(self, name))[far, columns], cut[name])
        return replace(self, **cut)

    @property
    def on_leg(self) -> Bools:
        """The fixes that name both a level and a speed."""
        return (self.min_altitude_m == self.max_altitude_m) & np.isfinite(self.max_cas_mps)


class Course:
    """Samples are flat arrays, path after path, each from its touchdown outwards.

    Every fix is a sample, but only the ends and restricted fixes bound a step. `marks_m` are further distances to go
    at which each path needs a sample.
    """

    def __init__(self, paths: Sequence[Path], start_times: Floats, marks_m: Sequence[Sequence[float]]) -> None:
        self.paths = paths
        fixes = _Fixes(paths)
        rungs = _rungs(fixes)
        marks = np.array([at * APART_M + m for at, row in enumerate(marks_m) for m in row if 0 < m < fixes.total_m[at]])
        axis = np.concatenate([fixes.axis_m, rungs, marks])
        order = np.argsort(axis, kind="stable")
        is_fix = order < len(fixes.axis_m)
        behind = np.cumsum(is_fix) - 1  # the fix at or next after each sample, in the order of flight
        self.axis_m, self.owner = axis[order], fixes.owner[behind]
        self.to_go_m = self.axis_m - self.owner * APART_M
        self.at_fix = np.flatnonzero(is_fix)
        self.first_fix = np.append(fixes.first, len(fixes.owner))
        self.first = np.append(self.at_fix[fixes.first], len(axis))
        self.length_m = np.diff(self.to_go_m, prepend=0.0).clip(min=0)  # of the piece that each sample begins
        self.lat, self.lon, track = fixes.between(behind, self.axis_m)
        self.lat[is_fix], self.lon[is_fix] = fixes.lat, fixes.lon
        self.east, self.north = np.roll(np.sin(track), 1), np.roll(np.cos(track), 1)  # along that piece
        touchdowns = self.first[:-1]
        self.east[touchdowns], self.north[touchdowns] = np.sin(track[touchdowns]), np.cos(track[touchdowns])
        self.guessed_time = start_times[self.owner] + (fixes.total_m[self.owner] - self.to_go_m) / GUESSED_SPEED_MPS
        bounds_step = np.concatenate([fixes.bounds_step, np.ones(len(rungs), bool), np.zeros(len(marks), bool)])[order]
        self._ends = np.flatnonzero(bounds_step)
        self._rows, self._real = _padded(self._ends, self.owner[self._ends])
        self.steps = self._steps(fixes, np.where(is_fix, behind, -1))

    def spread(self, at_steps: Floats) -> Floats:
        """Values at the ends of steps, interpolated to every sample."""
        values = at_steps.T[self._real.T]
        spread = np.interp(self.axis_m, self.axis_m[self._ends], values)
        spread[self._ends] = values
        return spread

    def since_touchdown(self, pieces: Floats) -> Floats:
        """Sums along each path, outwards."""
        sums = np.cumsum(pieces)
        return sums - sums[self.first[self.owner]]

    def _steps(self, fixes: "_Fixes", fix_at: Ints) -> Steps:
        rows = self._rows
        length = _differences(self.to_go_m[rows])
        east, north = (
            _differences(np.cumsum(part * self.length_m)[rows]) / np.maximum(length, 1e-3)
            for part in (self.east, self.north)
        )
        lat, lon = self.lat[rows], self.lon[rows]
        middle_lon = (lon - ((_differences(lon) + 180) % 360 - 180) / 2 + 180) % 360 - 180
        unrestricted = [[-np.inf], [np.inf], [np.inf]]
        low, high, speed = np.append(fixes.restrictions, unrestricted, axis=1)[:, fix_at[rows]]
        elevation = np.array([path.runway.elevation_m for path in self.paths], dtype=float)
        middle_lat, time = lat - _differences(lat) / 2, self.guessed_time[rows]
        return Steps(self.to_go_m[rows], length, middle_lat, middle_lon, time, east, north, low, high, speed, elevation)


class _Fixes:
    """The fixes of all paths, each path's from its touchdown outwards."""

    def __init__(self, paths: Sequence[Path]) -> None:
        fixes = [fix for path in paths for fix in reversed(path.fixes)]
        counts = np.array([len(path.fixes) for path in paths])
        last = np.cumsum(counts) - 1
        self.first, self.owner = last - counts + 1, np.repeat(np.arange(len(paths)), counts)
        self.lat, self.lon = np.array([[fix.lat for fix in fixes], [fix.lon for fix in fixes]], dtype=float)
        limits = [fix.restriction for fix in fixes]
        given = np.array([(r.min_altitude_m, r.max_altitude_m, r.max_cas_mps) for r in limits], dtype=float).T
        self.restrictions = np.where(np.isnan(given), [[-np.inf], [np.inf], [np.inf]], given)
        self.bounds_step = ~np.isnan(given).all(axis=0)
        self.bounds_step[self.first] = self.bounds_step[last] = True
        self._before = np.arange(len(fixes)) + 1  # the fix that is flown before each
        self._before[last] = last
        self._back_deg, self._ahead_deg, self._gap_m = WGS84.inv(
            self.lon, self.lat, self.lon[self._before], self.lat[self._before]
        )
        self._gap_m = np.round(self._gap_m * 1024) / 1024  # sums of these are exact, whatever else is in the batch
        outwards = np.cumsum(self._gap_m) - self._gap_m
        to_go = outwards - outwards[self.first[self.owner]]
        self.total_m, self.axis_m = to_go[last], to_go + self.owner * APART_M

    def between(self, behind: Ints, axis_m: Floats) -> tuple[Floats, Floats, Floats]:
        """Latitude, longitude and track in radians. Normal vectors know no date line and no pole."""
        share = (axis_m - self.axis_m[behind]) / np.maximum(self._gap_m[behind], 1e-3)
        lat, lon = np.radians(self.lat), np.radians(self.lon)
        normal = np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
        arc = self._gap_m[behind] / (np.pi * WGS84.a)
        near, far = (part * np.sinc(part * arc) for part in (1 - share, share))  # even along the great circle
        x, y, z = near * normal[:, behind] + far * normal[:, self._before[behind]]
        turn = (self._ahead_deg - self._back_deg) % 360 - 180
        track = np.radians(self._back_deg[behind] + 180 + share * turn[behind])
        return np.degrees(np.arctan2(z, np.sqrt(x * x + y * y))), np.degrees(np.arctan2(y, x)), track


def _rungs(fixes: _Fixes) -> Floats:
    """The ladder on each path, but for rungs that crowd a fix at which a step ends anyway."""
    owner, rung = np.nonzero(fixes.total_m[:, None] > LADDER_M)
    axis, ends = owner * APART_M + np.round(LADDER_M[rung]), fixes.axis_m[fixes.bounds_step]
    after = np.searchsorted(ends, axis).clip(max=len(ends) - 1)
    return axis[np.minimum(ends[after] - axis, axis - ends[after - 1]) > SHORTEST_STEP_M]


def onwards(extreme: np.ufunc, rows: Floats) -> Floats:
    """The extreme over all that has been flown so far."""
    return extreme.accumulate(rows[::-1], axis=0)[::-1]


def _padded(samples: Ints, owner: Ints) -> tuple[Ints, Bools]:
    """The samples as [row, owner], each column filled up with its last, and which rows are not filling."""
    counts = np.bincount(owner)
    row = np.arange(counts.max())[:, None]
    return samples[np.cumsum(counts) - counts + np.minimum(row, counts - 1)], row < counts


def _differences(rows: Floats) -> Floats:
    return np.diff(rows, axis=0, prepend=rows[:1])
