"""The descent that a flight makes along a path at its usual speeds. docs/descents.md gives the method."""

from collections.abc import Iterator, Sequence

import numpy as np

from tmadesk.flight.batch import Batch, Job
from tmadesk.flight.energy import Speeds
from tmadesk.flight.fleet import Fleet
from tmadesk.flight.memo import Memo
from tmadesk.flight.weather import ProfileWeather, Weather
from tmadesk.model.path import Descent, Path
from tmadesk.model.traffic import Flight
from tmadesk.model.units import KT, NM

BATCH = 1200
REMEMBERED_SAMPLES = 1_200_000  # about 100 MB, or a day of a point merge
INTERMEDIATE_M = 16 * NM  # to go
INTERMEDIATE_CAS_MPS = 220 * KT
SLOWING_SHARE = 0.7  # as in BADA's decelerating descent

remembered: Memo[Job, Descent] = Memo(REMEMBERED_SAMPLES, lambda descent: len(descent.trajectory))


def fly(requests: Sequence[tuple[Flight, Path]], weather: Weather, fleet: Fleet) -> list[Descent]:
    """Each flight's descent along its path, from the first fix at its planned time to the touchdown."""
    jobs = [job_of(flight, path, weather, fleet) for flight, path in requests]
    descents = remembered.get(weather, jobs, lambda new: _fly(new, weather))
    return [later(descent, flight.time) for descent, (flight, _) in zip(descents, requests, strict=True)]


def later(descent: Descent, seconds: float) -> Descent:
    return Descent(descent.path, descent.trajectory.shifted(seconds), descent.at_fix, descent.notes)


def job_of(flight: Flight, path: Path, weather: Weather, fleet: Fleet) -> Job:
    state, time = flight.entry_state, 0.0 if isinstance(weather, ProfileWeather) else flight.time
    aircraft = fleet.aircraft(flight.type, flight.wake)
    return Job(aircraft, path, state.altitude_m, state.cas_mps, fleet.speed_table(flight.type), time)


def usual_speeds(batch: Batch, intermediate_cas_mps: float = INTERMEDIATE_CAS_MPS) -> Speeds:
    """The entry speed or else the type's own, but no less than that of a leg ahead."""
    entry, clean = batch.entry.cas_mps, batch.figure("clean_cas_mps")
    own = np.where(np.isnan(entry), batch.figure("descent_cas_mps"), np.fmax(entry, clean))
    own = np.maximum(own, batch.corridor.leg_mps)
    near = np.minimum(own, np.maximum(clean, intermediate_cas_mps))
    mach = np.where(np.isnan(entry), batch.figure("cruise_mach"), batch.figure("max_mach"))
    cas = np.where(batch.steps.to_go_m <= INTERMEDIATE_M, near, own)
    return Speeds(cas, np.broadcast_to(mach, cas.shape), cas, SLOWING_SHARE)


def _fly(jobs: list[Job], weather: Weather) -> Iterator[Descent]:
    for start in range(0, len(jobs), BATCH):
        batch = Batch(jobs[start : start + BATCH], weather)
        yield from batch.descents(batch.profile(usual_speeds(batch)))
