"""Small made-up airspaces and flights."""

from tmadesk.files.problem import load_problem
from tmadesk.model.airspace import Airspace, Final, Leg, PointMerge, Restriction, Route, Runway, Waypoint
from tmadesk.model.geo import Position, travel
from tmadesk.model.project import Project, Settings
from tmadesk.model.traffic import Flight, Traffic
from tmadesk.model.units import FT, KT, NM

NOON = 1_714_564_800.0  # 2024-05-01


def waypoint(name, origin, bearing, miles, **restriction):
    point = travel(origin, bearing, miles * NM)
    return Waypoint(name, point.lat, point.lon, Restriction(**restriction))


def small_airspace(lat=50.0, lon=10.0, elevation_ft=0, runways=("36",), turn_points=1):
    """Landing north, with a point merge to the south fed by WEST and NORTHWEST on one leg and EAST on the other."""
    airport, ground = Position(lat, lon), elevation_ft * FT
    merge = waypoint("MERGE", airport, 180, 12, min_altitude_m=ground + 3000 * FT, max_cas_mps=200 * KT)
    thresholds = [travel(airport, 90, 1.1 * NM * index) for index in range(len(runways))]
    waypoints = [
        merge,
        *(waypoint(f"IF{name}", at, 180, 8) for name, at in zip(runways, thresholds, strict=True)),
        waypoint("W1", merge, 220, 16),
        waypoint("W2", merge, 190, 16),
        waypoint("E1", merge, 140, 18),
        waypoint("E2", merge, 170, 18),
        waypoint("JOIN", airport, 240, 32),
        waypoint("WEST", airport, 265, 50),
        waypoint("NORTHWEST", airport, 300, 50),
        waypoint("EAST", airport, 110, 50),
    ]
    legs = (
        Leg("Inner", ("W1", "W2"), ground + 8000 * FT, 220 * KT, (turn_points,)),
        Leg("Outer", ("E1", "E2"), ground + 9000 * FT, 220 * KT, (turn_points,)),
    )
    return Airspace(
        "Testfield",
        lat,
        lon,
        runways=tuple(Runway(name, at.lat, at.lon, 0.0, ground) for name, at in zip(runways, thresholds, strict=True)),
        waypoints=tuple(waypoints),
        entries=("WEST", "NORTHWEST", "EAST"),
        routes=(
            Route("WEST", ("WEST", "JOIN"), "Inner"),
            Route("NORTHWEST", ("NORTHWEST", "JOIN"), "Inner"),
            Route("EAST", ("EAST",), "Outer"),
        ),
        point_merges=(PointMerge("South", "MERGE", legs, tuple(Final(name, (f"IF{name}",)) for name in runways)),),
    )


def arrival(callsign, entry, after_s=0.0, type="A320", wake="M", **more):
    return Flight(callsign, callsign, NOON + after_s, type, wake, entry=entry, **more)


def departure(callsign, after_s=0.0, runway=None):
    return Flight(callsign, callsign, NOON + after_s, "B738", "M", "departure", runway=runway)


def small_project(flights, airspace=None, settings=None, **more):
    traffic = Traffic("Made up for a test", tuple(flights))
    return Project("Test", airspace or small_airspace(), traffic, settings=settings or Settings(), **more)


def small_problem(*args, **kwargs):
    return load_problem(small_project(*args, **kwargs))
