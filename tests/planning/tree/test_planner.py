import math
from dataclasses import replace

import highspy
import pytest

from tests.builders import NOON, arrival, departure
from tests.grids import PACE_S_PER_NM, grid_airspace, solved, tree_project, with_obstacle
from tmadesk.files.problem import load_problem
from tmadesk.flight.descent import fly
from tmadesk.model.airspace import Runway
from tmadesk.model.errors import InputError
from tmadesk.model.geo import Position, travel
from tmadesk.model.path import Fix, Path
from tmadesk.model.project import Closure, Conditions, Wind, Wish
from tmadesk.model.rules import Rules
from tmadesk.model.traffic import EntryState
from tmadesk.model.units import FT, KT, NM
from tmadesk.planning.audit import losses
from tmadesk.planning.solve import mps_text, smallest_shift, solve
from tmadesk.planning.tree import planner, search
from tmadesk.planning.tree.changes import smallest_changes

ALONE = grid_airspace({"SOUTH": (0, 3)})
DIRECT_S = round(30 * PACE_S_PER_NM["A320"])
WINDY = Conditions(winds=(Wind(0, 270, 45 * KT),))


def shifts(schedule):
    return [assignment.shift_s for assignment in schedule.assignments]


def test_a_case_worked_out_on_paper():
    """Each flies three diagonals and the final edge, which they share. They are 20 s apart, and need 120 s."""
    flights = [arrival("A", "WEST"), arrival("B", "EAST", 20)]
    schedule = solved(flights, grid_airspace({"WEST": (1, 0), "EAST": (1, 6)}))
    path_nm = 18 * math.sqrt(2) + 6
    assert schedule.status == "optimal"
    assert schedule.objective == schedule.bound == pytest.approx(0.1 * (2 * path_nm - 6) + 0.9 * 2 * path_nm)
    assert schedule.trees[0].merge_points == ((4, 3),)
    assert sum(map(abs, shifts(schedule))) == 100
    assert [passage.name for passage in schedule.assignments[0].passages] == ["WEST", "r2c1", "r3c2", "r4c3", "r5c3"]


def test_a_flight_left_out_names_its_blockers_and_the_smallest_shift_fits_it():
    flights = [arrival("A", "SOUTH"), arrival("B", "SOUTH", 10)]
    schedule = solved(flights, ALONE, settings={"max_shift_s": 30})
    (left,), (placed,) = schedule.left_out, schedule.sequence
    assert schedule.status == "partial"
    assert (left.reason, left.blocked_by) == (f"blocked by {placed.flight.callsign}", (placed.flight.id,))
    assert "No tree places more flights." in schedule.notes
    assert solved(flights, ALONE, settings={"max_shift_s": 30, "require_all": True}).status == "infeasible"
    assert smallest_shift(load_problem(tree_project(flights, ALONE)))[0] == 55


def test_the_buffer_widens_every_gap():
    first, second = solved([arrival("A", "SOUTH"), arrival("B", "SOUTH", 60)], rules=Rules(buffer_s=25)).sequence
    assert second.runway_time - first.runway_time == pytest.approx(145)


def test_flights_with_no_path_are_left_out_with_the_cause():
    flights = [arrival("A", "SOUTH"), arrival("B", "NOWHERE"), arrival("C", "WEST")]
    reasons = [a.reason for a in solved(flights, tree={"max_edges": 4}).assignments]
    assert reasons == [
        "a path from SOUTH needs 5 edges, and the limit is 4",
        "the airspace has no entry point NOWHERE",
        None,
    ]
    schedule = solved(flights[:1], with_obstacle(ALONE, (4, 3)))
    assert schedule.status == "infeasible"
    assert "cut SOUTH off" in schedule.notes[0]


def test_three_routes_may_not_merge_at_one_node():
    airspace = grid_airspace({"A": (3, 2), "B": (3, 3), "C": (3, 4)})
    schedule = solved([arrival("ONE", "A")], airspace, {"max_edges": 2})
    assert schedule.status == "infeasible"
    assert "no legal tree" in schedule.notes[0]


def test_no_flights_need_no_tree_and_no_time_finds_none():
    assert solved([]).status == "optimal"
    airspace = replace(ALONE, runways=(*ALONE.runways, replace(ALONE.runways[0], name="36R")))
    flights = [arrival("A", "SOUTH"), departure("OUT", 0, "36R")]
    assert solved(flights, airspace, settings={"time_limit_s": 0}).status == "unknown"


def test_a_period_with_no_time_to_search_keeps_a_first_tree(monkeypatch):
    monkeypatch.setattr(planner, "FIRST_TREE_S", 1e6)  # all the time is kept back for the second period
    flights = [arrival(f"F{n}", ("WEST", "EAST", "SOUTH")[n % 3], 40 * n) for n in range(46)]
    schedule = solved(flights, settings={"max_shift_s": 300})
    assert len(schedule.trees) == 2
    assert len(schedule.sequence) > 15
    assert "A schedule with more flights was not ruled out." in schedule.notes


def test_a_storm_moves_the_tree_of_its_own_period_only():
    airspace = with_obstacle(ALONE, (2, 3), NOON + 1900, NOON + 2000)
    schedule = solved([arrival(name, "SOUTH", 1800 * n) for n, name in enumerate("ABC")], airspace)
    assert [(2, 3) in tree.branches["SOUTH"] for tree in schedule.trees] == [True, False, True]


def test_a_storm_on_the_final_approach_blocks_only_the_flights_that_meet_it():
    airspace = with_obstacle(ALONE, (4, 3), NOON + 100, NOON + 700)
    schedule = solved([arrival("A", "SOUTH"), arrival("B", "SOUTH", 900)], airspace)
    assert [a.reason for a in schedule.assignments] == ["blocked by Storm", None]
    assert "no tree keeps SOUTH clear of Storm" in schedule.notes[0]


def test_arrivals_make_room_for_a_take_off_from_their_runway():
    flights = [arrival("A", "SOUTH"), departure("OUT", DIRECT_S, "36")]
    schedule = solved(flights, ALONE, settings={"max_takeoff_delay_s": 30})
    landing, takeoff = (a.runway_time for a in schedule.assignments)
    assert (schedule.status, abs(takeoff - landing), sum(map(abs, shifts(schedule)))) == ("optimal", 90, 90)


def test_free_departures_take_another_runway_but_not_the_opposite_one():
    own = ALONE.runways[0]
    runways = own, Runway("18", own.lat, own.lon, 180), Runway("09", own.lat, own.lon, 90)
    flights = [
        arrival("A", "SOUTH"),
        departure("ONE"),
        departure("TWO"),
        departure("THREE"),
        departure("LATE", 30_000, "36"),
    ]
    schedule = solved(flights, replace(ALONE, runways=runways))
    assert [a.runway for a in schedule.assignments] == ["36", "09", "09", "36", "36"]


def test_a_closure_is_waited_out_or_named():
    def with_closure(seconds):
        return solved(
            [arrival("A", "SOUTH"), arrival("B", "SOUTH", 1500)], ALONE, closures=(Closure("36", NOON, NOON + seconds),)
        )

    assert shifts(with_closure(DIRECT_S + 70)) == [70, 0]
    assert with_closure(1200).assignments[0].reason == "blocked by the closure of runway 36"


def test_a_frozen_flight_keeps_its_time_and_route_and_others_give_way():
    route = "SOUTH via r1c2 r3c2 r4c3"
    wish = Wish("B", NOON + 1800 + 450.5, route, "36")
    schedule = solved(
        [arrival("A", "SOUTH", 1790), arrival("B", "SOUTH", 1800)], ALONE, wishes=(wish,), settings={"max_shift_s": 300}
    )
    assert not schedule.left_out
    assert schedule.assignment["B"].route == route
    assert schedule.assignment["B"].runway_time == pytest.approx(wish.runway_time, abs=0.01)


def test_a_wish_is_kept_even_if_that_costs_two_other_flights():
    flights = [arrival("A", "SOUTH"), arrival("B", "SOUTH", 70), arrival("C", "SOUTH", 140)]
    schedule = solved(flights, ALONE, wishes=(Wish("B", NOON + 70 + DIRECT_S),), settings={"max_shift_s": 0})
    assert [a.blocked_by for a in schedule.assignments] == [("B",), (), ("B",)]


@pytest.mark.parametrize(
    ("wishes", "reason"),
    [
        ([Wish("B", NOON + 7200)], "the wished time, 14:00:00, is out of reach: on SOUTH direct it can land from"),
        ([Wish("A", NOON + DIRECT_S), Wish("B", NOON + DIRECT_S + 30)], "is blocked by A"),
        ([Wish("B", runway="18")], "the wished runway is 18, but the grid leads to 36"),
        ([Wish("B", route="SOUTH via Mars")], "is not a path of the grid"),
        ([Wish("A", route="SOUTH direct"), Wish("B", route="SOUTH via r1c2 r3c2 r4c3")], "differs from A's"),
    ],
)
def test_an_impossible_wish_is_explained(wishes, reason):
    schedule = solved([arrival("A", "SOUTH"), arrival("B", "SOUTH", 100)], ALONE, wishes=tuple(wishes))
    assert schedule.assignment["A"].scheduled
    assert reason in schedule.assignment["B"].reason


def crossing_traffic():
    """The second period's two flights enter together on paths of one length, so one path must change."""
    flights = [arrival("A", "WEST"), arrival("B", "WEST", 1800), arrival("C", "EAST", 1800)]
    return tree_project(flights, grid_airspace({"WEST": (1, 0), "EAST": (1, 6)}), settings={"max_shift_s": 40})


def test_the_smallest_limit_on_changes_fits_all_and_one_less_does_not():
    problem = load_problem(crossing_traffic())
    limit, schedule = smallest_changes(problem)
    assert not schedule.left_out
    assert schedule.trees[1].changed_edges(schedule.trees[0]) == limit > 0
    tighter = problem.with_settings(tree=replace(problem.project.settings.tree, max_changed_edges=limit - 1))
    assert solve(tighter).status == "partial"
    assert solve(tighter.with_settings(require_all=True)).status == "unknown"  # another first tree would have done
    assert smallest_changes(problem.with_settings(tree=replace(problem.project.settings.tree, max_edges=4))) is None


def test_each_schedule_that_is_streamed_is_better_and_has_its_tree():
    heard = []
    final = solve(load_problem(crossing_traffic()), heard.append)
    streamed = [progress.schedule for progress in heard if progress.schedule]
    ranks = [(len(schedule.left_out), schedule.objective) for schedule in streamed]
    assert len(ranks) > 1
    assert ranks == sorted(set(ranks), reverse=True)
    assert streamed[-1].trees == final.trees


@pytest.mark.parametrize("conditions", [Conditions(), WINDY])
def test_each_flight_keeps_the_times_of_its_own_descent(conditions):
    flights = [arrival("A", "WEST"), arrival("B", "EAST", 0, "AT76"), arrival("C", "SOUTH", 30, "B77W", "H")]
    problem = load_problem(tree_project(flights, conditions=conditions, settings={"max_shift_s": 60}))
    schedule = solve(problem)
    assert schedule.status == "optimal"
    for a in schedule.assignments:
        path = Path("", tuple(Fix(p.name, p.lat, p.lon) for p in a.passages), problem.project.airspace.runways[0])
        (own,) = fly([(a.flight, path)], problem.weather, problem.fleet)
        assert [p.time for p in a.passages] == pytest.approx(own.fix_times + a.shift_s, abs=0.6, rel=0)


def test_wind_counts_by_heading():
    flights = [arrival("TAIL", "WEST"), arrival("HEAD", "EAST", 900)]
    tail, head = (a.runway_time - a.passages[0].time for a in solved(flights, conditions=WINDY).assignments)
    assert head - tail > 60


@pytest.mark.parametrize("after_s", [(0, 0, 40, 150), (90, 0, 0, 30)])
def test_in_wind_and_with_a_departure_the_search_equals_the_path_mip(after_s, monkeypatch):
    monkeypatch.setattr(search, "FEW_TREES", 1)  # so that paths of one length are told apart by their times
    kinds = [("WEST", "A320", "M"), ("EAST", "E50P", "L"), ("SOUTH", "AT76", "M"), ("WEST", "B77W", "H")]
    flights = [arrival(f"F{n}", entry, after_s[n], *kind) for n, (entry, *kind) in enumerate(kinds)]
    settings = {"max_shift_s": 120, "shift_step_s": 60, "max_takeoff_delay_s": 20, "remove_losses": False}
    found = [
        solved([*flights, departure("OUT", 700)], None, {"solver": solver, "max_edges": 6}, WINDY, settings)
        for solver in ("search", "path_mip")
    ]
    assert len(found[0].left_out) == len(found[1].left_out)
    assert found[0].left_out or found[0].objective == pytest.approx(found[1].objective)


def test_the_exported_mip_has_the_same_optimum_and_a_huge_one_is_refused(tmp_path):
    flights = [arrival("A", "WEST"), arrival("B", "EAST", 20), arrival("C", "SOUTH", 50)]
    problem = load_problem(tree_project(flights, tree={"max_edges": 6}, settings={"shift_step_s": 60}))
    (tmp_path / "tree.mps").write_text(mps_text(problem))
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.readModel(str(tmp_path / "tree.mps"))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(solve(problem).objective)
    with pytest.raises(InputError, match="steps of 60 s"):
        mps_text(problem.with_settings(shift_step_s=1, max_shift_s=50_000))


@pytest.mark.parametrize("after_s", [0, 1790])
def test_losses_between_the_nodes_are_planned_away(after_s):
    """Two recorded flights cross on their way to opposite entries: in one period, or on both sides of its end."""
    airspace = grid_airspace({"WEST": (0, 1), "EAST": (0, 5)})
    south = travel(Position(airspace.lat, airspace.lon), 180, 30 * NM)
    starts = [travel(south, bearing, 8 * NM) for bearing in (90, 270)]
    states = [EntryState(start.lat, start.lon, 12_000 * FT, 250 * KT) for start in starts]
    flights = [
        arrival("A", "WEST", after_s, entry_state=states[0]),
        arrival("B", "EAST", after_s + 15, entry_state=states[1]),
    ]

    def audited(remove):
        rules = Rules(wake_s=((10, 10, 10, 10),) * 4)
        schedule = solved(flights, airspace, None, Conditions(), {"remove_losses": remove}, rules=rules)
        assert not schedule.left_out
        return losses({a.flight.id: a.trajectory for a in schedule.assignments}, rules, airspace)

    assert audited(False)
    assert not audited(True)


def test_with_a_horizon_a_flight_alone_enters_in_the_middle_of_its_own_window():
    def alone(horizon_nm):
        settings = {"horizon_m": horizon_nm * NM, "max_shift_s": 0}
        return solved([arrival("A", "SOUTH")], ALONE, None, Conditions(), settings).assignments[0]

    near, far = alone(120), alone(250)
    assert far.window_s[1] - far.window_s[0] > near.window_s[1] - near.window_s[0] > 0
    assert far.shift_s == pytest.approx(sum(far.window_s) / 2, abs=0.5)
    assert far.delay_s == pytest.approx(0, abs=1)
