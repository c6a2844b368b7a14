"""Importing traffic and weather in the window. Workers import this package too, so it brings no Qt with it."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from tmadesk.model.airspace import Airspace
from tmadesk.model.project import Conditions

if TYPE_CHECKING:
    from tmadesk.files.readers.summary import Imported
    from tmadesk.gui.window import MainWindow


def install(window: "MainWindow") -> None:
    from tmadesk.gui.importing.commands import Importer
    from tmadesk.gui.importing.wind import WindDisplay

    Importer(window)
    WindDisplay(window)


def ask_for_traffic(
    window: "MainWindow", paths: Sequence[Path], airspace: Airspace, done: Callable[["Imported"], object]
) -> None:
    """Read the files for any airspace, through the import's dialogs. The open project is left alone."""
    from tmadesk.gui.importing.flow import ImportFlow

    ImportFlow(window, paths, airspace, Conditions(), done).read()
