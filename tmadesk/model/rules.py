"""What keeps flights apart."""

from dataclasses import dataclass, replace

from tmadesk.model.traffic import WAKES, Wake
from tmadesk.model.units import FT, NM, Altitude, Distance, Duration

WakeRow = tuple[Duration, Duration, Duration, Duration]
WakeMatrix = tuple[WakeRow, WakeRow, WakeRow, WakeRow]
"""Seconds, with a row for each leader and a column for each trailer in the order L, M, H, J."""


@dataclass(frozen=True)
class Rules:
    wake_s: WakeMatrix = ((120, 120, 120, 120), (180, 120, 120, 120), (180, 120, 120, 120), (180, 120, 120, 120))
    takeoff_gap_s: Duration = 90.0  # between two take-offs on one runway
    mixed_gap_s: Duration = 90.0  # between a take-off and a landing on one runway, in either order
    independent_runways: bool = False  # otherwise landings on all runways are spaced as if on one
    stacked_m: Altitude | None = None  # flights this far apart in height may pass a waypoint together
    buffer_s: Duration = 0.0  # added to every time above
    audit_distance_m: Distance = 3 * NM
    audit_height_m: Altitude = 1000 * FT

    def separation_s(self, leader: Wake, trailer: Wake) -> float:
        """With the buffer."""
        return self.wake_s[WAKES.index(leader)][WAKES.index(trailer)] + self.buffer_s


PRESETS = {
    "120 s, 180 s for a light trailer": Rules(),
    "ICAO distances as times": Rules(
        wake_s=((82, 69, 60, 60), (131, 69, 60, 60), (196, 157, 96, 96), (196, 157, 96, 96)),
        mixed_gap_s=60.0,
        stacked_m=1000 * FT,
    ),
    "90 s for every pair": replace(Rules(), wake_s=((90, 90, 90, 90),) * 4),
}
"""In order, the rules of the Dublin and Arlanda papers, the Oslo paper and the Barcelona paper."""
