"""Turning the pointer's place into the place, length or bearing that the designer means."""

import math
from collections.abc import Container, Iterator
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import Qt

from tmadesk.gui.map.margins import round_number
from tmadesk.gui.map.sketch import Point, sketch_of
from tmadesk.gui.map.tool import Pointer
from tmadesk.model.airspace import Airspace
from tmadesk.model.arcs import turn_deg
from tmadesk.model.geo import Located, Position, bearing_deg, distance_m, travel
from tmadesk.model.units import NM

FREE_KEYS = Qt.KeyboardModifier.AltModifier | Qt.KeyboardModifier.ControlModifier
CENTRE_LINE_M = 40 * NM
LENGTH_STEP_PX = 4
COARSE_DEG = 5
RUNWAY_CATCH_DEG = 2.0


@dataclass(frozen=True)
class Catch:
    """A place, and what it has snapped to."""

    place: Position
    to: str = ""
    waypoint: str | None = None
    guide: tuple[Point, Point] | None = None


@dataclass
class Aim:
    """One position of the pointer. Alt or Ctrl suspends snapping, and Shift makes its steps coarse."""

    airspace: Airspace
    pointer: Pointer
    snapping: bool = True
    caught: Catch | None = None  # by the last call of `place`

    @property
    def free(self) -> Position:
        return self.pointer.place

    @property
    def _snaps(self) -> bool:
        return self.snapping and not self.pointer.modifiers & FREE_KEYS

    @property
    def _coarse(self) -> bool:
        return bool(self.pointer.modifiers & Qt.KeyboardModifier.ShiftModifier)

    def place(self, points: bool = True, but: Container[str] = ()) -> Position:
        """A waypoint or a threshold if `points`, else a centre line or the boundary, else the pointer's own place."""
        catches = [*self._points(but)][:1] if points else []
        if self._coarse:
            bearing, miles = bearing_deg(self.airspace, self.free), round(distance_m(self.airspace, self.free) / NM)
            catches.append(Catch(travel(self.airspace, self.degrees(bearing), miles * NM)))
        self.caught = next(iter([*catches, *self._lines(but)]), None) if self._snaps else None
        return self.caught.place if self.caught else self.free

    def waypoint(self, but: Container[str] = ()) -> str | None:
        """The waypoint under the pointer, snapping or not."""
        self.caught = next((catch for catch in self._points(but) if catch.waypoint), None)
        return self.caught.waypoint if self.caught else None

    def length(self, length_m: float, least_m: float, most_m: float = 500 * NM) -> float:
        """In round miles, finer as the map is zoomed in."""
        if self._snaps:
            step_m = NM if self._coarse else NM * min(round_number(LENGTH_STEP_PX * self.pointer.m_per_px / NM), 0.5)
            length_m = round(length_m / step_m) * step_m
        return min(max(length_m, least_m), most_m)

    def degrees(self, bearing: float) -> float:
        step = COARSE_DEG if self._coarse else 1
        return (round(bearing / step) * step if self._snaps else bearing) % 360

    def direction(self, bearing: float) -> float:
        """Like `degrees`, but the line of a runway comes first."""
        along = (runway.heading_deg + turn for runway in self.airspace.runways for turn in (0, 180))
        caught = next((line for line in along if abs(turn_deg(line, bearing)) < RUNWAY_CATCH_DEG), None)
        return self.degrees(bearing) if caught is None or self._coarse or not self._snaps else caught % 360

    def _points(self, but: Container[str]) -> Iterator[Catch]:
        sketch, airspace = sketch_of(self.airspace), self.airspace
        planes = sketch.at | {runway.name: sketch.plane(runway) for runway in airspace.runways}
        away = {name: math.dist(plane, self.pointer.plane) for name, plane in planes.items() if name not in but}
        for name in sorted((name for name in away if away[name] < 1.3 * self.pointer.reach_m), key=away.__getitem__):
            place: Located = airspace.waypoint.get(name) or airspace.runway[name]
            yield Catch(Position(place.lat, place.lon), name, name if name in airspace.waypoint else None)

    def _lines(self, but: Container[str]) -> Iterator[Catch]:
        airspace, reach_m, sketch = self.airspace, self.pointer.reach_m, sketch_of(self.airspace)
        catches = []
        for runway in (runway for runway in airspace.runways if runway.name not in but):
            off = np.radians(turn_deg(runway.heading_deg + 180, bearing_deg(runway, self.free)))
            along_m, across_m = distance_m(runway, self.free) * np.array([np.cos(off), abs(np.sin(off))])
            if 0 < along_m < CENTRE_LINE_M and across_m < reach_m:
                place = travel(runway, runway.heading_deg + 180, self.length(float(along_m), 0.1 * NM))
                guide = sketch.plane(runway), sketch.plane(travel(runway, runway.heading_deg + 180, CENTRE_LINE_M))
                catches.append((across_m, Catch(place, f"centre line of {runway.name}", guide=guide)))
        yield from (catch for _, catch in sorted(catches, key=lambda each: each[0]))
        if abs(distance_m(airspace, self.free) - airspace.radius_m) < reach_m:
            yield Catch(travel(airspace, self.degrees(bearing_deg(airspace, self.free)), airspace.radius_m), "boundary")
