"""Noise contours of the baseline and the plan, and the change between them."""

from collections.abc import Iterator
from pathlib import Path

from tmadesk.analysis.noise.contours import Contour
from tmadesk.analysis.noise.exposure import METRIC_NAMES, Metric, NoiseMap, difference
from tmadesk.analysis.noise.grid import FINE_POINTS
from tmadesk.files.exports.features import BLUE, RED, Feature, on_globe, write_features
from tmadesk.files.problem import load_problem
from tmadesk.files.report.findings import noise_of
from tmadesk.model.geo import Projection
from tmadesk.model.progress import Listener
from tmadesk.model.project import Project

_LOUDER_COLOURS = ("#ffffb2", "#fed976", "#feb24c", "#fd8d3c", "#fc4e2a", "#e31a1c", "#b10026")


def write(project: Project, path: Path, listener: Listener) -> list[str]:
    assert project.schedule is not None
    maps = noise_of(load_problem(project), project.schedule, points=FINE_POINTS, listener=listener)
    notes = list(dict.fromkeys(note for noise in maps.values() for note in noise.notes))
    write_features(path, project.name, project.airspace, _features(maps, project.airspace.projection), notes)
    return notes


def _features(maps: dict[str, NoiseMap], projection: Projection) -> Iterator[Feature]:
    estimated = any(noise.estimated for noise in maps.values())

    def feature(traffic: str, metric: Metric, contour: Contour, colour: str) -> Feature:
        area = round(contour.area_m2 / 1e6, 2)
        layer = f"{traffic}: {METRIC_NAMES[metric]}{' (estimate)' * estimated}"
        values: dict[str, str | float] = {"traffic": traffic, "metric": METRIC_NAMES[metric]}
        values |= {"level_db": contour.level_db, "area_km2": area}
        return Feature(layer, contour.label, on_globe(contour.shape, projection), colour, values)

    for metric in METRIC_NAMES:
        for name, noise in maps.items():
            for contour, colour in zip(noise.contours(metric), _LOUDER_COLOURS, strict=True):
                yield feature(name, metric, contour, colour)
        before, after = maps.values()
        for contour in difference(before, after, metric):
            yield feature("Difference", metric, contour, RED if contour.level_db > 0 else BLUE)
