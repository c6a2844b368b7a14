"""The list of what-ifs in force, each with a way to take it back."""

from functools import partial

from PySide6.QtWidgets import QLabel, QWidget

from tmadesk.gui import theme
from tmadesk.gui.document import Document
from tmadesk.gui.panel import Panel
from tmadesk.gui.what_if import WhatIf, describe, unmet_wishes
from tmadesk.gui.widgets import Slot, boxed, button, clear, column, label, row, scrolled, tool_button
from tmadesk.model.units import clock

NOTHING = (
    "Nothing is fixed.\n\nOn the timeline, drag a flight to a time, double-click it to freeze it, or drag along the "
    "scale to close the runway. The rest is planned around your wishes."
)


class WishesPanel(Panel):
    def __init__(self, document: Document, what_if: WhatIf) -> None:
        super().__init__()
        self._document, self._what_if = document, what_if
        self.lines = column(spacing=10)
        self.clear_all = button("Clear all", what_if.release_all, "broom")
        buttons = row(button("Close a runway…", what_if.ask_closure, "cancel"), None, self.clear_all, margin=8)
        self.setLayout(column(scrolled(column(self.lines, None, margin=10)), buttons))
        self.follow(document.schedule_changed)

    def refresh(self) -> None:
        project, what_if = self._document.project, self._what_if
        reasons = {wish: assignment.reason for wish, assignment in unmet_wishes(self._document.to_save)}
        clear(self.lines)
        for closure in project.closures:
            span = f"closed {clock(closure.start)} to {clock(closure.end)}"
            self.lines.addWidget(_line("cancel", f"Runway {closure.runway}", span, partial(what_if.reopen, closure)))
        for wish in project.wishes:
            if (flight := project.traffic.flight.get(wish.flight_id)) is not None:
                release = partial(what_if.release, flight.id)
                self.lines.addWidget(_line("lock", flight.callsign, describe(wish), release, reasons.get(wish)))
        self.clear_all.setEnabled(bool(self.lines.count()))
        if not self.lines.count():
            self.lines.addWidget(label(NOTHING, "muted"))


def _line(icon: str, title: str, text: str, take_back: Slot, failure: str | None = None) -> QWidget:
    mark = QLabel()
    mark.setPixmap(theme.icon(icon, "danger" if failure or icon == "cancel" else "accent").pixmap(18))
    why = [label(f"Impossible: {failure}", "danger")] if failure else []
    words = column(label(title, "strong"), label(text, "muted"), *why, spacing=1)
    line = row(mark, words, tool_button("close", "Take this back", take_back), spacing=8)
    line.setStretch(1, 1)
    return boxed(line)
