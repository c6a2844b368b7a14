"""Flown against planned in the window: a tab, layers on the map, and the report."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from PySide6.QtWidgets import QWidget

    from tmadesk.gui.window import MainWindow

TITLE = "Comparison"


def install(window: "MainWindow") -> None:
    from tmadesk.gui.comparison.layers import Overlays
    from tmadesk.gui.comparison.reporting import save_plots, save_report
    from tmadesk.gui.comparison.results import Results

    results = Results(window.document, window.pool, window)
    overlays = Overlays(window.map, results)

    def panel() -> "QWidget":
        from tmadesk.gui.comparison.panel import ComparisonPanel

        return ComparisonPanel(window, results, overlays)

    window.add_tab(TITLE, panel, "compare-horizontal")
    for text, slot, icon, tip in (
        ("Report as PDF…", lambda: save_report(window, "pdf"), "file-pdf-box", "The comparison, on A4 pages"),
        ("Report as web page…", lambda: save_report(window, "html"), "web", "The comparison, as one HTML file"),
        ("Plots as PNG and SVG…", lambda: save_plots(window), "chart-box-outline", "Each figure of the report"),
    ):
        window.add_action("Export", text, slot, icon, tip=tip)
