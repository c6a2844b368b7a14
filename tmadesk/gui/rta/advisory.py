"""The selected flight's advisory."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout

from tmadesk.gui.document import Document
from tmadesk.gui.panel import Panel
from tmadesk.gui.widgets import clear, column, label, scrolled
from tmadesk.model.units import clock
from tmadesk.planning.advisory import advisory


class AdvisoryPanel(Panel):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.rows: list[tuple[str, str]] = []
        self.heading = label()
        self._grid = QGridLayout()
        self._grid.setHorizontalSpacing(10)
        self._grid.setVerticalSpacing(1)
        self._grid.setColumnStretch(1, 1)
        self.setLayout(column(scrolled(column(self.heading, self._grid, None, margin=8, spacing=3))))
        self.follow(document.schedule_changed, document.selection_changed)

    def refresh(self) -> None:
        heading, self.rows = self._content()
        self.heading.setText(heading)
        clear(self._grid)
        for line, (name, text) in enumerate(self.rows):
            value = label(text)
            value.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            self._grid.addWidget(label(name, "muted", wrap=False), line, 0, Qt.AlignmentFlag.AlignTop)
            self._grid.addWidget(value, line, 1)

    def _content(self) -> tuple[str, list[tuple[str, str]]]:
        project, schedule = self._document.solved, self._document.schedule
        assignment = schedule.assignment.get(self._document.selected or "") if schedule else None
        if project is None or assignment is None:
            return "Select a scheduled flight to see what it would be told.", []
        flight = assignment.flight
        heading = " ".join([flight.callsign, flight.type, "(outdated)" if self._document.outdated else ""]).strip()
        notes = [("Note", note) for note in assignment.notes]
        if assignment.runway_time is None:
            return heading, [("Left out", assignment.reason or "")]
        if (advice := advisory(project, assignment)) is None:
            return heading, [("Take-off", f"{clock(assignment.runway_time)}, runway {assignment.runway}"), *notes]
        return heading, [*advice.rows(), *notes]
