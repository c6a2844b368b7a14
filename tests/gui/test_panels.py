from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtWidgets import QApplication

from tests.builders import NOON, arrival, small_project
from tests.gui.conftest import PATIENCE_MS
from tests.gui.driving import CTRL, LEFT, fill_next_dialog, label_of, panel, press, type_into
from tmadesk.gui.panels.replay import ReplayBar
from tmadesk.model.project import Settings, Wind
from tmadesk.model.rules import PRESETS
from tmadesk.model.units import FT, KT


def click_row(qtbot, table, flight_id):
    area = table.visualRect(table.model().index(table.flight_ids.index(flight_id), 0))
    qtbot.mouseClick(table.viewport(), LEFT, pos=area.center())


def selected_in(table):
    return [table.flight_ids[index.row()] for index in table.selectionModel().selectedRows()]


def test_a_flight_selected_anywhere_is_selected_everywhere(window, solve, qtbot):
    solve(window)
    traffic, schedule = panel(window, "Traffic").table, panel(window, "Schedule").table
    ladder, profile = panel(window, "Timeline").ladder, panel(window, "Profile")

    def click_profile(flight_id):
        line = next(line for line in profile.profiles if line.flight_id == flight_id)
        at = profile.plot.plotItem.vb.mapViewToScene(QPointF(line.to_go_nm[1], line.value[1]))
        qtbot.mouseClick(profile.plot.viewport(), LEFT, pos=profile.plot.mapFromScene(at))

    for flight_id, select in (
        ("ONE", lambda name: click_row(qtbot, traffic, name)),
        ("TWO", lambda name: click_row(qtbot, schedule, name)),
        ("ONE", lambda name: qtbot.mouseClick(ladder, LEFT, pos=label_of(ladder, name).toPoint())),
        ("THREE", click_profile),
    ):
        select(flight_id)
        assert selected_in(traffic) == selected_in(schedule) == [flight_id]
        assert window.map.scene.flight_id == flight_id and profile.caption.text().startswith(flight_id)


def test_flights_are_found_added_and_removed(window, qtbot):
    traffic, flights = panel(window, "Traffic"), window.document.project.traffic.flights
    qtbot.keyClick(window, Qt.Key.Key_F, CTRL)
    qtbot.keyClicks(QApplication.focusWidget(), "b77")
    qtbot.waitUntil(lambda: traffic.table.flight_ids == ["THREE"])
    click_row(qtbot, traffic.table, "THREE")
    window.what_if.fix_runway("THREE", "36")
    qtbot.mouseClick(traffic.remove, LEFT)
    assert "THREE" not in window.document.project.traffic.flight and not window.document.project.wishes

    fill_next_dialog(callsign="<b>NEW", type="at76", time="12:03")
    qtbot.mouseClick(traffic.add, LEFT)
    added = window.document.project.traffic.flight[window.document.selected]
    assert (added.callsign, added.type, added.time, added.entry) == ("<b>NEW", "AT76", NOON + 180, "WEST")
    window.document.undo_stack.setIndex(0)
    assert window.document.project.traffic.flights == flights


def test_settings_wake_winds_and_data_are_each_one_undo_step(window, qtbot, dialogs, tmp_path):
    settings = panel(window, "Settings")
    type_into(settings.forms[0].editors["settings.max_shift_s"], "300")
    qtbot.keyClick(settings.wake.preset, Qt.Key.Key_Down)
    assert window.document.project.rules.wake_s == list(PRESETS.values())[1].wake_s
    QApplication.processEvents()
    type_into(settings.wake.cells[2, 0], "200")
    qtbot.mouseClick(settings.winds.add, LEFT)
    QApplication.processEvents()
    type_into(settings.winds.levels[0]["speed_mps"], "40")
    dialogs.answers.append(tmp_path)
    qtbot.mouseClick(settings.links.choose["anp_folder"], LEFT)
    QApplication.processEvents()

    project = window.document.project
    assert (project.settings.max_shift_s, project.rules.separation_s("H", "L")) == (300, 200)
    assert project.conditions.winds == (Wind(3000 * FT, 270, 40 * KT),)
    assert project.conditions.anp_folder == str(tmp_path) and settings.wake.preset.currentText() == "Your own"
    assert window.document.undo_stack.count() == 6
    window.document.undo_stack.setIndex(0)
    qtbot.waitUntil(lambda: settings.forms[0].editors["settings.max_shift_s"].text() == "120")


def test_the_banner_offers_the_smallest_shift_that_fits_all(make_window, solve, qtbot):
    window = make_window(small_project([arrival("A", "WEST"), arrival("B", "WEST")], settings=Settings(max_shift_s=0)))
    assert len(solve(window).left_out) == 1
    press(panel(window, "Schedule"), "Smallest shift that fits all")
    qtbot.waitUntil(lambda: not window.solver.busy, timeout=PATIENCE_MS)
    # Two flights due at one point together must part by 120 s: 60 s each way.
    assert window.document.project.settings.max_shift_s == 60
    assert window.document.settled and not window.document.schedule.left_out


def test_map_ladder_and_profile_follow_the_replay(window, solve, qtbot):
    schedule, clock, bar = solve(window), window.document.clock, window.findChild(ReplayBar)
    ladder, profile = panel(window, "Timeline").ladder, panel(window, "Profile")
    qtbot.mouseClick(bar.scrubber, LEFT, pos=QPoint(round(bar.scrubber.x_of(NOON + 500)), 10))
    assert clock.time == pytest.approx(NOON + 500, abs=5) and window.map.scene.clock == clock.time
    tracks = [a.trajectory for a in schedule.assignments if a.trajectory]
    heights = [track.at([clock.time]).altitude_m[0] / FT for track in tracks]
    assert sorted(profile.dots.getData()[1]) == pytest.approx(sorted(heights))

    line, start = ladder.sheet.y_of(clock.time), clock.time
    window.map.setFocus()
    qtbot.keyClick(window.map, Qt.Key.Key_Space)
    qtbot.waitUntil(lambda: clock.time > start + 1)
    qtbot.keyClick(window.map, Qt.Key.Key_Space)
    assert not clock.playing and ladder.sheet.y_of(clock.time) == pytest.approx(line)
    qtbot.mouseClick(bar.stop, LEFT)
    assert window.map.scene.clock is None and not len(profile.dots.data)


def test_the_replay_goes_to_a_recorded_loss_of_separation(window, solve, qtbot):
    track = solve(window).assignment["ONE"].trajectory
    traffic = replace(window.document.project.traffic, tracks={"ONE": track, "TWO": track.shifted(10)})
    window.document.change("Import", traffic=traffic)
    bar = window.findChild(ReplayBar)
    qtbot.waitUntil(bar.next_loss.isVisible, timeout=PATIENCE_MS)
    qtbot.mouseClick(bar.next_loss, LEFT)
    assert window.document.clock.time == window.document.losses["flown"][0].time


def test_two_variants_are_solved_and_compared_and_one_is_taken_up(window, qtbot, dialogs):
    document = window.document
    kept = document.project.airspace
    dialogs.answers.append("As drawn")
    qtbot.keyClick(window, Qt.Key.Key_D, CTRL)
    routes = tuple(replace(route, shortcuts=route.waypoints[:1]) for route in kept.routes)
    document.change("Shortcuts", airspace=(changed := replace(kept, routes=routes)))
    page = panel(window, "Variants")
    qtbot.waitUntil(lambda: bool(page.table.texts), timeout=PATIENCE_MS)
    assert [side.map.scene.airspace for side in page.sides] == [kept, changed]
    before, after = next(row for row in page.table.texts if "Distance" in row[0])[1:3]
    assert float(after) < float(before)

    qtbot.mouseClick(page.sides[0].restore, LEFT)
    assert document.project.airspace == kept
    assert [variant.airspace for variant in document.project.variants] == [kept, changed]
