import csv
import gzip
import json
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pytest

from tests.analysis.tracks import AIRSPACE, as_recorded, track
from tests.builders import arrival
from tmadesk.analysis.fuel import energy_fuel_kg, shift_fuel_kg, with_fuel
from tmadesk.files.readers.era5 import read_era5
from tmadesk.flight.atmosphere import tas_to_cas
from tmadesk.flight.descent import fly
from tmadesk.flight.fleet import Fleet
from tmadesk.flight.weather import ProfileWeather
from tmadesk.model.project import Wind
from tmadesk.model.trajectory import Trajectory
from tmadesk.model.units import FT, KT, NM
from tmadesk.planning.paths import paths_of

CALM = ProfileWeather()
NORTHERLY = ProfileWeather((Wind(0, 0, 40 * KT),))


class Simple:
    """30 kN of drag at any speed, no thrust at idle, and 0.1 kg/s of fuel with 0.015 more for each kN."""

    def drag_n(self, mach, altitude_m, *configuration):
        return np.full(np.shape(mach), 30e3)

    def idle_thrust_n(self, mach, altitude_m):
        return np.zeros(np.shape(mach))

    def fuel_flow_kgps(self, thrust_n, mach, altitude_m, *configuration):
        return 0.1 + 1.5e-5 * np.maximum(thrust_n, 0)


SIMPLE = replace(Fleet().aircraft("A320"), performance=Simple(), mass_kg=600e3 / 9.80665)


def northbound(knots, feet_lost=0):
    return track((0, 0, 0, 10000), (300, 0, knots / 12, 10000 - feet_lost))


def test_level_flight_needs_the_drag():
    flown = with_fuel(northbound(270), SIMPLE, CALM)
    assert flown.thrust_n == pytest.approx(30e3, rel=1e-3)
    assert flown.fuel_kg == pytest.approx(300 * (0.1 + 0.45), rel=1e-3)


def test_a_descent_needs_less_and_never_less_than_idle():
    slope = 3000 * FT / (22.5 * NM)
    assert with_fuel(northbound(270, 3000), SIMPLE, CALM).thrust_n == pytest.approx(30e3 - 600e3 * slope, rel=1e-3)
    assert with_fuel(northbound(270, 9000), SIMPLE, CALM).fuel_kg == pytest.approx(300 * 0.1)


def test_the_wind_is_taken_out():
    assert with_fuel(northbound(230), SIMPLE, NORTHERLY).tas_mps == pytest.approx(270 * KT, rel=1e-3)


def test_a_reported_airspeed_with_gaps_shows_a_wind_that_the_weather_lacks():
    seen = northbound(230).at(northbound(230).time[0] + np.arange(0.0, 301, 5))
    cas = np.where(np.arange(len(seen)) % 20 < 15, tas_to_cas(270 * KT, 10000 * FT), np.nan)
    assert with_fuel(replace(seen, cas_mps=cas), SIMPLE, CALM).tas_mps == pytest.approx(270 * KT, rel=1e-3)


def test_a_spike_and_missing_speeds_cost_no_fuel():
    seen = northbound(270).at(northbound(270).time[0] + np.arange(0.0, 301, 4))
    seen.altitude_m[30] += 9000 * FT
    speeds = np.where(np.arange(len(seen)) < 50, 270 * KT, np.nan)
    assert with_fuel(replace(seen, ground_speed_mps=speeds), SIMPLE, CALM).fuel_kg == pytest.approx(165, rel=0.01)


@pytest.mark.parametrize("points", [[(0, 0, 0, 900), (0.5, 0, 0, 900)], [(0, 0, 0, 900), (9, 0, 40, 30000)]])
def test_an_absurd_track_still_gives_numbers(points):
    assert np.isfinite(with_fuel(track(*points), Fleet().aircraft("A320"), CALM).fuel_flow_kgps).all()


@pytest.mark.parametrize("weather", [CALM, ProfileWeather((Wind(0, 270, 10 * KT), Wind(6000, 300, 45 * KT)), 12)])
def test_a_plan_fed_back_as_a_recording_gives_its_own_fuel(weather):
    types = ("A320", "B738", "E190", "B77W", "AT76")
    flights = [arrival(type, entry, type=type) for type in types for entry in ("WEST", "EAST")]
    requests = [(flight, path) for flight in flights for path in paths_of(AIRSPACE, flight)]
    for (flight, _), descent in zip(requests, fly(requests, weather, Fleet()), strict=True):
        estimated = with_fuel(as_recorded(descent.trajectory), Fleet().aircraft(flight.type), weather)
        assert estimated.fuel_kg == pytest.approx(descent.trajectory.fuel_kg, rel=0.03), descent.path.name


def test_a_sparse_recording_is_not_charged_for_the_steps_in_its_speed():
    requests = [(f, path) for f in (arrival("A", "WEST"), arrival("B", "EAST")) for path in paths_of(AIRSPACE, f)]
    shares = []
    for descent in fly(requests, CALM, Fleet()):
        sparse = replace(as_recorded(descent.trajectory, 120), ground_speed_mps=None)
        shares.append(with_fuel(sparse, Fleet().aircraft("A320"), CALM).fuel_kg / descent.trajectory.fuel_kg)
    assert np.median(shares) == pytest.approx(1, abs=0.1)


def test_the_cost_of_shifts_and_of_entering_higher():
    assert shift_fuel_kg(SIMPLE, 0) == 0
    assert shift_fuel_kg(SIMPLE, 60) == pytest.approx(60 * 0.55)
    assert shift_fuel_kg(SIMPLE, -60) == 0  # with the same drag at any speed, hurrying is free
    real = [shift_fuel_kg(Fleet().aircraft("A320"), -seconds) for seconds in (30, 60, 120, 600)]
    assert 0 < real[0] < real[1] < real[2] < real[3]
    # 600 kN lifted by 100 m is 60 MJ; at 230 m/s, that is 261 kN for a second.
    assert energy_fuel_kg(SIMPLE, 100) == pytest.approx(1.5e-5 * 60e6 / 230.2, rel=0.01)


def test_the_descent_of_a_flight_recorder(shared):
    with gzip.open(shared / "data/descents/fuelflow_a320.json.gz") as file:
        columns = {name: np.array(list(values.values()), float) for name, values in json.load(file).items()}
    top = np.flatnonzero(columns["altitude"] > columns["altitude"].max() - 300)[-1]
    time, altitude, speed, cas, flow = (
        columns[name][top:] for name in ("timestamp", "altitude", "groundspeed", "CAS", "fuelflow")
    )
    north = np.cumsum(speed * KT) / 111_200  # the recorder has no positions
    recording = Trajectory(time / 1000, 45 + north, 0 * north, altitude * FT, speed * KT, cas * KT)
    estimated = with_fuel(recording, Fleet().aircraft("A320"), CALM, altitude[-1] * FT)
    assert estimated.fuel_kg == pytest.approx(np.trapezoid(flow / 3600, time / 1000), rel=0.10)


def test_the_fuel_that_others_modelled_for_gothenburg(shared):
    with gzip.open(shared / "data/descents/bada4_cdo_gothenburg.csv.gz", "rt") as file:
        types = {row["callsign"]: row["type"] for row in csv.DictReader(file)}
    flights = defaultdict(list)
    with gzip.open(shared / "data/tracks/ESGG_190410_actual_trajectories_with_IDs.csv.gz", "rt") as file:
        for row in csv.reader(file):
            flights[row[2][6:]].append([float(row[column]) for column in (1, 9, 10, 7, 6, 14)])
    weather = read_era5(shared / "data/era5/esgg_weather_190410.nc")
    errors = []
    for callsign, type in types.items():
        time, lat, lon, feet, knots, fuel = np.array(flights[callsign]).T
        recording = Trajectory(time, lat, lon, feet * FT, cas_mps=knots * KT)
        errors.append(with_fuel(recording, Fleet().aircraft(type), weather, 500 * FT).fuel_kg / fuel[-1] - 1)
    assert len(errors) == 45
    assert np.median(np.abs(errors)) <= 0.15
