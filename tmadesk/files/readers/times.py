"""Columns of times, in the usual spellings, as seconds since 1970 in UTC."""

import re
from collections.abc import Iterable
from datetime import date

import numpy as np
import polars as pl

from tmadesk.files.readers.mapping import Mapping, Question
from tmadesk.files.readers.numbers import nulled, numbers

DAY = 86400
_EARLIEST, _LATEST = 1e8, 7e9  # 1973 and 2191
_ISO = ("%Y-%m-%dT%H:%M:%S%.fZ", "%Y-%m-%d %H:%M:%S%.f%:z", "%Y-%m-%dT%H:%M:%S%.f%:z")
_ISO_WITHOUT_ZONE = ("%Y-%m-%d %H:%M:%S%.f", "%Y-%m-%dT%H:%M:%S%.f")
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_ZONE_HOURS = {"Z": 0, "UTC": 0, "GMT": 0, "UT": 0, "WET": 0, "WEST": 1, "CET": 1, "CEST": 2, "EET": 2, "EEST": 3}
_MOMENT = (
    r"^(?:(?<day>.*?)[T\s,_]+)??(?<hour>\d{1,2})[:H](?<minute>[0-5]\d)(?::(?<second>[0-5]\d(?:[.,]\d+)?))?"
    r"\s*(?:(?<half>[AP])\.?M\.?)?\s*(?<zone>[A-Z]{0,4}(?:[+-]\d{1,2}(?::?\d\d)?)?)(?<year>\s\d{4})?$"
)
_WITHOUT_COLONS = (
    (r"^((?:19|20)\d{6})[T _]?(\d\d)(\d\d)(\d\d)(\.\d+)?(Z|[+-]\d{4})?$", "$1 $2:$3:$4$5$6"),
    (r"^((?:19|20)\d{6})[T _]?(\d\d)(\d\d)(Z?)$", "$1 $2:$3$4"),
    (r"^(.*[\sT])?(\d\d?)\.(\d\d)\.(\d\d)$", "$1$2:$3:$4"),
    (r"^(.*[\sT])(\d\d?)\.(\d\d)$", "$1$2:$3"),
    (r"^(.*[\sT])?(\d\d)(\d\d)(\d\d)(Z?)$", "$1$2:$3:$4$5"),
    (r"^(.*[\sT])?(\d\d)(\d\d)(Z?)$", "$1$2:$3$4"),
)


class TimeReader:
    """Reads one table's times, chunk after chunk. `notes` gathers what it had to conclude about them."""

    def __init__(self, name: str, mapping: Mapping) -> None:
        self.notes: list[str] = []
        self._name, self._mapping = name, mapping
        self._day_first = mapping.day_first
        self._first_clock: float | None = None
        self._last_clock: float | None = None
        self._midnights = 0

    def __call__(self, column: pl.Series, dates: pl.Series | None = None) -> pl.Series:
        """Null where a cell is no time. `dates` are used for times that have none."""
        if isinstance(column.dtype, pl.Datetime):
            seconds = column.dt.epoch("us") / 1e6
            seconds = seconds if column.dtype.time_zone else self._from_local(seconds)
        elif (whole := self._numeric(column)) is not None or (whole := self._iso(column)) is not None:
            seconds = whole
        else:
            seconds = self._spelled(column.cast(pl.String, strict=False), dates)
        return nulled(seconds, ~seconds.is_between(_EARLIEST, _LATEST))

    def _numeric(self, column: pl.Series) -> pl.Series | None:
        head = column.drop_nulls().head(100)
        values = numbers(head)
        middle = values.median()
        if not isinstance(middle, float) or values.null_count() > len(head) / 2:
            return None
        if any(1.9e7 * scale < middle < 2.1e7 * scale for scale in (1e4, 1e6)):  # a date and a time run together
            return None
        if 25_000 < middle < 73_000 and (values % 1 > 0).any() and values.max() - values.min() < 400:  # type: ignore[operator]
            self._note("Times are read as a spreadsheet's days since 1900")
            return self._from_local(((numbers(column) - 25569) * DAY).round(0))
        scale = next((scale for scale in (1e9, 1e6, 1e3, 1.0) if middle / scale > _EARLIEST), None)
        return None if scale is None else numbers(column) / scale

    def _iso(self, column: pl.Series) -> pl.Series | None:
        """The fast way, for a column that has one ISO 8601 spelling throughout."""
        if column.dtype == pl.String and not column.str.contains(r"^\d\d\d\d-").not_().any():
            for layout in (*_ISO, *_ISO_WITHOUT_ZONE):
                if column.drop_nulls().head(1).str.to_datetime(layout, strict=False).null_count() == 0:
                    moments = column.str.to_datetime(layout, time_unit="us", strict=False)
                    if moments.null_count() == column.null_count():
                        seconds = moments.dt.epoch("us") / 1e6
                        return seconds if layout in _ISO else self._from_local(seconds)
        return None

    def _spelled(self, column: pl.Series, dates: pl.Series | None) -> pl.Series:
        text = column.str.strip_chars().str.to_uppercase().str.replace(r"^(\d+)[.,]0$", "$1")
        if not text.str.contains(":").all():
            text = _padded_clocks(text)
            for pattern, spelling in _WITHOUT_COLONS:
                text = text.zip_with(text.str.contains(":").fill_null(True), text.str.replace(pattern, spelling))
        parts = text.str.extract_groups(_MOMENT).struct.unnest()
        hour = parts["hour"].cast(pl.Float64, strict=False)
        hour = (hour % 12 + 12 * (parts["half"] == "P").cast(pl.Int32)).zip_with(parts["half"].is_not_null(), hour)
        second = parts["second"].str.replace(",", ".").cast(pl.Float64, strict=False).fill_null(0)
        clock = nulled(hour, hour > 47) * 3600 + parts["minute"].cast(pl.Float64, strict=False) * 60 + second
        days = parts["day"] + parts["year"].fill_null("")
        if dates is not None:
            written = dates.cast(pl.String, strict=False).str.strip_chars().str.to_uppercase()
            days = days.fill_null(written.str.replace(r"[T\s]+\d\d?:\d\d.*$", ""))
        if clock.null_count() == len(clock):
            return clock
        if days.null_count() == len(days):
            local = clock + self._undated(clock, column) * DAY
        else:
            known = self._days(days.drop_nulls().unique(maintain_order=True))
            local = clock + days.replace_strict(known, default=None, return_dtype=pl.Float64) * DAY
        zones = parts["zone"].fill_null("")
        offsets = zones.replace_strict({zone: _offset_s(zone) for zone in zones.unique()}, return_dtype=pl.Float64)
        return self._from_local(local).zip_with(zones == "", local - offsets)

    def _from_local(self, seconds: pl.Series) -> pl.Series:
        zone = self._mapping.time_zone
        if zone in (None, "UTC"):
            return seconds
        moments = (seconds * 1e3).round(0).cast(pl.Int64, strict=False).cast(pl.Datetime("ms"))
        return moments.dt.replace_time_zone(zone, ambiguous="earliest", non_existent="null").dt.epoch("ms") / 1e3

    def _undated(self, clock: pl.Series, column: pl.Series) -> pl.Series:
        """The day of each row: the given date, and the next once the clock passes midnight."""
        if self._mapping.date is None:
            example = column.filter(clock.is_not_null())[0]
            cause = f"{self._name}: times such as {example!r} have no date, and the day cannot be told"
            raise Question(cause, '{"date": "2024-05-01"}')
        self._note(f"Times have no date, and are taken to begin on {self._mapping.date}")
        clocks = clock.forward_fill().backward_fill().to_numpy()
        first = self._first_clock = clocks[0] if self._first_clock is None else self._first_clock
        before = np.concatenate([[first if self._last_clock is None else self._last_clock], clocks[:-1]])
        forth = (before >= 0.75 * DAY) & (before < DAY) & (clocks < 0.25 * DAY)
        back = (before < 0.25 * DAY) & (clocks >= 0.75 * DAY) & (clocks < DAY)
        midnights = np.full(len(clocks), self._midnights)
        for index in np.flatnonzero(forth | back):
            self._midnights = self._midnights + 1 if forth[index] else max(self._midnights - 1, 0)
            midnights[index:] = self._midnights
        self._last_clock = clocks[-1]
        if ((midnights > 0) & (clocks > first + 3600)).any():
            raise Question(f"{self._name}: the times have no date, and may run over one day or two; add the dates")
        if midnights.any():
            self._note("The clock passes midnight, so the later times are on the next day")
        return pl.Series(midnights + _day_number(date.fromisoformat(self._mapping.date)))

    def _days(self, texts: Iterable[str]) -> dict[str, float | None]:
        readings = {text: (_parse_day(text, True), _parse_day(text, False)) for text in texts}
        if self._day_first is None and any(one != other for one, other in readings.values()):
            self._day_first = self._is_day_first(readings)
        return {text: both[0 if self._day_first else 1] for text, both in readings.items()}

    def _is_day_first(self, readings: dict[str, tuple[float | None, float | None]]) -> bool:
        day_first, month_first = ([both[i] for both in readings.values() if both[i] is not None] for i in (0, 1))
        if len(day_first) != len(month_first):
            return len(day_first) > len(month_first)
        spans = [max(days) - min(days) for days in (day_first, month_first)]  # type: ignore[type-var,operator]
        example = next(text for text, (one, other) in readings.items() if one != other)
        if max(spans) <= 10 * min(spans):
            cause = f"{self._name}: in dates such as {example}, day and month cannot be told apart"
            raise Question(cause, '{"day_first": true}')
        order = "day" if spans[0] < spans[1] else "month"
        self._note(f"Dates such as {example} are read {order} first, since they then follow each other")
        return order == "day"

    def _note(self, note: str) -> None:
        if note not in self.notes:
            self.notes.append(note)


def _padded_clocks(text: pl.Series) -> pl.Series:
    """A spreadsheet turns 0905 into 905."""
    width = text.filter(text.str.contains(r"^\d{1,6}$")).str.len_chars().max()
    if not isinstance(width, int) or width < 3:
        return text
    padded = text.str.zfill(width + width % 2)
    if width > 4 and padded.str.contains(r"^(\d\d)+[6-9]\d(\d\d)*$").mean() > 0.1:  # type: ignore[operator]
        return text.clear(len(text))  # a count of seconds from an unknown start
    return padded


def _day_number(day: date) -> float:
    return float((day - date(1970, 1, 1)).days)


def _parse_day(text: str, day_first: bool) -> float | None:
    text = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", text)
    fields = re.findall(r"[0-9]+", text)
    months = [_MONTHS.index(word[:3]) + 1 for word in re.findall("[a-z]{3,}", text.lower()) if word[:3] in _MONTHS]
    if months and len(fields) == 2:
        day, year = fields[::-1] if len(fields[0]) == 4 else fields
        month = str(months[0])
    elif len(fields) != 3:
        return None
    elif len(fields[0]) == 4:
        year, month, day = fields
    elif day_first or "." in text:  # nobody puts the month first between points
        day, month, year = fields
    else:
        month, day, year = fields
    if len(year) not in (2, 4) or len(month) > 2 or len(day) > 2:
        return None
    try:
        return _day_number(
            date(int(year) + (0 if len(year) == 4 else 2000 if year < "70" else 1900), int(month), int(day))
        )
    except ValueError:
        return None


def _offset_s(zone: str) -> float | None:
    match = re.fullmatch(r"([A-Z]*)(?:([+-])(\d{1,2}):?(\d\d)?)?", zone)
    if match is None or (match[1] or "Z") not in _ZONE_HOURS or int(match[3] or 0) > 14:
        return None
    offset = int(match[3] or 0) * 3600 + int(match[4] or 0) * 60
    return _ZONE_HOURS[match[1] or "Z"] * 3600.0 + (-offset if match[2] == "-" else offset)
