import json
import random
from dataclasses import replace

import numpy as np
import pytest

from tests.builders import NOON, arrival, departure, small_airspace, small_project
from tmadesk.cli import main
from tmadesk.files.examples import example_files
from tmadesk.files.problem import load_problem
from tmadesk.files.project import VERSION, open_project, save_project
from tmadesk.model.airspace import Obstacle
from tmadesk.model.errors import InputError
from tmadesk.model.geo import Position
from tmadesk.model.grid import Tree
from tmadesk.model.project import Closure, Conditions, Variant, Wind, Wish
from tmadesk.model.traffic import EntryState
from tmadesk.model.trajectory import Trajectory
from tmadesk.model.units import FT, KT, NM
from tmadesk.planning.checker import faults
from tmadesk.planning.solve import solve


@pytest.fixture
def project():
    storm = Obstacle("Sturm über <Köln>", (Position(51.0, 10.0),), 3 * NM, NOON, NOON + 600)
    airspace = replace(small_airspace(), obstacles=(storm,))
    flights = [arrival("A", "WEST", entry_state=EntryState(cas_mps=270 * KT)), arrival("B", "EAST"), departure("C")]
    base = small_project(
        flights,
        airspace,
        conditions=Conditions(winds=(Wind(3000 * FT, 270.0, 20 * KT),)),
        wishes=(Wish("A", runway="36"),),
        closures=(Closure("36", NOON + 3000, NOON + 3300),),
    )
    return replace(base, variants=(Variant("plain", small_airspace(), base.rules, base.settings),))


@pytest.fixture
def saved(project, tmp_path):
    path = tmp_path / "test.tmadesk"
    save_project(project, path)
    return path


def edit(path, change):
    content = json.loads(path.read_text(encoding="utf-8"))
    change(content)
    path.write_text(json.dumps(content), encoding="utf-8")


def track(**columns):
    return {"A": {"time": [NOON, NOON + 4], "lat": [50, 50], "lon": [10, 10], "altitude_ft": [900, 800], **columns}}


def test_a_project_reads_back_equal(project, saved):
    assert open_project(saved) == project


def test_the_file_is_in_aviation_units(saved):
    content = json.loads(saved.read_text(encoding="utf-8"))
    assert content["airspace"]["point_merges"][0]["legs"][0]["level_ft"] == 8000
    assert content["traffic"]["flights"][0]["time"] == "2024-05-01T12:00:00Z"


def test_a_stored_schedule_still_passes_the_checker(project, saved):
    schedule = solve(load_problem(project))
    save_project(replace(project, schedule=schedule), saved)
    again = open_project(saved)
    assert not faults(again, again.schedule)
    assert [a.runway_time for a in again.schedule.sequence] == pytest.approx(
        [a.runway_time for a in schedule.sequence], abs=1e-5
    )
    assert again.schedule.sequence[-1].trajectory.fuel_kg == pytest.approx(
        schedule.sequence[-1].trajectory.fuel_kg, 1e-3
    )


def test_a_stored_tree_off_the_grid_fails_the_checker(project):
    schedule = replace(solve(load_problem(project)), trees=(Tree(NOON, NOON + 1800, {"WEST": ((0, 0), (1, 1))}),))
    assert faults(project, schedule) == ["a tree does not lie on the grid"]


def test_a_recorded_track_keeps_its_gaps(project, saved):
    track = Trajectory(*np.array([[NOON, NOON + 4], [50, 50.1], [10, 10], [900, 800], [np.nan, 100]]))
    save_project(replace(project, traffic=replace(project.traffic, tracks={"A": track})), saved)
    again = open_project(saved).traffic.tracks["A"]
    np.testing.assert_allclose(again.ground_speed_mps, track.ground_speed_mps, atol=1e-3)
    assert again.cas_mps is None


def test_data_beside_the_project_moves_with_it(project, tmp_path):
    (old := tmp_path / "old").mkdir()
    save_project(replace(project, conditions=Conditions(weather_file=str(old / "wind.nc"))), old / "p.tmadesk")
    new = old.rename(tmp_path / "new")
    assert open_project(new / "p.tmadesk").conditions.weather_file == (new / "wind.nc").as_posix()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda c: c.update(version=VERSION + 1, novelty=1), "newer tmadesk"),
        (lambda c: c["airspace"]["waypoints"][2].update(lat=95), r"airspace.waypoints\[2\].lat: expected -90 to 90"),
        (lambda c: c["airspace"]["waypoints"][2].pop("lon"), r"waypoints\[2\].lon: missing"),
        (lambda c: c["settings"].update(max_shfit_s=5), "settings.max_shfit_s: not a known key"),
        (lambda c: c["traffic"]["flights"][0].update(time="noon"), r"flights\[0\].time: expected a time"),
        (lambda c: c["traffic"]["flights"][0].update(wake="X"), "one of L, M, H, J"),
        (lambda c: c["traffic"]["flights"][0].update(id="B"), "flight id B is there 2 times"),
        (lambda c: c["airspace"]["routes"][0].update(leg="Gone"), "route WEST names an unknown leg, Gone"),
        (lambda c: c.update(name="\ud800"), "name: expected Unicode text"),
        (lambda c: c["traffic"].update(tracks=track(lon=[10, 190])), r"A.lon\[1\]: expected -180 to 180"),
        (lambda c: c["traffic"].update(tracks=track(lat=[50, 100])), "impossible time or latitude"),
        (lambda c: c["traffic"].update(tracks=track(lat=[50])), "columns differ in length"),
        (lambda c: c["traffic"].update(tracks=track(altitude_ft=[900, None])), "lacks .* an altitude"),
        (lambda c: c["conditions"].update(speed_tables=[{"type": "A320", "rows": [[0, 0], [50, 12]]}]), "15000 kt"),
    ],
)
def test_a_fault_is_named_with_its_place(saved, change, message):
    edit(saved, change)
    with pytest.raises(InputError, match=f"test.tmadesk: .*{message}"):
        open_project(saved)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_by_a_windows_editor_opens(project, saved, encoding):
    saved.write_text(saved.read_text(encoding="utf-8"), encoding=encoding, newline="\r\n")
    assert open_project(saved) == project


def test_a_whole_number_may_be_written_with_a_point(project, saved):
    edit(saved, lambda content: content["airspace"]["point_merges"][0]["legs"][0].update(turn_points=[1.0]))
    (count,) = open_project(saved).airspace.leg["Inner"][1].turn_points
    assert type(count) is int and count == 1


def test_damage_never_gives_a_traceback(saved):
    content, dice = saved.read_bytes(), random.Random(1)
    damaged = [b"", b"[" * 100_000, b"\x89PNG\r\n", content[: len(content) // 2]]
    for _ in range(300):
        at = dice.randrange(len(content))
        damaged.append(content[:at] + dice.choice([b"", b"null", b"-", b"[]", b"1e999", b"\xff"]) + content[at + 1 :])
    refused = 0
    for sample in damaged:
        saved.write_bytes(sample)
        try:
            open_project(saved)
        except InputError as error:
            refused += str(error).startswith(str(saved))
    assert refused > 200


def places(value):
    """Each container in a JSON value with each of its keys; of a long column, only the first."""
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value) if len(value) < 12 else 1):
            yield value, key
            yield from places(value[key])


def senseless(value, dice):
    if isinstance(value, list):
        return dice.choice([[], value[:1], value[::-1], [None] * len(value)])
    if isinstance(value, str):
        return dice.choice(["", "MERGE", "1970-01-01T00:00:00Z"])
    return dice.choice([None, {}] if isinstance(value, dict) else [0, 1e-9, -value, 700])


@pytest.mark.parametrize(
    "words", [["solve"], ["export", "tracks", "--out", "out.geojson"], ["export", "trajectories", "--out", "out.csv"]]
)
def test_senseless_content_is_used_or_refused_in_one_line(project, saved, monkeypatch, capsys, words):
    monkeypatch.chdir(saved.parent)
    save_project(replace(project, schedule=solve(load_problem(project)), variants=()), saved)
    sound, dice, statuses = saved.read_bytes(), random.Random(" ".join(words)), set()

    def spoil(content):
        owner, key = dice.choice(list(places(content["airspace" if words == ["solve"] else "schedule"])))
        owner[key] = senseless(owner[key], dice)

    for _ in range(30):
        saved.write_bytes(sound)
        edit(saved, spoil)
        statuses.add(status := main([words[0], str(saved), *words[1:]]))
        assert len(capsys.readouterr().err.splitlines()) == (status != 0)
    assert statuses >= {0, 2}


def test_a_full_disk_leaves_the_old_file(project, saved, monkeypatch):
    def fail(_):
        raise OSError(28, "No space left on device")

    before = saved.read_bytes()
    monkeypatch.setattr("os.fsync", fail)
    with pytest.raises(InputError, match="No space left"):
        save_project(replace(project, name="Changed"), saved)
    assert saved.read_bytes() == before
    assert list(saved.parent.iterdir()) == [saved]


@pytest.mark.parametrize("name", example_files())
def test_an_example_opens_by_name_and_says_where_its_traffic_is_from(name):
    traffic = open_project(name).traffic
    assert traffic.flights
    assert traffic.source


def test_an_unknown_name_lists_the_examples():
    with pytest.raises(InputError, match=r"no such project file or example .*dublin"):
        open_project("atlantis")
