from dataclasses import replace

import pytest
from PySide6.QtCore import QPointF, Qt

from tests.analysis.tracks import as_recorded
from tests.builders import arrival, departure, small_project
from tmadesk.files.problem import load_problem
from tmadesk.model.project import Settings
from tmadesk.model.rules import Rules
from tmadesk.model.units import FT, NM
from tmadesk.planning.solve import solve as solve_now

LEFT = Qt.MouseButton.LeftButton
PATIENCE_MS = 120_000


@pytest.fixture(scope="module")
def project():
    """Solved, with a recording in which two flights came too close."""
    project = small_project([arrival("ONE", "WEST"), arrival("TWO", "WEST", 20), arrival("FAR", "EAST", 600, "B77W")])
    schedule = solve_now(load_problem(project))
    planned = {a.flight.id: a.trajectory.shifted(-a.shift_s) for a in schedule.assignments}
    tracks = {key: as_recorded(track) for key, track in planned.items()}
    return replace(project, traffic=replace(project.traffic, tracks=tracks), schedule=schedule)


@pytest.fixture
def opened(make_window, project, qtbot):
    window = make_window(project)
    panel = window.show_panel("Comparison")
    qtbot.waitUntil(lambda: bool(panel.summary.table.texts), timeout=PATIENCE_MS)
    return window, panel


def turn_to(qtbot, panel, page):
    bar = panel.tabs.tabBar()
    qtbot.mouseClick(bar, LEFT, pos=bar.tabRect(panel.tabs.indexOf(page)).center())
    return page


def export(window, words):
    next(action for action in window.menus["Export"].actions() if words in action.text()).trigger()


def test_the_table_follows_the_schedule(opened, qtbot, solve):
    window, panel = opened
    rows = {cells[0].strip(): cells[1:] for cells in panel.summary.table.texts}
    assert int(rows["Losses of separation"][0]) > int(rows["Losses of separation"][1]) == 0
    assert "The 3 arrivals burn" in panel.summary.verdict.text()
    traffic = window.document.project.traffic
    window.document.change("Remove", traffic=replace(traffic, flights=traffic.flights[:2]))
    qtbot.waitUntil(lambda: not panel.tabs.isEnabled())
    assert panel.banner.message.text().startswith("Solve")
    solve(window)
    qtbot.waitUntil(lambda: "The 2 arrivals burn" in panel.summary.verdict.text(), timeout=PATIENCE_MS)


def test_a_click_on_a_dot_selects_its_flight_in_every_plot(opened, qtbot):
    window, panel = opened
    page = turn_to(qtbot, panel, panel.efficiency)
    qtbot.waitUntil(lambda: len(page.plots) >= 7)
    plot = next(plot for plot in page.plots if plot.chart.key == "fuel")
    qtbot.wait(20)
    box = plot.chart.boxes[0]
    heavy = box.ids.index("FAR")
    dot = plot.mapFromScene(plot.plotItem.vb.mapViewToScene(QPointF(box.values[heavy], box.offsets[heavy])))
    qtbot.mouseClick(plot.viewport(), LEFT, pos=dot)
    assert window.document.selected == "FAR"
    assert len(page.plots[0].highlights) == 2
    assert len(turn_to(qtbot, panel, panel.flights).table.selectionModel().selectedRows()) == 1


def test_a_double_click_on_a_loss_replays_it_on_the_map(opened, qtbot):
    window, panel = opened
    table = turn_to(qtbot, panel, panel.losses).table
    assert table.texts[0][2] == "ONE and TWO"
    place = table.visualRect(table.model().index(0, 2)).center()
    qtbot.mouseClick(table.viewport(), LEFT, pos=place)
    qtbot.mouseDClick(table.viewport(), LEFT, pos=place)
    assert window.map.isVisible()
    assert window.document.clock.time is not None
    assert window.document.selected == "TWO"


def test_noise_and_time_to_final_take_turns_on_the_map(opened, qtbot):
    window, panel = opened
    page = turn_to(qtbot, panel, panel.noise)
    qtbot.waitUntil(lambda: bool(page.table.texts), timeout=PATIENCE_MS)
    assert "estimate" in page.table.texts[0][0]
    qtbot.keyClick(page.choice, Qt.Key.Key_End)
    qtbot.waitUntil(lambda: "LAmax" in page.table.texts[1][0])
    qtbot.mouseClick(page.buttons[1], LEFT)
    view = window.map
    layers = {layer.title: layer for layer in view.layers}
    noise, heat = layers["Noise, planned"], layers["Time to final, planned"]
    assert view.isVisible() and view.is_on(noise)
    assert "LAmax: Planned (an estimate)" in noise.tip(view.scene, 0, -4000, 0)
    with_noise = view.grab().toImage()
    view.switch(heat, True)
    assert not view.is_on(noise)
    assert "min to final" in str([heat.tip(view.scene, east_m, -10_000, 0) for east_m in (-1, 1)])
    assert view.grab().toImage() != with_noise


def test_the_losses_of_first_come_first_served_are_on_the_map(make_window, solve, qtbot):
    wide = Rules(audit_distance_m=12 * NM, audit_height_m=9000 * FT)
    flights = [arrival("ONE", "WEST"), arrival("TWO", "WEST", 120)]
    window = make_window(small_project(flights, settings=Settings(remove_losses=False), rules=wide))
    solve(window)
    window.show_panel("Comparison")
    layer = next(layer for layer in window.map.layers if layer.title == "Losses, first come")
    qtbot.waitUntil(lambda: layer in window.map.shown_layers(), timeout=PATIENCE_MS)
    window.show_panel("Map")
    with_losses = window.map.grab().toImage()
    window.map.switch(layer, False)
    assert window.map.grab().toImage() != with_losses


def test_a_failure_is_shown_and_not_tried_again_unasked(make_window, solve, qtbot):
    window = make_window(small_project([departure("OUT")]))
    solve(window)
    panel = window.show_panel("Comparison")
    qtbot.waitUntil(lambda: "No arrival can be compared" in panel.banner.message.text(), timeout=PATIENCE_MS)
    assert not [job for job in window.pool.jobs if job.key == "comparison"]


def test_plots_go_in_a_new_folder_and_a_report_needs_a_schedule(make_window, project, dialogs, qtbot, tmp_path):
    export(make_window(), "Report as PDF")
    assert "Solve first" in dialogs.shown[-1]
    window = make_window(project)
    (tmp_path / "plots").mkdir()
    dialogs.answers.append(tmp_path)
    export(window, "Plots")
    qtbot.waitUntil(lambda: "plots in" in window.statusBar().currentMessage(), timeout=PATIENCE_MS)
    assert {"fuel.png", "fuel.svg", "lden-change.svg"} <= {path.name for path in (tmp_path / "plots-2").iterdir()}
