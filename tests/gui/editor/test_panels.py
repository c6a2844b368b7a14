from dataclasses import replace
from typing import get_args

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QLabel

from tests.builders import NOON
from tmadesk.model.airspace import Obstacle
from tmadesk.model.arcs import arc_of
from tmadesk.model.grid import Grid
from tmadesk.model.parts import Kind, Part, items
from tmadesk.model.units import FT, NM

LEFT = Qt.MouseButton.LeftButton


def complaints(designer):
    labels = designer.bench.properties.findChildren(QLabel)
    return " ".join(label.text() for label in labels if label.isVisible() and label.property("role") == "danger")


def test_exact_values_are_typed_as_decimals_or_as_on_a_chart(designer):
    designer.click("JOIN")
    designer.type_in("Latitude", "494530N")
    designer.type_in("Longitude", "9.25")
    designer.type_in("At or below", "FL120")
    join = designer.place("JOIN")
    assert (join.lat, join.lon, join.restriction.max_altitude_m) == pytest.approx((49.758333, 9.25, 12000 * FT))
    designer.bench.editor.select(Part("leg", "Inner"))
    designer.type_in("Radius", "12.25")
    designer.type_in("Turn points", "4")
    assert arc_of(designer.airspace, "Inner").radius_m == pytest.approx(12.25 * NM)
    assert (designer.airspace.leg["Inner"][1].turn_points, designer.steps) == ((4,), 5)


def test_a_senseless_value_is_refused_with_its_cause(designer):
    for part, caption, text, cause in [
        (Part("waypoint", "JOIN"), "Latitude", "-49.7", "NM from the airport"),
        (Part("waypoint", "JOIN"), "Longitude", "east", "is not a longitude"),
        (Part("waypoint", "EAST"), "Name", "WEST", "already in use"),
        (Part("route", "WEST"), "Waypoints", "WEST, <b>X", "no waypoint <B>X"),
        (Part("leg", "Inner"), "Sweep", "0", "at least 5°"),
        (Part("airspace"), "Time zone", "../Mars", "not a time zone"),
    ]:
        designer.bench.editor.select(part)
        designer.type_in(caption, text)
        assert cause in complaints(designer)
    assert designer.steps == 0


def test_every_part_opens_from_the_list_and_showing_it_changes_nothing(designer, qtbot):
    corners = tuple(map(designer.place, [(0, 15), (0, 40), (50, 40)]))
    obstacles = Obstacle("Range", corners), Obstacle("Storm", corners[:1], 3 * NM, NOON, NOON + 600)
    routes = tuple(replace(route, shortcuts=route.waypoints[:1]) for route in designer.airspace.routes)
    airspace = replace(designer.airspace, obstacles=obstacles, routes=routes, grid=Grid(50, 10, "36"))
    designer.document.change("Set up", airspace=airspace)
    designer.window.show_panel("Design")
    outline = designer.bench.outline
    for kind in get_args(Kind):
        for name in list(items(airspace, kind))[:2]:
            designer.bench.editor.select(None)
            QApplication.processEvents()
            outline.tree.scrollToItem(row := outline.rows[Part(kind, name)])
            qtbot.mouseClick(outline.tree.viewport(), LEFT, pos=outline.tree.visualItemRect(row).center())
            QApplication.processEvents()
            assert designer.selected == Part(kind, name)
            assert all(form.commit() for form in designer.bench.properties.forms)
    assert designer.airspace is airspace


def test_problems_come_and_go_with_the_edits_and_point_at_their_part(designer, qtbot):
    designer.window.show_panel("Problems")
    table = designer.bench.problems.table

    def listed(words):
        return any(words in row[0] for row in table.texts)

    designer.press("e")
    designer.click((30, 50))
    qtbot.waitUntil(lambda: listed("ENTRY1 has no route"))
    designer.press(Qt.Key.Key_Escape)
    qtbot.mouseClick(table.viewport(), LEFT, pos=table.visualRect(table.model().index(0, 0)).center())
    assert designer.selected == Part("waypoint", "ENTRY1")
    designer.command("Route all entry points")
    qtbot.waitUntil(lambda: not listed("has no route"))
    designer.bench.editor.select(Part("leg", "Outer"))
    designer.type_in("Level", "16000")
    qtbot.waitUntil(lambda: listed("No idle descent fits leg Outer"), timeout=60_000)


def test_the_airspace_goes_out_and_comes_in_as_files(designer, dialogs, tmp_path):
    before, file, table = designer.airspace, tmp_path / "area.geojson", tmp_path / "fixes.csv"
    table.write_text("name;lat;lon\nALPHA;501500N;0101500E\n", encoding="utf-8")
    dialogs.answers.extend([file, table])
    designer.command("Write airspace as GeoJSON…")
    designer.command("Read waypoints from a table…")
    assert (designer.place("ALPHA").lat, designer.place("ALPHA").lon) == (50.25, 10.25)
    designer.window.open_paths([file])
    assert designer.airspace.waypoint.keys() == before.waypoint.keys()
    file.write_text("{", encoding="utf-8")
    designer.window.open_paths([file])
    assert "not JSON" in dialogs.shown[-1]
    assert designer.steps == 2
