"""The planner against brute force, whose only notion of a conflict is the checker's or the audit's."""

import random
from dataclasses import replace
from functools import cache

import pytest

from tests.builders import NOON, arrival, departure, small_airspace, small_problem
from tmadesk.flight.descent import fly
from tmadesk.model.project import Closure, Settings
from tmadesk.model.rules import PRESETS
from tmadesk.model.schedule import Assignment, Schedule
from tmadesk.model.traffic import Traffic
from tmadesk.model.units import NM
from tmadesk.planning.audit import losses
from tmadesk.planning.checker import faults
from tmadesk.planning.mip import solve_mip
from tmadesk.planning.paths import paths_of
from tmadesk.planning.point_merge import horizon, optimise
from tmadesk.planning.point_merge.planner import mip
from tmadesk.planning.solve import solve

TYPES = [("A320", "M"), ("B738", "M"), ("AT76", "M"), ("B77W", "H"), ("C25A", "L")]


def random_problem(seed, arrivals=4, departures=1, span_s=400, turn_points=0, **settings):
    chance = random.Random(seed)
    airspace = small_airspace(runways=chance.choice([("36",), ("36L", "36R")]), turn_points=turn_points)
    flights = [
        arrival(f"A{n}", chance.choice(airspace.entries), chance.randrange(span_s), *chance.choice(TYPES))
        for n in range(arrivals)
    ]
    flights += [departure(f"D{n}", 1100 + chance.randrange(span_s)) for n in range(departures)]
    rules = replace(chance.choice(list(PRESETS.values())), independent_runways=chance.random() < 0.3)
    closures = (Closure(airspace.runways[0].name, NOON + 1250, NOON + 1350),) if chance.random() < 0.3 else ()
    objective = chance.choice(["deviation", "shift_then_time", "fuel"])
    chosen = Settings(**{"objective": objective, "max_shift_s": 60, "max_takeoff_delay_s": 8, **settings})
    return small_problem(flights, airspace, chosen, rules=rules, closures=closures)


def costed_options(problem, flight):
    project = problem.project
    if not flight.is_arrival:
        delays = range(int(project.settings.max_takeoff_delay_s) + 1)
        return [(0, Assignment(flight, name, flight.time + s)) for name in project.airspace.runway for s in delays]
    descents = fly([(flight, path) for path in paths_of(project.airspace, flight)], problem.weather, problem.fleet)
    options = []
    for descent in descents:
        for shift in (-60, 0, 60):
            landing = descent.runway_time + shift
            costs = {
                "deviation": abs(landing - min(d.runway_time for d in descents)),
                "shift_then_time": 60 * abs(shift) + descent.runway_time - flight.time,
                "fuel": descent.trajectory.fuel_kg,
            }
            track = {"passages": descent.passages(shift), "trajectory": descent.trajectory.shifted(shift)}
            runway = descent.path.runway.name
            option = Assignment(flight, runway, landing, shift_s=shift, notes=descent.notes, **track)
            options.append((costs[project.settings.objective], option))
    return options


def brute_force(problem):
    """The least (flights left out, arrivals left out, cost)."""
    project = problem.project

    def legal(*chosen):
        alone = replace(project, traffic=Traffic(flights=tuple(a.flight for a in chosen)))
        tracks = {a.flight.id: a.trajectory for a in chosen if a.trajectory and project.settings.remove_losses}
        return not faults(alone, Schedule("feasible", chosen)) and not losses(tracks, project.rules, project.airspace)

    options = [[o for o in costed_options(problem, flight) if legal(o[1])] for flight in project.traffic.flights]
    fit = cache(lambda a, b: legal(options[a[0]][a[1]][1], options[b[0]][b[1]][1]))
    best = (len(options) + 1, 0, 0)

    def extend(flight, chosen, merit):
        nonlocal best
        if merit >= best:
            return
        if flight == len(options):
            best = merit
            return
        for index, (cost, _) in enumerate(options[flight]):
            if all(fit(other, (flight, index)) for other in chosen):
                extend(flight + 1, [*chosen, (flight, index)], (*merit[:2], merit[2] + cost))
        extend(flight + 1, chosen, (merit[0] + 1, merit[1] + project.traffic.flights[flight].is_arrival, merit[2]))

    extend(0, [], (0, 0, 0))
    return best


def merit_of(schedule):
    return len(schedule.left_out), sum(a.flight.is_arrival for a in schedule.left_out), schedule.objective


@pytest.mark.parametrize("seed", range(24))
def test_small_cases_equal_brute_force(seed):
    problem = random_problem(seed, remove_losses=seed % 3 == 0)
    if seed % 3 == 0:  # wide enough for losses between flights that share no waypoint
        rules = replace(problem.project.rules, audit_distance_m=7 * NM)
        problem = replace(problem, project=replace(problem.project, rules=rules))
    expected, schedule = brute_force(problem), solve(problem)
    assert merit_of(schedule) == pytest.approx(expected, abs=0.02)
    assert schedule.status == ("partial" if expected[0] else "optimal")
    assert solve(problem.with_settings(require_all=True)).status == ("infeasible" if expected[0] else "optimal")


@pytest.mark.parametrize("seed", [0, 3])  # cases in which the audit changes the optimum
def test_losses_learnt_from_a_neighbour_keep_the_optimum(seed, monkeypatch):
    problem = random_problem(seed, 8, 0, 1300, 1, remove_losses=True, max_shift_s=120)
    rules = replace(problem.project.rules, audit_distance_m=7 * NM)
    problem = replace(problem, project=replace(problem.project, rules=rules))
    monkeypatch.setattr(optimise.Optimiser, "is_wide", False)
    expected = solve(problem)
    monkeypatch.setattr(optimise.Optimiser, "is_wide", True)
    assert merit_of(solve(problem)) == pytest.approx(merit_of(expected), abs=0.02)
    assert merit_of(expected) != pytest.approx(merit_of(solve(problem.with_settings(remove_losses=False))), abs=0.02)


@pytest.mark.parametrize("seed", range(6))
def test_the_search_equals_highs_on_the_whole_model(seed):
    problem = random_problem(seed, 9, 2, 1300, 1, remove_losses=False, max_shift_s=120, max_takeoff_delay_s=60)
    schedule, model = solve(problem), mip(problem)
    solution = solve_mip(model, 60)
    chosen = model.cost[solution.values > 0.5]
    penalties = sorted(chosen)[len(chosen) - len(schedule.left_out) :]
    assert solution.outcome == "optimal"
    assert solution.objective - sum(penalties) == pytest.approx(schedule.objective, abs=0.02)


@pytest.mark.parametrize("seed", range(4))
def test_highs_finishes_what_the_search_cannot(seed, monkeypatch):
    problem = random_problem(seed, 12, 2, 1500, 1, max_shift_s=120)
    expected = solve(problem)
    monkeypatch.setattr(optimise, "FIRST_WIDTH", 1)
    monkeypatch.setattr(optimise, "WIDEST", 1)
    found = solve(problem)
    assert found.status == expected.status
    assert merit_of(found) == pytest.approx(merit_of(expected), abs=0.02)


@pytest.mark.parametrize("seed", range(4))
def test_a_rolling_horizon_brackets_the_optimum(seed, monkeypatch):
    problem = random_problem(seed, 16, 0, 3300, 3, max_shift_s=240, objective="deviation")
    optimum = solve(problem)
    for name, value in {"MOST_FLIGHTS": 8, "STEP": 4, "LOOK_AHEAD": 3}.items():
        monkeypatch.setattr(horizon, name, value)
    rolled = solve(problem)
    assert optimum.status == "optimal"
    assert not rolled.left_out
    assert rolled.bound - 0.1 <= optimum.objective <= rolled.objective + 0.1
    assert (rolled.status == "optimal") == (rolled.bound == rolled.objective)
