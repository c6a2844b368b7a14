import csv
from dataclasses import replace

import pytest

from tests.studying import METHODS, InlinePool, bunch
from tmadesk.analysis.studies import capacity
from tmadesk.analysis.studies.options import Options
from tmadesk.analysis.studies.pool import Failure
from tmadesk.files.studies import STUDIES
from tmadesk.files.studies.running import run_study
from tmadesk.model.errors import InputError
from tmadesk.model.project import Variant
from tmadesk.model.traffic import Traffic

QUICK = Options(largest_shift_s=2, light_share=0.5, seeds=2, largest_buffer_s=2, runs=10)
FINDINGS = {
    "shift": "With the traffic's own 0% of light arrivals, all 2 flights fit from a shift of 0 s",
    "capacity": "movements an hour of this mix at random times (median of 2 seeds",
    "robustness": "With no buffer an arrival has a chance of",
    "horizon": "Times assigned at the entry schedule",
    "batch": "Over 1 hour, =A places 2 of 2 flights",
}


@pytest.fixture(autouse=True)
def small_hours(monkeypatch):
    monkeypatch.setattr(capacity, "MOST", 8)


def run(name, project, options=QUICK, pool=None):
    designs = [Variant(design, project.airspace, project.rules, project.settings) for design in ("=A", "B")]
    return run_study(name, project, options, pool or InlinePool(), designs)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", STUDIES)
def test_each_study_works_for_each_method(name, method, tmp_path):
    outcome = run(name, bunch(method, 2, apart_s=300))
    assert FINDINGS[name] in outcome.finding and not any("No result" in note for note in outcome.notes)
    assert len(outcome.charts) >= 2 and all(low < high for low, high in (chart.y_range for chart in outcome.charts))
    outcome.sheet.write(tmp_path / "a.csv")
    rows = list(csv.DictReader((tmp_path / "a.csv").read_text().splitlines()))
    assert len(rows) == len(outcome.sheet.records) >= 2 and rows[0].get("design", "'=A") == "'=A"


class FailingFirst(InlinePool):
    def _beats(self, tasks, patience_s):
        for results in super()._beats(tasks, patience_s):
            yield [(index, result if index or len(tasks) == 1 else Failure("it died")) for index, result in results]


@pytest.mark.parametrize("name", STUDIES)
def test_a_failed_trial_keeps_its_row_and_is_named(name):
    outcome = run(name, bunch("point_merge", 2, apart_s=300), pool=FailingFirst())
    assert outcome.sheet.records[0]["remark"] == "it died" and outcome.notes[0].endswith(": it died.")


@pytest.mark.parametrize("name", STUDIES)
def test_running_out_of_time_is_said_in_the_finding_itself(name):
    outcome = run(name, bunch("point_merge", 2), replace(QUICK, time_limit_s=0))
    assert not any(record["proven"] for record in outcome.sheet.records)
    assert any("time limit of 0 s" in note for note in outcome.notes)
    assert "at least" in outcome.finding or "time limit" in outcome.finding


@pytest.mark.parametrize("name", STUDIES)
def test_a_project_with_no_traffic_is_refused(name):
    with pytest.raises(InputError, match="at least one arrival"):
        run(name, replace(bunch("point_merge"), traffic=Traffic()))
