"""Made-up traffic with the mix of some other traffic."""

import random
from collections import defaultdict
from dataclasses import replace

from tmadesk.model.errors import InputError
from tmadesk.model.traffic import Flight, Traffic

HANDOVER_GAP_S = 90.0
"""Flights over one entry point, or off one runway, are planned this far apart where there is room."""
DRAWS = 20


def made_up(like: Traffic, arrivals: int, departures: int, start: float, duration_s: float, seed: int) -> Traffic:
    """Flights at random times, each with the type, entry and runway of one of `like`, all of those in turn."""
    chance = random.Random(seed)
    taken: dict[tuple[str, str | None], list[float]] = defaultdict(list)
    flights = []
    for operation, count in (("arrival", arrivals), ("departure", departures)):
        models = [flight for flight in like.flights if flight.operation == operation]
        if count and not models:
            raise InputError(f"the traffic has no {operation} to make more from")
        chance.shuffle(models)
        for index in range(count):
            model = models[index % len(models)]
            times = taken[operation, model.entry or model.runway]
            for _ in range(DRAWS):
                time = start + int(chance.random() * duration_s)
                if all(abs(time - other) >= HANDOVER_GAP_S for other in times):
                    break
            times.append(time)
            flights.append(_copy(model, f"{operation[:3].upper()}{seed}-{index + 1}", time))
    return Traffic(f"Made up, seed {seed}", tuple(sorted(flights, key=lambda flight: flight.time)))


def _copy(model: Flight, name: str, time: float) -> Flight:
    runway = model.required_runway
    return replace(model, id=name, callsign=name, time=time, runway=runway, landed=None, address="", notes=())
