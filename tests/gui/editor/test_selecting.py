from dataclasses import replace

import pytest
from PySide6.QtCore import Qt

from tmadesk.model.airspace import Obstacle
from tmadesk.model.arcs import arc_of
from tmadesk.model.geo import bearing_deg, distance_m, travel
from tmadesk.model.grid import Grid
from tmadesk.model.grid_layout import GridLayout
from tmadesk.model.outlines import midpoint
from tmadesk.model.parts import Part, put
from tmadesk.model.units import NM

Key = Qt.Key


def add(designer, item):
    designer.document.change("Set up", airspace=put(designer.airspace, item))


def near(designer, place, where):
    return distance_m(designer.place(place), designer.place(where)) < 3 * designer.view.viewport.m_per_px


def test_a_drag_shows_as_it_goes_and_is_one_undo_step(designer):
    before = designer.airspace
    designer.hold("JOIN", (250, 25))
    assert designer.airspace is before
    assert near(designer, designer.view.scene.airspace.waypoint["JOIN"], (250, 25))
    designer.move((290, 20), Qt.MouseButton.LeftButton)
    designer.release((290, 20))
    assert near(designer, "JOIN", (290, 20))
    assert (designer.steps, designer.document.undo_stack.undoText()) == (1, "Move JOIN")
    designer.document.undo_stack.undo()
    assert designer.view.scene.airspace == before

    designer.hold("JOIN", (250, 25))
    designer.press(Key.Key_Escape)
    designer.release((250, 25))
    assert designer.view.scene.airspace == designer.airspace == before


def test_an_undo_in_the_middle_of_a_drag_ends_the_drag(designer):
    before = designer.airspace
    designer.drag("EAST", (90, 30))
    designer.hold("JOIN", (250, 25))
    designer.document.undo_stack.undo()
    designer.release((250, 25))
    assert designer.airspace == before


def test_points_snap_to_the_centre_line_the_boundary_and_round_figures(designer):
    designer.drag("JOIN", (180.9, 38))
    assert bearing_deg(designer.airspace, designer.place("JOIN")) == pytest.approx(180)
    designer.drag("EAST", (70, 49.3))
    assert distance_m(designer.airspace, designer.place("EAST")) == pytest.approx(50 * NM)
    designer.drag("EAST", (44, 30), Qt.KeyboardModifier.ShiftModifier)
    assert bearing_deg(designer.airspace, designer.place("EAST")) == pytest.approx(45)
    designer.drag("EAST", (70, 49), Qt.KeyboardModifier.AltModifier)
    assert distance_m(designer.airspace, designer.place("EAST")) < 49.6 * NM


def test_an_arc_has_handles_for_radius_ends_and_merge_point(designer):
    merge = designer.place("MERGE")
    designer.drag(midpoint(designer.place("W1"), designer.place("W2")), travel(merge, 205, 20.5 * NM))
    inner, outer = (arc_of(designer.airspace, name) for name in ("Inner", "Outer"))
    assert inner.radius_m == pytest.approx(21 * NM, abs=0.6 * NM)
    assert outer.radius_m - inner.radius_m == pytest.approx(2 * NM)
    assert designer.selected == Part("leg", "Inner")

    designer.drag(designer.handle("Radius"), travel(merge, 205, 14 * NM))
    designer.drag(designer.handle("Start"), travel(merge, 260, 14 * NM))
    designer.drag(designer.handle("End"), travel(merge, 200, 14 * NM))
    inner = arc_of(designer.airspace, "Inner")
    assert (inner.radius_m / NM, inner.start_deg, inner.end_deg) == pytest.approx((14, 260, 200), abs=1.1)
    assert arc_of(designer.airspace, "Outer") == outer

    designer.drag(designer.handle("Merge point"), (150, 16))
    moved = arc_of(designer.airspace, "Inner")
    assert near(designer, moved.centre, (150, 16))
    assert (moved.radius_m, moved.sweep_deg) == pytest.approx((inner.radius_m, inner.sweep_deg))
    assert designer.steps == 5


def test_a_route_bends_where_it_is_dragged_once_selected(designer):
    middle = midpoint(designer.place("NORTHWEST"), designer.place("JOIN"))
    designer.click(middle)
    designer.drag(middle, (290, 20))
    assert designer.airspace.routes[1].waypoints == ("NORTHWEST", "WP1", "JOIN")
    designer.drag(designer.handle("Add a waypoint"), "WEST")
    assert designer.airspace.routes[1].waypoints == ("NORTHWEST", "WEST", "WP1", "JOIN")
    designer.choose("WP1", "Delete route NORTHWEST")
    assert [route.name for route in designer.airspace.routes] == ["WEST", "EAST"]


def test_a_polygon_is_reshaped_and_moved(designer):
    add(designer, Obstacle("Range", tuple(map(designer.place, [(0, 15), (0, 40), (50, 40)]))))
    designer.click((18, 28))
    designer.drag(designer.handle("Corner", 2), (60, 42))
    designer.drag(designer.handle("Add a corner"), (320, 30))
    corners = designer.airspace.obstacles[0].points
    assert near(designer, corners[1], (320, 30))
    assert near(designer, corners[3], (60, 42))
    designer.double_click(corners[1])
    assert designer.airspace.obstacles[0].points == (corners[0], *corners[2:])
    designer.drag((18, 28), travel(designer.place((18, 28)), 180, 8 * NM))
    assert near(designer, designer.airspace.obstacles[0].points[0], (0, 7))


def test_the_grid_moves_turns_grows_and_pins(designer):
    add(designer, Grid(50, 10, "36", 9, 9, 8 * NM))
    designer.bench.editor.select(Part("grid"))
    designer.drag(designer.handle("Node of EAST"), (90, 24))
    assert GridLayout(designer.airspace, designer.airspace.grid).entry_nodes["EAST"] == (4, 7)
    designer.drag(designer.handle("Columns"), travel(designer.handle("Columns"), 270, 16 * NM))
    layout = GridLayout(designer.airspace, designer.airspace.grid)
    assert (layout.grid.columns, layout.entry_nodes["EAST"]) == (11, (4, 9))
    assert near(designer, layout.position((4, 9)), (90, 24))
    corner = designer.handle("Side of the squares")
    designer.drag(corner, midpoint(corner, layout.grid))
    designer.drag(designer.handle("Turn"), travel(layout.grid, 30, 40 * NM))
    designer.drag(designer.handle("Move"), (20, 20))
    grid = designer.airspace.grid
    assert (grid.side_m / NM, grid.rotation_deg) == pytest.approx((4, 30), abs=1)
    assert near(designer, grid, (20, 20))


def test_keys_nudge_rename_and_delete(designer):
    designer.click("WEST")
    before = designer.place("WEST")
    designer.press(Key.Key_Up)
    assert distance_m(before, designer.place("WEST")) == pytest.approx(designer.view.viewport.m_per_px, rel=0.01)
    designer.press(Key.Key_F2, *"VESTA", Key.Key_Return)
    assert designer.document.project.traffic.flight["ONE"].entry == designer.selected.name == "VESTA"
    designer.view.setFocus()
    designer.press(Key.Key_Delete)
    assert "1 route gone, 1 arrival sent to the nearest" in designer.window.statusBar().currentMessage()
    assert (designer.selected, designer.steps) == (None, 3)


def test_a_hidden_part_is_not_picked_and_an_empty_place_pans(designer):
    view, before = designer.view, designer.view.viewport
    view.switch(next(layer for layer in view.layers if layer.title == "Waypoints"), False)
    designer.drag("EAST", (90, 30))
    assert designer.steps == 0
    assert view.viewport.east_m > before.east_m


def test_a_second_click_reaches_the_flight_under_a_route(designer, solve):
    solve(designer.window)
    middle = midpoint(designer.place("NORTHWEST"), designer.place("JOIN"))
    designer.click(middle)
    assert (designer.selected, designer.document.selected) == (Part("route", "NORTHWEST"), None)
    designer.click(middle)
    assert (designer.selected, designer.document.selected) == (None, "THREE")
    designer.document.change("Edit", rules=replace(designer.document.project.rules, buffer_s=5))
    assert designer.view.scene.outdated
