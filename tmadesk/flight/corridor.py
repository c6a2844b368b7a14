"""The altitudes and speeds that a descent must keep to, from the restrictions, the approach and the entry state.

A descent never climbs, and a speed limit holds from its fix onwards. What must be reached upstream casts a sloping
floor downstream, so that the backward integration sees it coming.
"""

from dataclasses import dataclass

import numpy as np

from tmadesk.flight.atmosphere import SEA_LEVEL_PA, G, crossover_m, pressure_pa
from tmadesk.flight.course import Columns, Steps, onwards
from tmadesk.flight.glide import Glide
from tmadesk.model.units import KT, NM, Floats, Ints

GLIDE_SLOPE = float(np.tan(np.radians(3.0)))
BRAKED_SLOPE = float(np.tan(np.radians(5.0)))
STEEPEST_SLOPE = float(np.tan(np.radians(7.0)))
STABLE_M = 3 * NM  # to go: about 1000 ft up
FINAL_M = 9 * NM  # to go: about 3000 ft up, where the glide slope is joined
FINAL_MARGIN_MPS = 50 * KT  # the most above the approach speed on the glide slope
HEIGHT_FIRST_M = 10 * NM  # for so long after a least altitude, slowing down early is preferred to speed brakes
LEG_MARGIN_MPS = 10 * KT  # a leg's speed is flown if it is this far below the type's limit
SPEED_CHANGE_SLOPE = 0.04
"""Kinetic energy height for each metre flown, leaving the speed of an entry or a leg. Any type can shed it at idle."""


@dataclass(frozen=True)
class State(Columns):
    """At one end of each path. NaN leaves it free."""

    altitude_m: Floats
    cas_mps: Floats


@dataclass(frozen=True)
class Corridor(Columns):
    """As [step, path]. Speeds are calibrated."""

    ceiling_m: Floats
    floor_m: Floats  # kept even with speed brakes
    soft_floor_m: Floats  # kept as far as idle allows
    fastest_mps: Floats
    slowest_mps: Floats
    leg_mps: Floats  # by path alone: the speed of its fastest leg, or 0


def corridor(
    steps: Steps,
    entry: State,
    glide: Glide,
    kind: Ints,
    floor_slope: float = BRAKED_SLOPE,
    keep_entry_speed: bool = True,
) -> Corridor:
    ceiling, floor = _altitudes(steps, entry, floor_slope, glide, kind)
    top = np.minimum(ceiling[-1], steps.elevation_m + BRAKED_SLOPE * steps.to_go_m[-1])
    start = State(top, np.where(keep_entry_speed, entry.cas_mps, np.nan))
    return Corridor(ceiling, floor, _soft_floor(steps), *_speeds(steps, start, glide, kind))


def _altitudes(steps: Steps, entry: State, floor_slope: float, glide: Glide, kind: Ints) -> tuple[Floats, Floats]:
    to_go = steps.to_go_m
    slope_m = steps.elevation_m + GLIDE_SLOPE * np.minimum(to_go, FINAL_M)
    on_final, rise = to_go <= FINAL_M, floor_slope * to_go
    known = ~np.isnan(entry.altitude_m)
    fast_enough = crossover_m(
        np.minimum(entry.cas_mps, glide.figure("max_cas_mps", kind)), glide.figure("max_mach", kind)
    )
    top = np.where(known, entry.altitude_m, np.fmin(glide.figure("cruise_altitude_m", kind), fast_enough))
    top = np.maximum(top, np.maximum(steps.min_altitude_m.max(axis=0), slope_m[-1]))
    top = np.minimum(top, np.maximum(glide.figure("ceiling_m", kind), slope_m[-1]))
    ceiling = np.maximum(np.minimum(onwards(np.minimum, steps.max_altitude_m), top), steps.elevation_m)
    published = onwards(np.maximum, steps.min_altitude_m - rise) + rise
    # Only a published restriction may lift the aircraft off the glide slope, and none once it is stable.
    lifted = np.where(to_go <= STABLE_M, slope_m, np.maximum(slope_m, published))
    ceiling = np.where(on_final, np.minimum(ceiling, lifted), ceiling)
    # A known entry altitude is kept as far as speed brakes can bring the aircraft under every ceiling from there.
    before_final = to_go >= np.minimum(FINAL_M, to_go[-1])
    from_entry = np.where(known, np.where(before_final, ceiling - rise, np.inf).min(axis=0), -np.inf)
    floor = np.maximum(np.maximum(published, slope_m), from_entry + rise)
    return ceiling, floor


def _soft_floor(steps: Steps) -> Floats:
    low = np.where(steps.on_leg, -np.inf, steps.min_altitude_m)
    nearest = onwards(np.minimum, np.where(np.isfinite(low), steps.to_go_m, np.inf))
    rise = GLIDE_SLOPE * steps.to_go_m
    floor = onwards(np.maximum, low - rise) + rise
    return np.where(nearest - steps.to_go_m <= HEIGHT_FIRST_M, floor, -np.inf)


def _speeds(steps: Steps, entry: State, glide: Glide, kind: Ints) -> tuple[Floats, Floats, Floats]:
    to_go = steps.to_go_m
    approach, limit, usual = (glide.figure(f"{name}_cas_mps", kind) for name in ("approach", "max", "descent"))
    on_leg = steps.on_leg
    leg = np.where(on_leg, np.minimum(steps.max_cas_mps, np.maximum(limit - LEG_MARGIN_MPS, usual)), 0.0)
    rate = SPEED_CHANGE_SLOPE * squared_speed_rate(steps.min_altitude_m.max(axis=0, where=on_leg, initial=0.0))
    after_leg = onwards(np.maximum, leg**2 - rate * to_go) + rate * to_go
    start = np.clip(entry.cas_mps, approach, limit) ** 2
    change = SPEED_CHANGE_SLOPE * squared_speed_rate(entry.altitude_m) * (to_go[-1] - to_go)
    fastest = np.minimum(onwards(np.minimum, steps.max_cas_mps), limit)
    fastest = np.fmin(fastest, np.sqrt(start + change))
    fastest = np.where(to_go <= STABLE_M, approach, np.maximum(fastest, approach))
    slowest = np.minimum(np.sqrt(np.fmax(after_leg, start - change).clip(min=0)), fastest)
    fastest = np.where(to_go <= FINAL_M, np.clip(approach + FINAL_MARGIN_MPS, slowest, fastest), fastest)
    return fastest, slowest, leg.max(axis=0)


def squared_speed_rate(altitude_m: Floats) -> Floats:
    """About the change of CAS² that comes to a metre of energy height."""
    return 2 * G * (pressure_pa(altitude_m) / SEA_LEVEL_PA) ** 0.75
