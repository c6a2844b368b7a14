"""File > Export: a menu item for each export, written on a worker."""

from functools import partial
from typing import TYPE_CHECKING

from tmadesk.files.exports import EXPORTS, FORMAT_NAMES, check_suffix, needs_schedule
from tmadesk.gui import messages
from tmadesk.model.errors import InputError

if TYPE_CHECKING:
    from tmadesk.gui.window import MainWindow

ICONS = {
    "schedule": "table",
    "routes": "routes",
    "tracks": "vector-polyline",
    "contours": "volume-high",
    "trajectories": "airplane-landing",
    "bluesky": "radar",
    "model": "function-variant",
}


def install(window: "MainWindow") -> None:
    window.menus["Export"].addSeparator()
    for name, export in EXPORTS.items():
        tip = f"{export.summary[0].upper()}{export.summary[1:]} ({', '.join(export.suffixes)})"
        window.add_action("Export", f"{export.title}…", partial(_export, window, name), ICONS[name], tip=tip)


def _export(window: "MainWindow", name: str) -> None:
    export, document = EXPORTS[name], window.document
    project = document.project
    if needs_schedule(name, project):
        if not (document.settled and document.solved):
            raise InputError("There is no finished schedule of the design as it is now. Solve, and then export.")
        project = document.solved
    filters = ";;".join(f"{FORMAT_NAMES[suffix]} (*{suffix})" for suffix in export.suffixes)
    path = messages.save_file(window, f"Export {name}", f"{project.name} {name}{export.suffixes[0]}", filters)
    if path is None:
        return
    check_suffix(name, path)

    def written(notes: list[str]) -> None:
        window.notify(f"Wrote {path.name}.")
        if notes:
            messages.inform(window, "\n\n".join([f"Wrote {path.name}.", *notes]))

    window.pool.submit(
        "tmadesk.files.exports:export", name, project, path, title=f"Writing {path.name}", on_done=written
    )
