"""Choosing, running and saving a study. The main window stays in use meanwhile."""

from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QDialog, QListWidget, QListWidgetItem, QProgressBar

from tmadesk.analysis.studies.options import Options
from tmadesk.files.studies import STUDIES
from tmadesk.files.studies.outcome import Outcome
from tmadesk.gui import messages, theme
from tmadesk.gui.document import same_inputs
from tmadesk.gui.forms import Form, Row
from tmadesk.gui.studies import ICONS
from tmadesk.gui.studies.batch_inputs import BatchInputs
from tmadesk.gui.studies.result import ResultView
from tmadesk.gui.widgets import Banner, ElidedLabel, boxed, button, column, label, row
from tmadesk.gui.workers import Job
from tmadesk.model.errors import InputError
from tmadesk.model.progress import Progress
from tmadesk.model.project import Project

if TYPE_CHECKING:
    from tmadesk.gui.window import MainWindow

TASKS = "tmadesk.gui.studies.tasks"
FIRST_SIZE = QSize(1200, 720)
SIDE_PX = 270
AUTOMATIC = "automatic"
OWN_ROWS = {
    "shift": {
        "largest_shift_s": Row("Largest shift", "By default 300 s, or the project's if more", empty=AUTOMATIC),
        "light_share": Row("Most light aircraft", "Of the arrivals. 0 keeps the traffic as it is."),
    },
    "capacity": {"seeds": Row("Seeds", "How many random hours to fill")},
    "robustness": {
        "largest_buffer_s": Row("Largest buffer"),
        "entry_error_s": Row("Entry time error", "A standard deviation"),
        "wind_error_mps": Row("Wind error", "The standard deviation of each component"),
        "runs": Row("Runs", "How often each schedule is flown", empty=AUTOMATIC),
    },
}
SHARED_ROWS = {
    "time_limit_s": Row("Time for a trial", "A longer time proves more of the results", empty=AUTOMATIC),
    "workers": Row("Processes", "On this computer", empty="one a core"),
    "scheduler": Row("Dask scheduler", "The address of a cluster to run on instead", empty="none"),
}
OUTDATED = "The project has changed since this study was run."


class StudyDialog(QDialog):
    """One study runs at a time, and goes on if the dialog is closed. Each study's last result is kept."""

    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self._window, self._document = window, window.document
        self._results: dict[str, tuple[Project, Outcome]] = {}
        self._running = ""
        self.job: Job | None = None
        self.choice = QListWidget()
        for name, study in STUDIES.items():
            QListWidgetItem(theme.icon(ICONS[name]), study.title, self.choice)
        self.choice.setFixedHeight(len(STUDIES) * self.choice.sizeHintForRow(0) + 8)
        self.summary, self.batch = label(role="muted"), BatchInputs(self._document)
        self.form = Form(
            Options, {key: each for rows in (*OWN_ROWS.values(), SHARED_ROWS) for key, each in rows.items()}
        )
        self.form.show_record(Options())
        self.form.set_label_width(115)
        self.run = button("Run", self._run, "play", primary=True)
        self.cancel = button("Cancel", self._cancel, "stop")
        self.bar, self.stage = QProgressBar(textVisible=False), ElidedLabel(role="muted")
        self.banner, self.view = Banner(), ResultView()
        self.save_table = button("Save the table…", self._save_table, "table")
        self.save_plot = button("Save the charts…", self._save_plot, "chart-line")
        self._arrange()
        self.choice.currentRowChanged.connect(self._refresh)
        self._document.project_changed.connect(self._refresh)
        self._document.opened.connect(self._forget)
        self.choice.setCurrentRow(0)

    @property
    def name(self) -> str:
        return list(STUDIES)[self.choice.currentRow()]

    def show_study(self, name: str) -> None:
        self.choice.setCurrentRow(list(STUDIES).index(name))
        self.show()
        self.raise_()
        self.activateWindow()

    def _arrange(self) -> None:
        self.setWindowTitle("Studies")
        inputs = self.choice, self.summary, self.batch, self.form, row(self.run, self.cancel), self.bar, self.stage
        side = boxed(column(*inputs, None, spacing=10))
        side.setFixedWidth(SIDE_PX)
        main = column(self.banner, self.view, row(None, self.save_table, self.save_plot, button("Close", self.close)))
        main.setStretch(1, 1)
        self.setLayout(row(side, main, margin=12, spacing=14))
        self.resize(FIRST_SIZE.boundedTo(self.screen().availableSize() - QSize(40, 60)))

    def _refresh(self) -> None:
        name, running = self.name, self.job is not None
        project, outcome = self._results.get(name, (None, None))
        self.summary.setText(STUDIES[name].summary.capitalize() + ".")
        self.batch.setVisible(name == "batch")
        for owner, rows in OWN_ROWS.items():
            for key in rows:
                self.form.set_row_visible(key, owner == name)
        self.run.setEnabled(not running)
        self.cancel.setEnabled(running)
        for widget in (self.bar, self.stage):
            widget.setVisible(running)
        for save in (self.save_table, self.save_plot):
            save.setEnabled(outcome is not None)
        self.banner.say("" if project is None or same_inputs(project, self._document.project) else OUTDATED, "warning")
        self.view.show_outcome(outcome, self._hint())

    def _hint(self) -> str:
        if self.job is not None and self._running == self.name:
            return "The study is running. You can go on working in the main window."
        if self.name == "batch":
            return "Choose a recording and designs, and press Run.\nA batch that was stopped resumes where it was."
        return "Press Run to study the project as it is now.\nIt takes up to about two minutes."

    def _run(self) -> None:
        if not self.form.commit():
            return
        name, project = self.name, self._document.project
        more: dict[str, Any] = {}
        if name == "batch":
            journal = Path(self._window.preferences.fileName()).with_name("batch.journal")
            with suppress(OSError):  # the journal will name it
                journal.parent.mkdir(parents=True, exist_ok=True)
            more = {"designs": self.batch.designs, "recording": self.batch.recording, "journal": journal}
        self._running = name
        self.job = self._window.pool.submit(
            f"{TASKS}:study",
            *(name, project, self.form.record),
            kwargs=more,
            key="study",
            title=f"{STUDIES[name].title} study",
            on_progress=self._show_progress,
            on_done=partial(self._keep, name, project),
            on_error=self._show_error,
            on_end=self._ended,
        )
        self._show_progress(Progress("Starting"))
        self._refresh()

    def _cancel(self) -> None:
        if self.job is not None:
            self.job.cancel()

    def _forget(self) -> None:
        self._results.clear()
        self._cancel()
        self._refresh()

    def _show_progress(self, progress: Progress) -> None:
        self.stage.setText(f"{STUDIES[self._running].title}: {progress.stage}")
        self.bar.setMaximum(0 if progress.fraction is None else 1000)
        self.bar.setValue(round(1000 * (progress.fraction or 0)))

    def _keep(self, name: str, project: Project, outcome: Outcome) -> None:
        self._results[name] = project, outcome
        self.choice.setCurrentRow(list(STUDIES).index(name))
        self._window.notify(f"The study has ended. Study > {STUDIES[name].title} shows its result.")

    def _show_error(self, text: str) -> None:
        messages.error(self if self.isVisible() else self._window, text)

    def _ended(self) -> None:
        self.job = None
        self._refresh()

    def _ask_path(self, title: str, suffix: str, filters: str) -> Path | None:
        return messages.save_file(self, title, f"{self._results[self.name][0].name} {self.name}{suffix}", filters)

    def _save_table(self) -> None:
        sheet = self._results[self.name][1].sheet
        if path := self._ask_path("Save the table", ".csv", "CSV (*.csv);;Excel workbook (*.xlsx)"):
            try:
                sheet.write(path)
                self._window.notify(f"Wrote {path}")
            except InputError as error:
                self._show_error(str(error))

    def _save_plot(self) -> None:
        charts = self._results[self.name][1].charts
        if path := self._ask_path("Save the charts", ".png", "PNG (*.png);;SVG (*.svg)"):
            self._window.pool.submit(
                f"{TASKS}:write_plot",
                *(charts, path),
                title=f"Writing {path.name}",
                on_done=lambda _: self._window.notify(f"Wrote {path}"),
                on_error=self._show_error,
            )
