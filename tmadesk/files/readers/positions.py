"""Tables of position reports, read a chunk at a time and cut to the area and period on the way."""

import math
from dataclasses import dataclass, field, replace
from pathlib import PurePath

import numpy as np
import polars as pl

from tmadesk.files.readers.labels import label_of
from tmadesk.files.readers.layouts import KEYS, Layout
from tmadesk.files.readers.mapping import ROLES, UNITS
from tmadesk.files.readers.numbers import angles, flags, is_blank, large_numbers
from tmadesk.files.readers.table import LINE, SURPLUS
from tmadesk.files.readers.times import TimeReader
from tmadesk.files.readers.unit_evidence import altitude_unit, is_too_low, speed_unit
from tmadesk.model.airspace import Airspace
from tmadesk.model.errors import InputError
from tmadesk.model.progress import Listener, Progress
from tmadesk.model.units import Bools
from tmadesk.traffic.entry import AWAY_M
from tmadesk.traffic.reports import Label, Reports, Tally
from tmadesk.traffic.tracks import REACH_M

MAX_REPORTS = 80_000_000  # in the area and period
MARGIN_S = 2 * 3600.0  # a flight of the period may be in the air this long before or after it
_FAR_STEP_S = 15.0
_STALE_S = 15.0
_EARTH_M = 6_371_000.0
_SURPLUS, _NO_TIME = _DAMAGE = ("rows with more cells than the header", "rows without a readable time")
_QUANTITIES = {"altitude": "altitude_m", "ground_speed": "ground_speed_mps", "airspeed": "cas_mps"}


@dataclass
class Positions:
    """The reports of one table, in SI units. `layout` has the units that they turned out to be in."""

    layout: Layout
    reports: Reports
    rows: int
    notes: list[str]


@dataclass
class PositionReader:
    """Gathers the labels of all tables, and where and when their reports lie, inside the area or not."""

    airspace: Airspace
    start: float | None
    end: float | None
    tally: Tally
    listener: Listener
    labels: dict[Label, int] = field(default_factory=dict)
    first: float = math.inf
    last: float = -math.inf
    kept: int = 0

    def read(self, layout: Layout) -> Positions:
        columns = layout.columns
        for role in ("time", *(() if "position" in columns else ("latitude", "longitude")), "altitude"):
            if role not in columns:
                raise layout.missing(role)
        layout.check_time_zone()
        times = TimeReader(layout.table.name, layout.mapping)
        notes: list[str] = []
        parts, total, sound = [], 0, 0
        for rows, share in layout.table.chunks(list(dict.fromkeys(columns.values()))):
            self.listener(Progress(f"Reading {PurePath(layout.table.name).name}", share))
            places, faults = _places(rows, layout, times)
            self.tally.dropped.update({reason: len(lines) for reason, lines in faults.items()})
            for reason, lines in faults.items():
                if reason in _DAMAGE and not any(note.endswith(reason) for note in notes):
                    notes.append(f"{layout.table.place} {lines[0]} is the first of the {reason}")
            total, sound = total + len(places) + sum(map(len, faults.values())), sound + len(places)
            parts.append(self._reports(rows, places, layout))
        if not total:
            raise InputError(f"{layout.table.name}: has no rows under its header")
        if not sound:
            raise layout.question(f"no row can be read: {notes[0] if notes else 'none has a current position'}")
        reports = Reports.joined(parts)
        layout = _with_units(layout, reports, notes)
        for role, name in _QUANTITIES.items():
            getattr(reports, name)[:] *= UNITS[role].get(layout.mapping.units.get(role, ""), math.nan)
        if is_too_low(reports):
            unit, column = layout.mapping.units["altitude"], columns["altitude"]
            cause = f"read in {unit}, the altitudes in {column!r} have fast aircraft at sea level"
            raise layout.question(cause, '{"units": {"altitude": "FL"}}')
        return Positions(layout, reports, total, [*times.notes, *notes])

    def _reports(self, rows: pl.DataFrame, places: pl.DataFrame, layout: Layout) -> Reports:
        index, time, lat, lon = (column.to_numpy() for column in places)
        away = _range_m(lat, lon, self.airspace)
        wanted = self._wanted(time, away)
        if len(time):
            self.first, self.last = min(self.first, time.min()), max(self.last, time.max())
        if not wanted.all():
            index, time, lat, lon, away = (column[wanted] for column in (index, time, lat, lon, away))
        rows = rows if len(index) == len(rows) else rows[index]
        altitude, ground_speed, airspeed = (_quantity(rows, layout, role) for role in _QUANTITIES)
        reports = Reports(
            time,
            lat.astype(np.float32),
            lon.astype(np.float32),
            altitude,
            ground_speed,
            airspeed,
            _on_ground(rows, layout, altitude),
            self._labelled(rows, layout),
        )
        reports = self._thinned(reports, away > self.airspace.radius_m + AWAY_M)
        self.kept += len(reports.time)
        if self.kept > MAX_REPORTS:
            raise InputError(
                f"{layout.table.name}: more than {MAX_REPORTS:,} reports lie around the airport, the limit for one "
                "import; choose a shorter period"
            )
        return reports

    def _wanted(self, time: np.ndarray, away: np.ndarray) -> Bools:
        near = away < max(REACH_M, self.airspace.radius_m + AWAY_M)
        # Where reports are far apart, the one before the area shows the way in.
        beside = near.copy()
        beside[1:] |= near[:-1] & (np.diff(time) > 60)
        beside[:-1] |= near[1:] & (np.diff(time) > 60)
        first = -math.inf if self.start is None else self.start - MARGIN_S
        timely = (time >= first) & (time <= (math.inf if self.end is None else self.end + MARGIN_S))
        self.tally.dropped["reports outside the area"] += int((~beside).sum())
        self.tally.dropped["reports outside the period"] += int((beside & ~timely).sum())
        return beside & timely

    def _labelled(self, rows: pl.DataFrame, layout: Layout) -> np.ndarray:
        """A table that does not name its aircraft is one flight, named after the file."""
        roles = {role: pl.col(column) for role, column in layout.columns.items() if role in Label._fields}
        if not roles.keys() & set(KEYS):
            roles["callsign"] = pl.repeat(PurePath(layout.table.name).name.partition(".")[0], pl.len())
        named = rows.select(**roles)
        distinct = named.unique(maintain_order=True)
        known = [self.labels.setdefault(label_of(cells), len(self.labels)) for cells in distinct.iter_rows(named=True)]
        distinct = distinct.with_columns(label=pl.Series(known, dtype=pl.Int32))
        return named.join(distinct, list(roles), "left", nulls_equal=True, maintain_order="left")["label"].to_numpy()

    def _thinned(self, reports: Reports, far: Bools) -> Reports:
        if not far.any():
            return reports
        slots = (reports.time[far] // _FAR_STEP_S).astype(np.int64) << 31 | reports.label[far]
        keep = ~far
        keep[far] = pl.Series(slots).is_first_distinct().to_numpy()
        self.tally.dropped["reports thinned out, far outside the boundary"] += int((~keep).sum())
        return reports.take(keep)


def coordinates(rows: pl.DataFrame, columns: dict[str, str]) -> tuple[pl.Series, pl.Series]:
    if {"latitude", "longitude"} <= columns.keys():
        return angles(rows[columns["latitude"]]), angles(rows[columns["longitude"]])
    text = rows[columns["position"]].cast(pl.String).str.strip_chars("()[] ")
    text = text.str.replace(r"^(-?\d+),(\d+)\s*[,; ]\s*(-?\d+),(\d+)$", "$1.$2,$3.$4")
    pair = text.str.extract_groups(r"^([^,;\s]+)\s*[,;\s]\s*([^,;\s]+)$").struct.unnest()
    return angles(pair["1"]), angles(pair["2"])


def _places(rows: pl.DataFrame, layout: Layout, times: TimeReader) -> tuple[pl.DataFrame, dict[str, pl.Series]]:
    """Index, time, latitude and longitude of the sound rows, and the lines of the others by their fault."""
    columns = layout.columns
    time = times(rows[columns["time"]], rows[columns["date"]] if "date" in columns else None)
    lat, lon = coordinates(rows, columns)
    faults = {
        _NO_TIME: time.is_null(),
        "rows without a position": (~((lat.abs() <= 90) & (lon.abs() <= 360)) | ((lat == 0) & (lon == 0))),
    }
    if SURPLUS in rows.columns and rows[SURPLUS].null_count() < len(rows):
        faults = {_SURPLUS: ~is_blank(rows[SURPLUS])} | faults
    if "position_time" in columns and len(rows):
        measured = TimeReader(layout.table.name, layout.mapping)(rows[columns["position_time"]])
        age = (time - measured).fill_null(0)
        faults["stale positions"] = age > _STALE_S
        time = time - age.set(age.abs() > _STALE_S, 0)
    places = pl.DataFrame({"time": time, "lat": lat, "lon": (lon + 180) % 360 - 180}).with_row_index()
    unsound, lines = pl.repeat(False, len(rows), eager=True), {}
    for reason, fault in faults.items():
        if (fault := fault.fill_null(True) & ~unsound).any():
            unsound |= fault
            faulty = rows.filter(fault).drop(SURPLUS, strict=False)
            filled = pl.any_horizontal(pl.exclude(LINE).cast(pl.String).str.strip_chars() != "")
            if len(faulty := faulty.filter(filled)):
                lines[reason] = faulty[LINE]
    return places.filter(~unsound), lines


def _range_m(lat: np.ndarray, lon: np.ndarray, centre: Airspace) -> np.ndarray:
    """On a sphere, which is near enough to choose reports by."""
    north, east = np.radians(lat - centre.lat, dtype=np.float32), np.radians(lon - centre.lon, dtype=np.float32)
    across = np.cos(np.radians(lat, dtype=np.float32)) * math.cos(math.radians(centre.lat))
    return 2 * _EARTH_M * np.sqrt(np.abs(np.sin(north / 2) ** 2 + across * np.sin(east / 2) ** 2))


def _quantity(rows: pl.DataFrame, layout: Layout, role: str) -> np.ndarray:
    if role not in layout.columns:
        return np.full(len(rows), math.nan, np.float32)
    values = large_numbers(rows[layout.columns[role]], layout.table.decimal_mark)
    return values.clip(-1e6, 1e6).cast(pl.Float32).to_numpy()


def _on_ground(rows: pl.DataFrame, layout: Layout, altitude: np.ndarray) -> Bools:
    """Without a flag, sources write an altitude of 0 or the word ground."""
    if "on_ground" in layout.columns:
        return flags(rows[layout.columns["on_ground"]]).to_numpy()
    written = rows[layout.columns["altitude"]]
    if written.dtype == pl.String and np.isnan(altitude).any():
        return (altitude == 0) | written.str.contains(r"(?i)^\s*(ground|gnd)").fill_null(False).to_numpy()
    return altitude == 0


def _with_units(layout: Layout, reports: Reports, notes: list[str]) -> Layout:
    """A unit that the user or the column's name gives stands. Any other must agree with the values."""
    units, columns = dict(layout.mapping.units), layout.columns
    if not len(reports.time):
        return layout
    if "ground_speed" in columns and "ground_speed" not in units:
        if unit := speed_unit(reports) or layout.usual_units.get("ground_speed"):
            units["ground_speed"] = unit
        else:
            notes.append(f"the unit of {columns['ground_speed']!r} cannot be told, so speeds come from the positions")
    if "airspeed" in columns and "airspeed" not in units:
        if units.get("ground_speed", "kt") == "kt":
            units["airspeed"] = "kt"
        else:
            notes.append(f"the unit of {columns['airspeed']!r} cannot be told, so it is not used")
    if "altitude" not in units:
        (seen, is_certain), usual = altitude_unit(reports), layout.usual_units.get("altitude")
        # Steep or shallow descents alone do not overturn a layout whose speeds are in its usual unit.
        is_converted = units.get("ground_speed") != layout.usual_units.get("ground_speed")
        unit = seen if is_certain or not usual or (seen and is_converted) else usual
        if unit is None or seen not in (None, unit):
            cause = f"the {ROLES['altitude'].lower()}s in {columns['altitude']!r} may be in feet or in metres"
            raise replace(layout, mapping=replace(layout.mapping, units=units)).question(
                cause, '{"units": {"altitude": "ft"}}'
            )
        if unit != usual:
            notes.append(f"altitudes are read in {unit}, going by their values")
        units["altitude"] = unit
    return replace(layout, mapping=replace(layout.mapping, units=units))
