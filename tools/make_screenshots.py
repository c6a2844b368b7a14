"""`python tools/make_screenshots.py` draws the pictures in docs/images from the examples. It needs no display."""

import os
import tempfile
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QWidget

from tmadesk.files.exports import export
from tmadesk.files.project import open_project
from tmadesk.gui import theme
from tmadesk.gui.application import save_picture, scratch_window, settle
from tmadesk.gui.editor.new_project import NewProjectDialog
from tmadesk.gui.importing.period_dialog import PeriodDialog
from tmadesk.gui.variants.keeping import as_variant
from tmadesk.gui.window import MainWindow

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"
SIZE = QSize(1500, 900)


def save(window: MainWindow, name: str, part: QWidget | None = None) -> None:
    settle(window)
    save_picture(part or window, IMAGES / name)


def overview(window: MainWindow) -> None:
    settle(window)
    window.document.select(window.document.schedule.sequence[9].flight.id)
    save(window, "window.png")


def what_if(window: MainWindow) -> None:
    sequence = window.document.schedule.sequence
    window.what_if.freeze(sequence[3].flight.id)
    start = (sequence[3].runway_time // 60 + 1) * 60
    window.what_if.close_runways(window.document.project.airspace.runway, start, start + 300)
    settle(window)
    window.document.select(None)
    window.document.clock.seek(start - 240)
    theme.apply(dark=True)
    save(window, "replay.png")
    theme.apply(dark=False)


def variants(window: MainWindow) -> None:
    published = open_project("oslo")
    shortcuts = replace(published, airspace=open_project("oslo-shortcuts").airspace)
    window.document.open(replace(shortcuts, variants=(as_variant(published, "Without shortcuts"),)))
    save(window, "variants.png", window.show_panel("Variants"))


def made_up_recording(window: MainWindow, path: Path) -> None:
    settle(window)
    export("trajectories", window.document.to_save, path)


def tutorial(window: MainWindow, recording: Path) -> None:
    new = NewProjectDialog(window)
    new.show()
    new.take_files([recording])
    settle(window)
    new.read_button.click()
    settle(window)
    period = window.findChild(PeriodDialog)
    save(window, "tutorial-period.png", period)
    period.accept()
    save(window, "tutorial-proposal.png", new)
    new.create_button.click()
    settle(window)
    window.show_panel("Comparison")
    save(window, "tutorial-comparison.png")


def main() -> None:
    os.environ |= {"QT_QPA_PLATFORM": "offscreen", "QT_LOGGING_RULES": "default.warning=false"}
    IMAGES.mkdir(exist_ok=True)
    with scratch_window(open_project("dublin"), SIZE) as window, tempfile.TemporaryDirectory() as folder:
        made_up_recording(window, recording := Path(folder) / "made-up.csv")
        tutorial(window, recording)
    with scratch_window(open_project("dublin"), SIZE) as window:
        overview(window)
        what_if(window)
        variants(window)


if __name__ == "__main__":
    main()
