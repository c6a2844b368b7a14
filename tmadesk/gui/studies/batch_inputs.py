"""The recording and the designs of a batch."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from tmadesk.files.project import SUFFIX, open_project
from tmadesk.gui import messages
from tmadesk.gui.document import Document
from tmadesk.gui.variants.keeping import as_variant
from tmadesk.gui.widgets import ElidedLabel, column, label, row, tool_button
from tmadesk.model.errors import InputError
from tmadesk.model.project import Variant
from tmadesk.model.wording import counted


class BatchInputs(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.recording: list[Path] = []
        self._from_files: list[Variant] = []
        self._offered: list[Variant] = []
        self.source = ElidedLabel()
        self.choose = tool_button("folder-open-outline", "Choose a recording", self._choose_recording)
        self.forget = tool_button("close", "Use the project's traffic", lambda: self._use([]))
        self.add = tool_button("plus", "Add the design of another project", self._add_design)
        self.list = QListWidget()
        self.list.setAccessibleName("Designs")
        self.list.setFixedHeight(84)
        recording = row(self.source, self.forget, self.choose, spacing=2)
        recording.setStretch(0, 1)
        designs = row(label("Designs", "heading"), None, self.add)
        self.setLayout(column(label("Recording", "heading"), recording, designs, self.list, spacing=2))
        document.project_changed.connect(self._refresh)
        document.opened.connect(self._start_afresh)
        self._refresh()

    @property
    def designs(self) -> list[Variant]:
        return [design for index, design in enumerate(self._offered) if self._is_ticked(index)]

    def _is_ticked(self, index: int) -> bool:
        return self.list.item(index).checkState() == Qt.CheckState.Checked

    def _choose_recording(self) -> None:
        if paths := messages.open_files(self, "Choose a recording"):
            self._use(paths)

    def _use(self, paths: list[Path]) -> None:
        self.recording = paths
        self._refresh()

    def _add_design(self) -> None:
        if path := messages.open_file(self, "Add a design", f"Projects (*{SUFFIX})"):
            try:
                self._from_files.append(as_variant(open_project(path), path.stem))
            except InputError as error:
                messages.error(self, str(error))
            self._refresh()

    def _start_afresh(self) -> None:
        self._from_files = []
        self._use([])

    def _refresh(self) -> None:
        project = self._document.project
        own = f"The project's {counted(len(project.traffic.flights), 'flight')}"
        self.source.setText(", ".join(path.name for path in self.recording) or own)
        self.forget.setVisible(bool(self.recording))
        unticked = {design.name for index, design in enumerate(self._offered) if not self._is_ticked(index)}
        self._offered = []
        self.list.clear()
        for design in (as_variant(project, project.name), *project.variants, *self._from_files):
            while any(design.name == other.name for other in self._offered):
                design = replace(design, name=design.name + "′")
            self._offered.append(design)
            item = QListWidgetItem(design.name, self.list)
            item.setCheckState(Qt.CheckState.Unchecked if design.name in unticked else Qt.CheckState.Checked)
