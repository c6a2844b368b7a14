"""Make tmadesk/resources/coastline/land.zip from Natural Earth's 1:10m land and lakes.

Run `python tools/make_coastline.py FOLDER`, where FOLDER holds ne_10m_land.shp and ne_10m_lakes.shp. It needs pyshp.
"""

import sys
import zipfile
from itertools import product
from pathlib import Path

import shapefile
import shapely

from tmadesk.files.coastline import LAND_FILE, TILE_DEG, tile_name

GRID_DEG = 1 / 1024  # about 100 m; a binary fraction leaves most bytes of a coordinate zero, so that they compress


def polygons(path: Path) -> shapely.STRtree:
    with path.open("rb") as file:
        shapes = [shapely.geometry.shape(shape) for shape in shapefile.Reader(shp=file).iterShapes() if shape.points]
    return shapely.STRtree(shapely.get_parts(shapely.make_valid(shapes, method="structure")))


def within(tree: shapely.STRtree, tile: shapely.Polygon) -> shapely.Geometry:
    return shapely.union_all(shapely.intersection(tree.geometries[tree.query(tile)], tile))


def main(folder: Path) -> None:
    land, lakes = polygons(folder / "ne_10m_land.shp"), polygons(folder / "ne_10m_lakes.shp")
    with zipfile.ZipFile(LAND_FILE, "w") as archive:
        for south, west in product(range(-90, 90, TILE_DEG), range(-180, 180, TILE_DEG)):
            tile = shapely.box(west, south, west + TILE_DEG, south + TILE_DEG)
            parts = shapely.get_parts(within(land, tile).difference(within(lakes, tile)))
            dry = shapely.set_precision(shapely.MultiPolygon([part for part in parts if part.area > 0]), GRID_DEG)
            if not dry.is_empty:
                archive.writestr(zipfile.ZipInfo(tile_name(south, west)), dry.wkb, zipfile.ZIP_DEFLATED, 9)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
