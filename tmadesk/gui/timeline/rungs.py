"""What a ladder shows: the flights at one place, each at its time there."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from tmadesk.model.grid import node_name
from tmadesk.model.project import Closure, Project, Wish
from tmadesk.model.schedule import Assignment


@dataclass(frozen=True)
class Place:
    """A runway or a fix. With no name it is every runway, or each flight's entry."""

    kind: Literal["runway", "fix"] = "runway"
    name: str | None = None

    @property
    def title(self) -> str:
        if self.kind == "runway":
            return "All runways" if self.name is None else f"Runway {self.name}"
        return "All entry points" if self.name is None else self.name

    def runways(self, project: Project) -> list[str]:
        return [name for name in project.airspace.runway if self.kind == "runway" and self.name in (None, name)]

    def closures(self, project: Project) -> list[Closure]:
        return [closure for closure in project.closures if closure.runway in self.runways(project)]


@dataclass(frozen=True)
class Rung:
    """`lead_s` is the time from here to the runway. A flight that is left out stands at its wish or estimate."""

    assignment: Assignment
    time: float
    lead_s: float
    wish: Wish | None

    @property
    def flight_id(self) -> str:
        return self.assignment.flight.id


def places(project: Project) -> list[Place]:
    """`project` has its schedule, if there is one."""
    airspace, schedule = project.airspace, project.schedule
    runways = [Place("runway", name) for name in airspace.runway]
    trees = schedule.trees if schedule else ()
    passed = {passage.name for a in schedule.sequence for passage in a.passages} if schedule else set()
    merges = [airspace.metering_fix, *(system.merge_point for system in airspace.point_merges)]
    names = (
        *merges,
        *(node_name(n) for tree in trees for n in tree.merge_points),
        *airspace.entries,
        *sorted(airspace.waypoint),
    )
    fixes = [Place("fix", name) for name in dict.fromkeys(names) if name is not None and name in passed]
    return [*([Place()] if len(runways) != 1 else []), *runways, Place("fix"), *fixes]


def rungs(solved: Project, wishes: Sequence[Wish], place: Place) -> list[Rung]:
    """In time order. `wishes` may be newer than the schedule: a flight then stands where it was put."""
    wished = {wish.flight_id: wish for wish in wishes}
    found = []
    for assignment in solved.schedule.assignments if solved.schedule else ():
        wish = wished.get(assignment.flight.id)
        if (lead_s := _lead_s(assignment, wish, place)) is not None:
            unmet = wish is not None and (not assignment.scheduled or wish not in solved.wishes)
            runway_time = (wish and unmet and wish.runway_time) or _runway_time(assignment)
            found.append(Rung(assignment, runway_time - lead_s, lead_s, wish))
    return sorted(found, key=lambda rung: rung.time)


def _runway_time(assignment: Assignment) -> float:
    return assignment.runway_time or assignment.estimate or assignment.flight.time


def _lead_s(assignment: Assignment, wish: Wish | None, place: Place) -> float | None:
    """None if the flight does not come by."""
    flight = assignment.flight
    if place.kind == "runway":
        runway = assignment.runway or (wish and wish.runway)
        return 0.0 if place.name is None or runway in (None, place.name) else None
    if not flight.is_arrival:
        return None
    if not assignment.scheduled:
        return _runway_time(assignment) - flight.time if place.name in (None, flight.entry) else None
    name = place.name or flight.entry
    passage = next((passage for passage in assignment.passages if passage.name == name), None)
    if passage is None and name == flight.entry:  # a recorded flight starts where it crossed the boundary
        passage = assignment.passages[0]
    return None if passage is None else _runway_time(assignment) - passage.time


def spread(wanted: Sequence[float], gap: float) -> list[float]:
    """Positions at least `gap` apart, in the order of `wanted` (rising), with the least sum of squared moves.

    Less its rank times the gap, each position must only not fall: pool adjacent violators.
    """
    pools: list[tuple[float, int]] = []
    for rank, position in enumerate(wanted):
        total, size = position - rank * gap, 1
        while pools and pools[-1][0] / pools[-1][1] > total / size:
            earlier_total, earlier_size = pools.pop()
            total, size = total + earlier_total, size + earlier_size
        pools.append((total, size))
    levels = (total / size for total, size in pools for _ in range(size))
    return [level + rank * gap for rank, level in enumerate(levels)]
