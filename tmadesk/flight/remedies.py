"""Notes on where a descent departs from idle flight within its restrictions."""

from collections.abc import Iterator

import numpy as np

from tmadesk.flight.corridor import FINAL_M, State
from tmadesk.flight.course import Course, Steps, onwards
from tmadesk.flight.energy import Profile
from tmadesk.model.units import FT, KT, NM, Bools, Floats

NOTED_BRAKES_M = 500 * FT  # of energy height. Less lies within the model's error.
NOTED_THRUST_M = 1000 * FT  # about 3 NM of level flight
AFTER_LEG_M = 10 * NM  # keeping a leg's level for so long after turning off it is ordinary
MISSED_M = 5 * FT
MISSED_MPS = 0.5 * KT
NOTED_ENTRY_M = 500 * FT
NOTED_ENTRY_MPS = 15 * KT


def added_thrust_m(steps: Steps, profile: Profile) -> Floats:
    """Thrust in each step that is neither cruise, nor a level leg, nor the final approach."""
    on_level = steps.min_altitude_m == steps.max_altitude_m
    altitude = profile.altitude_m
    next_level = np.maximum.accumulate(np.where(on_level, steps.min_altitude_m, -np.inf), axis=0)
    on_leg = np.roll(next_level, 1, axis=0) >= altitude - MISSED_M
    descending = altitude < altitude[-1] - MISSED_M
    return np.where(descending & ~on_leg & (steps.to_go_m > FINAL_M), profile.excess_m.clip(min=0), 0.0)


def remedies(course: Course, entry: State, profile: Profile, is_jet: Bools) -> list[list[str]]:
    """The notes of each path."""
    steps = course.steps
    notes: list[list[str]] = [[] for _ in course.paths]
    for column, text in (*_entries(entry, profile), *_misses(course, profile)):
        notes[column].append(text)
    brakes, thrust = (-profile.excess_m).clip(min=0), added_thrust_m(steps, profile) * is_jet
    unusual_thrust = np.where(_after_leg(steps), 0.0, thrust)
    for amounts, noted, text in (
        (brakes, brakes.sum(axis=0) >= NOTED_BRAKES_M, "speed brakes {}, to lose {:.0f} ft more than at idle"),
        (thrust, unusual_thrust.sum(axis=0) >= NOTED_THRUST_M, "thrust {}, to lose {:.0f} ft less than at idle"),
    ):
        total = amounts.sum(axis=0)
        used = amounts > 0.005 * steps.length_m
        miles, start = (steps.length_m * used).sum(axis=0) / NM, amounts.argmax(axis=0)
        for column in np.flatnonzero(noted).tolist():
            where = f"for {miles[column]:.0f} NM after {_fix_before(course, column, start[column])}"
            notes[column].append(text.format(where, round(total[column] / FT, -2)))
    return notes


def _after_leg(steps: Steps) -> Bools:
    return onwards(np.minimum, np.where(steps.on_leg, steps.to_go_m, np.inf)) - steps.to_go_m <= AFTER_LEG_M


def _entries(entry: State, profile: Profile) -> Iterator[tuple[int, str]]:
    for given, flown, noted, unit, name, digits in (
        (entry.altitude_m, profile.altitude_m[-1], NOTED_ENTRY_M, FT, "ft", -2),
        (entry.cas_mps, profile.cas_mps[-1], NOTED_ENTRY_MPS, KT, "kt", 0),
    ):
        for column in np.flatnonzero(np.abs(flown - given) > noted).tolist():
            planned, own = (round(value[column] / unit, digits) for value in (flown, given))
            yield column, f"enters at {planned:.0f} {name} instead of {own:.0f} {name}"


def _misses(course: Course, profile: Profile) -> Iterator[tuple[int, str]]:
    """The worst miss of each kind on each path."""
    steps = course.steps
    for by, noted, unit, text in (
        (steps.min_altitude_m - profile.altitude_m, MISSED_M, FT, "ft too low"),
        (profile.altitude_m - steps.max_altitude_m, MISSED_M, FT, "ft too high"),
        (profile.cas_mps - steps.max_cas_mps, MISSED_MPS, KT, "kt too fast"),
    ):
        for column in np.flatnonzero(by.max(axis=0) > noted).tolist():
            row = int(by[:, column].argmax())
            fix, amount = _fix_before(course, column, row), by[row, column] / unit
            yield column, f"misses the restriction at {fix}: {amount:.0f} {text}"


def _fix_before(course: Course, column: int, row: int) -> str:
    """The name of the fix at the far end of a step, or else of the last one passed before it."""
    samples = course.at_fix[course.first_fix[column] : course.first_fix[column + 1]]
    count = np.searchsorted(course.to_go_m[samples], course.steps.to_go_m[row, column])
    fixes = course.paths[column].fixes[::-1][count:]
    return next((fix.name for fix in fixes if fix.name), "the entry")
