"""How long work tells its caller how it is going."""

from collections.abc import Callable
from dataclasses import dataclass

from tmadesk.model.schedule import Schedule


@dataclass(frozen=True)
class Progress:
    stage: str
    fraction: float | None = None
    schedule: Schedule | None = None  # better than any sent before
    bound: float | None = None


Listener = Callable[[Progress], None]


def ignore(progress: Progress) -> None:
    """The listener of a caller that does not care."""
