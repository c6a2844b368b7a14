"""Stops a search from deep inside."""

import time
from dataclasses import dataclass


class OutOfTime(Exception):
    """A deadline has passed."""


@dataclass(frozen=True)
class Deadline:
    at: float

    @classmethod
    def after(cls, seconds: float) -> "Deadline":
        return cls(time.perf_counter() + seconds)

    @property
    def left_s(self) -> float:
        return max(0.0, self.at - time.perf_counter())

    def share(self, fraction: float) -> "Deadline":
        """The deadline for a task that may have this much of the time left."""
        return Deadline.after(self.left_s * min(1.0, fraction))

    def check(self) -> None:
        if time.perf_counter() > self.at:
            raise OutOfTime
