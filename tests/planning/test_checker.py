"""The checker on schedules written out by hand, each with one fault."""

from dataclasses import replace

import numpy as np
import pytest

from tests.builders import NOON, arrival, departure, small_airspace, small_project
from tmadesk.model.airspace import Obstacle
from tmadesk.model.geo import Position
from tmadesk.model.project import Closure, Wish
from tmadesk.model.rules import Rules
from tmadesk.model.schedule import Assignment, Passage, Schedule
from tmadesk.model.trajectory import Trajectory
from tmadesk.model.units import FT, KT, NM
from tmadesk.planning.checker import faults

AIRSPACE = small_airspace(runways=("36", "36R"))


def landing(callsign, times, levels=(150, 90, 40), wake="M", runway="36", entry="WEST", shift_s=0.0):
    """`times` are at the entry, JOIN, MERGE and the runway."""
    places = [AIRSPACE.waypoint[name] for name in (entry, "JOIN", "MERGE")]
    passages = tuple(
        Passage(place.name, place.lat, place.lon, NOON + time, level * 100 * FT, 190 * KT)
        for place, time, level in zip(places, times, levels, strict=False)
    )
    track = Trajectory(*np.array([(p.time, p.lat, p.lon, p.altitude_m) for p in passages]).T)
    flight = arrival(callsign, entry, times[0] - shift_s, wake=wake)
    return Assignment(flight, runway, NOON + times[-1], shift_s=shift_s, passages=passages, trajectory=track)


def roll(callsign, time, runway="36", planned=None):
    return Assignment(departure(callsign, time if planned is None else planned), runway, NOON + time)


def check(*assignments, airspace=AIRSPACE, status="feasible", **more):
    project = small_project([a.flight for a in assignments], airspace, **more)
    return faults(project, Schedule(status, assignments))


LEADER = landing("A", (0, 400, 800, 1000))
STACKED = Rules(stacked_m=1000 * FT)


def test_exact_separation_passes():
    assert check(LEADER, landing("B", (120, 520, 920, 1120)), roll("C", 910), roll("D", 820)) == []


@pytest.mark.parametrize(
    ("other", "fault"),
    [
        (landing("B", (120, 519, 920, 1120)), "A and B are 119.0 s apart at JOIN"),
        (landing("B", (120, 520, 920, 1110), runway="36R"), "A and B land 110.0 s apart"),
        (landing("B", (180, 580, 970, 1180), wake="L"), "A and B are 170.0 s apart at MERGE"),
        (landing("B", (-120, 520, 920, 1120)), "A and B pass each other before JOIN"),
        (landing("B", (500, 900, 1300, 1500), shift_s=121), "B is shifted by 121.0 s, outside its window"),
        (landing("B", (500, 900, 1300, 1500), levels=(150, 90, 95)), "B climbs to MERGE"),
        (landing("B", (500, 900, 1300, 1500), levels=(150, 90, 25)), "B breaks the restriction at MERGE with no note"),
        (landing("B", (520, 530, 1300, 1500)), "B cannot reach JOIN in 10 s"),
        (roll("B", 1089), "A and B use runway 36 89.0 s apart"),
        (roll("B", 0, planned=1), "B takes off -1 s from its planned time"),
        (roll("B", 121, planned=0), "B takes off +121 s from its planned time"),
        (Assignment(departure("B"), reason="late"), "the status is feasible, but flights are left out"),
    ],
)
def test_each_fault_is_found(other, fault):
    assert check(LEADER, other) == [fault]


def test_stacked_flights_may_share_a_waypoint_only_where_the_rules_say_so():
    above = landing("B", (0, 400, 920, 1120), levels=(150, 100, 40), entry="NORTHWEST")
    assert check(LEADER, above, rules=STACKED) == []
    assert "A and B are 0.0 s apart at JOIN" in check(LEADER, above)


def test_independent_runways_and_the_buffer():
    beside = landing("B", (120, 520, 920, 1050), runway="36R")
    assert check(LEADER, beside, roll("C", 1000 - 90), rules=Rules(independent_runways=True)) == []
    assert check(LEADER, roll("C", 1000 - 90), rules=Rules(buffer_s=1)) == ["C and A use runway 36 90.0 s apart"]


def test_wishes_closures_and_obstacles():
    join = AIRSPACE.waypoint["JOIN"]
    storm = Obstacle("the storm", (Position(join.lat, join.lon),), 2 * NM, NOON + 100, NOON + 200)
    assert check(LEADER, closures=(Closure("36", NOON + 999, NOON + 1200),)) == ["A uses a closed runway"]
    assert check(LEADER, wishes=(Wish("A", NOON + 1005),)) == ["A misses its wished time"]
    assert check(LEADER, airspace=replace(AIRSPACE, obstacles=(storm,))) == ["A flies through the storm"]
    assert check(LEADER, airspace=replace(AIRSPACE, obstacles=(replace(storm, start=NOON + 900, end=None),))) == []


def test_a_lost_flight_is_found():
    project = small_project([LEADER.flight, departure("B")], AIRSPACE)
    assert faults(project, Schedule("optimal", (LEADER,))) == ["the schedule's flights are not the project's"]
