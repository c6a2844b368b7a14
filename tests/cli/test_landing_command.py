import json

import pytest

from tmadesk.cli import main

# Both want time 100, and must be 10 apart. The second is the cheaper to move, and cheaper early than late.
TWO = "2 0\n0 80 100 120 5 5\n99999 10\n0 80 100\n120 1 2 10 99999\n"


def run(tmp_path, text, *words, encoding="utf-8"):
    (tmp_path / "case.txt").write_text(text, encoding=encoding)
    status = main(["landing", str(tmp_path / "case.txt"), "--out", str(tmp_path / "out.json"), *words])
    return status, json.loads((tmp_path / "out.json").read_text()) if status != 2 else None


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_one_runway(tmp_path, capsys, encoding):
    status, result = run(tmp_path, TWO, encoding=encoding)
    assert (status, result["status"], result["objective"], result["bound"]) == (0, "optimal", 10, 10)
    assert result["flights"] == [{"runway": 1, "runway_time": 100}, {"runway": 1, "runway_time": 90}]
    assert "Optimal: objective 10.00" in capsys.readouterr().out


def test_two_runways(tmp_path):
    _, result = run(tmp_path, TWO, "--runways", "2")
    assert result["objective"] == 0 and {flight["runway"] for flight in result["flights"]} == {1, 2}


def test_an_instance_with_no_schedule(tmp_path, capsys):
    status, result = run(tmp_path, "2 0  0 99 100 101 1 1 99999 10  0 99 100 101 1 1 10 99999")
    assert (status, result["status"], result["objective"]) == (3, "infeasible", None)
    assert "no schedule exists" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "does not begin with the number of aircraft"),
        (TWO[:-7], "is cut off: 2 aircraft take 18 numbers, and it has 17"),
        (TWO + "7", "goes on too long"),
        (TWO.replace("99999 10", "99999 ten"), "line 3: expected a number"),
        (TWO.replace("99999 10", "99999 nan"), "line 3: expected a number"),
        (TWO.replace("80 100 120", "130 100 120"), "aircraft 1: its earliest time"),
        (TWO.replace("120 1 2", "120 -1 2"), "aircraft 2: a cost or a separation is negative"),
        ("2.5 0", "does not begin with the number of aircraft"),
    ],
)
def test_bad_files_get_one_message(tmp_path, capsys, text, message):
    assert run(tmp_path, text)[0] == 2
    assert message in capsys.readouterr().err
