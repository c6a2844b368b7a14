"""A first design for an airport, proposed from a recording of its traffic. docs/map.md gives the rules."""

from dataclasses import dataclass, replace
from statistics import median

import numpy as np

from tmadesk.model.airspace import Airspace
from tmadesk.model.editing import crossing_of, reassign_entries
from tmadesk.model.errors import InputError
from tmadesk.model.geo import distance_m
from tmadesk.model.project import Method, Project
from tmadesk.model.traffic import Flight, Traffic
from tmadesk.model.units import NM
from tmadesk.traffic.proposal import designs
from tmadesk.traffic.proposal.allowances import RULES, RULES_NAME, settings_for
from tmadesk.traffic.proposal.entries import with_entries
from tmadesk.traffic.proposal.runways import in_use

LEAST_RADIUS_M = 35 * NM
MOST_ENTRIES = 6


@dataclass(frozen=True)
class Proposal:
    project: Project
    runway: str  # for landings
    notes: tuple[str, ...]  # what was chosen, and why


def propose(airport: Airspace, traffic: Traffic, method: Method, runway: str | None = None) -> Proposal:
    """`traffic` is as read for `airport`, which has runways and no design yet. Raises InputError."""
    traffic, left_out = _with_whole_arrivals(airport, traffic)
    use = in_use(airport, traffic, runway)
    crossings = [crossing for flight in traffic.flights if (crossing := crossing_of(flight))]
    reach_m = float(np.percentile([distance_m(airport, crossing) for crossing in crossings], 75))
    radius_m = min(max(5 * NM * round(reach_m / NM / 5), LEAST_RADIUS_M), airport.radius_m)
    airspace = with_entries(replace(airport, radius_m=radius_m, runways=use.runways), crossings, MOST_ENTRIES)
    traffic = _without_stale_notes(airspace, use.traffic)
    project = reassign_entries(Project(f"{airport.name}, {designs.TITLES[method]}", airspace, traffic, RULES))
    airspace, design = designs.BUILDERS[method](project, use.landing)
    project = replace(project, airspace=airspace)
    settings, allowances = settings_for(project, method, use.landing)
    entered = [flight.entry for flight in project.traffic.flights]
    entries = ", ".join(f"{name} ({entered.count(name)})" for name in airspace.entries)
    notes = (
        *use.notes,
        f"Entry points on a boundary of {radius_m / NM:.0f} NM, with their arrivals: {entries}.",
        design,
        f"Separation: {RULES_NAME}.",
        *allowances,
        *left_out,
    )
    return Proposal(replace(project, settings=settings), use.landing.name, notes)


def _without_stale_notes(airspace: Airspace, traffic: Traffic) -> Traffic:
    """The boundary may have shrunk to where the tracks start, which they are then no longer inside."""

    def fresh(flight: Flight) -> Flight:
        if (start := crossing_of(flight)) is None or distance_m(airspace, start) < airspace.radius_m - 2 * NM:
            return flight
        return replace(flight, notes=tuple(note for note in flight.notes if "starts inside the boundary" not in note))

    return replace(traffic, flights=tuple(map(fresh, traffic.flights)))


def _with_whole_arrivals(airport: Airspace, traffic: Traffic) -> tuple[Traffic, list[str]]:
    """An arrival that is half way in when its track begins could not have flown any design from its start."""
    starts = {f.id: distance_m(airport, start) for f in traffic.flights if f.is_arrival and (start := crossing_of(f))}
    if not starts:
        raise InputError(
            f"{traffic.source}: has no tracks of arrivals at {airport.icao or airport.name}. "
            "A design is proposed from tracks; a flight list can be imported into a project."
        )
    least_m = median(starts.values()) / 2

    def is_whole(flight: Flight) -> bool:
        return not flight.is_arrival or starts.get(flight.id, 0.0) >= least_m

    kept = tuple(filter(is_whole, traffic.flights))
    names = ", ".join(flight.callsign for flight in traffic.flights if not is_whole(flight))
    notes = [f"Left out, with no track beyond {least_m / NM:.0f} NM: {names}."] if names else []
    return Traffic(traffic.source, kept, {f.id: traffic.tracks[f.id] for f in kept if f.id in traffic.tracks}), notes
