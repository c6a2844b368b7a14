"""Landings, go-arounds and take-offs in clean tracks."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tmadesk.model.geo import Projection
from tmadesk.model.units import FT, NM, Floats
from tmadesk.traffic.aerodromes import FINAL_M, GLIDE_SLOPE, NEAR_M, TOUCHDOWN_M, Aerodromes, End, Match
from tmadesk.traffic.cleaning import Track
from tmadesk.traffic.reports import Label, Reports, usual_label

GO_AROUND_M = 2000 * FT
_APPROACH_MPS = 70.0
_LIFT_OFF_MPS = 80.0
_STRAY_M = (60.0, 150.0, 300.0, 600.0)  # heights at which to look for the final approach
_ROLL_MPS2 = 1.9  # the acceleration of an airliner's take-off roll


@dataclass(frozen=True, eq=False)
class Airborne:
    """The part of a track between two times on the ground."""

    reports: Reports
    speed_mps: Floats
    east_m: Floats
    north_m: Floats
    label: Label
    from_ground: bool  # the aircraft was seen on the ground just before

    @cached_property
    def range_m(self) -> Floats:
        return np.hypot(self.east_m, self.north_m)

    @cached_property
    def first(self) -> End:
        return self._end(np.arange(len(self.east_m)))

    @cached_property
    def last(self) -> End:
        return self._end(np.arange(len(self.east_m))[::-1])

    def until(self, count: int) -> "Airborne":
        speed, east, north = (column[:count] for column in (self.speed_mps, self.east_m, self.north_m))
        return Airborne(self.reports.take(slice(count)), speed, east, north, self.label, self.from_ground)

    def crossing_time(self, index: int, radius_m: float) -> float:
        """When the line from report `index` to the next meets a circle about the airport. They may be far apart."""
        time = self.reports.time
        if index + 1 == len(time):
            return float(time[index])
        x, y = self.east_m[index], self.north_m[index]
        dx, dy = self.east_m[index + 1] - x, self.north_m[index + 1] - y
        square, half, outside = dx * dx + dy * dy, x * dx + y * dy, x * x + y * y - radius_m**2
        root = math.sqrt(max(half * half - square * outside, 0.0))
        share = (-half - math.copysign(root, outside)) / max(square, 1e-9)
        return float(time[index] + min(max(share, 0.0), 1.0) * (time[index + 1] - time[index]))

    def _end(self, inward: np.ndarray) -> End:
        """Taken at flying speed, since an aircraft that has slowed down may have turned off the runway."""
        time, altitude = self.reports.time, self.reports.altitude_m
        soon = inward[np.abs(time[inward] - time[inward[0]]) <= 120]
        flying = self.speed_mps[inward] >= min(45.0, 0.8 * self.speed_mps[soon].max())
        inward = inward[min(int(flying.argmax()), len(inward) - 2) :]
        at = inward[0]
        away = np.hypot(self.east_m[inward] - self.east_m[at], self.north_m[inward] - self.north_m[at])
        early, late = sorted((at, inward[int((away >= 900).argmax()) or -1]))
        course = math.atan2(self.east_m[late] - self.east_m[early], self.north_m[late] - self.north_m[early])
        other = inward[int((np.abs(time[inward] - time[at]) >= 30).argmax()) or -1]
        climb = (altitude[other] - altitude[at]) / (time[other] - time[at])
        east, north, level, speed = (float(c[at]) for c in (self.east_m, self.north_m, altitude, self.speed_mps))
        return End(
            int(at), east, north, level, speed, course, float(climb), is_rough=bool(time[late] - time[early] > 60)
        )


@dataclass(frozen=True)
class RunwayEvent:
    """A touchdown or the start of a take-off roll. `unseen_m` of the way between it and the track is estimated."""

    time: float
    east_m: float
    north_m: float
    unseen_m: float


def airborne_parts(track: Track, labels: Sequence[Label], projection: Projection) -> Iterator[Airborne]:
    time = track.reports.time
    grounded = np.concatenate([[True], track.reports.on_ground, [True]])
    edges = np.flatnonzero(grounded[1:] != grounded[:-1])
    for start, end in edges.reshape(-1, 2).tolist():
        reports = track.reports.take(slice(start, end))
        if time[end - 1] - time[start] >= 20 and track.speed_mps[start:end].max() > 30:
            east, north = projection.to_plane(reports.lat, reports.lon)
            from_ground = start > 0 and time[start] - time[start - 1] < 20
            label = usual_label(labels, reports.label)
            yield Airborne(reports, track.speed_mps[start:end], east, north, label, from_ground)


def landing_of(part: Airborne, aerodromes: Aerodromes) -> tuple[Airborne, Match | None]:
    """Smoothed tracks can wander about at speed after the landing. Such a part is cut where it was last on final."""
    match, height = _landing_at_end(part, aerodromes), part.reports.altitude_m - aerodromes.home.elevation_m
    if not (match and match.runway) and height[-1] < _STRAY_M[-1] and part.range_m[-1] < NEAR_M:
        for limit in _STRAY_M:
            above = np.flatnonzero((height > limit) | (part.range_m > NEAR_M))
            count = above[-1] + 2 if len(above) else 0
            earlier = _landing_at_end(cut := part.until(count), aerodromes) if 4 < count < len(height) else None
            if earlier and earlier.runway:
                return cut, earlier
    return part, match


def _landing_at_end(part: Airborne, aerodromes: Aerodromes) -> Match | None:
    end = part.last
    match = None if end.climb_mps > 2.5 else aerodromes.landing(end)
    return match or (Match(aerodromes.home) if _is_heading_in(part, aerodromes.home.elevation_m) else None)


def takeoff_of(part: Airborne, aerodromes: Aerodromes) -> Match | None:
    """An aircraft first seen low on the approach is not leaving."""
    end, time = part.first, part.reports.time
    match = None if end.climb_mps < -2 else aerodromes.takeoff(end)
    soon = max(int(np.searchsorted(time, time[end.index] + 180)), end.index + 2)
    return match if part.reports.altitude_m[end.index : soon].max() > end.altitude_m + 100 else None


def _is_heading_in(part: Airborne, elevation_m: float) -> bool:
    """Whether coverage ends with the aircraft coming down near the glide path, though not yet lined up."""
    end, away = part.last, part.range_m[part.last.index]
    inbound = -(end.east_m * math.sin(end.course) + end.north_m * math.cos(end.course))
    descended = part.reports.altitude_m.max() - end.altitude_m
    return bool(
        away < FINAL_M
        and inbound > 0.2 * away
        and end.climb_mps < 1
        and descended > 3000 * FT
        and 0.5 * GLIDE_SLOPE * away < end.altitude_m - elevation_m < 1.3 * GLIDE_SLOPE * away + 150
    )


def touchdown(part: Airborne, match: Match, projection: Projection) -> RunwayEvent:
    """By position where the runway is known, so an altitude that is off does not move it."""
    time, end = part.reports.time, part.last
    if match.runway is None:
        return _touchdown_off_runway(part, match.aerodrome.elevation_m)
    heading = math.radians(match.runway.heading_deg)
    east, north = projection.to_plane(match.runway.lat, match.runway.lon)
    east, north = east + TOUCHDOWN_M * math.sin(heading), north + TOUCHDOWN_M * math.cos(heading)
    past = ((part.east_m - east) * math.sin(heading) + (part.north_m - north) * math.cos(heading))[: end.index + 1]
    if past[-1] < 0:
        to_go = math.hypot(end.east_m - east, end.north_m - north)
        return RunwayEvent(time[end.index] + _approach_s(to_go, end.speed_mps), east, north, to_go)
    before = np.flatnonzero(past < 0)
    pair = slice(before[-1], before[-1] + 2) if len(before) else slice(0, 1)
    return RunwayEvent(float(np.interp(0, past[pair], time[pair])), east, north, 0.0)


def _touchdown_off_runway(part: Airborne, elevation_m: float) -> RunwayEvent:
    time, altitude, end = part.reports.time, part.reports.altitude_m, part.last
    away = float(part.range_m[end.index])
    if away > 1.5 * NM or end.altitude_m > elevation_m + 250:
        to_go = max(away - 1000, (end.altitude_m - elevation_m) / GLIDE_SLOPE / 2, 1.0)
        return RunwayEvent(time[end.index] + _approach_s(to_go, end.speed_mps), 0.0, 0.0, to_go)
    above = np.flatnonzero(altitude[: end.index] > end.altitude_m + 10)
    at = above[-1] + 1 if len(above) else end.index
    return RunwayEvent(float(time[at]), float(part.east_m[at]), float(part.north_m[at]), 0.0)


def _approach_s(to_go_m: float, speed_mps: float) -> float:
    """Slowing evenly to the approach speed by 4 NM."""
    final_mps = max(min(speed_mps, _APPROACH_MPS if to_go_m > 2 * NM else 85.0), 25.0)
    slowing_m = max(to_go_m - 4 * NM, 0.0)
    return (to_go_m - slowing_m) / final_mps + 2 * slowing_m / (max(speed_mps, final_mps) + final_mps)


def start_of_roll(part: Airborne, match: Match, projection: Projection) -> RunwayEvent:
    """Counted back from the first report at speed, through a roll at even acceleration."""
    end = part.first
    lift_off = min(max(end.speed_mps, 25.0), _LIFT_OFF_MPS)
    roll_m = lift_off**2 / (2 * _ROLL_MPS2)
    east, north = projection.to_plane(match.runway.lat, match.runway.lon) if match.runway else (0.0, 0.0)
    flown = math.hypot(end.east_m - east, end.north_m - north) - (roll_m if match.runway else 0.0)
    flown = 0.0 if part.from_ground else max(flown, 0.0)
    seconds = lift_off / _ROLL_MPS2 + 2 * flown / (lift_off + max(end.speed_mps, lift_off))
    return RunwayEvent(part.reports.time[end.index] - seconds, east, north, flown)


def go_arounds(part: Airborne, elevation_m: float) -> list[float]:
    """When the aircraft came down below 2000 ft near the airport and then climbed away."""
    time, height = part.reports.time, part.reports.altitude_m - elevation_m
    low = np.flatnonzero((height < GO_AROUND_M) & (part.range_m < NEAR_M))
    found = []
    for spell in np.split(low, np.flatnonzero(np.diff(time[low]) > 60) + 1):
        if len(spell):
            lowest = spell[height[spell].argmin()]
            if min(height[: lowest + 1].max(), height[lowest:].max()) > height[lowest] + 500 * FT:
                found.append(float(time[lowest]))
    return found
