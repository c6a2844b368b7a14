"""From slots back to flights, descents and reasons."""

from collections.abc import Iterator
from dataclasses import replace

from tmadesk.flight.descent import later
from tmadesk.flight.envelope import timed_descents
from tmadesk.model.path import Descent
from tmadesk.model.schedule import Assignment
from tmadesk.model.units import clock
from tmadesk.planning.departures import blocked, takeoff
from tmadesk.planning.landing.instance import Slot, Slots
from tmadesk.planning.problem import Problem
from tmadesk.planning.rta.demand import Demand, Request
from tmadesk.planning.rta.ways import Way
from tmadesk.planning.schedules import (
    arrival_notes,
)


class Assigner:
    """Remembers the last assignment of each flight, since a better schedule moves few of them."""

    def __init__(self, problem: Problem, demand: Demand) -> None:
        self._problem, self._demand = problem, demand
        self._made: dict[int, tuple[Slot, Assignment]] = {}

    def placed(self, slots: Slots) -> list[Assignment]:
        moved = {index: slot for index, slot in slots.items() if self._made.get(index, (None,))[0] != slot}
        arrivals = []
        for index, slot in moved.items():
            request, time = self._demand.requests[index], self._demand.origin + slot.time
            _, kind, way = request.choices[slot.window]
            if way is None:
                self._made[index] = slot, takeoff(self._problem.project, request.flight, kind.runway, time)
            else:
                arrivals.append((index, way, time))
        descents = timed_descents([(way.envelope, time) for _, way, time in arrivals])
        for (index, way, time), descent in zip(arrivals, descents, strict=True):
            self._made[index] = moved[index], self._arrival(self._demand.requests[index], way, descent, time)
        return [self._made[index][1] for index in slots]

    def overloads(self, slots: Slots) -> Iterator[tuple[str, list[Assignment]]]:
        """For each queue that cannot hold all its flights, a note that names it and the flights that it leaves out."""
        demand = self._demand
        for queue in demand.instance.queues(range(len(demand.requests)), slots):
            if not (missing := [index for index in queue if index not in slots]):
                continue
            targets = [demand.origin + demand.instance.movements[index].target for index in queue]
            name = f"{clock(min(targets))} to {clock(max(targets))}"
            left_out = []
            for index in missing:
                assignment = blocked(unplaced(demand.requests[index]), list(demand.blockers(index, queue, slots)))
                fate = "left for vectoring" if assignment.flight.is_arrival else "held"
                reason = f"{assignment.reason}; {fate} in the overloaded group of {name}"
                left_out.append(replace(assignment, reason=reason))
            callsigns = ", ".join(assignment.flight.callsign for assignment in left_out)
            yield f"The group of {len(queue)} flights from {name} is overloaded. Left out: {callsigns}.", left_out

    def _arrival(self, request: Request, way: Way, descent: Descent, time: float) -> Assignment:
        descent = later(descent, time - descent.runway_time)  # by the fraction of a second that its search left
        return Assignment(
            request.flight,
            way.path.runway.name,
            time,
            request.estimate,
            time - way.estimate,
            way.window_s,
            way.path.name,
            descent.passages()[-len(way.path.fixes) :],
            descent.trajectory,
            arrival_notes(self._problem, request.flight, descent),
        )


def unplaced(request: Request) -> Assignment:
    spans = [choice.span for choice in request.choices]
    window_s = None
    if spans and request.estimate is not None:
        window_s = min(spans)[0] - request.estimate, max(last for _, last in spans) - request.estimate
    return Assignment(request.flight, estimate=request.estimate, window_s=window_s, reason=request.reason)
