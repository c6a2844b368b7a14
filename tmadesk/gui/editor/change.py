"""What a gesture would do if it ended now."""

from dataclasses import dataclass

from tmadesk.model.airspace import Airspace
from tmadesk.model.parts import Part


@dataclass(frozen=True)
class Change:
    text: str  # of its undo step
    airspace: Airspace
    readout: str = ""  # shown beside the pointer
    part: Part | None = None  # selected afterwards
