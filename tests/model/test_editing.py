import random
from dataclasses import replace

import pytest

from tests.builders import NOON, arrival, departure, small_airspace, small_project
from tmadesk.files.project import open_project
from tmadesk.model.editing import delete, reassign_entries, redesign, rename
from tmadesk.model.errors import InputError
from tmadesk.model.grid import Grid, Pin
from tmadesk.model.integrity import project_faults
from tmadesk.model.parts import Part, items
from tmadesk.model.project import Closure, Variant, Wish
from tmadesk.model.traffic import EntryState
from tmadesk.planning.paths import paths_of

KINDS = ("waypoint", "runway", "route", "leg", "point_merge", "obstacle")


@pytest.fixture
def project():
    grid = Grid(50, 10, "36L", pins=(Pin("WEST", (7, 0)), Pin("36L", (7, 5))))
    airspace = replace(small_airspace(runways=("36L", "36R")), grid=grid, metering_fix="MERGE")
    project = small_project(
        [arrival("A", "WEST"), arrival("B", "EAST"), departure("C", runway="36L")],
        airspace,
        wishes=(Wish("A", NOON, "WEST to W1+1", "36L"), Wish("B", runway="36L")),
        closures=(Closure("36L", NOON, NOON + 60),),
    )
    return replace(project, variants=(Variant("Other", airspace, project.rules, project.settings),))


def without(project, kind, name):
    return redesign(project, delete(project.airspace, Part(kind, name)))


def test_a_renamed_entry_keeps_its_flights_pin_and_variants(project):
    project = rename(project, Part("waypoint", "WEST"), " OUEST ")
    assert project.traffic.flight["A"].entry == project.airspace.routes[0].entry == "OUEST"
    assert project.airspace.grid.pins[0].name == project.variants[0].airspace.entries[0] == "OUEST"


def test_a_renamed_runway_keeps_its_wishes_closures_and_departures(project):
    project = rename(project, Part("runway", "36L"), "01")
    names = (project.wishes[0].runway, project.closures[0].runway, project.traffic.flight["C"].runway)
    assert {*names, project.airspace.grid.runway, project.airspace.grid.pins[1].name} == {"01"}


@pytest.mark.parametrize(("name", "cause"), [("EAST", "in use"), ("36L", "in use"), (" ", "needs a name")])
def test_a_bad_name_is_refused(project, name, cause):
    with pytest.raises(InputError, match=cause):
        rename(project, Part("waypoint", "WEST"), name)


def test_a_wished_path_stays_the_same_path_through_any_renaming():
    project = open_project("oslo-shortcuts")
    flight = next(flight for flight in project.traffic.flights if flight.entry == "BELGU")
    wishes = tuple(Wish(flight.id, route=path.name) for path in paths_of(project.airspace, flight))
    project = replace(project, wishes=wishes)
    for kind in ("route", "waypoint", "leg"):
        for name in items(project.airspace, kind):
            project = rename(project, Part(kind, name), f"{name[::-1]} {kind}")
    paths = paths_of(project.airspace, project.traffic.flight[flight.id])
    assert [wish.route for wish in project.wishes] == [path.name for path in paths]


def test_flights_of_a_deleted_entry_take_the_nearest_and_say_so(project):
    project = without(project, "waypoint", "WEST")
    assert project.traffic.flight["A"].entry == "NORTHWEST"
    assert "WEST was deleted" in project.traffic.flight["A"].notes[0]
    assert project.wishes[0] == Wish("A", NOON, None, "36L")
    assert [route.name for route in project.airspace.routes] == ["NORTHWEST", "EAST"]


def test_a_deleted_runway_takes_its_closures_and_wishes_along(project):
    project = without(project, "runway", "36L")
    assert project.closures == ()
    assert project.wishes == (Wish("A", NOON, "WEST to W1+1"),)
    assert project.airspace.grid.runway == "36R"
    assert project.traffic.flight["C"].runway is None


def test_a_deleted_merge_point_takes_its_system_along(project):
    airspace = without(project, "waypoint", "MERGE").airspace
    assert (airspace.point_merges, airspace.routes, airspace.metering_fix) == ((), (), None)
    assert set(airspace.waypoint) == {"JOIN", "WEST", "NORTHWEST", "EAST"}


def test_a_leg_keeps_its_number_of_turns_without_an_inner_waypoint():
    project = open_project("dublin")
    flight = next(flight for flight in project.traffic.flights if flight.entry == "BAGSO")
    assert len(paths_of(without(project, "waypoint", "DW814").airspace, flight)) == 21


def test_recorded_flights_go_to_the_nearest_entry(project):
    east = project.airspace.waypoint["EAST"]
    flights = [arrival("A", "WEST", entry_state=EntryState(east.lat + 0.1, east.lon)), arrival("B", "WEST")]
    assert [f.entry for f in reassign_entries(small_project(flights)).traffic.flights] == ["EAST", "WEST"]


@pytest.mark.parametrize("seed", range(6))
def test_no_sequence_of_edits_leaves_a_dangling_name(project, seed):
    chance = random.Random(seed)
    project = open_project("oslo-shortcuts") if seed % 2 else project
    while parts := [Part(kind, name) for kind in KINDS for name in items(project.airspace, kind)]:
        part = chance.choice(parts)
        renamed = chance.random() < 0.4
        project = rename(project, part, f"N{chance.random()}") if renamed else without(project, part.kind, part.name)
        assert not list(project_faults(project))
