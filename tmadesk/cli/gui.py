"""`tmadesk` and `tmadesk gui`."""

import argparse
import os
import sys
from pathlib import Path

from tmadesk.cli import NO_SCHEDULE, main
from tmadesk.model.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("project", nargs="?", metavar="PROJECT", help="a project file or an example; else the last one")
    parser.add_argument("--screenshot", type=Path, metavar="F.png", help="solve, save a picture of the window, exit")


def run(args: argparse.Namespace) -> int:
    if not has_display():
        if args.screenshot is None:
            print("tmadesk: there is no display for the window, so here is the schedule.", file=sys.stderr)
            return main(["solve", "--", args.project or "dublin"])
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
        os.environ["QT_LOGGING_RULES"] = "default.warning=false"  # it lists all that it cannot do without a screen
    try:
        from tmadesk.gui import application
    except ImportError as error:
        raise InputError(f"the window cannot start, for want of a library: {error}") from error
    if args.screenshot is None:
        return application.run(args.project)
    schedule = application.screenshot(args.project or application.FIRST_EXAMPLE, args.screenshot).schedule
    return NO_SCHEDULE if schedule is not None and schedule.status in ("infeasible", "unknown") else 0


def has_display() -> bool:
    if sys.platform in ("win32", "darwin"):
        return True
    return any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))
