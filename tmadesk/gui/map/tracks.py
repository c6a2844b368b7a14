"""Flown or planned tracks on the plane, ready to be drawn, picked and replayed."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np
import shapely

from tmadesk.gui.map.memo import last_result
from tmadesk.gui.map.scene import Scene
from tmadesk.model.airspace import Airspace
from tmadesk.model.geo import Projection
from tmadesk.model.schedule import Schedule
from tmadesk.model.traffic import Flight, Traffic
from tmadesk.model.trajectory import Trajectory
from tmadesk.model.units import Floats

TOLERANCE_M = 20.0
"""How far a drawn line may stray from the samples."""

_lines: WeakKeyDictionary[Trajectory, tuple[Projection, Floats, Floats]] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Track:
    flight: Flight
    trajectory: Trajectory
    points: Floats  # east and north of each sample
    line: Floats  # as few of them as keep its shape

    @classmethod
    def of(cls, flight: Flight, trajectory: Trajectory, projection: Projection) -> "Track":
        if trajectory not in _lines or _lines[trajectory][0] != projection:
            points = np.column_stack(projection.to_plane(trajectory.lat, trajectory.lon))
            line = shapely.linestrings(points if len(points) > 1 else points[[0, 0]])
            simple = shapely.get_coordinates(shapely.simplify(line, TOLERANCE_M, preserve_topology=False))
            _lines[trajectory] = projection, points, simple if len(simple) > 1 else points[[0, -1]]
        return cls(flight, trajectory, *_lines[trajectory][1:])

    def at(self, times: Floats) -> Floats:
        """Rows of east, north and altitude."""
        time, columns = self.trajectory.time, (self.points[:, 0], self.points[:, 1], self.trajectory.altitude_m)
        near = slice(max(int(time.searchsorted(times.min())) - 1, 0), int(time.searchsorted(times.max())) + 1)
        return np.array([np.interp(times, time[near], column[near]) for column in columns]).T


class TrackSet:
    def __init__(self, tracks: Iterable[Track]) -> None:
        self.tracks = list(tracks)
        self.by_id = {track.flight.id: track for track in self.tracks}
        self._spans = np.array([track.trajectory.time[[0, -1]] for track in self.tracks]).reshape(-1, 2)

    def airborne(self, clock: float) -> list[Track]:
        return [self.tracks[i] for i in np.flatnonzero((self._spans[:, 0] <= clock) & (clock <= self._spans[:, 1]))]

    def nearest(self, east_m: float, north_m: float, reach_m: float) -> Track | None:
        found = self._index.query_nearest(shapely.Point(east_m, north_m), max_distance=reach_m)
        return self.tracks[found[0]] if len(found) else None

    @cached_property
    def _index(self) -> shapely.STRtree:
        return shapely.STRtree([shapely.linestrings(track.line) for track in self.tracks])


def flown(scene: Scene) -> TrackSet:
    return _flown(scene.project.traffic, scene.project.airspace)


def planned(scene: Scene) -> TrackSet:
    return _planned(scene.schedule, scene.project.airspace)


@last_result
def _flown(traffic: Traffic, airspace: Airspace) -> TrackSet:
    recorded = (flight for flight in traffic.flights if flight.id in traffic.tracks)
    return TrackSet(Track.of(flight, traffic.tracks[flight.id], airspace.projection) for flight in recorded)


@last_result
def _planned(schedule: Schedule | None, airspace: Airspace) -> TrackSet:
    placed = schedule.sequence if schedule else ()
    return TrackSet(Track.of(a.flight, a.trajectory, airspace.projection) for a in placed if a.trajectory is not None)
