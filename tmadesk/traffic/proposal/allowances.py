"""How much shift and delay the traffic needs, judged by the queue that it would form at each runway."""

import math
from dataclasses import replace
from itertools import pairwise

from tmadesk.model.airspace import Runway
from tmadesk.model.construction import FINAL_M
from tmadesk.model.editing import crossing_of
from tmadesk.model.geo import distance_m, travel
from tmadesk.model.grid import TreeSettings
from tmadesk.model.outlines import route_points
from tmadesk.model.project import Method, Project, Settings
from tmadesk.model.rules import PRESETS
from tmadesk.model.traffic import Flight
from tmadesk.model.units import KT, NM

RULES_NAME = "ICAO distances as times"
RULES = PRESETS[RULES_NAME]
GROUND_SPEED_MPS = 250 * KT
LEG_DELAY_S = 240.0
"""What the proposed legs absorb, less a reserve."""
MARGIN_S = 120.0
LARGEST_SHIFT_S = 900.0
LONGEST_TAKEOFF_DELAY_S = 1800.0
HORIZON_M = 200 * NM
TREE = TreeSettings(max_edges=13)


def settings_for(project: Project, method: Method, landing: Runway) -> tuple[Settings, list[str]]:
    arrival_s, takeoff_s = longest_waits(project, landing)
    takeoff_s = min(_minutes(takeoff_s + MARGIN_S), LONGEST_TAKEOFF_DELAY_S)
    # A shift works both ways, so half of the wait is enough.
    shift_s = _minutes(max(arrival_s - (LEG_DELAY_S if method == "point_merge" else 0), 0) / 2 + MARGIN_S)
    settings = Settings(method, max_shift_s=min(shift_s, LARGEST_SHIFT_S), max_takeoff_delay_s=takeoff_s)
    if method == "point_merge":
        # Least deviation would pair early entries with long legs, which burns fuel to land on the second.
        settings = replace(settings, objective="shift_then_time")
    if method == "tree":
        settings = replace(settings, shift_step_s=0.0, tree=TREE)
    notes = [f"Entries may shift by {settings.max_shift_s / 60:g} min either way."]
    if method == "rta":
        settings, notes = replace(settings, horizon_m=HORIZON_M), [f"Times are assigned {HORIZON_M / NM:g} NM out."]
    if any(not flight.is_arrival for flight in project.traffic.flights):
        notes[0] += f" Take-offs may wait {takeoff_s / 60:g} min."
    if shift_s > LARGEST_SHIFT_S:
        notes.append(f"The traffic is more than one runway takes: its queue would last {arrival_s / 60:.0f} min.")
    return settings, notes


def longest_waits(project: Project, landing: Runway) -> tuple[float, float]:
    """Of an arrival and of a departure, first come, first served."""
    rules, flights = project.rules, project.traffic.flights
    due = {
        flight.id: flight.time + _distance_to_go_m(project, flight, landing) / GROUND_SPEED_MPS for flight in flights
    }
    last: dict[tuple[str | None, bool], tuple[float, Flight]] = {}
    waits = {True: 0.0, False: 0.0}
    for flight in sorted(flights, key=lambda flight: due[flight.id]):
        runway, time = landing.name if flight.is_arrival else flight.runway, due[flight.id]
        if leader := last.get((runway, flight.is_arrival)):
            gap_s = rules.separation_s(leader[1].wake, flight.wake) if flight.is_arrival else rules.takeoff_gap_s
            time = max(time, leader[0] + gap_s)
        if other := last.get((runway, not flight.is_arrival)):
            time = max(time, other[0] + rules.mixed_gap_s)
        last[runway, flight.is_arrival] = time, flight
        waits[flight.is_arrival] = max(waits[flight.is_arrival], time - due[flight.id])
    return waits[True], waits[False]


def _distance_to_go_m(project: Project, flight: Flight, landing: Runway) -> float:
    """By the shortest way that the design allows; on a grid, about that of a direct route."""
    airspace = project.airspace
    if (start := crossing_of(flight)) is None or not flight.is_arrival:
        return 0.0
    route = next((route for route in airspace.routes if route.entry == flight.entry), None)
    way = [travel(landing, landing.heading_deg + 180, FINAL_M)] if route is None else route_points(airspace, route)[1:]
    return sum(distance_m(a, b) for a, b in pairwise([start, *way, landing]))


def _minutes(seconds: float) -> float:
    return 60.0 * math.ceil(seconds / 60)
