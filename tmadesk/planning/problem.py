"""The input of every planner."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from tmadesk.flight.fleet import Fleet
from tmadesk.flight.weather import Weather
from tmadesk.model.project import Project, Wish


@dataclass(frozen=True, eq=False)
class Problem:
    """A project with the weather and performance data that it names, loaded."""

    project: Project
    weather: Weather
    fleet: Fleet
    notes: tuple[str, ...] = ()  # what the user should know about those data
    window_cut_s: float = math.inf  # required times: how far from its estimate any flight may be moved

    @cached_property
    def _wishes(self) -> dict[str, Wish]:
        return {wish.flight_id: wish for wish in self.project.wishes}

    def wish(self, flight_id: str) -> Wish:
        return self._wishes.get(flight_id, Wish(flight_id))

    def with_settings(self, **changes: Any) -> "Problem":
        return replace(self, project=replace(self.project, settings=replace(self.project.settings, **changes)))
