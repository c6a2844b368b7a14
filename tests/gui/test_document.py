from dataclasses import replace

from tests.builders import NOON
from tmadesk.model.project import Closure
from tmadesk.model.schedule import Assignment, Schedule
from tmadesk.model.traffic import Traffic

CLOSED = (Closure("36", NOON, NOON + 60),)


def nothing_placed(document):
    return Schedule("unknown", tuple(Assignment(flight, reason="test") for flight in document.project.traffic.flights))


def test_an_edit_outdates_the_schedule_and_undo_brings_it_back(document):
    document.show_schedule(first := nothing_placed(document), final=True)
    document.change("Close", closures=CLOSED)
    assert (document.outdated, document.settled, document.modified) == (True, False, True)
    assert document.schedule is first and document.solved.closures == () and document.to_save.schedule is None

    document.show_schedule(second := nothing_placed(document), final=True)
    document.undo_stack.undo()
    assert document.schedule is first and document.settled and not document.modified
    document.undo_stack.redo()
    assert document.schedule is second and document.to_save.schedule is second


def test_an_interim_schedule_is_shown_but_not_saved(document):
    document.show_schedule(interim := nothing_placed(document), final=False)
    assert document.schedule is interim and not document.settled and document.to_save.schedule is None


def test_a_new_name_keeps_the_schedule_and_no_change_is_no_step(document):
    document.show_schedule(nothing_placed(document), final=True)
    document.change("Rename", name="Other")
    document.change("Rename", name="Other")
    assert document.settled and not document.outdated and document.undo_stack.count() == 1


def test_other_traffic_clears_the_schedule_the_selection_and_the_replay(document):
    document.show_schedule(nothing_placed(document), final=True)
    document.select("ONE")
    document.clock.seek(NOON + 5)
    document.change("Import", traffic=Traffic("another day"))
    assert (document.schedule, document.selected, document.clock.time) == (None, None, None)


def test_a_stored_schedule_that_fails_the_checker_is_set_aside(document, qtbot):
    wrong = replace(nothing_placed(document), status="optimal")
    with qtbot.waitSignal(document.schedule_refused):
        document.open(replace(document.project, schedule=wrong))
    assert document.schedule is None and not document.settled


def test_the_clock_stays_in_its_span_and_pauses_at_the_end(document, qtbot):
    clock = document.clock
    clock.seek(0)
    assert clock.time == NOON
    clock.set_speed(1e6)
    clock.play()
    qtbot.waitUntil(lambda: not clock.playing)
    assert clock.time == clock.span[1] > NOON + 900
