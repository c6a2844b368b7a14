"""Projects as releases saved them. Every later release opens them whole, so the files in saved/ never change."""

import json
from pathlib import Path

import pytest

from tmadesk.files.project import VERSION, open_project, save_project
from tmadesk.model.units import FT, KT, NM
from tmadesk.planning.checker import faults

FOLDER = Path(__file__).parent / "saved"
SAVED = sorted(FOLDER.glob("*.tmadesk"))


def values(content):
    if isinstance(content, dict | list):
        return [v for item in (content.values() if isinstance(content, dict) else content) for v in values(item)]
    return [round(content, 4) if isinstance(content, float) else content]


def test_each_version_has_a_saved_project():
    assert {json.loads(path.read_bytes())["version"] for path in SAVED} == set(range(1, VERSION + 1))


@pytest.mark.parametrize("path", SAVED, ids=lambda path: path.stem)
def test_nothing_is_lost_and_the_result_still_holds(path, tmp_path):
    project = open_project(path)
    save_project(project, tmp_path / "again.tmadesk")
    old, new = (json.loads(file.read_bytes()) | {"version": 0} for file in (path, tmp_path / "again.tmadesk"))
    assert set(values(old)) <= set(values(new))
    assert project.schedule.sequence and faults(project, project.schedule) == []


def test_version_1_keeps_its_meaning():
    project = open_project(FOLDER / "v1-point-merge.tmadesk")
    airspace, recorded = project.airspace, project.traffic.flight["B2"]
    assert (airspace.leg["Inner"][1].level_m, airspace.obstacles[0].radius_m) == (8000 * FT, 4 * NM)
    assert (recorded.time, recorded.entry_state.cas_mps) == (1_714_564_860, 220 * KT)
    assert (project.wishes[0].flight_id, project.variants[0].name, list(project.traffic.tracks)) == (
        "Å1",
        "Plain",
        ["B2"],
    )
    assert project.schedule.assignment["Å1"].runway == "36R"
    assert len(open_project(FOLDER / "v1-tree.tmadesk").schedule.trees) == 2
