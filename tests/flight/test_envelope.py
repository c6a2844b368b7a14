from itertools import pairwise

import numpy as np
import pytest

from tests.builders import NOON
from tests.flight.collocation import Collocation
from tests.flight.straight import CALM, FLEET, at_fixes, flight, flown, miles_to_go, random_request, straight
from tmadesk.flight.atmosphere import cas_to_mach
from tmadesk.flight.entry_windows import entry_windows
from tmadesk.flight.envelope import cost_index_descents, envelopes, timed_descents, top_of_descent
from tmadesk.flight.fleet import Fleet
from tmadesk.flight.weather import ProfileWeather
from tmadesk.model.project import SpeedTable, Wind
from tmadesk.model.units import FT, KT, NM

WINDY = ProfileWeather((Wind(0, 200, 8), Wind(9000, 270, 45)), 10)
PATH = straight(60, 11)


def envelope(path=PATH, miles=None, weather=CALM, fleet=FLEET, fix=None, **state):
    return envelopes([(flight(**state), path)], weather, fleet, miles and miles * NM, fix)[0]


def members(one):
    return one.earliest, one.least_fuel, one.latest


def to_the_fix(descent):
    """Seconds and kilograms."""
    part = descent.trajectory.between(descent.fix_times[0], descent.fix_times[-2])
    return np.ptp(part.time), part.fuel_kg


def collocation(one):
    track = one.least_fuel.trajectory
    start, end = ((track.altitude_m[i], track.cas_mps[i]) for i in one.least_fuel.at_fix[[0, -2]])
    length_m = track.distance_m[one.least_fuel.at_fix[-2]]
    return Collocation(FLEET.aircraft(one.flight.type), length_m, start, end, one.in_cruise)


@pytest.mark.parametrize(
    ("type", "miles", "feet", "knots", "in_cruise"),
    [
        ("B738", 200, None, None, True),
        ("B77W", 250, None, None, True),
        ("A320", 130, None, None, True),
        ("A320", 100, None, None, False),
        ("A320", 80, 25000, 280, False),
        ("B738", 60, 17500, 280, False),
    ],
)
def test_the_optimum_is_that_of_direct_collocation(type, miles, feet, knots, in_cruise):
    one = envelope(straight(miles, 11), type=type, ft=feet, kt=knots)
    ours = np.array([to_the_fix(descent) for descent in members(one)])
    theirs = np.array([collocation(one).solve(*weights) for weights in ((0, 1), (1, 0), (0, -1))])
    width = theirs[2, 0] - theirs[0, 0]
    print(f"window {np.ptp(ours[:, 0]):.1f} and {width:.1f} s, fuel {ours[1, 1]:.1f} and {theirs[1, 1]:.1f} kg")
    assert one.in_cruise == in_cruise
    assert ours[2, 0] - ours[0, 0] == pytest.approx(width, rel=0.02)
    assert ours[[0, 2], 0] == pytest.approx(theirs[[0, 2], 0], abs=0.02 * width)
    assert ours[:, 1] == pytest.approx(theirs[:, 1], rel=0.02)
    assert not any(descent.notes for descent in members(one))


def test_a_cost_index_buys_time_as_cheaply_as_direct_collocation_does():
    one = envelope(straight(200, 11))
    costs = np.array([to_the_fix(cost_index_descents([one], index)[0]) for index in (0, 10, 30, 80, 999)])
    assert (np.diff(costs[:, 0]) < 0).all() and (np.diff(costs[:, 1]) > 0).all()
    assert costs[[0, -1]] == pytest.approx(np.array([to_the_fix(one.least_fuel), to_the_fix(one.earliest)]))
    assert costs[2] @ [0.5, 1] == pytest.approx(np.array(collocation(one).solve(1, 0.5)) @ [0.5, 1], rel=0.005)


@pytest.mark.parametrize("weather", [CALM, WINDY])
def test_the_window_widens_with_the_horizon(weather):
    found = [envelope(miles=miles, weather=weather) for miles in (30, 50, 100, 150, 200, 250)]
    print([np.diff(one.landing_times).round().tolist() for one in found])
    for near, far in pairwise(found):
        assert (np.diff(far.landing_times) > np.diff(near.landing_times)).all()
    assert [one.in_cruise for one in found] == [False, False, False, weather is CALM, True, True]  # with a tailwind
    assert [round(one.extended_m / NM) for one in found] == [0, 0, 40, 90, 140, 190]
    assert [one.least_fuel.fix_times[-3] for one in found] == pytest.approx([NOON] * 6, abs=1e-6, rel=0)


def test_the_a320_starts_down_about_where_the_paper_has_it():
    one = envelope(miles=250)
    earliest, least_fuel, latest = (miles_to_go(descent)[top_of_descent(descent)] for descent in members(one))
    print(earliest, least_fuel, latest)
    assert least_fuel == pytest.approx(115, rel=0.12)
    assert 15 < latest - earliest < 30  # the paper has 20


def test_the_extremes_fly_the_limits():
    one, aircraft = envelope(miles=200), FLEET.aircraft("A320")
    fast, slow = one.earliest.trajectory, one.latest.trajectory
    assert cas_to_mach(fast.cas_mps, fast.altitude_m).max() == pytest.approx(aircraft.max_mach, abs=0.001)
    assert fast.cas_mps.max() == pytest.approx(aircraft.max_cas_mps)
    assert fast.cas_mps[fast.altitude_m < 9990 * FT].max() == pytest.approx(250 * KT)
    assert slow.cas_mps[(miles_to_go(one.latest) > 15) & (miles_to_go(one.latest) < 180)] == pytest.approx(
        aircraft.clean_cas_mps, abs=0.5
    )


def test_the_descents_differ_only_between_the_horizon_and_the_metering_fix():
    one = envelope(straight(120, 90, 20, 11), miles=80, fix="F20")
    times = np.array([descent.fix_times for descent in members(one)])
    assert np.ptp(times[:, :2], axis=0) == pytest.approx([0, 0], abs=1e-5)
    assert np.ptp(np.diff(times)[:, 2:], axis=0) == pytest.approx([0, 0], abs=1e-5)
    assert np.ptp(times[:, 2]) > 20
    assert times[1, 1] < one.assigned_time < times[1, 1] + 150


def test_a_flight_too_high_has_no_window_and_one_too_low_may_level_off():
    high, low = envelope(ft=23000, kt=280), envelope(ft=11000, kt=250)
    assert np.ptp(high.landing_times) < 1
    assert high.least_fuel.notes[0].startswith("speed brakes")
    assert low.in_cruise and np.ptp(low.landing_times) > 100


def test_published_restrictions_hold_across_the_window():
    one = envelope(straight((100, None, 28000, 280), (60, 15000, 20000), (34, 6000, 10000, 250), 11), miles=200)
    for descent in members(one):
        feet, knots = at_fixes(descent)
        assert (feet[1:4] <= np.add([28000, 20000, 10000], 1)).all() and (feet[2:4] >= [14999, 5999]).all()
        assert knots[1] <= 280.01 and knots[3] <= 250.01
    assert np.ptp(one.landing_times) > 300


def test_a_speed_table_leaves_no_window():
    assert np.ptp(envelope(miles=200, fleet=Fleet((SpeedTable("A320", ((60 * NM, 800),)),))).landing_times) == 0


def test_any_time_in_the_window_is_met_at_idle():
    requests = [(flight(type, ft, 280), PATH) for type in ("A320", "B77W", "AT76") for ft in (12000, 16000)]
    found = [one for miles in (None, 100 * NM, 200 * NM) for one in envelopes(requests, WINDY, FLEET, miles)]
    wanted = [(one, np.interp(share, [0, 1], one.landing_times[::2])) for one in found for share in (0.03, 0.5, 0.9)]
    for (one, time), descent in zip(wanted, timed_descents(wanted), strict=True):
        assert abs(descent.runway_time - time) <= 0.2
        assert descent.fix_times[0] == one.least_fuel.fix_times[0]
        assert descent.notes == () or one.least_fuel.notes or one.earliest.notes
    assert [d.runway_time for d in timed_descents([(found[0], 0), (found[0], 9e9)])] == list(
        found[0].landing_times[::2]
    )


@pytest.mark.parametrize("miles", [None, 150])
def test_whatever_is_asked_the_time_is_met(miles):
    random = np.random.default_rng(3)
    found = envelopes([random_request(random, 100) for _ in range(30)], WINDY, FLEET, miles and miles * NM)
    wanted = [(one, random.uniform(*one.landing_times[::2])) for one in found]
    assert all(sorted(one.landing_times) == list(one.landing_times) for one in found)
    assert max(abs(d.runway_time - time) for d, (_, time) in zip(timed_descents(wanted), wanted, strict=True)) <= 1


def test_the_window_at_an_entry_is_that_of_direct_collocation_and_grows_with_the_run_in():
    descent = flown(straight(30), kt=240)
    windows = entry_windows([(flight(), descent, miles * NM) for miles in (0, 40, 120, 200)], CALM, FLEET)
    assert windows[0] == (0, 0, 0)
    assert (np.diff(np.ptp(windows, axis=1)) > 0).all()
    cruise = envelope(miles=250).least_fuel.trajectory
    start, end = ((track.altitude_m[0], track.cas_mps[0]) for track in (cruise, descent.trajectory))
    check = Collocation(FLEET.aircraft("A320"), 200 * NM, start, end, True)
    assert windows[3][::2] == pytest.approx(
        [check.solve(0, sign)[0] for sign in (1, -1)], abs=0.02 * np.ptp(windows[3])
    )
