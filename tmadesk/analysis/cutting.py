"""Cutting two tracks of one flight to the same boundary and end point."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tmadesk.analysis.fuel import evenly_sampled
from tmadesk.analysis.traffic_sets import Arrival
from tmadesk.model.geo import WGS84, Located
from tmadesk.model.trajectory import Trajectory
from tmadesk.model.units import FT, NM, Floats

FINAL_M = 3 * NM
"""From the threshold. Every approach is stable by then, at about 1000 ft, so the two tracks end with equal energy."""
REACHING_SHARE = 0.8
SHORTEST_S = 60.0
CLIMB_M = 500 * FT
STRAY_M = 200 * NM  # beyond the boundary, once inside it: a false position, not a holding pattern

_STEP_S = 1.0


@dataclass(frozen=True)
class Cut:
    """Tracks run from `radius_m` about the `centre`, or from no nearer than `nearest_m`, to `end_m` from the runway."""

    centre: Located
    radius_m: float
    nearest_m: float
    end_m: float


def common_cut(pairs: Sequence[tuple[Arrival, Arrival]], centre: Located, radius_m: float) -> Cut:
    """The end is `FINAL_M` or, where the recording stops earlier, the least whole mile that most flights reach.

    A flight that is first seen at under half the usual range was already being sequenced, and is no fair case.
    """
    if not pairs:
        return Cut(centre, radius_m, 0.0, FINAL_M)
    starts_m = [min(radius_m, *(_range_m(arrival.track, centre)[0] for arrival in pair)) for pair in pairs]
    ends_m = [max(_range_m(arrival.track, arrival.threshold)[-1] for arrival in pair) for pair in pairs]
    end_m = max(FINAL_M, math.ceil(np.quantile(ends_m, REACHING_SHARE, method="inverted_cdf") / NM) * NM)
    return Cut(centre, radius_m, float(np.median(starts_m)) / 2, end_m)


def cut_alike(pair: tuple[Arrival, Arrival], cut: Cut) -> tuple[list[Trajectory], float] | str:
    """Both tracks and the range at which they start, or the reason that they cannot be compared.

    If one starts inside the boundary, the other is cut to that range too.
    """
    fine = [evenly_sampled(arrival.track, _STEP_S) for arrival in pair]
    ranges_m = [_range_m(track, cut.centre) for track in fine]
    start_m, end_m = min(cut.radius_m, *(float(range_m[0]) for range_m in ranges_m)), cut.end_m
    if start_m < cut.nearest_m:
        return f"its track starts only {start_m / NM:.0f} NM out"
    tracks = []
    for arrival, track, range_m in zip(pair, fine, ranges_m, strict=True):
        to_go_m = _range_m(track, arrival.threshold)
        if to_go_m[-1] > end_m:
            return f"its track ends {to_go_m[-1] / NM:.0f} NM from the runway, before the common end point"
        if track.altitude_m[-1] > track.altitude_m[track.altitude_m.argmax() :].min() + CLIMB_M:
            return "its track ends in a climb, with no landing"
        inside, outside = np.flatnonzero(range_m <= start_m), np.flatnonzero(to_go_m > end_m)
        start = _crossing(track.time, range_m, start_m, inside[0]) if len(inside) else math.inf
        end = _crossing(track.time, to_go_m, end_m, outside[-1] + 1) if len(outside) else -math.inf
        if end - start < SHORTEST_S:
            return "its tracks have less than a minute between the boundary and the end point"
        if (farthest_m := range_m[inside[0] :].max()) > cut.radius_m + STRAY_M:
            return f"its track strays {farthest_m / NM:.0f} NM from the airport"
        tracks.append(arrival.track.between(start, end))
    return tracks, start_m


def _range_m(track: Trajectory, place: Located) -> Floats:
    return WGS84.inv(np.full(len(track), place.lon), np.full(len(track), place.lat), track.lon, track.lat)[2]


def _crossing(time: Floats, range_m: Floats, circle_m: float, first_inside: int) -> float:
    if first_inside == 0:
        return float(time[0])
    around = [first_inside, first_inside - 1]
    return float(np.interp(circle_m, range_m[around], time[around]))
