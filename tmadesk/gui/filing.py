"""Opening and saving projects without ever losing work."""

from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QWidget

from tmadesk.files.examples import EXAMPLES
from tmadesk.files.project import SUFFIX, open_project, save_project
from tmadesk.gui import messages
from tmadesk.gui.document import Document
from tmadesk.gui.recovery import Autosave
from tmadesk.model.errors import InputError
from tmadesk.model.project import Project

FILTER = f"tmadesk projects (*{SUFFIX})"
MOST_RECENT = 8


def recent_files(preferences: QSettings) -> list[Path]:
    return [Path(name) for name in str(preferences.value("recent", "")).split("\n") if name]


def own_path(source: str | Path) -> Path | None:
    """Where Save writes what was opened from `source`. An example is never written over."""
    path = Path(source).absolute()
    return path if path.is_file() and path.resolve().parent != EXAMPLES else None


class Filing:
    """Each method returns whether it went through."""

    def __init__(self, window: QWidget, document: Document, preferences: QSettings, autosave: Autosave) -> None:
        self._window, self._document, self._preferences, self._autosave = window, document, preferences, autosave

    def open_new(self, project: Project) -> bool:
        """A project that is on no disk yet."""
        if not self.may_leave():
            return False
        self._document.open(project)
        self._document.undo_stack.resetClean()
        return True

    def open_file(self, source: str | Path | None = None) -> bool:
        """A file or an example; with none, ask for one."""
        source = source or messages.open_file(self._window, "Open a project", f"{FILTER};;All files (*)")
        if source is None or not self.may_leave():
            return False
        try:
            project = open_project(source)
        except InputError as error:
            messages.error(self._window, str(error))
            return False
        self._document.open(project, own_path(source))
        self.remember(source)
        return True

    def save(self) -> bool:
        return self.save_as() if self._document.path is None else self._write(self._document.path)

    def save_as(self) -> bool:
        name = self._document.path.name if self._document.path else self._document.project.name + SUFFIX
        path = messages.save_file(self._window, "Save the project", name, FILTER)
        return path is not None and self._write(path)

    def may_leave(self) -> bool:
        if not self._document.modified:
            return True
        question = f"Save the changes to “{self._document.project.name}”?"
        answer = messages.choose(self._window, question, "Save", "Discard")
        return self.save() if answer == "Save" else answer == "Discard"

    def remember(self, source: str | Path) -> None:
        path = own_path(source)
        self._preferences.setValue("last", str(path or source))
        if path is not None:
            recent = [path, *(other for other in recent_files(self._preferences) if other != path)]
            self._preferences.setValue("recent", "\n".join(map(str, recent[:MOST_RECENT])))

    def offer_recovery(self) -> bool:
        """Cancel keeps a draft for the next start."""
        for draft in self._autosave.abandoned():
            try:
                project, origin = open_project(draft.file), draft.origin
            except InputError as error:
                if messages.choose(self._window, f"Unsaved work cannot be recovered. {error}", "Discard"):
                    draft.remove()
                continue
            when = datetime.fromtimestamp(draft.file.stat().st_mtime).astimezone().strftime("%d %B at %H:%M")
            question = f"tmadesk ended with unsaved changes to “{project.name}”, last kept on {when}."
            answer = messages.choose(self._window, question, "Recover", "Discard")
            if answer == "Discard":
                draft.remove()
            elif answer == "Recover":
                self._document.open(project, origin)
                self._document.undo_stack.resetClean()
                self._autosave.adopt(draft)
                return True
        return False

    def _write(self, path: Path) -> bool:
        try:
            save_project(self._document.to_save, path)
        except InputError as error:
            messages.error(self._window, f"{error}. Nothing is lost: make room, or use Save as for another place.")
            return False
        self._document.mark_saved(path.absolute())
        self.remember(path)
        return True
