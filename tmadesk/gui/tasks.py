"""What the window asks of its workers. Nothing here imports Qt."""

from typing import TYPE_CHECKING

from tmadesk.files.problem import load_problem
from tmadesk.model.progress import Listener
from tmadesk.model.project import Project
from tmadesk.model.schedule import Schedule
from tmadesk.planning import solve

if TYPE_CHECKING:
    from tmadesk.analysis.comparison import Comparison


def schedule(project: Project, listener: Listener) -> Schedule:
    return solve.solve(load_problem(project), listener)


def smallest_shift(project: Project, listener: Listener) -> tuple[float, Schedule] | None:
    return solve.smallest_shift(load_problem(project), listener)


def compare(first: Project, second: Project, names: tuple[str, str], listener: Listener) -> "Comparison":
    """Two solved designs on the same traffic."""
    from tmadesk.analysis.comparison import compare_schedules  # a worker that only solves starts sooner without it

    assert first.schedule is not None and second.schedule is not None
    sides = load_problem(first), first.schedule, load_problem(second), second.schedule
    return compare_schedules(*sides, names, listener)
