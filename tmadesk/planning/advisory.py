"""What a controller would tell a scheduled arrival, whichever method planned it."""

from dataclasses import dataclass

import numpy as np

from tmadesk.flight.atmosphere import cas_to_mach
from tmadesk.model.airspace import Airspace
from tmadesk.model.project import Project
from tmadesk.model.schedule import Assignment, Passage
from tmadesk.model.trajectory import Trajectory
from tmadesk.model.units import FT, KT, NM, clock

LEVEL_M = 10 * FT
MACH_ABOVE_M = 25_000 * FT
LOW_M = 10_000 * FT


@dataclass(frozen=True)
class Advisory:
    """Distances are to the touchdown. A flight that is descending from its first point has no top of descent."""

    fix: Passage
    to_lose_s: float  # before the fix; negative is to gain
    on_route_s: float  # lost after the fix, by a longer route
    route: str
    runway: str
    landing: float
    start: Passage
    distance_to_go_m: float
    top_of_descent: Passage | None
    top_of_descent_to_go_m: float | None
    cruise_mach: float | None
    descent_cas_mps: tuple[float, float] | None  # the lowest and highest above FL100
    low_cas_mps: float | None  # the highest below it

    def rows(self) -> list[tuple[str, str]]:
        fix = self.fix.name or "the entry"
        return [
            (f"Time at {fix}", clock(self.fix.time)),
            ("Time to gain" if round(self.to_lose_s) < 0 else "Time to lose", minutes(abs(self.to_lose_s))),
            *([("Lost on the route", minutes(self.on_route_s))] if round(self.on_route_s) > 0 else []),
            ("Route", f"{self.route}, runway {self.runway}"),
            ("Distance to go", f"{self.distance_to_go_m / NM:.0f} NM at {clock(self.start.time)}"),
            ("Top of descent", self._top_of_descent()),
            ("Speeds", ", ".join([*self._speeds(), f"{self.fix.cas_mps / KT:.0f} kt at {fix}"])),
            ("Landing", clock(self.landing)),
        ]

    def _top_of_descent(self) -> str:
        if self.top_of_descent is None or self.top_of_descent_to_go_m is None:
            return f"passed; descending through {_level(self.start.altitude_m)}"
        top = self.top_of_descent
        return f"{self.top_of_descent_to_go_m / NM:.0f} NM to go, {_level(top.altitude_m)}, at {clock(top.time)}"

    def _speeds(self) -> list[str]:
        speeds = [] if self.cruise_mach is None else [f"Mach {self.cruise_mach:.2f} in cruise"]
        if self.descent_cas_mps is not None:
            knots = dict.fromkeys(5 * round(cas_mps / KT / 5) for cas_mps in self.descent_cas_mps)
            speeds.append(f"{' to '.join(map(str, knots))} kt in descent")
        if self.low_cas_mps is not None:
            speeds.append(f"{self.low_cas_mps / KT:.0f} kt below FL100")
        return speeds


def minutes(seconds: float) -> str:
    """`2 min 05 s`, or `40 s`."""
    whole, rest = divmod(round(seconds), 60)
    return f"{whole} min {rest:02d} s" if whole else f"{rest} s"


def _level(altitude_m: float) -> str:
    return f"FL{altitude_m / FT / 100:03.0f}"


def metering_point(airspace: Airspace, passages: tuple[Passage, ...]) -> Passage:
    """Where a required time applies: at the airspace's metering fix or, for a flight that misses it, at the runway."""
    return next((p for p in passages if p.name is not None and p.name == airspace.metering_fix), passages[-1])


def advisory(project: Project, assignment: Assignment) -> Advisory | None:
    """None for a departure, or a flight that is left out. Point merge and trees assign their time at the entry."""
    track, passages = assignment.trajectory, assignment.passages
    if track is None or track.cas_mps is None or assignment.runway_time is None or not passages:
        return None
    by_time = project.settings.method == "rta"
    to_go_m = track.distance_m[-1] - track.distance_m
    top = max(int((track.altitude_m < track.altitude_m[0] - LEVEL_M).argmax()) - 1, 0)
    cruising = top > 0 and track.altitude_m[0] >= MACH_ABOVE_M
    high, low = track.altitude_m > LOW_M + LEVEL_M, track.altitude_m < LOW_M - LEVEL_M
    high[:top] = False
    return Advisory(
        fix=metering_point(project.airspace, passages) if by_time else passages[0],
        to_lose_s=assignment.shift_s,
        on_route_s=0.0 if by_time else (assignment.delay_s or 0.0) - assignment.shift_s,
        route=assignment.route or "",
        runway=assignment.runway or "",
        landing=assignment.runway_time,
        start=_sample(track, 0),
        distance_to_go_m=float(to_go_m[0]),
        top_of_descent=_sample(track, top) if top else None,
        top_of_descent_to_go_m=float(to_go_m[top]) if top else None,
        cruise_mach=float(np.median(cas_to_mach(track.cas_mps, track.altitude_m)[: top + 1])) if cruising else None,
        descent_cas_mps=(float(track.cas_mps[high].min()), float(track.cas_mps[high].max())) if high.any() else None,
        low_cas_mps=float(track.cas_mps[low].max()) if low.any() else None,
    )


def _sample(track: Trajectory, index: int) -> Passage:
    assert track.cas_mps is not None
    columns = (track.lat, track.lon, track.time, track.altitude_m, track.cas_mps)
    return Passage(None, *(float(column[index]) for column in columns))
