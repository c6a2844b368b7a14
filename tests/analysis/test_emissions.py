from dataclasses import replace

import numpy as np
import pytest

from tmadesk.analysis.emissions import Emissions, emission_indices, emission_notes, emissions
from tmadesk.flight.aircraft import Engine
from tmadesk.flight.atmosphere import isa_temperature_k
from tmadesk.flight.fleet import Fleet
from tmadesk.flight.jets import APPROACH_KT
from tmadesk.flight.weather import ProfileWeather
from tmadesk.model.trajectory import Trajectory
from tmadesk.model.units import FT

TRENT_892 = Engine(
    "Trent 892",
    411e3,
    5.7,
    (0.30, 1.00, 3.10, 3.91),
    (5.33, 11.58, 33.3, 45.7),
    (13.07, 0.57, 0.2, 0.28),
    (0.7, 0, 0, 0),
)


def indices(engine, flow, mach=0.0, altitude_m=0.0):
    return emission_indices(engine, np.asarray(flow), mach, altitude_m, isa_temperature_k(altitude_m))


def standing(flow_kgps, seconds):
    zeros = np.zeros(2)
    return Trajectory(np.array([0.0, seconds]), zeros, zeros, zeros, tas_mps=zeros, fuel_flow_kgps=zeros + flow_kgps)


def test_the_cruise_example_of_the_method():
    nox, co, _ = indices(TRENT_892, 0.882, 0.84, 39000 * FT)
    assert nox == pytest.approx(15.19, abs=0.01)
    assert co == pytest.approx(0.50, abs=0.005)


def test_at_rest_at_sea_level_the_certified_indices_come_back():
    nox, co, _ = indices(TRENT_892, [0.33, 1.02, 3.10 * 1.013, 3.91 * 1.01])
    assert nox == pytest.approx(TRENT_892.nox, rel=1e-3)
    assert co == pytest.approx([13.07, 0.57, 0.24, 0.24])


def test_below_idle_the_idle_index_holds():
    assert np.ravel(indices(TRENT_892, 0.0)) == pytest.approx([5.33, 13.07, 0.7], rel=1e-3)


def test_an_approach_index_below_the_level_part_is_still_met():
    odd = replace(TRENT_892, co=(13.0, 0.1, 0.4, 0.4))
    assert indices(odd, [1.02, 3.5])[1] == pytest.approx([0.1, 0.4])


def test_two_engines_idling_for_1000_s_worked_on_paper():
    twin = replace(Fleet().aircraft("B772"), engine=TRENT_892)
    found = emissions(standing(0.66, 1000), twin, ProfileWeather())
    assert (found.co2_kg, found.sox_kg) == pytest.approx((2085.6, 0.5544))
    assert (found.nox_kg, found.co_kg, found.hc_kg) == pytest.approx((3.518, 8.626, 0.462), rel=1e-3)
    assert sum([found, found], Emissions()).co_kg == 2 * found.co_kg


def test_a_turboprop_has_only_what_follows_from_fuel_and_says_so():
    fleet = [Fleet().aircraft("AT76"), Fleet().aircraft("A320")]
    assert emissions(standing(0.1, 1000), fleet[0], ProfileWeather()) == Emissions(316.0, pytest.approx(0.084))
    assert "1 of the flights (AT76)" in emission_notes(fleet)[0]
    assert emission_notes(fleet[1:]) == []


def test_every_jet_has_believable_indices_at_every_flow():
    for designator in APPROACH_KT:
        engine = Fleet().aircraft(designator).engine
        found = np.array(indices(engine, np.linspace(0, engine.fuel_flow_kgps[2], 50), 0.5, 3000.0))
        assert ((found > 0) & (found < 200)).all(), designator
