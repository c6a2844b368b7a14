"""Entry points where the arrivals cross the boundary."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tmadesk.model.airspace import Airspace, Waypoint
from tmadesk.model.geo import Located, bearing_deg, travel
from tmadesk.model.parts import free_name, put
from tmadesk.model.units import Floats

COMPASS = ("NORTH", "NORTHEAST", "EAST", "SOUTHEAST", "SOUTH", "SOUTHWEST", "WEST", "NORTHWEST")
LEAST_APART_DEG = 30.0


def with_entries(airspace: Airspace, crossings: Sequence[Located], most: int) -> Airspace:
    bearings = streams([bearing_deg(airspace, crossing) for crossing in crossings], most)
    points = [COMPASS[round(bearing / 45) % 8] for bearing in bearings]
    for bearing, point in zip(bearings, points, strict=True):
        name = free_name(airspace, "waypoint", point if points.count(point) == 1 else f"{point}{bearing:03.0f}")
        place = travel(airspace, bearing, airspace.radius_m)
        airspace = replace(put(airspace, Waypoint(name, place.lat, place.lon)), entries=(*airspace.entries, name))
    return airspace


def streams(bearings: Sequence[float], most: int) -> list[float]:
    """The median bearing of each stream, in whole degrees.

    Neighbours on the circle are joined, those first that add the least variance (Ward's rule), until no more than
    `most` are left and no two are closer than `LEAST_APART_DEG`.
    """
    degrees, counts = np.unique(np.round(bearings) % 360, return_counts=True)
    groups: list[Floats] = [np.full(count, degree) for degree, count in zip(degrees, counts, strict=True)]
    while len(groups) > 1:
        middles, sizes = np.array([np.median(group) for group in groups]), np.array(list(map(len, groups)))
        gaps = (np.roll(middles, -1) - middles) % 360
        cost = gaps**2 / (1 / sizes + 1 / np.roll(sizes, -1))
        if (close := gaps < LEAST_APART_DEG).any():
            cost[~close] = np.inf
        elif len(groups) <= most:
            break
        first = int(cost.argmin())
        second = (first + 1) % len(groups)
        unwrapped = groups[second] - middles[second] + middles[first] + gaps[first]
        groups[first] = np.concatenate([groups[first], unwrapped])
        del groups[second]
    return sorted(float(round(np.median(group)) % 360) for group in groups)
