"""`tmadesk solve`."""

import argparse
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from tmadesk.cli import NoSchedule
from tmadesk.cli.options import add_project_arguments, progress_line, project_from
from tmadesk.cli.printing import print_lines, table
from tmadesk.files.problem import load_problem
from tmadesk.files.result import write_result
from tmadesk.model.progress import Listener
from tmadesk.model.project import Project, Settings
from tmadesk.model.schedule import Assignment, Schedule
from tmadesk.model.units import clock, iso_time
from tmadesk.model.wording import counted
from tmadesk.planning.checker import faults
from tmadesk.planning.problem import Problem
from tmadesk.planning.solve import LARGEST_SHIFT_S, smallest_shift, solve

HEADER = ("Runway time", "Runway", "Callsign", "Type", "Wake", "Entry", "Planned", "Shift s", "Delay s", "Route")
NAMES_PER_NOTE = 8
FAILURES = {"infeasible": "no schedule exists", "unknown": "no schedule was found in time"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project_arguments(parser)
    search = parser.add_mutually_exclusive_group()
    search.add_argument("--smallest-shift", action="store_true", help="find the least shift that places every flight")
    search.add_argument("--smallest-changes", action="store_true", help="find the least --max-changes that does")
    parser.add_argument("--out", type=Path, metavar="result.json")


def run(args: argparse.Namespace) -> int:
    with progress_line() as listener:
        project, summary = project_from(args, listener)
        schedule, findings = _solve(load_problem(project), args, listener)
    if args.out:
        write_result(schedule, args.out)
    print_lines([*summary, *([""] if summary else [])])
    require_schedule(args.project, schedule, *findings)
    print_lines([*schedule_lines(project, schedule), *findings])
    return 0


def require_schedule(name: str, schedule: Schedule, *advice: str) -> Schedule:
    if schedule.status in FAILURES:
        raise NoSchedule(" ".join([f"{name}: {FAILURES[schedule.status]}.", *schedule.notes, *advice]))
    return schedule


def stored_or_solved(
    name: str, project: Project, listener: Listener, loaded: Problem | None = None
) -> tuple[Schedule, list[str]]:
    """The project's own schedule if it passes the checker, since its file may have been edited; else a new one."""
    stored, notes = project.schedule, []
    if stored is not None and stored.status not in FAILURES:
        if not (found := faults(project, stored)):
            return stored, []
        notes = [f"The saved schedule no longer holds ({found[0]}), so the project was solved again."]
    return require_schedule(name, solve(loaded or load_problem(project), listener)), notes


def _solve(problem: Problem, args: argparse.Namespace, listener: Listener) -> tuple[Schedule, list[str]]:
    if args.smallest_shift:
        if found := smallest_shift(problem, listener):
            return found[1], [f"The smallest shift that places every flight is {found[0]:g} s."]
        return solve(problem, listener), [f"No shift up to {LARGEST_SHIFT_S:g} s was found to place every flight."]
    if args.smallest_changes:
        return _with_smallest_changes(problem, listener)
    schedule = solve(problem, listener)
    short = any(assignment.flight.is_arrival for assignment in schedule.left_out)
    return schedule, _advice(problem.project.settings) if short and schedule.status != "unknown" else []


def _advice(settings: Settings) -> list[str]:
    """For a schedule that lacks arrivals."""
    if settings.method != "rta":
        return ["--smallest-shift looks for the least entry shift that places every flight."]
    return [] if settings.horizon_m else ["--horizon 200 assigns the times farther out, which widens the windows."]


def _with_smallest_changes(problem: Problem, listener: Listener) -> tuple[Schedule, list[str]]:
    from tmadesk.planning.tree.changes import smallest_changes

    if found := smallest_changes(problem, listener):
        return found[1], [f"The smallest limit on changed edges that places every flight is {found[0]}."]
    return solve(problem, listener), ["Even with no limit on changed edges, not every flight was placed."]


def schedule_lines(project: Project, schedule: Schedule) -> Iterator[str]:
    first = min((flight.time for flight in project.traffic.flights), default=None)
    date = "" if first is None else iso_time(first)[:10]
    day = f", {date}, times in UTC" if date else ""
    yield f"{project.name}{day}. Traffic: {project.traffic.source or 'typed in'}"
    yield ""
    header, *rows = table([HEADER, *map(_row, schedule.sequence)])
    yield header
    for assignment, row in zip(schedule.sequence, rows, strict=True):
        if (own_date := iso_time(assignment.runway_time or 0.0)[:10]) != date:
            yield (date := own_date)
        yield row
    yield ""
    yield from _flight_notes(schedule)
    for assignment in schedule.left_out:
        yield f"Left out: {assignment.flight.callsign} ({clock(assignment.flight.time)}), {assignment.reason}"
    yield from schedule.notes
    yield _summary(schedule)


def _row(assignment: Assignment) -> tuple[str, ...]:
    flight = assignment.flight
    return (
        clock(assignment.runway_time or 0.0),
        assignment.runway or "",
        flight.callsign,
        flight.type,
        flight.wake,
        flight.entry or "",
        clock(flight.time),
        f"{round(assignment.shift_s):+d}",
        "" if assignment.delay_s is None else f"{round(assignment.delay_s):+d}",
        (assignment.route or "") if flight.is_arrival else "take-off",
    )


def _flight_notes(schedule: Schedule) -> Iterator[str]:
    callsigns = defaultdict(list)
    for assignment in schedule.assignments:
        for note in (*assignment.flight.notes, *assignment.notes):
            callsigns[note].append(assignment.flight.callsign)
    for note, names in callsigns.items():
        more = f" and {len(names) - NAMES_PER_NOTE} more" if len(names) > NAMES_PER_NOTE else ""
        yield f"{', '.join(names[:NAMES_PER_NOTE])}{more}: {note}"


def _summary(schedule: Schedule) -> str:
    arrivals = sum(assignment.flight.is_arrival for assignment in schedule.sequence)
    placed = len(schedule.sequence)
    kinds = f"{counted(arrivals, 'arrival')}, {counted(placed - arrivals, 'departure')}"
    parts = [f"{placed} of {len(schedule.assignments)} flights ({kinds})"]
    if schedule.objective is not None:
        parts.append(f"objective {schedule.objective:.1f} {schedule.objective_unit}".rstrip())
    if schedule.status != "optimal" and schedule.gap is not None:
        parts.append(f"gap {schedule.gap:.1%}")
    return f"{schedule.status.capitalize()}: {', '.join(parts)}, in {schedule.solve_s:.1f} s."
