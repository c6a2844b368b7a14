"""Where, when and how fast an arrival came into the airspace."""

import math
from statistics import median

import numpy as np

from tmadesk.flight import atmosphere
from tmadesk.flight.weather import Weather
from tmadesk.model.airspace import Airspace
from tmadesk.model.geo import Located, bearing_deg
from tmadesk.model.traffic import EntryState
from tmadesk.model.units import FT, KT, NM
from tmadesk.traffic.aerodromes import angle_between
from tmadesk.traffic.movements import Airborne

AWAY_M = 15 * NM  # past the boundary. A flight that comes back from nearer than this has only been holding.
_WINDOW_S = 30.0
_MAX_STEP_S = 240.0  # over a longer step, the mean speed says little about the speed at one point


def best_entry(airspace: Airspace, position: Located) -> str | None:
    """The entry point whose bearing from the airport is nearest to that of `position`."""
    bearing = bearing_deg(airspace, position)
    entries = [airspace.waypoint[name] for name in airspace.entries if name in airspace.waypoint]
    best = min(entries, key=lambda entry: angle_between(bearing_deg(airspace, entry), bearing), default=None)
    return best.name if best else None


def entry_time(part: Airborne, radius_m: float, left_from_here: bool) -> tuple[float, bool]:
    """When the boundary was crossed inbound, and whether it was at all. A track from inside enters where it starts."""
    time, away = part.reports.time, part.range_m
    outside = np.flatnonzero(away > radius_m)
    if not len(outside):
        return float(time[away.argmax() if left_from_here else 0]), False
    far = np.flatnonzero(away > radius_m + AWAY_M)
    start = far[-1] if len(far) else outside[0]
    inside = start + int((away[start:] <= radius_m).argmax())
    if inside == start:
        return float(time[-1]), False
    return part.crossing_time(inside - 1, radius_m), True


def entry_state(part: Airborne, at: float, airspace: Airspace, weather: Weather, is_light: bool) -> EntryState:
    """Rounded as a flight list writes it."""
    time = part.reports.time
    east, north, altitude = (
        float(np.interp(at, time, c)) for c in (part.east_m, part.north_m, part.reports.altitude_m)
    )
    lat, lon = airspace.projection.to_globe(east, north)
    cas = _reported_cas(part, at) or _derived_cas(part, at, (lat, lon, altitude), weather)
    slowest, fastest = (70 if is_light else 150) * KT, 350 * KT
    believable = cas is not None and slowest <= cas <= fastest and atmosphere.cas_to_mach(cas, altitude) < 0.88
    knots = round(cas / KT) * KT if cas is not None and believable else None
    return EntryState(round(lat, 5), round(lon, 5), round(altitude / FT) * FT, knots)


def _reported_cas(part: Airborne, at: float) -> float | None:
    near = part.reports.cas_mps[np.abs(part.reports.time - at) <= _WINDOW_S]
    near = near[near > 0]
    return float(median(near.tolist())) if len(near) else None


def _derived_cas(part: Airborne, at: float, place: tuple[float, float, float], weather: Weather) -> float | None:
    time = part.reports.time
    after = min(max(int(time.searchsorted(at)), 1), len(time) - 1)
    near = part.reports.ground_speed_mps[np.abs(time - at) <= _WINDOW_S]
    span = max(at - _WINDOW_S, time[0]), min(at + _WINDOW_S, time[-1])
    east, north = (late - early for early, late in (np.interp(span, time, c) for c in (part.east_m, part.north_m)))
    speed = math.hypot(east, north) / (span[1] - span[0])
    if len(near := near[near > 0]) and abs((reported := median(near.tolist())) - speed) < 0.2 * speed:
        speed = reported
    elif time[after] - time[after - 1] > _MAX_STEP_S:
        return None
    course = math.atan2(east, north)
    wind_east, wind_north, temperature = (float(c[0]) for c in weather.sample(*np.array([[*place, at]]).T))
    tas = math.hypot(speed * math.sin(course) - wind_east, speed * math.cos(course) - wind_north)
    return float(atmosphere.tas_to_cas(tas, place[2], temperature))
