"""The tab of time windows: the bars, and the selected flight's earliest, latest and assigned descents."""

from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter

from tmadesk.gui import theme
from tmadesk.gui.panel import Panel
from tmadesk.gui.plots import Plot
from tmadesk.gui.rta.bars import Bars, bars_of
from tmadesk.gui.widgets import boxed, column, label
from tmadesk.model.project import Project
from tmadesk.model.schedule import Assignment
from tmadesk.model.traffic import Traffic
from tmadesk.model.trajectory import Trajectory
from tmadesk.model.units import FT, KT, NM

if TYPE_CHECKING:
    from tmadesk.gui.rta.tasks import Extremes
    from tmadesk.gui.window import MainWindow

JOB = "time window profiles"


class WindowsPanel(Panel):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__()
        self._document, self._pool = window.document, window.pool
        self._asked: tuple[Project, str | None, str | None] | None = None
        self._extremes: Extremes | None = None
        self._failure = ""
        self.profiles: dict[str, Trajectory] = {}
        self.bars = Bars(window.document)
        self.bars.menu_wanted.connect(lambda flight_id, at: window.flight_menu(flight_id).popup(at))
        self.key, self.caption = label(role="muted"), label(role="muted")
        self._altitude, self._speed = Plot("", "Flight level"), Plot("Distance to go (NM)", "CAS (kt)")
        for plot in (self._altitude, self._speed):
            plot.plotItem.invertX(True)
            plot.plotItem.getAxis("left").setWidth(44)
        self._speed.plotItem.setXLink(self._altitude.plotItem)
        splitter = QSplitter(childrenCollapsible=False)
        splitter.addWidget(boxed(column(self.key, self.bars, margin=6, spacing=0)))
        splitter.addWidget(boxed(column(self.caption, self._altitude, self._speed, margin=6, spacing=0)))
        splitter.setSizes([550, 450])
        self.setLayout(column(splitter))
        self.follow(window.document.schedule_changed, window.document.selection_changed)

    def refresh(self) -> None:
        project = self._document.solved
        self.bars.show_bars(bars_of(project) if project else [])
        by_time = (project or self._document.project).settings.method == "rta"
        outdated = " Outdated." if self._document.outdated else ""
        place = "Landing" if by_time else "Entry"
        self.key.setText(f"{place} window, with estimate (line) and assigned time (dot).{outdated}")
        schedule = self._document.schedule
        assignment = schedule.assignment.get(self._document.selected or "") if schedule else None
        if assignment is not None and not assignment.flight.is_arrival:
            assignment = None
        self._ask(project if by_time else None, assignment)
        self._draw(assignment, by_time)

    def _ask(self, project: Project | None, assignment: Assignment | None) -> None:
        """Have a worker fly the ends of the window, unless they are at hand."""
        if project is None or assignment is None:
            self._pool.cancel(JOB)
            self._asked, self._extremes, self._failure = None, None, ""
            return
        flight = assignment.flight
        tracks = {name: track for name, track in project.traffic.tracks.items() if name == flight.id}
        alone = replace(project, traffic=Traffic("", (flight,), tracks), schedule=None, variants=())
        if (asked := (alone, assignment.route, assignment.runway)) != self._asked:
            self._asked, self._extremes, self._failure = asked, None, ""
            task = "tmadesk.gui.rta.tasks:extremes"
            self._pool.submit(
                task,
                alone,
                flight.id,
                *asked[1:],
                key=JOB,
                title="Flying the window",
                on_done=self._take,
                on_error=self._fail,
            )

    def _take(self, extremes: "Extremes | None") -> None:
        self._extremes = extremes
        self.invalidate()

    def _fail(self, text: str) -> None:
        self._failure = text
        self.invalidate()

    def _draw(self, assignment: Assignment | None, by_time: bool) -> None:
        extremes, colours, style = self._extremes, theme.current(), Qt.PenStyle
        lines = (
            ("Earliest", extremes and extremes.earliest, theme.series_colour(1), 1.4, style.SolidLine),
            ("Latest", extremes and extremes.latest, theme.series_colour(2), 1.4, style.SolidLine),
            ("Assigned", assignment and assignment.trajectory, colours.planned, 2.4, style.SolidLine),
            ("Least fuel", extremes and extremes.least_fuel, colours.muted, 1.2, style.DashLine),
        )
        self.profiles = {}
        for plot in (self._altitude, self._speed):
            plot.plotItem.clear()
            plot.plotItem.enableAutoRange()
        for name, track, colour, width, dashes in lines:
            if isinstance(track, Trajectory) and track.cas_mps is not None:
                self.profiles[name] = track
                to_go = (track.distance_m[-1] - track.distance_m) / NM
                self._altitude.curves([(to_go, track.altitude_m / FT / 100)], colour, width, name, dashes)
                self._speed.curves([(to_go, track.cas_mps / KT)], colour, width, None, dashes)
        if (legend := self._altitude.plotItem.legend) is not None:
            legend.setOffset((6, -4))  # under the cruise, clear of the descent
        self.caption.setText(self._caption(assignment, by_time))

    def _caption(self, assignment: Assignment | None, by_time: bool) -> str:
        if assignment is None:
            return "Select an arrival to see its descents."
        name = f"{assignment.flight.callsign} {assignment.flight.type}".strip()
        if self._failure:
            return f"{name}: {self._failure}"
        if not by_time:
            return f"{name} flies this descent at any entry time."
        if self._extremes and self._extremes.extended_m >= NM:
            return f"{name}, extended backwards by {self._extremes.extended_m / NM:.0f} NM."
        return name
