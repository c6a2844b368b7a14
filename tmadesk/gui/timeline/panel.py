"""The ladder with its choice of runway or fix."""

from functools import partial

from PySide6.QtCore import Qt

from tmadesk.gui.document import Document
from tmadesk.gui.forms import Choice
from tmadesk.gui.panel import MANY_FLIGHTS, Panel
from tmadesk.gui.timeline.ladder import Ladder
from tmadesk.gui.timeline.rungs import Place, places
from tmadesk.gui.what_if import WhatIf
from tmadesk.gui.widgets import ElidedLabel, column, row, tool_button, tooltip

HINT = "Drag a flight to a time, or the scale to close"
HELP = """Drag a label to give that flight a time; double-click it to freeze or release it.
Drag along the scale to close the runway, or click the scale to set the replay’s clock.
The wheel scrolls, and with Ctrl it zooms. A right click offers more."""


class TimelinePanel(Panel):
    def __init__(self, document: Document, what_if: WhatIf) -> None:
        super().__init__()
        self._document = document
        self._is_new = True
        self.ladder = ladder = Ladder(document, what_if)
        self.place = Choice()
        self.place.setToolTip("Where the times are taken")
        self.place.setMaxVisibleItems(24)
        head = row(
            self.place,
            tool_button("minus", "Show more time", partial(ladder.zoom, 1 / 1.3)),
            tool_button("plus", "Show less time", partial(ladder.zoom, 1.3)),
            tool_button(
                "arrow-collapse-down", "Back to the replay’s time, or to the start of the traffic", ladder.go_home
            ),
            margin=5,
            spacing=2,
        )
        head.setStretch(0, 1)
        hint = ElidedLabel(HINT, "hint")
        hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        hint.setToolTip(tooltip(HELP))
        self.setLayout(layout := column(head, ladder, hint, spacing=0))
        layout.setStretch(1, 1)
        self.follow(document.schedule_changed)
        self.place.entered.connect(self._take_place)
        document.opened.connect(self._start_over)

    def is_slow(self) -> bool:
        return len(self._document.project.traffic.flights) > MANY_FLIGHTS

    def refresh(self) -> None:
        project = self._document.solved or self._document.project
        self.place.offer(offered := {place: place.title for place in places(project)})
        if self._is_new:
            metering = Place("fix", project.airspace.metering_fix)
            is_metered = project.settings.method == "rta" and metering.name is not None and metering in offered
            self.place.show_value(metering if is_metered else next(iter(offered)))
        moved, self.ladder.place = self.ladder.place != self.place.value, self.place.value
        self.ladder.refresh()
        if self._is_new or moved:
            self.ladder.go_home()
        self._is_new = self._is_new and not self._document.settled

    def _take_place(self) -> None:
        self._is_new = False
        self.refresh()

    def _start_over(self) -> None:
        self._is_new = True
