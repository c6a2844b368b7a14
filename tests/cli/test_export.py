import pytest

from tests.builders import arrival, small_project
from tmadesk.cli import main
from tmadesk.files.project import save_project


@pytest.fixture
def crowded(tmp_path):
    save_project(small_project([arrival("A", "WEST"), arrival("B", "WEST", 10)]), tmp_path / "p.tmadesk")
    return str(tmp_path / "p.tmadesk")


def test_it_solves_and_writes(crowded, tmp_path, capsys):
    assert main(["export", crowded, "schedule", "--out", str(tmp_path / "s.csv")]) == 0
    assert len((tmp_path / "s.csv").read_text(encoding="utf-8").splitlines()) == 3
    assert capsys.readouterr().out == f"Wrote {tmp_path / 's.csv'}.\n"


def test_with_no_schedule_only_the_model_is_written(crowded, tmp_path, capsys):
    impossible = ["--shift", "0", "--require-all", "--out"]
    assert main(["export", crowded, "tracks", *impossible, str(tmp_path / "t.kml")]) == 3
    assert "no schedule exists" in capsys.readouterr().err and not (tmp_path / "t.kml").exists()
    assert main(["export", crowded, "model", *impossible, str(tmp_path / "m.mps")]) == 0


def test_a_wrong_suffix_is_refused_before_the_project_is_read(capsys):
    assert main(["export", "missing", "bluesky", "--out", "s.txt"]) == 2
    assert "must end in .scn" in capsys.readouterr().err
