"""From a recording's reports to an airport's flights and their tracks."""

import math
import re
from collections import defaultdict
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
from tmadesk.model.units import FT, NM, clock
from tmadesk.traffic.aerodromes import FINAL_M, NEAR_M, Aerodrome, Aerodromes, Match, infer_runways
from tmadesk.traffic.cleaning import GAP_S, by_aircraft, clean
from tmadesk.traffic.entry import best_entry, entry_state, entry_time
from tmadesk.traffic.identity import without_twins
from tmadesk.traffic.movements import (
    GO_AROUND_M,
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
_NOTED_M = 3 * NM  # of estimated flight
_AIRPORT_CODE = re.compile(r"(?!ZZZZ|AFIL)[A-Z][A-Z\d]{2,3}")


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
        landed = [p for p in parts if (m := landing_of(p, field)[1]) and m.aerodrome is home and p.range_m[-1] < NEAR_M]
        inferred = infer_runways([part.last for part in landed], home.elevation_m, projection)
        field = Aerodromes([replace(home, runways=inferred), *aerodromes[1:]], projection)
    # Where several tracks stop together, the recording has ended and not their coverage.
    endings = sorted(part.reports.time[-1] for part in parts)
    cut_at = endings[-1] - 30 if len(endings) > 2 and endings[-3] > endings[-1] - 30 else math.inf
    finder = _Finder(airspace, field, weather, cut_at, [])
    found: list[tuple[Flight, Trajectory]] = []
    for index, part in enumerate(parts):
        if index % 200 == 0:
            listener(Progress("Finding flights", index / len(parts)))
        found += finder.flights(*landing_of(part, field))
    _tally_unused(finder.unused, found, tally)
    return Recording(without_twins(found, tally), inferred)


def wake_for(type: str, given: str = "") -> Wake:
    return next((wake for wake in WAKES if wake == given), None) or (wake_of(type) if type else None) or "M"


def _parts(
    reports: Reports, labels: Sequence[Label], airspace: Airspace, elevation_m: float, tally: Tally, listener: Listener
) -> Iterator[Airborne]:
    for index, (own, share) in enumerate(by_aircraft(reports, labels, tally)):
        if index % 100 == 0:
            listener(Progress("Cleaning tracks", share))
        tracks = clean(own, labels, elevation_m, tally)
        parts = [part for track in tracks for part in airborne_parts(track, labels, airspace.projection)]
        if not parts:
            tally.left_out["on the ground, or seen for under 20 s"].append(labels[own.label[0]].name)
        for part in parts:
            if np.isnan(part.reports.altitude_m[0]):
                tally.left_out["without any altitude"].append(part.label.name)
            else:
                yield part


def _tally_unused(unused: list[tuple[str, Airborne]], found: list[tuple[Flight, Trajectory]], tally: Tally) -> None:
    landings = defaultdict(list)
    for flight, _ in found:
        landings[flight.callsign].append(flight.landed or math.inf)
    for reason, part in unused:
        times = landings.get(part.label.name, ())
        if part.range_m.max() < LOCAL_M and any(abs(part.reports.time[0] - time) < GAP_S for time in times):
            tally.dropped["stray reports after a landing"] += len(part.reports.time)
        else:
            tally.left_out[reason].append(part.label.name)


@dataclass(frozen=True)
class _Finder:
    airspace: Airspace
    field: Aerodromes
    weather: Weather
    cut_at: float
    unused: list[tuple[str, Airborne]]  # with the reason

    def flights(self, part: Airborne, landing: Match | None) -> list[tuple[Flight, Trajectory]]:
        takeoff = takeoff_of(part, self.field)
        is_cut = part.reports.time[-1] > self.cut_at and part.range_m[-1] > NEAR_M
        home = self.field.home
        arrives = self._arrives(part, None if is_cut else landing)
        leaves = self._leaves(part, takeoff)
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
            self.unused.append((reason, part))
        return found

    def _arrives(self, part: Airborne, match: Match | None) -> Match | None:
        """The match if it is with this airport. A file's own destination settles what the track cannot."""
        home, away = self.field.home, part.range_m[-1]
        seen = match if match and match.aerodrome is home else None
        is_closing = away < min(self.airspace.radius_m, part.range_m.max() - NM)
        if self._is_elsewhere(part.label.destination):
            return seen if seen and seen.runway and away < 3 * NM else None  # a diversion
        if part.label.destination in self._codes:
            return seen or (Match(home) if is_closing else None)
        return seen or (Match(home) if match is None and is_closing and self._has_gone_around(part) else None)

    def _leaves(self, part: Airborne, match: Match | None) -> Match | None:
        home, away = self.field.home, part.range_m[0]
        if self._is_elsewhere(part.label.origin):
            return None
        is_opening = away < min(self.airspace.radius_m, part.range_m.max() - NM)
        declared = Match(home) if part.label.origin in self._codes and is_opening else None
        return match if match and match.aerodrome is home else declared

    def _is_elsewhere(self, airport: str) -> bool:
        """ZZZZ and the like name no airport."""
        return bool(self._codes and _AIRPORT_CODE.fullmatch(airport)) and airport not in self._codes

    @property
    def _codes(self) -> set[str]:
        return {self.field.home.icao, self.field.home.iata} - {""}

    def _has_gone_around(self, part: Airborne) -> bool:
        """Whether the track ends soon after an approach to a runway of this airport was broken off."""
        time, height = part.reports.time, part.reports.altitude_m - self.field.home.elevation_m
        low = np.flatnonzero((height < GO_AROUND_M) & (part.range_m < NEAR_M) & (time > time[-1] - GAP_S))
        lowest = int(low[height[low].argmin()]) if len(low) else 0
        if lowest < 3 or height[-1] < height[lowest] + 500 * FT:
            return False
        match = self.field.landing(part.until(lowest + 1).last)
        return bool(match and match.runway and match.aerodrome is self.field.home)

    def _why_not(self, part: Airborne, neighbour: Aerodrome | None) -> str:
        if self._codes & {part.label.origin, part.label.destination}:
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
        notes = [f"went around at {clock(time)}" for time in go_arounds(part, match.aerodrome.elevation_m) if time > at]
        if not crossed:
            away_m = np.interp(at, part.reports.time, part.range_m)
            notes.append(f"its track starts inside the boundary, {away_m / NM:.0f} NM out")
        event = touchdown(part, match, airspace.projection)
        landed = float(round(event.time)) if event.unseen_m < FINAL_M + NM and event.time > at + 1 else None
        if match.runway is None and self._has_gone_around(part):
            landed = None
            notes.append("its track ends after a go-around, so it has no landing time")
        elif landed is None:
            notes.append(f"its track ends {part.range_m[-1] / NM:.0f} NM out, so it has no landing time")
        elif event.unseen_m > _NOTED_M:
            notes.append(f"its landing time is estimated from {event.unseen_m / NM:.0f} NM out")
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
            notes.append(f"its take-off time is estimated from {event.unseen_m / NM:.0f} NM out")
        runway = match.runway.name if match.runway else None
        if runway and self.airspace.runways and runway not in self.airspace.runway:
            notes.append(f"it used runway {runway}, which this airspace does not have")
            runway = None
        time = part.reports.time
        last = max(last_in_reach(part, comes_back), time[part.first.index + 1])
        track = recorded_track(part, [time[part.first.index], last], self.airspace)
        if not part.from_ground:
            track = joined_to_runway(track, replace(event, time=flight.time), match.elevation_m, self.airspace)
        return replace(flight, operation="departure", runway=runway, notes=tuple(notes)), track
