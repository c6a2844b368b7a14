import csv
import json
import re
from dataclasses import replace
from xml.etree import ElementTree

import highspy
import numpy as np
import openpyxl
import polars as pl
import pytest
import shapely
from shapely.geometry import shape

from tests.builders import arrival, departure, small_airspace, small_project
from tmadesk.files.exports import export
from tmadesk.files.exports.features import Feature, write_features
from tmadesk.files.problem import load_problem
from tmadesk.files.project import open_project
from tmadesk.files.readers import read_traffic
from tmadesk.model.airspace import Obstacle
from tmadesk.model.errors import InputError
from tmadesk.model.geo import WGS84, Position
from tmadesk.model.project import Settings
from tmadesk.model.units import FT, NM, parse_iso_time
from tmadesk.planning.solve import solve

ODD = '=<b>"A&B"\x07;QUIT\né'
KML = {"": "http://www.opengis.net/kml/2.2"}


def solved(project):
    return replace(project, schedule=solve(load_problem(project)))


@pytest.fixture(scope="module")
def project():
    """On the date line, with an odd callsign, a shared one and a recorded track."""
    airspace = small_airspace(-17, 179.9)
    airspace = replace(airspace, obstacles=(Obstacle("Storm", (Position(-16.5, 180.0),), 5 * NM),))
    flights = [
        replace(arrival("1", "WEST"), callsign=ODD),
        replace(arrival("2", "EAST", 100, "AT72"), callsign="TWIN1", address="0001e5"),
        replace(arrival("3", "NORTHWEST", 400, "B77W", "H"), callsign="TWIN1"),
        departure("OUT", 900),
    ]
    plan = solved(small_project(flights, airspace))
    return replace(plan, traffic=replace(plan.traffic, tracks={"2": plan.schedule.assignment["2"].trajectory}))


def features(name, project, folder):
    export(name, project, folder / "out.geojson")
    found = json.loads((folder / "out.geojson").read_text(encoding="utf-8"))["features"]
    return [(feature["properties"], shape(feature["geometry"])) for feature in found]


def test_the_schedule_as_csv_and_as_a_workbook(project, tmp_path):
    for suffix in ("csv", "xlsx"):
        assert export("schedule", project, tmp_path / f"s.{suffix}") == []
    with (tmp_path / "s.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    header, *cells = openpyxl.load_workbook(tmp_path / "s.xlsx").active.values
    assert list(header) == list(rows[0]) and f"'{ODD}" in [row["callsign"] for row in rows]
    for row, sheet_row, assignment in zip(rows, cells, project.schedule.sequence, strict=True):
        assert parse_iso_time(row["runway_time"]) == round(assignment.runway_time)
        assert sheet_row[header.index("runway_time")].isoformat() + "Z" == row["runway_time"]
        assert sheet_row[header.index("fuel_kg")] == (assignment.trajectory and round(assignment.trajectory.fuel_kg, 1))


def test_an_exported_schedule_is_a_flight_list(project, tmp_path):
    export("schedule", project, tmp_path / "s.xlsx")
    again = read_traffic([tmp_path / "s.xlsx"], project.airspace).traffic.flights
    assert {(f.time, f.type, f.entry) for f in again} == {(f.time, f.type, f.entry) for f in project.traffic.flights}


def test_a_flight_left_out_is_named_and_has_its_reason(tmp_path):
    crowded = solved(small_project([arrival("A", "WEST"), arrival("B", "WEST", 5)], settings=Settings(max_shift_s=0)))
    (left_out,) = crowded.schedule.left_out
    assert export("schedule", crowded, tmp_path / "s.csv") == [f"The schedule leaves out {left_out.flight.callsign}."]
    assert pl.read_csv(tmp_path / "s.csv").select("scheduled", "reason").row(-1) == (False, left_out.reason)


def test_routes_need_no_schedule_and_are_cut_at_the_date_line(project, tmp_path):
    found = features("routes", replace(project, schedule=None), tmp_path)
    paths = [line for properties, line in found if properties["layer"] == "Routes from EAST"]
    assert len(paths) == 3 and all(line.geom_type == "MultiLineString" and line.length < 3 for line in paths)
    (storm,) = (area for properties, area in found if properties["name"] == "Storm")
    assert WGS84.geometry_area_perimeter(storm)[0] == pytest.approx(np.pi * (5 * NM) ** 2, rel=0.002)
    assert all(-180 <= geometry.bounds[0] <= geometry.bounds[2] <= 180 for _, geometry in found)


def test_the_routes_of_the_tree_method_are_its_trees(tmp_path):
    arlanda = open_project("arlanda")
    few = solved(replace(arlanda, traffic=replace(arlanda.traffic, flights=arlanda.traffic.flights[:2])))
    branches = {p["entry"]: len(line.coords) for p, line in features("routes", few, tmp_path) if p["layer"] == "Tree 1"}
    assert branches == {entry: len(nodes) for entry, nodes in few.schedule.trees[0].branches.items()}


def test_tracks_keep_their_length_altitude_and_callsign(project, tmp_path):
    found = features("tracks", project, tmp_path)
    assert sorted(properties["layer"] for properties, _ in found) == ["Flown", "Planned", "Planned", "Planned"]
    for properties, line in found:
        assignment = project.schedule.assignment[properties["flight_id"]]
        assert properties["name"] == assignment.flight.callsign
        assert WGS84.geometry_length(line) == pytest.approx(assignment.trajectory.distance_m[-1], abs=5)
        heights = shapely.get_coordinates(line, include_z=True)[:, 2]
        assert heights[0] == pytest.approx(assignment.trajectory.altitude_m[0], abs=0.1)


def test_kml_holds_the_same_tracks_and_no_markup_of_the_users(project, tmp_path):
    export("tracks", project, tmp_path / "t.kml")
    marks = ElementTree.parse(tmp_path / "t.kml").findall("Document/Folder/Placemark", KML)
    assert '=<b>"A&B" ;QUIT é' in [mark.findtext("name", namespaces=KML) for mark in marks]
    for mark, (_, line) in zip(marks, features("tracks", project, tmp_path), strict=True):
        text = " ".join(element.text for element in mark.findall(".//LineString/coordinates", KML))
        points = np.array([point.split(",") for point in text.split()], float)
        assert points == pytest.approx(shapely.get_coordinates(line, include_z=True))


def test_kml_keeps_the_holes_of_an_area(tmp_path):
    ring = shapely.box(0, 0, 3, 3) - shapely.box(1, 1, 2, 2)
    write_features(tmp_path / "r.kml", "P", Position(0, 0), [Feature("L", "Ring", ring, "#112233")], ["<i>"])
    document = ElementTree.parse(tmp_path / "r.kml").find("Document", KML)
    assert [side.tag.split("}")[1] for side in document.find(".//Polygon", KML)] == [
        "outerBoundaryIs",
        "innerBoundaryIs",
    ]
    assert document.findtext("Style/LineStyle/color", namespaces=KML) == "ff332211"
    assert document.findtext("description", namespaces=KML) == "&lt;i>"


def test_contours_have_their_stated_area_on_the_globe_and_are_marked_as_estimates(project, tmp_path):
    found = features("contours", replace(project, traffic=replace(project.traffic, tracks={})), tmp_path)
    assert {properties["metric"] for properties, _ in found} == {"Lden", "SEL", "LAmax"}
    assert "Planned: SEL (estimate)" in {properties["layer"] for properties, _ in found}
    for properties, area in found:
        assert area.is_valid
        assert WGS84.geometry_area_perimeter(area)[0] / 1e6 == pytest.approx(properties["area_km2"], abs=0.01, rel=1e-3)


@pytest.mark.parametrize("suffix", ["csv", "parquet"])
def test_trajectories_come_back_as_a_recording(project, tmp_path, suffix):
    assert "2 flights had no icao24" in export("trajectories", project, tmp_path / f"t.{suffix}")[0]
    traffic = read_traffic([tmp_path / f"t.{suffix}"], project.airspace).traffic
    planned = [a for a in project.schedule.sequence if a.trajectory]
    for flight, assignment in zip(sorted(traffic.flights, key=lambda f: f.landed), planned, strict=True):
        assert (flight.type, flight.entry) == (assignment.flight.type, assignment.flight.entry)
        assert flight.landed == pytest.approx(assignment.runway_time, abs=10)
    assert "0001e5" in {flight.address for flight in traffic.flights}


def test_trajectory_columns_agree_with_each_other(project, tmp_path):
    export("trajectories", project, tmp_path / "t.parquet")
    rows = pl.read_parquet(tmp_path / "t.parquet").filter(flight_id="3")
    seconds, track = rows["timestamp"].dt.epoch("s"), project.schedule.assignment["3"].trajectory
    assert np.trapezoid(rows["groundspeed"], seconds) / 3600 == pytest.approx(track.distance_m[-1] / NM, rel=0.005)
    assert np.trapezoid(rows["vertical_rate"], seconds) / 60 == pytest.approx(-np.ptp(track.altitude_m) / FT, rel=0.01)
    assert rows["track"][-1] in (0, 359.9, 0.1) and rows["onground"].to_list()[-2:] == [False, True]


def test_a_bluesky_scenario_has_only_our_commands_and_distinct_names(project, tmp_path):
    notes = export("bluesky", project, tmp_path / "s.scn")
    _, *lines = (tmp_path / "s.scn").read_text(encoding="ascii").splitlines()
    commands = [re.fullmatch(r"(\d\d):(\d\d):(\d\d\.\d\d)>([A-Z]+) ([\w.,:-]+)", line).groups() for line in lines]
    assert {command[3] for command in commands} == {"PAN", "DATE", "CRE", "ADDWPT", "LNAV", "VNAV", "DEL"}
    names = {command[4] for command in commands if command[3] == "DEL"}
    assert len(names) == 3 and "TWIN1" in names and len(notes) == 2
    times = [3600 * int(h) + 60 * int(m) + float(s) for h, m, s, *_ in commands]
    tracks = [a.trajectory for a in project.schedule.sequence if a.trajectory]
    assert times == sorted(times)
    assert times[-1] == pytest.approx(tracks[-1].time[-1] - min(track.time[0] for track in tracks), abs=1)


def test_highs_finds_the_schedules_objective_in_the_mps_file(tmp_path):
    crowded = solved(small_project([arrival("A", "WEST"), arrival("B", "WEST", 10), arrival("C", "EAST", 30)]))
    export("model", crowded, tmp_path / "m.mps")
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(tmp_path / "m.mps"))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(crowded.schedule.objective, abs=0.1)


def test_what_cannot_be_exported_is_refused(project, tmp_path):
    with pytest.raises(InputError, match=r"must end in \.geojson or \.kml"):
        export("tracks", project, tmp_path / "t.csv")
    with pytest.raises(InputError, match="no scheduled flight"):
        export("schedule", replace(project, schedule=None), tmp_path / "s.csv")
    with pytest.raises(InputError, match="no scheduled arrival"):
        export("bluesky", solved(small_project([departure("OUT")])), tmp_path / "s.scn")
    assert not list(tmp_path.iterdir())
