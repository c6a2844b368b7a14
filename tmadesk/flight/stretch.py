"""The part of a descent in which time can be won or lost, and what a plan of speeds makes of it.

A plan is four numbers from 0, slowest, to 1, fastest: the cruise Mach number, the CAS at the top of descent, the CAS
that this changes to steadily by the end, and the share of the stretch, from its start, that is a dash at the limits.
"""

from typing import NamedTuple

import numpy as np

from tmadesk.flight.atmosphere import cas_to_mach, mach_to_cas
from tmadesk.flight.corridor import GLIDE_SLOPE, State, corridor
from tmadesk.flight.course import Steps
from tmadesk.flight.energy import HARDEST_SLOWING, Integration, Profile, Speeds
from tmadesk.flight.glide import Glide
from tmadesk.flight.weather import Weather
from tmadesk.model.units import Bools, Floats, Ints

SLOWEST = (0.0, 0.0, 0.0, 0.0)
FASTEST = (1.0, 1.0, 1.0, 0.0)

CRUISE_ACCELERATION = 0.015  # of g: what engines have to spare up there
DIVE_ACCELERATION = 0.06  # what the steepest dive gives


class Outcome(NamedTuple):
    """`spare_m` is the energy height given by thrust before the top of descent."""

    duration_s: Floats
    fuel_kg: Floats
    spare_m: Floats
    brakes_m: Floats


class Stretch:
    """Steps from a `start` state, which may be free, to an `end` state. `cruising` flights may stay level at first."""

    def __init__(self, steps: Steps, start: State, end: State, cruising: Bools, glide: Glide, weather: Weather) -> None:
        self.steps, self.start, self.end, self.glide, self.weather = steps, start, end, glide, weather
        self.cruising = cruising
        self.count = len(glide.kind)
        self.is_jet: Bools = glide.figure("kind", glide.kind) == "jet"
        self._clean, self._limit, max_mach = (
            glide.figure(name, glide.kind) for name in ("clean_cas_mps", "max_cas_mps", "max_mach")
        )
        speeding_up = np.where(cruising, CRUISE_ACCELERATION, DIVE_ACCELERATION)
        self._corridor = corridor(steps, start, glide, glide.kind, speeding_up)
        top = self._corridor.ceiling_m[-1]
        self._machs = np.minimum(cas_to_mach(np.array([self._clean, self._limit]), top), max_mach)
        self._least_mach = np.minimum(cas_to_mach(self._corridor.slowest_mps, top), max_mach)
        self._along_m = steps.to_go_m - steps.to_go_m[0]
        descent_m = np.minimum((top - end.altitude_m) / GLIDE_SLOPE, self._along_m[-1])
        self._height_share = np.minimum(self._along_m / np.maximum(descent_m, 1.0), 1)

    def profile(self, flights: Ints, plans: Floats) -> Profile:
        """`plans` has a row for each of `flights`, which may repeat."""
        limits = self._corridor.take(flights)
        mach, high, low, dash = plans.T
        clean, span = self._clean[flights], (self._limit - self._clean)[flights]
        along = self._along_m.take(flights, axis=1)
        cas = clean + span * (low + (high - low) * self._height_share.take(flights, axis=1))
        cas += np.minimum(HARDEST_SLOWING * (along - (1 - dash) * along[-1]).clip(min=0), span)
        least, most = self._machs[:, flights]
        mach = least + mach * (most - least)
        cruise = mach_to_cas(mach, limits.ceiling_m[-1]) * self.is_jet[flights]
        speeds = Speeds(cas, np.maximum(mach, self._least_mach.take(flights, axis=1)), 1.0, cruise)
        steps, kind = self.steps.take(flights), self.glide.kind[flights]
        return Integration(steps, limits, speeds, self.glide, kind, self.weather).run(self.end.take(flights))

    def outcome(self, flights: Ints, plans: Floats) -> Outcome:
        profile = self.profile(flights, plans)
        thrust, top = profile.excess_m.clip(min=0), self._corridor.ceiling_m[-1, flights]
        spare = (thrust * (profile.altitude_m > top - 1e-3)).sum(axis=0)
        floor = self.steps.min_altitude_m.take(flights, axis=1)
        missed = np.fmax(
            (floor - profile.altitude_m).max(axis=0), self.start.altitude_m[flights] - profile.altitude_m[-1]
        )
        brakes = (thrust - profile.excess_m).sum(axis=0) + missed.clip(min=0)
        return Outcome(profile.duration_s.sum(axis=0), self._fuel_kg(flights, profile), spare, brakes)

    def _fuel_kg(self, flights: Ints, profile: Profile) -> Floats:
        fuel = np.empty(len(flights))
        for kind, aircraft in enumerate(self.glide.types):
            columns = np.flatnonzero(self.glide.kind[flights] == kind)
            own = profile.take(columns)
            altitude, cas = ((rows[1:] + rows[:-1]) / 2 for rows in (own.altitude_m, own.cas_mps))
            mach = cas_to_mach(cas, altitude)
            share = own.excess_m[1:].clip(min=0) / np.maximum(own.air_m[1:], 1e-3)
            fuel[columns] = (aircraft.above_idle(share, mach, altitude)[1] * own.duration_s[1:]).sum(axis=0)
        return fuel
