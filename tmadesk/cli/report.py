"""`tmadesk report`."""

import argparse
from pathlib import Path

from tmadesk.analysis.headline import verdict
from tmadesk.cli.options import add_project_arguments, progress_line, project_from
from tmadesk.cli.printing import print_lines
from tmadesk.cli.solve import stored_or_solved
from tmadesk.files.problem import load_problem
from tmadesk.files.report.basis import status
from tmadesk.files.report.findings import findings
from tmadesk.files.report.writing import check_report_name, write_plots, write_report


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project_arguments(parser)
    parser.add_argument("--out", type=Path, required=True, metavar="FILE", help="report.html or report.pdf")
    parser.add_argument("--plots", type=Path, metavar="FOLDER", help="also write each figure there, as PNG and SVG")


def run(args: argparse.Namespace) -> int:
    check_report_name(args.out)
    with progress_line() as listener:
        project, summary = project_from(args, listener)
        problem = load_problem(project)
        schedule, stale = stored_or_solved(args.project, project, listener, problem)
        found = findings(problem, schedule, listener)
        write_report(found, args.out, listener)
        plots = f" and {write_plots(found, args.plots, listener)} plots in {args.plots}" if args.plots else ""
    print_lines([*summary, *stale, status(schedule), verdict(found.comparison), *found.comparison.notes])
    print_lines([f"Wrote {args.out}{plots}."])
    return 0
