"""The search among plans of speeds for the earliest, the latest and the cheapest idle descent over a stretch.

In cruise the top of descent makes any plan fit, if there is room for it. Once the descent has begun, a plan fits only
if it loses just the energy that the aircraft has, so the search follows lines of plans to where that holds.
"""

import numpy as np

from tmadesk.flight.roots import roots
from tmadesk.flight.stretch import FASTEST, SLOWEST, Outcome, Stretch
from tmadesk.model.units import Bools, Floats, Ints

FITS_M = 3.0  # of energy height
STRAY_BRAKES_M = 15.0  # what the steps' length alone can cause
TOO_LOW_M = 100.0  # a flight with so much to make up at best glide must level off, whatever its speed
TILTS = (-0.1, 0.0, 0.08, 0.16, 0.3, 0.6)  # of the lines that are followed: the final CAS above the first
DASH_LINE = ((1.0, 0.0, 0.0, 0.0), (1.0, 0.0, 0.0, 1.0))
CRUISE_PLANS = ((0.5, 0.1, 0.2, 0.0), (0.7, 0.35, 0.4, 0.0), (0.85, 0.65, 0.7, 0.0))
PATTERN_STEPS = (0.2, 0.1, 0.05)
MOVES = np.concatenate([np.eye(4)[:3], -np.eye(4)[:3]])
TRIES = 12


class Search:
    """Remembers every plan that it tried, and answers with the best of those that fit."""

    def __init__(self, stretch: Stretch) -> None:
        self.stretch, self.flights = stretch, np.arange(stretch.count)
        self._tried: list[tuple[Ints, Floats, Floats, Floats, Floats]] = []
        flights, plans = np.repeat(self.flights, 2), np.tile([FASTEST, SLOWEST], (stretch.count, 1))
        outcome = stretch.outcome(flights, plans)
        # Speed brakes that both extremes need are forced by the restrictions, and are not held against any plan.
        self._forced_m = outcome.brakes_m.reshape(-1, 2).min(axis=1)
        self._ends = self._judged(flights, plans, outcome).reshape(-1, 2)
        self.in_cruise: Bools = stretch.cruising | (self._ends[:, 1] > TOO_LOW_M)
        self._free = self.in_cruise | ~stretch.is_jet

    def explore(self) -> "Search":
        """Try what all aims need."""
        self._try_each(self.flights[self._free], np.array([CRUISE_PLANS]))
        tight = self.flights[~self._free | (self._ends[:, 1] < 0)]
        starts, ends = np.array([DASH_LINE, *map(_tilted_line, TILTS)]).transpose(1, 0, 2)
        at_start = np.repeat(self.surplus_m(tight, np.tile(starts[0], (len(tight), 1))), len(starts))
        at_end = np.repeat(self._ends[tight, 0], len(starts))
        lines = np.tile(starts, (len(tight), 1)), np.tile(ends, (len(tight), 1))
        self._follow(np.repeat(tight, len(starts)), *lines, at_start, at_end)
        return self

    def cheapest(self, kg_per_s: float) -> Floats:
        return self._refined(self._free, 1, kg_per_s)

    def window(self) -> tuple[Floats, Floats, Floats]:
        """The earliest, least-fuel and latest plans. The extremes need a search only if the limits do not fit."""
        least_fuel = self.cheapest(0.0)
        fast, slow = (self._ends < -FITS_M).T & self._free
        return self._refined(fast, 0, 1), least_fuel, self._refined(slow, 0, -1)

    def fitted(self, flights: Ints, plans: Floats) -> Floats:
        """The plans, with their dashes lengthened or shortened until they fit."""
        surplus = self.surplus_m(flights, plans)
        wrong = np.flatnonzero(np.where(self._free[flights], -surplus, np.abs(surplus)) > FITS_M)
        other, fitted = plans[wrong], plans.copy()
        other[:, 3] = np.where(surplus[wrong] > 0, 0.0, np.minimum(other[:, 3] + 0.3, 1))
        at_other = self.surplus_m(flights[wrong], other)
        fitted[wrong] = self._follow(flights[wrong], plans[wrong], other, surplus[wrong], at_other)
        return fitted

    def surplus_m(self, flights: Ints, plans: Floats) -> Floats:
        """The energy height by which each plan could start higher at idle. It is negative if it needs speed brakes."""
        if not len(flights):
            return np.empty(0)
        plans = plans.clip(0, 1)
        return self._judged(flights, plans, self.stretch.outcome(flights, plans))

    def _judged(self, flights: Ints, plans: Floats, outcome: Outcome) -> Floats:
        brakes = (outcome.brakes_m - self._forced_m[flights]).clip(min=0)
        surplus = np.where(brakes > STRAY_BRAKES_M, 0.0, outcome.spare_m) - brakes
        self._tried.append((flights, plans, outcome.duration_s, outcome.fuel_kg, surplus))
        return surplus

    def _best(self, per_kg: float, per_s: float) -> Floats:
        """Each flight's plan of least cost among those tried."""
        flights, plans, duration, fuel, surplus = map(np.concatenate, zip(*self._tried, strict=True))
        misfit = np.where(self._free[flights], -surplus, np.abs(surplus)).clip(min=FITS_M)
        order = np.lexsort((per_kg * fuel + per_s * duration, misfit, flights))
        return plans[order[np.searchsorted(flights[order], self.flights)]]

    def _refined(self, which: Bools, per_kg: float, per_s: float) -> Floats:
        """The best plans, after a pattern search for some of the flights."""
        flights = self.flights[which]
        for step in PATTERN_STEPS if len(flights) else ():
            self._try_each(flights, self._best(per_kg, per_s)[flights, None] + step * MOVES)
        return self._best(per_kg, per_s)

    def _try_each(self, flights: Ints, plans: Floats) -> Floats:
        """`plans` is [flight, plan, 4], or has one row for all flights."""
        count = plans.shape[1]
        every = np.broadcast_to(plans, (len(flights), count, 4)).reshape(-1, 4)
        return self.surplus_m(np.repeat(flights, count), every).reshape(-1, count)

    def _follow(self, flights: Ints, starts: Floats, ends: Floats, at_start: Floats, at_end: Floats) -> Floats:
        def surplus(which: Ints, place: Floats) -> Floats:
            return self.surplus_m(flights[which], between(starts[which], ends[which], place))

        return between(starts, ends, roots(surplus, at_start, at_end, FITS_M / 2, TRIES)).clip(0, 1)


def _tilted_line(tilt: float) -> tuple[tuple[float, ...], ...]:
    """From below the slowest speed to above the fastest. Plans are cut off at those, so all lines share their ends."""
    up, down = max(tilt, 0), max(-tilt, 0)
    return (1.0, -up, -down, 0.0), (1.0, 1 + down, 1 + up, 0.0)


def between(starts: Floats, ends: Floats, place: Floats) -> Floats:
    return starts + place[:, None] * (ends - starts)
