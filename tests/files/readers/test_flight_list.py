from dataclasses import replace

import pytest

from tests.builders import NOON, small_airspace
from tests.recordings import FLIGHT_LIST, FORMATS, reports, saved, small_hour
from tmadesk.files.readers import read_traffic
from tmadesk.files.readers.flight_list import write_flight_list
from tmadesk.model.errors import InputError

AIRSPACE = small_airspace(-40.0, -30.0)
TRACKS = FORMATS["opensky csv"](reports(small_hour(AIRSPACE, step_s=15)))


def read(folder, text, **options):
    return read_traffic(saved(folder, {"list.csv": text}), AIRSPACE, **options).traffic.flights


def test_a_list_gives_its_flights(tmp_path):
    assert [
        (f.callsign, f.operation, f.wake, f.entry, f.time - NOON, f.runway) for f in read(tmp_path, FLIGHT_LIST)
    ] == [
        ("EIN1", "arrival", "M", "WEST", 0, None),
        ("UAE2", "arrival", "H", "EAST", 200, None),
        ("RYR3", "departure", "M", None, 600, "36"),
    ]


def test_callsigns_may_repeat_and_clock_times_take_the_date_of_the_period(tmp_path):
    flights = read(tmp_path, "Callsign,Entry,Time\nA1,west,23:58\nA1,west,23:58\nB2,East,00:03\n", start=NOON)
    assert [(f.entry, f.time - NOON) for f in flights] == [("WEST", 43080), ("WEST", 43080), ("EAST", 43380)]
    assert len({flight.id for flight in flights}) == 3


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("WEST", "NOWHERE", "line 2: EIN1 enters at 'NOWHERE', which is no entry point; Testfield has WEST, "),
        ("EAST", "", "line 3: UAE2 has no entry point"),
        ("departure", "cruise", "line 4: the operation 'cruise'"),
        (",M,WEST", ",Z,WEST", "line 2: the wake category 'Z'"),
        ("2024-05-01T12:03:20Z", "2024-05-41T12:03:20Z", "line 3: time is '2024-05-41"),
        ("2024-05-01T12:03:20Z", "", "line 3: UAE2 has no time"),
        (",36", ",36,1", "line 4: has more cells"),
        ("UAE2", "", "line 3: the flight has no callsign"),
    ],
)
def test_a_fault_is_named_with_its_line(tmp_path, old, new, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, FLIGHT_LIST.replace(old, new))


@pytest.mark.parametrize("name", ["flights.csv", "flights.xlsx"])
def test_what_is_written_is_read_again_the_same(tmp_path, name):
    first, *others = read_traffic(saved(tmp_path, TRACKS), AIRSPACE).traffic.flights
    flights = [replace(first, callsign='=SUM(1,"2")', address="0001e5", notes=("One, note", "Another")), *others]
    write_flight_list(tmp_path / name, flights)
    again = read_traffic([tmp_path / name], AIRSPACE).traffic.flights
    assert [replace(flight, id="") for flight in again] == [replace(flight, id="") for flight in flights]


def test_beside_a_recording_a_list_lends_types_and_adds_flights_without_tracks(tmp_path):
    listed = "Flight,Type,Take-off time\nRYR3,B744,01/05/2024 12:11\nSAS4,A320,01/05/2024 12:15\n"
    listed += "SAS5,A320,01/05/2024 18:00\n"
    imported = read_traffic(saved(tmp_path, {"list.csv": listed, **TRACKS}), AIRSPACE)
    assert [(f.callsign, f.type) for f in imported.traffic.flights[2:]] == [("RYR3", "B744"), ("SAS4", "A320")]
    assert len(imported.traffic.tracks) == 3
    assert "1 flight: listed, but outside the recording's period (SAS5)" in imported.summary.left_out


def test_a_flight_table_alone_says_what_it_lacks(tmp_path):
    with pytest.raises(InputError, match="together with its table of positions"):
        read(tmp_path, "flight_id,callsign,adep,ades\n1,EIN1,EGLL,EIDW\n")
