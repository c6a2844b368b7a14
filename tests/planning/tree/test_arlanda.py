"""The example, and the published traffic through the command line."""

import csv
import json
import runpy

import pytest

from tmadesk.cli import main
from tmadesk.files.project import open_project


def solve_arlanda(shared, tmp_path, *words):
    """Returns the exit status and the result, which the independent checker has passed."""
    status = main(["solve", "arlanda", *map(str, words), "--out", str(tmp_path / "result.json")])
    result = json.loads((tmp_path / "result.json").read_text(encoding="utf-8"))
    shift_s = (
        float(words[words.index("--shift") + 1]) if "--shift" in words else open_project("arlanda").settings.max_shift_s
    )
    assert not list(runpy.run_path(str(shared / "tools" / "check_result.py"))["faults"](result, "arlanda", shift_s))
    return status, result


def test_the_example_places_its_33_arrivals_on_two_trees(capsys):
    assert main(["solve", "arlanda"]) == 0
    assert "33 of 33 flights" in capsys.readouterr().out


@pytest.mark.parametrize("number", [n for n in range(33) if n not in (15, 20, 23)])  # the benchmark runs the slowest
def test_the_known_optima(shared, tmp_path, number):
    folder = shared / "data" / "trees"
    row = list(csv.DictReader((folder / "expected.csv").read_text(encoding="utf-8").splitlines()))[number]
    inputs = "--traffic", folder / row["flights"], "--speeds", folder / "speeds.csv"
    settings = "--shift", row["shift_s"], "--shift-step", row["shift_step_s"], "--period", 0, "--require-all"
    status, result = solve_arlanda(shared, tmp_path, *inputs, *settings)
    assert (status, result["status"]) == (0 if row["objective"] else 3, row["status"])
    if row["objective"]:
        assert result["objective"] == pytest.approx(float(row["objective"]), abs=0.01)
        assert all(flight["shift_s"] % int(row["shift_step_s"]) == 0 for flight in result["flights"])


def test_a_recorded_day_runs_as_consecutive_trees(shared, tmp_path):
    status, result = solve_arlanda(shared, tmp_path, "--traffic", shared / "data" / "tracks" / "ESSA_20180101.so6.gz")
    assert status == 0
    assert len(result["flights"]) > 270
    assert all(flight["scheduled"] for flight in result["flights"])
