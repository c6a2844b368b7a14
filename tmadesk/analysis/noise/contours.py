"""The areas where levels on a grid reach a value."""

from dataclasses import dataclass
from itertools import pairwise

import shapely
from contourpy import contour_generator

from tmadesk.analysis.noise.grid import NoiseGrid
from tmadesk.model.units import Floats


@dataclass(frozen=True)
class Contour:
    """All the ground that gets `level_db` or more, in metres on the airspace's plane. The shape may be empty."""

    level_db: float
    shape: shapely.MultiPolygon
    label: str

    @property
    def area_m2(self) -> float:
        return self.shape.area


def reaching(grid: NoiseGrid, values: Floats, level: float) -> shapely.MultiPolygon:
    generator = contour_generator(grid.east_m, grid.north_m, values, fill_type="OuterOffset")
    polygons = []
    for points, offsets in zip(*generator.filled(level, float("inf")), strict=True):
        shell, *holes = (points[start:end] for start, end in pairwise(offsets))
        polygons.append(shapely.Polygon(shell, holes))
    valid = shapely.make_valid(shapely.MultiPolygon(polygons), method="structure", keep_collapsed=False)
    return shapely.MultiPolygon([part for part in shapely.get_parts(valid) if part.area > 0])
