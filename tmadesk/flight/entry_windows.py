"""How much time a flight can win or lose before it enters the terminal area, and still enter as planned."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from tmadesk.flight.batch import Job
from tmadesk.flight.corridor import State
from tmadesk.flight.course import Course
from tmadesk.flight.descent import job_of
from tmadesk.flight.economy import economy_profile
from tmadesk.flight.envelope import BATCH
from tmadesk.flight.fleet import Fleet
from tmadesk.flight.glide import Glide
from tmadesk.flight.memo import Memo
from tmadesk.flight.search import Search
from tmadesk.flight.stretch import Stretch
from tmadesk.flight.weather import Weather
from tmadesk.model.geo import bearing_deg, travel
from tmadesk.model.path import Descent, Fix, Path
from tmadesk.model.traffic import Flight
from tmadesk.model.units import FT, KT, NM

# Figures are rounded to these, so that a flight's routes share their windows.
SAME_RUN_IN_M = 2 * NM
SAME_ALTITUDE_M = 100 * FT
SAME_CAS_MPS = 1 * KT
SAME_LENGTH_M = 10 * NM  # of routes after the entry

Times = tuple[float, float, float]


@dataclass(frozen=True)
class _Approach:
    """A straight path to the entry. The job's state is the one at its end."""

    job: Job
    to_go_m: float  # from the entry


_remembered: Memo[_Approach, Times] = Memo(50_000, lambda window: 1)


def entry_windows(requests: Sequence[tuple[Flight, Descent, float]], weather: Weather, fleet: Fleet) -> list[Times]:
    """The shortest, least-fuel and longest time over a run-in of the given length to each descent's first fix.

    The flight is told as the run-in begins, and reaches the fix at the descent's altitude and speed.
    """
    approaches = [_approach(flight, descent, weather, fleet, run_in_m) for flight, descent, run_in_m in requests]
    found = iter(_remembered.get(weather, [each for each in approaches if each], lambda new: _windows(new, weather)))
    return [next(found) if each else (0.0, 0.0, 0.0) for each in approaches]


def _approach(flight: Flight, descent: Descent, weather: Weather, fleet: Fleet, run_in_m: float) -> _Approach | None:
    track, path = descent.trajectory, descent.path
    assert track.cas_mps is not None
    length_m = run_in_m // SAME_RUN_IN_M * SAME_RUN_IN_M
    if length_m <= 0:
        return None
    altitude_m, cas_mps = _rounded(track.altitude_m[0], SAME_ALTITUDE_M), _rounded(track.cas_mps[0], SAME_CAS_MPS)
    # It comes in towards the runway, so that all of a flight's routes share the run-in and its wind.
    entry = path.fixes[0]
    start = travel(entry, 180 + bearing_deg(entry, path.runway), length_m)
    line = Path("", (Fix(None, start.lat, start.lon), Fix(None, entry.lat, entry.lon)), path.runway)
    job = replace(job_of(flight, line, weather, fleet), altitude_m=altitude_m, cas_mps=cas_mps, table=None)
    return _Approach(job, _rounded(track.distance_m[-1], SAME_LENGTH_M))


def _rounded(value: float, to: float) -> float:
    return round(value / to) * to


def _windows(approaches: list[_Approach], weather: Weather) -> Iterator[Times]:
    for first in range(0, len(approaches), BATCH):
        search = Search(_stretch(approaches[first : first + BATCH], weather))
        plans = search.explore().window()
        early, estimate, late = (search.stretch.profile(search.flights, each).duration_s.sum(axis=0) for each in plans)
        early, late = np.minimum(early, estimate), np.maximum(late, estimate)
        yield from zip(early.tolist(), estimate.tolist(), late.tolist(), strict=True)


def _stretch(approaches: list[_Approach], weather: Weather) -> Stretch:
    jobs = [each.job for each in approaches]
    glide = Glide([job.aircraft for job in jobs])
    steps = Course([job.path for job in jobs], np.array([job.time for job in jobs]), []).steps
    steps = replace(steps, to_go_m=steps.to_go_m + [each.to_go_m for each in approaches])
    end = State(*np.array([(job.altitude_m, job.cas_mps) for job in jobs]).T)
    cruise_m = np.maximum(glide.figure("cruise_altitude_m", glide.kind), end.altitude_m)
    free = np.full(len(jobs), np.nan)
    start = economy_profile(
        steps, State(np.where(cruise_m > end.altitude_m, free, cruise_m), free), end, glide, weather
    )
    state = start.state(steps.last_row)
    return Stretch(steps, state, end, state.altitude_m >= cruise_m - 1, glide, weather)
