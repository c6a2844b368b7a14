"""The runways in use in a recording."""

from collections import Counter
from dataclasses import dataclass, replace

from tmadesk.model.airspace import Airspace, Runway
from tmadesk.model.arcs import turn_deg
from tmadesk.model.errors import InputError
from tmadesk.model.geo import Position, bearing_deg, distance_m
from tmadesk.model.outlines import runway_end
from tmadesk.model.traffic import Flight, Traffic

OPPOSED_DEG = 100.0


@dataclass(frozen=True)
class RunwayUse:
    """`traffic` has no take-off against the landing direction."""

    landing: Runway
    runways: tuple[Runway, ...]  # that one first, and then those for take-offs
    traffic: Traffic
    notes: tuple[str, ...]


def in_use(airport: Airspace, traffic: Traffic, wanted: str | None = None) -> RunwayUse:
    arrivals = [flight for flight in traffic.flights if flight.is_arrival]
    landings = Counter(flight.runway for flight in arrivals if flight.runway in airport.runway)
    landing = _landing_runway(airport, traffic, landings, wanted)
    recorded = ", ".join(f"{count} on {name}" for name, count in landings.most_common())
    basis = f"The recorded landings are {recorded}." if landings else "No track reaches a runway, so check the choice."

    def is_along(runway: Runway) -> bool:
        return abs(turn_deg(runway.heading_deg, landing.heading_deg)) < OPPOSED_DEG

    takeoffs = Counter(flight.runway for flight in traffic.flights if not flight.is_arrival)
    along = [airport.runway[name] for name, _ in takeoffs.most_common() if name in airport.runway]
    along = list(filter(is_along, along))
    busiest = along[0] if along else landing

    def departing(flight: Flight) -> Flight:
        runway = airport.runway.get(flight.runway or "")
        if flight.is_arrival or (runway is not None and is_along(runway)):
            return flight
        if runway is None:
            return replace(flight, runway=busiest.name)
        new = min(filter(is_along, airport.runways), key=lambda other: distance_m(other, runway_end(runway)))
        return replace(flight, runway=new.name, notes=(*flight.notes, f"took off from {runway.name} as recorded"))

    flights = tuple(map(departing, traffic.flights))
    used = Counter(flight.runway or "" for flight in flights if not flight.is_arrival)
    notes = [f"All arrivals land on runway {landing.name}. {basis}"]
    if used:
        moved = sum(new.runway != old.runway for new, old in zip(flights, traffic.flights, strict=True))
        others = f" Of them, {moved} had no known runway or took off the other way." if moved else ""
        notes.append(f"Take-offs: {', '.join(f'{count} from {name}' for name, count in used.most_common())}.{others}")
    runways = tuple(airport.runway[name] for name in dict.fromkeys([landing.name, *used]))
    return RunwayUse(landing, runways, replace(traffic, flights=flights), tuple(notes))


def _landing_runway(airport: Airspace, traffic: Traffic, landings: Counter[str], wanted: str | None) -> Runway:
    name = airport.icao or airport.name
    if not airport.runways:
        raise InputError(f"No runway of {name} is on record, and none shows in the tracks.")
    if wanted is not None:
        if (runway := airport.runway.get(wanted.strip().upper())) is None:
            raise InputError(f"{name} has no runway {wanted}; it has {', '.join(airport.runway)}.")
        return runway
    if landings:
        return airport.runway[landings.most_common(1)[0][0]]
    # Tracks that stop short mostly do so on the side of the final approach.
    tracks = [traffic.tracks[f.id] for f in traffic.flights if f.is_arrival and f.id in traffic.tracks]
    inbound = [bearing_deg(Position(float(track.lat[-1]), float(track.lon[-1])), airport) for track in tracks]
    return min(airport.runways, key=lambda r: (sum(abs(turn_deg(b, r.heading_deg)) for b in inbound), -r.length_m))
