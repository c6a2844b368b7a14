"""Which column of a table holds what, in which unit, and how its dates are written."""

import json
from dataclasses import asdict, dataclass, field
from datetime import date
from pathlib import Path
from typing import Any
from zoneinfo import available_timezones

from tmadesk.files.readers.text import read_text
from tmadesk.model.errors import InputError
from tmadesk.model.units import FT, KT

ROLES = {
    "time": "Time",
    "date": "Date",
    "latitude": "Latitude",
    "longitude": "Longitude",
    "position": "Position (lat,lon)",
    "altitude": "Altitude",
    "ground_speed": "Ground speed",
    "airspeed": "Indicated airspeed",
    "on_ground": "On the ground",
    "position_time": "Time of the position",
    "flight": "Flight id",
    "address": "Transponder address",
    "callsign": "Callsign",
    "type": "Aircraft type",
    "origin": "Origin",
    "destination": "Destination",
    "operation": "Arrival or departure",
    "wake": "Wake category",
    "entry": "Entry point",
    "runway": "Runway",
    "takeoff_time": "Take-off time",
    "landing_time": "Landing time",
    "notes": "Notes",
}

_SPEEDS = {"kt": KT, "m/s": 1.0, "km/h": 1 / 3.6}
UNITS = {"altitude": {"ft": FT, "m": 1.0, "FL": 100 * FT}, "ground_speed": _SPEEDS, "airspeed": _SPEEDS}


@dataclass(frozen=True)
class Mapping:
    """What is left out is guessed. A role whose column is "" is not read.

    With a `header`, the mapping is only for tables that have exactly those columns.
    """

    columns: dict[str, str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    day_first: bool | None = None
    date: str | None = None  # of the first row, where times have no date
    time_zone: str | None = None  # of times that have no offset
    header: tuple[str, ...] = ()

    def to_json(self) -> str:
        given = {name: value for name, value in asdict(self).items() if value or value is False}
        return json.dumps(given, indent=2, ensure_ascii=False) + "\n"


@dataclass(frozen=True)
class Preview:
    """A table's first rows and how it is read. `guessed` marks a layout that is none of the known ones."""

    name: str
    rows: tuple[tuple[str, ...], ...]
    mapping: Mapping
    guessed: bool = False


class Question(InputError):
    """Something about a table cannot be told from it. `answer` shows a mapping that would settle it."""

    def __init__(self, cause: str, answer: str = "", preview: Preview | None = None) -> None:
        super().__init__(cause, answer, preview)
        self.cause, self.answer, self.preview = cause, answer, preview

    def __str__(self) -> str:
        return f"{self.cause}. Say so with --mapping '{self.answer}'" if self.answer else self.cause


def read_mapping(given: str | Path) -> Mapping:
    """From a JSON file, or from the JSON itself."""
    if isinstance(given, str) and given.lstrip().startswith("{"):
        return parse_mapping(given, "the mapping")
    return parse_mapping(read_text(Path(given)), str(given))


def parse_mapping(text: str, name: str) -> Mapping:
    try:
        return _checked(json.loads(text))
    except json.JSONDecodeError as error:
        raise InputError(f"{name}, line {error.lineno}: is not JSON: {error.msg}") from error
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name}: {error}") from error


def _checked(given: Any) -> Mapping:
    kinds = {"columns": dict, "units": dict, "day_first": bool, "date": str, "time_zone": str, "header": list}
    if not isinstance(given, dict):
        raise ValueError("a mapping is a JSON object")
    given = {key: value for key, value in given.items() if value is not None}
    for key, value in given.items():
        _one_of(key, kinds, "a part of a mapping")
        if not isinstance(value, kinds[key]):
            wanted = {dict: "an object", bool: "true or false", str: "text", list: "a list"}[kinds[key]]
            raise ValueError(f"{key} must be {wanted}")
    columns = {role: "" if column is None else str(column) for role, column in given.get("columns", {}).items()}
    for role in columns:
        _one_of(role, ROLES, "a role of a column")
    for role, unit in given.get("units", {}).items():
        _one_of(role, UNITS, "a quantity with a unit")
        _one_of(str(unit), UNITS[role], f"a unit of {role}")
    if "date" in given:
        try:
            date.fromisoformat(given["date"])
        except ValueError:
            raise ValueError(f"the date {given['date']!r} is not written like 2024-05-01") from None
    if "time_zone" in given and given["time_zone"] not in available_timezones():
        raise ValueError(f"{given['time_zone']!r} is not a time zone such as UTC or Europe/Dublin")
    return Mapping(**{**given, "columns": columns, "header": tuple(map(str, given.get("header", ())))})


def _one_of(word: str, known: dict[str, Any], what: str) -> None:
    if word not in known:
        raise ValueError(f"{word!r} is not {what}; there are {', '.join(known)}")
