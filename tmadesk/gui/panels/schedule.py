"""The schedule as a table, under a banner that says what went wrong and what may help."""

from functools import partial
from typing import TYPE_CHECKING

from tmadesk.gui import messages, theme
from tmadesk.gui.panel import MANY_FLIGHTS, Panel
from tmadesk.gui.status import VERDICTS
from tmadesk.gui.tables import Cell, Table
from tmadesk.gui.what_if import describe, unmet_wishes
from tmadesk.gui.widgets import Banner, Slot, column
from tmadesk.gui.wording import signed_time, type_and_wake
from tmadesk.model.project import Project, Wish
from tmadesk.model.schedule import Assignment, Schedule
from tmadesk.model.units import clock
from tmadesk.model.wording import counted

if TYPE_CHECKING:
    from tmadesk.gui.window import MainWindow

HEADERS = ("Time", "Callsign", "Type", "Runway", "Gap", "Shift", "Delay", "Fuel kg", "Route", "Notes")
BANNER_LETTERS = 190
NOTE_LETTERS = 90


class SchedulePanel(Panel):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__()
        self._window, self._document = window, window.document
        self.banner = Banner()
        self.table = Table(HEADERS, self._document, "Solve (F5) gives every flight a route and a time.")
        self.setLayout(column(self.banner, self.table, spacing=0))
        self.table.menu_wanted.connect(lambda flight_id, at: window.flight_menu(flight_id).popup(at))
        self.follow(self._document.schedule_changed)
        self._document.schedule_changed.connect(self._come_forward)
        window.solver.state_changed.connect(self._show_error)

    def is_slow(self) -> bool:
        return len(self._document.project.traffic.flights) > MANY_FLIGHTS

    def refresh(self) -> None:
        solved, schedule = self._document.solved, self._document.schedule
        if solved is None or schedule is None:
            self.banner.say(self._window.solver.error, "danger")
            self.table.show_rows([])
            return
        wishes = {wish.flight_id: wish for wish in solved.wishes}
        rows = [self._left_out_row(solved, assignment) for assignment in schedule.left_out]
        last_use: dict[str | None, float] = {}
        for assignment in schedule.sequence:
            rows.append(
                self._row(solved, assignment, last_use.get(assignment.runway), wishes.get(assignment.flight.id))
            )
            last_use[assignment.runway] = assignment.runway_time or 0.0
        self.table.set_faded(self._document.outdated)
        self.table.show_rows(rows, [assignment.flight.id for assignment in (*schedule.left_out, *schedule.sequence)])
        if schedule.left_out and self._document.settled and self._document.selected is None:
            self.table.scrollToTop()
        if self._document.settled and not self._window.solver.error:
            self._advise(solved, schedule)
        elif not self._window.solver.busy:  # during a solve it would only flicker
            self.banner.say(self._window.solver.error, "danger")

    def _show_error(self) -> None:
        if self._window.solver.error:
            self.invalidate()
            self._window.desk.show_panel("Schedule")

    def _come_forward(self) -> None:
        if unmet_wishes(self._document.to_save):
            self._window.desk.show_panel("Schedule")

    def _advise(self, project: Project, schedule: Schedule) -> None:
        actions: dict[str, Slot] = {}
        left_out, notes = schedule.left_out, " ".join(schedule.notes)
        if unmet := unmet_wishes(project):
            wish, assignment = unmet[0]
            why = notes if schedule.status == "infeasible" else assignment.reason
            text, tone = f"{assignment.flight.callsign} cannot be planned as wished ({describe(wish)}): {why}", "danger"
            actions[f"Release {assignment.flight.callsign}"] = partial(self._window.what_if.release, wish.flight_id)
        elif schedule.status in ("infeasible", "unknown"):
            text, tone = f"{VERDICTS[schedule.status][3]} {notes}", "danger"
        elif left_out:
            text, tone = f"{counted(len(left_out), 'flight')} left out. {notes}", "warning"
        else:
            text, tone = notes, "info"
        if left_out and project.settings.method != "rta" and not unmet:
            actions["Smallest shift that fits all"] = self._window.solver.find_smallest_shift
        if len(text) > (most := NOTE_LETTERS if tone == "info" else BANNER_LETTERS):
            actions["More…"] = partial(messages.inform, self._window, text)
            text = text[:most].rpartition(" ")[0] + "…"
        self.banner.say(text.strip(), tone, actions)

    def _row(
        self, project: Project, assignment: Assignment, before: float | None, wish: Wish | None
    ) -> list[Cell | str]:
        flight, time, colours = assignment.flight, assignment.runway_time or 0.0, theme.current()
        fuel_kg = assignment.trajectory.fuel_kg if assignment.trajectory else None
        notes = (*flight.notes, *assignment.notes)
        mark = theme.icon("lock", "accent") if wish else theme.icon("information-outline", "muted") if notes else None
        tip = "\n".join([*([f"Fixed {describe(wish)}"] if wish else []), *notes])
        route = (assignment.route or "") if flight.is_arrival else "take-off"
        return [
            Cell(clock(time), time),
            *_identity(project, assignment),
            assignment.runway or "",
            "" if before is None else Cell(signed_time(time - before).lstrip("+"), time - before),
            _span(assignment.shift_s),
            _span(assignment.delay_s),
            "" if fuel_kg is None else Cell(f"{fuel_kg:.0f}", fuel_kg),
            Cell(route, colour=None if flight.is_arrival else colours.muted, icon=mark, tip=tip),
            Cell("; ".join(notes), colour=colours.muted),
        ]

    def _left_out_row(self, project: Project, assignment: Assignment) -> list[Cell | str]:
        ink = theme.current().danger if self._document.settled else theme.current().muted
        reason = Cell(assignment.reason or "", colour=ink)
        return [Cell("left out", 0, ink, tip=reason.text), *_identity(project, assignment), reason]


def _identity(project: Project, assignment: Assignment) -> list[Cell | str]:
    flight = assignment.flight
    colour = theme.entry_colour(project.airspace, flight.entry)
    return [Cell(flight.callsign, swatch=colour, bold=True), type_and_wake(flight)]


def _span(seconds: float | None) -> Cell | str:
    if seconds is None:
        return ""
    return Cell(signed_time(seconds), seconds, None if round(seconds) else theme.current().muted)
