import json
import subprocess
import sys
from dataclasses import replace

import pytest

from tests.builders import arrival, small_project
from tmadesk import api
from tmadesk.cli import main
from tmadesk.files.project import open_project, save_project


@pytest.fixture
def crowded(tmp_path):
    path = tmp_path / "crowded.tmadesk"
    save_project(small_project([arrival("A\x1b[2J", "WEST"), arrival("B", "WEST", 10)]), path)
    return str(path)


def solved(tmp_path, *words):
    out = tmp_path / "result.json"
    return main(["solve", *map(str, words), "--out", str(out)]), json.loads(out.read_text(encoding="utf-8"))


def test_a_schedule_is_printed_and_written(crowded, tmp_path, capsys):
    status, result = solved(tmp_path, crowded)
    printed = capsys.readouterr()
    assert (status, result["status"], printed.err) == (0, "optimal", "")
    assert "Optimal: 2 of 2 flights" in printed.out and "\x1b" not in printed.out
    for flight in result["flights"]:
        assert flight["points"][0]["time"] == flight["planned_time"] + flight["shift_s"]
        assert flight["points"][-1]["time"] == flight["runway_time"]


def test_a_partial_schedule_gives_reasons_and_offers_a_shift(crowded, tmp_path, capsys):
    status, result = solved(tmp_path, crowded, "--shift", 0)
    (out,) = (flight for flight in result["flights"] if not flight["scheduled"])
    assert (status, result["status"]) == (0, "partial")
    assert out["reason"].startswith("blocked by") and "--smallest-shift" in capsys.readouterr().out
    assert solved(tmp_path, crowded, "--shift", 0, "--smallest-shift")[1]["status"] == "optimal"
    assert "places every flight is 60 s" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("words", "verdict"), [(["--shift", 0, "--require-all"], "infeasible"), (["--time-limit", 0], "unknown")]
)
def test_no_schedule_is_status_3_with_a_file(crowded, tmp_path, capsys, words, verdict):
    status, result = solved(tmp_path, crowded, *words)
    assert (status, result["status"], len(result["flights"])) == (3, verdict, 2)
    assert len(capsys.readouterr().err.splitlines()) == 1


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["nowhere"], "no such project file or example"),
        (["dublin", "--shift", "-5"], "not a number from 0"),
        (["dublin", "--from", "noon"], "ISO 8601"),
        (["dublin", "--from", "2001-01-02", "--to", "2001-01-01"], "is not before"),
        (["dublin", "--traffic", "missing.csv"], "missing.csv"),
        (["dublin", "--out", "missing/result.json"], "there is no folder missing"),
        (["arlanda", "--method", "rta"], "has no routes"),
        (["arlanda", "--shift-step", "1e-9"], "is below 0.1 s"),
    ],
)
def test_bad_input_is_one_message_and_status_2(words, cause, capsys):
    assert main(["solve", *words]) == 2
    (message,) = capsys.readouterr().err.splitlines()
    assert cause in message


@pytest.mark.parametrize(
    ("project", "rules", "tracks", "least"),
    [
        ("dublin", "dublin", None, 37),
        ("oslo", "oslo", None, 58),
        ("oslo-shortcuts", "oslo", None, 58),
        ("dublin", "dublin", "EIDW_PM_WEST_dataset_week2.csv.gz", 23),
        ("dublin", "dublin", "EIDW_20180101.so6.gz", 300),
    ],
)
def test_the_independent_tool_finds_no_fault(shared, tmp_path, project, rules, tracks, least):
    traffic = ["--traffic", shared / "data" / "tracks" / tracks] if tracks else []
    _, result = solved(tmp_path, project, *traffic)
    words = [sys.executable, shared / "tools" / "check_result.py", tmp_path / "result.json", rules, "120"]
    checked = subprocess.run(words, capture_output=True, text=True)
    assert checked.returncode == 0, checked.stdout
    assert sum(flight["scheduled"] for flight in result["flights"]) >= least


@pytest.mark.parametrize("method", ["rta", "point_merge"])
def test_the_shift_cuts_windows_that_come_from_performance(crowded, tmp_path, method):
    words = crowded, "--method", method, "--horizon", 200
    assert solved(tmp_path, *words)[1]["status"] == "optimal"
    cut = solved(tmp_path, *words, "--shift", 5)[1]
    assert cut["status"] == "partial" and all(abs(flight["shift_s"]) <= 5 for flight in cut["flights"])


def test_required_times_from_the_entry_offer_a_horizon(crowded, tmp_path, capsys):
    assert solved(tmp_path, crowded, "--method", "rta")[1]["status"] == "partial"
    assert "--horizon" in capsys.readouterr().out


def test_the_smallest_shift_of_required_times_holds(crowded, tmp_path, capsys):
    _, result = solved(tmp_path, crowded, "--method", "rta", "--horizon", 200, "--smallest-shift")
    assert "places every flight is 60 s" in capsys.readouterr().out
    assert max(abs(flight["shift_s"]) for flight in result["flights"]) <= 60


def test_the_output_never_replaces_an_input(crowded, capsys):
    assert main(["solve", crowded, "--out", crowded]) == 2
    assert "also an input" in capsys.readouterr().err and open_project(crowded).name == "Test"


@pytest.mark.skipif(sys.platform == "win32", reason="has no /dev/stdout")
def test_a_result_on_standard_output_comes_alone(crowded, capfd):
    assert main(["solve", crowded, "--out", "/dev/stdout"]) == 0
    printed = capfd.readouterr()
    assert json.loads(printed.out)["status"] == "optimal" and "Optimal: 2 of 2" in printed.err


@pytest.mark.parametrize("words", [["export", "schedule", "--out", "out.csv"], ["report", "--out", "out.html"]])
def test_a_saved_schedule_that_fails_the_checker_is_not_shown(crowded, tmp_path, monkeypatch, capsys, words):
    monkeypatch.chdir(tmp_path)
    project = open_project(crowded)
    stricter = replace(project.rules, buffer_s=60.0)
    save_project(replace(project, schedule=api.solve(project), rules=stricter), crowded)
    assert main([words[0], crowded, *words[1:]]) == 0
    assert "The saved schedule no longer holds" in capsys.readouterr().out
