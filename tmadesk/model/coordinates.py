"""Latitudes and longitudes as people type them and as charts print them."""

import re

from tmadesk.model.errors import InputError
from tmadesk.model.geo import Position

_NUMBER = r"\d+(?:[.,]\d+)?"
_SCIENTIFIC = re.compile(r"[+-]?\d(?:\.\d+)?E[+-]\d+")
_MARKS = r"[\s°º'′’\"″”:-]"
_ANGLE = re.compile(rf"([+-]?)\s*([NSEW]?)\s*({_NUMBER}(?:{_MARKS}+{_NUMBER}){{0,2}}){_MARKS}*([NSEW]?)")


def parse_latitude(text: str) -> float:
    """Reads `53.4213`, `53°25'17"N`, `N53 25.28`, `532517N` and the like."""
    return _parse(text, "latitude", "NS", 90, "53.4213, 53°25'17\"N or 532517N")


def parse_longitude(text: str) -> float:
    """Reads `-6.27`, `6°16'12"W`, `W006 16.2`, `0061612W` and the like."""
    return _parse(text, "longitude", "EW", 180, "-6.27, 6°16'12\"W or 0061612W")


def parse_position(text: str) -> Position:
    """A latitude and then a longitude, each in any of the forms above."""
    pair = text.strip().upper()
    for pattern in (r"([NS][^EW]+?)[\s,;/]*([EW].+)", r"(.+?[NS])[\s,;/]*(.+[EW])", r"(\S+?)(?:[,;/]?\s+|[;/])(\S+)"):
        if halves := re.fullmatch(pattern, pair):
            return Position(parse_latitude(halves[1]), parse_longitude(halves[2]))
    if halves := re.fullmatch(r"([^,]+\.\d+),([^,]+)", pair):
        return Position(parse_latitude(halves[1]), parse_longitude(halves[2]))
    raise InputError(f"{text.strip()!r} is not a position: write it as 53.4213, -6.27 or as 532517N 0061612W")


def chart_latitude(degrees: float) -> str:
    """`53°25′17″N`"""
    return _chart(degrees, 2) + "NS"[degrees < 0]


def chart_longitude(degrees: float) -> str:
    """`006°16′12″W`"""
    return _chart(degrees, 3) + "EW"[degrees < 0]


def _chart(degrees: float, digits: int) -> str:
    minutes, seconds = divmod(round(abs(degrees) * 3600), 60)
    return f"{minutes // 60:0{digits}}°{minutes % 60:02}′{seconds:02}″"


def _parse(text: str, what: str, hemispheres: str, limit: int, examples: str) -> float:
    def refuse(cause: str) -> InputError:
        return InputError(f"{text.strip()!r} is not a {what}: {cause}")

    written = text.strip().upper().replace("−", "-")
    if _SCIENTIFIC.fullmatch(written):
        written = f"{float(written):.10f}"
    match = _ANGLE.fullmatch(written)
    if not match or written.endswith("-"):  # some programs write 6.27- for west
        raise refuse(f"write it as {examples}")
    sign, before, body, after = match.groups()
    letter = before + after
    if len(letter) > 1 or letter not in hemispheres or (letter and sign):
        raise refuse(f"give a sign, or one of {hemispheres[0]} and {hemispheres[1]}")

    fields = [number.replace(",", ".") for number in re.findall(_NUMBER, body)]
    if len(fields) == 1 and letter:
        fields = _unpack(fields[0])
    numbers = [float(field) for field in fields]
    if any("." in field for field in fields[:-1]):
        raise refuse("only its last number may have a fraction")
    if any(number >= 60 for number in numbers[1:]):
        raise refuse("minutes and seconds are below 60")
    degrees = sum(number / 60**place for place, number in enumerate(numbers))
    if degrees > limit:
        raise refuse(f"it is beyond {limit}°")
    return -degrees if sign == "-" or letter == hemispheres[1] else degrees


def _unpack(packed: str) -> list[str]:
    """Split DDMM.m or DDMMSS.s, whose degrees have two or three digits."""
    digits = len(packed.partition(".")[0])
    if digits in (4, 5):
        return [packed[: digits - 2], packed[digits - 2 :]]
    if digits in (6, 7):
        return [packed[: digits - 4], packed[digits - 4 : digits - 2], packed[digits - 2 :]]
    return [packed]
