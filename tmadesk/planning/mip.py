"""The bridge to HiGHS. A model comes as arrays or from Pyomo; better solutions stream out as they are found."""

import math
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import highspy
import numpy as np

from tmadesk.model.units import Bools, Floats, Ints

Outcome = Literal["optimal", "feasible", "infeasible", "unknown"]
Incumbent = Callable[[Floats, float], None]
"""Takes a better solution and the bound so far."""
Options = dict[str, float | str | bool]

MOST_NONZEROS_HERE = 100_000
"""A larger model is solved in a process that can be killed."""


@dataclass(frozen=True)
class Mip:
    """Minimise `cost @ x + offset`. Row r has `coefficients[starts[r]:starts[r + 1]]` in those `columns`."""

    cost: Floats
    lower: Floats
    upper: Floats
    integer: Bools
    row_lower: Floats
    row_upper: Floats
    starts: Ints
    columns: Ints
    coefficients: Floats
    offset: float = 0.0


@dataclass(frozen=True)
class Solution:
    outcome: Outcome
    values: Floats | None = None
    objective: float = math.inf
    bound: float = -math.inf
    row_prices: Floats | None = None  # the duals, of a model with no integers


def from_pyomo(model: Any) -> tuple[Mip, list[Any]]:
    """A linear, minimising Pyomo model as arrays, and its variables in column order. Unused ones are left out."""
    from pyomo.environ import Constraint, Objective, value
    from pyomo.repn import generate_standard_repn

    variables: list[Any] = []
    column_of: dict[int, int] = {}

    def linear(expression: Any) -> tuple[list[int], list[float], float]:
        terms = generate_standard_repn(expression, quadratic=False)
        for variable in terms.linear_vars:
            if column_of.setdefault(id(variable), len(variables)) == len(variables):
                variables.append(variable)
        return [column_of[id(v)] for v in terms.linear_vars], list(terms.linear_coefs), value(terms.constant)

    (objective,) = model.component_data_objects(Objective, active=True)
    costed, costs, offset = linear(objective.expr)
    starts, columns, coefficients, limits = [0], [], [], []
    for row in model.component_data_objects(Constraint, active=True):
        row_columns, row_coefficients, constant = linear(row.body)
        columns += row_columns
        coefficients += row_coefficients
        starts.append(len(columns))
        limits.append([limit - constant for limit in _limits(row)])
    cost = np.zeros(len(variables))
    cost[costed] = costs
    lower, upper = np.array([_limits(variable) for variable in variables]).reshape(-1, 2).T
    row_lower, row_upper = np.array(limits).reshape(-1, 2).T
    integer = np.array([variable.is_integer() for variable in variables], dtype=bool)
    matrix = np.array(starts), np.array(columns, dtype=np.int64), np.array(coefficients, dtype=float)
    return Mip(cost, lower, upper, integer, row_lower, row_upper, *matrix, offset), variables


def _limits(part: Any) -> tuple[float, float]:
    return -math.inf if part.lb is None else float(part.lb), math.inf if part.ub is None else float(part.ub)


def solve_mip(
    mip: Mip,
    time_limit_s: float,
    *,
    start: Floats | None = None,
    on_incumbent: Incumbent | None = None,
    options: Options | None = None,
) -> Solution:
    """Solve to a proven optimum or the time limit. An exception from `on_incumbent` stops the solver and is raised."""
    if time_limit_s <= 0:
        return Solution("unknown")
    if not len(mip.cost):
        holds = (mip.row_lower <= 0).all() and (mip.row_upper >= 0).all()
        return Solution("optimal", np.zeros(0), mip.offset, mip.offset) if holds else Solution("infeasible")
    if len(mip.columns) > MOST_NONZEROS_HERE:
        from tmadesk.planning.mip_process import solve_apart

        return solve_apart(mip, time_limit_s, start, on_incumbent, options)
    return solve_here(mip, time_limit_s, start, on_incumbent, options)


def solve_here(
    mip: Mip, time_limit_s: float, start: Floats | None, on_incumbent: Incumbent | None, options: Options | None
) -> Solution:
    highs = _load(mip)
    for name, setting in {"time_limit": float(time_limit_s), "mip_rel_gap": 0.0, **(options or {})}.items():
        highs.setOptionValue(name, setting)
    if start is not None:
        highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
    raised: list[BaseException] = []

    def improved(event: Any) -> None:
        try:
            if on_incumbent is not None and not raised:
                on_incumbent(np.array(event.data_out.mip_solution), event.data_out.mip_dual_bound)
        except BaseException as error:  # it must not unwind through the solver
            raised.append(error)

    if on_incumbent is not None:
        highs.cbMipImprovingSolution.subscribe(improved)
        highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(bool(raised)))
    _run(highs)
    if raised:
        raise raised[0]
    return _solution(highs, bool(mip.integer.any()))


class Relaxation:
    """A linear program that gains rows between solves, each of which starts where the last one ended."""

    def __init__(self, mip: Mip) -> None:
        self._highs = _load(mip)
        self._highs.setOptionValue("presolve", "off")
        self._highs.setOptionValue("simplex_scale_strategy", 0)
        self.work = 0.0  # iterations times non-zeros: it grows like the time taken, but is the same on every run

    def drop(self, rows: Ints) -> None:
        self._highs.deleteRows(len(rows), rows.astype(np.int32))

    def add_at_most_one(self, rows: Sequence[Ints]) -> None:
        columns = np.concatenate(rows).astype(np.int32)
        starts = np.cumsum([0, *map(len, rows[:-1])]).astype(np.int32)
        limits = np.full(len(rows), -math.inf), np.ones(len(rows))
        self._highs.addRows(len(rows), *limits, len(columns), starts, columns, np.ones(len(columns)))

    def solve(self, time_limit_s: float) -> Solution:
        if time_limit_s <= 0:
            return Solution("unknown")
        self._highs.setOptionValue("time_limit", self._highs.getRunTime() + time_limit_s)
        _run(self._highs)
        self.work += (self._highs.getInfo().simplex_iteration_count + 50) * self._highs.getNumNz()
        return _solution(self._highs, has_integers=False)


def mps_text(mip: Mip) -> str:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "model.mps"
        _load(mip).writeModel(str(path))
        return path.read_text(encoding="ascii")


def _load(mip: Mip) -> Any:
    highs: Any = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    sizes = len(mip.cost), len(mip.row_lower), len(mip.columns)
    layout = int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize), mip.offset
    limits = mip.lower, mip.upper, mip.row_lower, mip.row_upper
    matrix = mip.starts.astype(np.int32), mip.columns.astype(np.int32), mip.coefficients
    highs.passModel(*sizes, *layout, mip.cost, *limits, *matrix, mip.integer.astype(np.int32))
    return highs


def _run(highs: Any) -> None:
    """HiGHS refuses to start if other code in this process has run it on another number of threads."""
    if highs.run() == highspy.HighsStatus.kError:
        highs.resetGlobalScheduler(True)
        highs.run()


def _solution(highs: Any, has_integers: bool) -> Solution:
    status, info = highs.getModelStatus(), highs.getInfo()
    if status in (highspy.HighsModelStatus.kInfeasible, highspy.HighsModelStatus.kUnboundedOrInfeasible):
        return Solution("infeasible", bound=math.inf)
    proven = status == highspy.HighsModelStatus.kOptimal
    objective = info.objective_function_value
    bound = info.mip_dual_bound if has_integers else objective if proven else -math.inf
    # With no incumbent HiGHS still hands back a vector, of zeros.
    if info.primal_solution_status != int(highspy.SolutionStatus.kSolutionStatusFeasible):
        return Solution("unknown", bound=bound)
    found = highs.getSolution()
    prices = np.array(found.row_dual) if proven and not has_integers else None
    return Solution("optimal" if proven else "feasible", np.array(found.col_value), objective, bound, prices)
