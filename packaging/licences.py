"""The licence texts of everything in the bundle, found from the files that PyInstaller has collected."""

import re
import shutil
import subprocess
import sys
import sysconfig
from importlib import metadata
from pathlib import Path

from contents import ROOT, Entry

_LICENCE_FILE = re.compile(r"(?i)dist-info/(licenses/|sboms/.*\.spdx$|licen[cs]e|copying|notice|authors)")
_DEBIAN_DOCS = Path("/usr/share/doc")
_INSIDE_WHEELS = {"curl": "libcurl*", "nghttp2": "libnghttp2*", "tiff": "libtiff*", "icu": "libicu*", "ssl": "libssl*"}
"""Libraries that some wheels carry without their text, which Debian's package of the same library then supplies."""


def collect(entries: list[Entry], folder: Path) -> list[Entry]:
    """Fills `folder`, and returns its files as entries for the bundle."""
    shutil.rmtree(folder, ignore_errors=True)
    sources = {Path(source) for _, source, kind in entries if source and source != "-" and kind != "SYMLINK"}
    index = [_python(folder), *_distributions(sources, folder), *_debian_libraries(sources, folder)]
    openap = metadata.distribution("openap")
    _copy(Path(str(openap.locate_file("openap/data/LICENSE"))), folder / "GPL-3.txt")
    _copy(next(Path(str(f.locate())) for f in openap.files or () if "licenses" in f.parts), folder / "LGPL-3.txt")
    notice = (ROOT / "packaging" / "NOTICE.txt").read_text(encoding="utf-8")
    (folder / "README.txt").write_text("\n".join([notice, *index, ""]), encoding="utf-8")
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
        if package.name == "tmadesk" or sources.isdisjoint(files.values()):
            continue
        for file, path in files.items():
            if _LICENCE_FILE.search(file.as_posix()):
                _copy(path, folder.joinpath(package.name, *(part for part in file.parts[1:] if part != "licenses")))
        terms = _terms(package)
        if not (folder / package.name).exists() and "LGPL-3" not in terms:
            print(f"WARNING: {package.name} comes with no licence text", file=sys.stderr)
        index.append(f"{package.name} {package.version}: {terms}")
    return sorted(index, key=str.lower)


def _terms(package: metadata.Distribution) -> str:
    fields = package.metadata
    classes = [line.split(" :: ")[-1] for line in fields.get_all("Classifier") or () if line.startswith("License ::")]
    stated = [*(fields.get_all("License-Expression") or ()), *(fields.get_all("License") or ()), *classes]
    return next((terms for terms in stated if 0 < len(terms) < 100 and "\n" not in terms), "see its folder")


def _debian_libraries(sources: set[Path], folder: Path) -> list[str]:
    if sys.platform != "linux":
        return []
    packages = set()
    for path in sources:
        if path.parts[1:3] == ("usr", "lib") or path.parts[1] == "lib":
            packages.add(_owner(path))
        for library, pattern in _INSIDE_WHEELS.items():
            if path.name.startswith(f"lib{library}") and ".so" in path.name:
                packages.add(min(doc.parent.name for doc in _DEBIAN_DOCS.glob(f"{pattern}/copyright")))
    for package in packages:
        _copy(_DEBIAN_DOCS / package / "copyright", folder / "system" / f"{package}.txt")
    shutil.copytree("/usr/share/common-licenses", folder / "system" / "common-licenses")  # those texts refer to them
    return [f"{package}: system/{package}.txt" for package in sorted(packages)]


def _owner(path: Path) -> str:
    """dpkg knows a library under /lib or under /usr/lib, though they are one folder."""
    pattern = f"*/{path.parent.name}/{path.name}"
    return subprocess.run(["dpkg", "-S", pattern], capture_output=True, text=True, check=True).stdout.split(":")[0]
