"""The Study menu, and the dialog in which studies are run and read."""

from functools import partial
from typing import TYPE_CHECKING

from tmadesk.files.studies import STUDIES

if TYPE_CHECKING:
    from tmadesk.gui.window import MainWindow

ICONS = {
    "shift": "arrow-expand-horizontal",
    "capacity": "gauge-full",
    "robustness": "weather-windy",
    "horizon": "map-marker-distance",
    "batch": "calendar-clock",
}


def install(window: "MainWindow") -> None:
    def show(name: str) -> None:
        from tmadesk.gui.studies.dialog import StudyDialog

        (window.findChild(StudyDialog) or StudyDialog(window)).show_study(name)

    for name, study in STUDIES.items():
        window.add_action("Study", f"{study.title}…", partial(show, name), ICONS[name], tip=study.summary.capitalize())
