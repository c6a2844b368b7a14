"""The maps of a comparison."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from tmadesk.analysis.comparison import Comparison, Side
from tmadesk.analysis.noise.contours import Contour
from tmadesk.analysis.noise.exposure import METRIC_NAMES, Metric
from tmadesk.files.coastline import land_around
from tmadesk.files.report.chart import Area, Backdrop, Curve, Heat, MapFigure
from tmadesk.files.report.charts import with_roles
from tmadesk.files.report.findings import Noise
from tmadesk.model.airspace import Airspace
from tmadesk.model.outlines import outline
from tmadesk.model.parts import Item
from tmadesk.model.shapes import obstacle_shape
from tmadesk.model.units import NM

LEVEL_COLOURS = ("#fff3b0", "#fed976", "#feb24c", "#fd8d3c", "#f03b20", "#bd0026", "#67001f")
CHANGE_COLOURS = {-1: "#c6dbef", -3: "#6baed6", -5: "#2166ac", 1: "#fdd0a2", 3: "#f58b4c", 5: "#b2182b"}
MARGIN = 1.1


def level_areas(contours: Sequence[Contour]) -> list[Area]:
    areas = (Area(c.shape, colour, f"{c.level_db:g} dB") for c, colour in zip(contours, LEVEL_COLOURS, strict=False))
    return [area for area in areas if not area.shape.is_empty]


def change_areas(contours: Sequence[Contour]) -> list[Area]:
    return [Area(c.shape, CHANGE_COLOURS[round(c.level_db)], c.label) for c in contours if not c.shape.is_empty]


def level_title(metric: Metric, side: Side) -> str:
    return f"{METRIC_NAMES[metric]}: {side.name}"


def change_title(metric: Metric, comparison: Comparison) -> str:
    return f"Change in {METRIC_NAMES[metric]}, {comparison.before.name} to {comparison.after.name}"


def heats(comparison: Comparison) -> list[Heat]:
    """The minimum time to final of the two sets, on one scale that ends at a multiple of four minutes."""
    grids = [side.sequencing.grid for side in comparison.sides]
    most = 4 * max(1, math.ceil(max(np.nanquantile(grid.time_s, 0.98) for grid in grids) / 240))
    return [Heat(grid.time_s / 60, grid.reach_m, most, "min") for grid in grids]


def backdrop(airspace: Airspace) -> Backdrop:
    plane = airspace.projection
    parts: list[Item] = [*airspace.routes, *airspace.point_merges]
    return Backdrop(
        land=land_around(plane, 1.5 * airspace.radius_m + 20 * NM),
        radius_m=airspace.radius_m,
        routes=shapely.GeometryCollection([outline(airspace, part) for part in parts]),
        runways=shapely.GeometryCollection([outline(airspace, runway) for runway in airspace.runways]),
        obstacles=shapely.GeometryCollection([obstacle_shape(obstacle, plane) for obstacle in airspace.obstacles]),
        entries={w.name: plane.to_plane(w.lat, w.lon) for w in airspace.waypoints if w.name in airspace.entries},
    )


def track_maps(comparison: Comparison, airspace: Airspace, under: Backdrop) -> list[MapFigure]:
    plane = airspace.projection
    return [
        MapFigure(
            f"tracks-{role}",
            side.name,
            under,
            (0, 0, MARGIN * comparison.radius_m),
            curves=[Curve("", [plane.to_plane(track.lat, track.lon) for track in side.tracks.values()], role)],
            losses=[plane.to_plane(loss.lat, loss.lon) for loss in side.losses],
        )
        for role, side in with_roles(comparison)
    ]


def heat_maps(comparison: Comparison, under: Backdrop) -> list[MapFigure]:
    view = (0, 0, MARGIN * comparison.radius_m)
    return [
        MapFigure(f"time-to-final-{role}", f"Minimum time to final: {side.name}", under, view, heat=heat)
        for (role, side), heat in zip(with_roles(comparison), heats(comparison), strict=True)
    ]


def noise_maps(comparison: Comparison, noise: Noise, metric: Metric, under: Backdrop) -> list[MapFigure]:
    areas = [level_areas(contours[metric]) for contours in (noise.before, noise.after)]
    view = _view_of([*areas[0], *areas[1]])
    return [
        MapFigure(f"{metric}-{role}", level_title(metric, side), under, view, areas=own)
        for (role, side), own in zip(with_roles(comparison), areas, strict=True)
    ]


def change_map(comparison: Comparison, noise: Noise, metric: Metric, under: Backdrop) -> MapFigure:
    view = _view_of([*level_areas(noise.before[metric]), *level_areas(noise.after[metric])])
    areas = change_areas(noise.difference[metric])
    return MapFigure(f"{metric}-change", change_title(metric, comparison), under, view, areas=areas)


def _view_of(areas: Sequence[Area]) -> tuple[float, float, float]:
    west, south, east, north = shapely.total_bounds([shapely.Point(0, 0), *(area.shape for area in areas)])
    return (west + east) / 2, (south + north) / 2, max(MARGIN * max(east - west, north - south) / 2, 5 * NM)
