import math
from dataclasses import replace
from statistics import NormalDist

import numpy as np
import pytest

from tests.builders import arrival, departure, small_airspace, small_problem
from tests.studying import METHODS, bunch
from tmadesk.analysis.studies.disturbance import SLACK_S, Errors, Flown, drawn_errors, flown_times
from tmadesk.analysis.studies.robustness import chance, robustness
from tmadesk.files.problem import load_problem
from tmadesk.flight.weather import ProfileWeather
from tmadesk.model.project import Settings
from tmadesk.model.rules import PRESETS
from tmadesk.model.schedule import Assignment, Passage
from tmadesk.model.trajectory import Trajectory
from tmadesk.planning import checker
from tmadesk.planning.solve import solve


def test_a_wind_error_counts_from_the_entry_as_the_wind_triangle_says():
    """North at 100 m/s for 1000 s, the entry after 200 s: a headwind, a tailwind and a crosswind of 20 m/s."""
    time = np.linspace(0, 1000, 11)
    track = Trajectory(time, time / 1111, 0 * time, 0 * time + 3000, tas_mps=0 * time + 100)
    placed = Assignment(arrival("A", "WEST"), passages=(Passage("WEST", 0, 0, 200, 3000, 90),), trajectory=track)
    errors = Errors({"A": np.array([5.0, 0, 0])}, np.array([0, 0, 20.0]), np.array([-20.0, 20, 0]))
    times = flown_times(placed, ProfileWeather(), errors)
    assert times[:, 2] == pytest.approx([205, 200, 200])
    assert times[:, -1] == pytest.approx([205 + 80_000 / 80, 200 + 80_000 / 120, 200 + 80_000 / math.sqrt(9600)])


@pytest.mark.parametrize(("method", "buffer_s"), [("point_merge", 0), *((method, 20) for method in METHODS)])
def test_the_chance_of_a_tight_pair_is_that_of_the_normal_distribution(method, buffer_s):
    problem = load_problem(bunch(method, 2, shift_step_s=10))
    found = robustness(problem, buffer_s, 400, entry_error_s=10, wind_error_mps=0)
    expected = NormalDist(0, 10 * math.sqrt(2)).cdf(-buffer_s - SLACK_S)
    assert found.spacing.per_flight == pytest.approx(expected, abs=3 * math.sqrt(expected * (1 - expected) / 400))
    assert found.spacing.low < found.spacing.per_flight == found.spacing.per_run < found.spacing.high
    assert found.separation.per_flight == found.separation_as_planned == 0


def test_large_errors_bring_flights_within_the_audit():
    found = robustness(load_problem(bunch("point_merge", 2)), 0, 100, entry_error_s=80, wind_error_mps=0)
    assert 0.05 < found.separation.per_flight < found.spacing.per_flight


@pytest.mark.parametrize(("method", "independent"), [("point_merge", False), ("point_merge", True), ("rta", True)])
def test_spacing_is_lost_in_just_the_runs_that_the_checker_faults(method, independent, monkeypatch):
    kinds = [("A320", "M"), ("B77W", "H"), ("E50P", "L")]
    flights = [arrival(f"F{n}", ("WEST", "EAST", "NORTHWEST")[n % 3], 70 * n, *kinds[n // 2]) for n in range(6)]
    rules = replace(PRESETS["ICAO distances as times"], independent_runways=independent)
    airspace = replace(small_airspace(runways=("36L", "36R")), metering_fix="MERGE")
    flights.append(departure("OUT", 900, "36L"))
    problem = small_problem(flights, airspace, Settings(method), rules=replace(rules, buffer_s=10))
    schedule, plain = solve(problem), replace(problem.project, rules=rules)
    errors = drawn_errors([flight.id for flight in flights], 60, 15, 3)
    lost = Flown(problem, schedule, errors).spacing_lost()
    monkeypatch.setattr(checker, "SLACK_S", SLACK_S)

    def disturbed(placed, run):
        if placed.trajectory is None:
            return placed
        times = placed.trajectory.time, flown_times(placed, problem.weather, errors)[run]
        passages = tuple(replace(at, time=float(np.interp(at.time, *times))) for at in placed.passages)
        return replace(placed, passages=passages, runway_time=float(times[1][-1]))

    for run in range(60):
        flown = replace(schedule, assignments=tuple(disturbed(placed, run) for placed in schedule.assignments))
        faults = [fault.split() for fault in checker.faults(plain, flown)]
        named = {name for words in faults if words[1] == "and" for name in (words[0], words[2])}
        assert named == {
            placed.flight.id for placed, is_lost in zip(schedule.sequence, lost[run], strict=True) if is_lost
        }
    assert 0 < lost.any(axis=1).sum() < 60


def test_seeing_no_loss_does_not_claim_that_there_is_none():
    assert chance(np.zeros((100, 2), dtype=bool)).high == pytest.approx(0.03)
