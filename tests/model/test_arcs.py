from dataclasses import replace

import pytest

from tests.builders import small_airspace
from tmadesk.files.project import open_project
from tmadesk.model.arcs import Arc, arc_of, move_waypoint, reshape_leg, stretch_legs, widen_system
from tmadesk.model.construction import add_point_merge, add_runway, route_entries
from tmadesk.model.geo import Position, distance_m, travel
from tmadesk.model.integrity import airspace_faults
from tmadesk.model.units import FT, NM


def test_dublin_legs_have_their_published_radii_and_run_opposite_ways():
    airspace = open_project("dublin").airspace
    inner, outer = sorted((arc_of(airspace, name) for name in airspace.leg), key=lambda arc: arc.radius_m)
    assert (inner.radius_m / NM, outer.radius_m / NM) == pytest.approx((15.0, 16.5), abs=0.02)
    assert inner.sweep_deg > 0 > outer.sweep_deg


def test_reshaping_to_the_same_arc_moves_nothing():
    airspace = open_project("oslo").airspace
    for name in airspace.leg:
        after = reshape_leg(airspace, name, arc_of(airspace, name))
        assert max(map(distance_m, airspace.waypoints, after.waypoints)) < 0.01


def test_either_end_moves_alone_even_across_north():
    airspace = small_airspace()
    airspace = reshape_leg(airspace, "Inner", replace(arc_of(airspace, "Inner"), start_deg=350, sweep_deg=40))
    shorter = arc_of(stretch_legs(airspace, ["Inner"], 350, 20), "Inner")
    assert (shorter.start_deg, shorter.end_deg) == pytest.approx((10, 30))
    least = arc_of(stretch_legs(airspace, ["Inner"], 30, -90), "Inner")
    assert (least.start_deg, least.end_deg) == pytest.approx((350, 355))


def test_a_point_merge_drawn_far_away_still_has_levels_that_can_be_flown():
    airspace = small_airspace()
    airspace, _ = add_point_merge(airspace, Arc(Position(56, 10), 40 * NM, 0, 90), airspace.runways[0])
    assert [round(leg.level_m / FT) for leg in airspace.point_merges[1].legs] == [29000, 30000]


def test_a_leg_takes_the_shape_of_an_arc():
    airspace = small_airspace()
    wanted = replace(arc_of(airspace, "Inner"), radius_m=11 * NM, start_deg=20, sweep_deg=-70)
    found = arc_of(reshape_leg(airspace, "Inner", wanted), "Inner")
    assert (found.radius_m, found.start_deg, found.sweep_deg) == pytest.approx((11 * NM, 20, -70))


def test_legs_follow_their_merge_point_and_widen_together():
    airspace = small_airspace()
    airspace = move_waypoint(airspace, "MERGE", travel(airspace.waypoint["MERGE"], 100, 5 * NM))
    airspace = widen_system(airspace, "South", 2 * NM)
    assert [arc_of(airspace, leg).radius_m / NM for leg in ("Inner", "Outer")] == pytest.approx([18, 20])


def test_a_new_point_merge_is_whole_and_stacked_above_a_high_airport():
    airspace = replace(small_airspace(elevation_ft=8000), routes=(), point_merges=())
    runway = airspace.runways[0]
    airspace, _ = add_point_merge(airspace, Arc(travel(runway, 150, 14 * NM), 16 * NM, 100, 90), runway)
    airspace = route_entries(airspace)
    outer, inner = airspace.point_merges[0].legs
    assert not list(airspace_faults(airspace))
    assert inner.level_m - outer.level_m == pytest.approx(1000 * FT)
    assert outer.level_m > 12000 * FT
    assert len(airspace.point_merges[0].finals[0].fixes) == 1
    assert [route.entry for route in airspace.routes] == list(airspace.entries)


def test_runways_are_named_after_their_heading():
    airspace = small_airspace()
    assert add_runway(airspace, airspace, 88, 3000)[1] == "09"
    assert add_runway(airspace, airspace, 2, 3000)[1] == "36R"
