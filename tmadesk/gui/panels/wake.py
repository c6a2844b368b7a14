"""The wake matrix, with its presets."""

from dataclasses import replace
from functools import partial
from typing import cast

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QWidget

from tmadesk.files.codec import shape_of
from tmadesk.gui.document import Document
from tmadesk.gui.forms import Choice, Complaint, Entry
from tmadesk.gui.widgets import column, label
from tmadesk.model import rules as model
from tmadesk.model.rules import PRESETS, Rules
from tmadesk.model.traffic import WAKES
from tmadesk.model.units import Duration

OWN = "Your own"


def with_preset(rules: Rules, name: str) -> Rules:
    """A preset is about spacing, so the runways' independence, the buffer and the audit stay as they are."""
    fields = ("wake_s", "takeoff_gap_s", "mixed_gap_s", "stacked_m")
    return replace(rules, **{field: getattr(PRESETS[name], field) for field in fields})


class WakeMatrix(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.preset = Choice()
        self.preset.entered.connect(self._take_preset)
        self.cells: dict[tuple[int, int], Entry] = {}
        legend = label("Seconds behind the leader (row), for each trailer (column)", "muted")
        grid, complaint = QGridLayout(), Complaint()
        grid.setSpacing(4)
        for leader, name in enumerate(WAKES):
            grid.addWidget(label(name, "muted", wrap=False), 0, leader + 1, Qt.AlignmentFlag.AlignHCenter)
            grid.addWidget(label(name, "muted", wrap=False), leader + 1, 0)
            grid.setColumnStretch(leader + 1, 1)
            for trailer, other in enumerate(WAKES):
                cell = self.cells[leader, trailer] = Entry(shape_of(Duration), show_unit=False)
                cell.setAlignment(Qt.AlignmentFlag.AlignHCenter)
                cell.setAccessibleName(f"{other} behind {name}")
                cell.entered.connect(partial(self._set, leader, trailer))
                cell.refused.connect(complaint.say)
                grid.addWidget(cell, leader + 1, trailer + 1)
        self.setLayout(column(self.preset, legend, grid, complaint))

    def refresh(self) -> None:
        rules = self._document.project.rules
        name = next((name for name in PRESETS if with_preset(rules, name) == rules), OWN)
        self.preset.offer(list(PRESETS))
        self.preset.show_value(name)
        for (leader, trailer), cell in self.cells.items():
            cell.show_value(rules.wake_s[leader][trailer])

    def _take_preset(self, name: str) -> None:
        if name in PRESETS:
            self._document.change(f"Use “{name}”", rules=with_preset(self._document.project.rules, name))

    def _set(self, leader: int, trailer: int, seconds: float) -> None:
        rules = self._document.project.rules
        rows = [list(row) for row in rules.wake_s]
        rows[leader][trailer] = seconds
        rules = replace(rules, wake_s=cast(model.WakeMatrix, tuple(map(tuple, rows))))
        self._document.change(f"Set {WAKES[trailer]} behind {WAKES[leader]} to {seconds:g} s", rules=rules)
