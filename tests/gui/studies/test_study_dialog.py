from dataclasses import replace

import psutil
import pytest
from PySide6.QtTest import QTest

from tests.builders import arrival
from tests.gui.driving import LEFT, press, type_into
from tests.studying import bunch, is_alive
from tmadesk.files.project import save_project
from tmadesk.gui.studies.dialog import StudyDialog
from tmadesk.model.traffic import Traffic

PATIENCE_MS = 120_000


def open_study(window, title):
    next(action for action in window.menus["Study"].actions() if action.text().startswith(title)).trigger()
    dialog = window.findChild(StudyDialog)
    type_into(dialog.form.editors["workers"], "1")
    return dialog


@pytest.fixture
def run(qtbot):
    def press_run(dialog):
        press(dialog, "Run")
        assert dialog.bar.isVisible() and not dialog.run.isEnabled()
        qtbot.waitUntil(lambda: dialog.job is None, timeout=PATIENCE_MS)
        return dialog.view

    return press_run


def test_a_study_is_run_shown_saved_and_marked_when_outdated(make_window, run, dialogs, qtbot, tmp_path):
    window = make_window(bunch("point_merge"))
    dialog = open_study(window, "Entry shift")
    assert not dialog.form.editors["seeds"].isVisible() and not dialog.save_table.isEnabled()
    type_into(dialog.form.editors["largest_shift_s"], "120")
    view = run(dialog)
    assert "all 3 flights fit from a shift of 120 s" in view.finding.text() and len(view.plots) == 4
    assert [row[3] for row in view.table.texts[:3]] == ["1", "2", "3"]

    dialogs.answers += [tmp_path / "a.csv", tmp_path / "missing" / "a.csv", tmp_path / "a.png"]
    for text in ("Save the table…", "Save the table…", "Save the charts…"):
        press(dialog, text)
    qtbot.waitUntil((tmp_path / "a.png").exists, timeout=PATIENCE_MS)
    assert (tmp_path / "a.csv").read_text().startswith("shift_s,light_share")
    assert any("cannot be written" in text for text in dialogs.shown)

    assert not dialog.banner.isVisible()
    window.document.change("Buffer", rules=replace(window.document.project.rules, buffer_s=5))
    assert dialog.banner.isVisible()
    QTest.mouseClick(dialog.choice.viewport(), LEFT, pos=dialog.choice.visualItemRect(dialog.choice.item(1)).center())
    assert view.outcome is None and dialog.form.editors["seeds"].isVisible() and not dialog.banner.isVisible()


def test_cancel_leaves_no_process_of_the_study(make_window, pool, qtbot, dialogs):
    dialog = open_study(make_window(bunch("point_merge")), "Capacity")
    type_into(dialog.form.editors["seeds"], "1000")
    press(dialog, "Run")
    qtbot.waitUntil(lambda: "of 1000 seeds done" in dialog.stage.text(), timeout=PATIENCE_MS)
    started = [child.pid for pid in pool.process_ids for child in psutil.Process(pid).children(recursive=True)]
    press(dialog, "Cancel")
    qtbot.waitUntil(lambda: not any(map(is_alive, started)), timeout=PATIENCE_MS)
    assert started and dialog.run.isEnabled() and dialog.view.outcome is None and not dialogs.shown


def test_a_batch_takes_a_recording_and_another_design_and_resumes(make_window, run, dialogs, tmp_path):
    dialog = open_study(make_window(bunch("point_merge")), "Hour by hour")
    flights = "".join(f"F{n},A320,WEST,2024-05-01T{12 + n // 2}:00:{n}0\n" for n in range(4))
    (tmp_path / "day.csv").write_text("callsign,type,entry,time\n" + flights)
    save_project(bunch("point_merge", max_shift_s=0), tmp_path / "<b>tight.tmadesk")
    dialogs.answers += [[tmp_path / "day.csv"], tmp_path / "<b>tight.tmadesk"]
    QTest.mouseClick(dialog.batch.choose, LEFT)
    QTest.mouseClick(dialog.batch.add, LEFT)
    totals = [(row[0], row[1], row[5]) for row in run(dialog).table.texts]
    assert totals == [("Test", "2", "4"), ("<b>tight", "2", "2")]
    assert "4 of 4 results came from an earlier run" in run(dialog).notes.text()
    dialog.view.full.setChecked(True)
    assert [row[0] for row in dialog.view.table.texts[::2]] == ["2024-05-01 12:00", "2024-05-01 13:00"]


def test_a_study_that_cannot_run_says_why(make_window, run, dialogs):
    project = replace(bunch("point_merge"), traffic=Traffic("", (arrival("STRAY", None),)))
    assert run(open_study(make_window(project), "Capacity")).outcome is None
    assert "no arrival can be placed" in dialogs.shown[-1]
