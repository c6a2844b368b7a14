"""The input of every planner."""

from dataclasses import dataclass
from functools import cached_property

from tmadesk.flight.fleet import Fleet
from tmadesk.flight.weather import Weather
from tmadesk.model.project import Project, Wish


@dataclass(frozen=True, eq=False)
class Problem:
    """A project with the weather and performance data that it names, loaded."""

    project: Project
    weather: Weather
    fleet: Fleet

    @cached_property
    def _wishes(self) -> dict[str, Wish]:
        return {wish.flight_id: wish for wish in self.project.wishes}

    def wish(self, flight_id: str) -> Wish:
        return self._wishes.get(flight_id, Wish(flight_id))
