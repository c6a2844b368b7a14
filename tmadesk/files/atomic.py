"""Writing a file whole or not at all."""

import os
import shutil
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from tmadesk.model.errors import InputError

_STANDARD_OUTPUT = 1


def write_atomically(path: Path, content: str | bytes) -> None:
    """Text is written as UTF-8. On failure the old file stays, and InputError says why."""
    data = content.encode(errors="replace") if isinstance(content, str) else content
    try:
        if is_standard_output(path):  # perhaps a file that the shell appends to
            with os.fdopen(_STANDARD_OUTPUT, "wb", closefd=False) as stream:
                stream.write(data)
        elif path.exists() and not path.is_file():  # a pipe or a device cannot be replaced
            path.write_bytes(data)
        else:
            _replace(path.resolve(), data)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}") from error


def is_standard_output(path: Path) -> bool:
    try:
        return path != Path(os.devnull) and os.path.samestat(path.stat(), os.fstat(_STANDARD_OUTPUT))
    except OSError:
        return False


def check_destination(path: Path, inputs: Iterable[Path] = ()) -> None:
    """What can be told before the work is done."""
    with suppress(OSError):  # the writing will name it
        if path.is_dir():
            raise InputError(f"{path}: cannot be written: it is a folder")
        if not path.parent.is_dir():
            raise InputError(f"{path}: cannot be written: there is no folder {path.parent}")
    for other in inputs:
        with suppress(OSError):
            if path.is_file() and path.samefile(other):
                raise InputError(f"{path}: is also an input, and would be overwritten")


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".{target.name}.{os.getpid()}.tmp")
    try:
        with draft.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink()
