from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from tests.builders import NOON, arrival, small_airspace
from tests.flight.straight import CALM, FLEET, at_fixes, duration, flight, flown, miles_to_go, random_request, straight
from tmadesk.files.project import open_project
from tmadesk.flight import descent as module
from tmadesk.flight.atmosphere import G, cas_to_mach, cas_to_tas, isa_temperature_k
from tmadesk.flight.descent import fly
from tmadesk.flight.fleet import Fleet
from tmadesk.flight.memo import Memo
from tmadesk.flight.weather import ProfileWeather
from tmadesk.model.errors import InputError
from tmadesk.model.project import SpeedTable, Wind
from tmadesk.model.units import FT, KT, NM
from tmadesk.planning.paths import paths_of


def wind(from_deg, knots):
    return ProfileWeather((Wind(0, from_deg, knots * KT),))


def test_a_free_descent_is_at_idle_down_to_a_stable_approach():
    descent, aircraft = flown(straight(80)), FLEET.aircraft("A320")
    track, miles = descent.trajectory, miles_to_go(descent)
    idle = aircraft.idle_thrust_n(cas_to_mach(track.cas_mps, track.altitude_m), track.altitude_m)
    assert descent.notes == ()
    assert track.time[0] == NOON
    assert track.thrust_n[miles > 6] == pytest.approx(idle[miles > 6], abs=1)
    assert 280 < track.altitude_m[0] / FT / 80 < 330  # the rule of thumb is 300 ft a mile
    assert track.cas_mps[0] / KT == pytest.approx(280)
    assert track.cas_mps[track.altitude_m < 10000 * FT].max() / KT == pytest.approx(250)
    assert track.altitude_m[miles < 9.1] == pytest.approx(miles[miles < 9.1] * NM * np.tan(np.radians(3)), abs=1)
    assert track.cas_mps[miles < 3.1] == pytest.approx(aircraft.approach_cas_mps)


@pytest.mark.parametrize(("offset_k", "headwind"), [(0, 0), (25, 20.0)])
def test_it_agrees_with_a_forward_integration_in_time(offset_k, headwind):
    aircraft, cas = FLEET.aircraft("B738"), 270 * KT
    weather = ProfileWeather((Wind(0, 180, headwind),), offset_k)
    descent = flown(straight(90, 55, heading=180), "B738", kt=270, weather=weather)

    def tas(h):
        return cas_to_tas(cas, h, isa_temperature_k(h) + offset_k)

    def rates(_, state):
        h, mach = state[1], cas_to_mach(cas, state[1])
        idle, flow = aircraft.above_idle(0, mach, h)
        per_metre = 1 + offset_k / isa_temperature_k(h) + (tas(h + 0.5) ** 2 - tas(h - 0.5) ** 2) / (2 * G)
        power = (idle - aircraft.performance.drag_n(mach, h)) * tas(h) / aircraft.weight_n
        return tas(h) - headwind, power / per_metre, flow

    part = descent.trajectory.between(*descent.fix_times[:2])
    metres, altitude, fuel = solve_ivp(rates, descent.fix_times[:2], [0, part.altitude_m[0], 0], rtol=1e-8).y[:, -1]
    assert metres == pytest.approx(35 * NM, abs=10)
    assert altitude == pytest.approx(part.altitude_m[-1], abs=10)
    assert fuel == pytest.approx(part.fuel_kg, rel=0.002)


def test_a_leg_is_flown_level_at_its_speed_with_thrust_equal_to_drag():
    descent = flown(straight(70, (45, 8000, 8000, 230), (38, 8000, 8000, 230), (30, 8000, 8000, 230), 11), kt=200)
    feet, knots = at_fixes(descent)
    assert descent.notes == ()
    assert (feet[1:4], knots[:4]) == (pytest.approx(8000), pytest.approx([200, 230, 230, 230]))
    assert np.diff(descent.fix_times)[1:3].sum() == pytest.approx(15 * NM / cas_to_tas(230 * KT, 8000 * FT), abs=0.01)
    drag = FLEET.aircraft("A320").performance.drag_n(cas_to_mach(230 * KT, 8000 * FT), 8000 * FT)
    assert descent.trajectory.thrust_n[descent.at_fix[2]] == pytest.approx(drag, rel=0.002)


def test_a_speed_limit_holds_from_its_fix_onwards():
    descent = flown(straight(80, (60, None, None, 240), 40))
    assert at_fixes(descent)[1][:3] == pytest.approx([280, 240, 240])


@pytest.mark.parametrize(("feet", "knots"), [(9000, 240), (15000, 300), (17000, 215)])
def test_the_entry_state_is_kept(feet, knots):
    descent = flown(straight(62), ft=feet, kt=knots)
    assert [column[0] for column in at_fixes(descent)] == pytest.approx([feet, knots])
    assert descent.notes == ()


def test_an_entry_state_that_cannot_be_kept_is_noted():
    assert "enters at 250 kt instead of 300 kt" in flown(straight(40), ft=8000, kt=300).notes
    assert flown(straight(30), ft=35000).notes[0].endswith("ft instead of 35000 ft")
    assert flown(straight(60, (30, 8000)), ft=5000).notes == ("enters at 8000 ft instead of 5000 ft",)


def test_speed_brakes_lose_what_idle_cannot():
    idle_ft = at_fixes(flown(straight((40, None, None, 220))))[0][0]
    descent = flown(straight((40, idle_ft + 2000, None, 220)))
    assert at_fixes(descent)[0][0] == pytest.approx(idle_ft + 2000)
    (note,) = descent.notes
    assert note.startswith("speed brakes for") and "after F40" in note
    assert 2000 <= int(note.split("to lose ")[1].split()[0]) <= 2300  # height counts for more at constant CAS


def test_a_low_ceiling_costs_thrust_and_fuel():
    free, low = flown(straight(70, 50), ft=16000), flown(straight(70, (50, None, 10000)), ft=16000)
    assert at_fixes(low)[0][1] == pytest.approx(10000)
    assert [note.split(" for ")[0] for note in low.notes] == ["thrust"]
    assert low.trajectory.fuel_kg > free.trajectory.fuel_kg


@pytest.mark.parametrize(
    ("fixes", "note"),
    [
        (((40, None, 6000), (30, 8000)), "F30: 2000 ft too low"),
        ((40, (12, None, None, 100)), "F12: 37 kt too fast"),
        ((40, (12, 15000)), "ft too low"),
    ],
)
def test_an_impossible_restriction_is_missed_by_a_stated_amount(fixes, note):
    assert any(n.startswith("misses the restriction at") and n.endswith(note) for n in flown(straight(*fixes)).notes)


def test_turboprops_descend_under_power_at_three_degrees():
    descent = flown(straight(50, 25), "AT76")
    feet, _ = at_fixes(descent)
    assert (feet[0] - feet[1]) / 25 == pytest.approx(318, abs=1)
    assert descent.trajectory.thrust_n[0] > 0
    assert descent.notes == ()


def test_wind_acts_by_heading():
    path = straight((50, 8000, 8000, 220), (40, 8000, 8000, 220), heading=180)
    tas = cas_to_tas(220 * KT, 8000 * FT) / KT
    for from_deg, knots in ((180, tas - 40), (0, tas + 40), (90, (tas**2 - 40**2) ** 0.5)):
        times = flown(path, weather=wind(from_deg, 40)).fix_times
        assert times[1] - times[0] == pytest.approx(36000 / knots, abs=0.01)


def test_a_wind_that_allows_no_headway_is_noted():
    descent = flown(straight(20), "C172", weather=wind(90, 150))
    assert "the wind is too strong" in descent.notes[-1]
    assert np.isfinite(descent.runway_time)


def test_each_flight_meets_the_weather_of_its_own_time():
    class Freshening:
        def sample(self, lat, lon, altitude_m, time):
            return -(time - NOON) / 1000, 0 * time, isa_temperature_k(altitude_m)

    early, late = fly([(flight(after_s=after), straight(40)) for after in (0, 20000)], Freshening(), FLEET)
    assert duration(late) > duration(early) + 60


def test_a_speed_table_replaces_the_timing():
    fleet = Fleet((SpeedTable("a320", ((6 * NM, 110), (24 * NM, 380))),))
    descent = flown(straight(30, 15, 3), weather=wind(90, 40), fleet=fleet)
    assert descent.runway_time - descent.fix_times == pytest.approx([470, 245, 55, 0], abs=1e-3)
    assert flown(straight(30), "B738", fleet=fleet).runway_time == flown(straight(30), "B738").runway_time
    with pytest.raises(InputError, match="speed table of A320"):
        flown(straight(30), fleet=Fleet((SpeedTable("A320", ((6 * NM, 110), (9 * NM, 100))),)))


def test_free_fixes_and_the_rest_of_the_batch_change_no_time():
    paths = [straight(64), straight(64, 47.3, 47.3, 12.2, 5.5), straight(300, (90, 9000))]
    plain, dotted, _ = fly([(flight(), path) for path in paths], CALM, FLEET)
    module.remembered.clear()
    assert dotted.runway_time == pytest.approx(plain.runway_time, abs=0.05, rel=0)
    assert flown(paths[1]).fix_times == pytest.approx(dotted.fix_times, abs=1e-6, rel=0)


@pytest.mark.parametrize("place", [{"lat": -17.0, "lon": -179.9}, {"lat": 89.7}, {"elevation_ft": 5000}])
def test_any_airport(place):
    descent, usual = flown(straight(60, 11, **place)), flown(straight(60, 11))
    assert descent.trajectory.distance_m[-1] == pytest.approx(60 * NM, abs=5)
    assert descent.trajectory.altitude_m[-1] == place.get("elevation_ft", 0) * FT
    assert duration(descent) == pytest.approx(duration(usual), rel=0.15 if "elevation_ft" in place else 1e-5)


def test_whatever_is_asked_the_physics_hold_and_every_miss_is_noted():
    random = np.random.default_rng(7)
    requests = [random_request(random) for _ in range(400)]
    for (one, path), descent in zip(requests, fly(requests, wind(250, 45), FLEET), strict=True):
        track, aircraft = descent.trajectory, FLEET.aircraft(one.type)
        drop = -np.diff(track.altitude_m)
        assert np.isfinite([track.time, track.thrust_n, track.fuel_flow_kgps, track.tas_mps]).all()
        assert (np.diff(track.time) >= 0).all()
        assert ((drop >= -1e-6) & (drop <= np.tan(np.radians(7.02)) * np.diff(track.distance_m) + 1)).all()
        assert track.cas_mps.max() <= aircraft.max_cas_mps + 0.01
        assert cas_to_mach(track.cas_mps, track.altitude_m).max() <= aircraft.max_mach + 0.01
        assert (track.cas_mps[track.altitude_m < 10000 * FT] <= 250.01 * KT).all()
        limits = np.array([list(vars(fix.restriction).values()) for fix in path.fixes], dtype=float).T
        altitude, cas = track.altitude_m[descent.at_fix], track.cas_mps[descent.at_fix]
        missed = (altitude < limits[0] - 2) | (altitude > limits[1] + 2) | (cas > limits[2] + 0.3)
        assert not missed.any() or any(note.startswith("misses") for note in descent.notes)


@pytest.mark.parametrize("example", ["dublin", "oslo"])
def test_the_examples_miss_no_restriction(example):
    project = open_project(example)
    requests = [(f, path) for f in project.traffic.flights if f.is_arrival for path in paths_of(project.airspace, f)]
    notes = [note for descent in fly(requests, CALM, FLEET) for note in descent.notes]
    assert len(notes) < len(requests) / 5
    assert all(note.startswith(("speed brakes", "thrust")) for note in notes)


def test_an_edit_flies_only_what_it_changed(monkeypatch):
    counts, real = [], module._fly
    monkeypatch.setattr(module, "_fly", lambda jobs, weather: counts.append(len(jobs)) or real(jobs, weather))
    module.remembered.clear()
    airspace = small_airspace()
    moved = replace(
        airspace, waypoints=tuple(replace(w, lat=w.lat + 0.01 * (w.name == "EAST")) for w in airspace.waypoints)
    )
    flights = [arrival("A", "WEST"), arrival("B", "WEST", 100), arrival("C", "EAST")]
    for each in (airspace, moved):
        descents = fly([(f, path) for f in flights for path in paths_of(each, f)], CALM, FLEET)
    assert counts == [6, 3]
    assert descents[3].runway_time - descents[0].runway_time == pytest.approx(100)


def test_the_memo_forgets_what_went_unused_for_longest():
    memo, computed = Memo(3, lambda value: 1), []
    for keys in ("abc", "ad", "acd", "b", "vwxyz"):
        assert memo.get(None, keys, lambda new: computed.extend(new) or new) == list(keys)
    assert "".join(computed) == "abcdbvwxyz"
