from dataclasses import replace

import pytest

from tests.builders import NOON, arrival, departure
from tests.recorded_streams import real_traffic, recorded_traffic
from tmadesk.files.problem import load_problem
from tmadesk.model.airspace import Airspace, Runway
from tmadesk.model.errors import InputError
from tmadesk.model.geo import travel
from tmadesk.model.integrity import project_faults
from tmadesk.model.traffic import EntryState, Traffic
from tmadesk.model.units import FT, NM
from tmadesk.planning.descent_faults import descent_faults
from tmadesk.planning.design_faults import design_faults
from tmadesk.planning.solve import fits_all
from tmadesk.traffic.proposal import propose
from tmadesk.traffic.proposal.allowances import longest_waits
from tmadesk.traffic.proposal.entries import streams


def airfield(lat=50.0, lon=10.0, heading=90.0, elevation_ft=0):
    runway = Runway("09", lat, lon, heading, elevation_ft * FT)
    end = travel(runway, heading, 3000)
    return Airspace(
        "Field", lat, lon, runways=(runway, Runway("27", end.lat, end.lon, heading + 180, runway.elevation_m))
    )


def assert_sound(project):
    problem = load_problem(project)
    assert not [*project_faults(project), *design_faults(project), *descent_faults(problem)]
    assert fits_all(problem)


@pytest.mark.parametrize(
    ("airport", "method"),
    [
        (airfield(-16.7, 179.95, 110), "tree"),
        (airfield(-33.9, 151.2, 168), "rta"),
        (airfield(39.8, -104.7, 1, 5400), "point_merge"),
    ],
    ids=["date line", "south", "high"],
)
def test_a_design_has_no_fault_and_takes_every_flight_anywhere(airport, method):
    assert_sound(propose(airport, recorded_traffic(airport, airport.runways[0], (0, 80, 160, 300), 8), method).project)


@pytest.mark.parametrize(
    ("icao", "runway", "method"), [("EGLL", "27L", "tree"), ("ESGG", "03", "rta"), ("LEBL", "24R", "point_merge")]
)
def test_a_design_takes_the_real_traffic(shared, icao, runway, method):
    """The benchmark has every recording with every method."""
    airport, traffic = real_traffic(shared, icao)
    proposal = propose(airport, traffic, method)
    assert proposal.runway == runway
    assert len(proposal.project.traffic.flights) >= 0.95 * len(traffic.flights)
    assert_sound(proposal.project)


@pytest.mark.parametrize(
    ("feet", "waypoints", "shortcut"), [(11000, ("WEST", "FEEDR"), True), (19000, ("WEST", "WIDE1", "FEEDR"), False)]
)
def test_a_low_stream_gets_a_shortcut_and_a_high_one_a_longer_route(feet, waypoints, shortcut):
    airport = airfield()
    traffic = recorded_traffic(airport, airport.runways[0], [260], 4)
    flights = tuple(replace(f, entry_state=replace(f.entry_state, altitude_m=feet * FT)) for f in traffic.flights)
    (route,) = propose(airport, replace(traffic, flights=flights), "point_merge").project.airspace.routes
    assert (route.waypoints, route.shortcut_at_boundary) == (waypoints, shortcut)


def test_streams_are_found_across_north():
    assert streams([355, 358, 2, 4, 359, 90, 92, 94, 200], most=6) == [92, 200, 359]


def test_a_thin_stream_gives_way_before_a_thick_one():
    assert streams([0] * 9 + [40] * 9 + [180] * 9 + [230], most=3) == [0, 40, 180]


def test_evenly_spread_traffic_gets_no_more_entries_than_allowed():
    assert len(streams(range(360), most=6)) == 6


def test_take_offs_the_other_way_are_turned_round_and_say_so():
    airport = airfield()
    traffic = recorded_traffic(airport, airport.runways[0], [0], 2)
    traffic = replace(traffic, flights=(*traffic.flights, departure("OUT", runway="27"), departure("ANY")))
    project = propose(airport, traffic, "point_merge").project
    assert list(project.airspace.runway) == ["09"]
    assert [project.traffic.flight[name].runway for name in ("OUT", "ANY")] == ["09", "09"]
    assert project.traffic.flight["OUT"].notes == ("took off from 27 as recorded",)


def test_with_no_landing_the_runway_is_the_one_that_the_tracks_point_at():
    airport = airfield()
    traffic = recorded_traffic(airport, airport.runways[1], [0, 120], 4)
    flights = tuple(replace(flight, runway=None, landed=None) for flight in traffic.flights)
    tracks = {name: track.between(track.time[0], track.time[-1] - 120) for name, track in traffic.tracks.items()}
    proposal = propose(airport, Traffic("", flights, tracks), "rta")
    assert proposal.runway == "27"
    assert "check the choice" in proposal.notes[0]


def test_an_arrival_that_is_nearly_down_is_left_out_by_name():
    airport = airfield()
    traffic, near = recorded_traffic(airport, airport.runways[0], [0], 3), travel(airport, 270, 8 * NM)
    late = arrival("LATE", None, entry_state=EntryState(near.lat, near.lon))
    proposal = propose(airport, replace(traffic, flights=(*traffic.flights, late)), "tree")
    assert "LATE" not in proposal.project.traffic.flight
    assert proposal.notes[-1] == "Left out, with no track beyond 25 NM: LATE."


def test_the_wait_is_that_of_a_queue():
    airport = airfield()
    one = recorded_traffic(airport, airport.runways[0], [0], 1)
    arrivals = [replace(one.flights[0], id=name, time=NOON) for name in "ABC"]
    traffic = Traffic("", (*arrivals, departure("X", -900, "09"), departure("Y", -880, "09")))
    project = propose(airport, traffic, "rta").project
    assert longest_waits(project, airport.runways[0]) == pytest.approx((2 * 69, 90 - 20))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"runway": "18"}, "has no runway 18; it has 09, 27"),
        ({"traffic": Traffic("list.csv", (arrival("A", "WEST"),))}, "list.csv: has no tracks of arrivals"),
        ({"airport": replace(airfield(), runways=())}, "No runway of Field"),
    ],
)
def test_what_cannot_be_proposed_is_refused(change, cause):
    airport = airfield()
    given = {"airport": airport, "traffic": recorded_traffic(airport, airport.runways[0], [0], 2), "method": "rta"}
    with pytest.raises(InputError, match=cause):
        propose(**given | change)
