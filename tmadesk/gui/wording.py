"""The words and number formats that the panels share."""

from tmadesk.model.traffic import Flight

METHODS = {"point_merge": "Point merge", "tree": "Arrival trees", "rta": "Time windows"}
OBJECTIVES = {"deviation": "Least deviation", "shift_then_time": "Shift, then time", "fuel": "Least fuel"}
WAKE_NAMES = {"L": "L, light", "M": "M, medium", "H": "H, heavy", "J": "J, super"}


def type_and_wake(flight: Flight) -> str:
    return f"{flight.type or '?'}/{flight.wake}"


def signed_time(seconds: float) -> str:
    """`+2:05`, `−0:30` or `0:00`."""
    minutes, rest = divmod(abs(whole := round(seconds)), 60)
    return f"{'+' if whole > 0 else '−' if whole < 0 else ''}{minutes}:{rest:02}"
