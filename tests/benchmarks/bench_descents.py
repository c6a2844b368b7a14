"""Descents for an hour and a day, and the windows of a batch of flights. No two flights share a descent."""

from dataclasses import replace

import numpy as np

from tests.benchmarks.harness import Row, timed
from tmadesk.files.project import open_project
from tmadesk.flight import descent, envelope
from tmadesk.flight.fleet import Fleet
from tmadesk.flight.weather import ProfileWeather
from tmadesk.model.project import Wind
from tmadesk.model.traffic import EntryState
from tmadesk.model.units import KT, NM
from tmadesk.planning.paths import paths_of

WEATHER = ProfileWeather((Wind(0, 240, 10 * KT), Wind(9000, 270, 60 * KT)))


def requests_of(example, copies=1):
    """Every path of every arrival, each flight with an entry speed of its own."""
    project, random = open_project(example), np.random.default_rng(1)
    arrivals = [flight for flight in project.traffic.flights if flight.is_arrival] * copies
    flights = [replace(one, entry_state=EntryState(cas_mps=random.uniform(240, 280) * KT)) for one in arrivals]
    return [(flight, path) for flight in flights for path in paths_of(project.airspace, flight)]


def run():
    fleet = Fleet()
    for example in ("dublin", "oslo"):
        requests = requests_of(example)
        descent.fly(requests, WEATHER, fleet)  # reads the aircraft data, as a warm worker has
        descent.remembered.clear()
        _, seconds = timed(descent.fly, requests, WEATHER, fleet)
        yield Row(f"Descents, {example} hour, {len(requests)} paths", f"{seconds:.2f} s", "0.3 s", seconds <= 0.3)
    _, seconds = timed(descent.fly, requests, WEATHER, fleet)
    yield Row("The same again, remembered", f"{seconds:.2f} s")
    requests = requests_of("oslo", 17)
    _, seconds = timed(descent.fly, requests, WEATHER, fleet)
    yield Row(f"Descents, a day of {len(requests)} paths", f"{seconds:.1f} s")
    yield from windows(fleet)


def windows(fleet):
    # A path under a name of its own is not found among those remembered.
    requests = [
        (flight, replace(path, name=f"{path.name} {number}"))
        for number, (flight, path) in enumerate(requests_of("barcelona"))
    ]
    for where, horizon_m in (("at the entry", None), ("at 250 NM", 250 * NM)):
        envelope.remembered.clear()
        found, seconds = timed(envelope.envelopes, requests, WEATHER, fleet, horizon_m)
        each_ms = 1000 * seconds / len(requests)
        yield Row(
            f"Time window {where}, a flight of {len(requests)}",
            f"{each_ms:.1f} ms",
            "20 ms",
            each_ms <= 20,
            "up to 5 s a trajectory",
        )
        wanted = [(one, (one.landing_times[0] + 2 * one.landing_times[2]) / 3) for one in found]
        flown, seconds = timed(envelope.timed_descents, wanted)
        error_s = max(abs(one.runway_time - time) for one, (_, time) in zip(flown, wanted, strict=True))
        measured = f"{1000 * seconds / len(wanted):.1f} ms, within {error_s:.2f} s"
        yield Row(f"Descent for a time given {where}", measured, "within 1 s", error_s <= 1)
