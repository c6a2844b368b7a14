"""Ids that are unique, and the same whenever the same flights are read."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from datetime import UTC, datetime

from tmadesk.model.traffic import Flight


def identified(flights: Iterable[Flight]) -> list[Flight]:
    """The flights in their order, each with an id of its callsign and planned time."""
    seen: Counter[str] = Counter()
    named = []
    for flight in flights:
        stem = f"{flight.callsign}-{datetime.fromtimestamp(int(flight.time), UTC):%y%m%dT%H%M%S}"
        seen[stem] += 1
        named.append(replace(flight, id=stem if seen[stem] == 1 else f"{stem}-{seen[stem]}"))
    return named
