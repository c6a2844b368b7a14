"""Noise curves estimated from an aircraft's class and mass, for users without the ANP database."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from tmadesk.analysis.noise.source import NPD_DISTANCES_FT, Mounting, Npd, Source
from tmadesk.flight.aircraft import Aircraft
from tmadesk.model.units import FT, Floats

NoiseClass = Literal["wing jet", "rear jet", "turboprop", "piston"]

THRUST_SHARES = (0.0, 0.04, 0.08, 0.12)
"""Of the weight, from idle to level flight with flaps."""

COEFFICIENTS: dict[NoiseClass, tuple[Sequence[float], Sequence[float]]] = {
    "wing jet": ((74.38, 9.33, 37.32, -16.65, -1.39), (65.82, 9.31, 37.5, -25.24, -1.35)),
    "rear jet": ((74.18, 8.46, 32.27, -17.61, -1.33), (65.74, 7.54, 36.6, -26.46, -1.2)),
    "turboprop": ((77.42, 2.72, 17.74, -17.42, -1.14), (70.2, 1.2, 23.52, -24.64, -1.15)),
    "piston": ((85.69, 22.96, 42.74, -14.56, -0.98), (77.57, 22.47, 40.54, -22.7, -1.05)),
}
"""Of `terms`, for SEL and then LAmax. tools/fit_noise_estimate.py fits them to ANP 2.3."""

ERROR_NOTE = "A type's levels differ from those of ANP by 2 to 3 dB for jets and about 5 dB for turboprops (RMS)."

_MOUNTINGS: dict[NoiseClass, Mounting] = {"wing jet": "wing", "rear jet": "fuselage"}


def noise_class(aircraft: Aircraft) -> NoiseClass:
    if aircraft.kind == "jet":
        return "rear jet" if aircraft.engine_mount == "rear" else "wing jet"
    return aircraft.kind


def terms(mass_kg: float) -> Floats:
    """A constant, mass, thrust, spreading and absorption, indexed [thrust share, NPD distance, term]."""
    share, distance_m = np.meshgrid(THRUST_SHARES, np.array(NPD_DISTANCES_FT) * FT, indexing="ij")
    one = np.ones_like(share)
    return np.stack([one, one * np.log10(mass_kg / 1e4), share, np.log10(distance_m / 300), distance_m / 1000], axis=-1)


def estimated_source(aircraft: Aircraft) -> Source:
    kind, weight_per_engine_n = noise_class(aircraft), aircraft.weight_n / aircraft.engine_count
    thrust_n = np.array(THRUST_SHARES) * weight_per_engine_n
    sel, lamax = (Npd(thrust_n, terms(aircraft.mass_kg) @ np.array(row)) for row in COEFFICIENTS[kind])
    return Source(_MOUNTINGS.get(kind, "propeller"), weight_per_engine_n, sel, lamax)
