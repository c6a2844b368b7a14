"""What the editor asks of the workers. Nothing here imports Qt."""

from tmadesk.files.problem import load_problem
from tmadesk.model.project import Project
from tmadesk.planning.descent_faults import descent_faults
from tmadesk.planning.design_faults import Fault


def flown_faults(project: Project) -> list[Fault]:
    return descent_faults(load_problem(project))
