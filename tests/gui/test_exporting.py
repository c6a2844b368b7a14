from PySide6.QtCore import Qt


def choose(qtbot, window, text):
    menu = window.menus["Export"]
    menu.popup(window.mapToGlobal(window.rect().center()))
    (action,) = (action for action in menu.actions() if action.text() == text)
    qtbot.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(action).center())


def test_routes_are_written_at_once_and_the_schedule_only_when_solved(qtbot, window, dialogs, solve, tmp_path):
    choose(qtbot, window, "Schedule…")
    assert "Solve, and then export" in dialogs.shown.pop()
    dialogs.answers += [tmp_path / "routes.kml", tmp_path / "schedule.csv"]
    choose(qtbot, window, "Routes…")
    solve(window)
    choose(qtbot, window, "Schedule…")
    qtbot.waitUntil(lambda: len(list(tmp_path.glob("[rs]*.*"))) == 2, timeout=60_000)
    assert "THREE,arrival,B77W,H,NORTHWEST" in (tmp_path / "schedule.csv").read_text(encoding="utf-8")


def test_a_file_that_cannot_be_written_gets_a_message(qtbot, window, dialogs, tmp_path):
    dialogs.answers.append(tmp_path / "absent" / "routes.geojson")
    choose(qtbot, window, "Routes…")
    qtbot.waitUntil(lambda: "cannot be written" in dialogs.shown[-1], timeout=60_000)
