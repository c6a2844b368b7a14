"""The terminal area as its designer draws it. Parts refer to each other by name."""

from dataclasses import dataclass
from functools import cached_property
from typing import Annotated

from tmadesk.model.geo import Position, Projection
from tmadesk.model.grid import Grid
from tmadesk.model.units import NM, Airspeed, Altitude, Bearing, Distance, Latitude, Longitude, Quantity, Time


@dataclass(frozen=True)
class Restriction:
    min_altitude_m: Altitude | None = None
    max_altitude_m: Altitude | None = None
    max_cas_mps: Airspeed | None = None


@dataclass(frozen=True)
class Waypoint:
    name: str
    lat: Latitude
    lon: Longitude
    restriction: Restriction = Restriction()


@dataclass(frozen=True)
class Runway:
    """One direction of a runway, placed at its threshold. The heading is true."""

    name: str
    lat: Latitude
    lon: Longitude
    heading_deg: Bearing
    elevation_m: Altitude = 0.0
    length_m: Annotated[float, Quantity("m", low=100, high=10000)] = 3000.0


@dataclass(frozen=True)
class Leg:
    """A sequencing leg, flown level. Stacked legs are two legs over the same waypoints.

    Flights may turn to the merge point at each waypoint, and at `turn_points[i]` more, evenly spaced, after waypoint i.
    """

    name: str
    waypoints: tuple[str, ...]
    level_m: Altitude
    cas_mps: Airspeed
    turn_points: tuple[Annotated[int, Quantity(low=0, high=30)], ...] = ()


@dataclass(frozen=True)
class Final:
    """The fixes between a merge point and a runway."""

    runway: str
    fixes: tuple[str, ...] = ()


@dataclass(frozen=True)
class PointMerge:
    name: str
    merge_point: str
    legs: tuple[Leg, ...]
    finals: tuple[Final, ...]


@dataclass(frozen=True)
class Route:
    """From an entry point, its first waypoint, either onto a sequencing `leg` or straight to a `runway`.

    A flight bound for a leg may instead go direct to the merge point from any waypoint in `shortcuts`, or from where
    it crosses the boundary if `shortcut_at_boundary` is set.
    """

    name: str
    waypoints: tuple[str, ...]
    leg: str | None = None
    runway: str | None = None
    shortcuts: tuple[str, ...] = ()
    shortcut_at_boundary: bool = False

    @property
    def entry(self) -> str:
        return self.waypoints[0]


@dataclass(frozen=True)
class Obstacle:
    """An area closed at all levels: a polygon, or a circle about its one point. A storm has a start and an end."""

    name: str
    points: tuple[Position, ...]
    radius_m: Distance | None = None
    start: Time | None = None
    end: Time | None = None

    @property
    def is_temporary(self) -> bool:
        return self.start is not None or self.end is not None

    def is_active(self, start: float, end: float) -> bool:
        return (self.start is None or self.start <= end) and (self.end is None or start <= self.end)


@dataclass(frozen=True)
class Airspace:
    """`lat` and `lon` are the airport, the centre of the boundary circle and of the map's plane."""

    name: str
    lat: Latitude
    lon: Longitude
    icao: str = ""
    time_zone: str = "UTC"
    radius_m: Distance = 50 * NM
    runways: tuple[Runway, ...] = ()
    waypoints: tuple[Waypoint, ...] = ()
    entries: tuple[str, ...] = ()
    routes: tuple[Route, ...] = ()
    point_merges: tuple[PointMerge, ...] = ()
    obstacles: tuple[Obstacle, ...] = ()
    grid: Grid | None = None
    metering_fix: str | None = None  # where required times of arrival are assigned

    @cached_property
    def projection(self) -> Projection:
        return Projection(self.lat, self.lon)

    @cached_property
    def waypoint(self) -> dict[str, Waypoint]:
        return {waypoint.name: waypoint for waypoint in self.waypoints}

    @cached_property
    def runway(self) -> dict[str, Runway]:
        return {runway.name: runway for runway in self.runways}

    @cached_property
    def leg(self) -> dict[str, tuple[PointMerge, Leg]]:
        return {leg.name: (system, leg) for system in self.point_merges for leg in system.legs}
