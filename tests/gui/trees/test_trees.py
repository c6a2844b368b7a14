from dataclasses import replace

import pytest
from PySide6.QtCore import Qt

from tests.builders import NOON, arrival
from tests.grids import grid_airspace, tree_project
from tmadesk.files.problem import load_problem
from tmadesk.model.grid_layout import GridLayout
from tmadesk.model.units import clock
from tmadesk.planning.solve import solve as solve_problem

LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def window(make_window):
    """The second period's flights enter together, so its tree differs from the first."""
    flights = [arrival("A", "WEST"), arrival("B", "WEST", 1800), arrival("C", "EAST", 1800)]
    project = tree_project(flights, grid_airspace({"WEST": (1, 0), "EAST": (1, 6)}), settings={"max_shift_s": 40})
    return make_window(replace(project, schedule=solve_problem(load_problem(project))))


@pytest.fixture
def panel(window, qtbot):
    panel = window.show_panel("Trees")
    qtbot.waitUntil(lambda: bool(panel.table.texts))
    return panel


def callsigns(panel):
    return sorted(row[0] for row in panel.table.texts)


def test_the_selector_changes_the_table_of_times(window, panel, qtbot):
    assert (panel.selector.currentText(), callsigns(panel)) == ("12:30 to 13:00", ["B", "C"])
    assert "edges changed" in panel.summary.text()
    qtbot.mouseClick(panel.back, LEFT)
    qtbot.waitUntil(lambda: callsigns(panel) == ["A"])
    entry, *_, merge, runway = window.document.schedule.assignment["A"].passages
    assert panel.table.texts[0][-3:] == [clock(passage.time) for passage in (entry, merge, runway)]
    assert not panel.back.isEnabled()
    qtbot.keyClick(panel.selector, Qt.Key.Key_Down)
    qtbot.waitUntil(lambda: callsigns(panel) == ["B", "C"])


def test_the_period_follows_the_selected_flight_and_the_replay(window, panel, qtbot):
    window.document.select("A")
    qtbot.waitUntil(lambda: callsigns(panel) == ["A"])
    window.document.clock.seek(NOON + 1900)
    qtbot.waitUntil(lambda: callsigns(panel) == ["B", "C"])


def test_the_map_draws_the_shown_tree_and_the_earlier_one_dashed(window, panel, qtbot):
    first, second = window.document.schedule.trees
    points = GridLayout.checked(window.document.project.airspace).points

    def lightness_along(edge):
        picture, ratio = window.map.grab().toImage(), window.map.devicePixelRatioF()
        start, end = (window.map.viewport.to_screen(*points[node]) * ratio for node in edge)
        return [picture.pixelColor((start + (end - start) * step / 50).toPoint()).lightness() for step in range(15, 36)]

    dropped = min(first.edges - second.edges)
    dashed = lightness_along(dropped)
    assert min(dashed) < 170 < 225 < max(dashed)
    qtbot.mouseClick(panel.back, LEFT)
    assert max(lightness_along(dropped)) < 200


def test_the_smallest_u_becomes_the_limit_in_one_undo_step(window, panel, qtbot):
    document = window.document
    qtbot.mouseClick(panel.smallest, LEFT)
    qtbot.waitUntil(lambda: document.project.settings.tree.max_changed_edges is not None, timeout=120_000)
    first, second = document.schedule.trees
    assert document.settled
    assert document.project.settings.tree.max_changed_edges == second.changed_edges(first)
    document.undo_stack.undo()
    assert document.project.settings.tree.max_changed_edges is None


def test_an_outdated_tree_survives_the_loss_of_its_grid(window, panel, qtbot):
    window.document.change("Delete the grid", airspace=replace(window.document.project.airspace, grid=None))
    assert not window.map.grab().isNull()
    assert callsigns(panel) == ["B", "C"]
