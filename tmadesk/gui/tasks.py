"""What the window asks of its workers. Nothing here imports Qt."""

from tmadesk.files.problem import load_problem
from tmadesk.model.progress import Listener
from tmadesk.model.project import Project
from tmadesk.model.schedule import Schedule
from tmadesk.planning import solve


def schedule(project: Project, listener: Listener) -> Schedule:
    return solve.solve(load_problem(project), listener)


def smallest_shift(project: Project, listener: Listener) -> tuple[float, Schedule] | None:
    return solve.smallest_shift(load_problem(project), listener)
