"""The world's airports, offline: positions and time zones from airportsdata, runways from OurAirports."""

import csv
import gzip
from collections import defaultdict
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import airportsdata

from tmadesk.model.airspace import Airspace, Runway
from tmadesk.model.errors import InputError
from tmadesk.model.geo import Position, distance_m
from tmadesk.model.units import FT, NM
from tmadesk.traffic.aerodromes import Aerodrome, is_same_runway

RUNWAY_TABLE = Path(__file__).resolve().parents[2] / "resources" / "airports" / "runways.csv.gz"
_SAME_AIRPORT_M = 2 * NM
_NEIGHBOURHOOD_M = 40 * NM


def airport_airspace(icao: str) -> Airspace:
    """An airspace with the airport's runways, where they are known, and no routes. An IATA code does too."""
    code = icao.strip().upper()
    airport = _airports().get(code) or next((a for a in _airports().values() if code and a["iata"] == code), None)
    if airport is None:
        raise InputError(f"{icao!r} is not the ICAO or IATA code of a known airport, such as EIDW")
    runways = _aerodrome(airport).runways
    return Airspace(airport["name"], airport["lat"], airport["lon"], airport["icao"], airport["tz"], runways=runways)


def find_airports(text: str, most: int = 20) -> list[tuple[str, str]]:
    """The codes and names of airports whose code, name or town holds every word of `text`, the likeliest first."""
    words = text.casefold().split()

    def rank(airport: Any) -> tuple[bool, bool, float]:
        is_code = text.strip().upper() in (airport["icao"], airport["iata"])
        return not is_code, not airport["iata"], -sum(float(row[-1]) for row in _runways().get(airport["icao"], ()))

    names = ((a, f"{a['icao']} {a['iata']} {a['name']} {a['city']}".casefold()) for a in _airports().values())
    found = [airport for airport, name in names if words and all(word in name for word in words)]
    return [(airport["icao"], airport["name"]) for airport in sorted(found, key=rank)[:most]]


def aerodromes_of(airspace: Airspace) -> tuple[Aerodrome, ...]:
    """The airspace's own airport, with the runways that it leaves out as well, and then its neighbours."""
    near = [_aerodrome(airport) for airport in _airports_within(airspace, _NEIGHBOURHOOD_M)]
    named = [aerodrome for aerodrome in near if aerodrome.icao == airspace.icao.upper()]
    own = next(iter(named or [a for a in near if distance_m(a, airspace) < _SAME_AIRPORT_M]), None)
    home = own or Aerodrome(airspace.icao.upper(), airspace.lat, airspace.lon, 0.0)
    others = [
        runway
        for runway in home.runways
        if runway.name not in airspace.runway and not any(is_same_runway(runway, r) for r in airspace.runways)
    ]
    home = replace(home, runways=(*airspace.runways, *others))
    if airspace.runways and (own is None or airspace.runways[0].elevation_m):
        home = replace(home, elevation_m=airspace.runways[0].elevation_m)
    return (home, *(aerodrome for aerodrome in near if aerodrome is not own))


def main_airport_near(place: Position) -> str | None:
    """The ICAO code of the airport that low traffic at `place` most likely belongs to: large and near."""

    def weight(aerodrome: Aerodrome) -> float:
        return (1000 + sum(r.length_m for r in aerodrome.runways)) / (distance_m(aerodrome, place) + 3 * NM) ** 2

    near = [_aerodrome(airport) for airport in _airports_within(place, 30 * NM) if airport["iata"]]
    return max(near, key=weight).icao if near else None


def _airports_within(centre: Airspace | Position, reach_m: float) -> list[Any]:
    """Nearest first."""
    band = (a for a in _airports().values() if abs(a["lat"] - centre.lat) * 60 * NM < 1.1 * reach_m)
    distances = {a["icao"]: distance_m(centre, Position(a["lat"], a["lon"])) for a in band}
    return [_airports()[code] for code in sorted(distances, key=distances.__getitem__) if distances[code] < reach_m]


def _aerodrome(airport: Any) -> Aerodrome:
    centre, elevation = Position(airport["lat"], airport["lon"]), airport["elevation"] * FT
    runways = (
        Runway(name, float(lat), float(lon), float(heading), float(feet) * FT if feet else elevation, float(length))
        for name, lat, lon, heading, feet, length in _runways().get(airport["icao"], ())
    )
    # An airport that has moved keeps its code.
    nearby = tuple(runway for runway in runways if distance_m(runway, centre) < 6 * NM)
    return Aerodrome(airport["icao"], centre.lat, centre.lon, elevation, nearby, airport["iata"])


@cache
def _airports() -> dict[str, Any]:
    return airportsdata.load("ICAO")


@cache
def _runways() -> dict[str, list[list[str]]]:
    by_airport = defaultdict(list)
    for airport, *runway in csv.reader(gzip.decompress(RUNWAY_TABLE.read_bytes()).decode().splitlines()[1:]):
        by_airport[airport].append(runway)
    return by_airport
