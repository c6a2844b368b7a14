"""Receivers on a regular grid, and one flight's levels over all of them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tmadesk.analysis.noise.event import Levels, event_levels
from tmadesk.analysis.noise.segments import FlightPath
from tmadesk.analysis.noise.source import Source
from tmadesk.model.units import FT, Bools, Floats

QUICK_POINTS = 40_000
FINE_POINTS = 250_000

COVERED_HEIGHT_M = 8000 * FT
_MARGIN_M = 8000.0
_HALVINGS = 4


@dataclass(frozen=True, eq=False)
class NoiseGrid:
    """Evenly spaced axes on the airspace's plane. Arrays over the grid are indexed [north, east]."""

    east_m: Floats
    north_m: Floats

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.north_m), len(self.east_m)

    @property
    def spacing_m(self) -> float:
        return float(self.east_m[1] - self.east_m[0])


def grid_under(paths: Sequence[FlightPath], points: int) -> NoiseGrid:
    """At least `points` receivers, around the airport and all that is flown below `COVERED_HEIGHT_M`."""
    low = np.vstack([np.zeros((1, 2)), *(_low_part(path) for path in paths)])
    least, most = low.min(axis=0) - _MARGIN_M, low.max(axis=0) + _MARGIN_M
    spacing = math.sqrt(np.prod(most - least) / points)
    cells = np.ceil((most - least) / spacing / 2**_HALVINGS) * 2**_HALVINGS
    east, north = (mid + (np.arange(n + 1) - n / 2) * spacing for mid, n in zip((least + most) / 2, cells, strict=True))
    return NoiseGrid(east, north)


def _low_part(path: FlightPath) -> Floats:
    nodes = np.arange(len(path))
    steps = np.linspace(0, nodes[-1], 10 * len(path))
    east, north, height = (np.interp(steps, nodes, column) for column in (path.east_m, path.north_m, path.height_m))
    return np.column_stack([east, north])[height <= max(COVERED_HEIGHT_M, height.min())]


def grid_levels(path: FlightPath, source: Source, grid: NoiseGrid) -> Levels:
    """Computes a coarse grid, then halves its spacing again and again. New points are interpolated where the levels
    are smooth and computed where they are not, which is mostly under the low part of the flight."""
    # The error of drawing straight between receivers goes as their spacing squared; ours may as well do so too.
    tolerance_db = 0.05 * FINE_POINTS / math.prod(grid.shape)
    levels = None
    for step in 2 ** np.arange(_HALVINGS, -1, -1):
        east, north = grid.east_m[::step], grid.north_m[::step]
        if levels is None:
            levels = np.empty((2, len(north), len(east)))
            wanted = np.ones(levels.shape[1:], bool)
        else:
            rough = _halved(_curvature_db(levels) / 8) > tolerance_db
            wanted = rough | _near(path, east, north, 4 * step * grid.spacing_m)
            wanted[::2, ::2] = False
            levels = _halved(levels)
        rows, columns = np.nonzero(wanted)
        levels[:, rows, columns] = event_levels(path, source, east[columns], north[rows])
    assert levels is not None
    return Levels(*levels)


def _curvature_db(levels: Floats) -> Floats:
    """Second differences, summed over both directions, of whichever metric bends more."""
    north = np.pad(np.abs(np.diff(levels, 2, axis=1)), [(0, 0), (1, 1), (0, 0)], mode="edge")
    east = np.pad(np.abs(np.diff(levels, 2, axis=2)), [(0, 0), (0, 0), (1, 1)], mode="edge")
    return (north + east).max(axis=0)


def _halved(values: Floats) -> Floats:
    *rest, rows, columns = values.shape
    fine = np.empty((*rest, 2 * rows - 1, 2 * columns - 1))
    fine[..., ::2, ::2] = values
    fine[..., ::2, 1::2] = (values[..., :-1] + values[..., 1:]) / 2
    fine[..., 1::2, :] = (fine[..., :-2:2, :] + fine[..., 2::2, :]) / 2
    return fine


def _near(path: FlightPath, east_m: Floats, north_m: Floats, reach_m: float) -> Bools:
    """Receivers within about `reach_m` of the aircraft, where a ridge could pass unseen between coarse points."""
    near = np.zeros((len(north_m), len(east_m)), bool)
    for i in np.nonzero(np.minimum(path.height_m[:-1], path.height_m[1:]) < reach_m)[0]:
        ends = np.array([path.east_m[i : i + 2], path.north_m[i : i + 2]]).T
        for east, north in np.linspace(ends[0], ends[1], 2 + int(math.dist(*ends) / reach_m)):
            columns = slice(*np.searchsorted(east_m, [east - reach_m, east + reach_m]))
            near[slice(*np.searchsorted(north_m, [north - reach_m, north + reach_m])), columns] = True
    return near
