"""Telling flights apart: each once, under an id that is the same whenever the same flights are read."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from datetime import UTC, datetime

import numpy as np

from tmadesk.model.traffic import Flight
from tmadesk.model.trajectory import Trajectory
from tmadesk.traffic.reports import Tally

Recorded = tuple[Flight, Trajectory]
_SAME_TIME_S = 45.0  # at the runway


def identified(flights: Iterable[Flight]) -> list[Flight]:
    """The flights in their order, each with an id of its callsign and planned time."""
    seen: Counter[str] = Counter()
    named = []
    for flight in flights:
        stem = f"{flight.callsign}-{datetime.fromtimestamp(int(flight.time), UTC):%y%m%dT%H%M%S}"
        seen[stem] += 1
        named.append(replace(flight, id=stem if seen[stem] == 1 else f"{stem}-{seen[stem]}"))
    return named


def without_twins(found: list[Recorded], tally: Tally) -> list[Recorded]:
    """One flight can be in two files, or twice in one. The better track stands, and takes a type from the other."""
    kept: dict[tuple[str, str], list[Recorded]] = defaultdict(list)
    for pair in sorted(found, key=_quality, reverse=True):
        flight = pair[0]
        alike = kept[flight.callsign, flight.operation]
        twin = next((index for index, other in enumerate(alike) if _are_twins(pair, other)), None)
        if twin is None:
            alike.append(pair)
            continue
        tally.left_out["a second track of the same aircraft at the same time"].append(flight.callsign)
        better, track = alike[twin]
        if not better.type:
            alike[twin] = replace(better, type=flight.type, wake=flight.wake if flight.type else better.wake), track
    pairs = [pair for alike in kept.values() for pair in alike]
    return sorted(pairs, key=lambda pair: (pair[0].time, pair[0].callsign, pair[0].address))


def _quality(pair: Recorded) -> tuple[bool, bool, int]:
    flight, track = pair
    return flight.runway is not None, bool(np.diff(track.time).max(initial=0) < 120), len(track)


def _are_twins(one: Recorded, other: Recorded) -> bool:
    """Of two with one callsign. An address is one aircraft; without it, the times at the runway must agree."""
    (a, a_track), (b, b_track) = one, other
    if a.address and b.address:
        return a.address == b.address and max(a_track.time[0], b_track.time[0]) < min(
            a_track.time[-1], b_track.time[-1]
        )
    return abs((a.landed or a.time) - (b.landed or b.time)) < _SAME_TIME_S
