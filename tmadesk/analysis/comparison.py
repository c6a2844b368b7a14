"""Two sets of trajectories, cut to the same boundary and end point and measured over the same flights."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from tmadesk.analysis.baseline import FIRST_COME, first_come_set
from tmadesk.analysis.cutting import FINAL_M, common_cut, cut_alike
from tmadesk.analysis.efficiency import leg_share, level_time_s, lowest_cruise_m
from tmadesk.analysis.emissions import Emissions, emission_notes, emissions
from tmadesk.analysis.fuel import energy_fuel_kg, evenly_sampled, shift_fuel_kg
from tmadesk.analysis.sequencing import Sequencing, sequencing
from tmadesk.analysis.traffic_sets import Arrival, TrafficSet, recorded_set, scheduled_set
from tmadesk.flight.atmosphere import G
from tmadesk.model.errors import InputError
from tmadesk.model.progress import Listener, Progress, ignore
from tmadesk.model.schedule import Schedule
from tmadesk.model.traffic import Flight
from tmadesk.model.trajectory import Trajectory
from tmadesk.model.units import FT, KT, NM
from tmadesk.planning.audit import Loss, losses
from tmadesk.planning.problem import Problem

SPARSE_S = 30.0
"""A recording with longer steps than this hides level flight and changes of speed."""
GO_AROUND_M = 1000 * FT
SLOWER_KT = 15


@dataclass(frozen=True, eq=False)
class Measured:
    """One arrival of one set, between the boundary and the end point."""

    flight: Flight
    track: Trajectory
    runway: str | None
    runway_time: float | None
    time_s: float
    distance_m: float
    level_s: float
    leg_share: float | None
    fuel_kg: float
    emissions: Emissions
    shift_s: float
    shift_fuel_kg: float
    energy_fuel_kg: float  # burnt before the boundary to enter higher or faster than in the first set; may be negative

    FIGURES = ("Time, min", "Distance, NM", "Level, min", "Fuel, kg")

    @property
    def figures(self) -> tuple[tuple[float, int], ...]:
        """What a table of flights shows under `FIGURES`, each with its number of decimals."""
        return (self.time_s / 60, 1), (self.distance_m / NM, 0), (self.level_s / 60, 1), (self.fuel_kg, 0)


@dataclass(frozen=True, eq=False)
class Side:
    """One of the two sets. Both have the same flight ids, in the same order."""

    name: str
    is_recorded: bool
    flights: dict[str, Measured]
    takeoff_delays_s: list[float]
    landing_gaps_s: list[float]
    sequencing: Sequencing
    losses: list[Loss]

    @property
    def tracks(self) -> dict[str, Trajectory]:
        return {flight_id: measured.track for flight_id, measured in self.flights.items()}


@dataclass(frozen=True, eq=False)
class Comparison:
    before: Side
    after: Side
    radius_m: float
    end_m: float  # from the threshold
    left_out: list[tuple[Flight, str]]
    notes: list[str]

    @property
    def sides(self) -> tuple[Side, Side]:
        return self.before, self.after


def compare_with_baseline(problem: Problem, schedule: Schedule, listener: Listener = ignore) -> Comparison:
    """Against the recorded tracks or, if there are none, first come, first served."""
    traffic = problem.project.traffic
    planned = scheduled_set(problem, schedule)
    if any(flight.is_arrival and flight.id in traffic.tracks for flight in traffic.flights):
        listener(Progress("Estimating the fuel of the recorded tracks"))
        return compare(problem, recorded_set(problem), planned, listener)
    listener(Progress("Scheduling first come, first served"))
    return compare(problem, first_come_set(problem, schedule), planned, listener)


def compare_schedules(
    problem_a: Problem,
    schedule_a: Schedule,
    problem_b: Problem,
    schedule_b: Schedule,
    names: tuple[str, str] = ("A", "B"),
    listener: Listener = ignore,
) -> Comparison:
    """Two designs on the same traffic. The second one's plane and rules serve for both."""
    before, after = scheduled_set(problem_a, schedule_a, names[0]), scheduled_set(problem_b, schedule_b, names[1])
    return compare(problem_b, before, after, listener)


def compare(problem: Problem, before: TrafficSet, after: TrafficSet, listener: Listener = ignore) -> Comparison:
    """Raises InputError if the sets have no arrival in common."""
    project = problem.project
    radius_m = min(before.airspace.radius_m, after.airspace.radius_m)
    reasons = before.missing | after.missing
    pairs = [(arrival, after.arrivals[key]) for key, arrival in before.arrivals.items() if key in after.arrivals]
    cut = common_cut(pairs, project.airspace, radius_m)
    first, second, starts_m = [], [], []
    for index, pair in enumerate(pairs):
        listener(Progress("Measuring flights", index / len(pairs)))
        if isinstance(outcome := cut_alike(pair, cut), str):
            reasons[pair[0].flight.id] = outcome
            continue
        tracks, start_m = outcome
        first.append(_measured(problem, before, pair[0], tracks[0], tracks[0]))
        second.append(_measured(problem, after, pair[1], tracks[1], tracks[0]))
        starts_m.append(start_m)
    left_out = [(f, reasons[f.id]) for f in project.traffic.flights if f.is_arrival and f.id in reasons]
    if not first:
        cause = f"For {left_out[0][0].callsign}, {left_out[0][1]}" if left_out else "The traffic has none"
        raise InputError(f"No arrival can be compared. {cause}.")
    listener(Progress("Measuring the sequences"))
    takeoffs = [key for key in before.takeoff_delay_s if key in after.takeoff_delay_s]
    sides = _side(problem, before, first, takeoffs), _side(problem, after, second, takeoffs)
    notes = [
        *_scope_notes(len(first), len(left_out), starts_m, radius_m, cut.end_m),
        *(_recording_notes(problem, *sides) if before.is_recorded else ()),
        *([FIRST_COME_NOTE] if before.name == FIRST_COME else ()),
        *emission_notes(after.arrivals[key].aircraft for key in sides[1].flights),
    ]
    return Comparison(*sides, radius_m, cut.end_m, left_out, notes)


FIRST_COME_NOTE = (
    "With no recorded tracks, the plan is compared with first come, first served on the same routes and idle descents: "
    "flights land in the order of their estimates, and wait before the entry only if no route absorbs their delay."
)


def _measured(problem: Problem, owner: TrafficSet, arrival: Arrival, track: Trajectory, first: Trajectory) -> Measured:
    aircraft = arrival.aircraft
    return Measured(
        flight=arrival.flight,
        track=track,
        runway=arrival.runway,
        runway_time=arrival.runway_time,
        time_s=float(track.time[-1] - track.time[0]),
        distance_m=float(evenly_sampled(track).distance_m[-1]),
        level_s=level_time_s(track, lowest_cruise_m(aircraft, problem.project.traffic.tracks.get(arrival.flight.id))),
        leg_share=leg_share(track, owner.airspace),
        fuel_kg=track.fuel_kg or 0.0,
        emissions=emissions(track, aircraft, problem.weather),
        shift_s=arrival.shift_s,
        shift_fuel_kg=shift_fuel_kg(aircraft, arrival.shift_s),
        energy_fuel_kg=energy_fuel_kg(aircraft, _entry_energy_m(track) - _entry_energy_m(first)),
    )


def _entry_energy_m(track: Trajectory) -> float:
    assert track.tas_mps is not None
    return float(track.altitude_m[0] + track.tas_mps[0] ** 2 / (2 * G))


def _entry_cas_mps(side: Side) -> float:
    return float(np.mean([track.cas_mps[0] for track in side.tracks.values() if track.cas_mps is not None]))


def _climb_m(track: Trajectory) -> float:
    """The most that it rose after it had begun to descend."""
    altitude_m = track.altitude_m[track.altitude_m.argmax() :]
    return float((altitude_m - np.minimum.accumulate(altitude_m)).max())


def _side(problem: Problem, owner: TrafficSet, flights: Sequence[Measured], takeoffs: Sequence[str]) -> Side:
    rules, airspace = problem.project.rules, problem.project.airspace
    streams: dict[str | None, list[Measured]] = defaultdict(list)
    for measured in flights:
        streams[measured.runway if rules.independent_runways else None].append(measured)
    landings = (sorted(m.runway_time for m in stream if m.runway_time is not None) for stream in streams.values())
    return Side(
        name=owner.name,
        is_recorded=owner.is_recorded,
        flights={measured.flight.id: measured for measured in flights},
        takeoff_delays_s=[owner.takeoff_delay_s[key] for key in takeoffs],
        landing_gaps_s=[later - earlier for times in landings for earlier, later in pairwise(times)],
        sequencing=sequencing([[m.track for m in stream] for stream in streams.values()], airspace.projection),
        losses=losses({measured.flight.id: measured.track for measured in flights}, rules, owner.airspace),
    )


def _scope_notes(count: int, left_out: int, starts_m: Sequence[float], radius_m: float, end_m: float) -> Iterator[str]:
    share = f"{count} of the {count + left_out}" if left_out else str(count)
    yield (
        f"Both sets are the same {share} arrivals, from the {radius_m / NM:.4g} NM boundary "
        f"to {end_m / NM:.0f} NM before the threshold."
    )
    if inside := [start_m for start_m in starts_m if start_m < radius_m - NM / 2]:
        yield (
            f"For {len(inside)} of them one track starts inside the boundary, as near as {min(inside) / NM:.0f} NM; "
            "the other is cut to the same range."
        )
    if end_m > FINAL_M:
        yield "The recording stops short of the runway, so the two tracks of a flight may end at different heights."


def _recording_notes(problem: Problem, flown: Side, planned: Side) -> Iterator[str]:
    conditions, tracks = problem.project.conditions, problem.project.traffic.tracks
    if conditions.weather_file is None and not conditions.winds:
        yield (
            "No wind was given: the plan flies in calm air, and the recorded flights met the day's wind. "
            "Each 10 kt of mean headwind adds about 4 % to their time, and the wind can account for "
            "a whole saving in fuel: import the weather before you quote one."
        )
    if sparse := sum(float(np.median(np.diff(tracks[key].time))) > SPARSE_S for key in flown.flights):
        yield f"{sparse} of the tracks have reports over {SPARSE_S:.0f} s apart: their level time and fuel are rough."
    if untyped := sum(not measured.flight.type for measured in flown.flights.values()):
        yield f"{untyped} of the flights have no aircraft type: trust the fuel's percentages more than its kilograms."
    if again := [m for m in flown.flights.values() if _climb_m(m.track) > GO_AROUND_M]:
        more_kg = sum(m.fuel_kg - planned.flights[m.flight.id].fuel_kg for m in again)
        yield (
            f"{len(again)} of the recorded flights climbed again, as in a go-around, which no plan has. "
            f"That counts {abs(more_kg):,.0f} kg of fuel {'for' if more_kg >= 0 else 'against'} the plan."
        )
    if (slower_kt := (_entry_cas_mps(flown) - _entry_cas_mps(planned)) / KT) > SLOWER_KT:
        yield f"The plan crosses the boundary {slower_kt:.0f} kt slower. Time lost before the boundary is not counted."
    runways = problem.project.airspace.runway
    if other := [m.runway for m in flown.flights.values() if m.runway is not None and m.runway not in runways]:
        yield (
            f"{len(other)} of the flights landed on a runway that this design lacks ({', '.join(sorted(set(other)))}), "
            "so part of the difference may come from the direction of landing."
        )
    if len(planned.flights) < sum(flight.is_arrival for flight in problem.project.traffic.flights):
        yield "The flights that are not compared are missing from the spacing, pressure and losses of both sets."
