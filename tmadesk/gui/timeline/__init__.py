"""The arrival manager's ladder, and the list of what-ifs."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from tmadesk.gui.timeline.panel import TimelinePanel
from tmadesk.gui.timeline.wishes import WishesPanel

if TYPE_CHECKING:
    from tmadesk.gui.window import MainWindow


def install(window: "MainWindow") -> None:
    document, what_if = window.document, window.what_if
    window.add_dock("Timeline", TimelinePanel(document, what_if), "right")
    window.add_dock("What-ifs", lambda: WishesPanel(document, what_if), "right")

    def for_selected(text: str, act: Callable[[str], None], icon: str, shortcut: str = "") -> None:
        action = window.add_action("Plan", text, lambda: act(document.selected or ""), icon, shortcut)
        document.selection_changed.connect(
            lambda: action.setEnabled(document.selected in document.project.traffic.flight)
        )

    for_selected("Free&ze the flight", what_if.freeze, "lock-outline", "Ctrl+K")
    for_selected("&Release the flight", what_if.release, "lock-open-variant-outline", "Ctrl+Shift+K")
    for_selected("Set its &time…", what_if.ask_time, "clock-edit-outline", "Ctrl+T")
    for_selected("Remove the flight", what_if.remove_flight, "trash-can-outline")
    window.menus["Plan"].addSeparator()
    window.add_action("Plan", "&Add a flight…", what_if.add_flight, "airplane-plus")
    window.add_action("Plan", "Close a r&unway…", what_if.ask_closure, "cancel")
    window.add_action("Plan", "Clear all what-ifs", what_if.release_all, "broom")
    window.menus["Plan"].addSeparator()
