"""The command line. Each command is a module with `add_arguments(parser)` and `run(args)`, imported only when used."""

import argparse
import io
import multiprocessing
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import redirect_stdout
from importlib import import_module
from pathlib import Path
from typing import NoReturn

from tmadesk import __version__
from tmadesk.cli.printing import printable
from tmadesk.files.atomic import check_destination, is_standard_output
from tmadesk.model.errors import InputError

BAD_INPUT = 2
NO_SCHEDULE = 3
INTERRUPTED = 130

COMMANDS = {
    "gui": ("gui", "open the window (the default)"),
    "solve": ("solve", "schedule a project's traffic"),
    "import": ("import_", "turn a recording into a flight list"),
    "new": ("new", "propose a project for a recording"),
    "report": ("report", "compare flown and planned traffic, as HTML or PDF"),
    "export": ("export", "write a schedule, tracks, contours or the model for other programs"),
    "study": ("study", "solve many variations of a project"),
    "landing": ("landing", "solve an OR-Library aircraft landing instance"),
}
INPUTS = ("project", "design", "files", "traffic", "aircraft_db", "weather", "mapping", "speeds", "instance")
"""The arguments that name files to read, which `--out` must not overwrite."""


class NoSchedule(Exception):
    """None exists, or none was found in time. The message says which."""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def main(argv: Sequence[str] | None = None) -> int:
    multiprocessing.freeze_support()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a callsign may be outside the console's code page
    try:
        return _run(list(sys.argv[1:] if argv is None else argv) or ["gui"])
    except (InputError, NoSchedule) as error:
        print(printable(f"tmadesk: {error}"), file=sys.stderr)
        return NO_SCHEDULE if isinstance(error, NoSchedule) else BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:  # the reader, such as head, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0


def _run(words: list[str]) -> int:
    parser = _Parser(prog="tmadesk", description="Conflict-free idle descents for a terminal area.")
    parser.add_argument("--version", action="version", version=f"tmadesk {__version__}")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for name, (module, summary) in COMMANDS.items():
        # Without abbreviations, a new flag can never break a user's script.
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if words[0] == name:
            implementation = import_module(f"{__name__}.{module}")
            implementation.add_arguments(command)
            command.set_defaults(run=implementation.run)
    args = parser.parse_args(words)
    if (out := getattr(args, "out", None)) is None:
        return args.run(args)
    check_destination(out, _inputs(args))
    # A file that goes down a pipe goes alone.
    with redirect_stdout(sys.stderr if is_standard_output(out) else sys.stdout):
        return args.run(args)


def _inputs(args: argparse.Namespace) -> Iterator[Path]:
    for name in INPUTS:
        given = getattr(args, name, None) or []
        yield from map(Path, given if isinstance(given, list) else [given])
