from collections import Counter
from dataclasses import replace

import pytest

from tests.builders import NOON, arrival, departure, small_airspace, small_problem
from tmadesk.files.problem import load_problem
from tmadesk.files.project import open_project
from tmadesk.model.airspace import Obstacle
from tmadesk.model.errors import InputError
from tmadesk.model.geo import Position
from tmadesk.model.project import Closure, Settings, Wish
from tmadesk.model.rules import Rules
from tmadesk.model.units import NM
from tmadesk.planning.audit import losses
from tmadesk.planning.checker import faults
from tmadesk.planning.solve import mps_text, smallest_shift, solve

TOGETHER = [arrival("A", "WEST"), arrival("B", "WEST", 10)]
SPACED = [arrival("A", "WEST"), arrival("B", "EAST", 100), arrival("C", "WEST", 400)]


def example(name, **settings):
    return load_problem(open_project(name)).with_settings(**settings)


@pytest.mark.parametrize(("name", "flights"), [("dublin", 37), ("oslo", 58), ("oslo-shortcuts", 58)])
def test_the_examples_are_solved_whole(name, flights):
    problem, heard = example(name), []
    schedule = solve(problem, heard.append)
    assert (schedule.status, len(schedule.sequence), schedule.gap) == ("optimal", flights, 0)
    interim = [progress.schedule for progress in heard if progress.schedule]
    merits = [(len(each.left_out), each.objective) for each in interim]
    assert merits and merits == sorted(merits, reverse=True)
    assert not any(faults(problem.project, each) for each in interim)


def test_a_lone_flight_takes_its_shortest_route_unshifted():
    (only,) = solve(small_problem([arrival("A", "WEST")])).assignments
    assert (only.shift_s, only.delay_s, only.route) == (0, 0, "WEST to W1")


def test_no_traffic_is_an_empty_schedule():
    assert solve(small_problem([])).assignments == ()


def test_a_flight_left_out_names_its_blocker():
    schedule = solve(small_problem(TOGETHER, settings=Settings(max_shift_s=0)))
    ((out,), (kept,)) = schedule.left_out, schedule.sequence
    assert (schedule.status, out.blocked_by) == ("partial", (kept.flight.id,))
    assert out.reason == f"blocked by {kept.flight.callsign}"
    assert "No schedule places more flights." in schedule.notes


def test_the_smallest_shift_opens_the_gap_from_both_sides():
    shift_s, schedule = smallest_shift(small_problem(TOGETHER, settings=Settings(max_shift_s=0, shift_step_s=5)))
    assert (shift_s, schedule.status) == (55, "optimal")


def test_the_buffer_widens_the_gap():
    first, second = solve(small_problem(TOGETHER, rules=Rules(buffer_s=60))).sequence
    assert second.passages[0].time - first.passages[0].time >= 180


def test_flights_hours_apart_are_proven_apart():
    flights = [replace(f, id=f"{f.id}{n}", time=f.time + 7200 * n) for n in range(40) for f in TOGETHER]
    schedule = solve(small_problem(flights))
    assert schedule.status == "optimal"
    assert schedule.objective == pytest.approx(40 * solve(small_problem(TOGETHER)).objective, abs=0.1)


def test_with_no_time_nothing_is_claimed():
    schedule = solve(small_problem(TOGETHER, settings=Settings(time_limit_s=0)))
    assert (schedule.status, schedule.sequence) == ("unknown", ())


def test_a_widened_shift_step_is_told_and_proves_nothing():
    flights = [*TOGETHER, arrival("C", "WEST", 20)]
    schedule = solve(small_problem(flights, settings=Settings(max_shift_s=300, shift_step_s=1)))
    assert schedule.status == "feasible"
    assert "steps of up to" in schedule.notes[0]


def test_a_huge_shift_keeps_the_small_steps():
    narrow, wide = (solve(small_problem(TOGETHER, settings=Settings(max_shift_s=s))) for s in (120, 86400))
    assert wide.objective <= narrow.objective


def test_an_unknown_entry_and_a_substituted_type_are_told():
    lost, odd = solve(small_problem([arrival("A", None), arrival("B", "WEST", type="ZZZZ")])).assignments
    assert "no route" in lost.reason
    assert any("ZZZZ" in note for note in odd.notes)


def test_a_take_off_leaves_as_early_as_the_others_allow():
    schedule = solve(small_problem([departure("D1"), departure("D2", 10)]))
    assert [a.runway_time - NOON for a in schedule.sequence] == [0, 90]


def test_a_frozen_schedule_stays_as_it_is():
    before = solve(small_problem(SPACED))
    wishes = tuple(Wish(a.flight.id, a.runway_time, a.route, a.runway) for a in before.assignments)
    after = solve(small_problem([*SPACED, arrival("N", "EAST", 90)], wishes=wishes))
    times = [after.assignment[a.flight.id].runway_time for a in before.assignments]
    assert times == pytest.approx([a.runway_time for a in before.assignments], abs=1e-3)


def test_a_wished_time_is_met_between_the_steps_or_explained():
    estimate = solve(small_problem(SPACED)).assignment["C"].estimate
    met = solve(small_problem(SPACED, wishes=(Wish("C", estimate + 77),))).assignment["C"]
    missed = solve(small_problem(SPACED, wishes=(Wish("C", estimate + 3000),))).assignment["C"]
    assert met.runway_time == pytest.approx(estimate + 77, abs=0.01)
    assert "they reach from" in missed.reason


def test_a_closed_runway_is_waited_for():
    estimate = solve(small_problem(SPACED[:1])).assignments[0].estimate
    closure = Closure("36", estimate - 300, estimate + 100)
    assert solve(small_problem(SPACED[:1], closures=(closure,))).assignments[0].runway_time >= closure.end


def test_an_obstacle_sends_flights_to_the_other_point_merge():
    project = open_project("oslo")
    merge = project.airspace.waypoint["VALPU"]
    storm = Obstacle("Storm", (Position(merge.lat, merge.lon),), 1 * NM)
    flight = arrival("A", "RIPAM")
    (diverted,) = solve(small_problem([flight], replace(project.airspace, obstacles=(storm,)))).sequence
    assert "INSUV" in [passage.name for passage in diverted.passages]
    assert "diverted" in diverted.route


def test_an_obstacle_with_no_way_round_is_named():
    airspace = small_airspace()
    merge = airspace.waypoint["MERGE"]
    storm = Obstacle("Storm", (Position(merge.lat, merge.lon),), 1 * NM, NOON, NOON + 3000)
    flights = [arrival("A", "WEST"), arrival("B", "WEST", 4000)]
    during, after = solve(small_problem(flights, replace(airspace, obstacles=(storm,)))).assignments
    assert (during.reason, after.scheduled) == ("every route is blocked by Storm", True)


def test_a_departure_changes_runway_only_if_it_may_and_must():
    flights, airspace = [departure(name, 0, "36L") for name in "AB"], small_airspace(runways=("36L", "36R"))
    bound = Settings(max_takeoff_delay_s=30)
    assert len(solve(small_problem(flights, airspace, bound)).left_out) == 1
    free = solve(small_problem(flights, airspace, replace(bound, choose_takeoff_runway=True)))
    assert sorted(a.notes for a in free.sequence) == [(), ("takes off from 36R instead of 36L",)]


def test_no_departure_is_sent_off_against_the_landings():
    airspace = small_airspace()
    reciprocal = replace(airspace.runways[0], name="18", heading_deg=180.0)
    airspace = replace(airspace, runways=(reciprocal, *airspace.runways))
    assert {a.runway for a in solve(small_problem([departure("A"), departure("B")], airspace)).sequence} == {"36"}


def test_a_merge_point_on_its_own_leg_is_a_fault_of_the_design():
    airspace = small_airspace()
    airspace = replace(airspace, point_merges=(replace(airspace.point_merges[0], merge_point="W2"),))
    with pytest.raises(InputError, match="Route WEST passes W2 twice"):
        solve(small_problem(SPACED, airspace))


def test_balancing_levels_the_runways():
    flights, airspace = [arrival(f"A{n}", "WEST", 200 * n) for n in range(8)], small_airspace(runways=("36L", "36R"))
    plain, level = (solve(small_problem(flights, airspace, Settings(balance_runways=on))) for on in (False, True))
    assert len({a.runway for a in plain.sequence}) == 1
    assert Counter(a.runway for a in level.sequence) == {"36L": 4, "36R": 4}
    assert (level.status, level.bound) == ("feasible", pytest.approx(plain.objective, abs=0.01))


def test_the_audits_losses_are_planned_away():
    def audit(problem):
        tracks = {a.flight.id: a.trajectory for a in solve(problem).sequence if a.trajectory}
        return losses(tracks, problem.project.rules, problem.project.airspace)

    assert audit(example("oslo", remove_losses=False))
    assert not audit(example("oslo"))


def test_the_model_is_written_as_mps():
    text = mps_text(small_problem(TOGETHER))
    assert "ROWS" in text and text.rstrip().endswith("ENDATA")


def test_a_horizon_gives_each_flight_a_window_that_widens_with_it():
    near, far = (solve(small_problem(TOGETHER, settings=Settings(horizon_m=miles * NM))) for miles in (130, 250))
    widths = [each.assignments[0].window_s[1] - each.assignments[0].window_s[0] for each in (near, far)]
    assert 0 < widths[0] < widths[1]
    assert far.status == "optimal"
