"""Named variants of a design, and two of them side by side."""

from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from tmadesk.gui.variants.keeping import keep

if TYPE_CHECKING:
    from tmadesk.gui.window import MainWindow


def install(window: "MainWindow") -> None:
    def page() -> QWidget:
        from tmadesk.gui.variants.page import VariantsPage

        return VariantsPage(window)

    def keep_and_say() -> None:
        if name := keep(window, window.document):
            window.notify(f"Kept as “{name}”. The Variants tab compares it with your later changes.")

    window.add_tab("Variants", page, "source-branch")
    window.menus["Design"].addSeparator()
    tip = "Put the airspace, rules and settings aside under a name"
    window.add_action("Design", "&Keep as a variant…", keep_and_say, "bookmark-plus-outline", "Ctrl+D", tip, True)
