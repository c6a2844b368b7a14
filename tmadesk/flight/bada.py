"""Aircraft from a user's licensed BADA 3 or 4 folder. pyBADA works on one point at a time, so it fills tables."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from tmadesk.flight.aircraft import LANDING_MASS_SHARE, Aircraft, Kind
from tmadesk.flight.atmosphere import (
    SEA_LEVEL_K,
    SEA_LEVEL_PA,
    G,
    cas_to_mach,
    isa_temperature_k,
    pressure_pa,
    sound_mps,
)
from tmadesk.flight.lookup import Place, cell, grid
from tmadesk.flight.propellers import TOP_OVER_CRUISE_MACH
from tmadesk.model.errors import InputError
from tmadesk.model.units import FT, KT, Floats

FORCE_AXES = np.arange(-1000.0, 16001.0, 1000.0), np.arange(0.08, 0.97, 0.02)  # altitude, Mach
FUEL_AXES = np.arange(-1000.0, 16001.0, 1700.0), np.arange(0.08, 0.97, 0.08)
THRUST_SHARES = np.arange(0.0, 0.21, 0.02)  # of the weight, above idle
THROTTLES = (0.1, 0.25, 0.45, 0.7, 1.0)
MOST_LIFT = 3.5  # the polars mean nothing far beyond the stall
APPROACH_MARGIN_MPS = 5 * KT
CLEAN_MARGIN_MPS = 10 * KT
CRUISE_BELOW_CEILING_M = 3000 * FT
KINDS: dict[str, Kind] = {"JET": "jet", "TURBOPROP": "turboprop"}


def bada_aircraft(folder: str, designator: str, like: Aircraft) -> Aircraft | None:
    """None if the folder has no such type. BADA knows nothing of emissions or noise: those come from `like`."""
    family, files = _catalogue(folder)
    if designator not in files:
        return None
    flown = _aircraft(folder, family, files[designator])
    same_kind = flown.kind == like.kind
    return replace(flown, engine=like.engine if same_kind else None, engine_mount=like.engine_mount)


@dataclass(frozen=True, eq=False)
class Tables:
    weight_n: float
    drags_n: Floats  # in the cruise, approach and landing configurations
    idle_n: Floats
    flows_kgps: Floats  # at each of `THRUST_SHARES`

    def drag_n(self, mach: Floats, altitude_m: Floats, flaps: Floats | float = 0, gear: Floats | float = 0) -> Floats:
        place = Place(FORCE_AXES[0], altitude_m, FORCE_AXES[1], mach)
        clean, approach, landing = (place.within(self.drags_n, number) for number in range(3))
        return clean + np.minimum(2 * flaps, 1) * (approach - clean) + gear * flaps * (landing - approach)

    def idle_thrust_n(self, mach: Floats, altitude_m: Floats) -> Floats:
        return Place(FORCE_AXES[0], altitude_m, FORCE_AXES[1], mach).within(self.idle_n)

    def fuel_flow_kgps(self, thrust_n: Floats, mach: Floats, altitude_m: Floats) -> Floats:
        level, beyond = cell(THRUST_SHARES, (thrust_n - self.idle_thrust_n(mach, altitude_m)) / self.weight_n)
        place = Place(FUEL_AXES[0], altitude_m, FUEL_AXES[1], mach)
        return (1 - beyond) * place.within(self.flows_kgps, level) + beyond * place.within(self.flows_kgps, level + 1)


@lru_cache(maxsize=8)
def _catalogue(folder: str) -> tuple[int, dict[str, str]]:
    """The folder's BADA family, and the model that it gives for each type."""
    path = Path(folder)
    if not path.is_dir():
        raise InputError(f"{folder}: the BADA folder does not exist")
    try:
        if (path / "GPF.xml").is_file() and not (path / "SYNONYM.xml").is_file():
            own = {_designator_in(file): file.stem for file in sorted(path.glob("*/*.xml"), reverse=True)}
            family, files = 4, {**own, **_module(4).Parser.readMappingFile(folder)}
        else:
            parser = _module(3).Parser
            own = {file.stem.rstrip("_"): file.stem for file in path.glob("*.OPF")}
            family, files = 3, {**own, **(parser.readSynonym(folder) or parser.readSynonymXML(folder) or {})}
    except (OSError, AttributeError, IndexError) as error:
        raise InputError(f"{folder}: cannot read the list of BADA's aircraft: {error}") from error
    files.pop("", None)
    if not files:
        raise InputError(f"{folder}: holds neither BADA 3 (.OPF files) nor BADA 4 (GPF.xml and a folder a model)")
    return family, files


def _designator_in(file: Path) -> str:
    found = re.search(rb"<designator>\s*(\w+)", file.read_bytes())
    return found[1].decode() if found else ""


def _module(family: int) -> Any:
    try:
        return import_module(f"pyBADA.bada{family}")
    except ImportError as error:
        raise InputError("A BADA folder needs the package pybada: pip install 'tmadesk[bada]'") from error


@lru_cache(maxsize=512)
def _aircraft(folder: str, family: int, name: str) -> Aircraft:
    module = _module(family)
    try:
        return _described(_Bada3(module, folder, name) if family == 3 else _Bada4(module, folder, name))
    except Exception as error:  # pyBADA reports a damaged file by whatever its parser trips over
        raise InputError(f"{folder}: cannot read the BADA {family} model {name}: {error}") from error


class _Air:
    """One point of the standard atmosphere, in pyBADA's terms."""

    def __init__(self, altitude_m: float, mach: float) -> None:
        self.h, self.mach = altitude_m, mach
        self.theta = float(isa_temperature_k(altitude_m)) / SEA_LEVEL_K
        self.delta = float(pressure_pa(altitude_m)) / SEA_LEVEL_PA
        self.tas = mach * float(sound_mps(self.theta * SEA_LEVEL_K))
        self.bada4 = {"delta": self.delta, "theta": self.theta, "M": mach, "deltaTemp": 0.0}


class _Bada3:
    def __init__(self, module: Any, folder: str, name: str) -> None:
        self.model = module.Bada3Aircraft("3", name, folder)
        self.mass_kg, self.engine_count = _mass_kg(self.model), self.model.numberOfEngines

    def least_cas_mps(self, config: str) -> float:
        return self.model.flightEnvelope.VMin(h=0.0, mass=self.mass_kg, config=config, deltaTemp=0.0)

    def drag_n(self, air: _Air, config: str) -> float:
        sigma = air.delta / air.theta
        lift = min(self.model.CL(sigma=sigma, mass=self.mass_kg, tas=air.tas), MOST_LIFT)
        return self.model.D(sigma=sigma, tas=air.tas, CD=self.model.CD(CL=lift, config=config))

    def idle_n(self, air: _Air) -> float:
        return self.model.TDes(h=air.h, deltaTemp=0.0, v=air.tas, config="CR")

    def idle_flow_kgps(self, air: _Air) -> float:
        return self.model.ffMin(h=air.h)

    def flows_kgps(self, air: _Air, thrusts_n: Floats) -> Floats:
        return np.array([self.model.ff(h=air.h, v=air.tas, T=thrust, adapted=True) for thrust in thrusts_n.tolist()])


class _Bada4:
    def __init__(self, module: Any, folder: str, name: str) -> None:
        self.model = module.Bada4Aircraft("4.2", name, folder)
        if self.model.p_delta is not None:  # the files do not name their version, but only 4.3 has this figure
            self.model.BADAVersion = "4.3"
        self.mass_kg, self.engine_count = _mass_kg(self.model), self.model.n_eng

    def least_cas_mps(self, config: str) -> float:
        return self.model.flightEnvelope.VMin(config=config, theta=1.0, delta=1.0, mass=self.mass_kg)

    def drag_n(self, air: _Air, config: str) -> float:
        flaps, gear = self.model.flightEnvelope.getAeroConfig(config=config)
        lift = min(self.model.CL(delta=air.delta, mass=self.mass_kg, M=air.mach), MOST_LIFT)
        return self.model.D(delta=air.delta, M=air.mach, CD=self.model.CD(HLid=flaps, LG=gear, CL=lift, M=air.mach))

    def idle_n(self, air: _Air) -> float:
        return self.model.Thrust(rating="LIDL", **air.bada4)

    def idle_flow_kgps(self, air: _Air) -> float:
        return self.model.ff(rating="LIDL", **air.bada4)

    def flows_kgps(self, air: _Air, thrusts_n: Floats) -> Floats:
        model = self.model
        if model.engineType == "PISTON":  # pyBADA would try a hundred throttle settings for each thrust
            power = np.array([model.CP(deltaT=t, sigma=air.delta / air.theta, **air.bada4) for t in THROTTLES])
            thrust = [model.Thrust(deltaT=t, **air.bada4) for t in THROTTLES]
            return np.interp(thrusts_n, thrust, model.ff(rating="MCMB", **air.bada4) * power / power[-1])
        return np.array([model.ff(CT=thrust / (air.delta * model.WREF), **air.bada4) for thrust in thrusts_n.tolist()])


def _mass_kg(model: Any) -> float:
    """Not all of BADA's files give a landing mass."""
    return LANDING_MASS_SHARE * model.MLW if model.MLW else model.MREF


def _tables(bada: _Bada3 | _Bada4) -> Tables:
    forces, fuel = ([_Air(*point) for point in np.transpose(grid(*axes)).tolist()] for axes in (FORCE_AXES, FUEL_AXES))
    weight = bada.mass_kg * G
    drags = np.array([[bada.drag_n(air, config) for air in forces] for config in ("CR", "AP", "LD")])
    above_idle = weight * THRUST_SHARES[1:]
    flows = [(bada.idle_flow_kgps(air), *bada.flows_kgps(air, bada.idle_n(air) + above_idle)) for air in fuel]
    rising = np.fmax.accumulate(np.transpose(flows).clip(min=0))
    return Tables(weight, drags.ravel(), np.array([bada.idle_n(air) for air in forces]), rising.ravel())


def _described(bada: _Bada3 | _Bada4) -> Aircraft:
    model, tables = bada.model, _tables(bada)
    kind, limit = KINDS.get(model.engineType, "piston"), model.VMO * KT
    _, descent_cas, _ = model.flightEnvelope.getSpeedSchedule(phase="Descent")
    _, cruise_cas, cruise_mach = model.flightEnvelope.getSpeedSchedule(phase="Cruise")
    ceiling = model.hmo * FT
    cruise_m = ceiling - CRUISE_BELOW_CEILING_M if kind == "jet" else round(0.7 * model.hmo, -3) * FT
    cruise_mach = min(cruise_mach or 1.0, float(cas_to_mach(cruise_cas, cruise_m)))
    approach = bada.least_cas_mps("LD") + APPROACH_MARGIN_MPS
    speeds = np.linspace(bada.least_cas_mps("CR") + CLEAN_MARGIN_MPS, descent_cas, 100)
    drags = [bada.drag_n(_Air(0.0, float(cas_to_mach(cas, 0.0))), "CR") for cas in speeds]
    return Aircraft(
        type=str(model.ICAO or model.acName).rstrip("_"),
        kind=kind,
        performance=tables,
        mass_kg=bada.mass_kg,
        max_takeoff_mass_kg=model.MTOW,
        engine_count=int(bada.engine_count),
        engine_mount="wing",
        engine=None,
        approach_cas_mps=approach,
        clean_cas_mps=max(float(speeds[np.argmin(drags)]), approach + CLEAN_MARGIN_MPS),
        descent_cas_mps=min(descent_cas, limit),
        max_cas_mps=limit,
        cruise_mach=cruise_mach,
        max_mach=model.MMO if kind == "jet" else TOP_OVER_CRUISE_MACH * cruise_mach,
        cruise_altitude_m=cruise_m,
        ceiling_m=ceiling,
    )
