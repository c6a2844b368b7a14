import json
from dataclasses import replace

import pytest
import shapely

from tests.builders import NOON, small_airspace
from tmadesk.files.airspace_geojson import read_geojson, write_geojson
from tmadesk.files.airspace_waypoints import read_waypoints
from tmadesk.files.examples import example_files
from tmadesk.files.project import open_project
from tmadesk.model.airspace import Obstacle
from tmadesk.model.errors import InputError
from tmadesk.model.geo import Position
from tmadesk.model.grid import Grid, Pin
from tmadesk.model.units import FT, KT, NM

FULL = replace(
    small_airspace(),
    obstacles=(
        Obstacle("Range", (Position(50.1, 10.1), Position(50.1, 10.3), Position(50.3, 10.2))),
        Obstacle("Storm", (Position(49.5, 9.5),), 5 * NM, NOON, NOON + 600),
    ),
    grid=Grid(50, 10, "36", rotation_deg=12.5, pins=(Pin("WEST", (7, 0)),)),
    metering_fix="MERGE",
)


def feature(shape, coordinates, **properties):
    return {"type": "Feature", "properties": properties, "geometry": {"type": shape, "coordinates": coordinates}}


def read(tmp_path, *features, **more):
    (tmp_path / "a.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features, **more}))
    return read_geojson(tmp_path / "a.geojson", small_airspace())


def written(tmp_path, airspace):
    write_geojson(airspace, tmp_path / "a.geojson")
    return json.loads((tmp_path / "a.geojson").read_text())["features"]


@pytest.mark.parametrize("example", [None, *example_files()])
def test_an_airspace_reads_back_as_it_was(tmp_path, example):
    airspace = open_project(example).airspace if example else FULL
    found = read(tmp_path, *written(tmp_path, airspace)).airspace
    assert set(found.entries) == set(airspace.entries)
    assert replace(found, entries=airspace.entries) == airspace


def test_another_library_reads_the_geometry(tmp_path):
    shapes = [shapely.from_geojson(json.dumps(each)) for each in written(tmp_path, FULL)]
    assert all(shape.is_valid for shape in shapes)
    assert (shapes[0].x, shapes[0].y) == (10, 50)


def test_it_survives_a_gis(tmp_path):
    features = written(tmp_path, FULL)
    columns = {key for each in features for key in each["properties"]}
    for number, each in enumerate(features):
        flat = {k: json.dumps(v) if isinstance(v, list) else int(v) if isinstance(v, bool) else v
                for k, v in each["properties"].items()}  # fmt: skip
        each["properties"] = dict.fromkeys(columns) | flat | {"fid": number}
    assert read(tmp_path, *features).airspace == FULL


def test_plain_features_are_added_to_the_design(tmp_path):
    result = read(
        tmp_path,
        feature("Point", [10.5, 50.5, 120], Name="ALPHA"),
        feature("LineString", [[10.5, 50.5], [10.2, 50.2]], name="North", leg="Inner"),
        feature("MultiPolygon", [[[[9, 50], [9.1, 50], [9, 50.1], [9, 50]]]] * 2, name="Danger"),
        {"type": "Feature", "properties": None, "geometry": None},
    )
    assert result.airspace.routes[-1].waypoints == ("ALPHA", "WP1")
    assert "ALPHA" in result.airspace.entries
    assert [(o.name, len(o.points)) for o in result.airspace.obstacles] == [("Danger 1", 3), ("Danger 2", 3)]
    assert result.notes[1] == "Left out feature 4: it has no geometry."


@pytest.mark.parametrize(
    ("features", "cause"),
    [
        ([feature("Point", [50, 10], name="A")], r"feature 1 \(waypoint A\).*longitude comes first"),
        ([feature("Point", [10, 500], name="A")], "lat: expected -90 to 90"),
        ([feature("Point", [10], name="A")], "pairs"),
        ([feature("Point", [10, 50], name="A")] * 2, "feature 1 is the same waypoint"),
        ([feature("Point", [10, 50], kind="runway", name="09")], "heading_deg: missing"),
        ([feature("Point", [10, 50], name="A", entry="perhaps")], "true or false"),
        ([feature("LineString", [], kind="route", waypoints=["NOWHERE"])], "unknown waypoint, NOWHERE"),
        ([feature("Polygon", [[[10, 50], [10, 51]]])], "three points"),
        ([7], "not a GeoJSON feature"),
        ([], "holds no point"),
    ],
)
def test_bad_features_are_refused_with_their_place(tmp_path, features, cause):
    with pytest.raises(InputError, match=f"a.geojson: .*{cause}"):
        read(tmp_path, *features)


def test_a_projected_file_is_refused(tmp_path):
    with pytest.raises(InputError, match="WGS 84"):
        read(tmp_path, feature("Point", [10, 50]), crs={"properties": {"name": "EPSG:3857"}})


def table(tmp_path, text):
    (tmp_path / "w.csv").write_text(text, encoding="utf-8")
    return read_waypoints(tmp_path / "w.csv", small_airspace())


def test_waypoints_are_added_or_moved(tmp_path):
    result = table(
        tmp_path,
        "Ident;Latitude;Longitude;Role;Max CAS (kt)\n"
        "NEW;503000N;0103000E;entry;250\nMERGE;49,7;10,0;;190\nFAR;-30,5;10,0;;\n",
    )
    new, merge = (result.airspace.waypoint[name] for name in ("NEW", "MERGE"))
    assert (new.lat, new.lon, new.restriction.max_cas_mps) == (50.5, 10.5, 250 * KT)
    assert (merge.lat, merge.restriction.min_altitude_m, merge.restriction.max_cas_mps) == (49.7, 3000 * FT, 190 * KT)
    assert result.airspace.entries[-1] == "NEW"
    assert result.notes[1].endswith("from the airport: 1.")


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("A,50,10\nB,95,10", "line 3: '95' is not a latitude"),
        ("A,50,10\nA,51,10", "line 3: A is given twice"),
        ("A,50,10\nB,,10", "line 3: has no lat"),
        ("A,10,50", "swapped"),
    ],
)
def test_bad_rows_are_refused_with_their_line(tmp_path, rows, cause):
    with pytest.raises(InputError, match=cause):
        table(tmp_path, f"name,lat,lon\n{rows}\n")


def test_a_published_list_of_waypoints(shared):
    bare = replace(open_project("dublin").airspace, waypoints=(), entries=(), routes=(), point_merges=())
    assert len(read_waypoints(shared / "airspace/eidw-waypoints.csv", bare).airspace.entries) == 10
