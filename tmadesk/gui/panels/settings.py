"""Everything about a project but its airspace and flights: method, limits, rules, weather and data."""

from PySide6.QtWidgets import QWidget

from tmadesk.gui.document import Document
from tmadesk.gui.forms import Form, Row, Rows
from tmadesk.gui.panel import Panel
from tmadesk.gui.panels.conditions import DataLinks, Winds
from tmadesk.gui.panels.wake import WakeMatrix
from tmadesk.gui.widgets import boxed, column, label, scrolled
from tmadesk.gui.wording import METHODS, OBJECTIVES
from tmadesk.model.project import Project

LABEL_PX = 118
PLANNING: Rows = {
    "name": "Project",
    "settings.method": Row("Method", "How delay is absorbed", METHODS),
    "settings.objective": Row("Objective", choices=OBJECTIVES),
    "settings.max_shift_s": Row("Largest shift", "How much earlier or later than planned a flight may enter"),
    "settings.shift_step_s": Row("Shift step", "0 is as fine as the method allows"),
    "settings.horizon_m": Row(
        "Horizon", "If set, each flight’s window comes from its own performance from this far out", empty="off"
    ),
    "settings.window_limit_s": Row("Window limit", "No flight’s own window reaches farther than this", empty="off"),
    "settings.max_takeoff_delay_s": Row("Take-off delay", "The most that a departure may wait"),
    "settings.time_limit_s": Row("Time limit", "After this, the best schedule so far is the answer"),
    "settings.require_all": Row("Place every flight or none", "Report infeasible rather than leave flights out"),
    "settings.choose_takeoff_runway": Row("Choose take-off runways", "Even for a departure that names one"),
    "settings.balance_runways": Row("Balance the runways", "Even out their movements where that costs nothing"),
    "settings.remove_losses": Row(
        "Plan away audit losses", "Also keep the audit’s distance or height between waypoints"
    ),
}
TREES: Rows = {
    "settings.tree.beta": Row("Beta", "The weight of the tree’s length; the rest goes to the distance flown"),
    "settings.tree.max_edges": Row("Longest path", "In edges of the grid"),
    "settings.tree.max_turn_deg": "Sharpest turn",
    "settings.tree.period_s": Row("Period", "One tree for each; 0 is one tree for all flights"),
    "settings.tree.max_changed_edges": Row("Changed edges", "The most between two periods’ trees (U)", empty="any"),
    "settings.tree.solver": Row("Solver", choices={"search": "Best-first search", "path_mip": "Path MIP"}),
}
RULES: Rows = {
    "rules.takeoff_gap_s": Row("Two take-offs", "Between two take-offs on one runway"),
    "rules.mixed_gap_s": Row("Take-off and landing", "On one runway, in either order"),
    "rules.buffer_s": Row("Buffer", "Added to every separation"),
    "rules.stacked_m": Row(
        "Stacked from", "Flights this far apart in height may pass a waypoint together", empty="never"
    ),
    "rules.independent_runways": Row("Independent runways", "Otherwise all landings are spaced as if on one runway"),
    "rules.audit_distance_m": Row("Audit distance", "Closer than this and the audit height is a loss of separation"),
    "rules.audit_height_m": "Audit height",
}
WEATHER: Rows = {"conditions.isa_offset_k": Row("Warmer than ISA", "Added to the standard atmosphere’s temperature")}
NOISE: Rows = {
    "conditions.day_from_h": Row("Day from", "Local time"),
    "conditions.evening_from_h": Row("Evening from", "Local time"),
    "conditions.night_from_h": Row("Night from", "Local time"),
}
ONLY_FOR = {
    "settings.objective": ("point_merge",),
    "settings.balance_runways": ("point_merge",),
    "settings.max_shift_s": ("point_merge", "tree"),
    "settings.shift_step_s": ("point_merge", "tree"),
    "settings.remove_losses": ("point_merge", "tree"),
}


class SettingsPanel(Panel):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.forms = [Form(Project, rows) for rows in (PLANNING, TREES, RULES, WEATHER, NOISE)]
        planning, trees, rules, weather, noise = self.forms
        for form in self.forms:
            form.set_label_width(LABEL_PX)
            form.edited.connect(self._change)
        self.wake, self.winds, self.links = WakeMatrix(document), Winds(document), DataLinks(document)
        self._trees = _section("Arrival trees", trees)
        sections = (
            planning,
            self._trees,
            _section("Separation", self.wake, rules),
            _section("Weather", weather, self.winds),
            _section("Data", self.links),
            _section("Hours of Lden", noise),
        )
        self.setLayout(column(scrolled(column(*sections, None, margin=10))))
        self.follow(document.project_changed)

    def refresh(self) -> None:
        project = self._document.project
        for form in self.forms:
            form.show_record(project)
        for name, methods in ONLY_FOR.items():
            self.forms[0].set_row_visible(name, project.settings.method in methods)
        self.forms[0].editors["settings.max_shift_s"].setEnabled(project.settings.horizon_m is None)
        self.forms[0].set_row_visible("settings.window_limit_s", project.settings.has_own_windows)
        self._trees.setVisible(project.settings.method == "tree")
        for part in (self.wake, self.winds, self.links):
            part.refresh()

    def _change(self, edited: Project, field: str) -> None:
        fields = {name: getattr(edited, name) for name in ("name", "settings", "rules", "conditions")}
        self._document.change(f"Set “{field}”", **fields)


def _section(title: str, *parts: QWidget) -> QWidget:
    return boxed(column(label(title, "heading"), *parts))
