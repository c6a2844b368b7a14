"""Model objects to and from JSON values, led by their annotations.

A field is stored under its own name, in the unit of its `Quantity`: `level_m` becomes `level_ft`. So renaming a model
field changes the file format, and needs a migration in `project.py`.
"""

import json
import math
import re
from dataclasses import MISSING, dataclass, fields, is_dataclass
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

import numpy as np

from tmadesk.model.errors import InputError
from tmadesk.model.units import UTC_TIME, Floats, Quantity, iso_time, parse_iso_time

T = TypeVar("T")
COLUMN_DECIMALS = {"°": 7, "ft": 2, "kt": 3, "": 5}
LINE_WIDTH = 120
_HALF_LETTER = re.compile("[\ud800-\udfff]")  # JSON can spell half of a surrogate pair, which no writer can encode


@dataclass(frozen=True)
class Shape:
    """An annotation, unwrapped."""

    kind: Any
    parts: tuple[Any, ...]
    quantity: Quantity
    optional: bool


@dataclass(frozen=True)
class _Field:
    name: str
    key: str
    hint: Any
    default: Any
    required: bool


@cache
def shape_of(hint: Any) -> Shape:
    optional = get_origin(hint) in (Union, UnionType)
    if optional:
        (hint,) = (part for part in get_args(hint) if part is not NoneType)
    quantity = Quantity()
    if get_origin(hint) is Annotated:
        hint, quantity = get_args(hint)
    return Shape(np.ndarray if hint == Floats else get_origin(hint) or hint, get_args(hint), quantity, optional)


@cache
def _fields(kind: Any) -> tuple[_Field, ...]:
    hints = get_type_hints(kind, include_extras=True)
    found = []
    for field in fields(kind):
        quantity = shape_of(hints[field.name]).quantity
        key = field.name if quantity.si_per_unit == 1 else re.sub("_(m|mps)$", f"_{quantity.unit.lower()}", field.name)
        required = field.default is MISSING and field.default_factory is MISSING
        found.append(_Field(field.name, key, hints[field.name], field.default, required))
    return tuple(found)


def _item_hints(shape: Shape, count: int) -> tuple[Any, ...]:
    return shape.parts[:1] * count if shape.parts[-1] is ... else shape.parts


def encode(value: Any, hint: Any) -> Any:
    shape = shape_of(hint)
    if value is None:
        return None
    if is_dataclass(shape.kind):
        kind: Any = type(value)
        members = ((field, encode(getattr(value, field.name), field.hint)) for field in _fields(kind))
        # Other defaults are written out, so that a later release can change them without changing stored projects.
        return {field.key: item for field, item in members if not _is_absent(field, item)}
    if shape.kind is tuple:
        return [encode(*pair) for pair in zip(value, _item_hints(shape, len(value)), strict=True)]
    if shape.kind is dict:
        return {key: encode(item, shape.parts[1]) for key, item in value.items()}
    if shape.kind is np.ndarray:
        column = np.round(value / shape.quantity.si_per_unit, COLUMN_DECIMALS[shape.quantity.unit])
        return [number if math.isfinite(number) else None for number in column.tolist()]
    if shape.kind is float:
        return _encode_number(float(value), shape.quantity)
    return value.item() if isinstance(value, np.generic) else value


def _is_absent(field: _Field, item: Any) -> bool:
    if field.required:
        return False
    return item == {} or (item is None and field.default is None) or (item == [] and field.default == ())


def _encode_number(value: float, quantity: Quantity) -> float | str | None:
    if not math.isfinite(value):
        return None
    if quantity == UTC_TIME:
        return iso_time(value)
    shown = value / quantity.si_per_unit
    # The shortest spelling that reads back as the same number: 7000, not 6999.999999999999.
    spellings = (round(shown, 6), shown, math.nextafter(shown, 0), math.nextafter(shown, 2 * shown))
    number = next((near for near in spellings if near * quantity.si_per_unit == value), shown)
    return int(number) if number.is_integer() else number


def decode(data: Any, kind: type[T]) -> T:
    """Raises InputError naming the place of the first fault, as in `airspace.waypoints[3].lat`."""
    return _decode(data, kind, "")


def _decode(data: Any, hint: Any, place: str) -> Any:
    shape = shape_of(hint)
    if shape.optional and (data is None or (data == "" and shape.kind is str)):
        return None
    if is_dataclass(shape.kind):
        return _decode_record(data, shape.kind, place)
    if shape.kind is tuple:
        _expect(isinstance(data, list), place, "a list", data)
        hints = _item_hints(shape, len(data))
        _expect(len(data) == len(hints), place, f"a list of {len(hints)}", data)
        return tuple(_decode(item, hints[index], f"{place}[{index}]") for index, item in enumerate(data))
    if shape.kind is dict:
        _expect(isinstance(data, dict), place, "an object", data)
        return {key: _decode(item, shape.parts[1], f"{place}.{key}") for key, item in data.items()}
    if shape.kind is np.ndarray:
        return _decode_column(data, shape.quantity, place)
    if shape.kind is Literal:
        _expect(data in shape.parts, place, "one of " + ", ".join(map(str, shape.parts)), data)
        return data
    if shape.kind in (float, int):
        return _decode_number(data, shape, place)
    _expect(type(data) is shape.kind, place, "text" if shape.kind is str else "true or false", data)
    _expect(shape.kind is bool or not _HALF_LETTER.search(data), place, "Unicode text", data)
    return data


def _decode_column(data: Any, quantity: Quantity, place: str) -> Floats:
    """A null is a missing value."""
    numbers = isinstance(data, list) and set(map(type, data)) <= {int, float, NoneType}
    _expect(numbers, place, "a list of numbers", data)
    try:
        column = np.array(data, dtype=float)
    except OverflowError:
        raise InputError(f"{place}: has a number that is too large") from None
    for index in np.flatnonzero(np.isinf(column) | (column < quantity.low) | (column > quantity.high))[:1]:
        _decode_number(data[index], Shape(float, (), quantity, optional=False), f"{place}[{index}]")
    return column * quantity.si_per_unit


def _decode_record(data: Any, kind: Any, place: str) -> Any:
    _expect(isinstance(data, dict), place, "an object", data)
    prefix = f"{place}." if place else ""
    known = {field.key: field for field in _fields(kind)}
    for key in data:
        if key not in known:
            raise InputError(f"{prefix}{key}: not a known key; these are {', '.join(known)}")
    for key, field in known.items():
        if field.required and key not in data:
            raise InputError(f"{prefix}{key}: missing")
    return kind(**{known[key].name: _decode(item, known[key].hint, prefix + key) for key, item in data.items()})


def _decode_number(data: Any, shape: Shape, place: str) -> float:
    quantity = shape.quantity
    if quantity == UTC_TIME:
        try:
            time = parse_iso_time(data)
        except (ValueError, AttributeError, OverflowError):
            time = math.nan
        _expect(quantity.low <= time <= quantity.high, place, "a time such as 2024-05-01T16:00:00Z", data)
        return time
    whole = shape.kind is int
    is_number = type(data) in (int, float) and abs(data) < 1e18 and (not whole or data == int(data))
    _expect(is_number, place, "a whole number" if whole else "a number", data)
    limits = f"{quantity.low:g} to {quantity.high:g} {quantity.unit}".rstrip()
    _expect(quantity.low <= data <= quantity.high, place, limits, data)
    return int(data) if whole else data * quantity.si_per_unit


def _expect(holds: bool, place: str, expected: str, data: Any) -> None:
    if not holds:
        found = json.dumps(data, ensure_ascii=False).encode(errors="replace").decode()
        raise InputError(f"{place}: expected {expected}, found {found if len(found) <= 40 else found[:37] + '...'}")


def readable_json(data: Any, depth: int = 0) -> str:
    """Indented, but with each small record and each list of plain values on one line."""
    items = list(data.values()) if isinstance(data, dict) else data if isinstance(data, list) else []
    if not {dict, list} & set(map(type, items)):
        return json.dumps(data, ensure_ascii=False)
    parts = [readable_json(item, depth + 1) for item in items]
    if isinstance(data, dict):
        parts = [f"{json.dumps(key, ensure_ascii=False)}: {part}" for key, part in zip(data, parts, strict=True)]
    opening, closing = "{}" if isinstance(data, dict) else "[]"
    if sum(len(part) + 2 for part in parts) <= LINE_WIDTH:
        return opening + ", ".join(parts) + closing
    indent = "\n" + "  " * depth
    return f"{opening}{indent}  " + f",{indent}  ".join(parts) + indent + closing
