import os
from pathlib import Path

import pyomo.environ  # noqa: F401  Pyomo fails to import once PySide6 is loaded, so it goes first.
import pytest

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The folder of third-party test data beside the checkout."""
    if not (SHARED / "data").is_dir():
        pytest.skip("no third-party test data beside the checkout")
    return SHARED
