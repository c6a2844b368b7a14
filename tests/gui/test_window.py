import errno
import os
from dataclasses import replace

from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QAction, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication

from tests.gui.conftest import PATIENCE_MS, four_flights
from tests.gui.driving import CTRL, LEFT, panel, press
from tmadesk.files.examples import example_files
from tmadesk.files.project import open_project, save_project
from tmadesk.gui import theme
from tmadesk.gui.manual import Manual
from tmadesk.gui.start_page import StartPage
from tmadesk.gui.status import Verdict
from tmadesk.gui.workers import DIED
from tmadesk.model.progress import Progress


def allow_shift(window, seconds):
    window.document.change("Shift", settings=replace(window.document.project.settings, max_shift_s=seconds))


def wait_for_work(qtbot, window):
    qtbot.waitUntil(lambda: not window.solver.busy and not window.pool.jobs, timeout=PATIENCE_MS)


def test_solve_on_edit_answers_the_last_edit_and_without_it_the_result_is_marked_outdated(window, solve, qtbot):
    solve(window)
    allow_shift(window, 60)
    assert not window.solver.busy and "Outdated" in window.findChild(Verdict).text() and window.map.scene.outdated
    press(window.toolbar, "Solve on edit")
    qtbot.waitUntil(lambda: any(job.key == "solve" for job in window.pool.jobs))
    stale = next(job for job in window.pool.jobs if job.key == "solve")
    allow_shift(window, 180)
    wait_for_work(qtbot, window)
    assert stale.cancelled and window.document.settled and window.document.solved.settings.max_shift_s == 180
    assert "Optimal" in window.findChild(Verdict).text()


def test_a_better_schedule_is_drawn_as_it_comes_and_cancel_keeps_it(window, solve, qtbot):
    interim = replace(solve(window), status="feasible")
    qtbot.keyClick(window, Qt.Key.Key_F5)
    window.pool.jobs[-1].on_progress(Progress("Improving", schedule=interim))
    assert window.map.scene.schedule is interim and not window.document.settled
    qtbot.keyClick(window, Qt.Key.Key_F5, Qt.KeyboardModifier.ShiftModifier)
    assert not window.solver.busy and window.document.settled
    assert (
        window.document.schedule.assignments == interim.assignments and "stopped" in window.document.schedule.notes[-1]
    )


def test_a_design_that_cannot_be_solved_is_explained_without_a_dialog(window, qtbot, dialogs):
    window.document.change("Trees", settings=replace(window.document.project.settings, method="tree"))
    qtbot.keyClick(window, Qt.Key.Key_F5)
    wait_for_work(qtbot, window)
    banner = panel(window, "Schedule").banner
    assert "grid" in banner.message.text() and banner.isVisible() and not dialogs.shown


def test_a_command_takes_in_what_is_being_typed_and_undo_works_from_a_field(window, qtbot):
    entry = panel(window, "Settings").forms[0].editors["settings.max_shift_s"]
    entry.setFocus()
    entry.selectAll()
    qtbot.keyClicks(entry, "45")
    qtbot.keyClick(entry, Qt.Key.Key_F5)
    assert window.document.project.settings.max_shift_s == 45
    qtbot.keyClick(entry, Qt.Key.Key_Z, CTRL)
    assert not window.document.modified


def test_a_dead_worker_gives_a_message_and_loses_nothing(window, qtbot, dialogs):
    allow_shift(window, 60)
    window.pool.submit("os:_exit", 1, title="Dying")
    wait_for_work(qtbot, window)
    assert dialogs.shown == [DIED] and window.document.project.settings.max_shift_s == 60


def test_a_full_disk_gives_a_message_and_keeps_the_old_file_and_the_window(
    window, qtbot, dialogs, tmp_path, monkeypatch
):
    dialogs.answers.append(path := tmp_path / "mine.tmadesk")
    qtbot.keyClick(window, Qt.Key.Key_S, CTRL)
    allow_shift(window, 60)

    def no_room(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", no_room)
    dialogs.answers.append("Save")
    assert not window.close()
    assert os.strerror(errno.ENOSPC) in dialogs.shown[-1] and window.isWindowModified()
    assert open_project(path).settings.max_shift_s == 120


def test_unsaved_work_is_asked_about_and_a_bad_file_leaves_it_as_it_was(window, dialogs, tmp_path):
    allow_shift(window, 60)
    assert not window.close() and not window.filing.open_file("dublin")
    (bad := tmp_path / "cut.tmadesk").write_text('{"format": "tmadesk project", ')
    dialogs.answers.append("Discard")
    assert not window.filing.open_file(bad)
    assert "cut.tmadesk" in dialogs.shown[-1] and window.document.project.settings.max_shift_s == 60
    dialogs.answers.append("Discard")
    assert window.close()


def test_work_is_recovered_after_a_crash_but_not_from_a_living_window(make_window, qtbot, dialogs, tmp_path):
    crashed, later = make_window(), make_window()
    crashed.document.mark_saved(origin := tmp_path / "mine.tmadesk")
    allow_shift(crashed, 240)
    qtbot.waitUntil(crashed.autosave.draft.file.exists, timeout=PATIENCE_MS)
    assert not later.filing.offer_recovery() and not dialogs.shown

    crashed.autosave.draft.file.with_suffix(".lock").unlink()  # as when its process has gone
    dialogs.answers.append("Recover")
    assert later.filing.offer_recovery()
    assert (later.document.project.settings.max_shift_s, later.document.path) == (240, origin)
    assert later.document.modified and later.autosave.draft.file.exists()
    assert later.filing.save() and not list(later.autosave.draft.file.parent.glob("*.tmadesk"))


def test_the_start_page_opens_examples_and_dropped_projects_become_recent(window, qtbot, tmp_path):
    save_project(replace(four_flights(), name="Dropped"), path := tmp_path / "R&D.tmadesk")
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(path)])
    rest = Qt.DropAction.CopyAction, data, LEFT, Qt.KeyboardModifier.NoModifier
    QApplication.sendEvent(window, QDragEnterEvent(QPointF(9, 9), *rest))
    QApplication.sendEvent(window, QDropEvent(QPointF(9, 9), *rest))
    qtbot.waitUntil(lambda: window.document.project.name == "Dropped")

    qtbot.keyClick(window, Qt.Key.Key_Home, CTRL)
    page = window.findChild(StartPage)
    assert set(page.cards) == set(example_files())
    page.grab()
    qtbot.mouseClick(page.cards["oslo"], LEFT)
    assert window.document.project.airspace.icao == "ENGM" and window.document.path is None and not page.isVisible()
    qtbot.keyClick(window, Qt.Key.Key_Home, CTRL)
    QApplication.processEvents()
    press(page, " R&&D")
    assert window.document.path == path


def test_docks_and_theme_are_remembered(make_window, qtbot):
    first = make_window()
    first.desk.addDockWidget(Qt.DockWidgetArea.LeftDockWidgetArea, first.desk.docks["Timeline"])
    first.desk.docks["Profile"].close()
    qtbot.keyClick(first, Qt.Key.Key_L, CTRL)
    qtbot.keyClick(first, Qt.Key.Key_0, CTRL)
    assert not any(dock.isVisible() for dock in first.desk.docks.values())
    first.close()
    desk = make_window().desk
    assert desk.dockWidgetArea(desk.docks["Timeline"]) == Qt.DockWidgetArea.LeftDockWidgetArea
    assert desk.docks["Schedule"].isVisible() and not desk.docks["Profile"].isVisible() and theme.current().dark


def test_every_panel_fits_the_smallest_screen_and_no_two_commands_share_a_key(window):
    for title in (*window.desk.docks, *window.desk.tab_icons):
        panel(window, title)
    least = window.minimumSizeHint()
    assert least.width() <= 1366 and least.height() <= 700
    keys = [key.toString() for action in window.findChildren(QAction) for key in action.shortcuts()]
    assert sorted(keys) == sorted(set(keys))


def test_the_manual_opens_offline_with_search_and_links(window, qtbot):
    qtbot.keyClick(window, Qt.Key.Key_F1)
    manual = window.findChild(Manual)
    assert manual.isVisible() and manual.page.toPlainText().startswith("The window")
    manual.page.anchorClicked.emit(QUrl("point-merge.md"))
    assert manual.page.toPlainText().startswith("Point merge")
    qtbot.keyClicks(manual.search, "autosave")
    assert manual.page.textCursor().selectedText().lower() == "autosave"
