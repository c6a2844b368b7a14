"""The public Python interface, described in docs/command-line.md. Every other module may change between releases."""

from collections.abc import Iterable
from dataclasses import replace
from os import PathLike
from pathlib import Path

from tmadesk.files import result
from tmadesk.files.problem import load_problem, load_weather
from tmadesk.files.project import open_project, save_project
from tmadesk.model.errors import InputError
from tmadesk.model.project import Project
from tmadesk.model.schedule import Schedule
from tmadesk.planning import solve as planning

__all__ = ["InputError", "open_project", "save_project", "solve", "with_traffic", "write_result"]


def with_traffic(project: Project, files: Iterable[str | PathLike[str]]) -> tuple[Project, list[str]]:
    """The project with the flights of these recordings or lists, and the lines of the import summary."""
    from tmadesk.files.readers import read_traffic  # slow to import

    imported = read_traffic([Path(file) for file in files], project.airspace, weather=load_weather(project.conditions))
    return replace(project, traffic=imported.traffic, wishes=(), schedule=None), list(imported.summary.lines())


def solve(project: Project) -> Schedule:
    """The best schedule found within the project's time limit. It has passed the checker."""
    return planning.solve(load_problem(project))


def write_result(schedule: Schedule, path: str | PathLike[str]) -> None:
    result.write_result(schedule, Path(path))
