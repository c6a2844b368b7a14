"""`tmadesk export`."""

import argparse
from dataclasses import replace
from pathlib import Path

from tmadesk.cli.options import add_project_arguments, progress_line, project_from
from tmadesk.cli.printing import print_lines
from tmadesk.cli.solve import require_schedule
from tmadesk.files.exports import EXPORTS, check_suffix, export, needs_schedule
from tmadesk.files.problem import load_problem
from tmadesk.planning.solve import solve


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project_arguments(parser)
    parser.add_argument("what", choices=EXPORTS, metavar="WHAT", help="one of the exports below")
    parser.add_argument("--out", type=Path, required=True, metavar="FILE", help="its suffix chooses the format")
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    lines = (f"  {name:<14}{one.summary} ({', '.join(one.suffixes)})" for name, one in EXPORTS.items())
    parser.epilog = "\n".join(["exports:", *lines])


def run(args: argparse.Namespace) -> int:
    check_suffix(args.what, args.out)
    with progress_line() as listener:
        project, summary = project_from(args, listener)
        if needs_schedule(args.what, project):
            schedule = project.schedule or solve(load_problem(project), listener)
            project = replace(project, schedule=require_schedule(args.project, schedule))
        notes = export(args.what, project, args.out, listener)
    print_lines([*summary, *notes, f"Wrote {args.out}."])
    return 0
