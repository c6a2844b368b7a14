from dataclasses import replace

import pytest
from PySide6.QtCore import Qt

from tmadesk.gui.map.margins import range_and_bearing
from tmadesk.model.airspace import Airspace
from tmadesk.model.arcs import arc_of
from tmadesk.model.integrity import project_faults
from tmadesk.model.outlines import midpoint
from tmadesk.model.parts import Part
from tmadesk.model.traffic import Traffic
from tmadesk.model.units import NM
from tmadesk.planning.design_faults import design_faults

Key = Qt.Key


def test_a_design_drawn_on_an_empty_chart_solves(designer, solve):
    flights = designer.document.project.traffic.flights[:2]
    designer.document.change("Clear", airspace=Airspace("Blank", 50, 10), traffic=Traffic())
    designer.press("m")
    designer.click((90, 12))
    assert "needs a runway" in designer.view.tool.hint()
    designer.press("t")
    designer.drag((0, 0), (270, 10))
    designer.press("m")
    designer.click((90, 12), (90, 28))
    assert arc_of(designer.airspace, "PM1 outer").radius_m == pytest.approx(16 * NM, abs=0.6 * NM)
    designer.press("e")
    designer.click((0, 50))
    designer.press("r")
    designer.click("ENTRY1", (30, 30), "PM1O1")
    designer.press("r")
    designer.click((170, 50), (140, 35))
    designer.press(Key.Key_Return)
    assert [(route.waypoints, route.leg) for route in designer.airspace.routes] == [
        (("ENTRY1", "WP1"), "PM1 outer"),
        (("ENTRY2", "WP2"), "PM1 inner"),
    ]
    assert designer.steps == 6
    flights = tuple(replace(flight, entry=f"ENTRY{number}") for number, flight in enumerate(flights, 1))
    designer.document.change("Traffic", traffic=Traffic("", flights))
    assert not [*design_faults(designer.document.project), *project_faults(designer.document.project)]
    assert solve(designer.window).status == "optimal"


def test_obstacles_are_drawn_as_polygons_and_circles(designer):
    designer.press("o")
    designer.click((0, 10), (0, 30), (300, 20), (300, 5))
    designer.press(Key.Key_Backspace)
    designer.click((0, 10))
    designer.press("o")
    designer.click((40, 10), (40, 30))
    designer.double_click((70, 30))
    designer.press("c")
    designer.drag((90, 20), (90, 25))
    first, second, circle = designer.airspace.obstacles
    assert (len(first.points), len(second.points), designer.steps) == (3, 3, 3)
    assert circle.radius_m == pytest.approx(5 * NM, abs=0.6 * NM)
    designer.drag(designer.handle("Radius"), (90, 30))
    assert designer.airspace.obstacles[2].radius_m == pytest.approx(10 * NM, abs=0.6 * NM)


def test_escape_gives_up_the_drawing_and_then_the_tool(designer):
    designer.press("o")
    designer.click((0, 10), (0, 30), (300, 20))
    designer.press(Key.Key_Escape)
    assert designer.view.scene.airspace is designer.airspace
    designer.press(Key.Key_Escape)
    assert designer.bench.toolbox.tools["Select and move"].isChecked()
    assert designer.steps == 0


def test_a_route_goes_on_along_the_one_it_meets_or_ends_at_a_runway(designer):
    designer.press("r")
    designer.click((215, 50))
    designer.double_click("JOIN")
    designer.press("r")
    designer.click("EAST", "IF36", designer.airspace.runways[0])
    joined, direct = designer.airspace.routes[-2:]
    assert (joined.waypoints, joined.leg) == (("ENTRY1", "JOIN"), "Inner")
    assert (direct.name, direct.waypoints, direct.runway) == ("EAST-1", ("EAST", "IF36"), "36")


def test_shortcuts_are_added_dragged_and_deleted(designer):
    designer.press("s")
    designer.click("JOIN")
    assert [route.shortcuts for route in designer.airspace.routes] == [("JOIN",), ("JOIN",), ()]
    designer.drag(designer.handle("Move"), "WEST")
    assert designer.selected == Part("shortcut", "WEST direct from WEST")
    designer.press(Key.Key_Delete)
    assert [route.shortcuts for route in designer.airspace.routes] == [(), ("JOIN",), ()]


def test_a_grid_is_drawn_from_corner_to_corner(designer):
    designer.press("g")
    designer.drag((225, 34), (45, 34))
    assert (designer.airspace.grid.rows, designer.airspace.grid.columns) == (9, 9)


def test_the_ruler_measures_between_waypoints_and_changes_nothing(designer):
    designer.press("l")
    designer.click("MERGE", "W1")
    ((start, end),) = designer.view.tool.legs()
    assert range_and_bearing(start, end) == "220°T  16.0 NM"
    assert designer.steps == 0


def test_a_leg_is_stacked_and_reversed_from_its_menu(designer):
    middle = midpoint(designer.place("W1"), designer.place("W2"))
    designer.choose(middle, "Reverse leg Inner")
    designer.choose(middle, "Stack another leg on it")
    _, outer, stacked = designer.airspace.point_merges[0].legs
    assert stacked.waypoints == ("W2", "W1")
    assert stacked.level_m > outer.level_m
