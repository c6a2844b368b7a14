"""The licence texts of everything in the bundle, found from the files that PyInstaller has collected."""

import re
import shutil
import subprocess
import sys
import sysconfig
from importlib import metadata
from pathlib import Path

from contents import ROOT, Entry, folder_of

_LICENCE_FILE = re.compile(
    r"(?i)dist-info/(licenses/|sboms/.*\.(spdx|cyclonedx\.json)$|licen[cs]e|copying|notice|authors)"
)
_DEBIAN_DOCS = Path("/usr/share/doc")
_STANDARD_TEXTS = (
    *("GPL-3.0", "LGPL-3.0", "LGPL-2.1", "Apache-2.0", "MIT", "BSD-2-Clause", "BSD-3-Clause", "ISC", "Zlib"),
    *("BSL-1.0", "CC0-1.0", "CC-BY-4.0", "OFL-1.1", "MPL-2.0", "ICU", "NetCDF", "curl"),
)
"""Those that the notice and the packages' bills of materials name."""


def collect(entries: list[Entry], folder: Path) -> list[Entry]:
    """Fills `folder`, and returns its files as entries for the bundle."""
    shutil.rmtree(folder, ignore_errors=True)
    sources = {Path(source) for _, source, kind in entries if source and source != "-" and kind != "SYMLINK"}
    index = [_python(folder), *_distributions(sources, folder), *_debian_libraries(sources, folder)]
    for name in _STANDARD_TEXTS:
        _copy(folder_of("spdx") / "data" / f"{name}.txt", folder / "standard" / f"{name}.txt")
    _copy(ROOT / "packaging" / "HDF5-licence.txt", folder / "HDF5-licence.txt")
    notice = (ROOT / "packaging" / "NOTICE.txt").read_text(encoding="utf-8")
    (folder / "README.txt").write_text(notice + "\n".join([*index, ""]), encoding="utf-8")
    files = (path for path in folder.rglob("*") if path.is_file())
    return [(str(path.relative_to(folder.parent)), str(path), "DATA") for path in files]


def _copy(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(source, target)


def _python(folder: Path) -> str:
    places = (Path(sysconfig.get_path("stdlib"), "LICENSE.txt"), Path(sys.base_prefix, "LICENSE.txt"))
    _copy(next(path for path in places if path.is_file()), folder / "python" / "LICENSE.txt")
    return f"Python {sys.version.split()[0]}: PSF-2.0"


def _distributions(sources: set[Path], folder: Path) -> list[str]:
    index = []
    for package in metadata.distributions():
        files = {file: Path(str(file.locate())) for file in package.files or ()}
        # PyInstaller's start-up code is in the program, though not among the collected files.
        if package.name == "tmadesk" or (package.name != "pyinstaller" and sources.isdisjoint(files.values())):
            continue
        for file, path in files.items():
            if _LICENCE_FILE.search(file.as_posix()):
                _copy(path, folder.joinpath(package.name, *(part for part in file.parts[1:] if part != "licenses")))
        terms = _terms(package)
        if not (folder / package.name).exists():
            terms += " (it comes with no text of its own: see standard/)"
        index.append(f"{package.name} {package.version}: {terms}")
    return sorted(index, key=str.lower)


def _terms(package: metadata.Distribution) -> str:
    fields = package.metadata
    classes = [line.split(" :: ")[-1] for line in fields.get_all("Classifier") or () if line.startswith("License ::")]
    stated = [*(fields.get_all("License-Expression") or ()), *(fields.get_all("License") or ()), *classes]
    if package.name == "pyinstaller":
        return "its start-up code only: GPL-2.0-or-later, with an exception that leaves the program's licence free"
    return next((terms for terms in stated if 0 < len(terms) < 100 and "\n" not in terms), "see its folder")


def _debian_libraries(sources: set[Path], folder: Path) -> list[str]:
    if sys.platform != "linux":
        return []
    packages = {_owner(path) for path in sources if path.is_relative_to("/usr/lib") or path.is_relative_to("/lib")}
    for package in packages:
        _copy(_DEBIAN_DOCS / package / "copyright", folder / "system" / f"{package}.txt")
    shutil.copytree("/usr/share/common-licenses", folder / "system" / "common-licenses")  # those texts refer to them
    return [f"{package}: system/{package}.txt" for package in sorted(packages)]


def _owner(path: Path) -> str:
    """dpkg knows a library under /lib or under /usr/lib, though they are one folder."""
    pattern = f"*/{path.parent.name}/{path.name}"
    return subprocess.run(["dpkg", "-S", pattern], capture_output=True, text=True, check=True).stdout.split(":")[0]
