"""What a controller may try. Each wish is one undo step and a constraint on the next solve, in any method."""

import time
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from itertools import count
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu, QWidget

from tmadesk.gui import forms, theme
from tmadesk.gui.document import Document
from tmadesk.gui.forms import Row
from tmadesk.gui.widgets import caption
from tmadesk.gui.wording import WAKE_NAMES
from tmadesk.model.project import Closure, Project, Wish
from tmadesk.model.schedule import Assignment
from tmadesk.model.traffic import EntryState, Flight
from tmadesk.model.units import clock
from tmadesk.planning.paths import paths_of

CLOSURE_S = 300.0


def wish_of(project: Project, flight_id: str) -> Wish:
    return next((wish for wish in project.wishes if wish.flight_id == flight_id), Wish(flight_id))


def describe(wish: Wish) -> str:
    """`at 16:03:20, runway 28L`"""
    when = None if wish.runway_time is None else f"at {clock(wish.runway_time)}"
    return ", ".join(filter(None, (when, wish.runway and f"runway {wish.runway}", wish.route and f"by {wish.route}")))


def unmet_wishes(solved: Project) -> list[tuple[Wish, Assignment]]:
    """The wishes whose flights the project's schedule leaves out, the latest first."""
    schedule = solved.schedule
    if schedule is None or schedule.status == "unknown":
        return []
    left_out = {assignment.flight.id: assignment for assignment in schedule.left_out}
    return [(wish, left_out[wish.flight_id]) for wish in reversed(solved.wishes) if wish.flight_id in left_out]


class WhatIf:
    def __init__(self, window: QWidget, document: Document) -> None:
        self._window, self._document = window, document

    def move(self, flight_id: str, runway_time: float, route: str | None = None) -> None:
        """With no `route`, a frozen flight is let off its own, which could seldom reach the new time."""
        wish = wish_of(self._document.project, flight_id)
        route = route or (wish.route if wish.runway_time is None else None)
        self._wish(flight_id, f"Move {{}} to {clock(runway_time)}", runway_time=runway_time, route=route)

    def freeze(self, flight_id: str) -> None:
        if (place := self._place(flight_id)) is not None:
            self._wish(flight_id, "Freeze {}", runway_time=place.runway_time, route=place.route, runway=place.runway)

    def fix_route(self, flight_id: str, route: str | None) -> None:
        self._wish(flight_id, "Fix the route of {}" if route else "Free the route of {}", route=route)

    def fix_runway(self, flight_id: str, runway: str | None) -> None:
        self._wish(flight_id, "Fix the runway of {}" if runway else "Free the runway of {}", runway=runway)

    def release(self, flight_id: str) -> None:
        self._wish(flight_id, "Release {}", runway_time=None, route=None, runway=None)

    def release_all(self) -> None:
        self._document.change("Release all flights and open all runways", wishes=(), closures=())

    def ask_time(self, flight_id: str) -> None:
        flight, place = self._document.project.traffic.flight[flight_id], self._place(flight_id)
        wish = Wish(flight_id, place.runway_time if place else flight.time)
        rows = {"runway_time": "Landing" if flight.is_arrival else "Take-off"}
        if (asked := forms.ask_record(self._window, f"Time for {flight.callsign}", wish, rows)) is not None:
            if asked.runway_time is None:
                self._wish(flight_id, "Free the time of {}", runway_time=None)
            else:
                self.move(flight_id, asked.runway_time)

    def add_flight(self, near: float | None = None) -> None:
        """`near` is about when it should land."""
        project = self._document.project
        traffic = project.traffic
        name = next(name for number in count(1) if (name := f"NEW{number}") not in traffic.flight)
        entry = next(iter(project.airspace.entries), None)
        flight = Flight(name, name, self._likely_time(entry, near), "A320", entry=entry)
        if (asked := self._ask_flight("Add a flight", flight)) is not None:
            flights = tuple(sorted((*traffic.flights, asked), key=lambda flight: flight.time))
            self._document.change(f"Add {asked.callsign}", traffic=replace(traffic, flights=flights))
            self._document.select(asked.id)

    def edit_flight(self, flight_id: str) -> None:
        traffic = self._document.project.traffic
        old = traffic.flight[flight_id]
        if (new := self._ask_flight(f"Flight {old.callsign}", old)) is not None:
            if new.entry != old.entry:
                new = replace(new, entry_state=EntryState())  # where it crossed the boundary no longer holds
            flights = tuple(new if flight is old else flight for flight in traffic.flights)
            self._document.change(f"Edit {new.callsign}", traffic=replace(traffic, flights=flights))

    def remove_flight(self, flight_id: str) -> None:
        project = self._document.project
        traffic = replace(
            project.traffic,
            flights=tuple(flight for flight in project.traffic.flights if flight.id != flight_id),
            tracks={name: track for name, track in project.traffic.tracks.items() if name != flight_id},
        )
        wishes = tuple(wish for wish in project.wishes if wish.flight_id != flight_id)
        self._document.change(f"Remove {project.traffic.flight[flight_id].callsign}", traffic=traffic, wishes=wishes)

    def close_runways(self, runways: Iterable[str], start: float, end: float) -> None:
        new = tuple(Closure(runway, start, end) for runway in runways)
        names = " and ".join(closure.runway for closure in new)
        self._document.change(f"Close runway {names}", closures=(*self._document.project.closures, *new))

    def ask_closure(self, start: float | None = None, runway: str | None = None) -> None:
        start = self._likely_time(None, start) // 60 * 60
        runway = runway or next(iter(self._document.project.airspace.runway), "")
        if (asked := self._ask_closure(Closure(runway, start, start + CLOSURE_S))) is not None:
            self.close_runways([asked.runway], asked.start, asked.end)

    def edit_closure(self, closure: Closure) -> None:
        if (asked := self._ask_closure(closure)) is not None:
            closures = tuple(asked if other == closure else other for other in self._document.project.closures)
            self._document.change(f"Change the closure of {closure.runway}", closures=closures)

    def reopen(self, closure: Closure) -> None:
        closures = tuple(other for other in self._document.project.closures if other != closure)
        self._document.change(f"Open runway {closure.runway}", closures=closures)

    def menu(self, flight_id: str) -> QMenu:
        project = self._document.project
        menu = QMenu(self._window)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if (flight := project.traffic.flight.get(flight_id)) is None:
            menu.addAction("This flight has been removed").setEnabled(False)
            return menu
        wish, name = wish_of(project, flight_id), caption(flight.callsign)
        freeze = menu.addAction(theme.icon("lock-outline"), f"Freeze {name}", partial(self.freeze, flight_id))
        freeze.setEnabled(self._place(flight_id) is not None)
        release = menu.addAction(theme.icon("lock-open-variant-outline"), "Release", partial(self.release, flight_id))
        release.setEnabled(wish != Wish(flight_id))
        menu.addAction(theme.icon("clock-edit-outline"), "Set time…", partial(self.ask_time, flight_id))
        if flight.is_arrival:
            _add_choices(menu, "Route", self._routes(flight), wish.route, partial(self.fix_route, flight_id))
        _add_choices(menu, "Runway", project.airspace.runway, wish.runway, partial(self.fix_runway, flight_id))
        menu.addSeparator()
        menu.addAction(theme.icon("pencil-outline"), "Edit flight…", partial(self.edit_flight, flight_id))
        menu.addAction(theme.icon("trash-can-outline"), "Remove flight", partial(self.remove_flight, flight_id))
        return menu

    def _wish(self, flight_id: str, text: str, **changes: Any) -> None:
        project = self._document.project
        if flight_id in project.traffic.flight and (old := wish_of(project, flight_id)) != (
            new := replace(old, **changes)
        ):
            wishes = tuple(wish for wish in (*project.wishes, new) if wish not in (old, Wish(flight_id)))
            self._document.change(text.format(project.traffic.flight[flight_id].callsign), wishes=wishes)

    def _place(self, flight_id: str) -> Assignment | None:
        schedule = self._document.schedule
        place = schedule.assignment.get(flight_id) if schedule else None
        return place if place is not None and place.scheduled else None

    def _routes(self, flight: Flight) -> list[str]:
        """A tree's routes are made by the solve, so there the choice is among those that the schedule has."""
        project, schedule = self._document.project, self._document.schedule
        published = [] if project.settings.method == "tree" else [p.name for p in paths_of(project.airspace, flight)]
        used = [a.route for a in schedule.sequence if a.route and a.flight.entry == flight.entry] if schedule else []
        return list(dict.fromkeys([*published, *used]))

    def _likely_time(self, entry: str | None, near: float | None) -> float:
        """The time at `entry` for a landing at `near`, or at the replay's time, or amid the traffic."""
        flights, schedule = self._document.project.traffic.flights, self._document.schedule
        near = self._document.clock.time if near is None else near
        if near is None:
            return round(flights[len(flights) // 2].time if flights else time.time() // 60 * 60)
        alike = (a for a in (schedule.sequence if schedule and entry else ()) if a.flight.entry == entry)
        return round(near - next((a.estimate - a.flight.time for a in alike if a.estimate), 0.0))

    def _ask_flight(self, title: str, flight: Flight) -> Flight | None:
        airspace = self._document.project.airspace
        rows: forms.Rows = {
            "callsign": "Callsign",
            "operation": "Operation",
            "type": Row("Type", "ICAO type designator, such as A320"),
            "wake": Row("Wake category", choices=WAKE_NAMES),
            "entry": Row("Entry point", "Of an arrival", choices=airspace.entries),
            "time": Row("Planned time", "At the entry point, or of the take-off roll"),
            "runway": Row("Runway", choices=list(airspace.runway), empty="any"),
        }
        if (asked := forms.ask_record(self._window, title, flight, rows, _flight_fault)) is None:
            return None
        return replace(asked, type=asked.type.upper(), entry=asked.entry if asked.is_arrival else None)

    def _ask_closure(self, closure: Closure) -> Closure | None:
        runways = list(self._document.project.airspace.runway)
        rows: forms.Rows = {"runway": Row("Runway", choices=runways), "start": "From", "end": "Until"}
        return forms.ask_record(self._window, "Close a runway", closure, rows, _closure_fault)


def _flight_fault(flight: Flight) -> str | None:
    if not flight.callsign:
        return "Give a callsign."
    return "An arrival needs an entry point." if flight.is_arrival and flight.entry is None else None


def _closure_fault(closure: Closure) -> str | None:
    if not closure.runway:
        return "The airspace has no runway."
    return "The end must be after the start." if closure.end <= closure.start else None


def _add_choices(menu: QMenu, title: str, names: Iterable[str], fixed: str | None, choose: Any) -> None:
    choices = menu.addMenu(title)
    for name in (None, *names):
        action = choices.addAction("Planner’s choice" if name is None else caption(name), partial(choose, name))
        action.setCheckable(True)
        action.setChecked(name == fixed)
