from dataclasses import replace
from itertools import count

import pytest

from tests.builders import NOON, arrival, departure, small_problem
from tests.studying import InlinePool, bunch
from tmadesk.analysis.studies import capacity
from tmadesk.analysis.studies.capacity import MOST, capacity_study, hour_of, largest
from tmadesk.analysis.studies.options import Options
from tmadesk.files.problem import load_problem
from tmadesk.model.errors import InputError
from tmadesk.model.traffic import Traffic


def test_the_search_finds_every_threshold():
    assert [largest(lambda n, most=most: n <= most) for most in range(MOST + 9)] == [*range(MOST), *[MOST] * 9]


def test_each_hour_holds_the_one_before_it_and_keeps_the_mix():
    mix = Traffic("", (arrival("A", "WEST"), arrival("B", "EAST", type="B77W", wake="H"), departure("OUT")))
    hours = [set(hour_of(mix, movements, NOON, 1).flights) for movements in range(31)]
    assert all(hours[n] < hours[n + 1] and len(hours[n]) == n for n in range(30))
    assert sorted(flight.type for flight in hours[30]) == ["A320"] * 10 + ["B738"] * 10 + ["B77W"] * 10


@pytest.mark.parametrize("method", ["point_merge", "tree"])
def test_with_no_shift_one_entry_fills_up_when_two_flights_first_come_too_close(method):
    project = bunch(method, 1, max_shift_s=0)
    project = replace(project, settings=replace(project.settings, tree=replace(project.settings.tree, period_s=0)))
    study = capacity_study(load_problem(project), Options(seeds=3), InlinePool())

    def is_spaced(movements, seed):
        times = [flight.time for flight in hour_of(project.traffic, movements, NOON, seed).flights]
        return all(b - a >= 120 for a in times for b in times if a < b)

    expected = [next(n - 1 for n in count(1) if not is_spaced(n, seed)) for seed in (1, 2, 3)]
    assert [(found.movements, found.proven) for found in study.seeds.values()] == [(n, True) for n in expected]


def test_an_undecided_trial_gives_no_proof(monkeypatch):
    def fits_all(problem):
        return True if (size := len(problem.project.traffic.flights)) <= 10 else None if size < 14 else False

    monkeypatch.setattr(capacity, "fits_all", fits_all)
    found = capacity_study(load_problem(bunch("point_merge")), Options(seeds=1), InlinePool()).seeds[1]
    assert (found.movements, found.proven, found.ruled_out, found.undecided) == (10, False, 16, 2)


def test_flights_that_the_design_has_no_way_for_stay_out_of_the_mix():
    stray = arrival("STRAY", None)
    problems = (small_problem([arrival("A", "WEST"), *more]).with_settings(max_shift_s=0) for more in ([stray], []))
    study, without = (capacity_study(problem, Options(seeds=1), InlinePool()) for problem in problems)
    assert study.unflyable == (stray,) and study.seeds == without.seeds and study.seeds[1].movements > 1
    with pytest.raises(InputError, match="no arrival can be placed"):
        capacity_study(small_problem([stray]), Options(), InlinePool())
