"""Recordings to propose designs for: made-up streams of arrivals, and real ones."""

import random
from itertools import pairwise

import numpy as np

from tests.builders import NOON
from tmadesk.files import readers
from tmadesk.files.readers.airports import airport_airspace
from tmadesk.model.geo import bearing_deg, distance_m, travel
from tmadesk.model.traffic import EntryState, Flight, Traffic
from tmadesk.model.trajectory import Trajectory
from tmadesk.model.units import FT, KT, NM

SPEED_MPS = 230 * KT
REAL = {
    "EGLL": ("egll-positions-rt.csv.gz", "egll-flights-rt.csv"),
    "LFPG": ("quickstart.json.gz",),
    "ESGG": ("osn_ESGG_all_clusters_max_hour_1.csv.gz",),
    "LEBL": ("LEBL_20230502_0800_0900_decoded.csv.gz",),
}


def real_traffic(shared, icao):
    airport, types = airport_airspace(icao), shared / "data" / "aircraft" / "aircraftDatabase_extract.csv"
    paths = [shared / "data" / "tracks" / name for name in REAL[icao]]
    return airport, readers.read_traffic(paths, airport, aircraft_db=types).traffic


def flown_in(airport, runway, bearing, time, start_nm=50):
    """At one speed and on one slope, round to a final approach of 12 NM."""
    start, final = travel(airport, bearing, start_nm * NM), travel(runway, runway.heading_deg + 180, 12 * NM)
    side = 1 if (bearing - runway.heading_deg) % 360 < 180 else -1
    beyond = abs((bearing - runway.heading_deg + 180) % 360 - 180) < 90
    corners = [start, *([travel(final, runway.heading_deg + side * 90, 8 * NM)] if beyond else []), final, runway]
    places = [
        travel(a, bearing_deg(a, b), along)
        for a, b in pairwise(corners)
        for along in np.linspace(0, distance_m(a, b), round(distance_m(a, b) / 1000), endpoint=False)
    ] + [runway]
    flown_m = np.cumsum([0, *(distance_m(a, b) for a, b in pairwise(places))])
    altitude_m = runway.elevation_m + (flown_m[-1] - flown_m) * 270 * FT / NM
    lat, lon = np.array([(place.lat, place.lon) for place in places]).T
    return Trajectory(time + flown_m / SPEED_MPS, lat, lon, altitude_m)


def recorded_traffic(airport, runway, bearings, count=12, gap_s=150, seed=0):
    chance, flights, tracks = random.Random(seed), [], {}
    for index in range(count):
        name, time = f"TST{index}", NOON + gap_s * (index + chance.uniform(-0.4, 0.4))
        track = tracks[name] = flown_in(airport, runway, bearings[index % len(bearings)] + chance.uniform(-4, 4), time)
        state = EntryState(float(track.lat[0]), float(track.lon[0]), float(track.altitude_m[0]), 260 * KT)
        landed = float(track.time[-1])
        flights.append(Flight(name, name, time, "A320", runway=runway.name, entry_state=state, landed=landed))
    return Traffic("Made up for a test", tuple(flights), tracks)


def write_recording(path, airport, runway, bearings, count=9):
    lines = ["timestamp,icao24,callsign,latitude,longitude,altitude,typecode"]
    for index in range(count):
        track = flown_in(airport, runway, bearings[index % len(bearings)], NOON + 170 * index, start_nm=58)
        rows = zip(track.time, track.lat, track.lon, track.altitude_m / FT, strict=True)
        lines += (f"{t:.0f},abc{index:03},TST{index},{lat:.5f},{lon:.5f},{feet:.0f},A320" for t, lat, lon, feet in rows)
    path.write_text("\n".join(lines), encoding="utf-8")
    return path
