from dataclasses import replace

import pytest

from tests.builders import NOON, arrival, small_airspace, small_project
from tmadesk.files.problem import load_problem
from tmadesk.model.airspace import Obstacle, Restriction, Route
from tmadesk.model.editing import delete
from tmadesk.model.geo import distance_m
from tmadesk.model.outlines import midpoint
from tmadesk.model.parts import Part, put
from tmadesk.model.project import Settings
from tmadesk.model.units import FT, NM
from tmadesk.planning.descent_faults import descent_faults
from tmadesk.planning.design_faults import design_faults

AIRSPACE = small_airspace()
ASTRIDE = midpoint(AIRSPACE.waypoint["WEST"], AIRSPACE.waypoint["JOIN"])


def project(airspace, **settings):
    return small_project([arrival("A", "WEST")], airspace, Settings(**settings))


def with_leg(name, level_ft, airspace=AIRSPACE):
    return put(airspace, replace(airspace.leg[name][1], level_m=level_ft * FT))


def restricted(name, low_ft, high_ft, airspace=AIRSPACE):
    return put(airspace, replace(airspace.waypoint[name], restriction=Restriction(low_ft * FT, high_ft * FT)))


def test_legs_just_1000_ft_apart_are_sound():
    assert design_faults(project(AIRSPACE)) == []


@pytest.mark.parametrize(
    ("airspace", "words", "part", "blocking"),
    [
        (put(AIRSPACE, Obstacle("Range", (ASTRIDE,), NM)), "through obstacle Range", Part("route", "WEST"), True),
        (put(AIRSPACE, Obstacle("Cb", (ASTRIDE,), NM, NOON)), "Cb from 12:00:00", Part("route", "WEST"), False),
        (delete(AIRSPACE, Part("route", "EAST")), "EAST has no route", Part("waypoint", "EAST"), True),
        (with_leg("Outer", 8900), "900 ft apart", Part("leg", "Outer"), False),
        (restricted("JOIN", 9000, 8000), "at least 9000 ft and at most 8000", Part("waypoint", "JOIN"), True),
        (put(AIRSPACE, Route("EAST", ("EAST",))), "neither a leg nor a runway", Part("route", "EAST"), True),
        (put(AIRSPACE, Route("EAST", ("EAST",), runway="36")), "off the heading", Part("route", "EAST"), False),
    ],
)
def test_a_fault_names_its_cause_and_its_part(airspace, words, part, blocking):
    (fault,) = design_faults(project(airspace))
    assert words in fault.text
    assert (fault.part, fault.blocking) == (part, blocking)


def test_an_obstacle_is_marked_where_the_route_meets_it():
    (fault,) = design_faults(project(put(AIRSPACE, Obstacle("Range", (ASTRIDE,), NM))))
    assert distance_m(fault.place, ASTRIDE) <= 1.001 * NM


@pytest.mark.parametrize(("method", "words"), [("tree", "need a grid"), ("rta", "metering fix")])
def test_each_method_asks_for_its_own_parts(method, words):
    assert [words in fault.text for fault in design_faults(project(AIRSPACE, method=method))] == [True]


def test_too_steep_a_way_down_is_laid_at_the_part_that_asks_for_it():
    gentle = with_leg("Inner", 6000, with_leg("Outer", 7000))
    assert descent_faults(load_problem(project(gentle))) == []
    (fault,) = descent_faults(load_problem(project(with_leg("Outer", 11000, gentle))))
    assert (fault.part, "speed brakes" in fault.text) == (Part("leg", "Outer"), True)
    steep = descent_faults(load_problem(project(restricted("EAST", 25000, 26000, gentle))))
    assert {fault.part for fault in steep} == {Part("route", "EAST")}
