"""Many one-dimensional roots at once."""

from collections.abc import Callable

import numpy as np

from tmadesk.model.units import Floats, Ints


def roots(function: Callable[[Ints, Floats], Floats], at_0: Floats, at_1: Floats, within: float, tries: int) -> Floats:
    """Where each of some functions is nearest zero between 0 and 1, by the Anderson-Björck method.

    `function` is given the numbers of those still unsolved, and a place for each.
    """
    old, new, at_old, at_new = np.zeros(len(at_0)), np.ones(len(at_0)), at_0.copy(), at_1.copy()
    best, least = (np.abs(at_1) < np.abs(at_0)).astype(float), np.minimum(np.abs(at_0), np.abs(at_1))
    bracketed = at_0 * at_1 < 0
    for _ in range(tries):
        which = np.flatnonzero(bracketed & (least > within))
        if not len(which):
            break
        a, b, at_a, at_b = old[which], new[which], at_old[which], at_new[which]
        place = b + (a - b) * at_b / (at_b - at_a)
        value = function(which, place)
        crossed = value * at_b < 0
        old[which] = np.where(crossed, b, a)
        at_old[which] = np.where(crossed, at_b, at_a * np.maximum(1 - value / at_b, 0.25))
        new[which], at_new[which] = place, value
        better = np.abs(value) < least[which]
        best[which[better]], least[which[better]] = place[better], np.abs(value[better])
    return best
