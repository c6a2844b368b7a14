import numpy as np
import pytest

from tmadesk.flight.atmosphere import (
    cas_to_mach,
    cas_to_tas,
    crossover_m,
    isa_temperature_k,
    mach_to_cas,
    pressure_altitude_m,
    pressure_pa,
    tas_to_cas,
)
from tmadesk.model.units import FT, KT


@pytest.mark.parametrize(
    ("metres", "kelvin", "pascals"),
    [(0, 288.15, 101325), (5000, 255.65, 54020), (11000, 216.65, 22632), (15000, 216.65, 12045)],
)
def test_the_standard_atmosphere_has_its_published_values(metres, kelvin, pascals):
    assert isa_temperature_k(metres) == pytest.approx(kelvin)
    assert pressure_pa(metres) == pytest.approx(pascals, abs=1)
    assert pressure_altitude_m(pascals) == pytest.approx(metres, abs=0.5)


@pytest.mark.parametrize(("feet", "cas", "tas"), [(0, 140, 140), (6000, 250, 272.30), (28000, 290, 437.87)])
def test_true_airspeeds_are_those_of_a_performance_table(feet, cas, tas):
    assert cas_to_tas(cas * KT, feet * FT) / KT == pytest.approx(tas, abs=0.02)


def test_conversions_undo_each_other():
    cas, altitude = np.random.default_rng(1).uniform([[40], [-500]], [[170], [13000]], (2, 200))
    mach = cas_to_mach(cas, altitude)
    assert mach_to_cas(mach, altitude) == pytest.approx(cas)
    assert tas_to_cas(cas_to_tas(cas, altitude, 270.0), altitude, 270.0) == pytest.approx(cas)
    assert crossover_m(cas, mach) == pytest.approx(altitude, abs=0.01)
