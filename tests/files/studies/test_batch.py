from dataclasses import replace

import pytest

from tests.builders import NOON, arrival, departure, small_airspace, small_project
from tests.studying import InlinePool
from tmadesk.analysis.studies import batch
from tmadesk.analysis.studies.options import Options
from tmadesk.files.studies.journal import HEADING
from tmadesk.files.studies.running import run_study
from tmadesk.model.airspace import Route
from tmadesk.model.errors import InputError
from tmadesk.model.project import Conditions, Settings, Variant, Wind
from tmadesk.model.rules import Rules

FLIGHTS = [arrival("A", "WEST"), arrival("B", "WEST", 10), arrival("C", "EAST", 3600), departure("OUT", 4 * 3600)]
LOOSE = Variant("Loose", small_airspace(), Rules(), Settings())
TIGHT = replace(LOOSE, name="Tight", settings=Settings(max_shift_s=0))


@pytest.fixture
def run(tmp_path):
    def run_batch(flights=FLIGHTS, designs=(LOOSE, TIGHT), pool=None, **more):
        pool = pool or InlinePool()
        return run_study("batch", small_project(flights, **more), Options(), pool, designs, tmp_path / "j"), pool.ran

    return run_batch


def figures(outcome):
    return [[c.value(record) for c in outcome.sheet.columns if c.name != "solve_s"] for record in outcome.sheet.records]


def test_each_hour_with_a_flight_is_solved_for_each_design(run):
    outcome, _ = run()
    found = [(record["hour"].hour, record["design"], record["placed"]) for record in outcome.sheet.records]
    assert found == [(12, "Loose", 2), (12, "Tight", 1), *((h, d, 1) for h in (13, 16) for d in ("Loose", "Tight"))]
    assert "Over 3 hours, Loose places 4 of 4 flights" in outcome.finding and "Tight places 3 of 4" in outcome.finding


def test_it_resumes_after_an_interruption_that_cut_a_line_off(run, tmp_path):
    def interrupt(progress):
        if progress.fraction > 0.6:
            raise KeyboardInterrupt

    whole, _ = run()
    (journal := tmp_path / "j").unlink()
    with pytest.raises(KeyboardInterrupt):
        run(pool=InlinePool(interrupt))
    journal.write_bytes(journal.read_bytes()[:-20])
    resumed, ran = run()
    assert ran == 3 and "3 of 6 results came from an earlier run" in resumed.notes[0]
    assert figures(resumed) == figures(whole) == figures((again := run())[0]) and again[1] == 0


def test_only_what_a_change_touches_is_solved_again(run):
    run()
    moved = [*FLIGHTS[:2], replace(FLIGHTS[2], time=NOON + 3601), FLIGHTS[3]]
    outcome, ran = run(moved)
    assert ran == 2 and "The inputs of 2 earlier results have changed" in outcome.notes[1]
    assert run(moved, (LOOSE, replace(TIGHT, rules=Rules(buffer_s=5))))[1] == 3
    assert run(moved, (LOOSE,), conditions=Conditions(winds=(Wind(0, 270, 10),)))[1] == 3


def test_one_bad_hour_is_named_and_tried_again_next_time(run, monkeypatch):
    def solve_but_not_c(problem, solve=batch.solve):
        return 1 / 0 if "C" in problem.project.traffic.flight else solve(problem)

    with monkeypatch.context() as patch:
        patch.setattr(batch, "solve", solve_but_not_c)
        outcome, _ = run(designs=[LOOSE])
    assert [record["status"] for record in outcome.sheet.records] == ["optimal", "failed", "optimal"]
    assert "Loose at 2024-05-01T13:00:00Z: a fault in the program (ZeroDivisionError" in outcome.notes[0]
    assert "1 hour failed" in outcome.finding and run(designs=[LOOSE])[1] == 1


def test_a_design_with_other_entries_gets_the_flights_at_the_nearest(run):
    airspace = small_airspace()
    routes = (Route("NORTHWEST", ("NORTHWEST", "JOIN"), "Inner"), Route("EAST", ("EAST",), "Outer"))
    other = replace(LOOSE, airspace=replace(airspace, entries=("NORTHWEST", "EAST"), routes=routes))
    assert "places 4 of 4 flights" in run(designs=[other])[0].finding


@pytest.mark.parametrize(
    ("designs", "message"),
    [([], "at least one"), ([LOOSE, LOOSE], "two designs"), ([replace(LOOSE, airspace=small_airspace(40))], "airport")],
)
def test_designs_that_cannot_be_run_are_refused(run, designs, message):
    with pytest.raises(InputError, match=message):
        run(designs=designs)


def test_damaged_lines_are_skipped_and_another_file_is_left_alone(run, tmp_path):
    (journal := tmp_path / "j").write_text(HEADING + '7\n[[], 1, "x", {}]\n["Loose", 1, "x", {"trial": 1}]\n\0\n')
    assert run(designs=[LOOSE])[1] == 3
    journal.write_text("my notes")
    with pytest.raises(InputError, match="not the journal of a batch"):
        run()
    assert journal.read_text() == "my notes"
