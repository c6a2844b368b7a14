"""Autosave: a copy of unsaved work that a crash leaves behind, and an orderly end removes."""

import uuid
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, Qt, QTimer, Signal

from tmadesk.files.atomic import write_atomically
from tmadesk.files.project import SUFFIX
from tmadesk.gui.document import Document
from tmadesk.gui.workers import Pool
from tmadesk.model.errors import InputError

PAUSE_MS = 2000


@dataclass(frozen=True)
class Draft:
    """A project file. Beside it are a lock, held while its window lives, and the path that the project came from."""

    file: Path

    @property
    def marker(self) -> Path:
        return self.file.with_suffix(".origin")

    @property
    def origin(self) -> Path | None:
        text = self.marker.read_text(encoding="utf-8", errors="replace")
        return Path(text) if text else None

    def lock(self) -> QLockFile:
        lock = QLockFile(str(self.file.with_suffix(".lock")))
        lock.setStaleLockTime(0)  # stale only when its process has gone
        return lock

    def remove(self) -> None:
        for path in (self.marker, self.file):
            with suppress(OSError):
                path.unlink()


class Autosave(QObject):
    failed = Signal(str)

    def __init__(self, document: Document, pool: Pool, folder: Path, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.draft = Draft(folder / f"{uuid.uuid4().hex}{SUFFIX}")
        self._document, self._pool = document, pool
        self._lock = self.draft.lock()
        self._writing = self._warned = self._closed = False
        self._soon = QTimer(self, singleShot=True, interval=PAUSE_MS)
        self._soon.timeout.connect(self.write)
        # Queued, because a stack that is being destroyed says that it is clean.
        document.undo_stack.cleanChanged.connect(self._follow, Qt.ConnectionType.QueuedConnection)
        document.saved.connect(self._follow)
        document.schedule_changed.connect(self._follow)

    def abandoned(self) -> list[Draft]:
        """The drafts of windows that crashed, the latest first."""
        found = []
        for draft in map(Draft, self.draft.file.parent.glob(f"*{SUFFIX}")):
            if draft != self.draft and (lock := draft.lock()).tryLock(0):
                if draft.marker.exists():
                    found.append(draft)
                else:  # a worker finished it after its window had closed
                    draft.remove()
                lock.unlock()
        return sorted(found, key=lambda draft: -draft.file.stat().st_mtime)

    def adopt(self, draft: Draft) -> None:
        """Take over a recovered draft, so that the work is on disk at every moment."""
        with suppress(InputError, OSError):
            self._mark()
            draft.file.replace(self.draft.file)
            draft.remove()

    def write(self) -> None:
        """On a worker: a recording of some hours takes a second to write."""
        if self._writing:
            self._soon.start()
            return
        try:
            self._mark()
        except (InputError, OSError) as error:
            self._warn(str(error))
            return
        self._writing = True
        self._pool.submit(
            "tmadesk.files.project:save_project",
            *(self._document.to_save, self.draft.file),
            on_error=self._warn,
            on_end=self._written,
        )

    def close(self) -> None:
        self._closed = True
        self._soon.stop()
        self.draft.remove()
        self._lock.unlock()

    def _mark(self) -> None:
        self.draft.file.parent.mkdir(parents=True, exist_ok=True)
        if not self._lock.isLocked():
            self._lock.tryLock(0)
        write_atomically(self.draft.marker, str(self._document.path or ""))

    def _written(self) -> None:
        self._writing = False
        if not self._document.modified:
            self.draft.remove()

    def _follow(self) -> None:
        if self._closed:
            return
        if not self._document.modified:
            self._soon.stop()
            self.draft.remove()
        elif not self._soon.isActive():
            self._soon.start()

    def _warn(self, text: str) -> None:
        if not self._warned:
            self._warned = True
            self.failed.emit(f"Your changes are not being kept against a crash, so save them yourself. {text}")
