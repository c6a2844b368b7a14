"""What the trees' panel asks of a worker. Nothing here imports Qt."""

from tmadesk.files.problem import load_problem
from tmadesk.model.progress import Listener
from tmadesk.model.project import Project
from tmadesk.model.schedule import Schedule
from tmadesk.planning.tree import changes


def smallest_changes(project: Project, listener: Listener) -> tuple[int, Schedule] | None:
    return changes.smallest_changes(load_problem(project), listener)
