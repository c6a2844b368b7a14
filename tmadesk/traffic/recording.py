"""From a recording's reports to an airport's flights and their tracks."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from tmadesk.flight.fleet import wake_of
from tmadesk.flight.weather import Weather
from tmadesk.model.airspace import Airspace, Runway
from tmadesk.model.geo import Position
from tmadesk.model.progress import Listener, Progress, ignore
from tmadesk.model.traffic import WAKES, Flight, Wake
from tmadesk.model.trajectory import Trajectory
from tmadesk.model.units import NM, clock
from tmadesk.traffic.aerodromes import FINAL_M, NEAR_M, Aerodrome, Aerodromes, Match, infer_runways
from tmadesk.traffic.cleaning import by_aircraft, clean
from tmadesk.traffic.entry import best_entry, entry_state, entry_time
from tmadesk.traffic.movements import (
    Airborne,
    airborne_parts,
    go_arounds,
    landing_of,
    start_of_roll,
    takeoff_of,
    touchdown,
)
from tmadesk.traffic.reports import Label, Reports, Tally
from tmadesk.traffic.tracks import first_in_reach, joined_to_runway, last_in_reach, recorded_track

LOCAL_M = 10 * NM  # a track that is never farther out shows no way in
_NOTED_M = 1 * NM  # of estimated flight


@dataclass(frozen=True)
class Recording:
    """Flights, as yet without ids, each with its track. `inferred` are runways that only the tracks showed."""

    flights: list[tuple[Flight, Trajectory]]
    inferred: tuple[Runway, ...] = ()


def find_flights(
    reports: Reports,
    labels: Sequence[Label],
    airspace: Airspace,
    aerodromes: Sequence[Aerodrome],
    weather: Weather,
    tally: Tally,
    listener: Listener = ignore,
) -> Recording:
    """`aerodromes` are the airspace's own and then its neighbours."""
    home, projection = aerodromes[0], airspace.projection
    parts = list(_parts(reports, labels, airspace, home.elevation_m, tally, listener))
    field = Aerodromes(aerodromes, projection)
    inferred: tuple[Runway, ...] = ()
    if not home.runways:
        landed = [p for p in parts if (m := landing_of(p, field)) and m.aerodrome is home and p.range_m[-1] < NEAR_M]
        inferred = infer_runways([part.last for part in landed], home.elevation_m, projection)
        field = Aerodromes([replace(home, runways=inferred), *aerodromes[1:]], projection)
    # Where several tracks stop together, the recording has ended and not their coverage.
    endings = sorted(part.reports.time[-1] for part in parts)
    cut_at = endings[-1] - 30 if len(endings) > 2 and endings[-3] > endings[-1] - 30 else math.inf
    finder = _Finder(airspace, field, weather, tally, cut_at)
    found = []
    for index, part in enumerate(parts):
        if index % 200 == 0:
            listener(Progress("Finding flights", index / len(parts)))
        found += finder.flights(part)
    return Recording(_without_twins(found, tally), inferred)


def wake_for(type: str, given: str = "") -> Wake:
    return next((wake for wake in WAKES if wake == given), None) or (wake_of(type) if type else None) or "M"


def _parts(
    reports: Reports, labels: Sequence[Label], airspace: Airspace, elevation_m: float, tally: Tally, listener: Listener
) -> Iterator[Airborne]:
    done = 0
    for index, own in enumerate(by_aircraft(reports, labels)):
        if index % 100 == 0:
            listener(Progress("Cleaning tracks", done / len(reports.time)))
        done += len(own.time)
        tracks = clean(own, labels, elevation_m, tally)
        parts = [part for track in tracks for part in airborne_parts(track, labels, airspace.projection)]
        if not parts:
            tally.left_out["on the ground, or seen for under 20 s"].append(labels[own.label[0]].name)
        for part in parts:
            if np.isnan(part.reports.altitude_m[0]):
                tally.left_out["without any altitude"].append(part.label.name)
            else:
                yield part


def _without_twins(found: list[tuple[Flight, Trajectory]], tally: Tally) -> list[tuple[Flight, Trajectory]]:
    """One flight can be in two files, or twice in one. The longer track stands."""
    kept: dict[tuple[str, str, str], list[tuple[Flight, Trajectory]]] = {}
    for flight, track in sorted(found, key=lambda pair: pair[1].time[0] - pair[1].time[-1]):
        alike = kept.setdefault((flight.callsign, flight.address, flight.operation), [])
        if any(abs((flight.landed or flight.time) - (other.landed or other.time)) < 45 for other, _ in alike):
            tally.left_out["a second recording of a flight"].append(flight.callsign)
        else:
            alike.append((flight, track))
    pairs = [pair for alike in kept.values() for pair in alike]
    return sorted(pairs, key=lambda pair: (pair[0].time, pair[0].callsign, pair[0].address))


@dataclass(frozen=True)
class _Finder:
    airspace: Airspace
    field: Aerodromes
    weather: Weather
    tally: Tally
    cut_at: float

    def flights(self, part: Airborne) -> list[tuple[Flight, Trajectory]]:
        landing, takeoff = landing_of(part, self.field), takeoff_of(part, self.field)
        is_cut = part.reports.time[-1] > self.cut_at and part.range_m[-1] > NEAR_M
        home = self.field.home
        arrives = self._here(None if is_cut else landing, part.label.destination, part.range_m[-1])
        leaves = self._here(takeoff, part.label.origin, part.range_m[0])
        is_local = part.range_m.max() < LOCAL_M
        found = []
        if leaves and not (arrives and is_local):
            found.append(self._departure(part, leaves, arrives is not None))
        if arrives and not is_local:
            found.append(self._arrival(part, arrives, leaves is not None))
        if not found:
            neighbour = next((m.aerodrome for m in (landing, takeoff) if m and m.aerodrome is not home), None)
            if arrives:
                reason = "local flights" if leaves else "first seen within 10 NM of landing"
            else:
                reason = self._why_not(part, None if is_cut and not takeoff else neighbour)
            self.tally.left_out[reason].append(part.label.name)
        return found

    def _here(self, match: Match | None, declared: str, away_m: float) -> Match | None:
        """The match if it is with this airport. A file's own origin or destination settles what the track cannot."""
        home = self.field.home
        seen = match if match and match.aerodrome is home else None
        if not declared or not home.icao:
            return seen
        if declared in (home.icao, home.iata):
            return seen or (Match(home) if away_m < self.airspace.radius_m else None)
        return seen if seen and seen.runway and away_m < 3 * NM else None  # a diversion

    def _why_not(self, part: Airborne, neighbour: Aerodrome | None) -> str:
        codes = {self.field.home.icao, self.field.home.iata} - {""}
        if codes & {part.label.origin, part.label.destination}:
            return "to or from this airport, but not recorded near it"
        if neighbour:
            return f"to or from {neighbour.icao}"
        if part.range_m.min() > self.airspace.radius_m:
            return "outside the boundary"
        if part.reports.time[-1] > self.cut_at and part.range_m[-1] < self.airspace.radius_m:
            return "still in the air when the recording ends"
        return "overflights, and others not seen to land or take off here"

    def _flight(self, label: Label, time: float) -> Flight:
        wake = wake_for(label.type, label.wake)
        return Flight("", label.name, float(round(time)), label.type, wake, address=label.address)

    def _arrival(self, part: Airborne, match: Match, left_from_here: bool) -> tuple[Flight, Trajectory]:
        airspace = self.airspace
        at, crossed = entry_time(part, airspace.radius_m, left_from_here)
        flight = self._flight(part.label, at)
        state = entry_state(part, at, airspace, self.weather, flight.wake == "L")
        notes = [f"Went around at {clock(time)}" for time in go_arounds(part, match.aerodrome.elevation_m) if time > at]
        if not crossed:
            start = np.interp(at, part.reports.time, part.range_m)
            notes.append(f"Its track starts inside the boundary, {start / NM:.0f} NM out")
        event = touchdown(part, match, airspace.projection)
        landed = float(round(event.time)) if event.unseen_m < FINAL_M + NM and event.time > at + 1 else None
        if landed is None:
            notes.append(f"Its track ends {part.range_m[-1] / NM:.0f} NM out, so it has no landing time")
        elif event.unseen_m > _NOTED_M:
            notes.append(f"Its landing time is estimated from {event.unseen_m / NM:.0f} NM out")
        flight = replace(
            flight,
            entry=best_entry(airspace, Position(state.lat or 0.0, state.lon or 0.0)),
            runway=match.runway.name if match.runway and landed else None,
            entry_state=state,
            landed=landed,
            notes=tuple(notes),
        )
        start = first_in_reach(part, at, left_from_here) if crossed else at
        if landed is None:
            marks = [min(start, part.reports.time[-2]), at, part.reports.time[-1]]
            return flight, recorded_track(part, marks, airspace)
        track = recorded_track(part, [start, at, max(at, min(landed, part.reports.time[part.last.index]))], airspace)
        return flight, joined_to_runway(track, replace(event, time=landed), match.elevation_m, airspace)

    def _departure(self, part: Airborne, match: Match, comes_back: bool) -> tuple[Flight, Trajectory]:
        event = start_of_roll(part, match, self.airspace.projection)
        flight = self._flight(part.label, event.time)
        notes = []
        if event.unseen_m > _NOTED_M:
            notes.append(f"Its take-off time is estimated from {event.unseen_m / NM:.0f} NM out")
        runway = match.runway.name if match.runway else None
        if runway and self.airspace.runways and runway not in self.airspace.runway:
            notes.append(f"It used runway {runway}, which this airspace does not have")
            runway = None
        time = part.reports.time
        last = max(last_in_reach(part, comes_back), time[part.first.index + 1])
        track = recorded_track(part, [time[part.first.index], last], self.airspace)
        if not part.from_ground:
            track = joined_to_runway(track, replace(event, time=flight.time), match.elevation_m, self.airspace)
        return replace(flight, operation="departure", runway=runway, notes=tuple(notes)), track
