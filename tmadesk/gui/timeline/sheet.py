"""Where things are on the ladder. Time runs upwards, so that flights sink towards the present."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from PySide6.QtCore import QPointF, QRectF

from tmadesk.gui.timeline.rungs import Rung, spread

LABEL_PX = 19
PITCH_PX = 21
SCALE_PX = 40
LEADER_PX = 13
EDGE_PX = 5
FIRST_PX_PER_S = 15 / 60
PX_PER_S_LIMITS = (2 / 60, 90 / 60)
MOST_DRIFT_PX = 90


@dataclass
class Sheet:
    """Departures are left of the scale and arrivals right. `bottom` is the time at the lower edge."""

    width: int = 0
    height: int = 0
    bottom: float = 0.0
    px_per_s: float = FIRST_PX_PER_S
    rungs: Sequence[Rung] = ()
    _label_times: dict[str, float] = field(default_factory=dict)
    _two_sided: bool = False

    @property
    def scale(self) -> QRectF:
        left = min(self.width * 0.365, 128) if self._two_sided else EDGE_PX
        return QRectF(round(left), 0, SCALE_PX, self.height)

    @property
    def top(self) -> float:
        return self.time_at(0)

    def y_of(self, time: float) -> float:
        return self.height - (time - self.bottom) * self.px_per_s

    def time_at(self, y: float) -> float:
        return self.bottom + (self.height - y) / self.px_per_s

    def put(self, time: float, y: float) -> None:
        """Scroll so that `time` is at `y`."""
        self.bottom += time - self.time_at(y)

    def arrange(self, rungs: Sequence[Rung], px_per_s: float) -> None:
        """The scale is stretched, if need be, until no label has to stand far from its time."""
        self.rungs = rungs
        self._two_sided = any(not rung.assignment.flight.is_arrival for rung in rungs)
        self.px_per_s = min(max(px_per_s, PX_PER_S_LIMITS[0]), PX_PER_S_LIMITS[1])
        while self._spread() > MOST_DRIFT_PX and self.px_per_s < PX_PER_S_LIMITS[1]:
            self.px_per_s *= 1.1

    def box(self, rung: Rung, time: float | None = None) -> QRectF:
        """Of its label, where it stands or at `time`."""
        top = round(self.y_of(self._label_times[rung.flight_id] if time is None else time) - LABEL_PX / 2)
        if rung.assignment.flight.is_arrival:
            left = self.scale.right() + LEADER_PX
            return QRectF(left, top, min(self.width - EDGE_PX - left, 300), LABEL_PX)
        return QRectF(EDGE_PX, top, self.scale.left() - LEADER_PX + 4 - EDGE_PX, LABEL_PX)

    def in_view(self) -> Iterator[Rung]:
        margin_s = PITCH_PX / self.px_per_s
        first, last = self.bottom - margin_s, self.top + margin_s
        return (rung for rung in self.rungs if first <= self._label_times[rung.flight_id] <= last)

    def out_of_view(self) -> tuple[int, int]:
        """How many flights are below the lower edge, and how many above the upper."""
        times = [rung.time for rung in self.rungs]
        return bisect_left(times, self.bottom), len(times) - bisect_right(times, self.top)

    def first_busy_time(self) -> float:
        """Where to open, past any stragglers: at the first flight that has a fair share of others in view."""
        times, seen_s = [rung.time for rung in self.rungs], self.top - self.bottom
        counts = [bisect_right(times, time + seen_s) - index for index, time in enumerate(times)]
        fair = max(counts) / 3
        return next(time for time, count in zip(times, counts, strict=True) if count >= fair)

    def rung_at(self, point: QPointF) -> Rung | None:
        return next((rung for rung in self.in_view() if self.box(rung).contains(point)), None)

    def rung_of(self, flight_id: str | None) -> Rung | None:
        return next((rung for rung in self.rungs if rung.flight_id == flight_id), None)

    def _spread(self) -> float:
        """Returns the greatest distance of a label from its time."""
        self._label_times = {}
        for arrivals in (True, False):
            side = [rung for rung in self.rungs if rung.assignment.flight.is_arrival == arrivals]
            times = spread([rung.time for rung in side], PITCH_PX / self.px_per_s)
            self._label_times |= zip((rung.flight_id for rung in side), times, strict=True)
        return max((abs(self._label_times[r.flight_id] - r.time) for r in self.rungs), default=0) * self.px_per_s
