"""Sequencing legs seen as arcs about their merge point."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from tmadesk.model.airspace import Airspace
from tmadesk.model.geo import Located, Position, bearing_deg, distance_m, travel
from tmadesk.model.parts import put

LEAST_SWEEP_DEG = 5.0
MOST_SWEEP_DEG = 270.0


@dataclass(frozen=True)
class Arc:
    """`start_deg` is a true bearing from the centre. The sweep is positive clockwise."""

    centre: Position
    radius_m: float
    start_deg: float
    sweep_deg: float

    @property
    def end_deg(self) -> float:
        return (self.start_deg + self.sweep_deg) % 360

    @property
    def length_m(self) -> float:
        return math.radians(abs(self.sweep_deg)) * self.radius_m

    def point(self, fraction: float) -> Position:
        return travel(self.centre, self.start_deg + fraction * self.sweep_deg, self.radius_m)


def turn_deg(from_deg: float, to_deg: float) -> float:
    """The shorter turn between two bearings, positive to the right."""
    return (to_deg - from_deg + 180) % 360 - 180


def arc_of(airspace: Airspace, leg_name: str) -> Arc:
    """The arc that runs from the leg's first waypoint to its last, at their mean distance from the merge point."""
    centre, radii, bearings = _polar(airspace, leg_name)
    return Arc(centre, sum(radii) / len(radii), bearings[0] % 360, bearings[-1] - bearings[0])


def reshape_leg(airspace: Airspace, leg_name: str, arc: Arc) -> Airspace:
    """Lay the leg's waypoints along `arc`. A published leg is never quite even or round, and stays so."""
    old = arc_of(airspace, leg_name)
    _, radii, bearings = _polar(airspace, leg_name)
    names = airspace.leg[leg_name][1].waypoints
    for index, (name, radius, bearing) in enumerate(zip(names, radii, bearings, strict=True)):
        fraction = (bearing - bearings[0]) / old.sweep_deg if old.sweep_deg else index / max(len(names) - 1, 1)
        place = replace(arc, radius_m=arc.radius_m + radius - old.radius_m).point(fraction)
        airspace = _placed(airspace, name, place)
    return airspace


def stretch_legs(airspace: Airspace, leg_names: Iterable[str], side_deg: float, by_deg: float) -> Airspace:
    """Turn the end of each leg that lies nearer to the bearing `side_deg`. A leg never turns inside out."""
    for name, arc in [(name, arc_of(airspace, name)) for name in leg_names]:
        at_start = abs(turn_deg(side_deg, arc.start_deg)) < abs(turn_deg(side_deg, arc.end_deg))
        sense = math.copysign(1, arc.sweep_deg)
        sweep = sense * (arc.sweep_deg + (-by_deg if at_start else by_deg))
        sweep = sense * min(max(sweep, LEAST_SWEEP_DEG), MOST_SWEEP_DEG)
        start = arc.end_deg - sweep if at_start else arc.start_deg
        airspace = reshape_leg(airspace, name, replace(arc, start_deg=start % 360, sweep_deg=sweep))
    return airspace


def widen_system(airspace: Airspace, system_name: str, by_m: float) -> Airspace:
    """Move all the legs of a point merge system outwards."""
    return _swung(airspace, system_name, by_m, 0.0)


def turn_system(airspace: Airspace, system_name: str, by_deg: float) -> Airspace:
    """Turn all the legs clockwise about the merge point."""
    return _swung(airspace, system_name, 0.0, by_deg)


def _swung(airspace: Airspace, system_name: str, by_m: float, by_deg: float) -> Airspace:
    system = next(system for system in airspace.point_merges if system.name == system_name)
    centre, before = airspace.waypoint[system.merge_point], airspace.waypoint
    for name in {name for leg in system.legs for name in leg.waypoints}:
        place = travel(centre, bearing_deg(centre, before[name]) + by_deg, distance_m(centre, before[name]) + by_m)
        airspace = _placed(airspace, name, place)
    return airspace


def move_waypoint(airspace: Airspace, name: str, to: Located) -> Airspace:
    """A merge point takes its legs along, so that they stay centred on it."""
    before = airspace.waypoint
    legs = [leg for system in airspace.point_merges if system.merge_point == name for leg in system.legs]
    for other in {other for leg in legs for other in leg.waypoints}:
        place = travel(to, bearing_deg(before[name], before[other]), distance_m(before[name], before[other]))
        airspace = _placed(airspace, other, place)
    return _placed(airspace, name, to)


def _placed(airspace: Airspace, name: str, place: Located) -> Airspace:
    return put(airspace, replace(airspace.waypoint[name], lat=place.lat, lon=place.lon))


def _polar(airspace: Airspace, leg_name: str) -> tuple[Position, list[float], list[float]]:
    """The merge point, and each waypoint's distance and bearing from it. Bearings run on past north."""
    system, leg = airspace.leg[leg_name]
    centre = airspace.waypoint[system.merge_point]
    points = [airspace.waypoint[name] for name in leg.waypoints]
    bearings = np.unwrap([bearing_deg(centre, point) for point in points], period=360).tolist()
    return Position(centre.lat, centre.lon), [distance_m(centre, point) for point in points], bearings
