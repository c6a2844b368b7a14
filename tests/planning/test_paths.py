from dataclasses import replace
from itertools import pairwise

import pytest

from tests.builders import arrival, small_airspace
from tmadesk.files.project import open_project
from tmadesk.model.geo import distance_m, travel
from tmadesk.model.traffic import EntryState
from tmadesk.model.units import FT, NM
from tmadesk.planning.paths import leg_fixes, paths_of, route_paths


def counts(example):
    airspace = open_project(example).airspace
    return {route.entry: len(route_paths(airspace, route)) // len(airspace.runways) for route in airspace.routes}


def test_the_examples_have_the_papers_numbers_of_routes():
    oslo = {"ADOPI": 11, "BELGU": 11, "ESEBA": 11, "INREX": 11, "LUNIP": 10, "RIPAM": 10}
    assert list(counts("dublin").values()) == [21] * 10
    assert counts("oslo") == oslo
    assert counts("oslo-shortcuts") == {**oslo, "BELGU": 15, "INREX": 15}


def test_turn_points_divide_a_leg_evenly_at_its_level():
    airspace = open_project("dublin").airspace
    fixes = leg_fixes(airspace, airspace.leg["Northbound"][1])
    assert [distance_m(a, b) / NM for a, b in pairwise(fixes)] == pytest.approx([1.37] * 20, abs=0.01)
    assert {(fix.restriction.min_altitude_m, fix.restriction.max_altitude_m) for fix in fixes} == {(7000 * FT,) * 2}


def test_the_boundary_shortcut_starts_on_the_circle():
    airspace = open_project("oslo-shortcuts").airspace
    path = paths_of(airspace, arrival("A", "BELGU"))[0]
    assert [fix.name for fix in path.fixes[2:]] == ["VALPU", "OGRAS", "RW01L"]
    assert distance_m(airspace, path.fixes[1]) / NM == pytest.approx(50, abs=0.01)


def test_a_recorded_flight_does_not_turn_back_to_an_entry_outside_the_boundary():
    airspace = open_project("dublin").airspace
    start = travel(airspace, 150, 50 * NM)
    path = paths_of(airspace, arrival("A", "VATRY", entry_state=EntryState(start.lat, start.lon)))[0]
    assert [fix.name for fix in path.fixes[:3]] == [None, "SORIN", "SIVNA"]


def test_equal_names_are_equal_places():
    airspace = small_airspace()
    system = airspace.point_merges[0]
    finer = replace(system.legs[0], name="Finer", turn_points=(3,))
    airspace = replace(airspace, point_merges=(replace(system, legs=(*system.legs, finer)),))
    places = {(fix.name, fix.lat, fix.lon) for _, leg in airspace.leg.values() for fix in leg_fixes(airspace, leg)}
    assert len(places) == len({name for name, _, _ in places})
