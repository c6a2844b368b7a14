from PySide6.QtCore import QPoint, Qt

from tests.recorded_streams import write_recording
from tmadesk.files.readers.airports import airport_airspace
from tmadesk.gui.editor.new_project import NewProjectDialog
from tmadesk.gui.importing.period_dialog import PeriodDialog

LEFT = Qt.MouseButton.LeftButton
PATIENCE_MS = 120_000


def open_dialog(window, qtbot):
    qtbot.keyClick(window, Qt.Key.Key_N, Qt.KeyboardModifier.ControlModifier)
    return window.findChild(NewProjectDialog)


def test_a_recording_gives_its_airport_and_a_choice_of_designs(window, qtbot, dialogs, tmp_path):
    airport = airport_airspace("ESGG")
    dialogs.answers.append([write_recording(tmp_path / "tracks.csv", airport, airport.runway["21"], (0, 180), 4)])
    dialog = open_dialog(window, qtbot)
    qtbot.mouseClick(dialog.files_button, LEFT)
    qtbot.waitUntil(dialog.read_button.isEnabled, timeout=PATIENCE_MS)
    assert not dialog.create_button.isEnabled()
    qtbot.mouseClick(dialog.read_button, LEFT)
    qtbot.waitUntil(lambda: window.findChild(PeriodDialog) is not None, timeout=PATIENCE_MS)
    qtbot.mouseClick(window.findChild(PeriodDialog).ok, LEFT)
    qtbot.waitUntil(dialog.create_button.isEnabled, timeout=PATIENCE_MS)
    assert "land on runway 21" in dialog.notes.text()
    assert dialog.preview.scene.airspace.point_merges

    qtbot.mouseClick(dialog.designs["tree"], LEFT, pos=QPoint(8, 8))
    qtbot.keyClick(dialog.runway, Qt.Key.Key_Down)
    qtbot.mouseClick(dialog.create_button, LEFT)
    project = window.document.project
    assert (project.airspace.icao, project.settings.method, project.airspace.grid.runway) == ("ESGG", "tree", "03")
    assert len(project.traffic.tracks) == 4
    assert window.document.modified


def test_an_airport_alone_gives_an_empty_chart(window, qtbot):
    dialog = open_dialog(window, qtbot)
    qtbot.keyClicks(dialog.airports.search, "no such place")
    qtbot.waitUntil(lambda: "No airport is known as" in dialog.notes.text(), timeout=PATIENCE_MS)
    dialog.airports.search.clear()
    qtbot.keyClicks(dialog.airports.search, "heathrow")
    qtbot.waitUntil(dialog.create_button.isEnabled, timeout=PATIENCE_MS)
    qtbot.mouseClick(dialog.create_button, LEFT)
    assert set(window.map.scene.airspace.runway) == {"09L", "09R", "27L", "27R"}
