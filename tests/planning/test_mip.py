import highspy
import numpy as np
import psutil
import pyomo.environ as pyo
import pytest

from tmadesk.planning import mip as bridge
from tmadesk.planning import mip_process
from tmadesk.planning.mip import from_pyomo, mps_text, solve_mip

STUCK_AFTER_ONE_SOLUTION = """
import threading
from tmadesk.planning import mip_process

def stuck(mip, limit, start, improved, options):
    improved(start, 5.0)
    threading.Event().wait()

mip_process.solve_here = stuck
mip_process.serve()
"""


@pytest.fixture(params=["here", "apart"])
def either_process(request, monkeypatch):
    if request.param == "apart":
        monkeypatch.setattr(bridge, "MOST_NONZEROS_HERE", 0)
    before = set(psutil.Process().children())
    yield
    assert set(psutil.Process().children()) <= before


def knapsack(capacity):
    """The best load of 10 is the second and fourth item, worth 90."""
    model = pyo.ConcreteModel()
    model.take = pyo.Var(range(4), domain=pyo.Binary)
    model.room = pyo.Constraint(expr=sum(w * model.take[i] for i, w in enumerate([5, 4, 6, 3])) + 1 <= capacity + 1)
    model.worth = pyo.Objective(expr=100 - sum(v * model.take[i] for i, v in enumerate([10, 40, 30, 50])))
    return from_pyomo(model)


def test_a_pyomo_model_is_solved_with_its_constants(either_process):
    mip, variables = knapsack(10)
    heard = []
    solution = solve_mip(mip, 10, on_incumbent=lambda values, _: heard.append(values), options={"presolve": "off"})
    assert (solution.outcome, solution.objective, solution.bound) == ("optimal", 10, 10)
    assert [variables[column].index() for column in np.flatnonzero(solution.values > 0.5)] == [1, 3]
    assert heard
    assert all(len(values) == 4 for values in heard)


def test_no_time_and_no_solution_are_told_apart(either_process):
    assert solve_mip(knapsack(10)[0], 0).outcome == "unknown"
    impossible = solve_mip(knapsack(-1)[0], 10)
    assert (impossible.outcome, impossible.values) == ("infeasible", None)


def test_an_exception_in_the_callback_reaches_the_caller(either_process):
    def stop(values, bound):
        raise KeyError("enough")

    with pytest.raises(KeyError, match="enough"):
        solve_mip(knapsack(10)[0], 10, on_incumbent=stop, options={"presolve": "off"})


def test_a_solver_that_ignores_its_limit_is_killed_and_its_last_solution_kept(monkeypatch):
    monkeypatch.setattr(mip_process, "ARGUMENTS", ["-c", STUCK_AFTER_ONE_SOLUTION])
    solution = mip_process.solve_apart(knapsack(10)[0], 4, np.array([1.0, 1, 0, 0]), None, None)
    assert (solution.outcome, solution.objective, solution.bound) == ("feasible", 50, 5)


def test_a_solver_that_dies_is_not_taken_for_one_out_of_time(monkeypatch):
    monkeypatch.setattr(mip_process, "ARGUMENTS", ["-c", "raise SystemExit(7)"])
    with pytest.raises(RuntimeError, match="status 7"):
        mip_process.solve_apart(knapsack(10)[0], 60, None, None, None)


def test_other_code_may_have_used_highs_on_more_threads():
    theirs = highspy.Highs()
    theirs.silent()
    theirs.resetGlobalScheduler(True)
    theirs.setOptionValue("threads", 2)
    theirs.addVariable(0, 1)
    assert theirs.run() == highspy.HighsStatus.kOk
    assert solve_mip(knapsack(10)[0], 10).outcome == "optimal"


def test_mps_has_every_section():
    assert {"ROWS", "COLUMNS", "RHS", "BOUNDS", "ENDATA"} <= set(mps_text(knapsack(10)[0]).split())
