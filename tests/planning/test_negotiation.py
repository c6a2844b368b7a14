from dataclasses import replace

import pytest

from tests.builders import arrival, small_problem
from tmadesk.flight.descent import fly
from tmadesk.model.project import Settings
from tmadesk.model.units import NM
from tmadesk.planning.negotiation import CommonWindow, common_windows, overlap, shift_windows
from tmadesk.planning.paths import paths_of


def flown(horizon_nm, type="A320"):
    flight = arrival("ONE", "WEST", type=type)
    problem = small_problem([flight], settings=Settings(horizon_m=horizon_nm * NM))
    requests = [(flight, path) for path in paths_of(problem.project.airspace, flight)]
    return problem, [(flight, descent) for descent in fly(requests, problem.weather, problem.fleet)]


def test_the_longest_routes_are_dropped_until_the_windows_overlap():
    windows = [(70, (-200, -70)), (50, (-60, 100)), (60, (-90, 40)), (80, (-50, 0))]
    assert overlap(windows) == CommonWindow(-60, 40, 60)
    assert overlap(windows).estimate_s == -10
    assert overlap(windows[:1]) == CommonWindow(-200, -70, 70)


def test_the_window_widens_with_the_horizon_and_is_shut_inside_the_entry():
    inside, near, far = (shift_windows(*flown(miles))[0] for miles in (40, 150, 250))
    assert inside == (0, 0)
    assert far[0] < near[0] < 0 < near[1] < far[1]


def test_cruise_gives_the_published_seconds_a_mile():
    """Delgado and Prats, as quoted by the Arlanda paper: 1.2 to 4 s a mile can be won or lost by speed."""
    near, far = (shift_windows(*flown(miles))[0] for miles in (200, 300))
    assert 1.2 <= ((far[1] - far[0]) - (near[1] - near[0])) / 100 <= 4


def test_each_type_has_its_own_window():
    assert shift_windows(*flown(200))[0] != pytest.approx(shift_windows(*flown(200, "B77W"))[0], abs=5)


def test_the_common_window_lies_inside_that_of_every_route():
    problem, descents = flown(200)
    flight, other = descents[0][0], replace(descents[0][0], id="TWO")
    common = common_windows(problem, {flight: [descent for _, descent in descents], other: [descents[0][1]]})
    windows = shift_windows(problem, descents)
    assert (common["ONE"].least_s, common["ONE"].greatest_s) == (max(windows)[0], min(last for _, last in windows))
    assert common["TWO"].longest_m < common["ONE"].longest_m
