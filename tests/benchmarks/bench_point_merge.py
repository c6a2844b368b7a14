"""Point merge: the examples, seeded hours from light to overloaded, edits, whole days and the papers' model."""

import json
import statistics
import sys
import time
from dataclasses import replace
from unittest import mock

from tests.benchmarks.harness import Row, run_python, timed
from tests.benchmarks.pairwise import solve_pairwise
from tests.benchmarks.traffic import busy_days, scaled
from tmadesk.files.problem import load_problem
from tmadesk.files.project import open_project
from tmadesk.model.parts import put
from tmadesk.model.project import Wish
from tmadesk.planning.point_merge import horizon
from tmadesk.planning.solve import solve

PAPERS = {
    "dublin": "paper: 51 h to find conflicts, then 15 s on Gurobi",
    "oslo": "paper: 15 h to find conflicts, then 15 s on Gurobi",
    "oslo-shortcuts": "",
}
PEAK_S = {"dublin": 4200, "oslo": 3600}
HOURS = 20
LIGHTEST = 0.5
HEAVIEST = {"dublin": 1.3, "oslo": 1.5}
"""Times the paper's peak: enough to overload each."""
SPEED_UP = 100


def run():
    yield from examples()
    yield from days()  # before this process grows, since a child's peak memory starts from its parent's
    for name in PEAK_S:
        yield from hours(name)
    yield rolling_loss()
    yield from baseline()


def examples():
    for name, paper in PAPERS.items():
        output, seconds, gigabytes = run_python("-m", "tmadesk", "solve", name)
        met = "Optimal:" in output and seconds <= 15 and gigabytes <= 1
        yield Row(f"`{name}`, file to proof", f"{seconds:.1f} s, {gigabytes:.2f} GB", "15 s, 1 GB", met, paper)


def watched(project):
    """The schedule, and the seconds to the first one."""
    started, heard = time.perf_counter(), []
    schedule = solve(load_problem(project), lambda news: news.schedule and heard.append(time.perf_counter()))
    return schedule, (heard or [time.perf_counter()])[0] - started


def is_proven(schedule):
    return schedule.status == "optimal" or (schedule.status == "partial" and schedule.gap == 0)


def edited(project, schedule, seed):
    """In turn a leg's waypoint moved by 0.3 NM, and a flight dragged half a minute later."""
    if seed % 2:
        moved = [a for a in schedule.sequence if a.flight.is_arrival][5]
        return replace(project, wishes=(Wish(moved.flight.id, moved.runway_time + 30),))
    point = project.airspace.waypoint[project.airspace.point_merges[0].legs[0].waypoints[1]]
    return replace(project, airspace=put(project.airspace, replace(point, lat=point.lat + 0.005)))


def spread(seconds):
    return f"median {statistics.median(seconds):.2f} s, worst {max(seconds):.2f} s"


def hours(name):
    solve(load_problem(open_project(name)))  # a warm worker
    schedules, firsts, edits = [], [], []
    for seed in range(HOURS):
        load = LIGHTEST + (HEAVIEST[name] - LIGHTEST) * seed / (HOURS - 1)
        project = scaled(name, load, PEAK_S[name], 100 + seed)
        schedule, first_s = watched(project)
        schedules.append(schedule)
        firsts.append(first_s)
        edit = edited(project, schedule, seed)
        edits.append(watched(replace(edit, settings=replace(edit.settings, time_limit_s=3)))[1])
    sizes = [len(schedule.assignments) for schedule in schedules]
    overloaded = sum(bool(schedule.left_out) for schedule in schedules)
    case = f"{name.capitalize()}, {HOURS} hours of {min(sizes)} to {max(sizes)} flights ({overloaded} overloaded)"
    proofs, proven = [schedule.solve_s for schedule in schedules], sum(map(is_proven, schedules))
    met = proven == HOURS and statistics.median(proofs) <= 2 and max(proofs) <= 15
    yield Row(f"{case}: proof", f"{proven} proven; {spread(proofs)}", "median 2 s, worst 15 s", met)
    peak = len(open_project(name).traffic.flights)
    usual = [schedule for schedule, size in zip(schedules, sizes, strict=True) if size <= peak]
    proofs, proven = [schedule.solve_s for schedule in usual], sum(map(is_proven, usual))
    yield Row(f"Of those, the {len(usual)} no denser than the paper's peak", f"{proven} proven; {spread(proofs)}")
    yield Row(f"All {HOURS}: first valid schedule", spread(firsts), "0.5 s", max(firsts) <= 0.5)
    yield Row(f"All {HOURS}: first schedule after an edit", spread(edits), "1 s", max(edits) <= 1)


def rolling_loss():
    losses, dropped = [], 0
    for seed in range(6):
        problem = load_problem(scaled("dublin", 2, 10_000, 200 + seed))
        optimum = solve(problem)
        with mock.patch.object(horizon, "MOST_FLIGHTS", 0):
            rolled = solve(problem)
        dropped += len(rolled.left_out) - len(optimum.left_out)
        if is_proven(optimum) and len(rolled.left_out) == len(optimum.left_out):
            losses.append(rolled.objective / optimum.objective - 1)
    measured = f"mean {statistics.mean(losses):.1%}, worst {max(losses):.1%}; {dropped} more flights left out"
    return Row(f"Rolling horizon against {len(losses)} proven optima, 74 flights at Dublin", measured)


def days():
    measured = [run_python("-m", __name__, count) for count in (1, 10)]
    (day, day_s, gigabytes), (_, ten_s, ten_gigabytes) = measured
    status, placed, gap = json.loads(day)
    result = f"{day_s:.0f} s, {gigabytes:.2f} GB; {status}, {placed} placed" + (f", gap {gap:.1%}" if gap else "")
    yield Row("A day of 700 movements at Oslo", result, "60 s, 1.5 GB", day_s <= 60 and gigabytes <= 1.5)
    result = f"{ten_s / day_s:.1f} times the time, {ten_gigabytes:.1f} GB"
    yield Row("Ten such days", result, "12 times", ten_s <= 12 * day_s)


def baseline():
    for name in PEAK_S:
        problem = load_problem(open_project(name)).with_settings(remove_losses=False)
        ours, ours_s = timed(solve, problem)
        found, seconds, rows = solve_pairwise(problem, 1.1 * SPEED_UP * ours_s)
        proven = found.outcome == "optimal"
        state = "proven" if proven else "no proof"
        result = f"{ours_s:.1f} s: {'' if proven else 'at least '}{seconds / ours_s:.0f} times faster"
        met = ours.status == "optimal" and seconds >= SPEED_UP * ours_s
        papers = f"{rows:,} rows, {state} in {seconds:.0f} s"
        yield Row(f"`{name}` against the pairwise model on HiGHS", result, f"{SPEED_UP} times", met, papers)


if __name__ == "__main__":
    count = int(sys.argv[1])
    solved = solve(load_problem(busy_days("oslo", count)).with_settings(time_limit_s=60 * count))
    print(json.dumps([solved.status, len(solved.sequence), solved.gap]))
