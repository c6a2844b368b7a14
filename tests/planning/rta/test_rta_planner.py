import itertools
import random
from dataclasses import replace

import highspy
import numpy as np
import pytest

from tests.builders import NOON, arrival, departure, small_airspace, small_problem
from tmadesk.model.airspace import Obstacle, Route
from tmadesk.model.geo import Position, travel
from tmadesk.model.project import Closure, Conditions, Settings, Wind, Wish
from tmadesk.model.rules import PRESETS, Rules
from tmadesk.model.traffic import EntryState
from tmadesk.model.trajectory import Trajectory
from tmadesk.model.units import FT, KT, NM
from tmadesk.planning.rta.planner import demand_of
from tmadesk.planning.rta.ways import without
from tmadesk.planning.solve import mps_text, solve

FAR = Settings(method="rta", horizon_m=200 * NM)


def direct_airspace(runways=("36",), fix="MERGE"):
    airspace = small_airspace(runways=runways)
    routes = (Route(f"{e} {r}", (e, "MERGE", f"IF{r}"), runway=r) for e in airspace.entries for r in runways)
    return replace(airspace, routes=tuple(routes), point_merges=(), metering_fix=fix)


def problem_of(flights, airspace=None, settings=FAR, **more):
    return small_problem(flights, airspace or direct_airspace(), settings, **more)


def bunch(count):
    return [arrival(f"F{index}", "WEST") for index in range(count)]


def at_fix(assignment):
    return next(passage.time for passage in assignment.passages if passage.name == "MERGE")


@pytest.fixture(scope="module")
def alone():
    return solve(problem_of(bunch(1))).assignments[0]


def test_a_flight_alone_keeps_its_estimate(alone):
    assert alone.shift_s == pytest.approx(0, abs=1e-5) and alone.window_s[0] < -60 and alone.window_s[1] > 60
    assert (alone.passages[0].name, alone.passages[0].time) == ("WEST", pytest.approx(NOON, abs=1e-3))
    assert alone.trajectory.distance_m[-1] == pytest.approx(200 * NM, abs=NM)


def test_three_at_once_spread_about_their_estimate_with_the_buffer(alone):
    schedule = solve(problem_of(bunch(3), rules=Rules(buffer_s=7.5)))
    assert schedule.status == "optimal" and schedule.objective == pytest.approx(255) == schedule.bound
    assert [at_fix(a) - at_fix(alone) for a in schedule.sequence] == pytest.approx([-127.5, 0, 127.5], abs=0.01)
    for assignment in schedule.sequence:  # each has its own descent from the same place and time
        assert assignment.trajectory.time[0] == pytest.approx(alone.trajectory.time[0], abs=1)


def test_a_jet_behind_a_turboprop_is_still_separated_at_the_runway():
    slow = solve(problem_of([arrival("PROP", "WEST", type="AT76")])).assignments[0]
    wishes = (Wish("PROP", slow.runway_time),)
    jet = solve(problem_of([arrival("JET", "WEST")])).assignments[0]
    flights = [slow.flight, arrival("JET", "WEST", at_fix(slow) + 120 - at_fix(jet))]
    first, second = solve(problem_of(flights, wishes=wishes)).assignments
    assert second.runway_time - first.runway_time == pytest.approx(120, abs=0.01)
    assert at_fix(second) - at_fix(first) > 140


def test_an_overloaded_group_is_named_and_the_fewest_are_left(alone):
    fitting = int((alone.window_s[1] - alone.window_s[0]) // 120) + 1
    flights = [*bunch(fitting + 2), arrival("LATER", "EAST", 7200)]
    schedule = solve(problem_of(flights))
    assert schedule.status == "partial" and len(schedule.left_out) == 2
    assert f"The group of {fitting + 2} flights" in schedule.notes[0]
    assert "No schedule places more flights." in schedule.notes
    for assignment in schedule.left_out:
        assert "left for vectoring" in assignment.reason and assignment.flight.callsign in schedule.notes[0]
        assert set(assignment.blocked_by) == {a.flight.id for a in schedule.sequence} - {"LATER"}
    assert solve(problem_of(flights, settings=replace(FAR, require_all=True))).status == "infeasible"


def test_freezing_every_flight_keeps_the_schedule():
    flights = [arrival("A", "WEST"), arrival("B", "EAST", 60, "B738"), arrival("C", "WEST", 80), departure("D", 800)]
    first = solve(problem_of(flights))
    wishes = tuple(Wish(a.flight.id, round(a.runway_time, 3), a.route, a.runway) for a in first.assignments)
    again = solve(problem_of(flights, wishes=wishes))
    assert again.status == "optimal"
    assert [a.runway_time for a in again.assignments] == pytest.approx([w.runway_time for w in wishes], abs=0.01)


def test_others_give_way_to_a_wish(alone):
    schedule = solve(problem_of(bunch(2), wishes=(Wish("F1", alone.runway_time + 30),)))
    assert [a.shift_s for a in schedule.assignments] == pytest.approx([-90, 30], abs=0.01)
    assert schedule.objective == pytest.approx(120, abs=0.01)


@pytest.mark.parametrize(
    ("wish", "reason"),
    [
        (Wish("F0", NOON + 9000), "no descent lands at 14:30:00; they reach from"),
        (Wish("F0", route="NONE"), "it has no route NONE"),
        (Wish("F0", runway="37"), "no route leads to runway 37"),
    ],
)
def test_an_impossible_wish_is_explained(wish, reason):
    assert reason in solve(problem_of(bunch(1), wishes=(wish,))).assignments[0].reason


def test_a_closure_moves_a_landing_to_its_nearer_end_or_shuts_it_out(alone):
    def with_closure(before_s, after_s):
        closure = Closure("36", alone.runway_time - before_s, alone.runway_time + after_s)
        return solve(problem_of(bunch(1), closures=(closure,))).assignments[0]

    assert with_closure(70, 40).shift_s == pytest.approx(40, abs=0.01)
    assert with_closure(20, 40).shift_s == pytest.approx(-20, abs=0.01)
    assert "runway is closed" in with_closure(3000, 3000).reason


def test_a_landing_makes_room_for_a_take_off(alone):
    flights = [*bunch(1), departure("OUT", alone.runway_time - NOON - 10)]
    schedule = solve(problem_of(flights, settings=replace(FAR, max_takeoff_delay_s=0)))
    assert [a.shift_s for a in schedule.assignments] == pytest.approx([80, 0], abs=0.01)


def test_independent_runways_share_the_traffic_unless_one_fix_meters_both():
    def objective(fix):
        airspace = direct_airspace(("36L", "36R"), fix)
        return solve(problem_of(bunch(2), airspace, rules=Rules(independent_runways=True))).objective

    assert objective(None) < 10 and objective("MERGE") > 110


def test_a_storm_is_waited_out_and_a_fixed_obstacle_is_named(alone):
    west = direct_airspace().waypoint["WEST"]

    def with_obstacle(**span):
        storm = Obstacle("Storm", (Position(west.lat, west.lon),), 2 * NM, **span)
        return solve(problem_of(bunch(1), replace(direct_airspace(), obstacles=(storm,)))).assignments[0]

    assert with_obstacle(end=NOON + 20).passages[0].time >= NOON + 20
    assert with_obstacle(end=NOON - 3600).shift_s == pytest.approx(0, abs=1e-5)
    assert with_obstacle().reason == "every route is blocked by Storm"


def test_a_point_merge_is_flown_by_its_shortest_path():
    assignment = solve(small_problem(bunch(1), settings=FAR)).assignments[0]
    assert assignment.route == "WEST to W1"


def test_a_recorded_track_is_followed_to_the_horizon_or_extended():
    airspace = direct_airspace()
    west = airspace.waypoint["WEST"]
    flight = arrival("F0", "WEST", entry_state=EntryState(west.lat, west.lon, 15000 * FT, 280 * KT))

    def planned(recorded_nm):
        miles = np.linspace(recorded_nm, -10, 40)
        points = [travel(west, 330, distance * NM) for distance in miles]
        lat, lon = np.array([(point.lat, point.lon) for point in points]).T
        track = Trajectory(NOON - miles * 9, lat, lon, np.minimum(15000 + 300 * miles, 36000) * FT)
        problem = problem_of([flight], airspace)
        traffic = replace(problem.project.traffic, tracks={"F0": track})
        problem = replace(problem, project=replace(problem.project, traffic=traffic))
        return solve(problem).assignments[0].trajectory, track, demand_of(problem).extended

    trajectory, track, extended = planned(250)
    then = track.at(trajectory.time[:1])
    assert not extended and trajectory.distance_m[-1] == pytest.approx(200 * NM, abs=NM)
    assert (trajectory.lat[0], trajectory.lon[0]) == pytest.approx((then.lat[0], then.lon[0]), abs=0.01)
    trajectory, _, extended = planned(30)
    assert extended == [flight] and trajectory.distance_m[-1] == pytest.approx(200 * NM, abs=NM)


def test_random_projects_pass_the_checker():
    for seed in range(4):
        rng = random.Random(seed)
        airspace = direct_airspace(rng.choice([("36",), ("36L", "36R")]), rng.choice(["MERGE", None]))
        types = [("A320", "M"), ("B77W", "H"), ("C550", "L")]
        flights = [arrival(f"A{n}", "WEST", rng.uniform(0, 900), *rng.choice(types)) for n in range(6)]
        flights += [departure(f"D{n}", rng.uniform(700, 1600)) for n in range(3)]
        rules = replace(rng.choice(list(PRESETS.values())), independent_runways=rng.random() < 0.5)
        closures = (Closure(airspace.runways[0].name, NOON + 1100, NOON + 1250),)
        conditions = Conditions(winds=(Wind(0, 300, 30 * KT),))
        settings = replace(FAR, time_limit_s=600)
        schedule = solve(problem_of(flights, airspace, settings, rules=rules, closures=closures, conditions=conditions))
        assert schedule.status in ("optimal", "partial") and len(schedule.sequence) >= 6, schedule.notes
        assert not any("checker" in note for note in schedule.notes)
        assert all(a.blocked_by or "closed" in a.reason for a in schedule.left_out)


def test_the_exported_model_has_the_same_optimum(tmp_path):
    problem = problem_of([*bunch(2), arrival("H", "EAST", 100, "B77W", "H"), departure("OUT", 800)])
    (tmp_path / "model.mps").write_text(mps_text(problem))
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.readModel(str(tmp_path / "model.mps"))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(solve(problem).objective, abs=0.05)


def test_no_time_and_no_flights():
    assert solve(problem_of(bunch(1), settings=replace(FAR, time_limit_s=0))).status == "unknown"
    assert solve(problem_of([])).status == "optimal"


def test_cutting_spans_equals_testing_each_time():
    rng = random.Random(1)
    for _ in range(200):
        span, *cuts = (tuple(sorted(rng.choices(range(12), k=2))) for _ in range(4))
        left = without(span, cuts)
        assert all(a[1] <= b[0] for a, b in itertools.pairwise(left))
        for time in np.arange(0, 12, 0.5):
            free = span[0] <= time <= span[1] and not any(a < time < b for a, b in cuts)
            assert free == any(a <= time <= b for a, b in left)
