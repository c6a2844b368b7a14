"""The project's mixed-integer program as an MPS file."""

from pathlib import Path

from tmadesk.files.atomic import write_atomically
from tmadesk.files.problem import load_problem
from tmadesk.model.progress import Listener, Progress
from tmadesk.model.project import Project
from tmadesk.planning.solve import mps_text


def write(project: Project, path: Path, listener: Listener) -> list[str]:
    listener(Progress("Building the model"))
    write_atomically(path, mps_text(load_problem(project)))
    return []
