"""Arrival trees in the window: one period's tree on the map, and its table of times."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tmadesk.gui.window import MainWindow


def install(window: "MainWindow") -> None:
    from tmadesk.gui.trees.changes import ChangesSearch
    from tmadesk.gui.trees.layer import TreeLayer
    from tmadesk.gui.trees.panel import TreesPanel
    from tmadesk.gui.trees.periods import Periods

    periods, search = Periods(window.document, window), ChangesSearch(window)
    window.map.add_layer(TreeLayer(periods))
    periods.changed.connect(window.map.redraw)
    window.add_dock("Trees", lambda: TreesPanel(window, periods, search), "bottom", methods=("tree",))
