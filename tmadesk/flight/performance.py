"""The built-in drag, idle thrust and fuel flow. docs/descents.md gives the reasons and the errors."""

from dataclasses import dataclass

import numpy as np

from tmadesk.flight.aircraft import MODE_THRUST_SHARES, Engine, first_stage
from tmadesk.flight.atmosphere import (
    SEA_LEVEL_DENSITY,
    SEA_LEVEL_K,
    SEA_LEVEL_PA,
    isa_temperature_k,
    pressure_pa,
    sound_mps,
)
from tmadesk.model.units import Floats

FIRST_STAGE_CD = 0.015
FULL_FLAPS_CD = 0.06  # more than that
STATIC_IDLE_SHARE = 0.035  # of rated thrust
ZERO_THRUST_MACH = 0.43  # where ram drag cancels the gross thrust of an idling jet
FLIGHT_IDLE_FLOW_SHARE = 0.79  # of the flow certified at 7 % thrust
IDLE_FLOW_POWER = 0.33  # of the pressure ratio
RAM_FUEL_KG_PER_NS = 1.0e-5  # what a newton costs more at Mach 1 than at rest
WINDMILLING_SHARE = 0.005  # drag of idling propellers, of the weight


@dataclass(frozen=True)
class Airframe:
    """A parabolic drag polar, with Lock's fourth-power drag rise above the critical Mach number."""

    weight_n: float
    wing_area_m2: float
    cd0: float
    induced: float
    gear_cd: float
    critical_mach: float

    @property
    def least_drag_cas_mps(self) -> float:
        best_lift = (self.cd0 / self.induced) ** 0.5
        return (2 * self.weight_n / (SEA_LEVEL_DENSITY * self.wing_area_m2 * best_lift)) ** 0.5

    def drag_n(self, mach: Floats, altitude_m: Floats, flaps: Floats | float = 0, gear: Floats | float = 0) -> Floats:
        force = 0.7 * self.wing_area_m2 * pressure_pa(altitude_m) * np.square(mach)
        wave = 20 * np.square(np.square(np.maximum(mach - self.critical_mach, 0)))
        high_lift = FIRST_STAGE_CD * first_stage(flaps) + FULL_FLAPS_CD * np.square(flaps)
        parasitic = self.cd0 + wave + high_lift + self.gear_cd * gear
        return force * parasitic + self.induced * self.weight_n**2 / force


@dataclass(frozen=True)
class Jet(Airframe):
    engine: Engine
    engine_count: int

    def idle_thrust_n(self, mach: Floats, altitude_m: Floats) -> Floats:
        return self._idle_thrust_n(mach, pressure_pa(altitude_m) / SEA_LEVEL_PA)

    def fuel_flow_kgps(self, thrust_n: Floats, mach: Floats, altitude_m: Floats) -> Floats:
        idle_flow, *_, takeoff_flow = self.engine.fuel_flow_kgps
        pressure_ratio = pressure_pa(altitude_m) / SEA_LEVEL_PA
        at_rest = (takeoff_flow - idle_flow) / ((1 - MODE_THRUST_SHARES[0]) * self.engine.rated_thrust_n)
        per_newton = (at_rest + RAM_FUEL_KG_PER_NS * mach) * np.sqrt(isa_temperature_k(altitude_m) / SEA_LEVEL_K)
        above_idle = np.maximum(thrust_n - self._idle_thrust_n(mach, pressure_ratio), 0)
        at_idle = FLIGHT_IDLE_FLOW_SHARE * self.engine_count * idle_flow * pressure_ratio**IDLE_FLOW_POWER
        return at_idle + per_newton * above_idle

    def _idle_thrust_n(self, mach: Floats, pressure_ratio: Floats) -> Floats:
        static = STATIC_IDLE_SHARE * self.engine_count * self.engine.rated_thrust_n
        return static * pressure_ratio * (1 - mach / ZERO_THRUST_MACH)


@dataclass(frozen=True)
class Propeller(Airframe):
    idle_flow_kgps: float  # at sea level
    fuel_kg_per_j: float  # for each further joule of thrust work

    def idle_thrust_n(self, mach: Floats, altitude_m: Floats) -> Floats:
        return np.full(np.broadcast(mach, altitude_m).shape, -WINDMILLING_SHARE * self.weight_n)

    def fuel_flow_kgps(self, thrust_n: Floats, mach: Floats, altitude_m: Floats) -> Floats:
        above_idle = np.maximum(thrust_n - self.idle_thrust_n(mach, altitude_m), 0)
        power_w = above_idle * mach * sound_mps(isa_temperature_k(altitude_m))
        return self.idle_flow_kgps * np.sqrt(pressure_pa(altitude_m) / SEA_LEVEL_PA) + self.fuel_kg_per_j * power_w
