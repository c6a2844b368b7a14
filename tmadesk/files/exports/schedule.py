"""The schedule as a table, in runway order, with the flights left out at the end."""

from datetime import UTC, datetime
from pathlib import Path

from tmadesk.files.tables import Cell, write_table
from tmadesk.model.progress import Listener
from tmadesk.model.project import Project
from tmadesk.model.schedule import Assignment
from tmadesk.model.units import NM


def write(project: Project, path: Path, listener: Listener) -> list[str]:
    assert project.schedule is not None
    records = [_record(assignment) for assignment in (*project.schedule.sequence, *project.schedule.left_out)]
    write_table(path, list(records[0]), [list(record.values()) for record in records])
    return []


def _record(assignment: Assignment) -> dict[str, Cell]:
    """It starts with a flight list's columns, so that it can be imported again."""
    flight, track = assignment.flight, assignment.trajectory
    return {
        "callsign": flight.callsign,
        "operation": flight.operation,
        "type": flight.type,
        "wake": flight.wake,
        "entry": flight.entry,
        "time": _moment(flight.time),
        "runway": assignment.runway,
        "scheduled": assignment.scheduled,
        "runway_time": _moment(assignment.runway_time),
        "shift_s": _tenths(assignment.shift_s if assignment.scheduled else None),
        "delay_s": _tenths(assignment.delay_s),
        "route": assignment.route,
        "distance_nm": _tenths(track.distance_m[-1] / NM if track else None),
        "duration_s": _tenths(track.time[-1] - track.time[0] if track else None),
        "fuel_kg": _tenths(track.fuel_kg if track else None),
        "notes": "; ".join([*flight.notes, *assignment.notes]),
        "reason": assignment.reason,
    }


def _moment(time: float | None) -> datetime | None:
    return None if time is None else datetime.fromtimestamp(round(time), UTC)


def _tenths(value: float | None) -> float | None:
    return None if value is None else round(float(value), 1) + 0.0  # adding zero drops the sign of -0.0
