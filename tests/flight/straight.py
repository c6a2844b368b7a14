"""Straight paths, and what tests measure on descents."""

import numpy as np

from tests.builders import arrival
from tmadesk.flight.descent import fly
from tmadesk.flight.designators import DESIGNATORS
from tmadesk.flight.fleet import Fleet
from tmadesk.flight.weather import ProfileWeather
from tmadesk.model.airspace import Restriction, Runway
from tmadesk.model.geo import travel
from tmadesk.model.path import Fix, Path
from tmadesk.model.traffic import EntryState
from tmadesk.model.units import FT, KT, NM

CALM = ProfileWeather()
FLEET = Fleet()


def straight(*fixes, lat=50.0, lon=10.0, elevation_ft=0, heading=90.0):
    """Each fix is its miles to go, or (miles, least ft, most ft, most kt). It is named by its miles, as in F30."""
    runway = Runway("09", lat, lon, heading, elevation_ft * FT)
    points = []
    for fix in fixes:
        miles, *limits = fix if isinstance(fix, tuple) else (fix,)
        restriction = Restriction(
            *(None if v is None else v * unit for v, unit in zip(limits, (FT, FT, KT), strict=False))
        )
        point = travel(runway, heading + 180, miles * NM)
        points.append(Fix(f"F{miles}", point.lat, point.lon, restriction))
    return Path("Straight", (*points, Fix("RW09", lat, lon)), runway)


def flight(type="A320", ft=None, kt=None, **more):
    state = EntryState(altitude_m=None if ft is None else ft * FT, cas_mps=None if kt is None else kt * KT)
    return arrival("TEST", "ENTRY", type=type, entry_state=state, **more)


def flown(path, type="A320", ft=None, kt=None, weather=CALM, fleet=FLEET):
    return fly([(flight(type, ft, kt), path)], weather, fleet)[0]


def at_fixes(descent):
    """Feet and knots."""
    track = descent.trajectory
    return track.altitude_m[descent.at_fix] / FT, track.cas_mps[descent.at_fix] / KT


def miles_to_go(descent):
    return (descent.trajectory.distance_m[-1] - descent.trajectory.distance_m) / NM


def duration(descent):
    return float(np.ptp(descent.trajectory.time))


def random_request(random, longest=900):
    elevation, length = random.choice([0, -1200, 5000]), random.choice([0, 0.3, 2, 8, 15, 40, 70, 120, 200, longest])
    miles = sorted([length, *random.choice([0, length, *random.uniform(0, length, 5)], random.integers(5))])

    def maybe(low, high):
        return random.uniform(low, high) if random.random() < 0.3 else None

    fixes = [(m, maybe(0, min(500 * m, 30000)), maybe(0, 600 * m), maybe(100, 320)) for m in reversed(miles)]
    path = straight(*fixes, elevation_ft=elevation, heading=random.uniform(0, 360))
    return flight(random.choice(sorted(DESIGNATORS)), maybe(-500, 45000), maybe(60, 450)), path
