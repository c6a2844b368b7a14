from dataclasses import replace

import numpy as np
import polars as pl
import pytest

from tests.builders import NOON, small_airspace
from tests.recordings import landing, reports, saved, small_hour, takeoff, traffic_csv
from tmadesk.files.readers import read_traffic
from tmadesk.files.readers.airports import airport_airspace, find_airports
from tmadesk.flight.weather import ProfileWeather
from tmadesk.model.errors import InputError
from tmadesk.model.project import Wind
from tmadesk.model.units import FT, KT, NM
from tmadesk.traffic.hours import busiest_hour

AIRSPACE = small_airspace(-40.0, -30.0, runways=("36L", "36R"))
TIME, ALTITUDE = pl.col("timestamp"), pl.col("altitude")


@pytest.fixture
def found(tmp_path):
    def read(*flown, airspace=AIRSPACE, **options):
        paths = saved(tmp_path, {"a.csv": traffic_csv(reports(flown))})
        return read_traffic(paths, airspace, allow_empty=True, **options)

    return read


@pytest.mark.parametrize(
    "airspace",
    [
        small_airspace(-16.7, 179.95),
        small_airspace(52.0, -179.99),
        small_airspace(-40.0, -30.0, elevation_ft=5000),
        *map(airport_airspace, ("NFFN", "NZAA", "KDEN", "FAOR", "SLLP", "ENSB", "EGLC")),
    ],
    ids=lambda airspace: airspace.icao or f"{airspace.lon}",
)
def test_any_airport_across_the_date_line_in_the_south_or_high_up(found, airspace):
    flown = small_hour(airspace)
    traffic = found(*flown, airspace=airspace).traffic
    flights = {flight.callsign: flight for flight in traffic.flights}
    assert sorted(flights) == ["DLH2", "EIN1", "RYR3"]
    assert {flight.runway for flight in traffic.flights} == {airspace.runways[0].name}
    for name, truth in zip(("EIN1", "DLH2"), flown, strict=False):
        assert flights[name].time == pytest.approx(truth.entry_time, abs=1)
        assert flights[name].landed == pytest.approx(truth.runway_time, abs=2)
    assert flights["RYR3"].time == pytest.approx(flown[2].runway_time, abs=10)
    assert all(55 * NM < track.distance_m[-1] < 100 * NM for track in traffic.tracks.values())


@pytest.mark.parametrize("offset_ft", [-400, 0, 400])
@pytest.mark.parametrize("lowest_ft", [-1, 500, 2500])
def test_times_hold_where_coverage_ends_early_and_the_altitude_is_off(found, offset_ft, lowest_ft):
    right = AIRSPACE.runways[1]
    flown = [landing(AIRSPACE, runway=right), takeoff(AIRSPACE, after_s=300, runway=right)]
    seen = (f.where(lowest_ft < ALTITUDE).changed(altitude=ALTITUDE + offset_ft, onground=False) for f in flown)
    arrival, departure = found(*seen).traffic.flights
    assert (arrival.runway, departure.runway) == ("36R", "36R")
    assert arrival.landed == pytest.approx(flown[0].runway_time, abs=8)
    assert departure.time == pytest.approx(flown[1].runway_time, abs=10)


def test_heights_above_a_high_airport_are_pointed_out(found):
    high = small_airspace(-40.0, -30.0, elevation_ft=5000)
    summary = found(landing(high).changed(altitude=ALTITUDE - 5000), airspace=high).summary
    assert "ft below the airport" in summary.warnings[0]


def test_a_go_around_is_one_arrival_timed_at_its_second_attempt(found):
    flown = landing(AIRSPACE, go_around=True)
    (flight,) = found(flown).traffic.flights
    assert flight.landed == pytest.approx(flown.runway_time, abs=2)
    assert flight.notes[0].startswith("went around at 12:1")
    (unfinished,) = found(flown.where(flown.runway_time - 560 > TIME)).traffic.flights
    assert (unfinished.is_arrival, unfinished.landed) == (True, None)


def test_one_callsign_on_two_addresses_is_two_flights(found):
    flights = found(landing(AIRSPACE, "X1", "0001e5"), landing(AIRSPACE, "X1", "400e14", bearing=100)).traffic.flights
    assert {flight.address for flight in flights} == {"0001e5", "400e14"}
    assert len({flight.id for flight in flights}) == 2


def test_two_aircraft_known_only_by_one_callsign_are_two_flights(found):
    both = (landing(AIRSPACE, "X1", ""), takeoff(AIRSPACE, "X1", "", bearing=60))
    assert [flight.operation for flight in found(*both).traffic.flights] == ["departure", "arrival"]


def test_an_aircraft_that_lands_and_leaves_or_briefly_shows_another_callsign(found):
    wrong = pl.when(TIME.is_between(NOON + 400, NOON + 420)).then(pl.lit("OTHER")).otherwise("callsign")
    inbound = landing(AIRSPACE).changed(callsign=wrong)
    flights = found(inbound, takeoff(AIRSPACE, "EIN1", "4ca001", 1500), landing(AIRSPACE, after_s=9000)).traffic.flights
    assert [(f.callsign, f.operation) for f in flights] == [("EIN1", o) for o in ("arrival", "departure", "arrival")]


@pytest.mark.parametrize("seed", range(8))
def test_repeats_jumps_and_spikes_leave_the_track_as_flown(found, seed):
    random, flown = np.random.default_rng(seed), landing(AIRSPACE, step_s=2)
    count = len(flown.rows)

    def spoilt(name, size):
        runs = np.convolve(random.random(count) < 0.02, np.ones(random.integers(1, 6)), "same") > 0
        return pl.col(name) + pl.Series(runs * size)

    dirty = flown.changed(latitude=spoilt("latitude", 0.3), altitude=spoilt("altitude", 20_000))
    imported = found(dirty, dirty.where(TIME % 10 == 0))
    (track,) = imported.traffic.tracks.values()
    for name, values, within in (("latitude", track.lat, 0.002), ("altitude", track.altitude_m / FT, 60)):
        assert values == pytest.approx(np.interp(track.time, flown.rows["timestamp"], flown.rows[name]), abs=within)
    text = " ".join(imported.summary.lines())
    assert all(words in text for words in ("altitude spike", "position jumps", "repeated times")), text


def test_a_neighbours_traffic_is_told_apart(found):
    gaulle, bourget = airport_airspace("LFPG"), airport_airspace("LFPB")
    flown = [landing(gaulle), landing(bourget, "BIZ1", "39b001"), takeoff(bourget, "BIZ2", "39b002")]
    imported = found(*flown, airspace=gaulle)
    assert [flight.callsign for flight in imported.traffic.flights] == ["EIN1"]
    assert "2 flights: to or from LFPB (BIZ1, BIZ2)" in imported.summary.left_out


def test_tracks_reach_250_nm_and_are_thinned_outside_the_boundary(found):
    traffic = found(landing(AIRSPACE, miles=300), takeoff(AIRSPACE, miles=300)).traffic
    for flight in traffic.flights:
        track = traffic.tracks[flight.id]
        away = np.hypot(*AIRSPACE.projection.to_plane(track.lat, track.lon)) / NM
        assert away.max() == pytest.approx(250, abs=1.5)
        assert np.median(np.diff(track.time[away > 60])) == pytest.approx(30, abs=4)
        assert np.diff(track.time[away < 50]).max() <= 8


def test_a_track_that_starts_inside_enters_there_and_says_so(found):
    (flight,) = found(landing(AIRSPACE, miles=42)).traffic.flights
    assert (flight.time, flight.notes) == (NOON, ("its track starts inside the boundary, 42 NM out",))


def test_the_wind_is_taken_out_of_the_entry_speed(found):
    tailwind = ProfileWeather((Wind(0.0, 250.0, 50 * KT),))
    (flight,) = found(landing(AIRSPACE), weather=tailwind).traffic.flights
    assert flight.entry_state.cas_mps == pytest.approx(225 * KT, abs=2 * KT)  # 280 kt true at 15,200 ft


def test_runways_are_inferred_where_none_is_known(found):
    flown = [landing(AIRSPACE, f"A{i}", f"00000{i}", 100 * i, runway=AIRSPACE.runways[i % 2]) for i in range(4)]
    imported = found(*flown, airspace=replace(AIRSPACE, runways=()))
    assert [runway.name for runway in imported.runways] == ["36L", "36R"]
    assert [flight.runway for flight in imported.traffic.flights] == ["36L", "36R"] * 2


def test_airports_are_found_by_code_or_name():
    assert airport_airspace("dub").icao == "EIDW"
    assert find_airports("london heathrow")[0][0] == find_airports("lhr")[0][0] == "EGLL"
    with pytest.raises(InputError, match="not the ICAO or IATA code"):
        airport_airspace("QQQQQ")


@pytest.mark.parametrize("seed", range(5))
def test_the_busiest_hour_equals_brute_force(seed):
    times = np.random.default_rng(seed).uniform(0, 20_000, 40)
    counts = {start: int(((times >= start) & (times < start + 3600)).sum()) for start in range(0, 20_000, 60)}
    start, count = busiest_hour(times)
    assert count == counts[start] == max(counts.values())
