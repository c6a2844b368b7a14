"""A designer's first quarter of an hour, by mouse and keys, on a real recording."""

from datetime import UTC, datetime

from PySide6.QtCore import QPointF, Qt
from PySide6.QtWidgets import QApplication

from tests.gui.conftest import PATIENCE_MS
from tests.gui.driving import CTRL, LEFT, choose_from_context_menu, label_of, on_scale, panel, press
from tmadesk.gui.editor.new_project import NewProjectDialog
from tmadesk.gui.editor.toolbox import Toolbox
from tmadesk.gui.importing.period_dialog import PeriodDialog
from tmadesk.model.arcs import arc_of
from tmadesk.planning.checker import faults

END = datetime(2017, 8, 2, 13, 22, tzinfo=UTC).timestamp()
"""Up to here the optimum is quick to prove, so no time limit has a say in the result."""


def accept_proposal(window, files, qtbot, dialogs):
    qtbot.keyClick(window, Qt.Key.Key_N, CTRL)
    new = window.findChild(NewProjectDialog)
    dialogs.answers.append(files)
    qtbot.mouseClick(new.files_button, LEFT)
    qtbot.waitUntil(new.read_button.isEnabled, timeout=PATIENCE_MS)
    qtbot.mouseClick(new.read_button, LEFT)
    qtbot.waitUntil(lambda: window.findChild(PeriodDialog) is not None, timeout=PATIENCE_MS)
    period = window.findChild(PeriodDialog)
    period.pick(period.period[0], END)
    press(period, "Import")
    qtbot.waitUntil(new.create_button.isEnabled, timeout=PATIENCE_MS)
    press(new, "Create")
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)


def test_from_a_recording_to_a_saved_schedule(shared, make_window, qtbot, dialogs, drag, solve, tmp_path):
    window = make_window()
    document, chart = window.document, window.map
    accept_proposal(window, sorted((shared / "data" / "tracks").glob("egll-*")), qtbot, dialogs)
    proposed = document.project.airspace
    assert (proposed.icao, document.project.settings.method) == ("EGLL", "point_merge")
    assert len(document.project.traffic.tracks) == len(document.project.traffic.flights) >= 15

    leg = proposed.point_merges[0].legs[-1].name
    arc = arc_of(proposed, leg)
    grip, centre = chart.pixel(arc.point(0.4)), chart.pixel(arc.centre)
    drag(chart, grip, centre + (grip - centre) * 1.15)
    widened = document.project.airspace
    assert arc_of(widened, leg).radius_m > 1.05 * arc.radius_m

    toolbox = window.findChild(Toolbox)
    qtbot.mouseClick(toolbox.widgetForAction(toolbox.tools["Circle obstacle"]), LEFT)
    drag(chart, QPointF(120, 120), QPointF(150, 120))
    assert len(document.project.airspace.obstacles) == 1
    qtbot.keyClick(chart, Qt.Key.Key_Z, CTRL)
    assert document.project.airspace == widened

    first = solve(window)
    assert not first.left_out
    ladder, chosen = panel(window, "Timeline").ladder, first.sequence[4]
    document.select(chosen.flight.id)
    choose_from_context_menu(ladder, label_of(ladder, chosen.flight.id), "Freeze")
    start = (chosen.runway_time // 60 + 4) * 60
    drag(ladder, on_scale(ladder, start), on_scale(ladder, start + 300))
    assert any(start < a.runway_time < start + 300 for a in first.sequence)

    second = solve(window)
    frozen = second.assignment[chosen.flight.id]
    assert abs(frozen.runway_time - chosen.runway_time) <= 1 and frozen.route == chosen.route
    assert not any(start + 0.01 < a.runway_time < start + 299.99 for a in second.sequence)

    dialogs.answers.append(path := tmp_path / "heathrow.tmadesk")
    qtbot.keyClick(window, Qt.Key.Key_S, CTRL)
    assert window.close()
    later = make_window()
    dialogs.answers.append(path)
    qtbot.keyClick(later, Qt.Key.Key_O, CTRL)
    QApplication.processEvents()
    reopened = later.document
    assert reopened.settled and not reopened.modified and not faults(reopened.project, reopened.schedule)
    assert panel(later, "Schedule").table.texts == panel(window, "Schedule").table.texts
    assert [(a.flight.id, a.route, round(a.runway_time, 3)) for a in reopened.schedule.sequence] == [
        (a.flight.id, a.route, round(a.runway_time, 3)) for a in second.sequence
    ]
