import gzip
import json
import pickle
import tarfile
import zipfile

import numpy as np
import polars as pl
import py7zr
import pytest
import xlsxwriter

from tests.builders import NOON, small_airspace
from tests.recordings import FORMATS, landing, opensky, reports, saved, small_hour, spelled, traffic_csv
from tmadesk.files.readers import json_tables, positions, read_traffic, sources, text
from tmadesk.files.readers.airports import airport_airspace
from tmadesk.files.readers.locate import recorded_airports
from tmadesk.files.readers.mapping import Mapping, Question, read_mapping
from tmadesk.model.errors import InputError
from tmadesk.model.units import FT, KT

AIRSPACE = small_airspace(-40.0, -30.0)  # at sea, so without neighbours
FLOWN = small_hour(AIRSPACE)
ROWS = reports(FLOWN)


def read(folder, files, **options):
    return read_traffic(saved(folder, files), AIRSPACE, **options)


def assert_small_hour(traffic, shift_s=0):
    first, second, departure = traffic.flights
    assert [flight.entry for flight in traffic.flights] == ["WEST", "EAST", None]
    for flight, flown in zip((first, second), FLOWN, strict=False):
        assert flight.time - shift_s == pytest.approx(flown.entry_time, abs=2)
        assert flight.landed - shift_s == pytest.approx(flown.runway_time, abs=5)
        assert flight.entry_state.altitude_m == pytest.approx(4630, abs=30)
        assert flight.entry_state.cas_mps == pytest.approx(266 * KT, abs=4 * KT)  # 330 kt true at 15,200 ft
        assert flight.runway == "36"
    assert departure.time - shift_s == pytest.approx(FLOWN[2].runway_time, abs=15)


@pytest.mark.parametrize("format", FORMATS)
def test_every_format_gives_the_same_flights_whatever_the_files_are_called(tmp_path, format):
    files = {f"{index}.dat": content for index, content in enumerate(FORMATS[format](ROWS).values())}
    imported = read(tmp_path, files)
    assert_small_hour(imported.traffic)
    assert not any(preview.guessed for preview in imported.previews)
    if format != "eurocontrol":
        assert [flight.callsign for flight in imported.traffic.flights] == ["EIN1", "DLH2", "RYR3"]
    if format in ("readsb", "so6", "eurocontrol", "pair"):
        assert {flight.type for flight in imported.traffic.flights} == {"B738"}
    assert "1 flight: overflights" in imported.summary.left_out[0]


RECORDS = ROWS.to_dicts()
SNAPSHOTS = [
    {"now": r["timestamp"], "aircraft": [{"hex": r["icao24"], "lat": r["latitude"], "lon": r["longitude"]} | more]}
    for r in RECORDS
    for more in [{"alt_baro": "ground" if r["onground"] else r["altitude"], "gs": r["groundspeed"]}]
]
JSON_SHAPES = {
    "lines": ROWS.write_ndjson(),
    "columns": json.dumps({name: dict(enumerate(ROWS[name].to_list())) for name in ROWS.columns}),
    "lists": json.dumps(ROWS.to_dict(as_series=False)),
    "split": json.dumps({"columns": ROWS.columns, "data": ROWS.rows()}),
    "wrapped": json.dumps({"count": len(RECORDS), "positions": RECORDS}, indent=1),
    "snapshots": json.dumps(SNAPSHOTS),
    "utf-16": json.dumps(RECORDS).encode("utf-16"),
}


@pytest.mark.parametrize("shape", JSON_SHAPES)
def test_json_of_any_usual_shape(tmp_path, shape):
    assert_small_hour(read(tmp_path, {"a.json": JSON_SHAPES[shape]}).traffic)


@pytest.mark.parametrize("content", [ROWS.write_json(), ROWS.write_ndjson(), traffic_csv(ROWS)], ids="abc")
def test_a_file_read_in_pieces_gives_the_same(tmp_path, monkeypatch, content):
    monkeypatch.setattr(json_tables, "_FAST_BYTES", 0)
    monkeypatch.setattr(json_tables, "_PIECE_BYTES", 20_000)
    monkeypatch.setattr(text.utf8_blocks, "__defaults__", (20_000,))
    assert_small_hour(read(tmp_path, {"a": content}).traffic)


@pytest.mark.parametrize("packing", ["zip", "7z", "tar.gz", "folder"])
def test_an_archive_is_read_whole_and_says_what_it_passed_over(tmp_path, packing):
    (folder := tmp_path / "folder").mkdir()
    files = FORMATS["pair"](ROWS) | {"README.txt": "Tracks of one hour.\n"}
    paths = saved(folder, files | {"positions.csv": gzip.compress(files["positions.csv"].encode())})
    if packing != "folder":
        opened = {"zip": zipfile.ZipFile, "7z": py7zr.SevenZipFile, "tar.gz": tarfile.open}[packing]
        with opened(tmp_path / packing, "w:gz" if packing == "tar.gz" else "w") as archive:
            for path in paths:
                (archive.add if packing == "tar.gz" else archive.write)(path, path.name)
    imported = read_traffic([tmp_path / packing], AIRSPACE)
    assert_small_hour(imported.traffic)
    assert any("Passed over" in line and "README.txt" in line for line in imported.summary.warnings)


def test_the_same_flights_in_two_formats_are_kept_once(tmp_path):
    traffic = read(tmp_path, FORMATS["opensky csv"](ROWS) | FORMATS["so6"](ROWS)).traffic
    assert_small_hour(traffic)
    assert {flight.type for flight in traffic.flights} == {"B738"}


def test_filed_points_give_way_to_actual_ones(tmp_path):
    filed = FORMATS["eurocontrol"](ROWS.with_columns(pl.col("timestamp") - 901))["Flight_Points_Actual.csv"]
    assert_small_hour(read(tmp_path, FORMATS["eurocontrol"](ROWS) | {"Flight_Points_Filed.csv": filed}).traffic)


def test_an_so6_segment_may_pass_midnight(tmp_path):
    shift = 12 * 3600 - 310
    assert_small_hour(read(tmp_path, FORMATS["so6"](ROWS.with_columns(pl.col("timestamp") + shift))).traffic, shift)


def test_types_come_from_an_aircraft_database_and_wakes_from_types(tmp_path):
    (database,) = saved(tmp_path, {"db.csv": "'icao24','registration','typecode'\n'4CA001','EI-A','A388'\n"})
    imported = read(tmp_path, FORMATS["opensky csv"](ROWS), aircraft_db=database)
    assert [(f.type, f.wake) for f in imported.traffic.flights] == [("A388", "J"), ("", "M"), ("", "M")]
    assert "No aircraft type for 2 flights (DLH2, RYR3)" in imported.summary.warnings[0]


def other_table(altitude=1.0, speed=1.0, names=("Zeit", "Flug", "y", "x", "Höhe", "speed"), time="%d.%m.%Y %H:%M:%S"):
    columns = (spelled(time), "callsign", "latitude", "longitude")
    scaled = (((pl.col("altitude") + 3.3) * altitude).round(1), (pl.col("groundspeed") * speed).round())
    return ROWS.select(**dict(zip(names, (*columns, *scaled), strict=True)))


@pytest.mark.parametrize(
    ("altitude", "speed", "units"), [(1, 1, ("ft", "kt")), (FT, 1.852, ("m", "km/h")), (0.01, KT, ("FL", "m/s"))]
)
def test_columns_and_units_of_any_other_table_are_guessed_and_shown(tmp_path, altitude, speed, units):
    imported = read(tmp_path, {"a.csv": other_table(altitude, speed).write_csv()})
    assert_small_hour(imported.traffic)
    (preview,) = imported.previews
    assert preview.guessed
    assert (preview.mapping.units["altitude"], preview.mapping.units["ground_speed"]) == units
    assert f"altitude from 'Höhe' in {units[0]}" in imported.summary.read[0]
    again = read(tmp_path, {"a.csv": other_table(altitude, speed).write_csv()}, mapping=preview.mapping)
    assert again.traffic.flights == imported.traffic.flights
    assert not again.previews[0].guessed


def test_a_table_without_a_header_is_guessed_from_its_values(tmp_path):
    assert_small_hour(read(tmp_path, {"a.csv": other_table().write_csv(include_header=False)}).traffic)


def test_metres_under_names_that_usually_hold_feet_are_noticed(tmp_path):
    metric = ROWS.with_columns(pl.col("altitude") * FT, pl.col("groundspeed") * KT)
    assert_small_hour(read(tmp_path, {"a.csv": traffic_csv(metric)}).traffic)


@pytest.mark.parametrize(
    ("table", "cause", "answer"),
    [
        (other_table(time="%d/%m/%Y %H:%M:%S"), "day and month cannot be told", '{"day_first": true}'),
        (other_table(time="%H:%M:%S"), "have no date", '{"date": "2024-05-01"}'),
        (other_table(0.1), "feet or in metres", None),
        (other_table().rename({"Zeit": "time (local)"}), "local time", '{"time_zone": "Africa/Abidjan"}'),
        (
            other_table().rename({"Höhe": "a"}).with_columns(b=pl.col("a") + 9),
            "no column is recognised as the altitude",
            '{"columns": {"altitude": "A"}}',
        ),
    ],
)
def test_what_cannot_be_told_is_asked_and_a_mapping_answers(tmp_path, table, cause, answer):
    with pytest.raises(Question, match=cause) as asked:
        read(tmp_path, {"a.csv": table.write_csv()})
    assert pickle.loads(pickle.dumps(asked.value)).preview.mapping.header == tuple(table.columns)
    if answer:
        assert_small_hour(read(tmp_path, {"a.csv": table.write_csv()}, mapping=read_mapping(answer)).traffic)


def test_clock_times_that_pass_midnight_and_local_times(tmp_path):
    late = ROWS.with_columns(pl.col("timestamp") + 12 * 3600 - 300).with_columns(timestamp=spelled("%H:%M:%S"))
    mapping = Mapping(date="2024-05-01", time_zone="Europe/Stockholm")
    assert_small_hour(read(tmp_path, {"a.csv": late.write_csv()}, mapping=mapping).traffic, 10 * 3600 - 300)


@pytest.mark.parametrize(
    ("mapping", "cause"),
    [
        ('{"columns": {"altitude": "nothing"}}', "no column 'nothing'"),
        ('{"columns": {"colour": "x"}}', "'colour' is not a role"),
        ('{"units": {"altitude": "yd"}}', "'yd' is not a unit"),
        ('{"date": "May"}', "not written like"),
        ('{"time_zone": "Mars"}', "not a time zone"),
        ('{"day_first": 1}', "true or false"),
        ('{"day_first"', "is not JSON"),
    ],
)
def test_a_wrong_mapping_is_refused(tmp_path, mapping, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, FORMATS["traffic csv"](ROWS), mapping=read_mapping(mapping))


def test_a_period_keeps_the_flights_planned_in_it_with_their_whole_tracks(tmp_path):
    imported = read(tmp_path, FORMATS["traffic csv"](ROWS), start=NOON + 300, end=NOON + 400)
    (flight,) = imported.traffic.flights
    assert flight.callsign == "DLH2"
    assert imported.traffic.tracks[flight.id].time[-1] == pytest.approx(FLOWN[1].runway_time, abs=2)
    assert "2 flights: outside the period (EIN1, RYR3)" in imported.summary.left_out
    with pytest.raises(InputError, match="runs from 2024-05-01 12:00 to 12:2"):
        read(tmp_path, FORMATS["traffic csv"](ROWS), start=NOON + 86400)


def test_a_recording_of_another_airport_says_which(tmp_path):
    paths = saved(tmp_path, FORMATS["opensky csv"](landing(airport_airspace("ESSA")).rows))
    assert recorded_airports(paths) == ["ESSA"]
    with pytest.raises(InputError, match="seems to be of ESSA"):
        read_traffic(paths, AIRSPACE, allow_empty=True)


def test_a_stale_opensky_position_makes_no_level_flight_or_jump(tmp_path):
    rows = opensky(landing(AIRSPACE, step_s=1).rows)
    held = pl.col("time").is_between(NOON + 301, NOON + 360)
    frozen = (pl.when(~held).then(name).forward_fill() for name in ("lat", "lon", "baroaltitude", "lastposupdate"))
    (track,) = read(tmp_path, {"a.csv": rows.with_columns(frozen).write_csv()}).traffic.tracks.values()
    speeds = np.diff(track.distance_m) / np.diff(track.time)
    assert 65 < speeds.min() < speeds.max() < 175
    assert (np.diff(track.altitude_m[:-1]) < 0).all()


def test_a_workbook_with_a_cell_far_out_is_refused(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        (sheet := book.add_worksheet()).write("A1", "callsign")
        sheet.write("XFD900000", "stray")
    with pytest.raises(InputError, match="spans more than"):
        read_traffic([tmp_path / "a.xlsx"], AIRSPACE)


def test_parquet_with_categories_decimals_and_empty_columns(tmp_path):
    typed = ROWS.cast({"callsign": pl.Categorical, "altitude": pl.Decimal(8, 1), "latitude": pl.Float32})
    moment = pl.from_epoch(pl.col("timestamp").cast(int))
    typed = typed.with_columns(date=moment.dt.date(), timestamp=moment.dt.time(), typecode=None, raw=pl.lit(b"\xff"))
    typed.write_parquet(tmp_path / "a.parquet")
    assert_small_hour(read_traffic([tmp_path / "a.parquet"], AIRSPACE).traffic)


def test_limits_are_refused_by_name(tmp_path, monkeypatch):
    with pytest.raises(InputError, match="The limit is 200 times"):
        monkeypatch.setattr(sources, "FREE_BYTES", 1000)
        read(tmp_path, {"a.gz": gzip.compress(b"1,2\n" * 500_000)})
    with pytest.raises(InputError, match="more than 100 reports"):
        monkeypatch.setattr(positions, "MAX_REPORTS", 100)
        read(tmp_path, FORMATS["traffic csv"](ROWS))
    with pytest.raises(InputError, match="the limit for a file"):
        monkeypatch.setattr(sources, "MAX_BYTES", 1000)
        read(tmp_path, FORMATS["traffic csv"](ROWS))
