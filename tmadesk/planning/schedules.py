"""What all methods share in making and passing on a schedule."""

import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager

from tmadesk.model.path import Descent
from tmadesk.model.project import Project
from tmadesk.model.schedule import Assignment, Schedule, Status
from tmadesk.model.traffic import Flight
from tmadesk.planning.problem import Problem

OUT_OF_TIME = "the time limit came before it was planned"
NOT_YET = "not placed yet"
NONE_RULED_OUT = "No schedule with every flight was found, but none was ruled out."
MORE_NOT_RULED_OUT = "A schedule with more flights was not ruled out."
REPORTING_SHARE = 0.15


def schedule_of(
    project: Project, found: Iterable[Assignment], objective: float, unit: str, missing: str = OUT_OF_TIME
) -> Schedule:
    """Feasible or partial, with no proof. A flight that is not among `found` is left out for the `missing` reason."""
    by_id = {assignment.flight.id: assignment for assignment in found}
    assignments = tuple(by_id.get(f.id) or Assignment(f, reason=missing) for f in project.traffic.flights)
    status: Status = "feasible" if all(assignment.scheduled for assignment in assignments) else "partial"
    return Schedule(status, assignments, objective, objective_unit=unit)


def no_schedule(project: Project, proven: bool, reasons: Mapping[str, str | None], *notes: str) -> Schedule:
    """Infeasible if that is proven, else unknown. `reasons` are those of single flights, by id."""
    flights = project.traffic.flights
    assignments = tuple(Assignment(f, reason=reasons.get(f.id) or "there is no schedule") for f in flights)
    return Schedule("infeasible" if proven else "unknown", assignments, notes=notes)


def hopeless_note(flights: Sequence[tuple[Flight, str | None]]) -> str:
    """For flights that cannot be placed at all, each with its reason."""
    return f"Even with no other traffic, {'; '.join(f'{f.callsign}: {reason}' for f, reason in flights[:3])}."


def count_note(project: Project, proven: bool) -> str:
    """Whether a partial schedule places as many flights as any can."""
    wishes = " and keeps the wishes" if project.wishes else ""
    return f"No schedule places more flights{wishes}." if proven else MORE_NOT_RULED_OUT


def arrival_notes(problem: Problem, flight: Flight, descent: Descent) -> tuple[str, ...]:
    runway = descent.path.runway.name
    moved = flight.required_runway not in (None, runway)
    notes = (
        problem.fleet.aircraft(flight.type, flight.wake).note,
        f"lands on {runway} instead of {flight.required_runway}" if moved else None,
        *descent.notes,
    )
    return tuple(dict.fromkeys(note for note in notes if note))


class Pace:
    """Spaces interim schedules out, so that a long day does not go on making and checking them."""

    def __init__(self) -> None:
        self._quiet_until = 0.0

    @property
    def is_due(self) -> bool:
        return time.perf_counter() >= self._quiet_until

    @contextmanager
    def reporting(self) -> Iterator[None]:
        started = time.perf_counter()
        yield
        self._quiet_until = started + (time.perf_counter() - started) / REPORTING_SHARE
