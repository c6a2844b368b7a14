"""A grid of receivers, and one flight's levels over all of them."""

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

COVERED_HEIGHT_M = 12000 * FT
_MARGIN_M = 10_000.0
_EVEN_WITHIN_M = 6000.0  # beyond this, the spacing grows with the distance from the airport
_HALVINGS = 4
_NEAR_CELLS = 3
_FAINT_SEL_DB = 35.0  # far below any contour, so never refined


@dataclass(frozen=True, eq=False)
class NoiseGrid:
    """Axes on the airspace's plane, closest together at the airport, where aircraft are lowest.

    Arrays over the grid are indexed [north, east].
    """

    east_m: Floats
    north_m: Floats

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.north_m), len(self.east_m)


def grid_under(paths: Sequence[FlightPath], points: int) -> NoiseGrid:
    """At least `points` receivers, around the airport and all that is flown below `COVERED_HEIGHT_M`."""
    low = np.vstack([np.zeros((1, 2)), *(_low_part(path) for path in paths)])
    least, most = np.arcsinh(np.array([low.min(axis=0) - _MARGIN_M, low.max(axis=0) + _MARGIN_M]) / _EVEN_WITHIN_M)
    spacing = math.sqrt(np.prod(most - least) / points)
    cells = np.ceil((most - least) / spacing / 2**_HALVINGS).astype(int) * 2**_HALVINGS
    return NoiseGrid(*(_EVEN_WITHIN_M * np.sinh(np.linspace(least[i], most[i], cells[i] + 1)) for i in (0, 1)))


def _low_part(path: FlightPath) -> Floats:
    east, north, height = _sampled(path)
    return np.column_stack([east, north])[height <= max(COVERED_HEIGHT_M, height.min())]


def _sampled(path: FlightPath) -> list[Floats]:
    """East, north and height every 100 m."""
    along = np.concatenate([[0.0], np.cumsum(path.segments.length_m)])
    steps = np.linspace(0, along[-1], 2 + int(along[-1] / 100))
    return [np.interp(steps, along, column) for column in (path.east_m, path.north_m, path.height_m)]


def grid_levels(path: FlightPath, source: Source, grid: NoiseGrid) -> Levels:
    """Computes a coarse grid, then halves its spacing again and again. New points are interpolated where the levels
    are smooth and computed where they are not, which is mostly under the low part of the flight."""
    # Contours are drawn straight between receivers, so a coarser grid gains nothing from a finer tolerance.
    tolerance_db = 0.03 * math.sqrt(FINE_POINTS / math.prod(grid.shape))
    levels = None
    for step in 2 ** np.arange(_HALVINGS, -1, -1):
        east, north = grid.east_m[::step], grid.north_m[::step]
        if levels is None:
            levels = np.empty((2, len(north), len(east)))
            wanted = np.ones(levels.shape[1:], bool)
        else:
            rough = _halved(_curvature_db(levels) / 8) > tolerance_db
            levels = _halved(levels)
            wanted = (rough & (levels[0] > _FAINT_SEL_DB)) | _near(path, east, north)
            wanted[::2, ::2] = False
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


def _near(path: FlightPath, east_m: Floats, north_m: Floats) -> Bools:
    """Receivers around where the aircraft is so low that a ridge could pass unseen between coarser points."""
    east, north, height = _sampled(path)
    rows = np.clip(np.searchsorted(north_m, north), 1, len(north_m) - 1)
    columns = np.clip(np.searchsorted(east_m, east), 1, len(east_m) - 1)
    low = height < 2 * np.maximum(np.diff(north_m)[rows - 1], np.diff(east_m)[columns - 1])
    near = np.zeros((len(north_m), len(east_m)), bool)
    for row, column in set(zip(rows[low].tolist(), columns[low].tolist(), strict=True)):
        near[max(row - _NEAR_CELLS, 0) : row + _NEAR_CELLS, max(column - _NEAR_CELLS, 0) : column + _NEAR_CELLS] = True
    return near
