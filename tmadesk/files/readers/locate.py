"""Which airports a recording is of."""

from collections import Counter
from collections.abc import Sequence
from os import PathLike
from pathlib import Path

import polars as pl

from tmadesk.files.readers.airports import main_airport_near
from tmadesk.files.readers.layouts import Layout, layout_of
from tmadesk.files.readers.numbers import numbers
from tmadesk.files.readers.positions import coordinates
from tmadesk.files.readers.recognition import tables_of
from tmadesk.files.readers.sources import open_sources
from tmadesk.files.readers.table import UnknownFormat
from tmadesk.model.geo import Position

_TABLES = 20
_CELLS = 8


def recorded_airports(paths: Sequence[str | PathLike[str]]) -> list[str]:
    """ICAO codes, the likeliest first, going by the first rows of the first few tables."""
    votes: Counter[str] = Counter()
    sources = (source for path in paths for source in open_sources(Path(path)))
    for _, source in zip(range(_TABLES), sources, strict=False):
        try:
            for table in tables_of(source):
                votes += low_reports_by_airport(layout_of(table, (), Position(0, 0)))
        except UnknownFormat:
            continue
    return [icao for icao, _ in votes.most_common()]


def low_reports_by_airport(layout: Layout) -> Counter[str]:
    """Of the lowest tenth of a table's first reports, how many lie at each airport."""
    votes: Counter[str] = Counter()
    if not layout.is_placed or "altitude" not in layout.columns:
        return votes
    sample = layout.table.sample
    lat, lon = coordinates(sample, layout.columns)
    altitude = numbers(sample[layout.columns["altitude"]], layout.table.decimal_mark)
    reports = pl.DataFrame({"lat": lat, "lon": lon, "altitude": altitude}).drop_nulls()
    low = reports.filter(pl.col("lat").abs() <= 90, pl.col("lon").abs() <= 360).sort("altitude")
    cells = low.head(max(1, len(low) // 10)).group_by(pl.col("lat", "lon").round(1), maintain_order=True).len()
    for north, east, count in cells.sort("len", descending=True, maintain_order=True).head(_CELLS).rows():
        if icao := main_airport_near(Position(north, east)):
            votes[icao] += count
    return votes
