"""Telling what a table is: a known layout, or one whose columns are guessed."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import polars as pl

from tmadesk.files.readers.columns import guess_columns, unit_in_name, words_of
from tmadesk.files.readers.mapping import ROLES, UNITS, Mapping, Preview, Question
from tmadesk.files.readers.table import Table, plain_name
from tmadesk.model.geo import Located

Kind = Literal["positions", "list", "details", "unknown"]
KEYS = ("flight", "address", "callsign")
DETAILS = ("address", "callsign", "type", "wake", "origin", "destination")
EUROCONTROL_POINTS = "EUROCONTROL flight points"
_PREVIEW_ROWS = 30


@dataclass(frozen=True)
class _Known:
    """`names` must all be in the header. `units` are usual, but people convert columns and keep their names."""

    format: str
    names: str
    units: dict[str, str] = field(default_factory=dict)
    day_first: bool | None = None


_METRIC, _AVIATION = {"altitude": "m", "ground_speed": "m/s"}, {"altitude": "ft", "ground_speed": "kt"}
_KNOWN = (
    _Known("OpenSky state vectors", "icao24 baroaltitude velocity", _METRIC),
    _Known("traffic library table", "timestamp icao24 latitude longitude altitude", _AVIATION),
    _Known("Flightradar24 track", "callsign position altitude speed direction", _AVIATION),
    _Known(EUROCONTROL_POINTS, "ectrlid timeover flightlevel latitude longitude", day_first=True),
    _Known("EUROCONTROL flights", "ectrlid adep ades"),
    _Known("EUROCONTROL reference trajectories", "flightid timestamp altitude speedgnd trackgnd", _AVIATION),
    _Known("flight table", "flightid callsign adep ades"),
    _Known("aircraft database", "icao24 typecode"),
    _Known("flight list", "callsign entry time"),
    _Known("flight list", "callsign operation time"),
)


@dataclass(frozen=True)
class Layout:
    """How one table is read. `mapping` has every column that is used, and the units that are certain."""

    table: Table
    mapping: Mapping
    format: str = ""  # none if the columns were guessed
    usual_units: dict[str, str] = field(default_factory=dict)
    is_given: bool = False  # by a mapping that was saved for this very header

    @property
    def columns(self) -> dict[str, str]:
        return self.mapping.columns

    @property
    def is_placed(self) -> bool:
        return "position" in self.columns or {"latitude", "longitude"} <= self.columns.keys()

    @cached_property
    def kind(self) -> Kind:
        roles, sample = self.columns.keys(), self.table.sample
        is_listed = bool({"entry", "operation", "takeoff_time"} & roles)
        if self.is_placed:
            # An aircraft has many reports but few rows in a list.
            key = next((self.columns[role] for role in ("callsign", *KEYS) if role in roles), None)
            names = sample[key].n_unique() if key else len(sample) if "entry" in roles else -1
            return "list" if is_listed and names >= 0.05 * len(sample) else "positions"
        if {"latitude", "longitude"} & roles:
            return "positions"
        if is_listed:
            return "list"
        keys = roles & set(KEYS)
        return "details" if keys and len(keys | (roles & set(DETAILS))) > 1 else "unknown"

    @property
    def preview(self) -> Preview:
        rows = self.table.sample.head(_PREVIEW_ROWS).select(self.table.columns).rows()
        cells = tuple(tuple("" if cell is None else str(cell)[:80] for cell in row) for row in rows)
        mapping = replace(self.mapping, header=self.table.columns)
        return Preview(self.table.name, cells, mapping, not (self.format or self.is_given))

    def question(self, cause: str, answer: str = "") -> Question:
        return Question(f"{self.table.name}: {cause}", answer, self.preview)

    def missing(self, role: str) -> Question:
        shown = ", ".join(column[:30] for column in self.table.columns[:20])
        cause = f"no column is recognised as the {ROLES[role].lower()}; the columns are {shown}"
        return self.question(cause, f'{{"columns": {{"{role}": "NAME"}}}}')

    def check_time_zone(self) -> None:
        column = self.columns.get("time") or self.columns["takeoff_time"]
        if self.mapping.time_zone is None and {"local", "lt"} & set(words_of(column)):
            text = self.table.sample[column].cast(pl.String)
            if not text.str.contains(r":\d\d(\.\d+)?\s*(Z|[+-]\d\d:?\d\d)$").any():
                raise self.question(f"{column} is in local time of an unknown zone", '{"time_zone": "Europe/Dublin"}')

    def description(self) -> str:
        if self.format:
            return self.format
        units = self.mapping.units
        parts = (
            f"{ROLES[role].lower()} from {column!r}" + (f" in {units[role]}" if role in units else "")
            for role, column in self.columns.items()
        )
        return f"a table with {', '.join(parts)}; times without a zone are {self.mapping.time_zone or 'UTC'}"


def layout_of(table: Table, mappings: Sequence[Mapping], centre: Located) -> Layout:
    """A mapping with a header is for tables with that header; one without lends each table what fits it."""
    fitting = [mapping for mapping in mappings if _same_names(mapping.header, table.columns)]
    given = next(iter(fitting or [mapping for mapping in mappings if not mapping.header]), Mapping())
    named = {role: column and column_named(table, column) for role, column in given.columns.items()}
    chosen = {role: column for role, column in named.items() if column is not None}
    if numbered := _without_header(table):
        format, preset = numbered
        columns = {role: column for role, column in (preset.columns | chosen).items() if column}
        mapping = replace(given, columns=columns, units=preset.units | given.units)
        return Layout(table, mapping, format)
    names = set(map(plain_name, table.columns))
    known = next((known for known in _KNOWN if names >= set(known.names.split())), _Known("", ""))
    columns = guess_columns(table, chosen, centre)
    units = {role: given.units.get(role) or unit_in_name(role, columns[role]) for role in UNITS if role in columns}
    mapping = replace(
        given,
        columns=columns,
        units={role: unit for role, unit in units.items() if unit},
        day_first=known.day_first if given.day_first is None else given.day_first,
    )
    return Layout(table, mapping, table.format or known.format, known.units, bool(fitting))


def column_named(table: Table, name: str) -> str | None:
    """By its name in any case, or by its number."""
    alike = (column for column in table.columns if plain_name(column) == plain_name(name))
    numbered = {str(number): column for number, column in enumerate(table.columns, 1)}
    return name if name in table.columns else next(alike, numbered.get(name))


def _same_names(header: Sequence[str], columns: Sequence[str]) -> bool:
    return list(map(plain_name, header)) == list(map(plain_name, columns))


def _without_header(table: Table) -> tuple[str, Mapping] | None:
    """The two layouts of Linköping University's arrival data sets."""
    flight, epoch, degrees = r"^\d{6}\w*$", r"^\d{10}([.,]\d*)?$", r"^-?\d{1,3}([.,]\d*)?$"
    if table.has_shape({1: flight, 2: r"^\d+([.,]0*)?$", 3: epoch, 4: degrees, 5: degrees, 7: ""}):
        columns = {"flight": "1", "time": "3", "latitude": "4", "longitude": "5", "altitude": "6"}
        speed = {"ground_speed": "8"} if table.has_shape({8: r"^\d{1,3}([.,]\d*)?$"}) else {}
        return "OpenSky tracks in the Linköping layout", Mapping(columns | speed, _METRIC)
    if table.has_shape({2: epoch, 3: flight, 10: degrees, 11: degrees, 16: ""}):
        columns = {"flight": "3", "time": "2", "latitude": "10", "longitude": "11", "altitude": "8", "airspeed": "7"}
        return "Linköping tracks with modelled speeds", Mapping(columns, {"altitude": "ft", "airspeed": "kt"})
    return None
