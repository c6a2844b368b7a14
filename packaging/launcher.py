"""Where the frozen program starts, and each of its worker processes too."""

import multiprocessing
import os
import sys

if __name__ == "__main__":
    # PyInstaller has imported PySide6 already. It would inspect every later import for a feature that we never use,
    # and Pyomo's stand-ins for absent packages raise when inspected.
    if (feature := sys.modules.get("shibokensupport.feature")) is not None:
        vars(feature)["_mod_uses_pyside"] = lambda module: False
    multiprocessing.freeze_support()
    os.environ.pop("PROJ_LIB", None)  # another program's PROJ; PyInstaller has pointed PROJ_DATA at ours

    if sys.argv[-2:] == ["-m", "tmadesk.planning.mip_process"]:
        from tmadesk.planning.mip_process import serve

        serve()
        sys.exit()

    from tmadesk.cli import main

    words = sys.argv[1:]
    opened_from_desktop = len(words) == 1 and words[0].lower().endswith(".tmadesk")
    sys.exit(main(["gui", *words] if opened_from_desktop else words))
