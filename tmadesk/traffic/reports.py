"""Position reports as a recording gives them, and the account of what becomes of them."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from tmadesk.model.units import Bools, Floats, Ints


class Label(NamedTuple):
    """What a recording says of the aircraft behind a report. What it does not say is ""."""

    flight: str = ""
    address: str = ""
    callsign: str = ""
    type: str = ""
    wake: str = ""
    origin: str = ""
    destination: str = ""

    @property
    def aircraft(self) -> str:
        """Two aircraft can share a callsign, so it is the last resort."""
        return self.flight or self.address or self.callsign

    @property
    def name(self) -> str:
        return self.callsign or self.address or self.flight or "unnamed"


class Reports(NamedTuple):
    """Columns of equal length, with NaN for what is missing. `label` is an index into the recording's labels."""

    time: Floats
    lat: Floats
    lon: Floats
    altitude_m: Floats
    ground_speed_mps: Floats
    cas_mps: Floats
    on_ground: Bools
    label: Ints

    def take(self, rows: Any) -> "Reports":
        return Reports(*(column[rows] for column in self))

    @staticmethod
    def joined(parts: list["Reports"]) -> "Reports":
        """Empties `parts` as it goes, so that a long recording is not in memory twice."""
        columns = [list(pieces) for pieces in zip(*parts, strict=True)]
        parts.clear()
        return Reports(*(np.concatenate(columns.pop(0)) for _ in Reports._fields))


def usual_label(labels: Sequence[Label], indices: Ints) -> Label:
    """The commonest value of each field. An aircraft can briefly show another's callsign, or none."""
    if (indices == indices[0]).all():
        return labels[indices[0]]
    found, counts = np.unique(indices, return_counts=True)
    ranked = [labels[index] for index in found[np.argsort(-counts, kind="stable")]]
    return Label(*(next(filter(None, values), "") for values in zip(*ranked, strict=True)))


@dataclass
class Tally:
    """Counts of reports by what was wrong with them, and names of tracks by why they gave no flight."""

    dropped: Counter[str] = field(default_factory=Counter)
    repaired: Counter[str] = field(default_factory=Counter)
    left_out: defaultdict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
