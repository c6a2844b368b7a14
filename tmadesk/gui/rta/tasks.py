"""What the time windows ask of the workers. Nothing here imports Qt."""

from dataclasses import dataclass

from tmadesk.files.problem import load_problem
from tmadesk.model.project import Project
from tmadesk.model.trajectory import Trajectory
from tmadesk.planning.rta.ways import ways_of


@dataclass(frozen=True)
class Extremes:
    earliest: Trajectory
    least_fuel: Trajectory
    latest: Trajectory
    extended_m: float


def extremes(project: Project, flight_id: str, route: str | None, runway: str | None) -> Extremes | None:
    """On the given route or, for a flight that has none, its shortest."""
    ways = ways_of(load_problem(project), [project.traffic.flight[flight_id]])[flight_id]
    for way in ways:
        if route in (None, way.path.name) and runway in (None, way.path.runway.name):
            found = way.envelope
            descents = found.earliest, found.least_fuel, found.latest
            earliest, least_fuel, latest = (descent.trajectory for descent in descents)
            return Extremes(earliest, least_fuel, latest, found.extended_m)
    return None
