"""How fast aircraft lose energy at idle, as tables, so that one array operation serves a batch of mixed types."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from tmadesk.flight.aircraft import Aircraft
from tmadesk.flight.atmosphere import cas_to_mach
from tmadesk.flight.lookup import Place, grid
from tmadesk.model.units import Floats, Ints

ALTITUDES_M = np.arange(-1000.0, 16001.0, 500.0)
SPEEDS_MPS = np.arange(30.0, 200.1, 2.0)
LEAST_SLOPE = 0.01  # no aircraft glides better, whatever a model says far outside its range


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
        place = Place(ALTITUDES_M, altitude_m, SPEEDS_MPS, cas_mps)
        clean = place.within(self._clean, kind)
        return clean if gear is None else clean + gear * place.within(self._gear, kind)


@lru_cache(maxsize=512)
def _tables(aircraft: Aircraft) -> Floats:
    """The slope with the gear up, and what the gear adds."""
    altitude, cas = grid(ALTITUDES_M, SPEEDS_MPS)
    mach, performance = np.minimum(cas_to_mach(cas, altitude), 0.99), aircraft.performance
    up, down = (performance.drag_n(mach, altitude, aircraft.flaps(cas), gear) for gear in (0.0, 1.0))
    slope, gear = np.array([up - aircraft.idle_thrust_n(mach, altitude), down - up]) / aircraft.weight_n
    return np.array([slope.clip(min=LEAST_SLOPE), gear])
