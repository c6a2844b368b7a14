from dataclasses import replace

import pytest

from tests.builders import arrival, departure
from tests.studying import METHODS, InlinePool, bunch
from tmadesk.analysis.studies.options import Options
from tmadesk.analysis.studies.pool import Failure
from tmadesk.analysis.studies.shift import ShiftCase, best_known, shift_study, with_light
from tmadesk.analysis.studies.trials import Trial, sweep
from tmadesk.files.problem import load_problem
from tmadesk.model.traffic import Traffic


@pytest.mark.parametrize("method", METHODS)
def test_flights_placed_are_as_worked_out_on_paper(method):
    """Three flights within 40 s need 120 s each: two fit from ±40 s, and all from ±100 s."""
    options = Options(largest_shift_s=120, light_share=0)
    study = shift_study(load_problem(bunch(method, shift_step_s=30)), options, InlinePool())
    placed = {case.shift_s: case.trial.placed for case in study.cases}
    assert placed == {shift_s: 1 + (shift_s >= 40) + (shift_s >= 100) for shift_s in placed} and len(placed) >= 5
    assert all(case.trial.mean_shift_s <= case.shift_s + 0.01 for case in study.cases)
    # The tree planner bounds the cost of a partial schedule only loosely.
    assert all(case.trial.proven for case in study.cases if method != "tree" or case.trial.placed == 3)


def test_a_trial_with_no_time_proves_nothing():
    options = Options(largest_shift_s=60, light_share=0, time_limit_s=0)
    study = shift_study(load_problem(bunch("point_merge")), options, InlinePool())
    assert {(case.trial.proven, case.trial.unplanned) for case in study.cases} == {(False, 3)}


def test_light_arrivals_are_added_and_taken_away_one_by_one():
    flights = [arrival(f"F{n}", "WEST", n, *(("C208", "L") if n < 3 else ("B77W", "H"))) for n in range(8)]
    traffic = Traffic("", (*flights, departure("OUT")))
    light = [{f.id for f in with_light(traffic, count).flights if f.wake == "L"} for count in range(9)]
    assert [len(ids) for ids in light] == list(range(9)) and all(light[n] < light[n + 1] for n in range(8))
    assert with_light(traffic, 3) == traffic
    assert {flight.type for flight in with_light(traffic, 0).flights} == {"B77W", "B738"}


def test_the_schedule_of_a_smaller_shift_stands_in_for_a_worse_one_and_loses_its_proof():
    good = Trial("optimal", True, 5, 5, 0, 10.0, "s", 1.0, 1.0, 0.1)
    poor = replace(good, status="partial", proven=False, placed=4, cost=1.0)
    trials = [(0, 0, good), (60, 0, Failure("died")), (120, 0, poor), (0, 1, poor)]
    first, failed, borrowed, other_mix = best_known(ShiftCase(*trial) for trial in trials)
    assert borrowed == ShiftCase(120, 0, replace(good, status="feasible", proven=False), found_at_s=0)
    assert (first.trial, failed.trial, other_mix.trial) == (good, Failure("died"), poor)


def test_a_sweep_keeps_to_whole_steps():
    assert sweep(300, 5, 60) == [0, 60, 120, 180, 240, 300]
    assert sweep(150, 5, 60) == [0, 60, 120] and sweep(10, 5, 60) == [0, 60]
