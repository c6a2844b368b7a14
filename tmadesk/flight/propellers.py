"""Turboprops and piston aircraft, which OpenAP lacks. Rounded figures, typical of each type; not certified data."""

from functools import cache
from typing import NamedTuple

from tmadesk.flight.aircraft import LANDING_MASS_SHARE, Aircraft, Kind
from tmadesk.flight.atmosphere import G, cas_to_mach
from tmadesk.flight.performance import Propeller
from tmadesk.model.units import FT, KT

GEAR_CD = 0.015
CLEAN_OVER_APPROACH = 1.3
TOP_OVER_CRUISE_MACH = 1.04  # power, not the airframe, limits their speed aloft


class _Figures(NamedTuple):
    kind: Kind
    engines: int
    takeoff_kg: float
    landing_kg: float
    wing_m2: float
    cd0: float
    induced: float
    approach_kt: float
    descent_kt: float
    max_kt: float
    cruise_ft: float
    ceiling_ft: float
    idle_kg_per_h: float
    kg_per_kwh: float  # of thrust work above idle


PROPELLER_TYPES = {
    "AT76": _Figures("turboprop", 2, 23000, 22350, 61.0, 0.030, 0.034, 113, 220, 250, 19000, 25000, 230, 0.24),
    "AT45": _Figures("turboprop", 2, 18600, 18300, 54.5, 0.030, 0.036, 106, 220, 250, 19000, 25000, 220, 0.24),
    "DH8D": _Figures("turboprop", 2, 29260, 28000, 63.1, 0.027, 0.032, 122, 240, 280, 24000, 27000, 350, 0.23),
    "SF34": _Figures("turboprop", 2, 13150, 12930, 41.8, 0.029, 0.036, 115, 215, 250, 17000, 25000, 150, 0.25),
    "C130": _Figures("turboprop", 4, 70300, 59000, 162.1, 0.028, 0.039, 130, 230, 280, 24000, 30000, 900, 0.26),
    "BE20": _Figures("turboprop", 2, 5670, 5670, 28.2, 0.027, 0.041, 103, 200, 259, 24000, 35000, 105, 0.30),
    "PC12": _Figures("turboprop", 1, 4740, 4500, 25.8, 0.025, 0.039, 87, 190, 236, 24000, 30000, 70, 0.29),
    "C208": _Figures("turboprop", 1, 3970, 3860, 26.0, 0.036, 0.041, 85, 150, 175, 10000, 25000, 55, 0.31),
    "BE58": _Figures("piston", 2, 2500, 2450, 18.5, 0.027, 0.055, 95, 165, 195, 8000, 20000, 16, 0.30),
    "SR22": _Figures("piston", 1, 1630, 1630, 13.5, 0.024, 0.043, 80, 150, 176, 8000, 17500, 8, 0.30),
    "C172": _Figures("piston", 1, 1160, 1160, 16.2, 0.033, 0.056, 75, 110, 129, 6000, 14000, 5, 0.32),
}


@cache
def propeller(designator: str) -> Aircraft:
    figures = PROPELLER_TYPES[designator]
    mass_kg = LANDING_MASS_SHARE * figures.landing_kg
    performance = Propeller(
        weight_n=mass_kg * G,
        wing_area_m2=figures.wing_m2,
        cd0=figures.cd0,
        induced=figures.induced,
        gear_cd=GEAR_CD,
        critical_mach=1.0,
        idle_flow_kgps=figures.idle_kg_per_h / 3600,
        fuel_kg_per_j=figures.kg_per_kwh / 3.6e6,
    )
    cruise_mach = float(cas_to_mach(figures.descent_kt * KT, figures.cruise_ft * FT))
    return Aircraft(
        type=designator,
        kind=figures.kind,
        performance=performance,
        mass_kg=mass_kg,
        max_takeoff_mass_kg=figures.takeoff_kg,
        engine_count=figures.engines,
        engine_mount="nose" if figures.engines == 1 else "wing",
        engine=None,
        approach_cas_mps=figures.approach_kt * KT,
        clean_cas_mps=max(performance.least_drag_cas_mps, CLEAN_OVER_APPROACH * figures.approach_kt * KT),
        descent_cas_mps=figures.descent_kt * KT,
        max_cas_mps=figures.max_kt * KT,
        cruise_mach=cruise_mach,
        max_mach=TOP_OVER_CRUISE_MACH * cruise_mach,
        cruise_altitude_m=figures.cruise_ft * FT,
        ceiling_m=figures.ceiling_ft * FT,
    )
