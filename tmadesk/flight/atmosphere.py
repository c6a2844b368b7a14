"""The ICAO standard atmosphere up to 20 km, and airspeeds in it. Altitudes are pressure altitudes.

Every function takes numbers or arrays. A temperature of None is the standard one.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

G = 9.80665
GAS_CONSTANT = 287.05287
SEA_LEVEL_K = 288.15
SEA_LEVEL_PA = 101325.0
SEA_LEVEL_DENSITY = SEA_LEVEL_PA / (GAS_CONSTANT * SEA_LEVEL_K)
SEA_LEVEL_SOUND_MPS = (1.4 * GAS_CONSTANT * SEA_LEVEL_K) ** 0.5
LAPSE_K_PER_M = 0.0065
TROPOPAUSE_M = 11000.0

_TROPOPAUSE_K = SEA_LEVEL_K - LAPSE_K_PER_M * TROPOPAUSE_M
_EXPONENT = G / (GAS_CONSTANT * LAPSE_K_PER_M)
_TROPOPAUSE_PA = SEA_LEVEL_PA * (_TROPOPAUSE_K / SEA_LEVEL_K) ** _EXPONENT
_SCALE_HEIGHT_M = GAS_CONSTANT * _TROPOPAUSE_K / G


def isa_temperature_k(altitude_m: ArrayLike) -> Any:
    return SEA_LEVEL_K - LAPSE_K_PER_M * np.minimum(altitude_m, TROPOPAUSE_M)


def pressure_pa(altitude_m: ArrayLike) -> Any:
    above_m = np.maximum(altitude_m, TROPOPAUSE_M) - TROPOPAUSE_M
    log_ratio = _EXPONENT * np.log(isa_temperature_k(altitude_m) / SEA_LEVEL_K) - above_m / _SCALE_HEIGHT_M
    return SEA_LEVEL_PA * np.exp(log_ratio)


def pressure_altitude_m(pressure: ArrayLike) -> Any:
    """`pressure` is in pascals."""
    below = SEA_LEVEL_K * (1 - (np.maximum(pressure, _TROPOPAUSE_PA) / SEA_LEVEL_PA) ** (1 / _EXPONENT))
    return below / LAPSE_K_PER_M - _SCALE_HEIGHT_M * np.log(np.minimum(pressure, _TROPOPAUSE_PA) / _TROPOPAUSE_PA)


def sound_mps(temperature_k: ArrayLike) -> Any:
    return np.sqrt(np.multiply(temperature_k, 1.4 * GAS_CONSTANT))


def cas_to_mach(cas_mps: ArrayLike, altitude_m: ArrayLike) -> Any:
    return _same_impact(np.divide(cas_mps, SEA_LEVEL_SOUND_MPS), SEA_LEVEL_PA / pressure_pa(altitude_m))


def mach_to_cas(mach: ArrayLike, altitude_m: ArrayLike) -> Any:
    return SEA_LEVEL_SOUND_MPS * _same_impact(mach, pressure_pa(altitude_m) / SEA_LEVEL_PA)


def cas_to_tas(cas_mps: ArrayLike, altitude_m: ArrayLike, temperature_k: ArrayLike | None = None) -> Any:
    return cas_to_mach(cas_mps, altitude_m) * _sound_at(altitude_m, temperature_k)


def tas_to_cas(tas_mps: ArrayLike, altitude_m: ArrayLike, temperature_k: ArrayLike | None = None) -> Any:
    return mach_to_cas(tas_mps / _sound_at(altitude_m, temperature_k), altitude_m)


def crossover_m(cas_mps: ArrayLike, mach: ArrayLike) -> Any:
    """The altitude at which the two are the same speed."""
    return pressure_altitude_m(SEA_LEVEL_PA * _impact(np.divide(cas_mps, SEA_LEVEL_SOUND_MPS)) / _impact(mach))


def _sound_at(altitude_m: ArrayLike, temperature_k: ArrayLike | None) -> Any:
    return sound_mps(isa_temperature_k(altitude_m) if temperature_k is None else temperature_k)


def _same_impact(mach: ArrayLike, pressure_ratio: ArrayLike) -> Any:
    """The Mach number that gives the same impact pressure where the static pressure is `pressure_ratio` times less."""
    return np.sqrt(5 * np.expm1(np.log1p(_impact(mach) * pressure_ratio) / 3.5))


def _impact(mach: ArrayLike) -> Any:
    """Impact pressure over static pressure."""
    heating = 1 + 0.2 * np.square(mach)
    return heating * heating * heating * np.sqrt(heating) - 1
