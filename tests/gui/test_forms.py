import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QGuiApplication, QTextDocumentFragment
from PySide6.QtWidgets import QApplication, QLabel, QMessageBox

from tests.builders import NOON
from tmadesk.gui import messages
from tmadesk.gui.fields import as_text, from_text
from tmadesk.gui.forms import Form, Row, field_shape
from tmadesk.gui.tables import Cell, Table
from tmadesk.gui.widgets import tooltip
from tmadesk.model.airspace import Leg, Waypoint
from tmadesk.model.errors import InputError
from tmadesk.model.project import Closure, Settings

MARKUP = "<b>A&B</b><img src=x>"


@pytest.mark.parametrize(
    ("kind", "name", "text", "value"),
    [
        (Leg, "level_m", "10000", 3048),
        (Leg, "level_m", "fl100", 3048),
        (Leg, "level_m", "10 000 ft", 3048),
        (Settings, "horizon_m", "1,5", 2778),
        (Settings, "horizon_m", " ", None),
        (Waypoint, "lon", "006°15'W", -6.25),
        (Closure, "start", "2024-05-01 12:00:30", NOON + 30),
        (Closure, "start", "9:30", NOON - 9000),
    ],
)
def test_text_is_read_in_the_unit_of_its_field(kind, name, text, value):
    assert from_text(text, field_shape(kind, name), NOON) == (value and pytest.approx(value, abs=1e-6))


def test_a_time_of_day_passes_midnight():
    assert from_text("00:02", field_shape(Closure, "end"), NOON + 43100) == NOON + 43320


@pytest.mark.parametrize(
    ("kind", "name", "text", "hint"),
    [
        (Settings, "max_shift_s", "-1", "0 to 86400 s"),
        (Settings, "max_shift_s", "nan", "number"),
        (Settings, "max_shift_s", "", "number"),
        (Settings, "tree.max_edges", "2.5", "whole"),
        (Leg, "level_m", "7,000", "7000 or 7.000"),
        (Closure, "start", "25:00", "such as"),
    ],
)
def test_bad_text_is_refused_with_what_is_wanted(kind, name, text, hint):
    with pytest.raises(InputError, match=hint):
        from_text(text, field_shape(kind, name), NOON)


def test_numbers_are_shown_without_noise():
    assert [as_text(feet * 0.3048, field_shape(Leg, "level_m")) for feet in (7000, 0, 12.5)] == ["7000", "0", "12.5"]


def test_a_form_gives_a_new_record_for_good_input_and_says_why_not_for_bad(qtbot):
    form = Form(Settings, {"tree.beta": "Beta", "require_all": "All", "method": Row("Method")})
    qtbot.addWidget(form)
    form.show_record(Settings())
    edits = []
    form.edited.connect(lambda record, label: edits.append(label))
    beta = form.editors["tree.beta"]
    for text in ("7", "0.4"):
        beta.selectAll()
        qtbot.keyClicks(beta, text + "\r")
        assert any("from 0 to 1" in label.text() for label in form.findChildren(QLabel)) == (text == "7")
    qtbot.keyClick(form.editors["require_all"], Qt.Key.Key_Space)
    qtbot.keyClick(form.editors["method"], Qt.Key.Key_Down)
    assert edits == ["Beta", "All", "Method"]
    assert (form.record.tree.beta, form.record.require_all, form.record.method) == (0.4, True, "tree")


def test_users_text_stays_text(qapp):
    assert QTextDocumentFragment.fromHtml(tooltip(MARKUP)).toPlainText() == MARKUP
    seen = []

    def answer():
        box = QApplication.activeModalWidget()
        seen.append((box.text(), box.textFormat()))
        next(b for b in box.buttons() if b.text() == "Discard").click()

    QTimer.singleShot(0, answer)
    assert messages.choose(None, MARKUP, "Save", "Discard") == "Discard"
    assert seen == [(MARKUP, Qt.TextFormat.PlainText)]
    QTimer.singleShot(0, lambda: QApplication.activeModalWidget().button(QMessageBox.StandardButton.Cancel).click())
    assert messages.choose(None, MARKUP, "Save") is None


def test_a_table_sorts_by_number_keeps_its_selection_and_copies_no_formula(qtbot, document):
    table = Table(("Name", "Fuel"), document)
    qtbot.addWidget(table)
    table.show_rows([["=cmd()", Cell("100", 100)], ["B", Cell("−20", -20)], ["C", Cell("9", 9)]], ["ONE", "TWO", "OUT"])
    document.select("ONE")
    table.sortByColumn(1, Qt.SortOrder.AscendingOrder)
    assert table.flight_ids == ["TWO", "OUT", "ONE"]
    assert [index.row() for index in table.selectionModel().selectedRows()] == [2]
    qtbot.keyClick(table, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert QGuiApplication.clipboard().text().splitlines() == ["Name\tFuel", "B\t−20", "C\t9", "'=cmd()\t100"]
