"""Time windows and advisories in the window."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from PySide6.QtWidgets import QWidget

    from tmadesk.gui.window import MainWindow


def install(window: "MainWindow") -> None:
    def windows() -> "QWidget":
        from tmadesk.gui.rta.panel import WindowsPanel  # pyqtgraph is slow to import

        return WindowsPanel(window)

    def advisory() -> "QWidget":
        from tmadesk.gui.rta.advisory import AdvisoryPanel

        return AdvisoryPanel(window.document)

    window.add_tab("Time windows", windows, "arrow-expand-horizontal")
    window.add_dock("Advisory", advisory, "bottom right")
