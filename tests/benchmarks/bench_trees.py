"""Arrival trees: the known optima, the example, a large grid, whole days, and the papers' path MIP beside them."""

import csv
import json
import statistics
import tempfile
from dataclasses import replace
from pathlib import Path

from tests.benchmarks.harness import SHARED, Row, run_python, timed
from tests.benchmarks.traffic import busy_days
from tests.builders import departure
from tests.grids import finer_arlanda
from tmadesk.files.problem import load_problem
from tmadesk.files.project import open_project, save_project
from tmadesk.planning.solve import solve

CASES = SHARED / "data" / "trees"
BASELINE_LIMIT_S = 20
TAKE_OFF = departure("OUT", runway="08")


def command(project, *words):
    """`tmadesk solve` in a new process. Returns its result, wall seconds and peak GB."""
    with tempfile.TemporaryDirectory() as folder:
        if not isinstance(project, str):
            save_project(project, project := Path(folder) / "case.tmadesk")
        _, seconds, peak_gb = run_python("-m", "tmadesk", "solve", project, *words, "--out", Path(folder) / "out.json")
        return json.loads((Path(folder) / "out.json").read_text(encoding="utf-8")), seconds, peak_gb


def placed(result):
    return f"{sum(flight['scheduled'] for flight in result['flights'])} of {len(result['flights'])} flights"


def known_optima():
    times, peaks, right = [], [], 0
    rows = list(csv.DictReader((CASES / "expected.csv").read_text(encoding="utf-8").splitlines()))
    for row in rows:
        inputs = "--traffic", CASES / row["flights"], "--speeds", CASES / "speeds.csv"
        settings = "--shift", row["shift_s"], "--shift-step", row["shift_step_s"], "--period", 0, "--require-all"
        result, _, peak_gb = command("arlanda", *inputs, *settings)
        error = abs((result["objective"] or 0) - float(row["objective"] or 0))
        right += result["status"] == row["status"] and error < 0.01
        times.append(result["solve_s"])
        peaks.append(peak_gb)
    median, worst = statistics.median(times), max(times)
    return Row(
        f"{len(rows)} cases of 16 to 33 arrivals, to the proof",
        f"{right} right; median {median:.2f} s, worst {worst:.1f} s, {max(peaks):.2f} GB",
        "median 0.3 s, worst 5 s, 1 GB",
        right == len(rows) and median <= 0.3 and worst <= 5 and max(peaks) < 1,
        "papers, on Gurobi: 5 s to 59 min",
    )


def against_the_path_mip():
    """The first half hour in still air and whole minutes, with paths of 12 edges so that the MIP can be built."""
    example = open_project("arlanda")
    traffic = example.traffic.between(None, example.traffic.flights[0].time // 1800 * 1800 + 1800)
    problem = load_problem(replace(example, traffic=traffic, conditions=replace(example.conditions, winds=())))
    limits = {"max_shift_s": 360, "shift_step_s": 60, "remove_losses": False, "time_limit_s": BASELINE_LIMIT_S}
    trees = (replace(example.settings.tree, max_edges=12, solver=solver) for solver in ("search", "path_mip"))
    (ours, ours_s), (theirs, theirs_s) = (timed(solve, problem.with_settings(tree=tree, **limits)) for tree in trees)
    baseline = f"{theirs_s:.1f} s" if theirs.status == "optimal" else f"no proof in {theirs_s:.0f} s"
    return Row("16 arrivals, 12 edges", f"{ours.status} in {ours_s:.2f} s", baseline=f"path MIP on HiGHS: {baseline}")


def run():
    if CASES.is_dir():
        yield known_optima()
        result, seconds, _ = command("arlanda", "--traffic", SHARED / "data" / "tracks" / "ESSA_20180101.so6.gz")
        yield Row("A recorded day at Arlanda", f"{placed(result)}, {result['status']}, in {seconds:.1f} s")
    result, seconds, _ = command("arlanda")
    met = seconds <= 10 and all(flight["scheduled"] for flight in result["flights"])
    yield Row("The example, with descents and wind", f"{placed(result)} in {seconds:.1f} s", "10 s", met)
    result, seconds, peak_gb = command(finer_arlanda(open_project("arlanda"), 18), "--time-limit", 55)
    cost = f"{result['objective']:.0f} NM, bound {result['bound']:.0f}"
    measured = f"{placed(result)}, {cost}, {seconds:.1f} s, {peak_gb:.2f} GB"
    yield Row("A grid of 21 by 15, paths of 18 edges", measured, "a tree and a bound in 60 s", seconds <= 60)
    yield against_the_path_mip()
    result, day_s, peak_gb = command(busy_days("arlanda", 1, TAKE_OFF))
    measured = f"{placed(result)} in {day_s:.1f} s, {peak_gb:.2f} GB"
    yield Row("A day of 700 movements", measured, "60 s, 1.5 GB", day_s <= 60 and peak_gb <= 1.5)
    result, seconds, peak_gb = command(busy_days("arlanda", 10, TAKE_OFF), "--time-limit", 600)
    measured = f"{placed(result)} in {seconds / day_s:.1f} times as long, {peak_gb:.2f} GB"
    yield Row("Ten such days", measured, "12 times", seconds <= 12 * day_s)
