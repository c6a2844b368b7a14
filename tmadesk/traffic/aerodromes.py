"""Which airport and runway the low end of a track belongs to."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tmadesk.model.airspace import Runway
from tmadesk.model.geo import Projection, bearing_deg, distance_m
from tmadesk.model.units import FT, NM

GLIDE_SLOPE = math.tan(math.radians(3))
TOUCHDOWN_M = 300.0  # past the threshold
LIFT_OFF_M = 1800.0
NEAR_M = 6 * NM  # a low track that ends this near an airport landed there, on whatever heading
LOW_M = 3000 * FT
FINAL_M = 15 * NM  # as far out as a track that is lined up with a runway counts


@dataclass(frozen=True)
class Aerodrome:
    icao: str
    lat: float
    lon: float
    elevation_m: float
    runways: tuple[Runway, ...] = ()
    iata: str = ""


@dataclass(frozen=True)
class End:
    """Where a flight was last seen landing or first seen leaving, on the airspace's plane."""

    index: int
    east_m: float
    north_m: float
    altitude_m: float
    speed_mps: float
    course: float  # radians from north
    climb_mps: float
    is_rough: bool = False  # the course is that of a long chord, which may cut a turn


@dataclass(frozen=True)
class Match:
    """`along_m` is how far past the runway's threshold the end lies; it is negative on the approach."""

    aerodrome: Aerodrome
    runway: Runway | None = None
    along_m: float = 0.0

    @property
    def elevation_m(self) -> float:
        return (self.runway or self.aerodrome).elevation_m


def angle_between(a_deg: float, b_deg: float) -> float:
    return abs((a_deg - b_deg + 180) % 360 - 180)


def is_same_runway(a: Runway, b: Runway) -> bool:
    aside = distance_m(a, b) * math.sin(math.radians(bearing_deg(a, b) - a.heading_deg))
    return angle_between(a.heading_deg, b.heading_deg) < 15 and abs(aside) < 150


class Aerodromes:
    """The first is the airspace's own."""

    def __init__(self, aerodromes: Sequence[Aerodrome], projection: Projection) -> None:
        self.home = aerodromes[0]
        self._all = tuple(aerodromes)
        self._centres = projection.to_plane(np.array([a.lat for a in self._all]), np.array([a.lon for a in self._all]))
        self._runways = [(aerodrome, runway) for aerodrome in self._all for runway in aerodrome.runways]
        columns = [(r.lat, r.lon, math.radians(r.heading_deg), r.elevation_m, r.length_m) for _, r in self._runways]
        lat, lon, self._course, self._elevation, self._length = np.array(columns).reshape(-1, 5).T.copy()
        self._east, self._north = projection.to_plane(lat, lon)
        self._sin, self._cos = np.sin(self._course), np.cos(self._course)
        self._longest = np.array([max((r.length_m for r in a.runways), default=0.0) for a in self._all])
        self._longest[0] = math.inf
        self._ceiling_m = max(a.elevation_m for a in self._all) + 3300  # above any final approach or initial climb

    def landing(self, end: End) -> Match | None:
        if end.altitude_m > self._ceiling_m:
            return None
        along, aside, turned, height = self._from_runways(end)
        to_go = np.maximum(TOUCHDOWN_M - along, 0)
        fits = (
            (turned < math.radians(30))
            & (aside < 400 + 0.15 * to_go)
            & (to_go < FINAL_M)
            & (along < self._length + 300)
            & (height < 400 + 1.5 * GLIDE_SLOPE * to_go)
        )
        cost = aside / (100 + 0.04 * to_go) + turned / 0.2 + np.abs(height - GLIDE_SLOPE * to_go) / 200 + to_go / 8000
        return self._best(end, fits, cost, along)

    def takeoff(self, end: End) -> Match | None:
        if end.altitude_m > self._ceiling_m:
            return None
        along, aside, turned, height = self._from_runways(end)
        flown = np.maximum(along - LIFT_OFF_M, 0)
        fits = (
            (turned < math.radians(30))
            & (aside < 400 + 0.2 * flown)
            & (along > -1000)
            & (flown < NEAR_M)
            & (height < 400 + 0.25 * flown)
        )
        cost = aside / (100 + 0.08 * flown) + turned / 0.2 + np.abs(height - 0.11 * flown) / 300 + flown / 8000
        cost += 2 * ((along > self._length - 300) & (height < 100))  # still on the ground where the runway ends
        # First seen in a turn, it may have left from any runway.
        is_straight = fits & (aside < 150 + 0.03 * flown) & ((flown < 1000) | (turned < math.radians(12)))
        if is_straight.any():
            return self._best(end, is_straight, cost, along)
        match = self._best(end, fits, cost, along)
        return match and Match(match.aerodrome)

    def _from_runways(self, end: End) -> tuple[np.ndarray, ...]:
        east, north = end.east_m - self._east, end.north_m - self._north
        turned = np.abs((end.course - self._course + math.pi) % math.tau - math.pi)
        aside = np.abs(east * self._cos - north * self._sin)
        if end.is_rough:
            turned = np.where(aside < 300, turned / 3, turned)
        return east * self._sin + north * self._cos, aside, turned, end.altitude_m - self._elevation

    def _best(self, end: End, fits: np.ndarray, cost: np.ndarray, along: np.ndarray) -> Match | None:
        # An airliner does not use the airstrip that it happens to be lined up with.
        needed_m = 1200.0 if end.speed_mps > 60 else 0.0
        nearest = self._nearest(end, needed_m)
        if not (fits := fits & (self._length >= needed_m)).any():
            return nearest
        best = int(np.where(fits, cost, math.inf).argmin())
        aligned = Match(*self._runways[best], float(along[best]))
        if nearest and nearest.aerodrome is not aligned.aerodrome:
            here = self._all.index(nearest.aerodrome)
            away = math.hypot(end.east_m - self._centres[0][here], end.north_m - self._centres[1][here])
            is_down = away < 1.5 * NM and end.altitude_m - nearest.aerodrome.elevation_m < 250
            if abs(aligned.along_m) > (3 * NM if is_down else 8 * NM):
                return nearest
        return aligned

    def _nearest(self, end: End, needed_m: float) -> Match | None:
        away = np.hypot(end.east_m - self._centres[0], end.north_m - self._centres[1])
        # A small field claims only what is right over it.
        away = np.where(self._longest >= max(needed_m, 1), away, 4 * away + (NM if needed_m else 0))
        aerodrome = self._all[int(away.argmin())]
        return Match(aerodrome) if away.min() < NEAR_M and end.altitude_m - aerodrome.elevation_m < LOW_M else None


def infer_runways(ends: Sequence[End], elevation_m: float, projection: Projection) -> tuple[Runway, ...]:
    """One runway for each line that final approaches share, named by its true heading."""
    lines = []
    left = np.array([(end.east_m, end.north_m, end.course, end.altitude_m - elevation_m) for end in ends])
    while len(left):
        east, north, course, height = left.T
        seeds = course[:: max(1, len(left) // 200), None]
        agree = np.cos(course - seeds) > math.cos(math.radians(8))
        parallel = agree[agree.sum(axis=1).argmax()]
        heading = math.atan2(np.median(np.sin(course[parallel])), np.median(np.cos(course[parallel])))
        right = east * math.cos(heading) - north * math.sin(heading)
        offset = np.sort(right[parallel])[parallel.sum() // 2]
        members = parallel & (np.abs(right - offset) < 300)
        if members.sum() >= max(1, 0.05 * len(ends)) and abs(offset) < 2 * NM:
            ground = east * math.sin(heading) + north * math.cos(heading) + np.maximum(height, 0) / GLIDE_SLOPE
            # Pressure altitude may be 400 ft off, which is 1.3 NM on the glide path; the airport's centre bounds it.
            threshold = float(np.clip(np.median(ground[members]) - TOUCHDOWN_M, -2500, -500))
            lines.append((round(math.degrees(heading) / 10) % 36 or 36, float(offset), heading, threshold))
        left = left[~members]
    runways = []
    for line in (lines := sorted(lines)):
        number, offset, heading, along = line
        twins = [other for other in lines if other[0] == number]
        side = {1: [""], 2: "LR", 3: "LCR"}.get(len(twins), "ABCDEFGHIJKLMNOPQRST")[twins.index(line)]
        sin, cos = math.sin(heading), math.cos(heading)
        lat, lon = projection.to_globe(along * sin + offset * cos, along * cos - offset * sin)
        runways.append(Runway(f"{number:02}{side}", lat, lon, round(math.degrees(heading) % 360, 1), elevation_m))
    return tuple(runways)
