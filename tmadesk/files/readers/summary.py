"""What an import read, kept, repaired and left out."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from tmadesk.files.readers.mapping import Preview
from tmadesk.model.airspace import Runway
from tmadesk.model.traffic import Flight, Traffic
from tmadesk.model.units import iso_time
from tmadesk.model.wording import counted
from tmadesk.traffic.hours import busiest_hour
from tmadesk.traffic.reports import Tally

_SHOWN = 6  # names in a line, and files


@dataclass(frozen=True)
class Summary:
    """Lines of plain text under headings. A heading with no lines is not shown."""

    read: tuple[str, ...] = ()
    kept: tuple[str, ...] = ()
    repaired: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def sections(self) -> list[tuple[str, tuple[str, ...]]]:
        headings = ("Read", "Kept", "Repaired", "Left out", "Take note")
        parts = (self.read, self.kept, self.repaired, self.left_out, self.warnings)
        return [(heading, lines) for heading, lines in zip(headings, parts, strict=True) if lines]

    def lines(self) -> Iterator[str]:
        for heading, lines in self.sections():
            yield from (f"{'' if index else heading:<11}{line}" for index, line in enumerate(lines))


@dataclass(frozen=True)
class Imported:
    """`previews` show how each kind of table was read. `runways` are those that only the tracks showed."""

    traffic: Traffic
    summary: Summary
    previews: tuple[Preview, ...] = ()
    runways: tuple[Runway, ...] = ()


def some(names: Sequence[str]) -> str:
    distinct = list(dict.fromkeys(names))
    return ", ".join(distinct[:_SHOWN]) + (f" and {len(distinct) - _SHOWN:,} more" if len(distinct) > _SHOWN else "")


def minute(time: float) -> str:
    return iso_time(time)[:16].replace("T", " ")


def period(start: float, end: float) -> str:
    first, last = minute(start), minute(end)
    return f"{first} to {last[11:] if first[:10] == last[:10] else last} UTC"


def summarise(
    files: Sequence[tuple[str, str, int]], flights: Sequence[Flight], tally: Tally, warnings: Sequence[str]
) -> Summary:
    """`files` has each table's name, what it was taken for, and its rows."""
    left_out = [
        f"{counted(len(names), 'flight')}: {reason} ({some(names)})"
        for reason, names in sorted(tally.left_out.items(), key=lambda item: -len(item[1]))
    ]
    left_out += [_of_reports(count, reason) for reason, count in tally.dropped.most_common() if count]
    repaired = [_of_reports(count, reason) for reason, count in tally.repaired.most_common() if count]
    untyped = [flight.callsign for flight in flights if not flight.type]
    if untyped:
        warnings = [
            *warnings,
            f"No aircraft type for {counted(len(untyped), 'flight')} ({some(untyped)}); "
            "an aircraft database gives the types of flights that have an address",
        ]
    return Summary(tuple(_read(files)), tuple(_kept(flights)), tuple(repaired), tuple(left_out), tuple(warnings))


def _of_reports(count: int, plural: str) -> str:
    return f"{count:,} {plural}" if count != 1 else "1 " + re.sub(r"s\b", "", plural, count=1)


def _read(files: Sequence[tuple[str, str, int]]) -> Iterator[str]:
    for kind in dict.fromkeys(kind for _, kind, _ in files):
        alike = [(name, rows) for name, other, rows in files if other == kind]
        yield f"{some([name for name, _ in alike])}: {counted(sum(rows for _, rows in alike), 'row')}, {kind}"


def _kept(flights: Sequence[Flight]) -> Iterator[str]:
    arrivals = [flight for flight in flights if flight.is_arrival]
    departures = [flight for flight in flights if not flight.is_arrival]
    counts = f"{counted(len(arrivals), 'arrival')} and {counted(len(departures), 'departure')}"
    if not flights:
        yield counts
        return
    times = [flight.time for flight in flights]
    yield f"{counts}, {period(min(times), max(times))}"
    shares = {
        "Entry points": Counter(flight.entry for flight in arrivals if flight.entry),
        "Landing runways": Counter(flight.runway for flight in arrivals if flight.runway),
        "Take-off runways": Counter(flight.runway for flight in departures if flight.runway),
    }
    for title, counter in shares.items():
        if counter:
            yield f"{title}: {', '.join(f'{name} ({count})' for name, count in counter.most_common())}"
    if max(times) - min(times) > 2 * 3600:
        start, count = busiest_hour(times)
        yield f"Busiest hour: {period(start, start + 3600)}, {counted(count, 'movement')}"
