from dataclasses import replace

import numpy as np
import pytest

from tests.analysis.tracks import AIRSPACE, as_recorded, track
from tests.builders import arrival, departure, small_airspace, small_problem, small_project
from tmadesk.analysis.comparison import compare, compare_schedules, compare_with_baseline
from tmadesk.analysis.headline import Row, headline, savings, verdict
from tmadesk.analysis.traffic_sets import recorded_set
from tmadesk.files.problem import load_problem
from tmadesk.model.errors import InputError
from tmadesk.model.traffic import Traffic
from tmadesk.model.units import FT, NM
from tmadesk.planning.solve import solve


def recording(tracks, airspace=AIRSPACE, landed=True):
    flights = [replace(arrival(name, "WEST"), time=float(t.time[0])) for name, t in tracks.items()]
    if landed:
        flights = [replace(f, landed=float(tracks[f.id].time[-1]), runway="36") for f in flights]
    return load_problem(replace(small_project([], airspace), traffic=Traffic("Recorded", tuple(flights), tracks)))


def straight_in(start_s=0, from_nm=60, to_nm=0, **more):
    """240 kt and 300 ft a mile."""
    points = ((start_s + 15 * (60 - miles), 0, -miles, 300 * miles) for miles in (from_nm, to_nm))
    return track(*points, **more)


def compared(before, after, **more):
    problems = recording(before, **more), recording(after, **more)
    return compare(problems[0], *map(recorded_set, problems))


def rows_of(comparison):
    return {row.label: (row.before, row.after) for row in headline(comparison)}


@pytest.mark.parametrize("airspace", [AIRSPACE, small_airspace(-17.0, 179.999)])
def test_time_and_distance_run_from_the_boundary_to_three_miles_out(airspace):
    # In on the 50 NM circle at (-30, -40), 30 NM east, then 37 NM north.
    dog_leg = track((0, -40, -40, 20000), (600, 0, -40, 12000), (1200, 0, 0, 0), airspace=airspace)
    rows = rows_of(compared({"A": dog_leg}, {"A": straight_in(airspace=airspace)}, airspace=airspace))
    assert rows["Distance in the area"] == pytest.approx((67, 47), abs=0.15)  # long sides bow on the globe
    assert rows["Time in the area"] == pytest.approx((67 / 4, 47 / 4), abs=0.03)


def test_a_track_that_starts_inside_cuts_the_other_to_its_range():
    comparison = compared({"A": straight_in(from_nm=35)}, {"A": straight_in()})
    assert rows_of(comparison)["Distance in the area"] == pytest.approx((32, 32), abs=0.01)
    assert "as near as 35 NM" in " ".join(comparison.notes)


def test_a_recording_that_stops_early_moves_the_end_point_for_both():
    short = {name: straight_in(200 * index, to_nm=11.5) for index, name in enumerate("AB")}
    comparison = compared(short, {"A": straight_in(), "B": straight_in(200)}, landed=False)
    assert comparison.end_m == 12 * NM
    assert rows_of(comparison)["Distance in the area"] == pytest.approx((38, 38), abs=0.01)


def test_a_flight_that_cannot_be_compared_leaves_both_sets_with_its_reason():
    whole = {name: straight_in(200 * index) for index, name in enumerate("ABCDEFG")}
    cut_off = whole | {"F": straight_in(1000, to_nm=20), "G": straight_in(1200, from_nm=12)}
    comparison = compared(cut_off, whole, landed=False)
    assert [list(side.flights) for side in comparison.sides] == [list("ABCDE")] * 2
    assert [(flight.id, reason[:22]) for flight, reason in comparison.left_out] == [
        ("F", "its track ends 20 NM f"),
        ("G", "its track starts only "),
    ]


def test_a_track_that_ends_in_a_go_around_did_not_land():
    missed = track((0, 0, -60, 18000), (840, 0, -4, 1200), (900, 0, 0, 2500))
    comparison = compared({"A": straight_in(), "B": missed}, {"A": straight_in(), "B": straight_in(200)}, landed=False)
    assert [reason for _, reason in comparison.left_out] == ["its track ends in a climb, with no landing"]


def test_a_track_with_a_false_position_far_away_is_left_out():
    stray = track((0, 0, -60, 18000), (400, 0, -30, 9000), (450, 3000, 0, 8000), (500, 0, -25, 7000), (900, 0, 0, 0))
    comparison = compared({"A": straight_in(), "B": stray}, {"A": straight_in(), "B": straight_in(200)})
    ((_, reason),) = comparison.left_out
    assert reason.startswith("its track strays")


def test_runway_spacing_and_losses():
    tight = {name: straight_in(start_s) for name, start_s in zip("ABC", (0, 30, 230), strict=True)}
    even = {name: straight_in(120 * index) for index, name in enumerate("ABC")}
    comparison = compared(tight, even)
    rows = rows_of(comparison)
    assert rows["Landings on 36"] == (3, 3)
    assert rows["Median time between landings"] == (115, 120)
    assert rows["Least time between landings"] == (30, 120)
    assert rows["Losses of separation"] == (1, 0)
    assert (comparison.before.losses[0].distance_m, comparison.before.losses[0].height_m) == pytest.approx(
        (2 * NM, 600 * FT), rel=0.01
    )


def test_entering_higher_is_charged_so_that_it_is_no_saving():
    low = track((0, 0, -60, 9000), (450, 0, -30, 9000), (900, 0, 0, 0))
    saved = savings(compared({"A": low}, {"A": straight_in()}))
    assert saved.inside_kg > saved.energy_kg > 0.5 * saved.inside_kg
    assert saved.net_kg == saved.inside_kg - saved.energy_kg


@pytest.fixture(scope="module")
def solved():
    flights = [arrival("A", "WEST"), arrival("B", "WEST", 70), arrival("C", "EAST", 400, "B77W", "H")]
    problem = small_problem([*flights, departure("D", 5000), departure("E", 5030)])
    return problem, solve(problem)


def test_a_plan_saves_nothing_against_a_recording_of_itself(solved):
    problem, schedule = solved
    tracks = {a.flight.id: as_recorded(a.trajectory) for a in schedule.assignments if a.trajectory}
    traffic = replace(problem.project.traffic, tracks=tracks)
    comparison = compare_with_baseline(load_problem(replace(problem.project, traffic=traffic)), schedule)
    rows = rows_of(comparison)
    assert comparison.before.name == "Flown"
    for label, tolerance in (("Time in the area", 0.002), ("Distance in the area", 0.002), ("In the area", 0.03)):
        assert rows[label][0] == pytest.approx(rows[label][1], rel=tolerance)
    assert rows["Time flown level"][0] == pytest.approx(rows["Time flown level"][1], abs=0.15)


def test_without_tracks_the_baseline_is_first_come_first_served(solved):
    comparison = compare_with_baseline(*solved)
    rows = rows_of(comparison)
    assert comparison.before.name == "First come"
    shifts = [abs(a.shift_s) for a in solved[1].assignments if a.flight.is_arrival]
    assert rows["Largest entry shift"] == pytest.approx((50, max(shifts)))
    assert rows["Mean entry shift, either way"] == pytest.approx((50 / 3, sum(shifts) / 3))
    assert rows["Largest take-off delay"] == (60, 60)
    assert rows["Mean take-off delay"] == (30, 30)
    assert rows["CO₂"] == pytest.approx(3.16 * np.array(rows["In the area"]))
    assert rows["SOx"] == pytest.approx(0.00084 * np.array(rows["In the area"]))
    assert min(rows["En route, to absorb the shifts"]) > 10
    assert f"{abs(savings(comparison).net_kg):,.0f} kg" in verdict(comparison)


def test_two_designs_are_cut_to_the_smaller_boundary(solved):
    problem, schedule = solved
    smaller = load_problem(replace(problem.project, airspace=replace(AIRSPACE, radius_m=40 * NM)))
    comparison = compare_schedules(problem, schedule, smaller, schedule, ("Wide", "Narrow"))
    assert comparison.radius_m == 40 * NM
    assert all(row.difference == 0 for row in headline(comparison))


def test_nothing_to_compare_is_said_plainly():
    problem = small_problem([departure("D")])
    with pytest.raises(InputError, match="No arrival can be compared"):
        compare_with_baseline(problem, solve(problem))


def test_a_row_adds_up_as_it_is_shown():
    row = Row("", "Fuel", "kg", 1200.4, 1080.6)
    assert row.cells == ("Fuel, kg", "1,200", "1,081", "−119", "−10 %")
    assert row.verdict == "better"
    assert Row("", "Gap", "s", None, 90).cells == ("Gap, s", "–", "90", "–", "")
    assert Row("", "Losses", "", 0, 2).cells[3:] == ("+2", "")
