"""All that is worked out for a report: the comparison, and the noise of its two sets."""

from dataclasses import dataclass

from tmadesk.analysis.comparison import Comparison, compare_with_baseline
from tmadesk.analysis.headline import Row
from tmadesk.analysis.noise.contours import Contour
from tmadesk.analysis.noise.exposure import LEVELS_DB, Metric, NoiseMap, difference, noise_maps
from tmadesk.analysis.noise.grid import QUICK_POINTS
from tmadesk.model.progress import Listener, ignore
from tmadesk.model.schedule import Schedule
from tmadesk.planning.problem import Problem


@dataclass(frozen=True, eq=False)
class Noise:
    """Contours of the two sets by metric, the quietest first, and the change between them."""

    before: dict[Metric, list[Contour]]
    after: dict[Metric, list[Contour]]
    difference: dict[Metric, list[Contour]]
    estimated: bool
    notes: list[str]

    def rows(self, metric: Metric) -> list[Row]:
        """The area within each contour that either set reaches."""
        group = "Area exposed to noise" + (" (an estimate)" if self.estimated else "")
        return [
            Row(group, f"{before.label} or more", "km²", before.area_m2 / 1e6, after.area_m2 / 1e6, 1)
            for before, after in zip(self.before[metric], self.after[metric], strict=True)
            if round(max(before.area_m2, after.area_m2) / 1e6, 1)
        ]


@dataclass(frozen=True, eq=False)
class Findings:
    problem: Problem
    schedule: Schedule
    comparison: Comparison
    noise: Noise


def findings(problem: Problem, schedule: Schedule, listener: Listener = ignore) -> Findings:
    comparison = compare_with_baseline(problem, schedule, listener)
    return Findings(problem, schedule, comparison, compared_noise(problem, comparison, listener=listener))


def compared_noise(
    problem: Problem, comparison: Comparison, points: int = QUICK_POINTS, listener: Listener = ignore
) -> Noise:
    first, second = _maps(problem, comparison, points, listener)
    before, after = ({metric: one.contours(metric) for metric in LEVELS_DB} for one in (first, second))
    notes = list(dict.fromkeys((*first.notes, *second.notes)))
    changes = {metric: difference(first, second, metric) for metric in LEVELS_DB}
    return Noise(before, after, changes, first.estimated or second.estimated, notes)


def noise_of(
    problem: Problem, schedule: Schedule, points: int = QUICK_POINTS, listener: Listener = ignore
) -> dict[str, NoiseMap]:
    """By the name of the set, the baseline first."""
    comparison = compare_with_baseline(problem, schedule, listener)
    names = (side.name for side in comparison.sides)
    return dict(zip(names, _maps(problem, comparison, points, listener), strict=True))


def _maps(problem: Problem, comparison: Comparison, points: int, listener: Listener) -> list[NoiseMap]:
    from tmadesk.files.anp import load_anp  # slow to import, and the window needs only this module's classes

    sets = [side.tracks for side in comparison.sides]
    return noise_maps(problem, sets, load_anp(problem.project.conditions), points, listener)
