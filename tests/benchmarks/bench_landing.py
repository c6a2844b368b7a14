"""The landing scheduler on the OR-Library instances, beside the textbook big-M model on the same HiGHS."""

import csv
from itertools import combinations, permutations

import pyomo.environ as pyo

from tests.benchmarks.harness import SHARED, Row, timed
from tmadesk.files.airland import read_airland
from tmadesk.planning.landing.scheduler import schedule_landings
from tmadesk.planning.mip import from_pyomo, solve_mip

FOLDER = SHARED / "data" / "airland"
RUNWAYS = (1, 2, 3, 4)
# Far below the aims' limits, so that the benchmark takes minutes.
LIMIT_S = 8.0
BASELINE_LIMIT_S = 4.0


def textbook(instance):
    """An order variable for every pair, and with several runways one for sharing a runway."""
    planes, runways = dict(enumerate(instance.movements)), range(instance.runways)
    model = pyo.ConcreteModel()
    model.time = pyo.Var(planes, bounds=lambda _, i: (planes[i].earliest, planes[i].latest))
    model.early, model.late = (pyo.Var(planes, domain=pyo.NonNegativeReals) for _ in range(2))
    model.before, model.together = (pyo.Var(planes, planes, domain=pyo.Binary, dense=False) for _ in range(2))
    model.on = pyo.Var(planes, runways, domain=pyo.Binary)
    model.cost = pyo.Objective(
        expr=sum(p.early_cost * model.early[i] + p.late_cost * model.late[i] for i, p in planes.items())
    )
    model.rows = pyo.ConstraintList()
    for i, plane in planes.items():
        model.rows.add(model.time[i] == plane.target - model.early[i] + model.late[i])
        model.rows.add(sum(model.on[i, r] for r in runways) == 1)
    for i, j in combinations(planes, 2):
        model.rows.add(model.before[i, j] + model.before[j, i] == 1)
        for r in runways:
            model.rows.add(model.together[i, j] >= model.on[i, r] + model.on[j, r] - 1)
    for i, j in permutations(planes, 2):
        gap = instance.gap(i, j)
        big = max(0, planes[i].latest + gap - planes[j].earliest)
        together = model.together[min(i, j), max(i, j)]
        model.rows.add(model.time[j] >= model.time[i] + gap * together - big * model.before[j, i])
    return from_pyomo(model)[0]


def solved(name, runways, limit_s):
    instance = read_airland(FOLDER / f"{name}.txt", runways)
    landings, seconds = timed(schedule_landings, instance, limit_s)
    assert not landings.score.left_out and not list(instance.clashes(landings.slots))
    return instance, landings, seconds


def small(name, listed):
    runs = [solved(name, runways, 10.0) for runways in RUNWAYS]
    baselines = [timed(solve_mip, textbook(instance), BASELINE_LIMIT_S) for instance, _, _ in runs]
    proven = all(
        run[1].is_optimal and abs(run[1].score.cost - listed[name, n]) < 0.005 for n, run in enumerate(runs, 1)
    )
    theirs = (
        f"{seconds:.2f}" if found.outcome == "optimal" else f"over {BASELINE_LIMIT_S:g}" for found, seconds in baselines
    )
    return Row(
        f"{name}, 1 to 4 runways",
        ", ".join(f"{seconds:.2f}" for *_, seconds in runs) + " s",
        "the listed optima, each proved in 10 s",
        proven and max(seconds for *_, seconds in runs) <= 10,
        f"big-M: {', '.join(theirs)} s",
    )


def large(name, listed):
    runs = [solved(name, runways, LIMIT_S) for runways in RUNWAYS]
    baseline = ""
    if len(runs[0][0].movements) <= 150:
        found = solve_mip(textbook(runs[0][0]), LIMIT_S)
        baseline = f"big-M, 1 runway, same limit: {'none' if found.values is None else f'{found.objective:.2f}'}"
    return Row(
        f"{name}, 1 to 4 runways, {LIMIT_S:g} s each",
        ", ".join(f"{landings.score.cost:.2f}{' (proved)' * landings.is_optimal}" for _, landings, _ in runs),
        "within 1 % of " + ", ".join(f"{listed[name, n]:.2f}" for n in RUNWAYS) + " in 60 s",
        all(run[1].score.cost <= 1.01 * listed[name, n] + 1e-6 for n, run in enumerate(runs, 1)),
        baseline,
    )


def run():
    if not FOLDER.is_dir():
        return
    with (FOLDER / "reference_values.csv").open(encoding="utf-8") as file:
        listed = {(row["instance"], int(row["runways"])): float(row["objective"]) for row in csv.DictReader(file)}
    for number in range(1, 14):
        yield (small if number <= 8 else large)(f"airland{number}", listed)
