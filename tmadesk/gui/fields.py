"""One value as a user types it: in the unit and limits that its annotation gives."""

import math
import re
from datetime import UTC, datetime
from typing import Any

from tmadesk.files.codec import Shape
from tmadesk.model.coordinates import parse_latitude, parse_longitude
from tmadesk.model.errors import InputError
from tmadesk.model.units import UTC_TIME, Latitude, Longitude, parse_iso_time

DAY_S = 86400
COORDINATES = {Latitude.__metadata__[0]: parse_latitude, Longitude.__metadata__[0]: parse_longitude}  # type: ignore[attr-defined]


def as_text(value: Any, shape: Shape) -> str:
    if value is None or shape.kind is str:
        return value or ""
    if shape.quantity == UTC_TIME:
        return datetime.fromtimestamp(round(value), UTC).strftime("%Y-%m-%d %H:%M:%S")
    decimals = 6 if shape.quantity in COORDINATES else 3
    return f"{value / shape.quantity.si_per_unit:.{decimals}f}".rstrip("0").rstrip(".")


def from_text(text: str, shape: Shape, near: Any = None) -> Any:
    """Raises InputError. A time without a date is taken on the day that brings it closest to `near`."""
    text, quantity = text.strip(), shape.quantity
    if not text and shape.optional:
        return None
    if shape.kind is str:
        return text
    if quantity == UTC_TIME:
        return _time(text, near)
    if quantity in COORDINATES:
        return COORDINATES[quantity](text)
    number = _number(text.removesuffix(quantity.unit), quantity.unit)
    whole = shape.kind is int
    if not (math.isfinite(number) and quantity.low <= number <= quantity.high) or (whole and number % 1):
        limits = f" from {quantity.low:g} to {quantity.high:g} {quantity.unit}" if quantity.high < math.inf else ""
        raise InputError(f"Give a {'whole ' * whole}number{limits}".rstrip())
    return int(number) if whole else number * quantity.si_per_unit


def _number(text: str, unit: str) -> float:
    text = text.replace(" ", "").replace("−", "-")
    if unit == "ft" and (level := re.fullmatch(r"(?i)FL(\d{1,3})", text)):
        return int(level[1]) * 100.0
    if re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", text):
        raise InputError(f"{text} could mean {text.replace(',', '')} or {text.replace(',', '.')}: type one of those")
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return math.nan


def _time(text: str, near: float | None) -> float:
    try:
        if near is not None and re.fullmatch(r"\d{1,2}:\d\d(:\d\d)?", text):
            of_day = parse_iso_time(f"1970-01-01T{text.zfill(5 if len(text) < 6 else 8)}")
            return of_day + round((near - of_day) / DAY_S) * DAY_S
        if UTC_TIME.low <= (time := parse_iso_time(text)) <= UTC_TIME.high:
            return time
    except (ValueError, OverflowError):
        pass
    raise InputError("Give a time such as 2024-05-01 16:00:00")
