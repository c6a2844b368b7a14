# The PyInstaller specification for Linux, Windows and macOS. Run it through build.py, which draws the icons first.

import sys
from pathlib import Path

sys.path.insert(0, SPECPATH)
import contents
import licences

from tmadesk import __version__

icon = {"win32": "tmadesk.ico", "darwin": "tmadesk.icns"}.get(sys.platform)
icon = icon and str(contents.BUILD / "icons" / icon)

analysis = Analysis(
    [str(Path(SPECPATH, "launcher.py"))],
    pathex=[str(contents.ROOT)],
    datas=contents.data_files(),
    hiddenimports=contents.modules_loaded_by_name(),
    excludes=contents.LEFT_OUT_MODULES,
    hooksconfig={"matplotlib": {"backends": ["Agg", "SVG"]}},
)
binaries, datas = contents.pruned(analysis.binaries, analysis.datas)
datas += licences.collect([*analysis.pure, *binaries, *datas], contents.BUILD / "licences")
archive = PYZ(analysis.pure)


def program(name, console):
    # macOS hands a double-clicked file over as an event, which argv_emulation turns into an argument.
    emulation = sys.platform == "darwin"
    return EXE(
        archive, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=icon, argv_emulation=emulation
    )


programs = [program("tmadesk", console=sys.platform != "darwin")]
if sys.platform == "win32":  # a Windows program either always opens a console or can never print to one
    programs.append(program("tmadesk-gui", console=False))
folder = COLLECT(*programs, binaries, datas, name="tmadesk")

if sys.platform == "darwin":
    project_files = {"CFBundleTypeName": "tmadesk project", "CFBundleTypeExtensions": ["tmadesk"], "CFBundleTypeRole": "Editor"}
    BUNDLE(
        folder,
        name="tmadesk.app",
        icon=icon,
        version=__version__,
        bundle_identifier="tmadesk",
        info_plist={"CFBundleDocumentTypes": [project_files], "NSHighResolutionCapable": True},
    )
