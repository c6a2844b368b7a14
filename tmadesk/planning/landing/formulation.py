"""A group as a mixed-integer program. A pair whose order is forced gets no variable, and one that is clear no row."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
import pyomo.environ as pyo

from tmadesk.planning.landing.group import Group, Option
from tmadesk.planning.landing.instance import Score, Slot
from tmadesk.planning.mip import Mip, from_pyomo, solve_mip


def group_mip(group: Group) -> Mip:
    return from_pyomo(_Model(group).model)[0]


def solve_group(group: Group, time_limit_s: float) -> tuple[dict[int, Slot] | None, Score]:
    """The best slots that HiGHS finds, and its bound."""
    stated = _Model(group)
    mip, variables = from_pyomo(stated.model)
    solution = solve_mip(mip, time_limit_s, options={"mip_abs_gap": 1e-6})
    if solution.outcome == "infeasible":  # the known solution is in the model, so this is the solver's mistake
        return None, Score()
    if solution.values is None:
        return None, group.bound(solution.bound)
    # A binary a millionth short of 1 would shave a gap, so the times are found again with the binaries exact.
    whole = solution.values.round()
    lower, upper = np.where(mip.integer, whole, mip.lower), np.where(mip.integer, whole, mip.upper)
    timed = solve_mip(replace(mip, lower=lower, upper=upper, integer=np.zeros_like(mip.integer)), 10.0)
    if timed.values is None:
        return None, group.bound(solution.bound)
    for variable, value in zip(variables, timed.values.tolist(), strict=True):
        variable.set_value(value, skip_validation=True)
    proven = solution.outcome == "optimal" and timed.objective - solution.bound < 1e-2
    return dict(stated.slots()), group.bound(timed.objective if proven else solution.bound)


class _Model:
    def __init__(self, group: Group) -> None:
        self.group = group
        self.model = model = pyo.ConcreteModel()
        model.deviation = pyo.VarList(domain=pyo.NonNegativeReals)
        model.binary = pyo.VarList(domain=pyo.Binary)
        model.time = pyo.VarList()
        model.rows = pyo.ConstraintList()
        self.times: list[Any] = []
        self.left_out: list[Any] = []
        self.takes: list[dict[tuple[Option, int], Any]] = []  # by option and runway
        self.spans: list[tuple[float, float]] = []
        cost = sum(self._add_movement(position) for position in range(group.size))
        model.objective = pyo.Objective(expr=cost)
        for second in range(group.size):
            for first in range(group.near(group.earliest[second], group.latest[second]).start, second):
                self._add_pair(first, second)

    def slots(self) -> Iterator[tuple[int, Slot]]:
        for time, takes in zip(self.times, self.takes, strict=True):
            for (option, runway), taken in takes.items():
                if pyo.value(taken) > 0.5:
                    yield self.group.slot(option, runway, time.value)

    def _add_movement(self, position: int) -> Any:
        """One option on one runway, or none; a time in that window; its deviation. Returns the movement's cost."""
        group, model, options = self.group, self.model, self.group.options[position]
        # The runways are alike, so the nth movement needs no more than the first n.
        ways = list(product(options, range(min(group.runways, position + 1))))
        left_out = model.binary.add() if group.may_leave_out else 0
        target, early_cost, late_cost = options[0].target, options[0].early_cost, options[0].late_cost
        span = min(group.earliest[position], target), max(group.latest[position], target)
        time, early, late = model.time.add(), model.deviation.add(), model.deviation.add()
        time.bounds = span
        takes = {way: model.binary.add() if len(ways) > 1 else 1 - left_out for way in ways}
        if len(ways) > 1:
            model.rows.add(sum(takes.values()) + left_out == 1)
        model.rows.add(time >= sum(way[0].earliest * taken for way, taken in takes.items()) + target * left_out)
        model.rows.add(time <= sum(way[0].latest * taken for way, taken in takes.items()) + target * left_out)
        model.rows.add(time == target - early + late)
        self.times.append(time)
        self.left_out.append(left_out)
        self.takes.append(takes)
        self.spans.append(span)
        return early_cost * early + late_cost * late + group.penalties[position] * left_out

    def _add_pair(self, first: int, second: int) -> None:
        before = self.group.before
        if before[second] >> first & 1:
            self._separate(first, second, 0)
        elif before[first] >> second & 1:
            self._separate(second, first, 0)
        elif any(a.lane == b.lane for a, b in product(self.group.options[first], self.group.options[second])):
            swapped = self.model.binary.add()
            self._separate(first, second, swapped)
            self._separate(second, first, 1 - swapped)

    def _separate(self, leader: int, trailer: int, waived: Any) -> None:
        """t[trailer] >= t[leader] + gap on one runway, and >= t[leader] on any, unless waived or one is left out."""
        overlap = self.spans[leader][1] - self.spans[trailer][0]
        apart = self.times[trailer] - self.times[leader]
        off = waived + self.left_out[leader] + self.left_out[trailer]
        if overlap > 0 and len(self.takes[leader]) * len(self.takes[trailer]) > 1:
            self.model.rows.add(apart >= -overlap * off)
        for (a, runway), a_taken in self.takes[leader].items():
            for (b, other), b_taken in self.takes[trailer].items():
                if (a.lane, runway) == (b.lane, other) and overlap + (gap := self.group.gap[a.kind][b.kind]) > 0:
                    self.model.rows.add(apart >= gap * (a_taken + b_taken - 1) - (overlap + gap) * off)
