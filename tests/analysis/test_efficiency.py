import numpy as np
import pytest

from tests.analysis.tracks import AIRSPACE, track
from tmadesk.analysis.efficiency import leg_share, level_time_s, lowest_cruise_m
from tmadesk.flight.fleet import Fleet
from tmadesk.model.airspace import Airspace
from tmadesk.model.trajectory import Trajectory
from tmadesk.model.units import FT, NM

CRUISE_FROM_M = 18000 * FT


def profile(*points):
    return track(*((seconds, 0, seconds / 15, feet) for seconds, feet in points))


@pytest.mark.parametrize(
    ("points", "expected_s"),
    [
        ([(0, 12000), (120, 9000), (240, 9000), (480, 3000)], 90),
        ([(0, 12000), (120, 9000), (144, 9000), (480, 3000)], 0),  # too short
        ([(0, 9000), (60, 8000), (150, 8000), (270, 5000), (330, 5000), (450, 2000)], 60 + 30),
        ([(0, 9000), (60, 8000), (180, 7500), (360, 3000)], 90),  # 250 ft/min is level
        ([(0, 9000), (60, 8000), (180, 7300), (360, 3000)], 0),  # 350 ft/min is not
        ([(0, 24000), (300, 24000), (900, 9000), (960, 9000), (1200, 3000)], 30),  # the cruise does not count
        ([(0, 10000), (300, 10000), (600, 3000)], 270),  # too low for a cruise
        ([(0, 9000), (20, 9000)], 0),
    ],
)
def test_level_time(points, expected_s):
    assert level_time_s(profile(*points), CRUISE_FROM_M) == pytest.approx(expected_s)


def test_a_transponders_steps_do_not_break_a_level_spell():
    exact = profile((0, 12000), (120, 9000), (420, 9000), (660, 3000))
    seen = exact.at(np.arange(exact.time[0], exact.time[-1]))
    wobble = np.random.default_rng(1).choice([-25, 0, 0, 25], len(seen)) * FT
    noisy = Trajectory(seen.time, seen.lat, seen.lon, np.round(seen.altitude_m / (25 * FT)) * 25 * FT + wobble)
    assert level_time_s(noisy, CRUISE_FROM_M) == pytest.approx(270, abs=15)


def test_a_recording_shows_whether_the_cruise_is_over():
    aircraft = Fleet().aircraft("A320")
    cruising = profile((0, 30000), (200, 30000), (900, 3000))
    descending = profile((0, 22000), (900, 3000))
    assert lowest_cruise_m(aircraft, None) == aircraft.cruise_altitude_m / 2
    assert lowest_cruise_m(aircraft, cruising) == pytest.approx(29500 * FT)
    assert lowest_cruise_m(aircraft, descending) == pytest.approx(22500 * FT)


def through(*places):
    return [np.divide(AIRSPACE.projection.to_plane(place.lat, place.lon), NM) for place in places]


@pytest.mark.parametrize("share", [0, 0.25, 0.5, 1])
def test_leg_share(share):
    join, start, end, merge = through(*(AIRSPACE.waypoint[name] for name in ("JOIN", "W1", "W2", "MERGE")))
    points = [join, start, start + share * (end - start), merge]
    flown = track(*((200 * index, *point, 8000) for index, point in enumerate(points)))
    assert leg_share(flown, AIRSPACE) == pytest.approx(share, abs=0.03)


def test_a_leg_flown_backwards_or_absent_is_not_used():
    start, end = through(AIRSPACE.waypoint["W1"], AIRSPACE.waypoint["W2"])
    backwards = track((0, *end, 8000), (200, *start, 8000))
    assert leg_share(backwards, AIRSPACE) == 0
    assert leg_share(backwards, Airspace("Bare", 50, 10)) is None
