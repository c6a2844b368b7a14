"""The vertical profiles of all arrivals, flown and planned, against the distance to go."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QBrush, QColor
from PySide6.QtWidgets import QGraphicsItem

from tmadesk.gui import theme
from tmadesk.gui.document import Document
from tmadesk.gui.forms import Choice
from tmadesk.gui.panel import MANY_FLIGHTS, Panel
from tmadesk.gui.plots import Plot
from tmadesk.gui.widgets import ElidedLabel, column, row
from tmadesk.model.geo import Position, distance_m
from tmadesk.model.trajectory import Trajectory
from tmadesk.model.units import FT, KT, NM, Floats

MEASURES = {
    "altitude_m": ("Altitude", "ft", FT),
    "cas_mps": ("Airspeed", "kt", KT),
    "ground_speed_mps": ("Ground speed", "kt", KT),
    "thrust_n": ("Thrust", "kN", 1000.0),
    "fuel_flow_kgps": ("Fuel flow", "kg/h", 1 / 3600),
}
MOST_SAMPLES = 8000
"""For all flights together: more would not show, and would take long to draw."""
PICK_PX = 8
DOTS_MS = 80
"""The dots move slowly, so most frames of a replay can go to the map."""


@dataclass(frozen=True, eq=False)
class Profile:
    flight_id: str
    entry: str | None
    flown: bool
    time: Floats
    to_go_nm: Floats
    value: Floats

    def thinned(self, samples: int) -> tuple[Floats, Floats]:
        kept = np.arange(samples) * (len(self.time) - 1) // (samples - 1)
        return self.to_go_nm[kept], self.value[kept]


class ProfilePanel(Panel):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.profiles: list[Profile] = []
        self.selected_items: list[Any] = []
        self._bundles: list[Any] = []
        self.measure = Choice({name: f"{title}, {unit}" for name, (title, unit, _) in MEASURES.items()})
        self.measure.setFixedWidth(132)
        self.caption = ElidedLabel(role="muted")
        self.plot = Plot()
        self.plot.setMinimumSize(200, 90)
        self.plot.plotItem.invertX(True)
        self.dots = pg.ScatterPlotItem(size=8)
        self.dots.setZValue(3)
        self.setLayout(column(row(self.measure, self.caption, margin=4), self.plot, spacing=0))
        self.follow(document.schedule_changed, self.measure.entered)
        document.opened.connect(self._fit)
        self.measure.entered.connect(self._fit)
        document.selection_changed.connect(self._show_selected)
        self._dots_due = QTimer(self, singleShot=True, interval=DOTS_MS)
        self._dots_due.timeout.connect(self._show_clock)
        document.clock.changed.connect(self._follow_clock)
        self.plot.scene().sigMouseClicked.connect(self._pick)

    def is_slow(self) -> bool:
        return len(self._document.project.traffic.flights) > MANY_FLIGHTS

    def refresh(self) -> None:
        self.profiles = self._gather()
        self.plot.plotItem.clear()
        self.selected_items, self._bundles = [], []
        samples = max(MOST_SAMPLES // max(len(self.profiles), 1), 12)
        groups: dict[tuple[bool, str | None], list[Profile]] = {}
        for profile in self.profiles:
            groups.setdefault((profile.flown, None if profile.flown else profile.entry), []).append(profile)
        for members in groups.values():
            ink = theme.faded(self._colour(members[0]), 0.45 if members[0].flown else 0.8)
            bundle = self.plot.curves((member.thinned(samples) for member in members), ink)
            bundle.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)  # the replay's dots move over it
            self._bundles.append(bundle)
        self.plot.plotItem.addItem(self.dots, ignoreBounds=True)
        self._show_selected()
        self._show_clock()

    def _fit(self) -> None:
        self.plot.plotItem.enableAutoRange()

    def _gather(self) -> list[Profile]:
        project, schedule = self._document.project, self._document.schedule
        found = []
        for flight in project.traffic.flights:
            if flight.is_arrival and (track := project.traffic.tracks.get(flight.id)) is not None:
                runway = project.airspace.runway.get(flight.runway or "", project.airspace)
                unseen_m = distance_m(Position(track.lat[-1], track.lon[-1]), runway)
                found.append(self._profile(flight.id, flight.entry, track, True, unseen_m))
        for assignment in schedule.sequence if schedule else ():
            if assignment.trajectory is not None:
                found.append(self._profile(assignment.flight.id, assignment.flight.entry, assignment.trajectory, False))
        return [profile for profile in found if profile is not None]

    def _profile(
        self, flight_id: str, entry: str | None, track: Trajectory, flown: bool, beyond_m: float = 0.0
    ) -> Profile | None:
        if (values := getattr(track, self.measure.value)) is None:
            return None
        to_go_nm = (track.distance_m[-1] + beyond_m - track.distance_m) / NM
        return Profile(flight_id, entry, flown, track.time, to_go_nm, values / MEASURES[self.measure.value][2])

    def _colour(self, profile: Profile) -> QColor:
        return (
            theme.current().flown
            if profile.flown
            else theme.entry_colour(self._document.project.airspace, profile.entry)
        )

    def _show_selected(self) -> None:
        for item in self.selected_items:
            self.plot.plotItem.removeItem(item)
        chosen = [profile for profile in self.profiles if profile.flight_id == self._document.selected]
        self.selected_items = []
        for profile in chosen:
            style = Qt.PenStyle.DashLine if profile.flown else Qt.PenStyle.SolidLine
            ink = theme.current().text if profile.flown else self._colour(profile)
            width = 1.5 if profile.flown else 2.5
            self.selected_items.append(self.plot.curves([profile.thinned(300)], ink, width, style=style))
            self.selected_items += [] if profile.flown else self._add_fixes(profile)
        for bundle in self._bundles:
            bundle.setOpacity(0.25 if chosen or self._document.outdated else 1.0)
        flight = self._document.project.traffic.flight.get(self._document.selected or "")
        flown = any(profile.flown for profile in chosen or self.profiles)
        words = "by NM to go" + (", flown dashed" if chosen and flown else ", flown in grey" if flown else "")
        self.caption.setText(f"{flight.callsign} {words}" if flight and chosen else words)

    def _add_fixes(self, profile: Profile) -> list[Any]:
        """The published waypoints on the way, as many as have room for their names."""
        schedule, published = self._document.schedule, self._document.project.airspace.waypoint
        assignment = schedule.assignment.get(profile.flight_id) if schedule else None
        passages = [p for p in assignment.passages if p.name in published] if assignment else []
        xs, ys = (
            np.interp([p.time for p in passages], profile.time, axis) for axis in (profile.to_go_nm, profile.value)
        )
        items = [pg.ScatterPlotItem(xs, ys, size=5, pen=self._colour(profile), brush=theme.current().panel)]
        room_nm, last_nm = 46 * self.plot.plotItem.vb.viewPixelSize()[0], np.inf
        near_top = 0.9 * max(other.value.max() for other in self.profiles)
        for passage, x, y in zip(passages, xs, ys, strict=True):
            if last_nm - x >= room_nm:
                anchor = 0.15, 0 if y > near_top else 1  # below the line where the plot's edge would cut it
                items.append(name := pg.TextItem(passage.name, theme.current().text, anchor=anchor))
                name.setFont(theme.font(10))
                name.setPos(x, y)
                last_nm = x
        for item in items:
            self.plot.plotItem.addItem(item, ignoreBounds=True)
        return items

    def _follow_clock(self) -> None:
        if not self.isVisible():
            self.invalidate()
        elif not self._document.clock.playing:
            self._show_clock()
        elif not self._dots_due.isActive():
            self._dots_due.start()

    def _show_clock(self) -> None:
        now = self._document.clock.time
        flying = [] if now is None else [p for p in self.profiles if p.time[0] <= now <= p.time[-1]]
        if flying or len(self.dots.data):
            x = [np.interp(now or 0, p.time, p.to_go_nm) for p in flying]
            y = [np.interp(now or 0, p.time, p.value) for p in flying]
            self.dots.setData(x, y, brush=[_brush(self._colour(p).rgba()) for p in flying], pen=_NO_PEN)

    def _pick(self, click: Any) -> None:
        if click.button() != Qt.MouseButton.LeftButton:
            return
        view = self.plot.plotItem.vb
        at, (_, height) = view.mapSceneToView(click.scenePos()), view.viewPixelSize()
        misses = {
            profile: abs(np.interp(at.x(), profile.to_go_nm[::-1], profile.value[::-1], np.inf, np.inf) - at.y())
            / height
            for profile in self.profiles
        }
        near = [profile for profile, miss in misses.items() if miss <= PICK_PX]
        self._document.select(min(near, key=misses.__getitem__).flight_id if near else None)


_NO_PEN = pg.mkPen(None)


@cache
def _brush(rgba: int) -> QBrush:
    """The plot keeps a picture of the dot for each brush object."""
    return QBrush(QColor.fromRgba(rgba))
