"""EUROCONTROL's SO6: a line for each segment of a flight, turned into a report at either end."""

from collections.abc import Sequence

import polars as pl

from tmadesk.files.readers.numbers import numbers
from tmadesk.files.readers.table import LINE, SURPLUS, Chunks, Table
from tmadesk.files.readers.times import DAY

_LABELS = {"origin": "2", "destination": "3", "type": "4", "callsign": "10", "flight_id": "17"}
_ENDS = (("11", "5", "13", "14", "7"), ("12", "6", "15", "16", "8"))  # date, time, latitude, longitude, level
_USED = (*_LABELS.values(), *_ENDS[0], *_ENDS[1])


def is_so6(table: Table) -> bool:
    clock, day, minutes = r"^\d{1,6}$", r"^\d{5,6}$", r"^-?\d+([.,]\d*)?$"
    return table.has_shape({2: r"^\w{3,4}$", 5: clock, 6: clock, 11: day, 12: day, 13: minutes, 16: minutes, 17: ""})


def so6_reports(segments: Table) -> Table:
    def chunks(wanted: Sequence[str]) -> Chunks:
        for rows, share in segments.chunks(_USED):
            yield _reports(rows, segments).select(LINE, *wanted), share

    sample = _reports(segments.sample, segments)
    columns = tuple(column for column in sample.columns if column != LINE)
    return Table(segments.name, columns, sample, chunks, segments.place, format="SO6 segments")


def _reports(rows: pl.DataFrame, segments: Table) -> pl.DataFrame:
    rows = rows.filter(pl.any_horizontal(pl.col(_USED).is_not_null()))
    begin, end = (_end(rows, columns, segments.decimal_mark) for columns in _ENDS)
    # Some writers keep the first date for a segment that passes midnight.
    wraps = (end["time"] < begin["time"] - DAY / 2).fill_null(False).cast(pl.Int32)
    end = end.with_columns(time=end["time"] + DAY * wraps)
    shared = pl.all_horizontal(end[name] == begin[name].shift(-1) for name in ("flight_id", "time"))
    both = pl.concat([begin, end.filter(~shared.fill_null(False))])
    return both.sort(LINE, maintain_order=True)


def _end(rows: pl.DataFrame, columns: tuple[str, ...], decimal_mark: str | None) -> pl.DataFrame:
    day, clock, lat, lon, level = (rows[column] for column in columns)
    written = day.str.strip_chars().str.zfill(6) + clock.str.strip_chars().str.zfill(6)
    time = written.str.to_datetime("%y%m%d%H%M%S", time_unit="ms", strict=False).dt.epoch("s").cast(pl.Float64)
    is_whole = pl.col(SURPLUS).fill_null("") == "" if SURPLUS in rows.columns else pl.lit(True)
    return rows.select(
        LINE,
        **{name: pl.col(column) for name, column in _LABELS.items()},
        time=pl.when(is_whole).then(time),
        latitude=numbers(lat, decimal_mark) / 60,
        longitude=numbers(lon, decimal_mark) / 60,
        flight_level=numbers(level, decimal_mark),
    )
