"""Build the self-contained program and this platform's installers into dist/: python packaging/build.py"""

import argparse
import os
import platform
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

from contents import BUILD, HOST_LIBRARIES, ROOT

from tmadesk import __version__

DIST = ROOT / "dist"
PROGRAM = BUILD / "frozen" / "tmadesk"
ICON = ROOT / "tmadesk" / "resources" / "icons" / "tmadesk.svg"
RECIPES = ROOT / "packaging"
STEM = f"tmadesk-{__version__}-{platform.system().lower()}-{platform.machine().lower()}"

CONTROL = """\
Package: tmadesk
Version: {version}
Architecture: {architecture}
Maintainer: {maintainer}
Installed-Size: {kilobytes}
Depends: {depends}
Section: science
Priority: optional
Description: design a terminal area and schedule its arrivals
 Draw a terminal area, import recorded traffic, give every arrival a
 conflict-free idle descent, and compare the plan with what was flown.
 A design and analysis tool, not certified for operations.
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fast", action="store_true", help="compress lightly: quicker to build, larger to download")
    fast = parser.parse_args().fast
    if not (find_spec("PyInstaller") and find_spec("spdx")):
        sys.exit(f'The build tools are missing. Run: {sys.executable} -m pip install -e ".[installer]"')
    DIST.mkdir(exist_ok=True)
    draw_icons(BUILD / "icons")
    folders = ("--workpath", BUILD / "work", "--distpath", PROGRAM.parent)
    run(sys.executable, "-m", "PyInstaller", "--noconfirm", "--log-level=WARN", *folders, RECIPES / "tmadesk.spec")
    for path in {"linux": pack_linux, "win32": pack_windows, "darwin": pack_macos}[sys.platform](fast):
        print(f"{path.relative_to(ROOT)}  {path.stat().st_size / 1e6:.0f} MB")


def run(*words: str | Path) -> None:
    subprocess.run([str(word) for word in words], check=True)


def draw_icons(folder: Path) -> None:
    from PySide6.QtGui import QGuiApplication, QIcon

    _application = QGuiApplication(["icons", "-platform", "offscreen"])
    folder.mkdir(parents=True, exist_ok=True)
    for suffix, side in (("png", 256), ("ico", 256), ("icns", 512)):
        if not QIcon(str(ICON)).pixmap(side, side).save(str(folder / f"tmadesk.{suffix}")):
            sys.exit(f"{ICON} could not be drawn as {suffix}")


def pack_linux(fast: bool) -> list[Path]:
    shutil.copyfile(BUILD / "licences" / "README.txt", PROGRAM / "LICENCES.txt")
    architecture = subprocess.check_output(["dpkg", "--print-architecture"], text=True).strip()
    deb, archive = DIST / f"tmadesk_{__version__}_{architecture}.deb", DIST / f"{STEM}.tar.xz"
    level = 0 if fast else 6
    run("dpkg-deb", "--root-owner-group", "-Zxz", f"-z{level}", "--build", debian_tree(architecture), deb)
    run("tar", "--owner=0", "--group=0", "-I", f"xz -T0 -{level}", "-cf", archive, "-C", PROGRAM.parent, PROGRAM.name)
    return [deb, archive]


def debian_tree(architecture: str) -> Path:
    """No install scripts are needed: dpkg's triggers refresh the menus, icons and file types."""
    tree = BUILD / "deb"
    shutil.rmtree(tree, ignore_errors=True)
    shutil.copytree(PROGRAM, tree / "usr/lib/tmadesk", symlinks=True, copy_function=os.link)
    shared = {
        "applications/tmadesk.desktop": RECIPES / "linux" / "tmadesk.desktop",
        "mime/packages/tmadesk.xml": RECIPES / "linux" / "tmadesk.xml",
        "icons/hicolor/scalable/apps/tmadesk.svg": ICON,
        "icons/hicolor/256x256/apps/tmadesk.png": BUILD / "icons" / "tmadesk.png",
        "doc/tmadesk/copyright": PROGRAM / "LICENCES.txt",
    }
    for name, source in shared.items():
        (tree / "usr/share" / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, tree / "usr/share" / name)
    (tree / "usr/share/doc/tmadesk/licences").symlink_to("../../../lib/tmadesk/_internal/licences")
    (tree / "usr/bin").mkdir()
    (tree / "usr/bin/tmadesk").symlink_to("../lib/tmadesk/tmadesk")
    glibc = f"libc6 (>= {platform.libc_ver()[1]})"
    control = CONTROL.format(
        version=__version__,
        architecture=architecture,
        maintainer=os.environ.get("DEB_MAINTAINER", "tmadesk"),
        kilobytes=sum(path.lstat().st_size for path in tree.rglob("*")) // 1024,
        depends=", ".join([glibc, *(name for name in HOST_LIBRARIES if name != "libc6"), "fonts-dejavu-core"]),
    )
    (tree / "DEBIAN").mkdir()
    (tree / "DEBIAN/control").write_text(control, encoding="utf-8")
    run("chmod", "-R", "u=rwX,go=rX", tree)
    return tree


def pack_windows(fast: bool) -> list[Path]:
    """This recipe has not been run."""
    compiler = shutil.which("iscc") or Path(os.environ["PROGRAMFILES(X86)"], "Inno Setup 6", "ISCC.exe")
    values = {"Version": __version__, "Build": BUILD, "Packing": "lzma2/fast" if fast else "lzma2/max"}
    definitions = (f"/D{name}={value}" for name, value in values.items())
    run(compiler, *definitions, f"/O{DIST}", f"/F{STEM}-setup", RECIPES / "windows" / "tmadesk.iss")
    return [
        DIST / f"{STEM}-setup.exe",
        Path(shutil.make_archive(str(DIST / STEM), "zip", PROGRAM.parent, PROGRAM.name)),
    ]


def pack_macos(fast: bool) -> list[Path]:
    """This recipe has not been run."""
    volume, image = BUILD / "volume", DIST / f"{STEM}.dmg"
    shutil.rmtree(volume, ignore_errors=True)
    run("ditto", PROGRAM.with_suffix(".app"), volume / "tmadesk.app")
    shutil.copytree(BUILD / "licences", volume / "Licences")
    (volume / "Applications").symlink_to("/Applications")
    packing = "UDZO" if fast else "ULMO"
    run("hdiutil", "create", "-ov", "-volname", "tmadesk", "-srcfolder", volume, "-format", packing, image)
    return [image]


if __name__ == "__main__":
    main()
