"""`tmadesk export`."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path

from tmadesk.cli import NO_SCHEDULE
from tmadesk.cli.options import add_project_arguments, progress_line, project_from
from tmadesk.cli.printing import print_lines, printable
from tmadesk.cli.solve import FAILURES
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
        if needs_schedule(args.what, project) and project.schedule is None:
            project = replace(project, schedule=solve(load_problem(project), listener))
        schedule = project.schedule if needs_schedule(args.what, project) else None
        failed = schedule is not None and schedule.status in FAILURES
        notes = [] if failed else export(args.what, project, args.out, listener)
    if schedule is not None and failed:
        causes = " ".join(schedule.notes)
        print(printable(f"tmadesk: {args.project}: {FAILURES[schedule.status]}. {causes}".strip()), file=sys.stderr)
        return NO_SCHEDULE
    print_lines([*summary, *notes, f"Wrote {args.out}."])
    return 0
