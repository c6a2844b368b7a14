"""Writing the report and its plots from the window."""

from pathlib import Path
from typing import TYPE_CHECKING

from tmadesk.gui import messages
from tmadesk.gui.comparison.results import TASKS, solved_project
from tmadesk.model.project import Project

if TYPE_CHECKING:
    from tmadesk.gui.window import MainWindow

FILTERS = {"pdf": "PDF (*.pdf)", "html": "Web page (*.html)"}


def save_report(window: "MainWindow", kind: str) -> None:
    if (project := _solved(window)) is not None:
        _write(window, "report", project, messages.save_file(window, "Report", f"{project.name}.{kind}", FILTERS[kind]))


def save_plots(window: "MainWindow") -> None:
    """They have fixed names, so they go in a new folder, where they replace nothing."""
    if (project := _solved(window)) is not None and (parent := messages.open_folder(window, "Where to put the plots")):
        folder, count = parent / "plots", 1
        while folder.exists():
            count += 1
            folder = parent / f"plots-{count}"
        _write(window, "plots", project, folder)


def _solved(window: "MainWindow") -> Project | None:
    if (project := solved_project(window.document)) is None:
        messages.inform(window, "There is no current schedule to report on. Solve first.")
    return project


def _write(window: "MainWindow", task: str, project: Project, path: Path | None) -> None:
    if path is not None:
        window.pool.submit(f"{TASKS}:{task}", project, path, title=f"Writing {path.name}", on_done=window.notify)
