"""The comparison's tab."""

from typing import TYPE_CHECKING

from PySide6.QtWidgets import QTabWidget

from tmadesk.files.report import charts
from tmadesk.gui.comparison.layers import Overlays
from tmadesk.gui.comparison.pages import ChartsPage, FlightsPage, LossesPage, NoisePage, SummaryPage
from tmadesk.gui.comparison.reporting import save_report
from tmadesk.gui.comparison.results import Results
from tmadesk.gui.panel import Panel
from tmadesk.gui.widgets import Banner, boxed, button, column, row

if TYPE_CHECKING:
    from tmadesk.gui.window import MainWindow


class ComparisonPanel(Panel):
    """While a new comparison is on its way, the last one stays, greyed out."""

    def __init__(self, window: "MainWindow", results: Results, overlays: Overlays) -> None:
        super().__init__()
        self._document, self._results = window.document, results
        self.banner, self.tabs = Banner(), QTabWidget(documentMode=True)
        self.summary = SummaryPage(window, results)
        self.efficiency = ChartsPage(window, results, lambda c: [*charts.profiles(c), *charts.box_plots(c)])
        self.sequencing = ChartsPage(window, results, charts.sequence_charts)
        self.sequencing.offer_on_map("Minimum time to final on the map", overlays.heat)
        self.noise = NoisePage(window, results, overlays)
        self.losses, self.flights = LossesPage(window, results), FlightsPage(window, results)
        for name in ("summary", "efficiency", "sequencing", "noise", "losses", "flights"):
            self.tabs.addTab(getattr(self, name), name.capitalize())
        self.report = button("Report…", lambda: save_report(window, "pdf"), "file-pdf-box")
        self.tabs.setCornerWidget(boxed(row(self.report)))
        self._layout = column(self.banner, self.tabs, None, margin=4)
        self.setLayout(self._layout)
        self._has_content = False
        self.follow(results.changed)
        window.document.opened.connect(self._forget)

    def _forget(self) -> None:
        self._has_content = False
        self.invalidate()

    def refresh(self) -> None:
        results = self._results
        results.ask()
        ready = results.comparison is not None
        self._has_content = ready or (self._has_content and not results.error)
        self.tabs.setVisible(self._has_content)
        self.tabs.setEnabled(ready)
        self._layout.setStretch(1, 1)
        self._layout.setStretch(2, int(not self._has_content))
        if results.error:
            self.banner.say(results.error, "danger", {"Try again": results.retry})
        elif results.project is None and self._document.settled:
            self.banner.say("The schedule places no flight, so there is nothing to compare.", "warning")
        elif results.project is None:
            self.banner.say(
                "Solve, to compare the design as it is now with what was flown or first come, first served."
            )
        else:
            self.banner.say("" if ready else "Comparing…")
