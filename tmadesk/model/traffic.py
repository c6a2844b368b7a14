"""The flights to be scheduled, and the tracks that they really flew."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from tmadesk.model.trajectory import Trajectory
from tmadesk.model.units import Airspeed, Altitude, Latitude, Longitude, Time

Operation = Literal["arrival", "departure"]
Wake = Literal["L", "M", "H", "J"]
WAKES: tuple[Wake, ...] = ("L", "M", "H", "J")


@dataclass(frozen=True)
class EntryState:
    """Where and how an arrival crossed the boundary. Without a position it starts at its entry point."""

    lat: Latitude | None = None
    lon: Longitude | None = None
    altitude_m: Altitude | None = None
    cas_mps: Airspeed | None = None


@dataclass(frozen=True)
class Flight:
    """`time` is the planned time at the entry, or of the take-off roll. `id` is unique; callsigns need not be."""

    id: str
    callsign: str
    time: Time
    type: str = ""
    wake: Wake = "M"
    operation: Operation = "arrival"
    entry: str | None = None
    runway: str | None = None
    entry_state: EntryState = EntryState()
    landed: Time | None = None  # as recorded
    address: str = ""  # of the transponder, in hex
    notes: tuple[str, ...] = ()

    @property
    def is_arrival(self) -> bool:
        return self.operation == "arrival"

    @property
    def required_runway(self) -> str | None:
        """The runway that a recorded arrival used is history, not a demand."""
        return self.runway if self.landed is None else None


@dataclass(frozen=True)
class Traffic:
    """`source` says where the flights came from, and `tracks` holds recordings by flight id."""

    source: str = ""
    flights: tuple[Flight, ...] = ()
    tracks: dict[str, Trajectory] = field(default_factory=dict)

    @cached_property
    def flight(self) -> dict[str, Flight]:
        return {flight.id: flight for flight in self.flights}

    def between(self, start: float | None, end: float | None) -> "Traffic":
        """The flights planned from `start` up to, but not at, `end`."""
        kept = tuple(f for f in self.flights if (start is None or f.time >= start) and (end is None or f.time < end))
        return Traffic(self.source, kept, {f.id: self.tracks[f.id] for f in kept if f.id in self.tracks})
