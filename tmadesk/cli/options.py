"""The inputs and settings that several commands take."""

import argparse
import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar, get_args

from tmadesk.files.problem import load_weather
from tmadesk.files.project import open_project
from tmadesk.model.errors import InputError
from tmadesk.model.progress import Listener, Progress, ignore
from tmadesk.model.project import Method, Objective, Project
from tmadesk.model.units import NM, iso_time, parse_iso_time

T = TypeVar("T")


def utc_time(text: str) -> float:
    try:
        return parse_iso_time(text)
    except (ValueError, OverflowError):
        raise argparse.ArgumentTypeError(f"{text!r} is not an ISO 8601 time such as 2024-05-01T16:00") from None


def number(low: float, high: float, unit: float = 1.0) -> Callable[[str], float]:
    """An argument type: a number within limits, times `unit`."""

    def parse(text: str) -> float:
        try:
            if low <= float(text) <= high:
                return float(text) * unit
        except ValueError:
            pass
        raise argparse.ArgumentTypeError(f"{text!r} is not a number from {low:g} to {high:g}")

    return parse


def whole_number(low: int, high: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if text.isdecimal() and low <= int(text) <= high:
            return int(text)
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from {low} to {high}")

    return parse


seconds = number(0, 86400)


def add_recording_arguments(parser: Any) -> None:
    """How a recording is read: `start`, `end`, `aircraft_db`, `weather` and `mapping`."""
    parser.add_argument("--from", dest="start", type=utc_time, metavar="T", help="keep flights from this time (UTC)")
    parser.add_argument("--to", dest="end", type=utc_time, metavar="T", help="keep flights before this time")
    parser.add_argument("--aircraft-db", type=Path, metavar="F", help="OpenSky aircraft database, for types")
    parser.add_argument("--weather", type=Path, metavar="F.nc", help="ERA5 pressure levels")
    parser.add_argument("--mapping", metavar="F.json", help="columns, units and dates of a table; a file or the JSON")


def add_project_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("project", metavar="PROJECT", help="a project file, or the name of an example")
    add = (inputs := parser.add_argument_group("inputs")).add_argument
    add("--traffic", nargs="+", type=Path, metavar="FILE", help="tracks or a flight list, replacing the project's")
    add_recording_arguments(inputs)
    add("--speeds", type=Path, metavar="F.csv", help="time to go against distance to go, by type")
    add("--bada", type=Path, metavar="FOLDER", help="your licensed BADA 3 or 4 files")
    add("--anp", type=Path, metavar="FOLDER", help="your copy of the ANP noise database")
    add = parser.add_argument_group("settings").add_argument
    add("--method", choices=get_args(Method))
    add("--objective", choices=get_args(Objective), help="of point merge")
    add("--shift", type=seconds, metavar="S", help="largest entry shift either way, in seconds")
    add("--shift-step", type=seconds, metavar="S", help="step between entry shifts")
    add("--takeoff-delay", type=seconds, metavar="S", help="largest take-off delay")
    add("--choose-takeoff-runway", action=argparse.BooleanOptionalAction, help="let departures change runway")
    add("--balance-runways", action=argparse.BooleanOptionalAction, help="level the runways' use (point merge)")
    add("--horizon", type=number(0, 1000, NM), metavar="NM", help="take entry windows from performance, this far out")
    add("--buffer", type=seconds, metavar="S", help="added to every separation")
    add("--period", type=number(0, 1440, 60), metavar="MIN", help="one tree a period; 0 is one tree for all")
    add("--max-changes", type=whole_number(0, 999), metavar="U", help="edges that may differ from the earlier tree")
    add("--tree-solver", choices=("search", "path_mip"))
    add("--remove-losses", action=argparse.BooleanOptionalAction, help="plan away the losses of the 4D audit")
    add("--require-all", action="store_const", const=True, help="report infeasible rather than leave flights out")
    add("--time-limit", type=seconds, metavar="S")


def project_from(args: argparse.Namespace, listener: Listener = ignore) -> tuple[Project, list[str]]:
    """The project as the arguments change it, and what there is to say about the traffic that was read."""
    stored = open_project(args.project)
    project = _with_conditions(with_settings(stored, args), args)
    project, summary = _with_traffic(project, args, listener)
    return (project if project == stored else replace(project, schedule=None)), summary


def _given(record: T, **values: Any) -> T:
    changes = {name: value for name, value in values.items() if value is not None}
    return replace(record, **changes)  # type: ignore[type-var]


def with_settings(project: Project, args: argparse.Namespace) -> Project:
    tree = project.settings.tree
    settings = _given(
        project.settings,
        method=args.method,
        objective=args.objective,
        max_shift_s=args.shift,
        shift_step_s=args.shift_step,
        max_takeoff_delay_s=args.takeoff_delay,
        choose_takeoff_runway=args.choose_takeoff_runway,
        balance_runways=args.balance_runways,
        horizon_m=args.horizon,
        remove_losses=args.remove_losses,
        require_all=args.require_all,
        time_limit_s=args.time_limit,
        tree=_given(tree, period_s=args.period, max_changed_edges=args.max_changes, solver=args.tree_solver),
    )
    if settings.has_own_windows:
        settings = _given(settings, window_limit_s=args.shift)
    return replace(project, settings=settings, rules=_given(project.rules, buffer_s=args.buffer))


def _with_conditions(project: Project, args: argparse.Namespace) -> Project:
    weather, bada, anp = (path and str(path) for path in (args.weather, args.bada, args.anp))
    conditions = _given(project.conditions, weather_file=weather, bada_folder=bada, anp_folder=anp)
    if args.speeds:
        from tmadesk.files.readers.speeds import read_speed_tables

        conditions = replace(conditions, speed_tables=tuple(read_speed_tables(args.speeds)))
    return replace(project, conditions=conditions)


def _with_traffic(project: Project, args: argparse.Namespace, listener: Listener) -> tuple[Project, list[str]]:
    if args.start is not None and args.end is not None and args.start >= args.end:
        raise InputError(f"--from {iso_time(args.start)} is not before --to {iso_time(args.end)}")
    if not args.traffic:
        given = {"--aircraft-db": args.aircraft_db, "--mapping": args.mapping}
        unused = [f"{flag} was not used: it applies to --traffic." for flag, value in given.items() if value]
        if args.start is None and args.end is None:
            return project, unused
        traffic = project.traffic.between(args.start, args.end)
        if not traffic.flights:
            raise InputError(f"{args.project}: no flight is planned between --from and --to")
        return replace(project, traffic=traffic), unused
    from tmadesk.files.readers import read_traffic  # slow to import
    from tmadesk.files.readers.mapping import read_mapping

    imported = read_traffic(
        args.traffic,
        project.airspace,
        start=args.start,
        end=args.end,
        aircraft_db=args.aircraft_db,
        weather=load_weather(project.conditions, project.airspace),
        mapping=read_mapping(args.mapping) if args.mapping else None,
        listener=listener,
    )
    return replace(project, traffic=imported.traffic, wishes=()), list(imported.summary.lines())


@contextmanager
def progress_line() -> Iterator[Listener]:
    """A listener that keeps one line up to date on a terminal's standard error, and is silent elsewhere."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield ignore
        return
    width = shutil.get_terminal_size().columns - 1

    def show(progress: Progress) -> None:
        share = "" if progress.fraction is None else f" {progress.fraction:.0%}"
        print(f"\r{progress.stage + share:<{width}.{width}}", end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        print(f"\r{'':<{width}}\r", end="", file=sys.stderr, flush=True)
