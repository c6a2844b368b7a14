import random
from dataclasses import replace

import pytest

from tests.builders import NOON, arrival, departure, small_airspace, small_problem
from tmadesk.analysis.baseline import first_come_first_served
from tmadesk.files.problem import load_problem
from tmadesk.files.project import open_project
from tmadesk.model.airspace import Obstacle, Route
from tmadesk.model.geo import Position
from tmadesk.model.project import Closure, Settings
from tmadesk.model.rules import PRESETS
from tmadesk.model.units import NM
from tmadesk.planning.solve import solve

ROOMY = Settings(max_shift_s=480, shift_step_s=120, max_takeoff_delay_s=600, time_limit_s=3)
DIRECT = replace(small_airspace(), routes=(Route("WEST", ("WEST", "MERGE", "IF36"), runway="36"),), point_merges=())


def first_come(flights, airspace=None, settings=ROOMY, **more):
    problem = small_problem(flights, airspace, settings, **more)
    return first_come_first_served(problem, solve(problem))


def test_on_one_route_each_waits_for_the_wake_of_the_one_before():
    schedule = first_come([arrival("A", "WEST"), arrival("B", "WEST", 30), arrival("C", "WEST", 100)], DIRECT)
    assert [a.shift_s for a in schedule.assignments] == pytest.approx([0, 90, 140])


def test_with_required_times_the_wait_is_at_the_metering_fix():
    airspace, settings = replace(DIRECT, metering_fix="MERGE"), Settings(method="rta", horizon_m=250 * NM)
    schedule = first_come([arrival("A", "WEST"), arrival("B", "WEST", 100)], airspace, settings)
    assert [a.shift_s for a in schedule.assignments] == pytest.approx([0, 20])


def test_on_a_tree_each_flight_keeps_its_planned_route():
    project = open_project("arlanda")
    problem = load_problem(replace(project, traffic=replace(project.traffic, flights=project.traffic.flights[:4])))
    plan = solve(problem)
    for waiting, planned in zip(first_come_first_served(problem, plan).assignments, plan.assignments, strict=True):
        assert [passage.name for passage in waiting.passages] == [passage.name for passage in planned.passages]
        assert waiting.trajectory.fuel_kg == pytest.approx(planned.trajectory.fuel_kg, rel=1e-3)
        assert waiting.shift_s >= 0


def test_the_leg_absorbs_delay_before_anyone_waits():
    alone = [first_come([arrival("A", entry)]).assignments[0].runway_time for entry in ("WEST", "EAST")]
    first, second = first_come([arrival("A", "WEST"), arrival("B", "EAST", alone[0] - alone[1] + 70)]).assignments
    assert (first.shift_s, second.shift_s) == (0, 0)
    assert second.runway_time - first.runway_time >= 120
    assert second.route != "EAST to E1"


def test_take_offs_and_closures_take_their_turn():
    landing = first_come([arrival("A", "WEST")], DIRECT).assignments[0].runway_time - NOON
    flights = [arrival("A", "WEST"), departure("BEFORE", landing - 30), departure("AFTER", landing + 10)]
    assert [a.shift_s for a in first_come(flights, DIRECT).assignments] == pytest.approx([60, 0, 140])
    closed = (Closure("36", NOON + landing - 10, NOON + landing + 45),)
    assert first_come(flights[:1], DIRECT, closures=closed).assignments[0].shift_s == pytest.approx(45)


def test_a_flight_waits_for_a_storm_to_pass():
    entry = DIRECT.waypoint["WEST"]
    storm = Obstacle("Storm", (Position(entry.lat, entry.lon),), 3 * NM, NOON - 3600, NOON + 100)
    schedule = first_come([arrival("A", "WEST")], replace(DIRECT, obstacles=(storm,)))
    assert schedule.assignments[0].shift_s == pytest.approx(100, abs=1)


@pytest.mark.parametrize("seed", range(6))
def test_random_traffic_passes_the_checker_in_the_order_of_its_estimates(seed):
    draw, airspace = random.Random(seed), small_airspace(runways=("36", "36R")[: 1 + seed % 2])
    kinds = [("A320", "M"), ("B77W", "H"), ("AT76", "M"), ("BE20", "L")]
    flights = [
        arrival(f"F{n}", draw.choice(airspace.entries), draw.uniform(0, 900), *draw.choice(kinds)) for n in range(6)
    ]
    schedule = first_come([*flights, departure("OUT", 1300)], airspace, rules=list(PRESETS.values())[seed % 3])
    estimates = [a.estimate for a in schedule.sequence if a.flight.is_arrival]
    assert len(estimates) >= 5
    assert estimates == sorted(estimates)
