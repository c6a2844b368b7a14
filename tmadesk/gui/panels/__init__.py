"""The panels that every project has: traffic, settings, schedule and profile, and the replay's controls."""

from typing import TYPE_CHECKING

from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QAbstractButton, QApplication, QWidget

from tmadesk.gui.panels.replay import STEP_S, ReplayBar
from tmadesk.gui.panels.schedule import SchedulePanel
from tmadesk.gui.panels.settings import SettingsPanel
from tmadesk.gui.panels.traffic import TrafficPanel

if TYPE_CHECKING:
    from tmadesk.gui.window import MainWindow


def install(window: "MainWindow") -> None:
    def profile() -> QWidget:
        from tmadesk.gui.panels.profile import ProfilePanel  # pyqtgraph is slow to import

        return ProfilePanel(window.document)

    traffic = TrafficPanel(window.document, window.what_if)
    window.add_dock("Traffic", traffic, "left")
    window.add_dock("Settings", lambda: SettingsPanel(window.document), "left")
    window.add_dock("Schedule", SchedulePanel(window), "bottom")
    window.add_dock("Profile", profile, "bottom right")

    def find() -> None:
        window.show_panel("Traffic")
        traffic.search.setFocus()
        traffic.search.selectAll()

    window.add_action("Edit", "&Find a flight", find, "magnify", "Ctrl+F")
    window.add_action("Edit", "Se&ttings", lambda: window.show_panel("Settings"), "tune", "Ctrl+,")
    _add_replay(window)


def _add_replay(window: "MainWindow") -> None:
    clock, bar = window.document.clock, ReplayBar(window.document)
    window.desk.centre.addWidget(bar)
    window.desk.tabs.currentChanged.connect(lambda index: bar.setVisible(index == 0))

    def space() -> None:
        """The key still works a button or tick box that has the focus."""
        focus = QApplication.focusWidget()
        if isinstance(focus, QAbstractButton):
            focus.click()
        else:
            clock.toggle()

    window.menus["View"].addSeparator()
    window.add_action("View", "Play or pause the replay\tSpace", clock.toggle, "play")
    QShortcut(QKeySequence("Space"), window, space)
    window.add_action("View", "Step back", lambda: clock.step(-STEP_S), "step-backward", ",")
    window.add_action("View", "Step forward", lambda: clock.step(STEP_S), "step-forward", ".")
    window.add_action("View", "End the replay", clock.stop, "stop")
