import random
from dataclasses import replace
from itertools import combinations, pairwise

import pytest
from PySide6.QtCore import QPointF, Qt

from tests.builders import NOON, arrival, departure, small_airspace, small_project
from tests.gui.conftest import four_flights
from tests.gui.driving import CTRL, LEFT, choose_from_context_menu, fill_next_dialog, label_of, on_scale, panel, press
from tmadesk.gui.timeline.rungs import Place, Rung, rungs, spread
from tmadesk.gui.timeline.sheet import Sheet
from tmadesk.model.grid import Grid
from tmadesk.model.project import Settings
from tmadesk.model.schedule import Assignment
from tmadesk.model.units import NM, clock


def landing(window, flight_id):
    return window.document.schedule.assignment[flight_id].runway_time


@pytest.mark.parametrize("seed", range(5))
def test_labels_move_no_more_than_any_other_legal_placing(seed):
    wanted = sorted(random.Random(seed).choices(range(4), k=4))
    placed = spread(wanted, 2)

    def cost(positions):
        return sum((a - b) ** 2 for a, b in zip(positions, wanted, strict=True))

    legal = (
        p for p in combinations([step / 2 for step in range(-7, 14)], 4) if all(b - a >= 2 for a, b in pairwise(p))
    )
    assert all(b - a >= 2 - 1e-9 for a, b in pairwise(placed))
    assert cost(placed) <= min(map(cost, legal)) + 1e-9


@pytest.mark.parametrize("px_per_s", [0.01, 0.25, 1.5])
def test_labels_never_overlap_however_dense_the_traffic(px_per_s):
    draw = random.Random(1)
    times = sorted(draw.choice((0, 600)) + draw.expovariate(1 / 200) for _ in range(60))
    flights = [arrival(f"A{n}", "WEST") if n % 4 else departure(f"D{n}") for n in range(60)]
    sheet = Sheet(300, 600, NOON)
    sheet.arrange([Rung(Assignment(f), NOON + t, 0, None) for f, t in zip(flights, times, strict=True)], px_per_s)
    assert not any(a.intersects(b) for a, b in combinations(map(sheet.box, sheet.rungs), 2))


def project_for(method):
    airspace = small_airspace()
    if method == "tree":
        airspace = replace(airspace, entries=("WEST", "EAST"), grid=Grid(49.6, 10, "36", 7, 9, 11 * NM))
    flights = [arrival("ONE", "WEST"), arrival("TWO", "EAST", 700), departure("OUT", 300)]
    settings = Settings(method, max_shift_s=240, horizon_m=150 * NM if method == "rta" else None)
    return small_project(flights, airspace, settings)


@pytest.mark.parametrize("method", ["point_merge", "tree", "rta"])
def test_a_dragged_flight_and_a_closure_bind_every_method_and_can_be_undone(method, make_window, solve, drag, qtbot):
    window = make_window(project_for(method))
    first = solve(window)
    ladder = panel(window, "Timeline").ladder
    start = label_of(ladder, "ONE")
    drag(ladder, start, start - QPointF(0, 40 * ladder.sheet.px_per_s))
    (wish,) = window.document.project.wishes
    assert wish.runway_time == pytest.approx(landing(window, "ONE") + 40, abs=7)
    assert window.document.outdated
    qtbot.waitUntil(lambda: ladder.sheet.rung_of("ONE").time == wish.runway_time)

    end = (landing(window, "TWO") // 60 + 1) * 60
    drag(ladder, on_scale(ladder, end - 120), on_scale(ladder, end))
    (closure,) = window.document.project.closures
    assert (closure.start, closure.end) == (end - 120, end)

    assert not solve(window).left_out
    assert landing(window, "ONE") == pytest.approx(wish.runway_time, abs=1)
    assert not closure.start + 0.01 < landing(window, "TWO") < closure.end - 0.01
    for _ in range(2):
        qtbot.keyClick(window, Qt.Key.Key_Z, CTRL)
    assert window.document.schedule is first and window.document.settled


def test_an_impossible_wish_is_explained_and_can_be_released(window, solve):
    solve(window)
    ladder = panel(window, "Timeline").ladder
    fill_next_dialog(runway_time=(early := clock(landing(window, "TWO") - 900)))
    choose_from_context_menu(ladder, label_of(ladder, "TWO"), "Set time")
    reason = solve(window).assignment["TWO"].reason
    schedule = panel(window, "Schedule")
    assert early in schedule.banner.message.text() and reason in schedule.banner.message.text()
    assert schedule.table.texts[0][:2] == ["left out", "TWO"]
    assert ladder.sheet.rung_of("TWO") is not None
    press(schedule, "Release TWO")
    assert not window.document.project.wishes


def test_route_runway_and_freezing_come_from_the_labels(make_window, solve, qtbot):
    window = make_window(replace(four_flights(), airspace=small_airspace(runways=("36L", "36R"))))
    solve(window)
    ladder = panel(window, "Timeline").ladder
    choose_from_context_menu(ladder, label_of(ladder, "ONE"), "Route", "WEST to W2")
    choose_from_context_menu(ladder, label_of(ladder, "ONE"), "Runway", "36R")
    frozen = window.document.schedule.assignment["OUT"]
    qtbot.mouseDClick(ladder, LEFT, pos=label_of(ladder, "OUT").toPoint())
    schedule = solve(window)
    assert (schedule.assignment["ONE"].route, schedule.assignment["ONE"].runway) == ("WEST to W2", "36R")
    assert schedule.assignment["OUT"].runway_time == pytest.approx(frozen.runway_time, abs=1)
    assert "ONE" not in [rung.flight_id for rung in rungs(window.document.solved, (), Place("runway", "36L"))]
    press(panel(window, "What-ifs"), "Clear all")
    assert not window.document.project.wishes


def test_a_drag_at_an_entry_point_moves_the_time_there(window, solve, drag, qtbot):
    solve(window)
    timeline = panel(window, "Timeline")
    qtbot.keyClick(timeline.place, Qt.Key.Key_Down)
    qtbot.waitUntil(lambda: timeline.ladder.place == Place("fix"))
    ladder = timeline.ladder
    assert {rung.flight_id for rung in ladder.sheet.rungs} == {"ONE", "TWO", "THREE"}
    before, start = ladder.sheet.rung_of("ONE").time, label_of(ladder, "ONE")
    drag(ladder, start, start + QPointF(0, (before - (NOON - 30)) * ladder.sheet.px_per_s))
    assert solve(window).assignment["ONE"].passages[0].time == pytest.approx(NOON - 30, abs=6)


def test_escape_gives_up_a_drag_and_a_closure_must_end_after_it_starts(window, solve, qtbot):
    solve(window)
    ladder = panel(window, "Timeline").ladder
    start = label_of(ladder, "ONE").toPoint()
    qtbot.mousePress(ladder, LEFT, pos=start)
    qtbot.mouseMove(ladder, start - QPointF(0, 40).toPoint())
    qtbot.keyClick(ladder, Qt.Key.Key_Escape)
    qtbot.mouseRelease(ladder, LEFT, pos=start - QPointF(0, 40).toPoint())
    fill_next_dialog(start="12:10", end="12:05")
    choose_from_context_menu(ladder, QPointF(5, 5), "Close a runway")
    assert not window.document.modified
    fill_next_dialog(start="12:10", end="12:15")
    choose_from_context_menu(ladder, QPointF(5, 5), "Close a runway")
    assert [(c.start - NOON, c.end - NOON) for c in window.document.project.closures] == [(600, 900)]


def test_the_ladder_opens_past_a_straggler_and_counts_what_is_out_of_view():
    times = [NOON - 7200, *(NOON + 120 * step for step in range(30))]
    sheet = Sheet(300, 300)
    sheet.arrange([Rung(Assignment(arrival(f"A{time}", "WEST")), time, 0, None) for time in times], 0.25)
    assert sheet.first_busy_time() == NOON
    sheet.put(NOON, 290)
    assert sheet.out_of_view() == (1, 20)
