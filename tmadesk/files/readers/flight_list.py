"""Flight lists: a row for each arrival or departure. They are read strictly, and written here too."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import polars as pl

from tmadesk.files.readers.labels import tidied
from tmadesk.files.readers.layouts import Layout
from tmadesk.files.readers.mapping import UNITS
from tmadesk.files.readers.numbers import is_blank, strict_numbers
from tmadesk.files.readers.positions import coordinates
from tmadesk.files.readers.table import LINE
from tmadesk.files.readers.times import TimeReader
from tmadesk.files.tables import Cell, write_table
from tmadesk.model.airspace import Airspace
from tmadesk.model.errors import InputError
from tmadesk.model.geo import Position, distance_m
from tmadesk.model.traffic import EntryState, Flight, Operation
from tmadesk.model.units import FT, KT, NM
from tmadesk.traffic.entry import best_entry
from tmadesk.traffic.recording import wake_for
from tmadesk.traffic.tracks import REACH_M

HEADER = (
    *("callsign", "operation", "type", "wake", "entry", "time", "runway"),
    *("lat", "lon", "altitude_ft", "cas_kt", "landing_time", "icao24", "notes"),
)
_OPERATIONS: dict[Operation, str] = {
    "arrival": "arrival arrivals arr a in inbound landing ldg llegada ankunft arrivée",
    "departure": "departure departures dep d out outbound takeoff take-off salida abflug départ",
}
_OPERATION_OF = {word: operation for operation, words in _OPERATIONS.items() for word in words.split()}
_LIMITS = {"altitude": ("ft", -2000, 60_000), "airspeed": ("kt", 30, 500)}
_FORMULA_GUARD = r"^'(?=\s*[=+@-])"  # what the table writer puts before text that looks like a formula
_NOTE_MARK = " | "


def read_flight_list(layout: Layout, airspace: Airspace) -> tuple[list[Flight], list[str]]:
    """The flights, as yet without ids, and what had to be concluded about their times."""
    table, columns = layout.table, layout.columns
    if not {"callsign", "flight"} & columns.keys():
        raise layout.missing("callsign")
    if not {"time", "takeoff_time"} & columns.keys():
        raise layout.missing("time")
    layout.check_time_zone()
    rows = table.whole()
    # Lists that were joined by hand repeat their header.
    rows = rows.filter(~pl.all_horizontal(pl.col(c).cast(pl.String).eq_missing(c) for c in columns.values()))
    if not len(rows):
        raise InputError(f"{table.name}: has no flights under its header")
    notes: list[str] = []
    cells = {role: rows[column].to_list() for role, column in columns.items()}
    cells |= {role: _times(rows, layout, role, notes) for role in ("time", "takeoff_time", "landing_time")}
    cells |= {role: _quantities(rows, layout, role) for role in _LIMITS}
    cells["position"] = list(_positions(rows, layout, airspace))
    flights = []
    for line, *values in zip(rows[LINE], *cells.values(), strict=True):
        try:
            flights.append(_flight(dict(zip(cells, values, strict=True)), airspace))
        except InputError as error:
            raise table.error(line, str(error)) from None
    return flights, notes


def _times(rows: pl.DataFrame, layout: Layout, role: str, notes: list[str]) -> list[float | None]:
    if role not in layout.columns:
        return [None] * len(rows)
    column, dates = layout.columns[role], layout.columns.get("date")
    reader = TimeReader(layout.table.name, layout.mapping)
    times = reader(rows[column], rows[dates] if dates else None)
    for line, cell in rows.filter(times.is_null() & ~is_blank(rows[column])).select(LINE, column).head(1).rows():
        raise layout.table.error(line, f"{column} is {cell!r}, which is not a time such as 2024-05-01T16:03:20Z")
    notes += [note for note in reader.notes if note not in notes]
    return times.to_list()


def _quantities(rows: pl.DataFrame, layout: Layout, role: str) -> list[float | None]:
    if role not in layout.columns or is_blank(rows[layout.columns[role]]).all():
        return [None] * len(rows)
    column, (shown, low, high) = layout.columns[role], _LIMITS[role]
    values = strict_numbers(layout.table, rows, column)
    is_evident = role == "airspeed" or max(value or 0 for value in values) > 16_000
    if (unit := layout.mapping.units.get(role, shown if is_evident else None)) is None:
        raise layout.question(f"{column!r} may be in feet or in metres", '{"units": {"altitude": "ft"}}')
    size = UNITS[role][unit]
    for line, value in zip(rows[LINE], values, strict=True):
        if value is not None and not low <= value * size / UNITS[role][shown] <= high:
            raise layout.table.error(line, f"{column} is {value:g} {unit}, outside {low} to {high} {shown}")
    return [None if value is None else value * size for value in values]


def _positions(rows: pl.DataFrame, layout: Layout, airspace: Airspace) -> Iterator[Position | None]:
    if not layout.is_placed:
        yield from [None] * len(rows)
        return
    written = [rows[layout.columns[role]] for role in ("latitude", "longitude", "position") if role in layout.columns]
    blank = pl.select(pl.all_horizontal(*map(is_blank, written))).to_series()
    for line, is_empty, lat, lon in zip(rows[LINE], blank, *coordinates(rows, layout.columns), strict=True):
        if not is_empty and (lat is None or lon is None or abs(lat) > 90 or abs(lon) > 180):
            raise layout.table.error(line, "the position needs a latitude and a longitude in degrees")
        if not is_empty and (away := distance_m(airspace, Position(lat, lon))) > REACH_M + airspace.radius_m:
            raise layout.table.error(line, f"the position lies {away / NM:.0f} NM from {airspace.name}")
        yield None if is_empty else Position(lat, lon)


def _flight(cells: dict[str, Any], airspace: Airspace) -> Flight:
    def text(role: str) -> str:
        cell = "" if cells.get(role) is None else str(cells[role])
        return re.sub(_FORMULA_GUARD, "", cell) if tidied("callsign", cell) else ""

    callsign = text("callsign") or text("flight")
    if not callsign:
        raise InputError("the flight has no callsign")
    usual = "arrival" if cells["takeoff_time"] is None or text("entry") else "departure"
    if (operation := _OPERATION_OF.get(text("operation").lower() or usual)) is None:
        raise InputError(f"the operation {text('operation')!r} is neither arrival nor departure")
    time = cells["takeoff_time"] if operation == "departure" and cells["time"] is None else cells["time"]
    if time is None:
        raise InputError(f"{callsign} has no time")
    if text("wake") and not tidied("wake", text("wake")):
        raise InputError(f"the wake category {text('wake')!r} is not L, M, H or J")
    type = text("type").upper()
    flight = Flight(
        "",
        callsign,
        time,
        type,
        wake_for(type, tidied("wake", text("wake"))),
        operation,
        address=tidied("address", text("address")),
        notes=tuple(filter(None, text("notes").split(_NOTE_MARK))),
    )
    if flight.is_arrival:
        at = cells["position"]
        state = EntryState(at and at.lat, at and at.lon, cells["altitude"], cells["airspeed"])
        entry = _entry(callsign, text("entry"), at, airspace)
        flight = replace(flight, entry=entry, entry_state=state, landed=cells["landing_time"])
    return _on_runway(flight, text("runway"), airspace)


def _entry(callsign: str, written: str, position: Position | None, airspace: Airspace) -> str | None:
    if not airspace.entries:
        return written or None
    known = {name.casefold(): name for name in airspace.entries} | {name: name for name in airspace.entries}
    if entry := known.get(written) or known.get(written.casefold()) or (position and best_entry(airspace, position)):
        return entry
    fault = f"enters at {written!r}, which is no entry point" if written else "has no entry point"
    raise InputError(f"{callsign} {fault}; {airspace.name} has {', '.join(airspace.entries)}")


def _on_runway(flight: Flight, written: str, airspace: Airspace) -> Flight:
    """A spreadsheet turns 09 into 9, and some lists put the airport first."""
    if not written:
        return flight
    number = re.fullmatch(r"(?:[A-Z]{4}[-/ ]|RWY? ?)?(\d\d?)(?:[.,]0)? ?([LRC]?)", written.upper())
    spellings = (written, written.upper(), f"{number[1]:0>2}{number[2]}" if number else written)
    name = next((name for name in spellings if name in airspace.runway), spellings[-1])
    if name in airspace.runway or not airspace.runways or flight.landed is not None:
        return replace(flight, runway=name)
    return replace(flight, notes=(*flight.notes, f"its runway, {name}, is not one of this airspace's"))


def write_flight_list(path: Path, flights: Iterable[Flight]) -> None:
    """As CSV or xlsx, which `read_flight_list` turns into the same flights."""
    write_table(path, HEADER, map(_row, flights))


def _row(flight: Flight) -> tuple[Cell, ...]:
    def number(value: float | None, unit: float = 1.0) -> float | None:
        return None if value is None else round(value / unit, 5)

    def moment(time: float | None) -> datetime | None:
        return None if time is None else datetime.fromtimestamp(time, UTC)

    state = flight.entry_state
    return (
        *(
            flight.callsign,
            flight.operation,
            flight.type,
            flight.wake,
            flight.entry,
            moment(flight.time),
            flight.runway,
        ),
        *(number(state.lat), number(state.lon), number(state.altitude_m, FT), number(state.cas_mps, KT)),
        *(moment(flight.landed), flight.address, _NOTE_MARK.join(flight.notes)),
    )
