"""Levels, speeds and times as a chart prints them."""

from tmadesk.model.airspace import Leg, Obstacle, Restriction
from tmadesk.model.units import FT, KT, clock


def restriction_text(restriction: Restriction) -> str:
    """`8000 ft · ≤230 kt`, `≥3000 ft`, `15000–18000 ft`"""
    low, high = (None if m is None else round(m / FT) for m in (restriction.min_altitude_m, restriction.max_altitude_m))
    if low is None:
        height = "" if high is None else f"≤{high} ft"
    else:
        height = f"≥{low} ft" if high is None else f"{low} ft" if low == high else f"{low}–{high} ft"
    speed = "" if restriction.max_cas_mps is None else f"≤{restriction.max_cas_mps / KT:.0f} kt"
    return " · ".join(filter(None, (height, speed)))


def leg_text(leg: Leg) -> str:
    return f"{leg.level_m / FT:.0f} ft · {leg.cas_mps / KT:.0f} kt\n{leg.name}"


def obstacle_text(obstacle: Obstacle) -> str:
    start, end = ("" if time is None else clock(time)[:5] for time in (obstacle.start, obstacle.end))
    span = f"{start}–{end}" if start and end else f"from {start}" if start else f"until {end}" if end else ""
    return f"{obstacle.name}\n{span}".strip()
