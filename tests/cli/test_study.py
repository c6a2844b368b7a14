import csv
from dataclasses import replace

import pytest

from tests.studying import bunch
from tmadesk.cli import main
from tmadesk.files.project import save_project
from tmadesk.model.project import Variant


@pytest.fixture
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    tight = bunch("point_merge", max_shift_s=0)
    save_project(replace(tight, variants=(Variant("Kept", tight.airspace, tight.rules, tight.settings),)), "p.tmadesk")
    save_project(tight, "other.tmadesk")


def rows(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def test_a_study_prints_its_table_and_finding_and_writes_its_files(project, tmp_path, capsys):
    flags = "--shift 120 --up-to 1 --entry-error 0 --wind-error 0 --runs 10 --workers 1 --out r.csv --plot r.svg"
    assert main(["study", "robustness", "p.tmadesk", *flags.split()]) == 0
    printed = capsys.readouterr()
    lines = printed.out.splitlines()
    assert lines[0].startswith("Buffer, s  Spacing lost, %") and lines[1].split()[:4] == ["0", "0.0", "0.0", "3"]
    assert lines[-1].startswith("With no buffer an arrival has a chance of 0.0%") and not printed.err
    assert [(row["buffer_s"], row["runs"]) for row in rows(tmp_path / "r.csv")] == [("0", "10"), ("1", "10")]
    assert "Chance that an arrival is in a loss" in (tmp_path / "r.svg").read_text()


def test_a_batch_takes_variants_and_projects_with_the_given_settings_and_resumes(project, tmp_path, capsys):
    words = ["study", "batch", "p.tmadesk", "--design", "Kept", "other.tmadesk", "--shift", "120", "--workers", "1"]
    assert main([*words, "--out", "b.csv"]) == 0
    first = rows(tmp_path / "b.csv")
    assert [(row["design"], row["placed"]) for row in first] == [("Test", "3"), ("Kept", "3"), ("other.tmadesk", "3")]
    assert main([*words, "--out", "b.csv"]) == 0
    assert "3 of 3 results came from an earlier run" in capsys.readouterr().out and rows(tmp_path / "b.csv") == first


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("", "STUDY"),
        ("speed p.tmadesk", "invalid choice"),
        ("shift p.tmadesk --seeds 3", "unrecognized"),
        ("capacity p.tmadesk --seeds 0", "whole number from 1"),
        ("shift p.tmadesk --light 101", "from 0 to 100"),
        ("shift p.tmadesk --plot a.gif", ".png or .svg"),
        ("shift p.tmadesk --plot missing/a.png", "there is no folder"),
        ("batch p.tmadesk --design Lost", "the variants are Kept"),
        ("batch p.tmadesk --design oslo", "another airport"),
    ],
)
def test_bad_usage_gets_one_message_before_any_work(project, capsys, words, message):
    assert main(["study", *words.split()]) == 2
    printed = capsys.readouterr()
    assert message in printed.err and printed.err.count("\n") == 1 and not printed.out
