"""Descents that are computed together, from their requests to their trajectories."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from tmadesk.flight.aircraft import Aircraft
from tmadesk.flight.atmosphere import cas_to_mach, sound_mps
from tmadesk.flight.corridor import State, corridor
from tmadesk.flight.course import Course
from tmadesk.flight.energy import LIMIT_ALTITUDE_M, LIMIT_CAS_MPS, Integration, Profile, Speeds
from tmadesk.flight.glide import Glide
from tmadesk.flight.remedies import remedies
from tmadesk.flight.weather import LEAST_HEADWAY, Weather, ground_speed_mps
from tmadesk.model.errors import InputError
from tmadesk.model.path import Descent, Path
from tmadesk.model.project import SpeedTable
from tmadesk.model.trajectory import Trajectory
from tmadesk.model.units import Floats


@dataclass(frozen=True)
class Job:
    """All that a descent depends on, but for the weather. `time` picks the weather's hour."""

    aircraft: Aircraft
    path: Path
    altitude_m: float | None = None
    cas_mps: float | None = None
    table: SpeedTable | None = None
    time: float = 0.0


class Batch:
    def __init__(self, jobs: Sequence[Job], weather: Weather) -> None:
        self.jobs, self.weather = jobs, weather
        marks = [[distance for distance, _ in job.table.rows] if job.table else [] for job in jobs]
        self.course = Course([job.path for job in jobs], np.array([job.time for job in jobs]), marks)
        self.steps, self.glide = self.course.steps, Glide([job.aircraft for job in jobs])
        self.entry = State(*np.array([(job.altitude_m, job.cas_mps) for job in jobs], dtype=float).T)
        self.corridor = corridor(self.steps, self.entry, self.glide, self.glide.kind)

    def figure(self, name: str) -> Floats:
        """A field of each job's aircraft."""
        return self.glide.figure(name, self.glide.kind)

    def profile(self, speeds: Speeds) -> Profile:
        touchdown = State(self.steps.elevation_m, self.figure("approach_cas_mps"))
        return Integration(self.steps, self.glide, self.glide.kind, self.weather).run(self.corridor, speeds, touchdown)

    def descents(self, profile: Profile) -> Iterator[Descent]:
        """Each starts at time 0."""
        course = self.course
        altitude, cas = course.spread(profile.altitude_m), course.spread(profile.cas_mps)
        east, north, temperature = self.weather.sample(course.lat, course.lon, altitude, course.guessed_time)
        mach = cas_to_mach(cas, altitude)
        tas = mach * sound_mps(temperature)
        ground = ground_speed_mps(tas, east, north, course.east, course.north)
        # Each piece ends on its own track, though the next may begin with a turn.
        ending = ground_speed_mps(np.roll(tas, 1), np.roll(east, 1), np.roll(north, 1), course.east, course.north)
        duration = course.length_m * (1 / ground + 8 / (ground + ending) + 1 / ending) / 6
        to_go = course.since_touchdown(duration)
        thrust, flow = self._engines(profile, mach, altitude, tas * duration)
        notes = remedies(course, self.entry, profile, self.figure("kind") == "jet")
        for column in np.unique(course.owner[ground <= LEAST_HEADWAY * tas]):
            notes[column].append(f"the wind is too strong: flown at {LEAST_HEADWAY:.0%} of its airspeed")
        # A step that crosses FL100 gains its speed above it, which a sample in between would not show.
        limit = np.where(altitude < LIMIT_ALTITUDE_M, np.minimum(LIMIT_CAS_MPS / cas, 1), 1)
        cas, tas = cas * limit, tas * limit
        rows = np.array([to_go, course.lat, course.lon, altitude, ground, cas, tas, thrust, flow])
        first, first_fix = course.first.tolist(), course.first_fix.tolist()
        for column, job in enumerate(self.jobs):
            start, end = first[column : column + 2]
            own = rows[:, start:end][:, ::-1].copy()
            if job.table:
                own[0], own[4] = _by_table(job.table, course.to_go_m[start:end][::-1])
            own[0] = own[0, 0] - own[0]
            own.flags.writeable = False  # descents that differ only in time share these
            at_fix = end - 1 - course.at_fix[first_fix[column] : first_fix[column + 1]][::-1]
            yield Descent(job.path, Trajectory(*own), at_fix, tuple(notes[column]))

    def _engines(self, profile: Profile, mach: Floats, altitude_m: Floats, air_m: Floats) -> tuple[Floats, Floats]:
        """A sample has the mean thrust of the pieces on either side, so that sums over samples keep the work done."""
        course = self.course
        work = np.diff(course.spread(np.cumsum(profile.excess_m.clip(min=0), axis=0)), prepend=0.0).clip(min=0)
        work[course.first[:-1]] = 0
        share = (work + np.roll(work, -1)) / np.maximum(air_m + np.roll(air_m, -1), 1e-3)
        thrust, flow = np.empty((2, len(mach)))
        kinds = self.glide.kind[course.owner]
        for kind, aircraft in enumerate(self.glide.types):
            own = np.flatnonzero(kinds == kind)
            thrust[own], flow[own] = aircraft.above_idle(share[own], mach[own], altitude_m[own])
        return thrust, flow


def _by_table(table: SpeedTable, to_go_m: Floats) -> tuple[Floats, Floats]:
    """Time to go and ground speed. Beyond the table's last row, its last speed holds."""
    distance, time = np.array(sorted({0.0: 0.0, **dict(table.rows)}.items())).T
    if len(distance) < 2 or (np.diff(time) <= 0).any():
        raise InputError(f"In the speed table of {table.type}, the time to go must grow with the distance.")
    pace = np.diff(time) / np.diff(distance)
    row = (np.searchsorted(distance, to_go_m) - 1).clip(0, len(pace) - 1)
    return time[row] + pace[row] * (to_go_m - distance[row]), 1 / pace[row]
