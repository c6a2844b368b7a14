"""What docs/command-line.md promises to programs."""

from dataclasses import replace

import pytest

from tmadesk import api


def test_the_documented_program(tmp_path):
    listed = tmp_path / "flights.csv"
    listed.write_text("callsign,type,entry,time\nA1,A320,BAGSO,2024-05-01T16:00\nA2,B738,BAGSO,2024-05-01T16:00\n")
    project, summary = api.with_traffic(api.open_project("dublin"), [str(listed)])
    project = replace(project, settings=replace(project.settings, max_shift_s=180))
    schedule = api.solve(project)
    api.write_result(schedule, str(tmp_path / "result.json"))
    api.save_project(replace(project, schedule=schedule), str(tmp_path / "mine.tmadesk"))
    assert summary and (tmp_path / "result.json").exists()
    assert schedule.status == "optimal" and schedule.objective == schedule.bound
    assert sorted((a.flight.callsign, a.runway, a.reason) for a in schedule.assignments) == [
        ("A1", "28L", None),
        ("A2", "28L", None),
    ]
    assert api.open_project(tmp_path / "mine.tmadesk").schedule.status == "optimal"


def test_bad_input_is_an_input_error():
    with pytest.raises(api.InputError, match="nowhere"):
        api.open_project("nowhere")
