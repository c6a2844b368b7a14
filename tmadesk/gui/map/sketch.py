"""An airspace's lines on its plane, worked out once and drawn for every frame."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import get_args

import numpy as np
import shapely

from tmadesk.gui.map.memo import last_result
from tmadesk.model.airspace import Airspace
from tmadesk.model.geo import Located
from tmadesk.model.grid_layout import GridLayout
from tmadesk.model.outlines import fan, final_points, outline, route_points
from tmadesk.model.parts import Kind, Part, items
from tmadesk.model.units import Floats
from tmadesk.planning.paths import leg_fixes

Point = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Sketch:
    airspace: Airspace

    def plane(self, place: Located) -> Point:
        return self.airspace.projection.to_plane(place.lat, place.lon)

    @cached_property
    def at(self) -> dict[str, Point]:
        return {waypoint.name: self.plane(waypoint) for waypoint in self.airspace.waypoints}

    @cached_property
    def segments(self) -> list[tuple[Point, Point]]:
        """Of routes and finals; one that several share is there once."""
        airspace = self.airspace
        ways = [route_points(airspace, route) for route in airspace.routes]
        ways += [final_points(airspace, system, final) for system in airspace.point_merges for final in system.finals]
        return list(dict.fromkeys(segment for way in ways for segment in pairwise(map(self.plane, way))))

    @cached_property
    def shortcuts(self) -> list[Floats]:
        present = items(self.airspace, "shortcut").values()
        return [shapely.get_coordinates(outline(self.airspace, shortcut)) for shortcut in present]

    @cached_property
    def fans(self) -> list[shapely.Geometry]:
        """One for each point merge system."""
        systems = self.airspace.point_merges
        return [shapely.union_all([fan(self.airspace, system, leg) for leg in system.legs]) for system in systems]

    @cached_property
    def turns(self) -> dict[str, Floats]:
        """By leg."""
        legs = self.airspace.leg.items()
        return {name: np.array([self.plane(fix) for fix in leg_fixes(self.airspace, leg)]) for name, (_, leg) in legs}

    @cached_property
    def merge_points(self) -> set[str]:
        """With the metering fix."""
        return {system.merge_point for system in self.airspace.point_merges} | {self.airspace.metering_fix or ""}

    @cached_property
    def leg_points(self) -> dict[str, str]:
        """The merge point of each waypoint on a leg."""
        return {name: system.merge_point for system, leg in self.airspace.leg.values() for name in leg.waypoints}

    @cached_property
    def outlines(self) -> dict[Part, shapely.Geometry]:
        airspace = self.airspace
        every = ((Part(kind, name), item) for kind in get_args(Kind) for name, item in items(airspace, kind).items())
        return {part: outline(airspace, item) for part, item in every}

    @cached_property
    def layout(self) -> GridLayout | None:
        return GridLayout(self.airspace, self.airspace.grid) if self.airspace.grid else None

    @cached_property
    def closed_edges(self) -> list[Floats]:
        if self.layout is None:
            return []
        nodes, closed = self.layout.points, self.layout.closed_edges(self.airspace.obstacles)
        return [np.array([nodes[tail], nodes[head]]) for tail, head in closed if tail < head]


sketch_of = last_result(Sketch, keep=3)
