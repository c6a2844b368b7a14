"""The total energy model, integrated backwards from the touchdown for a batch of descents.

Over one step, the energy that idle flight loses is a budget shared by height and speed:
`per_height * rise + per_speed * (gain in CAS²) = budget`. What the corridor makes them leave over or overdraw is
thrust or speed brakes.
"""

from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np

from tmadesk.flight.aircraft import GEAR_DOWN_M, gear_down
from tmadesk.flight.atmosphere import (
    GAS_CONSTANT,
    LAPSE_K_PER_M,
    SEA_LEVEL_SOUND_MPS,
    TROPOPAUSE_M,
    G,
    cas_to_mach,
    isa_temperature_k,
    mach_to_cas,
    sound_mps,
)
from tmadesk.flight.corridor import GLIDE_SLOPE, STEEPEST_SLOPE, Corridor, State
from tmadesk.flight.course import Columns, Steps
from tmadesk.flight.glide import Glide
from tmadesk.flight.weather import Weather, ground_speed_mps
from tmadesk.model.units import FT, KT, NM, Floats, Ints

LIMIT_ALTITUDE_M = 10000 * FT
LIMIT_CAS_MPS = 250 * KT
LIMIT_RAMP = 500.0  # CAS² for each metre above FL100: all but a step, yet times vary smoothly with the inputs
FASTEST_MPS = 365 * KT
REACH = 0.995  # of what is possible, so that the way back never falls short of it
HARDEST_SLOWING = 18 * KT / NM
POWERED_ACCELERATION = (
    0.015  # of g: what engines have to spare in cruise, and what a dive too draggy to gain speed gets
)


@dataclass(frozen=True)
class Speeds:
    """How the crew wishes to fly, where the corridor leaves a choice."""

    cas_mps: Floats  # as [step, path]
    mach: Floats  # likewise
    cruise_mps: Floats  # likewise: before the top of descent, if that is faster
    slowing_share: float  # of the energy lost while slowing down, the part taken from speed


@dataclass(frozen=True)
class Profile(Columns):
    """As [step, path]."""

    altitude_m: Floats
    cas_mps: Floats
    duration_s: Floats
    air_m: Floats  # flown through the air
    excess_m: Floats  # energy height from thrust above idle or, if negative, lost to speed brakes

    def state(self, rows: Ints) -> State:
        columns = np.arange(len(rows))
        return State(self.altitude_m[rows, columns], self.cas_mps[rows, columns])

    def with_part(self, part: "Profile", near: Ints, far: Ints) -> "Profile":
        """With the rows after `near`, up to `far`, taken from a profile that begins at `near`."""
        rows, columns = np.arange(len(self.cas_mps))[:, None], np.arange(len(near))
        inside, source = (rows > near) & (rows <= far), (rows - near).clip(0, len(part.cas_mps) - 1)
        pairs = ((getattr(part, field.name), getattr(self, field.name)) for field in fields(self))
        return Profile(*(np.where(inside, new[source, columns], old) for new, old in pairs))


class _Step(NamedTuple):
    budget_m: Floats
    per_height: Floats
    per_speed: Floats
    scale_height_m: Floats
    duration_s: Floats
    air_m: Floats


class Integration:
    def __init__(self, steps: Steps, glide: Glide, kind: Ints, weather: Weather) -> None:
        self.steps, self.glide, self.kind, self.weather = steps, glide, kind, weather
        self.approach_mps = glide.figure("approach_cas_mps", kind)
        # Propeller aircraft would dive at idle, so they descend under power.
        self.usual_slope = np.where(glide.figure("kind", kind) == "jet", STEEPEST_SLOPE, GLIDE_SLOPE)

    def run(self, corridor: Corridor, speeds: Speeds, end: State) -> Profile:
        """The profile that ends in the given state."""
        altitude, cas, duration, air, excess = np.zeros((5, *self.steps.to_go_m.shape))
        altitude[0], cas[0] = end.altitude_m, end.cas_mps
        for row in range(1, len(altitude)):
            height, speed = altitude[row - 1], cas[row - 1]
            # The forces are those at the middle of the step, which a first try finds.
            rise, faster = self._share(row, corridor, speeds, height, speed, self._step(row, height, speed))
            step = self._step(row, height + rise / 2, (speed + faster) / 2)
            rise, cas[row] = self._share(row, corridor, speeds, height, speed, step)
            altitude[row], duration[row], air[row] = height + rise, step.duration_s, step.air_m
            excess[row] = step.budget_m - step.per_height * rise - step.per_speed * (cas[row] ** 2 - speed**2)
        return Profile(altitude, cas, duration, air, np.where(np.abs(excess) < 1e-6, 0.0, excess))

    def reach(self, start: State) -> tuple[Floats, Floats]:
        """The least and greatest CAS that idle flight from `start` can have at each row: level, and in a dive."""
        steps = self.steps
        slowest, fastest = np.empty((2, *steps.to_go_m.shape))
        slowest[-1] = fastest[-1] = start.cas_mps
        diving_m = np.maximum(start.altitude_m - STEEPEST_SLOPE * (steps.to_go_m[-1] - steps.to_go_m), 0)
        for row in range(len(slowest) - 1, 0, -1):
            length, slow, fast = steps.length_m[row], slowest[row], fastest[row]
            slower, faster = slow, fast
            for _ in range(2):
                level = self._step(row, start.altitude_m, (slow + slower) / 2)
                slower = np.sqrt(np.maximum(slow**2 - REACH * level.budget_m / level.per_speed, self.approach_mps**2))
                slower = np.maximum(slower, slow - REACH * HARDEST_SLOWING * length)
                dive = self._step(row, (diving_m[row] + diving_m[row - 1]) / 2, (fast + faster) / 2)
                faster = np.minimum(np.sqrt(fast**2 + REACH * _dive_gain(dive, length)), FASTEST_MPS)
            slowest[row - 1], fastest[row - 1] = slower, faster
            if (slower <= self.approach_mps + 1e-6).all() and (faster == FASTEST_MPS).all():
                slowest[: row - 1], fastest[: row - 1] = slower, faster
                break
        return slowest, fastest

    def _step(self, row: int, altitude_m: Floats, cas_mps: Floats) -> _Step:
        steps = self.steps
        east, north, temperature = self.weather.sample(steps.lat[row], steps.lon[row], altitude_m, steps.time[row])
        mach, standard = cas_to_mach(cas_mps, altitude_m), isa_temperature_k(altitude_m)
        tas = mach * sound_mps(temperature)
        duration = steps.length_m[row] / ground_speed_mps(tas, east, north, steps.east[row], steps.north[row])
        height = altitude_m - steps.elevation_m
        gear = gear_down(cas_mps - self.approach_mps, height) if height.min() < 2 * GEAR_DOWN_M else None
        budget = self.glide.slope(self.kind, altitude_m, cas_mps, gear) * tas * duration
        # The derivatives of TAS²/2g, with 1 + M²/4 for that of the log of impact pressure by the log of M².
        kinetic, compressed = tas * tas / (2 * G), 1 + mach * mach / 4
        scale_height = GAS_CONSTANT / G * standard
        cooling = LAPSE_K_PER_M * (altitude_m < TROPOPAUSE_M) / temperature
        per_height = temperature / standard + kinetic * (1 / (scale_height * compressed) - cooling)
        per_speed = kinetic / compressed * (cas_mps**-2 + 0.25 / SEA_LEVEL_SOUND_MPS**2)
        return _Step(budget, per_height, per_speed, scale_height, duration, tas * duration)

    def _share(
        self, row: int, corridor: Corridor, speeds: Speeds, altitude_m: Floats, cas_mps: Floats, step: _Step
    ) -> tuple[Floats, Floats]:
        """The rise over the step and the speed at its far end. Speeds are squared here."""
        length = self.steps.length_m[row]
        budget, per_height, per_speed = step.budget_m, step.per_height, step.per_speed
        now, slowest, steepest = cas_mps**2, corridor.slowest_mps[row] ** 2, STEEPEST_SLOPE * length
        diving = now - _dive_gain(step, length)
        wished = np.maximum(np.maximum(speeds.cas_mps[row] ** 2, diving), slowest)
        fastest = np.minimum(corridor.fastest_mps[row], cas_mps + HARDEST_SLOWING * length) ** 2
        wished = np.minimum(wished, fastest)
        at_mach = mach_to_cas(speeds.mach[row], altitude_m) ** 2
        mach_ramp = -at_mach / (step.scale_height_m * (1 + at_mach * (0.25 / SEA_LEVEL_SOUND_MPS**2)))
        at_limit = LIMIT_CAS_MPS**2 + LIMIT_RAMP * (altitude_m - LIMIT_ALTITUDE_M)

        def rise_to(speed: Floats | float, ramp: Floats | float = 0.0) -> Floats:
            return (budget - per_speed * (speed - now)) / (per_height + per_speed * ramp)

        rise = rise_to(np.minimum(wished, np.maximum(now + speeds.slowing_share * budget / per_speed, slowest)))
        rise = np.maximum(rise, rise_to(at_mach, mach_ramp))
        rise = np.maximum(rise, np.minimum(rise_to(LIMIT_CAS_MPS**2), rise_to(at_limit, LIMIT_RAMP)))
        rise = np.minimum(rise, self.usual_slope * length)
        rise = np.maximum(rise, np.minimum(corridor.soft_floor_m[row] - altitude_m, rise_to(np.maximum(now, slowest))))
        rise = np.maximum(rise, corridor.floor_m[row] - altitude_m)
        rise = np.maximum(np.minimum(np.minimum(rise, steepest), corridor.ceiling_m[row] - altitude_m), 0)
        cruising = altitude_m + rise > corridor.ceiling_m[-1] - 1e-6
        wished = np.maximum(wished, np.minimum(cruising * speeds.cruise_mps[row] ** 2, fastest))
        allowed = np.minimum(at_mach + mach_ramp * rise, np.maximum(LIMIT_CAS_MPS**2, at_limit + LIMIT_RAMP * rise))
        at_idle = now + (budget - per_height * rise) / per_speed
        return rise, np.sqrt(np.minimum(np.maximum(at_idle, np.maximum(now, slowest)), np.minimum(wished, allowed)))


def _dive_gain(step: _Step, length_m: Floats) -> Floats:
    """The CAS² won over the step at the steepest slope."""
    return (
        np.maximum(step.per_height * STEEPEST_SLOPE * length_m - step.budget_m, POWERED_ACCELERATION * length_m)
        / step.per_speed
    )
