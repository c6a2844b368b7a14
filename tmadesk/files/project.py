"""The project file: versioned JSON in aviation units."""

import json
from collections.abc import Callable
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from tmadesk.files.atomic import write_atomically
from tmadesk.files.codec import decode, encode, readable_json
from tmadesk.files.examples import example_files
from tmadesk.model.errors import InputError
from tmadesk.model.integrity import project_faults
from tmadesk.model.project import Project

SUFFIX = ".tmadesk"
FORMAT = "tmadesk project"
VERSION = 1
"""Raise it with any change of keys, new ones too, and convert older content in `_parse` before it is decoded."""


def open_project(source: str | PathLike[str]) -> Project:
    """Read a project file, or a bundled example by its name."""
    path = Path(source)
    if not path.is_file():
        path = example_files().get(str(source), path)
    try:
        project = _parse(path.read_bytes())
    except FileNotFoundError:
        raise InputError(f"{source}: no such project file or example ({', '.join(example_files())})") from None
    except OSError as error:
        raise InputError(f"{source}: cannot be read: {error.strerror or error}") from error
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    return _with_links(project, lambda link: path.absolute().parent / link)


def save_project(project: Project, path: str | PathLike[str]) -> None:
    """Write the whole file or, on InputError, leave the old one as it was."""
    folder = Path(path).absolute().parent

    def portable(link: Path) -> Path:
        """Data kept beside the project moves with it."""
        whole = link.absolute()
        return whole.relative_to(folder) if whole.is_relative_to(folder) else whole

    content = {"format": FORMAT, "version": VERSION, **encode(_with_links(project, portable), Project)}
    write_atomically(Path(path), readable_json(content) + "\n")


def _parse(content: bytes) -> Project:
    data = _read_json(content)
    if not isinstance(data, dict) or data.pop("format", None) != FORMAT:
        raise InputError("not a tmadesk project")
    version = data.pop("version", None)
    if type(version) is not int or version < 1:
        raise InputError(f"version: expected a whole number from 1, found {json.dumps(version)}")
    if version > VERSION:
        raise InputError(f"saved by a newer tmadesk (format version {version}; this one reads up to {VERSION})")
    project = decode(data, Project)
    if fault := next(project_faults(project), None):
        raise InputError(fault)
    return project


def _read_json(content: bytes) -> Any:
    if not content.strip():
        raise InputError("the file is empty")
    try:
        return json.loads(content)
    except json.JSONDecodeError as error:
        if FORMAT not in error.doc:
            raise InputError("not a tmadesk project") from None
        raise InputError(f"line {error.lineno}, column {error.colno}: damaged or cut off ({error.msg})") from None
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line}: not UTF-8 text, as a tmadesk project must be") from None
    except (RecursionError, ValueError):
        raise InputError("not a tmadesk project") from None


def _with_links(project: Project, convert: Callable[[Path], Path]) -> Project:
    links = {name: getattr(project.conditions, name) for name in ("weather_file", "bada_folder", "anp_folder")}
    changes: dict[str, Any] = {name: convert(Path(link)).as_posix() for name, link in links.items() if link}
    return replace(project, conditions=replace(project.conditions, **changes))
