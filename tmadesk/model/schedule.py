"""What every planner returns, and all that the checker, the measures and the views know of a method."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from tmadesk.model.grid import Tree
from tmadesk.model.traffic import Flight
from tmadesk.model.trajectory import Trajectory
from tmadesk.model.units import Airspeed, Altitude, Latitude, Longitude, Time

Status = Literal["optimal", "feasible", "partial", "infeasible", "unknown"]


@dataclass(frozen=True)
class Passage:
    name: str | None
    lat: Latitude
    lon: Longitude
    time: Time
    altitude_m: Altitude
    cas_mps: Airspeed


@dataclass(frozen=True)
class Assignment:
    """One flight's place in a schedule, or the `reason` that it has none."""

    flight: Flight
    runway: str | None = None
    runway_time: Time | None = None  # the landing, or the start of the take-off roll
    estimate: Time | None = None  # its runway time with no other traffic
    shift_s: float = 0.0  # from the planned time; with required times of arrival, from the estimate at the fix
    window_s: tuple[float, float] | None = None  # the least and greatest shift that it was allowed
    route: str | None = None  # the name of its path
    passages: tuple[Passage, ...] = ()
    trajectory: Trajectory | None = field(default=None, compare=False)
    notes: tuple[str, ...] = ()  # a substituted type, speed brakes, a missed restriction
    reason: str | None = None
    blocked_by: tuple[str, ...] = ()  # flight ids

    @property
    def scheduled(self) -> bool:
        return self.runway_time is not None

    @property
    def delay_s(self) -> float | None:
        """Time to lose; negative is time to gain."""
        return None if self.runway_time is None or self.estimate is None else self.runway_time - self.estimate


@dataclass(frozen=True)
class Schedule:
    """One assignment for each flight, in the traffic's order. `optimal` and `infeasible` are proven."""

    status: Status
    assignments: tuple[Assignment, ...]
    objective: float | None = None
    bound: float | None = None
    objective_unit: str = ""
    solve_s: float = 0.0
    notes: tuple[str, ...] = ()
    trees: tuple[Tree, ...] = ()

    @cached_property
    def assignment(self) -> dict[str, Assignment]:
        return {assignment.flight.id: assignment for assignment in self.assignments}

    @cached_property
    def sequence(self) -> tuple[Assignment, ...]:
        """The scheduled flights in runway order."""
        return tuple(sorted((a for a in self.assignments if a.scheduled), key=lambda a: a.runway_time or 0.0))

    @property
    def left_out(self) -> tuple[Assignment, ...]:
        return tuple(a for a in self.assignments if not a.scheduled)

    @property
    def gap(self) -> float | None:
        """How far above the optimum the objective may lie, as a share of it."""
        if self.objective is None or self.bound is None:
            return None
        return max(0.0, self.objective - self.bound) / self.objective if self.objective else 0.0
