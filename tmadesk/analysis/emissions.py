"""What engines emit: CO2 and SOx in proportion to fuel, and NOx, CO and HC by Boeing's Fuel Flow Method 2."""

from collections.abc import Iterable
from dataclasses import astuple, dataclass

import numpy as np

from tmadesk.flight.aircraft import Aircraft, ByMode, Engine
from tmadesk.flight.atmosphere import SEA_LEVEL_K, SEA_LEVEL_PA, pressure_pa, sound_mps
from tmadesk.flight.weather import Weather
from tmadesk.model.trajectory import Trajectory
from tmadesk.model.units import Floats

CO2_PER_FUEL = 3.16
SOX_PER_FUEL = 0.00084
RELATIVE_HUMIDITY = 0.6

_INSTALLATION = np.array([1.100, 1.020, 1.013, 1.010])  # on the wing, an engine burns more than on the test bed
_REFERENCE_HUMIDITY = 0.00634
_LEAST_INDEX = 1e-4  # stands for a certified zero, which has no logarithm


@dataclass(frozen=True)
class Emissions:
    """`sum(parts, Emissions())` adds flights up."""

    co2_kg: float = 0.0
    sox_kg: float = 0.0
    nox_kg: float = 0.0
    co_kg: float = 0.0
    hc_kg: float = 0.0

    def __add__(self, other: "Emissions") -> "Emissions":
        return Emissions(*(a + b for a, b in zip(astuple(self), astuple(other), strict=True)))


def emissions(track: Trajectory, aircraft: Aircraft, weather: Weather) -> Emissions:
    """Of a track that has fuel flow and true airspeed. A propeller aircraft gets only CO2 and SOx."""
    assert track.fuel_flow_kgps is not None and track.tas_mps is not None
    fuel_kg = track.fuel_kg or 0.0
    gases = []
    if aircraft.engine is not None:
        temperature_k = weather.sample(track.lat, track.lon, track.altitude_m, track.time)[2]
        flow, mach = track.fuel_flow_kgps / aircraft.engine_count, track.tas_mps / sound_mps(temperature_k)
        indices = emission_indices(aircraft.engine, flow, mach, track.altitude_m, temperature_k)
        gases = [float(np.trapezoid(index * track.fuel_flow_kgps, track.time)) / 1000 for index in indices]
    return Emissions(CO2_PER_FUEL * fuel_kg, SOX_PER_FUEL * fuel_kg, *gases)


def emission_notes(aircraft: Iterable[Aircraft]) -> list[str]:
    """What the totals of these aircraft, one for each flight, leave out."""
    uncertified = [one.type for one in aircraft if one.engine is None]
    if not uncertified:
        return []
    return [
        f"NOx, CO and HC are of jets only. They leave out {len(uncertified)} of the flights "
        f"({', '.join(sorted(set(uncertified)))}), as the ICAO engine databank has no propeller engines."
    ]


def emission_indices(
    engine: Engine, flow_kgps: Floats, mach: Floats, altitude_m: Floats, temperature_k: Floats
) -> tuple[Floats, Floats, Floats]:
    """Grams of NOx, CO and HC for each kilogram of fuel, at one engine's flow. Below idle flow the idle index holds."""
    pressure = pressure_pa(altitude_m)
    theta, delta = temperature_k / SEA_LEVEL_K, pressure / SEA_LEVEL_PA
    certified = np.log(np.array(engine.fuel_flow_kgps) * _INSTALLATION)
    at_sea_level = flow_kgps * theta**3.8 * np.exp(0.2 * mach**2) / delta
    flow = np.log(np.maximum(at_sea_level, np.exp(certified[0])))
    aloft = theta**3.3 / delta**1.02
    dryness = np.exp(-19 * (_humidity(pressure, temperature_k) - _REFERENCE_HUMIDITY))
    nox = np.exp(np.interp(flow, certified, np.log(np.maximum(engine.nox, _LEAST_INDEX)))) * dryness / np.sqrt(aloft)
    return nox, _unburnt(engine.co, certified, flow) * aloft, _unburnt(engine.hc, certified, flow) * aloft


def _unburnt(by_mode: ByMode, certified_log_flow: Floats, log_flow: Floats) -> Floats:
    """The line through idle and approach, down to the mean of climb-out and take-off, and then level."""
    indices = np.maximum(by_mode, _LEAST_INDEX)
    idle, approach, floor = np.log([indices[0], indices[1], indices[2:].mean()])
    at_idle, at_approach, at_climb, _ = certified_log_flow
    slope = (approach - idle) / (at_approach - at_idle)
    if approach > floor > idle + slope * (at_climb - at_idle):
        return np.exp(np.maximum(idle + slope * (log_flow - at_idle), floor))
    # The two lines do not meet between approach and climb-out, so the points are joined as they are.
    return np.exp(np.interp(log_flow, certified_log_flow[:3], [idle, approach, floor]))


def _humidity(pressure: Floats, temperature_k: Floats) -> Floats:
    """Kilograms of water for each kilogram of dry air."""
    celsius = temperature_k - 273.15
    vapour_pa = RELATIVE_HUMIDITY * 610.7 * 10 ** (7.5 * celsius / (237.3 + celsius))
    return 0.62197058 * vapour_pa / (pressure - vapour_pa)
