from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QColor, QWheelEvent
from PySide6.QtWidgets import QApplication

from tests.builders import NOON, small_airspace, small_project
from tests.recorded_streams import recorded_traffic
from tmadesk.files.project import open_project
from tmadesk.gui import theme
from tmadesk.gui.map.aircraft import Target
from tmadesk.gui.map.data_blocks import block_text
from tmadesk.gui.map.ink import LIGHT
from tmadesk.gui.map.layer import Layer
from tmadesk.gui.map.margins import round_number
from tmadesk.gui.map.page import MapPage
from tmadesk.gui.map.scene import Scene
from tmadesk.gui.map.tracks import flown
from tmadesk.gui.map.view import MapView
from tmadesk.model.geo import Position, travel
from tmadesk.model.schedule import Assignment, Schedule
from tmadesk.model.units import NM
from tmadesk.planning.audit import losses

LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def view(qtbot):
    theme.apply(dark=False)
    qtbot.addWidget(view := MapView())
    view.resize(800, 600)
    view.show()
    return view


def recorded(count=6, gap_s=150, **place):
    airspace = small_airspace(**place)
    traffic = recorded_traffic(airspace, airspace.runways[0], (100, 200, 300), count, gap_s)
    return replace(small_project([], airspace), traffic=traffic)


def colour_at(view, place):
    return view.grab().toImage().pixelColor(view.pixel(place).toPoint())


def layer(view, title):
    return next(each for each in view.layers if each.title == title)


def assert_apart(boxes):
    assert not any(a.intersects(b) for a, b in combinations(boxes, 2))


@pytest.mark.parametrize("example", ["dublin", "oslo-shortcuts"])
def test_labels_never_overlap_at_any_zoom(view, example):
    view.show_scene(Scene(open_project(example)))
    for factor in (0.5, 2, 2, 2):
        view.zoom(factor)
        view.grab()
        assert len(view.label_boxes) > 5
        assert_apart(view.label_boxes)


def test_land_and_sea_are_where_an_atlas_has_them(view):
    view.show_scene(Scene(open_project("dublin")))
    assert colour_at(view, Position(53.45, -7.05)) == LIGHT.land  # County Meath
    assert colour_at(view, Position(53.45, -4.80)) == LIGHT.water  # the Irish Sea


def test_the_wheel_zooms_about_the_pointer_and_a_drag_pans(view, drag):
    view.show_scene(Scene(recorded()))
    at = QPointF(200, 150)
    before, under = view.viewport, view.viewport.to_plane(at)
    no_keys = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
    QApplication.sendEvent(view, QWheelEvent(at, at, QPoint(), QPoint(0, 240), *no_keys, Qt.ScrollPhase(0), False))
    assert view.viewport.m_per_px < before.m_per_px
    drag(view, at, QPointF(500, 300))
    assert view.viewport.to_plane(QPointF(500, 300)) == pytest.approx(under)


def test_slow_layers_are_painted_once_for_a_pan_a_replay_and_a_selection(view):
    class Field(Layer):
        painted = 0

        def paint(self, canvas):
            self.painted += 1
            cells = np.array([[[255, 0, 0, 255]], [[0, 0, 255, 255]]], dtype=np.uint8)
            canvas.image(cells, (60 * NM, -10 * NM, 70 * NM, 10 * NM), smooth=False)

    view.add_layer(field := Field())
    view.show_scene(scene := Scene(recorded(), clock=NOON))
    for step in range(4):
        view.show_scene(replace(scene, clock=NOON + 60 * step, flight_id=f"TST{step}"))
        view.grab()
        view.move_to(view.viewport.panned(QPointF(-30, 0)))
    assert colour_at(view, travel(scene.airspace, 94, 65 * NM)) == QColor("red")
    assert field.painted == 1


def test_a_kept_picture_is_the_same_as_a_fresh_one(view, qtbot):
    project = recorded()
    flight = project.traffic.flights[0]
    schedule = Schedule("feasible", (Assignment(flight, "36", NOON, trajectory=project.traffic.tracks["TST1"]),))
    for scene in (Scene(project, schedule), Scene(project), Scene(recorded(2), schedule), Scene(project, clock=NOON)):
        qtbot.addWidget(fresh := MapView())
        fresh.resize(view.size())
        for each in (view, fresh):
            each.show_scene(scene)
        assert view.grab().toImage() == fresh.grab().toImage()


def test_aircraft_move_with_the_clock_across_the_date_line(view, qtbot):
    project = recorded(lat=-16.7, lon=179.9)
    track = project.traffic.tracks["TST0"]
    for sample in (10, 70):
        view.show_scene(Scene(project, clock=float(track.time[sample])))
        place = Position(track.lat[sample], track.lon[sample])
        assert view.flight_at(view.pointer(view.pixel(place)), layer(view, "Flown aircraft").depth) == "TST0"
    block = block_text(Target.of(flown(view.scene).by_id["TST0"], view.scene.clock))
    assert (block[0], *block[1].split()) == ("TST0", f"{track.altitude_m[70] / 30.48:03.0f}", "230")
    view.show_scene(Scene(project, clock=float(track.time[-1]) + 1))
    assert "TST0" not in [target.track.flight.id for target in layer(view, "Flown aircraft").targets(view.scene)]


def test_data_blocks_keep_apart_and_losses_show_while_they_last(view):
    project = recorded(24, gap_s=15)
    found = losses(project.traffic.tracks, project.rules, project.airspace)
    loss, marks = found[0], layer(view, "Losses of separation, flown")
    view.show_scene(Scene(project, losses={"flown": found}))
    assert view.tip_at(view.pixel(loss)).startswith("Loss of separation, flown: TST")
    for clock, is_shown in ((loss.start - 10, False), (loss.time, True), (loss.end + 10, False), (NOON + 400, None)):
        view.show_scene(Scene(project, clock=clock, losses={"flown": found}))
        view.grab()
        assert is_shown is None or (loss in marks.shown(view.scene)) == is_shown
    assert len(view.block_boxes) > 10
    assert_apart(view.block_boxes)


def test_the_map_follows_the_document_and_its_layer_switches(make_window, qtbot):
    window = make_window(project := recorded())
    view, track = window.map, project.traffic.tracks["TST1"]
    on_track = view.pixel(Position(track.lat[6], track.lon[6])).toPoint()
    qtbot.mouseClick(view, LEFT, pos=on_track)
    assert window.document.selected == view.scene.flight_id == "TST1"
    window.document.clock.seek(NOON + 300)
    assert view.scene.clock == NOON + 300

    menu = window.findChild(MapPage).layers_menu
    menu.aboutToShow.emit()
    next(action for action in menu.actions() if action.text() == "Flown tracks").trigger()
    qtbot.mouseClick(view, LEFT, pos=on_track)
    assert window.document.selected is None


@pytest.mark.parametrize(("most", "round_"), [(0.7, 0.5), (1, 1), (19.9, 10), (20, 20), (499, 200)])
def test_scales_are_round(most, round_):
    assert round_number(most) == pytest.approx(round_)
