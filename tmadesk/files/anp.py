"""Reading a user's copy of the Aircraft Noise and Performance (ANP) database: its folder, or its zip."""

import io
from collections import defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from tmadesk.analysis.noise.anp import Anp
from tmadesk.analysis.noise.source import NPD_DISTANCES_FT, POUND_N, Mounting, Npd, Source
from tmadesk.files.readers import sources
from tmadesk.files.readers.numbers import strict_numbers
from tmadesk.files.readers.table import LINE, Table, plain_name, read_table, tables_in
from tmadesk.flight.aircraft import LANDING_MASS_SHARE
from tmadesk.model.errors import InputError
from tmadesk.model.project import Conditions

AIRCRAFT, CURVES, SUBSTITUTIONS = "Aircraft.csv", "NPD_data.csv", "icao_to_anp.csv"

Columns = Mapping[str, tuple[str, ...]]
"""Each column's headers: that of ANP 2.3, then that of ECAC's reference cases."""

_AIRCRAFT_TEXTS: Columns = {
    "id": ("ACFT_ID", "Aircraft Identifier"),
    "npd": ("NPD_ID", "NPD Identifier"),
    "unit": ("Power Parameter",),
    "mounting": ("Lateral Directivity Identifier",),
}
_AIRCRAFT_NUMBERS: Columns = {
    "engines": ("Number Of Engines",),
    "landing_lb": ("Max Gross Landing Weight (lb)", "Maximum Gross Landing Weight (lb)"),
    "static_lb": ("Max Sea Level Static Thrust (lb)", "Maximum Sea Level Static Thrust (lb)"),
}
_CURVE_TEXTS: Columns = {
    "npd": ("NPD_ID", "Aircraft Identifier"),
    "metric": ("Noise Metric", "Noise Descriptor"),
    "mode": ("Op Mode", "Operation Mode"),
}
_LEVELS: Columns = {f"{feet}": (f"L_{feet}ft",) for feet in NPD_DISTANCES_FT}
_CURVE_NUMBERS: Columns = {"power": ("Power Setting", "Power Setting (lb)"), **_LEVELS}
_MOUNTINGS: dict[str, Mounting] = {"wing": "wing", "fuselage": "fuselage", "prop": "propeller"}

Curves = dict[tuple[str, str], dict[float, list[float]]]
"""By NPD id and metric, the levels at each power."""


def load_anp(conditions: Conditions) -> Anp | None:
    return read_anp(Path(conditions.anp_folder)) if conditions.anp_folder else None


def read_anp(path: Path) -> Anp:
    """Aircraft whose power is an engine speed are left out, since thrust does not give it. Raises InputError."""
    tables = dict(_tables(path))
    if missing := [name for name in (AIRCRAFT, CURVES) if name not in tables]:
        raise InputError(f"{path}: holds no {missing[0]}, so it is not the ANP database")
    found = dict(_sources(tables[AIRCRAFT], _approach_curves(tables[CURVES])))
    if not found:
        raise InputError(f"{tables[CURVES].name}: no aircraft has SEL and LAmax approach curves at two powers")
    return Anp(found, _substitutions(tables[SUBSTITUTIONS]) if SUBSTITUTIONS in tables else {})


def _tables(path: Path) -> Iterator[tuple[str, Table]]:
    """Of two files with one name, the one nearer the top comes last."""

    def role(name: str) -> str | None:
        # EASA puts the version before each name.
        return next(
            (table for table in (AIRCRAFT, CURVES, SUBSTITUTIONS) if name.lower().endswith(table.lower())), None
        )

    if path.is_dir():
        files = (*sorted(path.glob("*/*")), *sorted(path.glob("*")))
        yield from ((name, read_table(file)) for file in files if (name := role(file.name)) and file.name[0] != ".")
        return
    for member in sources.open_sources(path):
        if name := role(member.name):
            content = io.BytesIO(member.whole(64 * sources.MB, "an ANP table"))
            yield name, tables_in(sources.Source(member.name, content))[0]


def _records(table: Table, texts: Columns, numbers: Columns) -> Iterator[tuple[int, dict[str, Any]]]:
    present = {plain_name(column): column for column in table.columns}

    def column(headers: tuple[str, ...]) -> str:
        for header in headers:
            if plain_name(header) in present:
                return present[plain_name(header)]
        raise InputError(f"{table.name}: has no column {headers[0]}")

    rows = table.whole()
    values: dict[str, list[Any]] = {key: [cell or "" for cell in rows[column(names)]] for key, names in texts.items()}
    values |= {key: strict_numbers(table, rows, column(names)) for key, names in numbers.items()}
    for index, line in enumerate(rows[LINE]):
        yield line, {key: cells[index] for key, cells in values.items()}


def _approach_curves(table: Table) -> Curves:
    curves: Curves = defaultdict(dict)
    for line, row in _records(table, _CURVE_TEXTS, _CURVE_NUMBERS):
        if row["mode"].upper() == "A" and row["metric"].lower() in ("sel", "lamax"):
            levels = [row[distance] for distance in _LEVELS]
            if row["power"] is None or not all(level is not None and -50 <= level <= 150 for level in levels):
                raise table.error(line, "needs a power and ten levels from -50 to 150 dB")
            curves[row["npd"], row["metric"].lower()][row["power"]] = levels
    return curves


def _sources(table: Table, curves: Curves) -> Iterator[tuple[str, Source]]:
    for line, row in _records(table, _AIRCRAFT_TEXTS, _AIRCRAFT_NUMBERS):
        by_metric = [curves.get((row["npd"], metric), {}) for metric in ("sel", "lamax")]
        in_per_cent = "%" in row["unit"]
        if min(map(len, by_metric)) < 2 or not (in_per_cent or "lb" in row["unit"].lower()):
            continue
        if (mounting := _MOUNTINGS.get(row["mounting"].lower())) is None:
            raise table.error(line, f"the lateral directivity is {row['mounting']!r}, not Wing, Fuselage or Prop")
        pounds_per_unit = (row["static_lb"] or 0) / 100 if in_per_cent else 1
        if min(row["engines"] or 0, row["landing_lb"] or 0, pounds_per_unit) <= 0:
            raise table.error(line, f"{row['id']} needs its number of engines, landing weight and static thrust")
        sel, lamax = (_npd(levels, pounds_per_unit * POUND_N) for levels in by_metric)
        yield row["id"], Source(mounting, LANDING_MASS_SHARE * row["landing_lb"] * POUND_N / row["engines"], sel, lamax)


def _npd(levels: dict[float, list[float]], newtons_per_unit: float) -> Npd:
    powers = sorted(levels)
    return Npd(np.array(powers) * newtons_per_unit, np.array([levels[power] for power in powers]))


def _substitutions(table: Table) -> dict[str, tuple[str, float]]:
    """A blank offset is unknown, so a type's row that has one comes first."""
    texts = {"type": ("icao_type",), "id": ("anp_id",)}
    rows = [row for _, row in _records(table, texts, {"offset": ("delta_app_db",)})]
    rows.sort(key=lambda row: row["offset"] is not None)
    return {row["type"].upper(): (row["id"], row["offset"] or 0.0) for row in rows}
