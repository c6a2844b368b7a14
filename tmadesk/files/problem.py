"""Loading the weather and performance data that a project names."""

from pathlib import Path

from tmadesk.flight.fleet import Fleet
from tmadesk.flight.weather import ProfileWeather, Weather
from tmadesk.model.project import Conditions, Project
from tmadesk.planning.problem import Problem


def load_problem(project: Project) -> Problem:
    conditions = project.conditions
    return Problem(project, load_weather(conditions), Fleet(conditions.speed_tables, conditions.bada_folder))


def load_weather(conditions: Conditions) -> Weather:
    if conditions.weather_file is None:
        return ProfileWeather(conditions.winds, conditions.isa_offset_k)
    from tmadesk.files.readers.era5 import read_era5  # slow to import, and seldom needed

    return read_era5(Path(conditions.weather_file))
