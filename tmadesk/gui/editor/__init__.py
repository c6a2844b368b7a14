"""The map editor: tools, handles, the property panel, the problems list and new projects."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tmadesk.gui.window import MainWindow


def install(window: "MainWindow") -> None:
    from tmadesk.gui.editor.workbench import Workbench

    Workbench(window)
