import numpy as np
import pytest

from tmadesk.analysis.noise.event import REFERENCE_SPEED_MPS, event_levels, impedance_db
from tmadesk.analysis.noise.grid import FINE_POINTS, QUICK_POINTS, grid_levels, grid_under
from tmadesk.analysis.noise.segments import FlightPath
from tmadesk.analysis.noise.source import NPD_DISTANCES_FT, Npd, Source
from tmadesk.model.units import FT

DISTANCES = np.array(NPD_DISTANCES_FT) / 1000
THRUST_N = np.array([10e3, 20e3])
SEL = Npd(THRUST_N, np.array([[80.0], [82.0]]) - 15 * np.log10(DISTANCES))
LAMAX = Npd(THRUST_N, np.array([[70.0], [72.0]]) - 25 * np.log10(DISTANCES))
PROPELLER, WING = Source("propeller", 2e5, SEL, LAMAX), Source("wing", 2e5, SEL, LAMAX)


def level_flight(east_m, north_m=0.0, height_m=1000 * FT, speed=REFERENCE_SPEED_MPS, thrust_n=10e3, **more):
    return FlightPath(*np.broadcast_arrays(np.array(east_m, float), north_m, height_m, speed, thrust_n), **more)


def at(path, east=0.0, north=0.0, source=PROPELLER):
    return np.ravel(event_levels(path, source, np.array([east]), np.array([north])))


def test_under_an_endless_flight_the_curves_come_back():
    assert at(level_flight([-1e6, 1e6])) == pytest.approx([80, 70])
    assert at(level_flight([-1e6, 1e6], thrust_n=5e3, height_m=10000 * FT)) == pytest.approx([64, 44])


def test_half_the_flight_or_twice_the_speed_halves_the_energy():
    assert at(level_flight([0, 1e6])) == pytest.approx([76.99, 70], abs=0.001)
    assert at(level_flight([-1e6, 1e6], speed=2 * REFERENCE_SPEED_MPS)) == pytest.approx([76.99, 70], abs=0.001)


def test_beside_the_flight_worked_on_paper():
    # 1000 m aside: 1045.4 m away and 16.95° up, so the ground takes 1.624 dB, and wing engines 0.500 dB.
    assert at(level_flight([-1e6, 1e6]), north=1000, source=WING) == pytest.approx([69.85, 54.49], abs=0.02)


def test_cutting_a_segment_changes_nothing():
    assert at(level_flight(np.linspace(-9e3, 9e3, 40)), 70, 500) == pytest.approx(
        at(level_flight([-9e3, 9e3]), 70, 500)
    )


def test_the_raised_wing_of_a_turn_uncovers_its_side():
    angle = np.radians(np.arange(-60, 61, 10))
    left_turn = {"east_m": 3000 * np.sin(angle), "north_m": 3000 * (1 - np.cos(angle))}
    banked, flat = level_flight(**left_turn), level_flight(**left_turn, banks=False)
    assert at(banked, 0, -1200, WING)[0] > at(flat, 0, -1200, WING)[0] + 0.2
    assert at(banked, 0, 1200, WING)[0] < at(flat, 0, 1200, WING)[0] - 0.2


def test_standard_air_is_not_quite_that_of_the_curves():
    assert impedance_db(101325, 288.15) == pytest.approx(0.0741, abs=1e-4)


def test_steep_curves_are_followed_for_5_db_only():
    steep = Npd(np.array([10e3, 11e3]), SEL.levels_db)
    assert Source("propeller", 1, steep, steep).limited(np.array([-5e3, 10.5e3, 9e4])) == pytest.approx(
        [7.5e3, 10.5e3, 13.5e3]
    )


@pytest.mark.parametrize(("points", "tolerance_db"), [(QUICK_POINTS, 0.6), (FINE_POINTS, 0.15)])
def test_the_refined_grid_equals_computing_every_point(points, tolerance_db):
    east, north = np.array([-40e3, -22e3, -12e3, 0]), np.array([10e3, -20e3, -9e3, 0])
    path = level_flight(east, north, np.array([3000, 1400, 790, 1.0]), np.array([140, 110, 90, 70.0])).subdivided()
    grid = grid_under([path], points)
    assert np.prod(grid.shape) >= points
    rows, columns = (np.random.default_rng(seed).integers(size, size=20_000) for seed, size in enumerate(grid.shape))
    exact = np.array(event_levels(path, WING, grid.east_m[columns], grid.north_m[rows]))
    error = np.abs(np.array(grid_levels(path, WING, grid))[:, rows, columns] - exact)
    assert error[:, exact[0] > 45].max() < tolerance_db
