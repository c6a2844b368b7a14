"""Draws a figure as SVG or PNG."""

import io
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, Literal

import matplotlib as mpl
import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.figure import Figure as Sheet
from matplotlib.figure import SubFigure
from matplotlib.patches import Circle, PathPatch, Rectangle
from matplotlib.path import Path as Outline
from matplotlib.ticker import MaxNLocator

from tmadesk.files.atomic import write_atomically
from tmadesk.files.report.chart import HEAT_COLOURS, Backdrop, Box, Chart, Curve, Figure, MapFigure, Role, joined
from tmadesk.files.report.style import AFTER, BEFORE, INK, MUTED, RULE, SERIES, WORSE, plain
from tmadesk.model.errors import InputError
from tmadesk.model.units import NM

Format = Literal["svg", "png"]

WIDTH_IN = 3.5
PNG_DPI = 240
_MAP_ASPECT = 1.1  # width over height
_MARKS: dict[str, Any] = {
    "": {},
    "dots": {"marker": "o", "markersize": 2.2},
    "rings": {"marker": "o", "markersize": 5.5, "markerfacecolor": "none", "markeredgewidth": 0.7},
}
_STYLE: Any = {
    "font.family": "DejaVu Sans",
    "font.size": 7,
    "text.parse_math": False,  # a name may have dollar signs
    "text.color": INK,
    "axes.labelcolor": MUTED,
    "axes.edgecolor": RULE,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "xtick.color": RULE,
    "ytick.color": RULE,
    "xtick.labelcolor": MUTED,
    "ytick.labelcolor": MUTED,
    "grid.color": "#e9edf1",
    "grid.linewidth": 0.6,
    "legend.fontsize": 6.5,
    "legend.edgecolor": "none",
    "legend.handlelength": 1.3,
    "svg.hashsalt": "tmadesk",
}


def size_in(figure: Figure) -> tuple[float, float]:
    return WIDTH_IN, 3.3 if isinstance(figure, MapFigure) else 1.35 if figure.boxes else 2.35


def plot_format(path: Path) -> Format:
    if path.suffix.lower() not in (".png", ".svg"):
        raise InputError(f"{path}: the name of a plot must end in .png or .svg")
    return "png" if path.suffix.lower() == ".png" else "svg"


def write_figure(figure: Figure, path: Path) -> None:
    write_figures([figure], path)


def write_figures(figures: Sequence[Figure], path: Path) -> None:
    """On one sheet, two abreast. As PNG or SVG, by the file's suffix."""
    write_atomically(path, _rendered(figures, plot_format(path)))


def rendered(figure: Figure, format: Format) -> bytes:
    return _rendered([figure], format)


def _rendered(figures: Sequence[Figure], format: Format) -> bytes:
    # The user's own settings for matplotlib must not reach a report.
    with mpl.rc_context(), warnings.catch_warnings():
        mpl.rcdefaults()
        mpl.rcParams.update(_STYLE)
        warnings.filterwarnings("ignore", "Glyph .* missing")
        rows, columns = (len(figures) + 1) // 2, min(len(figures), 2)
        width, height = max(map(size_in, figures))
        sheet = Sheet((columns * width, rows * height))
        for part, figure in zip(sheet.subfigures(rows, columns, squeeze=False).flat, figures, strict=False):
            _draw_figure(part, figure, width, height)
        data = io.BytesIO()
        sheet.savefig(data, format=format, dpi=PNG_DPI, metadata={"Date": None} if format == "svg" else None)
    return data.getvalue()


def _draw_figure(part: SubFigure, figure: Figure, width: float, height: float) -> None:
    part.text(0.01, 1 - 0.06 / height, plain(figure.title), va="top", weight="bold", size=8)
    if isinstance(figure, MapFigure):
        _draw_map(part.add_axes((0.01, 0.01, 0.96, 0.96 * width / height / _MAP_ASPECT)), figure)
    else:
        left = 0.75 if figure.boxes else 0.57
        _draw_chart(part.add_axes((left / width, 0.42 / height, 0.96 - left / width, 1 - 0.7 / height)), figure)


def _colour(role: Role) -> str:
    return SERIES[role % len(SERIES)] if isinstance(role, int) else BEFORE if role == "before" else AFTER


def _draw_chart(axes: Axes, chart: Chart) -> None:
    for band in chart.bands:
        axes.fill_between(band.x, band.low, band.high, color=_colour(band.role), alpha=0.2, linewidth=0)
    for curve in chart.curves:
        _draw_curve(axes, curve)
    for row, box in enumerate(chart.boxes):
        _draw_box(axes, box, -row)
    axes.set(xlabel=plain(chart.x_label), ylabel=plain(chart.y_label), ylim=chart.y_range)
    if chart.boxes:
        axes.set_yticks(-np.arange(len(chart.boxes)), [plain(box.name) for box in chart.boxes], color=INK)
        axes.tick_params(axis="y", length=0)
    else:
        axes.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10], integer=True, min_n_ticks=3))
    axes.xaxis.set_major_locator(MaxNLocator(8, steps=[1, 2, 5, 10]))
    axes.grid(axis="x" if chart.boxes else "both")
    if chart.counts_down:
        axes.set_xlim(axes.get_xlim()[1], 0)
    if named := [(line, plain(c.name)) for line, c in zip(axes.lines, chart.curves, strict=False) if c.name]:
        for sample in axes.legend(*zip(*named, strict=True), loc="upper right", ncols=3, borderaxespad=0.1).get_lines():
            sample.set(linewidth=1.5, alpha=1)


def _draw_curve(axes: Axes, curve: Curve) -> None:
    axes.plot(
        *joined(curve.lines),
        color=_colour(curve.role),
        linewidth=0.55 if curve.is_bundle else 0.9 if curve.dashed else 1.4,
        linestyle="none" if curve.marks == "rings" else "--" if curve.dashed else "-",
        **_MARKS[curve.marks],
        alpha=0.7 if curve.is_bundle else 1,
        zorder=4,
    )


def _draw_box(axes: Axes, box: Box, row: int) -> None:
    least, lower, median, upper, greatest = box.five_numbers
    colour = _colour(box.role)
    axes.plot([least, lower, np.nan, upper, greatest], [row] * 5, color=colour, linewidth=0.8)
    axes.add_patch(Rectangle((lower, row - 0.32), upper - lower, 0.64, fc=colour + "30", ec=colour, lw=0.8))
    axes.plot(box.values, row + box.offsets, ".", color=colour, markersize=3, markeredgewidth=0, alpha=0.7)
    axes.plot([median] * 2, [row - 0.32, row + 0.32], color=colour, linewidth=1.8, solid_capstyle="butt")


def _draw_map(axes: Axes, figure: MapFigure) -> None:
    east, north, half = figure.view
    bounds = (east - _MAP_ASPECT * half, north - half, east + _MAP_ASPECT * half, north + half)
    axes.set(xticks=[], yticks=[], facecolor="#e3edf4")
    axes.spines[:].set_visible(True)
    _draw_backdrop(axes, figure.backdrop, bounds)
    for area in figure.areas:
        _fill(axes, area.shape, bounds, fc=area.colour, ec="#00000030", lw=0.25, label=area.label, zorder=2)
    if heat := figure.heat:
        reach = heat.reach_m
        axes.imshow(heat.rgba, origin="lower", extent=(-reach, reach, -reach, reach), interpolation="none", zorder=3)
        scale = ScalarMappable(Normalize(0, heat.most), LinearSegmentedColormap.from_list("", HEAT_COLOURS))
        bar = axes.figure.colorbar(scale, axes.inset_axes((0.78, 0.018, 0.18, 0.02)), orientation="horizontal")
        bar.ax.tick_params(top=True, labeltop=True, bottom=False, labelbottom=False, length=1.5, pad=1)
        bar.set_ticks([0, heat.most / 2, heat.most], labels=["0", f"{heat.most / 2:g}", f"{heat.most:g}"], size=6)
        axes.text(0.77, 0.028, heat.label, transform=axes.transAxes, ha="right", va="center", size=6, color=MUTED)
    for curve in figure.curves:
        _draw_curve(axes, curve)
    if figure.losses:
        style = {"color": WORSE, "markersize": 5.5, "markerfacecolor": "none", "markeredgewidth": 1.1}
        axes.plot(*np.array(figure.losses).T, "o", label="Loss of separation", zorder=7, **style)  # type: ignore[arg-type]
    if figure.areas or figure.losses:
        axes.legend(loc="upper left", fontsize=6, labelspacing=0.25, handlelength=1).set_zorder(9)
    _draw_scale(axes, _MAP_ASPECT * half)
    axes.set(xlim=bounds[::2], ylim=bounds[1::2])


def _draw_backdrop(axes: Axes, under: Backdrop, bounds: tuple[float, float, float, float]) -> None:
    _fill(axes, under.land, bounds, fc="#faf9f4", ec="#a9bfce", lw=0.4)
    _fill(axes, under.obstacles, bounds, fc="#8a5a5a30", ec="#8a5a5a", lw=0.5)
    axes.add_patch(Circle((0, 0), under.radius_m, fill=False, ec="#7d8fa0", lw=0.5, ls=(0, (4, 3))))
    for lines, colour, width, depth in ((under.routes, "#aab4bf", 0.5, 2.5), (under.runways, INK, 1.3, 6)):
        points = [shapely.get_coordinates(line).T for line in _parts(lines)]
        axes.plot(*joined([(x, y) for x, y in points]), color=colour, linewidth=width, zorder=depth)
    west, south, east, north = bounds
    margin = (east - west) / 40
    for name, (x, y) in under.entries.items():
        if west + margin < x < east - margin and south + margin < y < north - 2 * margin:
            axes.plot(x, y, "^", color=INK, markersize=2.5, zorder=6)
            side = "right" if x > east - 4 * margin else "left" if x < west + 4 * margin else "center"
            axes.text(x, y + margin / 2, plain(name), size=5.5, ha=side, zorder=6, clip_on=True)


def _draw_scale(axes: Axes, half_m: float) -> None:
    miles = max(step for step in (1, 2, 5, 10, 20, 50, 100) if step == 1 or step * NM <= half_m / 2)
    ends = [0.03, 0.03 + miles * NM / (2 * half_m)]
    axes.plot(ends, [0.03, 0.03], color=INK, linewidth=1, transform=axes.transAxes, zorder=8)
    axes.text(0.03, 0.042, f"{miles} NM", size=6, transform=axes.transAxes, zorder=8)


def _fill(axes: Axes, shape: shapely.Geometry, bounds: tuple[float, float, float, float], **style: object) -> None:
    size = bounds[2] - bounds[0]
    visible = shapely.clip_by_rect(shape, *np.add(bounds, np.array([-1, -1, 1, 1]) * size / 50)).simplify(size / 2000)
    polygons = [shapely.orient_polygons(part) for part in _parts(visible) if isinstance(part, shapely.Polygon)]
    if rings := [Outline(shapely.get_coordinates(ring), closed=True) for ring in shapely.get_rings(polygons)]:
        axes.add_artist(PathPatch(Outline.make_compound_path(*rings), **style))


def _parts(shape: shapely.Geometry) -> Iterator[shapely.Geometry]:
    if hasattr(shape, "geoms"):
        for part in shape.geoms:
            yield from _parts(part)
    elif not shape.is_empty:
        yield shape
