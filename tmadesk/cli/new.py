"""`tmadesk new`."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import get_args

from tmadesk.cli.options import add_recording_arguments, progress_line
from tmadesk.cli.printing import print_lines
from tmadesk.files.problem import load_problem, load_weather
from tmadesk.files.project import SUFFIX, save_project
from tmadesk.files.readers import read_traffic
from tmadesk.files.readers.airports import airport_airspace
from tmadesk.files.readers.locate import recorded_airports
from tmadesk.files.readers.mapping import read_mapping
from tmadesk.model.errors import InputError
from tmadesk.model.project import Conditions, Method
from tmadesk.planning.descent_faults import descent_faults
from tmadesk.planning.design_faults import design_faults
from tmadesk.traffic.proposal import propose


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", type=Path, metavar="FILE", help="recorded tracks, with their flight table if they have one")
    add("--airport", metavar="ICAO", help="by default, the airport that most of the low traffic belongs to")
    add("--method", choices=get_args(Method), default="point_merge", help="tree proposes a grid, rta direct routes")
    add("--runway", metavar="NAME", help="for landings; by default the one with the most")
    add_recording_arguments(parser)
    add("--out", type=Path, metavar=f"F{SUFFIX}", help=f"by default ICAO{SUFFIX}, unless that exists")


def run(args: argparse.Namespace) -> int:
    airport = airport_airspace(args.airport or _recorded_airport(args.files))
    out = _destination(args, airport.icao)
    conditions = Conditions(weather_file=args.weather and str(args.weather))
    with progress_line() as listener:
        imported = read_traffic(
            args.files,
            airport,
            start=args.start,
            end=args.end,
            aircraft_db=args.aircraft_db,
            weather=load_weather(conditions, airport),
            mapping=read_mapping(args.mapping) if args.mapping else None,
            listener=listener,
        )
    airport = replace(airport, runways=(*airport.runways, *imported.runways))
    proposal = propose(airport, imported.traffic, args.method, args.runway)
    project = replace(proposal.project, conditions=conditions)
    faults = [*design_faults(project), *descent_faults(load_problem(project))]
    save_project(project, out)
    print_lines([*imported.summary.lines(), "", f"{project.name} ({airport.icao})", *proposal.notes])
    print_lines([*(f"Problem: {fault.text}" for fault in faults), "", f"Wrote {out}."])
    return 0


def _recorded_airport(files: list[Path]) -> str:
    if not (codes := recorded_airports(files)):
        raise InputError(f"{files[0]}: does not show which airport it is of; name it with --airport")
    return codes[0]


def _destination(args: argparse.Namespace, icao: str) -> Path:
    if args.out is not None:
        return args.out
    if (out := Path(f"{icao}{SUFFIX}")).exists():
        raise InputError(f"{out}: exists already; name the new project's file with --out")
    return out
