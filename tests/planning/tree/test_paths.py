from collections import Counter
from dataclasses import replace

import pytest

from tests.grids import grid_airspace, with_obstacle
from tmadesk.files.project import open_project
from tmadesk.model.errors import InputError
from tmadesk.model.geo import bearing_deg, distance_m
from tmadesk.model.grid import Pin, TreeSettings
from tmadesk.model.grid_layout import GridLayout
from tmadesk.model.units import NM
from tmadesk.planning.tree import paths as listing
from tmadesk.planning.tree.paths import list_paths

ARLANDA = GridLayout.checked(open_project("arlanda").airspace)


def test_the_arlanda_grid_has_the_papers_paths():
    paths = list_paths(ARLANDA, TreeSettings(max_edges=14))
    assert len(paths) == 3821
    assert list(Counter(paths.entry.tolist()).values()) == [1008, 992, 953, 868]
    assert paths.crosses_itself.sum() == 11
    assert 6 * sum(paths.lengths[own[0]] for own in paths.usable.values()) == pytest.approx(216.85, abs=0.005)
    assert len(list_paths(ARLANDA, TreeSettings(max_edges=15))) == 9527


def test_a_path_is_found_again_by_its_name_and_by_its_nodes():
    paths = list_paths(ARLANDA, TreeSettings(max_edges=11))
    for among in paths.usable.values():
        for path in among[::9].tolist():
            assert paths.named(paths.name(path), among) == paths.along(paths.nodes(path), among) == path


def test_too_many_paths_are_refused_with_advice(monkeypatch):
    monkeypatch.setattr(listing, "MAX_PATHS", 20_000)
    with pytest.raises(InputError, match=r"more than 20,000 paths of up to 99 edges.*farthest entry needs 11"):
        list_paths(ARLANDA, TreeSettings(max_edges=99, max_turn_deg=45))


@pytest.mark.parametrize(("lat", "lon", "rotation_deg"), [(50, 10, 0), (-17.7, 179.9, 117)])
def test_a_turned_grid_keeps_its_side_and_snaps_entries_and_runway(lat, lon, rotation_deg):
    layout = GridLayout.checked(grid_airspace(lat=lat, lon=lon, rotation_deg=rotation_deg, side_m=5 * NM))
    assert layout.entry_nodes == {"WEST": (1, 0), "EAST": (1, 6), "SOUTH": (0, 3)}
    assert layout.final_edge == ((4, 3), (5, 3))
    start, end = map(layout.position, layout.final_edge)
    assert distance_m(start, end) == pytest.approx(5 * NM, abs=1)
    assert (bearing_deg(start, end) - rotation_deg + 180) % 360 == pytest.approx(180, abs=0.2)


def test_the_last_edge_follows_the_runway():
    airspace = grid_airspace(runway=(3, 3))
    airspace = replace(airspace, runways=(replace(airspace.runways[0], heading_deg=230),))
    assert GridLayout.checked(airspace).final_edge == ((4, 4), (3, 3))


def test_an_obstacle_closes_the_edges_that_it_touches():
    airspace = with_obstacle(grid_airspace(), (2, 3))
    closed = GridLayout.checked(airspace).closed_edges(airspace.obstacles)
    assert len(closed) == 16
    assert all((2, 3) in edge for edge in closed)


@pytest.mark.parametrize(
    ("pins", "fault"),
    [
        ([Pin("WEST", (9, 9))], "outside the grid"),
        ([Pin("WEST", (4, 3))], "WEST and the final approach are both on node r4c3"),
        ([Pin("36", (0, 2))], "final approach to runway 36 begins outside"),
    ],
)
def test_a_grid_that_cannot_be_planned_on_says_why(pins, fault):
    with pytest.raises(InputError, match=fault):
        GridLayout.checked(grid_airspace(pins=tuple(pins)))
