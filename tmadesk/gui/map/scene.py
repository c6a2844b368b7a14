"""All that the map shows at one moment."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from PySide6.QtGui import QColor

from tmadesk.gui.map.ink import LIGHT, Ink
from tmadesk.gui.theme import entry_colour
from tmadesk.model.airspace import Airspace
from tmadesk.model.project import Project
from tmadesk.model.schedule import Schedule
from tmadesk.planning.audit import Loss


@dataclass(frozen=True, eq=False)
class Scene:
    project: Project
    schedule: Schedule | None = None
    outdated: bool = False  # the schedule is of an earlier state of the project
    flight_id: str | None = None  # the selected flight
    clock: float | None = None  # None outside a replay
    ink: Ink = LIGHT
    losses: Mapping[str, Sequence[Loss]] = field(default_factory=dict)  # of the flown and the planned traffic
    draft: Airspace | None = None  # during a drag, the design as it would be if the button were released

    @property
    def airspace(self) -> Airspace:
        return self.draft or self.project.airspace

    def colour(self, entry: str | None) -> QColor:
        return entry_colour(self.airspace, entry)

    def has_chart_of(self, other: "Scene") -> bool:
        """Whether still layers look the same in both."""
        return self.project is other.project and self.ink is other.ink and (self.clock is None) == (other.clock is None)

    def has_backdrop_of(self, other: "Scene") -> bool:
        """Whether the two differ only in what is painted for every frame."""
        return self.has_chart_of(other) and self.schedule is other.schedule and self.outdated == other.outdated
