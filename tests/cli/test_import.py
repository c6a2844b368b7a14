import csv

import numpy as np
import pytest

from tests.builders import small_project
from tests.recordings import FORMATS, era5_file, reports, saved, small_hour, spelled
from tmadesk.cli import main
from tmadesk.files.project import save_project
from tmadesk.files.readers.airports import airport_airspace

ROWS = reports(small_hour(airport_airspace("YPPH"), step_s=10))


def run(*words):
    return main(["import", *map(str, words)])


def test_it_prints_the_flights_and_the_summary(tmp_path, capsys):
    assert run(*saved(tmp_path, FORMATS["readsb"](ROWS)), "--airport", "ypph") == 0
    out = capsys.readouterr().out
    assert "EIN1      arrival    B738  M" in out
    assert "Kept       2 arrivals and 1 departure" in out


def test_it_writes_a_flight_list_for_a_project_with_a_mapping_a_period_and_weather(tmp_path, capsys):
    project = small_project([])
    save_project(project, tmp_path / "p.tmadesk")
    rows = reports(small_hour(project.airspace, step_s=10)).with_columns(timestamp=spelled("%d/%m/%Y %T"))
    table, mapping = saved(tmp_path, {"a.csv": rows.write_csv(), "m.json": '{"day_first": true}'})
    weather = era5_file(tmp_path / "w.nc", np.arange(3.0), np.arange(3.0))
    words = [table, "--project", tmp_path / "p.tmadesk", "--out", tmp_path / "out.csv", "--to", "2024-05-01T12:05"]
    assert run(*words) == 2
    assert """Say so with --mapping '{"day_first": true}'""" in capsys.readouterr().err
    assert not (tmp_path / "out.csv").exists()
    assert run(*words, "--mapping", mapping, "--weather", weather) == 0
    assert "w.nc does not cover the airport" in capsys.readouterr().out
    (row,) = csv.DictReader((tmp_path / "out.csv").read_text(encoding="utf-8").splitlines())
    assert list(row.values())[:7] == ["EIN1", "arrival", "", "M", "WEST", "2024-05-01T12:02:11Z", "36"]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ([], "--project --airport is required"),
        (["--airport", "QQQQ"], "not the ICAO or IATA code"),
        (["--airport", "EIDW"], "seems to be of YPPH"),
        (["--airport", "YPPH", "--out", "states.csv"], "would be overwritten"),
        (["--airport", "YPPH", "--from", "2024-05-02", "--to", "2024-05-01"], "is not before"),
        (["--airport", "YPPH", "--aircraft-db", "states.csv"], "needs the columns icao24 and typecode"),
    ],
)
def test_bad_input_is_one_message(tmp_path, capsys, monkeypatch, words, cause):
    monkeypatch.chdir(tmp_path)
    assert run(*saved(tmp_path, FORMATS["opensky csv"](ROWS)), *words) == 2
    (message,) = capsys.readouterr().err.splitlines()
    assert cause in message
