"""`tmadesk study`."""

import argparse
from collections.abc import Iterator
from dataclasses import fields
from pathlib import Path
from typing import Any, get_type_hints

from tmadesk.analysis.studies.options import Options
from tmadesk.cli.options import add_project_arguments, number, progress_line, project_from, whole_number, with_settings
from tmadesk.cli.printing import print_lines, table
from tmadesk.files.atomic import check_destination, is_standard_output
from tmadesk.files.codec import shape_of
from tmadesk.files.project import open_project
from tmadesk.files.studies import STUDIES
from tmadesk.files.studies.outcome import Outcome
from tmadesk.files.studies.running import open_pool, run_study
from tmadesk.model.errors import InputError
from tmadesk.model.project import Project, Variant

FLAGS = {
    "shift": (
        ("--up-to", "largest_shift_s", "S", "the largest shift tried (300, or the project's if more)"),
        ("--light", "light_share", "PCT", "the largest share of light arrivals tried (30)"),
    ),
    "capacity": (("--seeds", "seeds", "N", "how many random hours to fill (10)"),),
    "robustness": (
        ("--up-to", "largest_buffer_s", "S", "the largest buffer tried (60)"),
        ("--entry-error", "entry_error_s", "S", "standard deviation of the entry times (10)"),
        ("--wind-error", "wind_error_mps", "KT", "standard deviation of each wind component (5)"),
        ("--runs", "runs", "N", "how often each schedule is flown (30 to 400, by the amount of traffic)"),
    ),
}
"""Each flag with its field of `Options`, which gives its unit and limits."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    studies = parser.add_subparsers(dest="study", metavar="STUDY", required=True)
    for name, (_, summary) in STUDIES.items():
        study = studies.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        add_project_arguments(study)
        group = study.add_argument_group("study", "--time-limit is that of each trial")
        for flag in FLAGS.get(name, ()):
            _add_option(group, *flag)
        if name == "batch":
            tip = "a variant's name, a project file or an example, to run beside PROJECT"
            group.add_argument("--design", action="extend", nargs="+", default=[], metavar="D", help=tip)
        place = group.add_mutually_exclusive_group()
        _add_option(place, "--workers", "workers", "N", "processes on this computer (one a core, up to 8)")
        place.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster instead")
        resumes = "; a batch resumes from F.csv.journal" if name == "batch" else ""
        group.add_argument("--out", type=Path, metavar="F.csv", help=f"the full table, as CSV or xlsx{resumes}")
        group.add_argument("--plot", type=Path, metavar="F.png", help="the charts, as PNG or SVG")


def _add_option(group: Any, flag: str, field: str, metavar: str, tip: str) -> None:
    shape = shape_of(get_type_hints(Options, include_extras=True)[field])
    low, high, unit = shape.quantity.low, shape.quantity.high, shape.quantity.si_per_unit
    parse = whole_number(int(low), int(high)) if shape.kind is int else number(low, high, unit)
    group.add_argument(flag, dest=field, type=parse, metavar=metavar, help=tip)


def run(args: argparse.Namespace) -> int:
    if args.plot:
        _check_plot(args.plot)
    given = {field.name: value for field in fields(Options) if (value := getattr(args, field.name, None)) is not None}
    options = Options(**given, time_limit_s=args.time_limit)
    with progress_line() as listener, open_pool(options, listener) as pool:
        project, summary = project_from(args, listener)
        designs = list(_designs(project, args)) if args.study == "batch" else []
        outcome = run_study(args.study, project, options, pool, designs, _journal(args.out))
    try:
        _write(outcome, args)
    finally:  # minutes of work must not be lost with a file
        print_lines([*summary, *([""] if summary else []), *_lines(outcome)])
    return 0


def _check_plot(path: Path) -> None:
    from tmadesk.files.report.drawing import plot_format  # slow to import

    plot_format(path)
    check_destination(path)


def _journal(out: Path | None) -> Path | None:
    """A pipe or a device has no place beside it."""
    if out is None or is_standard_output(out) or (out.exists() and not out.is_file()):
        return None
    return out.with_name(f"{out.name}.journal")


def _designs(project: Project, args: argparse.Namespace) -> Iterator[Variant]:
    """The settings of the command line hold for all of them."""
    others = {source: with_settings(_design(project, source), args) for source in args.design}
    names = set()
    for source, design in (("", project), *others.items()):
        names.add(name := source if design.name in names else design.name)
        yield Variant(name, design.airspace, design.rules, design.settings)


def _design(project: Project, source: str) -> Project:
    variants = {variant.name: variant for variant in project.variants}
    if variant := variants.get(source):
        return Project(source, variant.airspace, rules=variant.rules, settings=variant.settings)
    try:
        return open_project(source)
    except InputError as error:
        raise InputError(f"{error}; the variants are {', '.join(variants)}" if variants else str(error)) from None


def _write(outcome: Outcome, args: argparse.Namespace) -> None:
    if args.out:
        outcome.sheet.write(args.out)
    if args.plot:
        from tmadesk.files.report.drawing import write_figures

        write_figures(outcome.charts, args.plot)


def _lines(outcome: Outcome) -> list[str]:
    columns = outcome.table.columns
    rows = ([column.text(record) for column in columns] for record in outcome.table.records)
    return [*table([[column.title for column in columns], *rows]), "", *outcome.notes, "", outcome.finding]
