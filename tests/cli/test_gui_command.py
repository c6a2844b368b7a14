import os
import subprocess
import sys

import pytest

from tests.builders import arrival, small_project
from tmadesk.cli import main
from tmadesk.files.project import save_project

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only there can a display be missing")
DISPLAYS = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")


@pytest.fixture
def project_file(tmp_path, monkeypatch):
    for name in DISPLAYS:
        monkeypatch.delenv(name, raising=False)
    save_project(small_project([arrival("ONE", "WEST")]), path := tmp_path / "one.tmadesk")
    return str(path)


def test_with_no_display_it_says_so_and_prints_the_schedule(project_file, capsys):
    assert main(["gui", project_file]) == 0
    printed = capsys.readouterr()
    assert "no display" in printed.err and "ONE" in printed.out and "Optimal" in printed.out


def test_a_screenshot_needs_no_display_and_leaves_the_preferences_alone(project_file, tmp_path):
    words = [sys.executable, "-m", "tmadesk", "gui", project_file, "--screenshot", tmp_path / "window.png"]
    environment = os.environ | {"XDG_CONFIG_HOME": str(tmp_path / "config")}
    ended = subprocess.run(words, env=environment, capture_output=True, text=True, timeout=200, check=False)
    assert (ended.returncode, ended.stderr) == (0, "")
    picture = (tmp_path / "window.png").read_bytes()
    assert picture.startswith(b"\x89PNG") and len(picture) > 50_000
    assert not list(tmp_path.glob("config/tmadesk/*"))


def test_a_display_that_qt_cannot_use_is_one_plain_message(project_file):
    words = [sys.executable, "-m", "tmadesk", "gui", project_file]
    environment = os.environ | {"QT_QPA_PLATFORM": "nonesuch"}
    ended = subprocess.run(words, env=environment, capture_output=True, text=True, timeout=200, check=False)
    assert ended.returncode == 2 and ended.stderr.startswith("tmadesk: the window cannot start")
    assert ended.stderr.count("\n") == 1 and "nonesuch" in ended.stderr
