"""Seeded traffic for the examples' airspaces."""

from dataclasses import replace

from tmadesk.files.project import open_project
from tmadesk.model.traffic import Traffic
from tmadesk.traffic.synthetic import made_up

DAY_S = 18 * 3600


def scaled(name, load, duration_s, seed):
    """The example with `load` times its flights, in the same mix."""
    project = open_project(name)
    flights = project.traffic.flights
    arrivals = sum(flight.is_arrival for flight in flights)
    counts = round(load * arrivals), round(load * (len(flights) - arrivals))
    start = min(flight.time for flight in flights)
    return replace(project, traffic=made_up(project.traffic, *counts, start, duration_s, seed))


def busy_days(name, days, *more):
    """350 arrivals and 350 departures in 18 hours of each day, like the example's flights and `more`."""
    project = open_project(name)
    start = min(flight.time for flight in project.traffic.flights)
    like = Traffic("", (*project.traffic.flights, *more))
    each = (made_up(like, 350, 350, start + 86400 * day, DAY_S, day) for day in range(days))
    return replace(project, traffic=Traffic("Made up", tuple(flight for day in each for flight in day.flights)))
