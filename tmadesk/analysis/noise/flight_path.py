"""From trajectories, recorded or planned, to Doc 29's flight paths. Both kinds get the same treatment."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from tmadesk.analysis.noise.segments import FlightPath
from tmadesk.analysis.noise.source import Source
from tmadesk.flight.aircraft import Aircraft
from tmadesk.flight.atmosphere import SEA_LEVEL_PA, cas_to_mach, cas_to_tas, pressure_pa
from tmadesk.model.airspace import Airspace, Runway
from tmadesk.model.outlines import runway_end
from tmadesk.model.trajectory import Trajectory
from tmadesk.model.units import FT, NM, Floats

GLIDE_SLOPE = float(np.tan(np.radians(3)))
THRESHOLD_HEIGHT_M = 50 * FT
HIGHEST_END_M = 4000 * FT  # a track that ends higher is not flown on to the ground

_SHORT_FINAL_M = 0.5 * NM
_STABLE_M = 3 * NM  # an added final has its landing speed and thrust by here
_LONGEST_FINAL_M = 12 * NM
_SETTLED_M = 6 * NM  # from here in, a flight is taken to be on the glide slope
_MOST_OFFSET_M = 400.0  # about 48 hPa
_NEIGHBOURS = 9
_SLOWEST_MPS = 20.0


@dataclass(frozen=True, eq=False)
class Approach:
    """A track on the plane, and the threshold that it is bound for, if it ends low enough to tell.

    `ground_m` is the pressure altitude of the ground, and `direction` a unit vector along the final approach.
    """

    track: Trajectory
    points: Floats
    ground_m: float
    direction: Floats
    threshold: Floats | None = None

    @property
    def to_go_m(self) -> Floats:
        assert self.threshold is not None
        return (self.threshold - self.points) @ self.direction


def elevation_m(airspace: Airspace) -> float:
    return float(np.mean([runway.elevation_m for runway in airspace.runways] or [0.0]))


def approaches(tracks: Sequence[Trajectory], airspace: Airspace) -> list[Approach]:
    """Pressure altitudes miss the ground by the day's pressure. The flights that land about the same time tell by how
    much, from where they are on the glide slope."""
    found = [_lined_up(track, airspace) for track in tracks]
    offsets = [(a.track.time[-1], offset) for a in found if (offset := _above_glide_slope_m(a)) is not None]
    times, values = np.array(offsets or [(0.0, 0.0)]).T

    def corrected(approach: Approach) -> Approach:
        nearest = np.argsort(np.abs(times - approach.track.time[-1]))[:_NEIGHBOURS]
        offset_m = float(np.clip(np.median(values[nearest]), -_MOST_OFFSET_M, _MOST_OFFSET_M))
        return _with_threshold(replace(approach, ground_m=approach.ground_m + offset_m))

    return [corrected(approach) for approach in found]


def _lined_up(track: Trajectory, airspace: Airspace) -> Approach:
    points = np.column_stack(airspace.projection.to_plane(track.lat, track.lon))
    earlier = max(0, int(np.searchsorted(track.distance_m, track.distance_m[-1] - NM)) - 1)
    direction = _unit(points[-1] - points[earlier])
    best, least_m = Approach(track, points, elevation_m(airspace), direction), np.inf
    for runway in airspace.runways:
        ends = _ends(runway, airspace)
        for threshold, far_end in (ends, ends[::-1]):  # the recording may have used the other direction
            along = _unit(far_end - threshold)
            to_go, aside = (threshold - points[-1]) @ along, abs((threshold - points[-1]) @ [along[1], -along[0]])
            on_final = -runway.length_m < to_go < _LONGEST_FINAL_M and aside < 300 + 0.1 * max(to_go, 0)
            if on_final and along @ direction > np.cos(np.radians(30)) and aside < least_m - 50:
                best, least_m = Approach(track, points, runway.elevation_m, along, threshold), aside
    return best


def _ends(runway: Runway, airspace: Airspace) -> Floats:
    return np.array([airspace.projection.to_plane(end.lat, end.lon) for end in (runway, runway_end(runway))])


def _unit(vector: Floats) -> Floats:
    return vector / np.hypot(*vector) if vector.any() else np.array([0.0, 1.0])


def _above_glide_slope_m(approach: Approach) -> float | None:
    """Over the last mile that the track has before the threshold."""
    if approach.threshold is None or approach.to_go_m[-1] > _SETTLED_M:
        return None
    track = approach.track
    end_m = track.distance_m[-1] + min(approach.to_go_m[-1], 0)
    last_mile = np.linspace(end_m - NM, end_m, 9)
    above = track.altitude_m - approach.ground_m - THRESHOLD_HEIGHT_M - GLIDE_SLOPE * approach.to_go_m
    return float(np.median(np.interp(last_mile, track.distance_m, above)))


def _with_threshold(approach: Approach) -> Approach:
    """A low track that is bound for no runway of the airspace goes straight on down."""
    height_m = approach.track.altitude_m[-1] - approach.ground_m
    if height_m > HIGHEST_END_M:
        return replace(approach, threshold=None)
    if approach.threshold is not None:
        return approach
    ahead_m = (max(height_m, 0) - THRESHOLD_HEIGHT_M) / GLIDE_SLOPE
    return replace(approach, threshold=approach.points[-1] + approach.direction * ahead_m)


def flight_path(approach: Approach, aircraft: Aircraft, source: Source) -> FlightPath | None:
    """None for a track that goes nowhere."""
    nodes = _nodes(approach, aircraft)
    pressure_ratio = pressure_pa(nodes[:, 2] + approach.ground_m) / SEA_LEVEL_PA
    nodes[:, 4] = source.limited(nodes[:, 4] / aircraft.weight_n * source.weight_per_engine_n / pressure_ratio)
    nodes = _apart(_simplified(_apart(nodes), source))
    east, north, height, speed, thrust = nodes.T
    return FlightPath(east, north, height, speed, thrust).subdivided() if len(nodes) > 1 else None


def _nodes(approach: Approach, aircraft: Aircraft) -> Floats:
    """Rows of east, north, height, ground speed and the thrust of all engines, down to touchdown."""
    track = approach.track
    assert track.thrust_n is not None
    speed = np.gradient(track.distance_m, track.time) if track.ground_speed_mps is None else track.ground_speed_mps
    height = np.maximum(track.altitude_m - approach.ground_m, THRESHOLD_HEIGHT_M)
    nodes = np.column_stack([approach.points, height, np.maximum(speed, _SLOWEST_MPS), track.thrust_n])
    if approach.threshold is None:
        return nodes
    ground = np.array([approach.ground_m])
    mach = cas_to_mach(aircraft.approach_cas_mps, ground)
    thrust_n = aircraft.needed_thrust_n(mach, ground, np.zeros(1), np.array([-GLIDE_SLOPE]))[0]
    state = (cas_to_tas(aircraft.approach_cas_mps, approach.ground_m), thrust_n)
    outside = np.flatnonzero(approach.to_go_m > _SHORT_FINAL_M)
    kept = outside[-1] + 1 if len(outside) else 0
    stable_m = min(0.85 * approach.to_go_m[kept - 1], _STABLE_M) if kept else _SHORT_FINAL_M
    landing = [
        [*(approach.threshold - approach.direction * to_go_m), THRESHOLD_HEIGHT_M + GLIDE_SLOPE * to_go_m, *state]
        for to_go_m in (stable_m, 0.0, (1.0 - THRESHOLD_HEIGHT_M) / GLIDE_SLOPE)
    ]
    return np.vstack([nodes[:kept], landing])


def _apart(nodes: Floats) -> Floats:
    return nodes[np.concatenate([[True], np.hypot(*np.diff(nodes[:, :2], axis=0).T) > 1.0])]


def _simplified(nodes: Floats, source: Source) -> Floats:
    """Douglas and Peucker's method over all columns. Each tolerance is worth about 0.2 dB on the ground."""
    height = nodes[:, 2]
    aside = np.maximum(0.04 * height, 8.0)
    thrust = np.full(len(nodes), 0.008 * source.weight_per_engine_n)
    tolerance = np.column_stack([aside, aside, np.maximum(0.015 * height, 3.0), 0.04 * nodes[:, 3], thrust])
    along = np.concatenate([[0.0], np.cumsum(np.hypot(*np.diff(nodes[:, :2], axis=0).T))])
    kept, spans = {0, len(nodes) - 1}, [(0, len(nodes) - 1)]
    while spans:
        first, last = spans.pop()
        if last - first < 2:
            continue
        inner = slice(first + 1, last)
        share = ((along[inner] - along[first]) / (along[last] - along[first]))[:, None]
        straight = nodes[first] + share * (nodes[last] - nodes[first])
        straight[:, 3:] = np.sqrt(nodes[first, 3:] ** 2 + share * (nodes[last, 3:] ** 2 - nodes[first, 3:] ** 2))
        error = (np.abs(nodes[inner] - straight) / tolerance[inner]).max(axis=1)
        if error.max() > 1:
            kept.add(worst := first + 1 + int(error.argmax()))
            spans += [(first, worst), (worst, last)]
    return nodes[sorted(kept)]
