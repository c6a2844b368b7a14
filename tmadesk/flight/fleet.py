"""The performance data of a project, by ICAO type designator."""

from dataclasses import dataclass, replace
from functools import lru_cache

from tmadesk.flight.aircraft import Aircraft
from tmadesk.flight.bada import bada_aircraft
from tmadesk.flight.designators import DESIGNATORS, MODEL_BY_WAKE
from tmadesk.flight.jets import jet
from tmadesk.flight.propellers import PROPELLER_TYPES, propeller
from tmadesk.model.project import SpeedTable
from tmadesk.model.traffic import Wake


def wake_of(type: str) -> Wake | None:
    known = DESIGNATORS.get(_designator(type))
    return known[1] if known else None


@dataclass(frozen=True)
class Fleet:
    speed_tables: tuple[SpeedTable, ...] = ()
    bada_folder: str | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "speed_tables", tuple(self.speed_tables))

    def aircraft(self, type: str, wake: Wake = "M") -> Aircraft:
        """Any text gives an aircraft, and the same text the same object. `wake` matters only for an unknown type."""
        if self.bada_folder:
            return _licensed(self.bada_folder, _designator(type), wake)
        return _built_in(_designator(type), wake)

    def speed_table(self, type: str) -> SpeedTable | None:
        return next((table for table in self.speed_tables if _designator(table.type) == _designator(type)), None)


def _designator(type: str) -> str:
    return type.strip().upper()


@lru_cache(maxsize=4096)
def _built_in(designator: str, wake: Wake) -> Aircraft:
    model = DESIGNATORS[designator][0] if designator in DESIGNATORS else MODEL_BY_WAKE[wake]
    aircraft = propeller(model) if model in PROPELLER_TYPES else jet(model)
    if model == designator:
        return aircraft
    if designator in DESIGNATORS:
        return replace(aircraft, note=f"{designator} flown as {model}")
    unknown = f"unknown type {designator}" if designator else "no type given"
    return replace(aircraft, note=f"{unknown}: flown as {model}, by wake category {wake}")


@lru_cache(maxsize=4096)
def _licensed(folder: str, designator: str, wake: Wake) -> Aircraft:
    """The type from BADA, else the type that stands for it from BADA, else the built-in one."""
    built_in = _built_in(designator, wake)
    aircraft = bada_aircraft(folder, designator, built_in) or bada_aircraft(folder, built_in.type, built_in)
    asked = designator or "a flight with no type"
    if aircraft is None:
        return replace(built_in, note=f"{asked} is not in the BADA folder: flown as the built-in {built_in.type}")
    return (
        aircraft if aircraft.type == designator else replace(aircraft, note=f"{asked} flown as BADA's {aircraft.type}")
    )
