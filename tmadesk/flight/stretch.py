"""The part of a descent in which time can be won or lost, and what a plan of speeds makes of it.

A plan is four numbers from 0, slowest, to 1, fastest: the cruise Mach number, the CAS at the top of descent, the CAS
that this changes to steadily by the end, and the share of the stretch, from its start, that is a dash at the limits.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tmadesk.flight.atmosphere import cas_to_mach, mach_to_cas
from tmadesk.flight.corridor import GLIDE_SLOPE, STEEPEST_SLOPE, State, corridor, squared_speed_rate
from tmadesk.flight.course import Steps
from tmadesk.flight.energy import HARDEST_SLOWING, POWERED_ACCELERATION, Integration, Profile, Speeds
from tmadesk.flight.glide import Glide
from tmadesk.flight.weather import Weather
from tmadesk.model.units import Bools, Floats, Ints

SLOWEST = (0.0, 0.0, 0.0, 0.0)
FASTEST = (1.0, 1.0, 1.0, 0.0)

MACH_PER_M = 2e-6  # about what `POWERED_ACCELERATION` gives
FAST_SLOPE = 0.07  # about the mean of a jet's descent at its speed limits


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
        self._corridor = corridor(steps, start, glide, glide.kind, STEEPEST_SLOPE, keep_entry_speed=False)
        top = self._corridor.ceiling_m[-1]
        self._machs = np.minimum(cas_to_mach(np.array([self._clean, self._limit]), top), max_mach)
        self._along_m = steps.to_go_m - steps.to_go_m[0]
        descent_m = np.minimum((top - end.altitude_m) / GLIDE_SLOPE, self._along_m[-1])
        self._height_share = np.minimum(self._along_m / np.maximum(descent_m, 1.0), 1)
        self._powered_mps = np.broadcast_to(self._limit, self._along_m.shape)
        if not np.isnan(start.cas_mps).all():
            self._leave(State(top, np.clip(start.cas_mps, glide.figure("approach_cas_mps", glide.kind), self._limit)))
        # Whatever the plan's Mach number, those at both ends must be within reach.
        arriving = cas_to_mach(end.cas_mps, end.altitude_m) - MACH_PER_M * self._along_m
        self._least_mach = np.minimum(np.maximum(cas_to_mach(self._corridor.slowest_mps, top), arriving), max_mach)

    def _leave(self, start: State) -> None:
        """Keep to the speeds that can be reached from those of `start` that are known."""
        limits, known = self._corridor, ~np.isnan(start.cas_mps)
        integration = Integration(self.steps, self.glide, self.glide.kind, self.weather)
        slowest, fastest = integration.reach(State(start.altitude_m, np.where(known, start.cas_mps, self._clean)))
        fastest = np.minimum(limits.fastest_mps, np.where(known, fastest, np.inf))
        slowest = np.minimum(np.maximum(limits.slowest_mps, slowest * known), fastest)
        self._corridor = replace(limits, fastest_mps=fastest, slowest_mps=slowest)
        # Until a fast descent would begin, speed can be gained only as quickly as the engines allow.
        descending_m = np.minimum((start.altitude_m - self.end.altitude_m) / FAST_SLOPE, self._along_m[-1])
        gain_m = POWERED_ACCELERATION * (self._along_m[-1] - self._along_m)
        gain_m += STEEPEST_SLOPE * (descending_m - self._along_m).clip(min=0)
        powered = np.sqrt(start.cas_mps**2 + squared_speed_rate(start.altitude_m) * gain_m)
        self._powered_mps = np.where(known & self.cruising, powered, self._limit)

    def profile(self, flights: Ints, plans: Floats) -> Profile:
        """`plans` has a row for each of `flights`, which may repeat."""
        limits = self._corridor.take(flights)
        along, height_share, powered, least_mach = (
            rows.take(flights, axis=1)
            for rows in (self._along_m, self._height_share, self._powered_mps, self._least_mach)
        )
        mach, high, low, dash = plans.T
        clean, span = self._clean[flights], (self._limit - self._clean)[flights]
        cas = np.minimum(clean + span * (low + (high - low) * height_share), powered)
        cas += np.minimum(HARDEST_SLOWING * (along - (1 - dash) * along[-1]).clip(min=0), span)
        least, most = self._machs[:, flights]
        mach = least + mach * (most - least)
        cruise = np.minimum(mach_to_cas(mach, limits.ceiling_m[-1]) * self.is_jet[flights], powered)
        integration = Integration(self.steps.take(flights), self.glide, self.glide.kind[flights], self.weather)
        return integration.run(limits, Speeds(cas, np.maximum(mach, least_mach), cruise, 1.0), self.end.take(flights))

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
