"""How fast aircraft lose energy at idle, as tables, so that one array operation serves a batch of mixed types."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from tmadesk.flight.aircraft import Aircraft
from tmadesk.flight.atmosphere import cas_to_mach
from tmadesk.model.units import Floats, Ints

ALTITUDES_M = np.arange(-1000.0, 16001.0, 500.0)
SPEEDS_MPS = np.arange(30.0, 200.1, 2.0)


class Glide:
    """`kind` numbers each of the given aircraft; look-ups take those numbers."""

    def __init__(self, aircraft: Sequence[Aircraft]) -> None:
        numbers = {each: number for number, each in enumerate(dict.fromkeys(aircraft))}
        self.types = list(numbers)
        self.kind: Ints = np.array([numbers[each] for each in aircraft])
        self._clean, self._gear = np.concatenate([_tables(each) for each in numbers], axis=1)

    def figure(self, name: str, kind: Ints) -> Floats:
        return np.array([getattr(each, name) for each in self.types])[kind]

    def slope(self, kind: Ints, altitude_m: Floats, cas_mps: Floats, gear: Floats | None = None) -> Floats:
        """(drag - idle thrust) / weight, with the flaps that the speed needs."""
        row, up = _cell(altitude_m, ALTITUDES_M)
        column, right = _cell(cas_mps, SPEEDS_MPS)
        below = (kind * len(ALTITUDES_M) + row) * len(SPEEDS_MPS) + column

        def look_up(table: Floats) -> Floats:
            low, high = (table[at] + right * (table[at + 1] - table[at]) for at in (below, below + len(SPEEDS_MPS)))
            return low + up * (high - low)

        return look_up(self._clean) if gear is None else look_up(self._clean) + gear * look_up(self._gear)


@lru_cache(maxsize=512)
def _tables(aircraft: Aircraft) -> Floats:
    """The slope with the gear up, and what the gear adds."""
    altitude, cas = (axis.ravel() for axis in np.meshgrid(ALTITUDES_M, SPEEDS_MPS, indexing="ij"))
    mach, performance = np.minimum(cas_to_mach(cas, altitude), 0.99), aircraft.performance
    up, down = (performance.drag_n(mach, altitude, aircraft.flaps(cas), gear) for gear in (0.0, 1.0))
    return np.array([up - performance.idle_thrust_n(mach, altitude), down - up]) / aircraft.weight_n


def _cell(value: Floats, axis: Floats) -> tuple[Ints, Floats]:
    place = np.minimum(np.maximum((value - axis[0]) / (axis[1] - axis[0]), 0), len(axis) - 1.000001)
    index = place.astype(np.int64)
    return index, place - index
