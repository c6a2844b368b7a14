"""Figures as plain data, so that files and the window draw the same thing."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import shapely

from tmadesk.model.units import Floats

Role = Literal["before", "after"] | int
"""Which colour: that of one of the two compared sets, or the nth of a series."""

Line = tuple[Floats, Floats]


@dataclass(frozen=True, eq=False)
class Curve:
    """Lines of one colour. `ids` names the flight of each, if they are flights. An empty name stays out of the key."""

    name: str
    lines: Sequence[Line]
    role: Role = 0
    ids: Sequence[str] = ()
    dashed: bool = False
    marks: Literal["", "dots", "rings"] = ""  # at each point; rings stand alone, with no line

    @property
    def is_bundle(self) -> bool:
        """Many lines are drawn thin and faint."""
        return len(self.lines) > 3


@dataclass(frozen=True, eq=False)
class Band:
    x: Floats
    low: Floats
    high: Floats
    role: Role = 0


@dataclass(frozen=True, eq=False)
class Box:
    """A box plot along the x axis, with a dot for each value. Boxes stand under each other, the first at the top."""

    name: str
    values: Floats
    role: Role = 0
    ids: Sequence[str] = ()

    @property
    def five_numbers(self) -> list[float]:
        """The least value, the quartiles and the greatest."""
        return np.quantile(self.values, [0, 0.25, 0.5, 0.75, 1]).tolist()

    @property
    def offsets(self) -> Floats:
        """Spreads the dots across the box, evenly and the same each time."""
        return (np.arange(len(self.values)) * 0.618034 % 1 - 0.5) * 0.4


@dataclass(frozen=True, eq=False)
class Chart:
    """`key` names its file. With `counts_down`, x falls to the right, as time or distance to go does."""

    key: str
    title: str
    x_label: str
    y_label: str = ""
    curves: Sequence[Curve] = ()
    bands: Sequence[Band] = ()
    boxes: Sequence[Box] = ()
    counts_down: bool = False
    y_covers: tuple[float, ...] = ()  # values that the y axis shows even if no curve reaches them

    @property
    def y_range(self) -> tuple[float, float]:
        """With room at the top for the key."""
        if self.boxes:
            return 0.45 - len(self.boxes), 0.55
        lines = (y for curve in self.curves for _, y in curve.lines)
        values = np.concatenate([self.y_covers, *lines, *(edge for b in self.bands for edge in (b.low, b.high))])
        known = values[np.isfinite(values)]
        low, high = (float(known.min()), float(known.max())) if len(known) else (0.0, 0.0)
        span = high - low or 2.0
        key_rows = max(1, (sum(bool(curve.name) for curve in self.curves) + 2) // 3)
        return low - 0.04 * span, low + (0.97 + 0.23 * key_rows) * span


@dataclass(frozen=True, eq=False)
class Area:
    shape: shapely.Geometry
    colour: str
    label: str


@dataclass(frozen=True, eq=False)
class Heat:
    """Values indexed [north, east] on a square about the airport, coloured from 0 to `most`."""

    values: Floats
    reach_m: float
    most: float
    label: str

    @property
    def rgba(self) -> np.typing.NDArray[np.uint8]:
        known = np.isfinite(self.values)
        shares, stops = np.where(known, self.values, 0) / self.most, np.linspace(0, 1, len(HEAT_COLOURS))
        channels = np.array([list(bytes.fromhex(colour[1:])) for colour in HEAT_COLOURS]).T
        return np.dstack([*(np.interp(shares, stops, channel) for channel in channels), 255 * known]).astype(np.uint8)


HEAT_COLOURS = ("#fde725", "#5ec962", "#21918c", "#3b528b", "#440154")
"""Viridis, from near to far."""


@dataclass(frozen=True, eq=False)
class Backdrop:
    """What lies under every map of one airspace."""

    land: shapely.Geometry
    radius_m: float
    routes: shapely.Geometry
    runways: shapely.Geometry
    obstacles: shapely.Geometry
    entries: dict[str, tuple[float, float]]


@dataclass(frozen=True, eq=False)
class MapFigure:
    """In metres on the airspace's plane. `view` is the middle of a square, and half its side."""

    key: str
    title: str
    backdrop: Backdrop
    view: tuple[float, float, float]
    curves: Sequence[Curve] = ()
    areas: Sequence[Area] = ()
    heat: Heat | None = None
    losses: Sequence[tuple[float, float]] = ()


Figure = Chart | MapFigure


def joined(lines: Sequence[Line]) -> Line:
    """Many lines as one, with a NaN between each and the next."""
    x, y = (np.concatenate([np.append(line[axis], np.nan) for line in lines] or [np.empty(0)]) for axis in (0, 1))
    return x, y
