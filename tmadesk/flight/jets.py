"""Jets, from the data files of the installed OpenAP. Importing that package would load pandas and scipy."""

import csv
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import yaml

from tmadesk.flight.aircraft import LANDING_MASS_SHARE, Aircraft, ByMode, Engine
from tmadesk.flight.atmosphere import G
from tmadesk.flight.performance import Jet
from tmadesk.model.errors import InputError
from tmadesk.model.units import FT, KT

APPROACH_KT = {
    "A19N": 130, "A20N": 135, "A21N": 140, "A318": 125, "A319": 130, "A320": 137, "A321": 142, "A332": 137, "A333": 139,
    "A343": 139, "A359": 140, "A388": 138, "B37M": 135, "B38M": 144, "B39M": 148, "B3XM": 148, "B734": 139, "B737": 133,
    "B738": 144, "B739": 148, "B744": 152, "B748": 155, "B752": 134, "B763": 142, "B772": 138, "B773": 147, "B77W": 149,
    "B788": 143, "B789": 149, "C550": 108, "CRJ9": 138, "E145": 131, "E170": 126, "E190": 128, "E195": 133, "E75L": 128,
    "GLF6": 128,
}  # fmt: skip
"""OpenAP's types, each with a typical final approach speed."""

REAR_ENGINED = ("C550", "CRJ9", "E145", "GLF6")
SAME_WING = {"B737": "B738"}  # OpenAP gives the shorter aircraft the more drag
WIDE_BODY_KG = 136_000
WIDE_BODY_CD0 = 0.016  # OpenAP's, up to 0.024, would have them glide worse than a narrow body
APPROACH_IDLE_SHARE = 0.035  # of rated thrust
HIGHEST_VMO_KT = 365
USUAL_VMO_KT = 340  # where OpenAP has none, or an impossible one
CLEAN_OVER_APPROACH = 1.4
DRAG_RISE_MACH = 0.07  # how far below the cruise Mach number the drag begins to rise


@cache
def jet(designator: str) -> Aircraft:
    data = _yaml("aircraft", designator)
    polar = _polar(SAME_WING.get(designator, designator))
    mass_kg, count = LANDING_MASS_SHARE * data["mlw"], data["engine"]["number"]
    engine, cruise_mach = _engine(data["engine"]["default"]), data["cruise"]["mach"]
    performance = Jet(
        weight_n=mass_kg * G,
        wing_area_m2=data["wing"]["area"],
        cd0=min(polar["cd0"], WIDE_BODY_CD0) if data["mtow"] > WIDE_BODY_KG else polar["cd0"],
        induced=polar["k"],
        gear_cd=polar["gears"],
        critical_mach=cruise_mach - DRAG_RISE_MACH,
        engine=engine,
        engine_count=count,
    )
    vmo_kt = data["vmo"] if 0 < (data["vmo"] or 0) <= HIGHEST_VMO_KT else USUAL_VMO_KT
    approach = APPROACH_KT[designator] * KT
    return Aircraft(
        type=designator,
        kind="jet",
        performance=performance,
        mass_kg=mass_kg,
        max_takeoff_mass_kg=data["mtow"],
        engine_count=count,
        engine_mount="rear" if designator in REAR_ENGINED else "wing",
        engine=engine,
        approach_cas_mps=approach,
        clean_cas_mps=max(performance.least_drag_cas_mps, CLEAN_OVER_APPROACH * approach),
        descent_cas_mps=min(280, vmo_kt - 20) * KT,
        max_cas_mps=vmo_kt * KT,
        cruise_mach=cruise_mach,
        max_mach=data["mmo"],
        cruise_altitude_m=round(data["cruise"]["height"] / FT, -3) * FT,
        ceiling_m=data["ceiling"],
        approach_idle_n=APPROACH_IDLE_SHARE * count * engine.rated_thrust_n,
    )


def _polar(designator: str) -> dict[str, float]:
    if polar := _yaml("aircraft", designator).get("drag"):
        return polar
    data = _yaml("dragpolar", designator)
    return {**data["clean"], "gears": data["gears"]}


def _engine(name: str) -> Engine:
    """Some types name an engine family; its first member stands for it."""
    rows = _engine_rows()
    row = rows.get(name) or next(row for full_name, row in rows.items() if full_name.startswith(name))

    def by_mode(prefix: str) -> ByMode:
        idle, approach, climb, takeoff = (float(row[f"{prefix}_{mode}"]) for mode in ("idl", "app", "co", "to"))
        return idle, approach, climb, takeoff

    return Engine(
        row["name"], float(row["max_thrust"]), float(row["bpr"]), *map(by_mode, ("ff", "ei_nox", "ei_co", "ei_hc"))
    )


@cache
def _engine_rows() -> dict[str, dict[str, str]]:
    with (_data_folder() / "engine" / "engines.csv").open(encoding="utf-8", newline="") as file:
        return {row["name"]: row for row in csv.DictReader(file)}


def _yaml(folder: str, designator: str) -> dict[str, Any]:
    text = (_data_folder() / folder / f"{designator.lower()}.yml").read_text(encoding="utf-8")
    return yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))


@cache
def _data_folder() -> Path:
    spec = find_spec("openap")
    for location in (spec and spec.submodule_search_locations) or ():
        if (folder := Path(location, "data")).is_dir():
            return folder
    raise InputError("The aircraft data of OpenAP are missing. Install the package openap.")
