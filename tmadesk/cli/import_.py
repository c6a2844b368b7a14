"""`tmadesk import`."""

import argparse
from dataclasses import replace
from pathlib import Path

from tmadesk.cli.options import add_recording_arguments, progress_line
from tmadesk.cli.printing import print_lines, table
from tmadesk.files.problem import load_weather
from tmadesk.files.project import open_project
from tmadesk.files.readers import read_traffic
from tmadesk.files.readers.airports import airport_airspace
from tmadesk.files.readers.flight_list import write_flight_list
from tmadesk.files.readers.mapping import read_mapping
from tmadesk.model.project import Project
from tmadesk.model.traffic import Flight
from tmadesk.model.units import FT, KT, clock, iso_time

HEADER = ("Time", "Callsign", "Operation", "Type", "Wake", "Entry", "ft", "kt", "Runway", "Landed", "Notes")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="recordings, flight tables or flight lists")
    place = parser.add_mutually_exclusive_group(required=True)
    place.add_argument("--project", metavar="PROJECT", help="a project file, or the name of an example")
    place.add_argument("--airport", metavar="ICAO", help="any airport, with a boundary 50 NM out")
    add_recording_arguments(parser)
    parser.add_argument("--out", type=Path, metavar="flights.csv", help="write a flight list instead of printing it")


def run(args: argparse.Namespace) -> int:
    project = Project("", airport_airspace(args.airport)) if args.project is None else open_project(args.project)
    conditions = replace(project.conditions, weather_file=str(args.weather)) if args.weather else project.conditions
    with progress_line() as listener:
        imported = read_traffic(
            args.files,
            project.airspace,
            start=args.start,
            end=args.end,
            aircraft_db=args.aircraft_db,
            weather=load_weather(conditions, project.airspace),
            mapping=read_mapping(args.mapping) if args.mapping else None,
            listener=listener,
            allow_empty=True,
        )
    flights = imported.traffic.flights
    if args.out:
        write_flight_list(args.out, flights)
    elif flights:
        print_lines([*table([HEADER, *map(_row, flights)]), ""])
    print_lines(imported.summary.lines())
    return 0


def _row(flight: Flight) -> tuple[str, ...]:
    state = flight.entry_state
    return (
        iso_time(round(flight.time)),
        flight.callsign,
        flight.operation,
        flight.type,
        flight.wake,
        flight.entry or "",
        "" if state.altitude_m is None else f"{state.altitude_m / FT:.0f}",
        "" if state.cas_mps is None else f"{state.cas_mps / KT:.0f}",
        flight.runway or "",
        "" if flight.landed is None else clock(flight.landed),
        "; ".join(flight.notes),
    )
