"""From the user's files to an airport's traffic."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path, PurePath
from statistics import median

from tmadesk.files.readers.airports import aerodromes_of
from tmadesk.files.readers.flight_list import read_flight_list
from tmadesk.files.readers.labels import Details, read_details
from tmadesk.files.readers.layouts import EUROCONTROL_POINTS, Layout, column_named, layout_of
from tmadesk.files.readers.locate import low_reports_by_airport
from tmadesk.files.readers.mapping import Mapping, Preview, Question
from tmadesk.files.readers.positions import PositionReader, Positions
from tmadesk.files.readers.recognition import tables_of
from tmadesk.files.readers.sources import Source, open_sources
from tmadesk.files.readers.summary import Imported, Summary, period, some, summarise
from tmadesk.files.readers.table import Table, UnknownFormat, read_table
from tmadesk.flight.gridded_weather import weather_gap
from tmadesk.flight.weather import ProfileWeather, Weather
from tmadesk.model.airspace import Airspace
from tmadesk.model.errors import InputError
from tmadesk.model.progress import Listener, ignore
from tmadesk.model.traffic import Flight, Traffic
from tmadesk.model.trajectory import Trajectory
from tmadesk.model.units import FT, NM, iso_time
from tmadesk.traffic.identity import identified
from tmadesk.traffic.recording import Recording, find_flights
from tmadesk.traffic.reports import Reports, Tally
from tmadesk.traffic.tracks import REACH_M

_PRESSURE_ERROR_M = 1200 * FT  # more than the weather can put between pressure altitude and elevation
_SAME_FLIGHT_S = 1200.0  # between a listed time and a recorded one


def read_traffic(
    paths: Sequence[str | PathLike[str]],
    airspace: Airspace,
    *,
    start: float | None = None,
    end: float | None = None,
    aircraft_db: str | PathLike[str] | None = None,
    weather: Weather | None = None,
    mapping: Mapping | Sequence[Mapping] | None = None,
    listener: Listener = ignore,
    allow_empty: bool = False,
) -> Imported:
    """The flights of `airspace` that are planned from `start` up to `end`, in order of time.

    Raises InputError, or its kind Question where a mapping would help. Unless `allow_empty` is set, a recording of the
    right place and time that holds no arrival or departure is an error too.
    """
    if start is not None and end is not None and start >= end:
        raise InputError(f"the period's start, {iso_time(start)}, is not before its end, {iso_time(end)}")
    mappings = [mapping] if isinstance(mapping, Mapping) else list(mapping or ())
    job = _Import(airspace, mappings, PositionReader(airspace, start, end, Tally(), listener))
    database = [] if aircraft_db is None else [_aircraft_database(Path(aircraft_db), airspace)]
    for path in dict.fromkeys(map(Path, paths)):
        for source in open_sources(path):
            job.take(source)
    job.check(some([str(path) for path in paths]))
    job.details += database
    weather = weather or ProfileWeather()
    recording = job.recording(weather)
    names = some([PurePath(path).name for path in paths])
    everything = _traffic(names, [*recording.flights, *((flight, None) for flight in job.listed(recording))])
    traffic = everything.between(start, end)
    tally = job.reader.tally
    if outside := [flight.callsign for flight in everything.flights if flight.id not in traffic.flight]:
        tally.left_out["outside the period"] = outside
    if gap := weather_gap(weather, airspace, traffic):
        job.warnings.append(gap)
    summary = summarise(job.files, traffic.flights, tally, job.warnings)
    if not traffic.flights and (outside or not job.reader.kept or not allow_empty):
        raise job.nothing_found(names, everything, summary)
    return Imported(traffic, summary, tuple(job.previews.values()), recording.inferred)


def _traffic(source: str, pairs: Sequence[tuple[Flight, Trajectory | None]]) -> Traffic:
    pairs = sorted(pairs, key=lambda pair: pair[0].time)
    flights = identified(flight for flight, _ in pairs)
    tracks = {flight.id: track for flight, (_, track) in zip(flights, pairs, strict=True) if track is not None}
    return Traffic(source, tuple(flights), tracks)


def _aircraft_database(path: Path, airspace: Airspace) -> Details:
    layout = layout_of(read_table(path), (), airspace)
    if not {"address", "type"} <= layout.columns.keys():
        raise InputError(f"{layout.table.name}: an aircraft database needs the columns icao24 and typecode")
    columns = {role: layout.columns[role] for role in ("address", "type")}
    return read_details(replace(layout, mapping=Mapping(columns), format="aircraft database"))


@contextmanager
def _previewed(layout: Layout) -> Iterator[None]:
    try:
        yield
    except Question as question:
        raise Question(question.cause, question.answer, question.preview or layout.preview) from None


@dataclass
class _Import:
    airspace: Airspace
    mappings: list[Mapping]
    reader: PositionReader
    positions: list[Positions] = field(default_factory=list)
    lists: list[Layout] = field(default_factory=list)
    details: list[Details] = field(default_factory=list)
    files: list[tuple[str, str, int]] = field(default_factory=list)
    previews: dict[tuple[str, ...], Preview] = field(default_factory=dict)
    passed_over: list[InputError] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    airports: Counter[str] = field(default_factory=Counter)  # that the reports lie at, if not here
    found_columns: set[str] = field(default_factory=set)

    def take(self, source: Source) -> None:
        """What is no recording is an error if the user named it, and passed over if it came with other files."""
        try:
            tables = tables_of(source)
        except UnknownFormat as error:
            if not source.bundled:
                raise
            self.passed_over.append(error)
            return
        for table in tables:
            layout = self._layout(table)
            if layout.kind != "unknown":
                with _previewed(layout):
                    self._take(layout)
            elif source.bundled or len(tables) > 1:
                self.passed_over.append(self._not_traffic(layout))
            else:
                raise self._not_traffic(layout)
        self.warnings += [f"{PurePath(source.name).name}: {note}" for note in sorted(source.notes)]

    def _layout(self, table: Table) -> Layout:
        self.found_columns |= {name for name in self._mapped_columns() if column_named(table, name)}
        layout = layout_of(table, self.mappings, self.airspace)
        if layout.mapping.date is None and self.reader.start is not None:
            return replace(layout, mapping=replace(layout.mapping, date=iso_time(self.reader.start)[:10]))
        return layout

    def _mapped_columns(self) -> set[str]:
        return {name for mapping in self.mappings if not mapping.header for name in mapping.columns.values() if name}

    def _take(self, layout: Layout) -> None:
        if layout.kind == "positions":
            self.positions.append(positions := self.reader.read(layout))
            self._record(positions.layout, positions.rows, positions.notes)
            if not self.reader.kept and not self.airports:
                self.airports = low_reports_by_airport(layout)
        elif layout.kind == "list":
            self.lists.append(replace(layout, table=layout.table.in_memory()))
            self.details.append(read_details(self.lists[-1]))
        else:
            self.details.append(read_details(layout))

    def _record(self, layout: Layout, rows: int, notes: Sequence[str] = ()) -> None:
        name = PurePath(layout.table.name).name
        self.files.append((name, layout.description(), rows))
        self.warnings += [f"{name}: {note}" for note in notes]
        if layout.table.columns not in self.previews:
            self.previews[layout.table.columns] = layout.preview

    def _not_traffic(self, layout: Layout) -> Question:
        cause = (
            "is neither tracks (time, latitude, longitude, altitude) nor a flight list (callsign, entry, time); "
            f"its columns are {some(layout.table.columns)}"
        )
        if layout.kind == "details":
            cause = (
                "has no positions and no entry column. A flight list needs callsign, entry and time; "
                "a flight table is read together with its table of positions"
            )
        return layout.question(cause)

    def check(self, names: str) -> None:
        if absent := sorted(self._mapped_columns() - self.found_columns):
            raise InputError(f"{names}: has no column {absent[0]!r}, which the mapping names")
        if not self.positions and not self.lists:
            causes = [*(self._not_traffic(details.layout) for details in self.details), *self.passed_over]
            raise next((c for c in causes if isinstance(c, Question)), causes[0]) if causes else InputError("no file")
        self.warnings += [f"Passed over {error}" for error in self.passed_over[:5]]
        if len(self.passed_over) > 5:
            self.warnings.append(f"Passed over {len(self.passed_over) - 5:,} more files that hold no traffic")

    def recording(self, weather: Weather) -> Recording:
        if not self.positions:
            return Recording([])
        labels = list(self.reader.labels)
        for details in self.details:
            labels, matched = details.added_to(labels)
            if details.layout.kind != "list":
                notes = [] if matched or not labels else ["names none of the recorded flights"]
                self._record(details.layout, len(details.rows), notes)
        reports = Reports.joined([positions.reports for positions in self._flown()])
        self.positions.clear()
        aerodromes = aerodromes_of(self.airspace)
        reader = self.reader
        recording = find_flights(reports, labels, self.airspace, aerodromes, weather, reader.tally, reader.listener)
        lowest = [float(track.altitude_m.min()) for _, track in recording.flights]
        if lowest and (below_m := aerodromes[0].elevation_m - median(lowest)) > _PRESSURE_ERROR_M:
            self.warnings.append(
                f"Tracks reach {below_m / FT:.0f} ft below the airport. If the file has heights above the ground, "
                "entry altitudes are too low; it should have pressure altitudes"
            )
        return recording

    def _flown(self) -> list[Positions]:
        """EUROCONTROL's archive has each flight as filed and as flown, in files that differ only by name."""

        def is_named(positions: Positions, word: str) -> bool:
            layout = positions.layout
            return layout.format == EUROCONTROL_POINTS and word in PurePath(layout.table.name).name.lower()

        flown = [positions for positions in self.positions if not is_named(positions, "filed")]
        if len(flown) == len(self.positions) or not any(is_named(positions, "actual") for positions in flown):
            return self.positions
        self.warnings.append("Points as filed are not used, since the actual ones are there")
        return flown

    def listed(self, recording: Recording) -> Iterator[Flight]:
        """Beside a recording, a list adds the flights of the same period that have no track."""
        recorded = defaultdict(list)
        for flight, _ in recording.flights:
            recorded[flight.callsign, flight.operation].append(flight.time)
        left_out = self.reader.tally.left_out
        for layout in self.lists:
            with _previewed(layout):
                flights, notes = self._list(layout, bool(recorded))
            self._record(layout, len(flights), notes)
            for flight in flights:
                twins = recorded.get((flight.callsign.upper(), flight.operation), ())
                if any(abs(time - flight.time) < _SAME_FLIGHT_S for time in twins):
                    left_out["listed, and taken from the recording instead"].append(flight.callsign)
                elif recorded and not self._is_recorded(flight):
                    left_out["listed, but outside the recording's period"].append(flight.callsign)
                else:
                    yield flight

    def _is_recorded(self, flight: Flight) -> bool:
        return self.reader.first <= flight.time <= self.reader.last

    def _list(self, layout: Layout, has_recording: bool) -> tuple[list[Flight], list[str]]:
        """A recording beside the list can settle which of day and month comes first."""
        try:
            return read_flight_list(layout, self.airspace)
        except Question as question:
            if not has_recording or "day_first" not in question.answer:
                raise
            for order, day_first in (("day", True), ("month", False)):
                settled = replace(layout, mapping=replace(layout.mapping, day_first=day_first))
                flights, notes = read_flight_list(settled, self.airspace)
                if any(map(self._is_recorded, flights)):
                    return flights, [*notes, f"dates are read {order} first, which matches the recording"]
            raise

    def nothing_found(self, source: str, everything: Traffic, summary: Summary) -> InputError:
        reader, place = self.reader, self.airspace.icao or self.airspace.name
        if everything.flights:
            times = [flight.time for flight in everything.flights]
            span = period(reader.first, reader.last) if reader.kept else period(times[0], times[-1])
            return InputError(f"{source}: no flight is planned in the chosen period; the traffic runs from {span}")
        if reader.kept:
            cause = f"no arrival or departure of {place} was found. Left out: {'; '.join(summary.left_out[:4])}"
        elif reader.tally.dropped["reports outside the period"]:
            span = period(reader.first, reader.last)
            cause = f"no report lies in the chosen period; the recording runs from {span}"
        else:
            cause = f"no report lies within {REACH_M / NM:.0f} NM of {place}"
            if self.airports:
                cause += f"; the recording seems to be of {self.airports.most_common(1)[0][0]}"
        guess = next((preview for preview in self.previews.values() if preview.guessed), None)
        return Question(f"{source}: {cause}", "", guess) if guess else InputError(f"{source}: {cause}")
