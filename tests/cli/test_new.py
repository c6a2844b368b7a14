import pytest

from tests.recorded_streams import write_recording
from tmadesk.cli import main
from tmadesk.files.project import open_project
from tmadesk.files.readers.airports import airport_airspace
from tmadesk.model.airspace import Runway


@pytest.mark.parametrize(
    ("icao", "method"), [("NFNM", "point_merge"), ("YSSY", "tree"), ("FAOR", "rta")], ids=["date line", "south", "high"]
)
def test_a_recording_becomes_a_project_that_solves(tmp_path, monkeypatch, capsys, icao, method):
    monkeypatch.chdir(tmp_path)
    airport = airport_airspace(icao)
    runway = airport.runways[0] if airport.runways else Runway("11", airport.lat, airport.lon, 110.0, 20.0)
    recording = write_recording(tmp_path / "tracks.csv", airport, runway, (40, 170, 280), count=6)
    assert main(["new", str(recording), "--method", method]) == 0
    said = capsys.readouterr().out
    assert f"All arrivals land on runway {runway.name}" in said
    assert "Problem" not in said
    assert open_project(f"{icao}.tmadesk").airspace.entries == ("NORTHEAST", "SOUTH", "WEST")
    assert main(["solve", f"{icao}.tmadesk"]) == 0
    assert "6 of 6 flights" in capsys.readouterr().out


@pytest.mark.parametrize(("out", "cause"), [((), "exists already"), (("--out", "tracks.csv"), "also an input")])
def test_no_file_is_overwritten_unasked(tmp_path, monkeypatch, capsys, out, cause):
    monkeypatch.chdir(tmp_path)
    for name in ("tracks.csv", "EIDW.tmadesk"):
        (tmp_path / name).write_text("precious", encoding="utf-8")
    assert main(["new", "tracks.csv", "--airport", "EIDW", *out]) == 2
    assert cause in capsys.readouterr().err
    assert {path.read_text(encoding="utf-8") for path in tmp_path.iterdir()} == {"precious"}
