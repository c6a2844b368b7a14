from dataclasses import replace

from PySide6.QtCore import QPoint, Qt

from tmadesk.gui.rta.bars import AXIS_PX, ROW_PX
from tmadesk.model.project import Settings, Wish
from tmadesk.model.units import NM, clock


def click_row(qtbot, bars, row):
    qtbot.mouseClick(bars.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(150, AXIS_PX + row * ROW_PX + 8))


def test_a_click_on_a_bar_shows_the_profiles_and_the_advisory(qtbot, window, solve):
    document = window.document
    airspace = replace(document.project.airspace, metering_fix="MERGE")
    document.change("Method", settings=Settings(method="rta", horizon_m=200 * NM), airspace=airspace)
    schedule = solve(window)
    panel, advice = window.show_panel("Time windows"), window.show_panel("Advisory")
    qtbot.waitUntil(lambda: len(panel.bars.bars) == 3)
    landed = [assignment for assignment in schedule.sequence if assignment.flight.is_arrival]
    assert [bar.assigned for bar in panel.bars.bars] == [assignment.runway_time for assignment in landed]

    click_row(qtbot, panel.bars, 1)
    assert document.selected == landed[1].flight.id
    qtbot.waitUntil(lambda: len(panel.profiles) == 4, timeout=120_000)
    bar = panel.bars.bars[1]
    ends = [round(panel.profiles[name].time[-1]) for name in ("Earliest", "Least fuel", "Assigned", "Latest")]
    assert ends == [round(time) for time in (bar.earliest, bar.estimate, bar.assigned, bar.latest)]
    assert "extended backwards" in panel.caption.text()
    assert advice.rows[0] == ("Time at MERGE", clock(next(p.time for p in landed[1].passages if p.name == "MERGE")))

    qtbot.keyClick(panel.bars, Qt.Key.Key_Down)
    assert document.selected == landed[2].flight.id
    click_row(qtbot, panel.bars, 5)
    assert document.selected is None
    qtbot.waitUntil(lambda: not panel.profiles and not advice.rows)


def test_point_merge_shows_entry_windows_and_why_a_flight_is_left_out(qtbot, window, solve):
    window.document.change("Wish", wishes=(Wish("TWO", route="NONE"),))
    solve(window)
    panel, advice = window.show_panel("Time windows"), window.show_panel("Advisory")
    qtbot.waitUntil(lambda: len(panel.bars.bars) == 3)
    assert {(bar.earliest - bar.flight.time, bar.latest - bar.flight.time) for bar in panel.bars.bars} == {(-120, 120)}
    click_row(qtbot, panel.bars, [bar.assigned for bar in panel.bars.bars].index(None))
    qtbot.waitUntil(lambda: advice.rows == [("Left out", "it has no route NONE")])
    assert not panel.grab().isNull()
