"""Positions on WGS-84, and the flat plane around an airport."""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol, TypeVar

from pyproj import Geod, Proj

from tmadesk.model.units import Floats, Latitude, Longitude

WGS84 = Geod(ellps="WGS84")

Coordinate = TypeVar("Coordinate", float, Floats)


class Located(Protocol):
    @property
    def lat(self) -> float: ...

    @property
    def lon(self) -> float: ...


@dataclass(frozen=True)
class Position:
    lat: Latitude
    lon: Longitude


def distance_m(a: Located, b: Located) -> float:
    return WGS84.inv(a.lon, a.lat, b.lon, b.lat)[2]


def bearing_deg(a: Located, b: Located) -> float:
    return WGS84.inv(a.lon, a.lat, b.lon, b.lat)[0] % 360


def travel(start: Located, bearing: float, length_m: float) -> Position:
    lon, lat, _ = WGS84.fwd(start.lon, start.lat, bearing, length_m)
    return Position(lat, lon)


@dataclass(frozen=True)
class Projection:
    """Azimuthal equidistant, in metres east and north of the centre. It holds across the date line."""

    lat: float
    lon: float

    @cached_property
    def _proj(self) -> Proj:
        return Proj(proj="aeqd", lat_0=self.lat, lon_0=self.lon, ellps="WGS84")

    def to_plane(self, lat: Coordinate, lon: Coordinate) -> tuple[Coordinate, Coordinate]:
        """Returns (east, north)."""
        return self._proj(lon, lat)

    def to_globe(self, east_m: Coordinate, north_m: Coordinate) -> tuple[Coordinate, Coordinate]:
        """Returns (lat, lon)."""
        lon, lat = self._proj(east_m, north_m, inverse=True)
        return lat, lon
