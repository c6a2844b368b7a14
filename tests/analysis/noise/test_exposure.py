import pickle
from dataclasses import replace

import numpy as np
import pytest
import shapely

from tests.builders import NOON, arrival, small_airspace, small_problem, small_project
from tmadesk.analysis.noise.anp import ANP_ID, Anp
from tmadesk.analysis.noise.contours import reaching
from tmadesk.analysis.noise.estimate import estimated_source
from tmadesk.analysis.noise.event import event_levels
from tmadesk.analysis.noise.exposure import difference, noise_maps, period_weight
from tmadesk.analysis.noise.flight_path import GLIDE_SLOPE, approaches, flight_path
from tmadesk.analysis.noise.grid import NoiseGrid
from tmadesk.analysis.noise.segments import FlightPath
from tmadesk.files.anp import read_anp
from tmadesk.flight.atmosphere import cas_to_mach, pressure_pa
from tmadesk.flight.fleet import Fleet
from tmadesk.model.errors import InputError
from tmadesk.model.project import Conditions
from tmadesk.model.trajectory import Trajectory
from tmadesk.model.units import FT

POINTS = 6000
HOUR = 3600
AIRSPACE = small_airspace()
A320 = Fleet().aircraft("A320")


def straight_in(airspace=AIRSPACE, end_m=0.0, offset_m=0.0, level_m=np.inf, after_s=0.0, east_m=0.0, side=-1):
    """Down a 3° slope as an A320 lands, from the south unless `side` is 1, and level until it meets that slope."""
    to_go = np.linspace(40e3, end_m, 200)
    lat, lon = airspace.projection.to_globe(east_m + 0 * to_go, side * to_go + 3000 * (side > 0))
    altitude = np.clip(15.24 + GLIDE_SLOPE * to_go, 0, level_m) + airspace.runways[0].elevation_m + offset_m
    thrust_n = A320.needed_thrust_n(cas_to_mach(A320.approach_cas_mps, 0), 0 * to_go, 0 * to_go, -GLIDE_SLOPE)
    return Trajectory(NOON + after_s - to_go / A320.approach_cas_mps, lat, lon, altitude, thrust_n=thrust_n)


def maps(*sets, airspace=AIRSPACE, type="A320", **more):
    flights = [arrival(str(index), "WEST", track.time[0] - NOON, type) for index, track in enumerate(sets[0])]
    by_id = [{str(index): track for index, track in enumerate(tracks)} for tracks in sets]
    return noise_maps(small_problem(flights, airspace), by_id, points=POINTS, **more)


def under(track, airspace=AIRSPACE, north_m=(-15e3, -6e3, -2e3, -500), east_m=0.0):
    source = estimated_source(A320)
    path = flight_path(approaches([track], airspace)[0], A320, source)
    return event_levels(path, source, np.full(len(north_m), east_m), np.array(north_m)).sel_db


@pytest.mark.parametrize(("hour", "below_sel_db"), [(12, 49.365), (20, 44.365), (2, 39.365)])
def test_one_flight_a_day(hour, below_sel_db):
    (noise,) = maps([straight_in(after_s=(hour - 12) * HOUR)])
    assert noise.levels_db["lden"] == pytest.approx(noise.levels_db["sel"] - below_sel_db, abs=1e-3)


def test_twice_the_flights_add_3_db_to_lden_and_twice_the_days_take_it_off():
    one, two, spread = (maps([straight_in(after_s=s) for s in times])[0] for times in ([0], [0, 99], [0, 48 * HOUR]))
    for metric, gain in (("lden", 3.01), ("sel", 0), ("lamax", 0)):
        assert two.levels_db[metric] == pytest.approx(one.levels_db[metric] + gain, abs=0.01)
    assert spread.levels_db["lden"] == pytest.approx(one.levels_db["lden"], abs=0.01)


def test_periods_follow_the_airports_clock_and_the_settings():
    madrid = small_project([], replace(AIRSPACE, time_zone="Europe/Madrid"))
    assert [period_weight(madrid, NOON + h * HOUR) for h in (4.9, 5, 9, 16.9, 17)] == [1, 10**0.5, 10, 10, 1]
    assert period_weight(madrid, NOON + 5 * HOUR - 120 * 24 * HOUR) == 1  # in winter that is 18:00
    assert period_weight(replace(madrid, conditions=Conditions(evening_from_h=14)), NOON) == 10**0.5
    with pytest.raises(InputError, match="Mars/Olympus"):
        period_weight(small_project([], replace(AIRSPACE, time_zone="Mars/Olympus")), NOON)


@pytest.mark.parametrize(
    "oddity",
    [{"offset_m": 120}, {"offset_m": -120}, {"end_m": 5000}, {"end_m": 5000, "offset_m": 120}, {"end_m": -1500}],
)
def test_the_days_pressure_and_where_the_track_ends_hardly_matter(oddity):
    assert under(straight_in(**oddity)) == pytest.approx(under(straight_in()), abs=0.4)


def test_landings_from_the_other_side_or_on_an_unlisted_runway_are_flown_down_too():
    usual = under(straight_in(end_m=5000))
    assert under(straight_in(end_m=5000, side=1), north_m=(18e3, 9e3, 5e3, 3500)) == pytest.approx(usual, abs=0.05)
    assert under(straight_in(end_m=5000, east_m=1500), east_m=1500) == pytest.approx(usual, abs=0.05)


def test_a_high_airport_on_the_date_line_differs_only_by_its_thin_air():
    far = small_airspace(-40, 179.99, 5000)
    assert under(straight_in(far), far) == pytest.approx(under(straight_in()), abs=0.7)


def test_simplifying_a_weaving_track_costs_under_half_a_decibel():
    track, source = straight_in(), estimated_source(A320)
    wave = np.sin(track.distance_m / 1500) * (track.distance_m < 33e3)
    track = replace(track, lon=track.lon + 0.01 * wave, thrust_n=track.thrust_n + 2e4 * wave)
    (approach,) = approaches([track], AIRSPACE)
    speed, thrust = (
        np.gradient(track.distance_m, track.time),
        track.thrust_n / 2 * 101325 / pressure_pa(track.altitude_m),
    )
    whole, simple = FlightPath(*approach.points.T, track.altitude_m, speed, thrust), flight_path(approach, A320, source)
    east, north = np.random.default_rng(1).uniform([-5e3, -35e3], [5e3, -3e3], (500, 2)).T
    assert len(simple) < len(whole) / 3
    assert event_levels(simple, source, east, north).sel_db == pytest.approx(
        event_levels(whole, source, east, north).sel_db, abs=0.5
    )


def test_contours_of_a_ring_have_its_area_and_its_hole():
    axis = np.linspace(-10, 10, 201)
    radius = np.hypot(*np.meshgrid(axis, axis))
    ring = reaching(NoiseGrid(axis, axis), -np.abs(radius - 5), -2)
    assert ring.area == pytest.approx(np.pi * (7**2 - 3**2), rel=1e-3)
    assert reaching(NoiseGrid(axis, axis), radius, 99).is_empty


def test_a_continuous_descent_is_quieter_under_the_level_part_and_louder_nowhere():
    low, high = pickle.loads(pickle.dumps(maps([straight_in(level_m=2000 * FT)], [straight_in()])))
    change = {contour.level_db: contour for contour in difference(low, high, "sel")}
    assert change[-5].shape.contains(shapely.Point(0, -30e3))
    assert not change[-1].shape.contains(shapely.Point(0, -5e3))
    assert change[-1].area_m2 > change[-3].area_m2 > change[-5].area_m2 > change[3].area_m2 == 0
    areas = [contour.area_m2 for contour in high.contours("lamax")]
    assert areas == sorted(areas, reverse=True) and areas[-1] > 0


def test_the_notes_say_what_is_estimated_borrowed_or_missing():
    anp = Anp({"A320-232": estimated_source(A320)})
    (plain,), (borrowed,) = maps([straight_in(end_m=30e3)]), maps([straight_in()], type="A20N", anp=anp)
    (unknown,) = maps([straight_in()], type="PC12", anp=anp)
    assert plain.estimated and "estimate" in plain.notes[0] and "stop above 4000 ft: 0." in " ".join(plain.notes)
    assert not borrowed.estimated and "A20N as A320-232" in borrowed.notes[1]
    assert unknown.estimated and "no curves for PC12" in unknown.notes[1]


def test_no_arrivals_make_no_contours():
    assert all(contour.shape.is_empty for contour in maps([])[0].contours("lden"))


def test_the_estimate_keeps_its_stated_error_on_whole_approaches(shared):
    anp, errors = read_anp(shared / "data/noise/anp_v2.3"), {"jet": [], "turboprop": [], "piston": []}
    east, north = (axis.ravel() for axis in np.meshgrid([0.0, 500, 2000], [-30e3, -15e3, -6e3, -2e3]))
    for designator in ANP_ID:
        aircraft = Fleet().aircraft(designator)
        track = replace(straight_in(), thrust_n=np.linspace(0, 0.08, 200) * aircraft.weight_n)
        (approach,) = approaches([track], AIRSPACE)
        sources = (estimated_source(aircraft), anp.source(designator)[0])
        errors[aircraft.kind].append(
            np.subtract(*(event_levels(flight_path(approach, aircraft, s), s, east, north) for s in sources))
        )
    rms = {kind: np.sqrt(np.mean(np.square(values))) for kind, values in errors.items()}
    assert rms["jet"] < 3 and rms["turboprop"] < 5 and rms["piston"] < 5
