"""A batch's finished hours on disk, one JSON line each, so that it can resume."""

import json
import os
from contextlib import suppress
from pathlib import Path
from typing import Any

from tmadesk.analysis.studies.batch import Case, Hour, digest
from tmadesk.files.atomic import write_atomically
from tmadesk.files.codec import decode, encode
from tmadesk.model.errors import InputError

HEADING = "tmadesk batch journal\n"


class Journal:
    """It is a cache: a line that cannot be read is only an hour to solve again.

    A task names its `bada_folder` but does not hold its files, so the journal watches them.
    """

    def __init__(self, path: Path, bada_folder: str | None = None) -> None:
        self._path, self._files = path, digest(_listing(Path(bada_folder)) if bada_folder else None)
        self._hours: dict[tuple[str, float], tuple[str, Hour]] = {}
        lines = {}
        for line in self._read():
            with suppress(ValueError, TypeError, RecursionError, InputError):
                design, start, inputs, hour = json.loads(line)
                self._hours[design, start] = inputs, decode(hour, Hour)
                lines[design, start] = line + "\n"
        # This drops what was replaced or cut off, and shows before any work that the file can be written.
        write_atomically(path, HEADING + "".join(lines.values()))

    def get(self, case: Case) -> Hour | None:
        inputs, hour = self._hours.get((case.design, case.start), ("", None))
        return hour if inputs == self._inputs(case) else None

    def is_outdated(self, case: Case) -> bool:
        return (case.design, case.start) in self._hours and self.get(case) is None

    def put(self, case: Case, hour: Hour) -> None:
        entry: list[Any] = [case.design, case.start, self._inputs(case), encode(hour, Hour)]
        try:
            with self._path.open("a", encoding="utf-8", newline="") as file:
                file.write(json.dumps(entry) + "\n")
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise InputError(f"{self._path}: cannot be written: {error.strerror or error}") from error

    def _inputs(self, case: Case) -> str:
        return digest(case.digest, self._files)

    def _read(self) -> list[str]:
        try:
            text = self._path.read_text(encoding="utf-8", errors="replace")
        except FileNotFoundError:
            return []
        except OSError as error:
            raise InputError(f"{self._path}: cannot be read: {error.strerror or error}") from error
        if text and not text.startswith(HEADING):
            raise InputError(f"{self._path}: not the journal of a batch; move it away, or write to another name")
        return text.splitlines()[1:]


def _listing(folder: Path) -> list[tuple[str, int, float]]:
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    return [(path.name, path.stat().st_size, path.stat().st_mtime) for path in files]
