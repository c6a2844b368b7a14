"""Movements by the hour."""

from collections.abc import Sequence

import numpy as np

HOUR_S = 3600.0


def busiest_hour(times: Sequence[float]) -> tuple[float, int]:
    """The start, on a whole minute, of the first sixty minutes that hold most of `times`, and how many they hold."""
    ordered = np.sort(times)
    starts = ordered // 60 * 60
    counts = np.searchsorted(ordered, starts + HOUR_S) - np.searchsorted(ordered, starts)
    return float(starts[counts.argmax()]), int(counts.max())
