"""An aircraft type as the descent model flies it."""

from dataclasses import dataclass
from typing import Literal, Protocol

import numpy as np

from tmadesk.flight.atmosphere import G, mach_to_cas
from tmadesk.model.units import FT, KT, Floats

Kind = Literal["jet", "turboprop", "piston"]
ByMode = tuple[float, float, float, float]
"""At the certified idle, approach, climb-out and take-off settings."""

MODE_THRUST_SHARES: ByMode = (0.07, 0.30, 0.85, 1.0)
LANDING_MASS_SHARE = 0.9
GEAR_DOWN_M = 2000 * FT
GEAR_MARGIN_MPS = 25 * KT  # above the approach speed


@dataclass(frozen=True)
class Engine:
    """One jet engine's entry in the ICAO emissions databank. Emission indices are in g/kg."""

    name: str
    rated_thrust_n: float
    bypass_ratio: float
    fuel_flow_kgps: ByMode
    nox: ByMode
    co: ByMode
    hc: ByMode


class Performance(Protocol):
    """Forces and fuel of the whole aircraft, on arrays. `flaps` and `gear` run from 0, up, to 1, set for landing."""

    def drag_n(self, mach: Floats, altitude_m: Floats, flaps: Floats | float = 0, gear: Floats | float = 0) -> Floats:
        """With lift equal to weight."""
        ...

    def idle_thrust_n(self, mach: Floats, altitude_m: Floats) -> Floats: ...

    def fuel_flow_kgps(self, thrust_n: Floats, mach: Floats, altitude_m: Floats) -> Floats:
        """Never less than at idle."""
        ...


@dataclass(frozen=True, eq=False)
class Aircraft:
    """`type` is the type really flown; `note` says so when that is not the one asked for."""

    type: str
    kind: Kind
    performance: Performance
    mass_kg: float
    max_takeoff_mass_kg: float
    engine_count: int
    engine_mount: Literal["wing", "rear", "nose"]
    engine: Engine | None  # jets only
    approach_cas_mps: float
    clean_cas_mps: float  # the least without flaps, at low altitude
    descent_cas_mps: float
    max_cas_mps: float
    cruise_mach: float
    max_mach: float
    cruise_altitude_m: float
    ceiling_m: float
    approach_idle_n: float = 0.0  # what the engines add to their idle thrust once the flaps are out
    note: str | None = None

    @property
    def weight_n(self) -> float:
        return self.mass_kg * G

    def flaps(self, cas_mps: Floats) -> Floats:
        """They come out steadily between the least clean speed and the approach speed."""
        return np.clip((self.clean_cas_mps - cas_mps) / (self.clean_cas_mps - self.approach_cas_mps), 0, 1)

    def gear(self, cas_mps: Floats, height_m: Floats) -> Floats:
        return gear_down(cas_mps - self.approach_cas_mps, height_m)

    def idle_thrust_n(self, mach: Floats, altitude_m: Floats) -> Floats:
        """The least thrust, with the flaps that the speed needs."""
        approach = self.approach_idle_n * first_stage(self.flaps(mach_to_cas(mach, altitude_m)))
        return self.performance.idle_thrust_n(mach, altitude_m) + approach

    def above_idle(self, share: Floats, mach: Floats, altitude_m: Floats) -> tuple[Floats, Floats]:
        """Thrust and fuel flow, with thrust above idle given as a `share` of the weight."""
        thrust = self.idle_thrust_n(mach, altitude_m) + self.weight_n * share
        return thrust, self.performance.fuel_flow_kgps(thrust, mach, altitude_m)

    def needed_thrust_n(self, mach: Floats, altitude_m: Floats, height_m: Floats, energy_slope: Floats) -> Floats:
        """The total energy equation. Less than idle thrust means speed brakes.

        `energy_slope` is the gain of true height plus TAS²/2g for each metre flown through the air.
        """
        cas = mach_to_cas(mach, altitude_m)
        drag = self.performance.drag_n(mach, altitude_m, self.flaps(cas), self.gear(cas, height_m))
        return drag + self.weight_n * energy_slope


def first_stage(flaps: Floats | float) -> Floats:
    """How far the slats and the first flap setting are out."""
    return np.clip((np.asarray(flaps) - 0.05) / 0.15, 0, 1)


def gear_down(above_approach_mps: Floats, height_m: Floats) -> Floats:
    """The gear is down when the aircraft is both low above the runway and slow."""
    low = np.clip(1 + (GEAR_DOWN_M - height_m) / (300 * FT), 0, 1)
    return low * np.clip(1 + (GEAR_MARGIN_MPS - above_approach_mps) / (20 * KT), 0, 1)
