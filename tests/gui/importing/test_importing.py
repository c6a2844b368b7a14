from dataclasses import replace

import numpy as np
import polars as pl
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication

from tests.builders import NOON, small_airspace
from tests.recordings import FLIGHT_LIST, FORMATS, era5_file, landing, reports, saved, small_hour, spelled
from tmadesk.files.readers.mapping import read_mapping
from tmadesk.gui.importing import ask_for_traffic, tasks
from tmadesk.gui.importing.mapping_dialog import MappingDialog
from tmadesk.gui.importing.period_dialog import PeriodDialog
from tmadesk.gui.importing.wind import WindDisplay
from tmadesk.model.project import Conditions, Wind
from tmadesk.model.units import KT

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
PATIENCE_MS = 120_000
AIRSPACE = small_airspace()
ROWS = reports([*small_hour(AIRSPACE), landing(AIRSPACE, "SAS4", "400004", 3 * 3600)])


@pytest.fixture
def wait_for(qtbot, window, dialogs):
    def shown(kind):
        def visible():
            return [dialog for dialog in window.findChildren(kind) if dialog.isVisible()]

        qtbot.waitUntil(lambda: bool(visible()) or not window.pool.jobs, timeout=PATIENCE_MS)
        assert visible(), dialogs.shown
        return visible()[0]

    return shown


def drop(window, paths):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
    for kind in (QDragEnterEvent, QDropEvent):
        QApplication.sendEvent(window, kind(QPointF(400, 300), Qt.DropAction.CopyAction, data, LEFT, PLAIN))
    QApplication.processEvents()


def callsigns(window):
    return [flight.callsign for flight in window.document.project.traffic.flights]


def test_import_from_the_menu_offers_the_busiest_hour_and_is_one_undo_step(qtbot, window, dialogs, wait_for, tmp_path):
    before = window.document.project
    dialogs.answers.append(saved(tmp_path, FORMATS["pair"](ROWS)))
    qtbot.keyClick(window, Qt.Key.Key_I, Qt.KeyboardModifier.ControlModifier)
    dialog = wait_for(PeriodDialog)
    assert (dialog.busiest.text(), dialog.everything.text()) == ("Busiest hour (3)", "All (4)")
    qtbot.mouseClick(dialog.busiest, LEFT)
    qtbot.keyClick(dialog, Qt.Key.Key_Return)
    assert callsigns(window) == ["EIN1", "DLH2", "RYR3"]
    assert len(window.document.project.traffic.tracks) == 3
    window.document.undo_stack.undo()
    assert window.document.project == before


def test_the_chart_picks_the_period_and_a_database_adds_types(qtbot, window, dialogs, wait_for, drag, tmp_path):
    drop(window, saved(tmp_path, FORMATS["opensky csv"](ROWS)))
    dialogs.answers.append(saved(tmp_path, {"db.csv": "icao24,typecode\n400004,B744\n"})[0])
    qtbot.mouseClick(wait_for(PeriodDialog).types, LEFT)
    dialog = wait_for(PeriodDialog)

    def at(minutes):
        return QPointF(dialog.chart.x_of(NOON + 60 * minutes), 80).toPoint()

    qtbot.mouseClick(dialog.chart, LEFT, PLAIN, at(90))
    assert dialog.period == (NOON + 3600, NOON + 7200)
    assert not dialog.ok.isEnabled()
    drag(dialog.chart, at(12), at(187))
    qtbot.keyClick(dialog.chart, Qt.Key.Key_Right)
    assert dialog.period == (NOON + 15 * 60, NOON + 195 * 60)
    qtbot.mouseClick(dialog.ok, LEFT)
    assert [(flight.callsign, flight.wake) for flight in window.document.project.traffic.flights] == [("SAS4", "H")]


def test_a_guess_is_corrected_and_remembered_but_for_its_date(qtbot, window, dialogs, wait_for, tmp_path):
    table = ROWS.select(
        when=spelled("%H:%M:%S"), who="callsign", y="latitude", x="longitude", alt=pl.lit(1), a="altitude"
    )
    paths = saved(tmp_path, {"<b>radar.csv": table.write_csv()})
    drop(window, paths)
    dialog = wait_for(MappingDialog)
    assert "have no date" in dialog.banner.message.text()
    assert [box.currentData() for box in dialog.roles] == [
        "time",
        "callsign",
        "latitude",
        "longitude",
        "altitude",
        None,
    ]
    qtbot.keyClicks(dialog.roles[5], "Alt")
    qtbot.keyClicks(dialog.units[5], "ft")
    assert dialog.roles[4].currentData() is None
    qtbot.keyClicks(dialog.date, "1 May")
    qtbot.mouseClick(dialog.ok, LEFT)
    assert dialog.isVisible() and "not written like" in dialog.banner.message.text()
    dialog.date.clear()
    qtbot.keyClicks(dialog.date, "2024-05-01")
    dialogs.answers.append(tmp_path / "mapping.json")
    qtbot.mouseClick(dialog.save, LEFT)
    assert read_mapping(tmp_path / "mapping.json") == dialog.mapping
    qtbot.mouseClick(dialog.ok, LEFT)
    qtbot.mouseClick(wait_for(PeriodDialog).ok, LEFT)
    assert callsigns(window) == ["EIN1", "DLH2", "RYR3", "SAS4"]
    drop(window, paths)
    again = wait_for(MappingDialog)
    assert (again.mapping.columns["altitude"], again.mapping.date) == ("a", None)
    again.reject()
    drop(window, saved(tmp_path, {"dated.csv": table.with_columns(when="2024-05-02 " + pl.col("when")).write_csv()}))
    assert wait_for(PeriodDialog).period[0] > NOON + 86400


def test_a_cut_off_file_or_a_cancel_leaves_the_project_as_it_was(qtbot, window, dialogs, wait_for, tmp_path):
    drop(window, saved(tmp_path, {"a.json": FORMATS["traffic json"](ROWS)["traffic.json"][:5000]}))
    qtbot.waitUntil(lambda: bool(dialogs.shown), timeout=PATIENCE_MS)
    assert "a.json, line 1" in dialogs.shown[0] and "cut off" in dialogs.shown[0]
    drop(window, saved(tmp_path, {"list.csv": FLIGHT_LIST}))
    qtbot.keyClick(wait_for(PeriodDialog), Qt.Key.Key_Escape)
    assert window.document.undo_stack.count() == 0


def test_traffic_can_be_asked_for_without_touching_the_project(qtbot, window, wait_for, tmp_path):
    found, bare = [], replace(AIRSPACE, entries=(), routes=())
    ask_for_traffic(window, saved(tmp_path, FORMATS["so6"](ROWS)), bare, found.append)
    qtbot.mouseClick(wait_for(PeriodDialog).ok, LEFT)
    assert [flight.entry for flight in found[0].traffic.flights] == [None] * 4
    assert window.document.undo_stack.count() == 0


def test_the_tracks_of_a_long_recording_wait_for_the_period(tmp_path, monkeypatch):
    monkeypatch.setattr(tasks, "MOST_SAMPLES", 100)
    request = tasks.Request(saved(tmp_path, FORMATS["so6"](ROWS)), AIRSPACE, Conditions())
    whole, hour = tasks.read(request), tasks.read(replace(request, period=(NOON, NOON + 3600)))
    assert (len(whole.imported.traffic.flights), whole.imported.traffic.tracks, whole.has_tracks) == (4, {}, False)
    assert len(hour.imported.traffic.tracks) == 3


def test_dropped_weather_is_checked_for_cover_and_drawn(qtbot, window, dialogs, tmp_path):
    layer, plain = window.findChild(WindDisplay).layer, window.map.grab().toImage()
    drop(window, [era5_file(tmp_path / "far.nc", np.arange(3.0), np.arange(3.0))])
    qtbot.waitUntil(lambda: bool(dialogs.shown), timeout=PATIENCE_MS)
    assert "does not cover the airport" in dialogs.shown[0]
    assert window.document.project.conditions.weather_file is None
    drop(window, [era5_file(tmp_path / "near.nc", np.arange(48.0, 53), np.arange(7.0, 14))])
    qtbot.waitUntil(lambda: layer.field is not None, timeout=PATIENCE_MS)
    assert window.document.project.conditions.weather_file.endswith("near.nc")
    assert window.map.grab().toImage() != plain
    assert layer.tip(window.map.scene, 0, 0, 1).startswith("FL100: 25")


def test_a_typed_wind_is_drawn_at_the_chosen_level(qtbot, window):
    winds = (Wind(0.0, 200.0, 10 * KT), Wind(5000.0, 300.0, 65 * KT))
    window.document.change("Wind", conditions=Conditions(winds, isa_offset_k=5))
    levels = next(action.menu() for action in window.menus["View"].actions() if action.text() == "Wind level")
    levels.actions()[-1].trigger()
    layer = window.findChild(WindDisplay).layer
    qtbot.waitUntil(lambda: layer.field is not None, timeout=PATIENCE_MS)
    assert layer.tip(window.map.scene, 0, 0, 1) == "FL340: 300° 65 kt, ISA+5"
