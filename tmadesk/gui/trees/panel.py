"""The period selector, and the shown period's times at entry, at each merge point and at the runway."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from tmadesk.gui import theme
from tmadesk.gui.forms import Choice
from tmadesk.gui.panel import Panel
from tmadesk.gui.tables import Cell, Table
from tmadesk.gui.trees.changes import ChangesSearch
from tmadesk.gui.trees.periods import Periods
from tmadesk.gui.widgets import ElidedLabel, button, column, row, tool_button, tooltip
from tmadesk.gui.wording import signed_time, type_and_wake
from tmadesk.model.grid import Tree, node_name
from tmadesk.model.schedule import Assignment
from tmadesk.model.units import NM, clock, iso_time
from tmadesk.model.wording import counted

if TYPE_CHECKING:
    from tmadesk.gui.window import MainWindow


class TreesPanel(Panel):
    def __init__(self, window: "MainWindow", periods: Periods, search: ChangesSearch) -> None:
        super().__init__()
        self._document, self._periods = window.document, periods
        self.selector = Choice()
        self.selector.setAccessibleName("Period")
        self.selector.entered.connect(periods.choose)
        self.back = tool_button("chevron-left", "Earlier period", lambda: periods.choose(periods.index - 1))
        self.forward = tool_button("chevron-right", "Later period", lambda: periods.choose(periods.index + 1))
        self.summary = ElidedLabel(role="muted")
        self.smallest = button("Smallest U", search.start)
        self.smallest.setToolTip(tooltip("Find the fewest changed edges between periods that still place every flight"))
        self.table = Table((), self._document, "Solve (F5) draws a tree for each period.")
        self.table.horizontalHeader().setStretchLastSection(False)
        self.table.menu_wanted.connect(lambda flight_id, at: window.flight_menu(flight_id).popup(at))
        bar = row(self.back, self.selector, self.forward, self.summary, self.smallest, margin=3, spacing=4)
        bar.setStretchFactor(self.summary, 1)
        self.setLayout(column(bar, self.table, spacing=0))
        self.follow(periods.changed)

    def refresh(self) -> None:
        periods, schedule = self._periods, self._document.schedule
        dates = [iso_time(tree.start)[:10] for tree in periods.trees]
        with_date = len(set(dates)) > 1
        names = [
            f"{date} {tree.span}" if with_date else tree.span for date, tree in zip(dates, periods.trees, strict=True)
        ]
        self.selector.offer(dict(enumerate(names)))
        self.selector.setMinimumContentsLength(22 if with_date else 12)
        self.selector.setEnabled(len(names) > 1)
        self.smallest.setEnabled(len(names) > 1)
        self.back.setEnabled(periods.index > 0)
        self.forward.setEnabled(periods.index < len(names) - 1)
        tree = periods.tree
        if tree is None or schedule is None:
            self.summary.setText("")
            self.table.show_rows([], headers=())
            return
        self.selector.show_value(periods.index)
        own = [
            a for a in (*schedule.left_out, *schedule.sequence) if a.flight.is_arrival and tree.serves(a.flight.time)
        ]
        self.summary.setText(" · ".join(self._facts(tree, len(own))))
        merges = [node_name(node) for node in tree.merge_points]
        headers = ["Callsign", "Type", "Entry", "Planned", "Shift", "At entry"]
        headers += [*(f"M{number} {name}" for number, name in enumerate(merges, 1)), "Runway"]
        self.table.set_faded(self._document.outdated)
        self.table.show_rows([self._row(a, merges) for a in own], [a.flight.id for a in own], headers)

    def _facts(self, tree: Tree, arrivals: int) -> Iterator[str]:
        assert self._periods.layout is not None
        yield counted(arrivals, "arrival")
        yield f"tree of {self._periods.layout.length_m(tree.edges) / NM:.0f} NM"
        if (earlier := self._periods.earlier) is not None:
            changed = tree.changed_edges(earlier)
            yield f"{counted(changed, 'edge')} changed" if changed else "unchanged"

    def _row(self, assignment: Assignment, merges: list[str]) -> list[Cell | str]:
        flight, colours = assignment.flight, theme.current()
        swatch = theme.entry_colour(self._document.project.airspace, flight.entry)
        cells: list[Cell | str] = [Cell(flight.callsign, swatch=swatch, bold=True), type_and_wake(flight)]
        cells += [flight.entry or "", Cell(clock(flight.time), flight.time)]
        if assignment.runway_time is None:
            return [*cells, Cell(f"left out: {assignment.reason}", colour=colours.danger)]
        passing = {passage.name: passage.time for passage in assignment.passages}
        times = [*(passing.get(name) for name in (flight.entry, *merges)), assignment.runway_time]
        cells.append(Cell(signed_time(assignment.shift_s), assignment.shift_s))
        return cells + ["" if time is None else Cell(clock(time), time) for time in times]
