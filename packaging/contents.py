"""What goes into the frozen program and what stays out."""

import re
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
BUILD = ROOT / "build" / "installer"

Entry = tuple[str, str, str]
"""A line of PyInstaller's tables: the name in the bundle, the source and the kind."""

LEFT_OUT_MODULES = [
    # Optional imports of our libraries. Of OpenAP, which needs pandas and SciPy, only the data is used.
    *("pandas", "scipy", "pyarrow", "openpyxl", "IPython", "sympy", "networkx", "numba", "lxml"),
    *("pytest", "_pytest", "hypothesis", "mypy", "setuptools", "pip", "rich", "pygments", "tkinter", "readline"),
    *("pyBADA", "dask", "distributed", "xarray", "jinja2", "tornado", "fsspec"),
    *("matplotlib.pyplot", "PIL.AvifImagePlugin", "PIL.WebPImagePlugin", "PIL.ImageTk", "PIL._imagingtk", "PIL._avif"),
    *("pyqtgraph.examples", "pyqtgraph.opengl", "polars.testing", "PySide6.QtTest", "PySide6.QtNetwork"),
]

_UNUSED_FILES = re.compile(
    r"PySide6/(Qt/)?translations/"
    r"|/plugins/(egldeviceintegrations|generic|xcbglintegrations|wayland-graphics-integration-client)/"
    r"|/plugins/imageformats/(lib)?q(pdf|tga|tiff|wbmp|webp)"
    r"|/plugins/platforms/libq(eglfs|linuxfb|minimal|vkkhrdisplay|vnc)"
    r"|libqgtk3|virtualkeyboard"
    r"|mpl-data/(sample_data|images)/|reportlab/fonts/"
)

# Pyomo also lists stand-ins for optional packages among its modules. They are of another type.
_LIST_PYOMO = """
import sys, pyomo.environ
print(*(name for name, module in sys.modules.items() if type(module) is type(sys) and module.__name__ == name
        and name.startswith("pyomo.")))
"""

HOST_LIBRARIES = {
    "libc6": "ld-linux-x86-64 ld-linux-aarch64 libc libdl libm libpthread libresolv librt libutil",
    "libdbus-1-3": "libdbus-1",
    "libegl1": "libEGL",
    "libfontconfig1": "libfontconfig",
    "libfreetype6": "libfreetype",
    "libgcc-s1": "libgcc_s",
    "libgl1": "libGL",
    "libglib2.0-0": "libglib-2.0 libgthread-2.0",
    "libstdc++6": "libstdc++",
    "libwayland-client0": "libwayland-client",
    "libwayland-cursor0": "libwayland-cursor",
    "libx11-6": "libX11",
    "libx11-xcb1": "libX11-xcb",
    "libxcb1": "libxcb",
    "libxkbcommon0": "libxkbcommon",
    "libxkbcommon-x11-0": "libxkbcommon-x11",
    "zlib1g": "libz",
}
"""By Debian package. Every Linux desktop has these, and they must match its drivers, fonts and keyboards."""


def modules_loaded_by_name() -> list[str]:
    """Commands, planners, worker tasks and features of the window; Pyomo's plug-ins and late imports; time zones."""
    ours = (path.relative_to(ROOT).with_suffix("").parts for path in (ROOT / "tmadesk").rglob("*.py"))
    names = [".".join(parts).removesuffix(".__init__") for parts in ours]
    pyomo = subprocess.check_output([sys.executable, "-c", _LIST_PYOMO], text=True).split()
    return [*names, *pyomo, "packaging.version", "ctypes.util", "tzdata"]


def data_files() -> list[tuple[str, str]]:
    """Pairs of a file or folder and the folder that it goes to."""
    ours = (path for path in (ROOT / "tmadesk").rglob("*") if path.is_file() and path.suffix not in (".py", ".pyc"))
    files = [(str(path), str(path.parent.relative_to(ROOT))) for path in ours]
    openap = folder_of("openap") / "data"
    files += [(str(openap / name), f"openap/data/{name}") for name in ("aircraft", "dragpolar", "engine")]
    files += [(str(path), "airportsdata") for path in folder_of("airportsdata").glob("*.csv")]
    files += [(str(folder_of("font_roboto") / "files"), "font_roboto/files")]
    return [*files, (str(openap / "LICENSE"), "openap/data"), (str(ROOT / "docs"), "tmadesk/resources/manual")]


def folder_of(package: str) -> Path:
    spec = find_spec(package)
    assert spec is not None and spec.origin is not None, f"{package} is not installed"
    return Path(spec.origin).parent


def pruned(binaries: list[Entry], datas: list[Entry]) -> tuple[list[Entry], list[Entry]]:
    """Without the Qt plug-ins that we never load and, on Linux, the libraries that nothing left links to."""
    binaries, datas = (
        [e for e in table if not _UNUSED_FILES.search(Path(e[0]).as_posix())] for table in (binaries, datas)
    )
    if sys.platform == "linux":
        binaries = _linked(binaries)
        # Links at the top lead to libraries in packages, some of which have gone.
        kept = {name for name, _, kind in (*binaries, *datas) if kind != "SYMLINK"}
        datas = [entry for entry in datas if entry[2] != "SYMLINK" or entry[1] in kept]
    return binaries, datas


def _is_loaded_by_name(file: str) -> bool:
    """Python's extensions, those that it opens through ctypes, Qt's plug-ins and Python itself."""
    name = Path(file).name
    return not name.startswith("lib") or name.startswith("libpython") or ".cpython-" in name or "/plugins/" in file


def _linked(binaries: list[Entry]) -> list[Entry]:
    host = {name for names in HOST_LIBRARIES.values() for name in names.split()}
    by_name: dict[str, list[Entry]] = {}
    for entry in binaries:
        by_name.setdefault(Path(entry[0]).name, []).append(entry)
    waiting = [entry for entry in binaries if _is_loaded_by_name(entry[0])]
    kept = set(waiting)
    while waiting:
        headers = subprocess.run(["objdump", "-p", waiting.pop()[1]], capture_output=True, text=True, check=True).stdout
        for needed in re.findall(r"NEEDED\s+(\S+)", headers):
            found = [] if needed.split(".so")[0] in host else [e for e in by_name.get(needed, []) if e not in kept]
            kept.update(found)
            waiting += found
    return [entry for entry in binaries if entry in kept]
