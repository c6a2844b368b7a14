"""The map: a view of the airspace's plane, and the layers that are drawn on it."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tmadesk.gui.window import MainWindow


def install(window: "MainWindow") -> None:
    from tmadesk.gui.map.page import MapPage

    page = MapPage(window)
    window.map = page.view
    window.add_tab("Map", page, "map-outline")
