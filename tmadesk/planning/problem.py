"""The input of every planner."""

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

    @cached_property
    def _wishes(self) -> dict[str, Wish]:
        return {wish.flight_id: wish for wish in self.project.wishes}

    def wish(self, flight_id: str) -> Wish:
        return self._wishes.get(flight_id, Wish(flight_id))

    def with_settings(self, **changes: Any) -> "Problem":
        return replace(self, project=replace(self.project, settings=replace(self.project.settings, **changes)))

    def with_shift(self, shift_s: float) -> "Problem":
        """With one largest shift for all flights. Required times still keep to each flight's own window."""
        if self.project.settings.method == "rta":
            return self.with_settings(window_limit_s=shift_s)
        return self.with_settings(max_shift_s=shift_s, horizon_m=None)
