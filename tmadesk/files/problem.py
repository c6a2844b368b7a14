"""Loading the weather and performance data that a project names."""

from pathlib import Path

from tmadesk.flight.fleet import Fleet
from tmadesk.flight.gridded_weather import weather_gap
from tmadesk.flight.weather import ProfileWeather, Weather
from tmadesk.model.airspace import Airspace
from tmadesk.model.project import Conditions, Project
from tmadesk.planning.problem import Problem


def load_problem(project: Project) -> Problem:
    conditions = project.conditions
    weather = load_weather(conditions, project.airspace)
    gap = weather_gap(weather, project.airspace, project.traffic)
    return Problem(project, weather, Fleet(conditions.speed_tables, conditions.bada_folder), (gap,) if gap else ())


def load_weather(conditions: Conditions, airspace: Airspace | None = None) -> Weather:
    """With an airspace, only the part of a weather file around it is read."""
    if conditions.weather_file is None:
        return ProfileWeather(conditions.winds, conditions.isa_offset_k)
    from tmadesk.files.readers.era5 import read_era5  # slow to import, and seldom needed

    return read_era5(Path(conditions.weather_file), airspace)
