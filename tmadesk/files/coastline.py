"""The land around an airport, from the bundled Natural Earth tiles."""

import math
import zipfile
from functools import lru_cache
from itertools import product
from pathlib import Path

import numpy as np
import shapely
import shapely.affinity

from tmadesk.model.geo import Projection
from tmadesk.model.units import Floats

LAND_FILE = Path(__file__).parents[1] / "resources" / "coastline" / "land.zip"
TILE_DEG = 10
METRES_PER_DEGREE = 110_000  # on the low side, so that a box in degrees is never too small


def tile_name(south: int, west: int) -> str:
    return f"{south}_{(west + 180) % 360 - 180}.wkb"


@lru_cache(maxsize=4)
def land_around(projection: Projection, reach_m: float) -> shapely.Geometry:
    """All land within at least `reach_m` of the plane's centre, in metres on the plane. Lakes are holes."""
    reach_deg = reach_m / METRES_PER_DEGREE
    south, north = max(projection.lat - reach_deg, -90), min(projection.lat + reach_deg, 90)
    half_width = min(reach_deg / math.cos(math.radians(max(-south, north))), 180)
    west, east = projection.lon - half_width, projection.lon + half_width

    pieces = []
    with zipfile.ZipFile(LAND_FILE) as archive:
        names = set(archive.namelist())
        for tile_south, tile_west in product(_tile_edges(south, north), _tile_edges(west, east)):
            if (name := tile_name(tile_south, tile_west)) in names:
                past_date_line = 360 * ((tile_west + 180) // 360)
                pieces.append(shapely.affinity.translate(shapely.from_wkb(archive.read(name)), past_date_line))
    land = shapely.union_all(shapely.intersection(pieces, shapely.box(west, south, east, north)))

    def to_plane(points: Floats) -> Floats:
        return np.column_stack(projection.to_plane(points[:, 1], points[:, 0]))

    return shapely.transform(shapely.segmentize(land, 0.5), to_plane)


def _tile_edges(low: float, high: float) -> range:
    return range(math.floor(low / TILE_DEG) * TILE_DEG, math.ceil(high), TILE_DEG)
