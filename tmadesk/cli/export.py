"""`tmadesk export`."""

import argparse
from dataclasses import replace
from pathlib import Path

from tmadesk.cli.options import add_project_arguments, progress_line, project_from
from tmadesk.cli.printing import print_lines
from tmadesk.cli.solve import stored_or_solved
from tmadesk.files.exports import EXPORTS, check_suffix, export, needs_schedule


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
            schedule, stale = stored_or_solved(args.project, project, listener)
            project, summary = replace(project, schedule=schedule), [*summary, *stale]
        notes = export(args.what, project, args.out, listener)
    print_lines([*summary, *notes, f"Wrote {args.out}."])
    return 0
