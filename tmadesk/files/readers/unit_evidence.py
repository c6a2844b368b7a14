"""Telling the units of altitudes and speeds from their values."""

import numpy as np

from tmadesk.files.readers.mapping import UNITS
from tmadesk.model.units import FT, KT, NM, Floats
from tmadesk.traffic.reports import Reports

_ROWS = 200_000
_STEP_S = 30.0
_LEAST_STEPS = 6
_GRADIENTS = (0.033, 0.075)  # of a typical descent, 1.9 to 4.3 degrees. Feet and metres cannot both fit.


def altitude_unit(reports: Reports) -> tuple[str | None, bool]:
    """The unit that the altitudes as written must be in, if any, and whether that is beyond doubt."""
    values = np.unique(reports.altitude_m[:_ROWS])
    values = values[values > 0].astype(float)
    if len(values) >= 20:
        # Transponders report in steps of 25 ft.
        steps = {unit: values * UNITS["altitude"][unit] / (25 * FT) for unit in ("ft", "m")}
        for unit, counts in steps.items():
            if np.mean(np.abs(counts - counts.round()) < 0.002) > 0.9 and np.mean(counts.round() % 2) > 0.2:
                return unit, True
    if len(values) and np.nanquantile(reports.altitude_m[:_ROWS], 0.9) > 16_000:
        return "ft", True
    _, metres, climbs, _ = _steps(reports)
    gradients = -climbs[metres > 1000] / metres[metres > 1000]
    gradients = gradients[gradients > 0]
    if len(gradients) < _LEAST_STEPS:
        return None, False
    # Weighted by the height lost, so that nearly level flight counts for little.
    gradients.sort()
    typical = gradients[np.searchsorted(np.cumsum(gradients), gradients.sum() / 2)]
    fits = (unit for unit, size in UNITS["altitude"].items() if _GRADIENTS[0] < typical * size < _GRADIENTS[1])
    return next(fits, None), False


def speed_unit(reports: Reports) -> str | None:
    """The unit in which the ground speeds as written match the positions."""
    seconds, metres, _, speeds = _steps(reports)
    flying = (metres > 40 * seconds) & (speeds > 0)
    if not flying.any():
        return None
    size = np.median(metres[flying] / seconds[flying] / speeds[flying])
    return next((unit for unit, exact in UNITS["ground_speed"].items() if abs(size / exact - 1) < 0.2), None)


def is_too_low(reports: Reports) -> bool:
    """Whether altitudes, now in metres, cannot be right: nothing flies at 250 kt and stays below 500 ft."""
    if not len(reports.time) or (reports.altitude_m[:_ROWS] > 500 * FT).any():
        return False
    seconds, metres, climbs, _ = _steps(reports)
    return bool(((metres > 250 * KT * seconds) & ~np.isnan(climbs)).sum() >= _LEAST_STEPS)


def _steps(reports: Reports) -> tuple[Floats, Floats, Floats, Floats]:
    """Seconds, metres and climb between reports of one aircraft about half a minute apart, and the speed reported."""
    reports = reports.take(slice(_ROWS))
    reports = reports.take(np.lexsort((reports.time, reports.label)))
    reports = reports.take(np.diff(reports.time // _STEP_S, prepend=-1) != 0)
    seconds = np.diff(reports.time)
    east = ((np.diff(reports.lon) + 180) % 360 - 180) * np.cos(np.radians(reports.lat[1:]))
    metres = np.hypot(east, np.diff(reports.lat)) * 60 * NM
    kept = (np.diff(reports.label) == 0) & (seconds > _STEP_S / 3) & (seconds < 900)
    return seconds[kept], metres[kept], np.diff(reports.altitude_m)[kept], reports.ground_speed_mps[1:][kept]
