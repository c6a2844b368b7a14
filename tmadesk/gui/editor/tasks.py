"""What the editor asks of the workers. Nothing here imports Qt."""

from pathlib import Path

from tmadesk.files.problem import load_problem
from tmadesk.files.readers.airports import airport_airspace, find_airports
from tmadesk.model.airspace import Airspace
from tmadesk.model.project import Project
from tmadesk.planning.descent_faults import descent_faults
from tmadesk.planning.design_faults import Fault


def flown_faults(project: Project) -> list[Fault]:
    return descent_faults(load_problem(project))


def airports_named(text: str) -> list[Airspace]:
    return [airport_airspace(code) for code, _ in find_airports(text)]


def airports_of(paths: list[Path]) -> list[Airspace]:
    from tmadesk.files.readers.locate import recorded_airports  # slow to import

    return [airport_airspace(code) for code in recorded_airports(paths)]
