"""A schedule as the JSON result file."""

from pathlib import Path
from typing import Any

from tmadesk.files.atomic import write_atomically
from tmadesk.files.codec import readable_json
from tmadesk.model.schedule import Assignment, Passage, Schedule
from tmadesk.model.units import FT, KT


def write_result(schedule: Schedule, path: Path) -> None:
    content = {
        "status": schedule.status,
        "objective": schedule.objective,
        "bound": schedule.bound,
        "objective_unit": schedule.objective_unit,
        "solve_s": round(schedule.solve_s, 3),
        "notes": list(schedule.notes),
        "flights": [_flight(assignment) for assignment in schedule.assignments],
    }
    write_atomically(path, readable_json(content) + "\n")


def _flight(assignment: Assignment) -> dict[str, Any]:
    flight = assignment.flight
    record = {
        "callsign": flight.callsign,
        "operation": flight.operation,
        "type": flight.type,
        "wake": flight.wake,
        "entry": flight.entry,
        "runway": assignment.runway,
        "scheduled": assignment.scheduled,
        "planned_time": flight.time,
        "shift_s": round(assignment.shift_s, 3),
        "runway_time": None if assignment.runway_time is None else round(assignment.runway_time, 3),
        "route": assignment.route,
        "notes": [*flight.notes, *assignment.notes],
        "points": [_point(passage) for passage in assignment.passages],
    }
    return record if assignment.scheduled else {**record, "reason": assignment.reason}


def _point(passage: Passage) -> dict[str, Any]:
    return {
        "name": passage.name,
        "lat": round(passage.lat, 6),
        "lon": round(passage.lon, 6),
        "time": round(passage.time, 3),
        "altitude_ft": round(passage.altitude_m / FT),
        "cas_kt": round(passage.cas_mps / KT, 1),
    }
