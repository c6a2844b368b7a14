"""A period's flights on one tree: who fits, at what times, and what blocks the others."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import numpy as np

from tmadesk.model.path import Descent
from tmadesk.model.schedule import Assignment
from tmadesk.model.traffic import Flight
from tmadesk.model.trajectory import Trajectory
from tmadesk.model.units import clock
from tmadesk.planning.audit import STEP_S, losses
from tmadesk.planning.departures import blocked, takeoff
from tmadesk.planning.schedules import arrival_notes
from tmadesk.planning.tree.deadline import Deadline, OutOfTime
from tmadesk.planning.tree.movements import Times
from tmadesk.planning.tree.period import Branches, Period
from tmadesk.planning.tree.reserved import Span, merged
from tmadesk.planning.tree.sequencing import sequence
from tmadesk.planning.tree.shifts import least_shifts

WIDTHS = (8, 400)
"""How many sets of movements the search for the least shifts keeps at each step, in successive tries."""

SLIDE_S = 2 * STEP_S
AUDIT_WIDTH = 100


class Timetable:
    def __init__(self, period: Period, tree: Branches, cost: float, deadline: Deadline) -> None:
        self.period, self.tree, self.cost = period, tree, cost
        self._paths = [tree[stream] for stream in period.stream_of.tolist()]
        branches = [(flights, np.array([path])) for flights, path in zip(period.streams, tree, strict=False)]
        self._total, self._to_go = period.times_on(tree, period.timing.tables(branches, deadline))
        self.movements = period.on_tree(tree, self._total, self._to_go)
        self._preferred = period.preferred + np.pad(self._total, (0, len(period.flights) - len(self._total)))
        self._audit_spans: dict[int, list[Span]] = defaultdict(list)
        self.times: Times = [None] * len(period.flights)
        self.shifts_least = False

    @cached_property
    def _descents(self) -> list[Descent]:
        requests = list(zip(self.period.arrivals, self._paths, strict=True))
        return self.period.timing.fitted(requests, self._total, self._to_go)

    @property
    def left_out(self) -> int:
        return self.times.count(None)

    def settle(self, times: Times, spare: int, deadline: Deadline, audit_width: int, width: int = 0) -> bool:
        """Takes these separated times, with less shift. False if the audit then needs more than `spare` left out."""
        while True:
            times, least = least_shifts(self.movements, self._preferred, times, width, deadline)
            if (fuller := self._with_one_more(times)) is not None:
                times = fuller
            elif not self.period.problem.project.settings.remove_losses or not self._forbid_losses(times):
                self.times, self.shifts_least = times, least
                return True
            elif (again := sequence(self.movements, 0, spare, audit_width, deadline)[0]) is None:
                return False
            else:
                times = again

    def polish(self, deadline: Deadline) -> None:
        """Tries other landing orders for less shift, as far as there is time."""
        with suppress(OutOfTime):
            for width in WIDTHS:
                before = self.times, self.movements, self.shifts_least
                if self.shifts_least:
                    break
                settled = False
                try:
                    settled = self.settle(self.times, self.left_out, deadline, AUDIT_WIDTH, width)
                finally:
                    if not settled or self._rank(self.times) > self._rank(before[0]):
                        self.times, self.movements, self.shifts_least = before

    def _rank(self, times: Times) -> tuple[int, float]:
        shifts = (abs(time - best) for time, best in zip(times, self._preferred, strict=True) if time is not None)
        return times.count(None), round(sum(shifts), 2)

    def _with_one_more(self, times: Times) -> Times | None:
        for index in (index for index, time in enumerate(times) if time is None):
            free = self.movements.open_times(index)
            for span in self._taken(index, times):
                free = free[(free <= span.start) | (free >= span.end)]
            if len(free):
                return [*times[:index], float(free[0]), *times[index + 1 :]]
        return None

    def _taken(self, index: int, times: Times) -> list[Span]:
        """The runway times that the placed movements deny to another."""
        before, after = self.movements.gaps[index].tolist(), self.movements.gaps[:, index].tolist()
        rows = zip(times, before, after, self.period.flights, strict=True)
        return [Span(time - ahead, time + behind, flight) for time, ahead, behind, flight in rows if time is not None]

    def _shift_s(self, index: int, time: float) -> float:
        planned = self.period.flights[index].time - self.period.origin
        return round(float(time - self._total[index] - planned), 4) + 0.0

    def _forbid_losses(self, times: Times) -> bool:
        """Audits the tracks, and rules out each loss that it finds. Says whether there was any."""
        period, project = self.period, self.period.problem.project
        own = {f.id: (i, t) for i, (f, t) in enumerate(zip(period.arrivals, times, strict=False)) if t is not None}
        tracks = {name: self._descents[i].trajectory.shifted(self._shift_s(i, t)) for name, (i, t) in own.items()}
        carried = {a.flight.id: a for a in period.reserved.assignments if a.trajectory is not None}
        tracks |= {name: a.trajectory for name, a in carried.items() if a.trajectory is not None}
        pairs = {(loss.first, loss.second) for loss in losses(tracks, project.rules, project.airspace)}
        pairs = {pair for pair in pairs if not own.keys().isdisjoint(pair)}
        gaps, closed = self.movements.gaps.copy(), list(self.movements.closed)
        for pair in pairs:
            fixed, moved = sorted(pair, key=lambda name: (name in own, tracks[name].time[-1]))
            index, time = own[moved]
            clear = time + self._slide_s(tracks[fixed], tracks[moved], SLIDE_S)
            if fixed in own:
                gaps[own[fixed][0], index] = max(gaps[own[fixed][0], index], clear - own[fixed][1])
            else:
                span = Span(time + self._slide_s(tracks[fixed], tracks[moved], -SLIDE_S), clear, carried[fixed].flight)
                self._audit_spans[index].append(span)
                closed[index] = merged([*closed[index], span[:2]])
        self.movements = replace(self.movements, gaps=gaps, closed=closed)
        return bool(pairs)

    def _slide_s(self, fixed: Trajectory, moved: Trajectory, step_s: float) -> float:
        """How far one track must move in time, in these steps, to be clear of the other."""
        project, slide_s = self.period.problem.project, step_s
        while losses({"fixed": fixed, "moved": moved.shifted(slide_s)}, project.rules, project.airspace):
            slide_s += step_s
        return slide_s

    def assignments(self) -> list[Assignment]:
        return [self._refusal(i) if time is None else self._assignment(i, time) for i, time in enumerate(self.times)]

    def _assignment(self, index: int, time: float) -> Assignment:
        period, flight = self.period, self.period.flights[index]
        if not flight.is_arrival:
            return takeoff(period.problem.project, flight, period.runway, period.origin + time)
        descent, shift_s, window = self._descents[index], self._shift_s(index, time), period.windows[flight.id]
        return Assignment(
            flight,
            period.runway,
            descent.runway_time + shift_s,
            window.estimate,
            shift_s,
            (window.least_s, window.most_s),
            descent.path.name,
            descent.passages(shift_s),
            descent.trajectory.shifted(shift_s),
            arrival_notes(period.problem, flight, descent),
        )

    def _refusal(self, index: int) -> Assignment:
        period, flight = self.period, self.period.flights[index]
        first, last = self.movements.earliest[index], self.movements.latest[index]
        refused = Assignment(flight, estimate=period.windows[flight.id].estimate if flight.is_arrival else flight.time)
        if first > last:
            return replace(refused, reason=self._out_of_reach(index))
        spans = self._taken(index, self.times) + self._audit_spans[index]
        if flight.is_arrival:
            spans += period.spans(index, self._paths[index], self._total[index], self._to_go[index])
        else:
            spans += period.reserved.on_runway(flight)
        near = sorted((span for span in spans if span.start < last and span.end > first), key=lambda span: span.start)
        causes = list(dict.fromkeys(span.cause for span in near))
        refused = blocked(refused, [cause for cause in causes if isinstance(cause, Flight)])
        reason = "blocked by " + ", ".join(cause if isinstance(cause, str) else cause.callsign for cause in causes)
        wished = period.problem.wish(flight.id).runway_time
        return replace(refused, reason=reason if wished is None else f"the wished time, {clock(wished)}, is {reason}")

    def _out_of_reach(self, index: int) -> str:
        flight, descent = self.period.flights[index], self._descents[index]
        window, wished = self.period.windows[flight.id], self.period.problem.wish(flight.id).runway_time
        if wished is None:
            return f"no step of the shift lies in its entry window, {window.least_s:+.0f} to {window.most_s:+.0f} s"
        first, last = (clock(descent.runway_time + shift_s) for shift_s in (window.least_s, window.most_s))
        reach = f"on {descent.path.name} it can land from {first} to {last}"
        return f"the wished time, {clock(wished)}, is out of reach: {reach}"
