from dataclasses import replace

import numpy as np
import pytest

from tests.builders import NOON, arrival, departure, small_airspace, small_project
from tmadesk.model.geo import travel
from tmadesk.model.project import Settings
from tmadesk.model.schedule import Assignment, Passage
from tmadesk.model.trajectory import Trajectory
from tmadesk.model.units import FT, KT, NM
from tmadesk.planning.advisory import advisory

AIRSPACE = replace(small_airspace(), metering_fix="MERGE")
# Miles to go, seconds, feet and knots.
ROWS = np.array(
    [
        (150, 0, 35000, 250),
        (110, 330, 35000, 250),
        (70, 700, 22000, 280),
        (35, 1080, 10500, 280),
        (30, 1140, 9000, 245),
        (12, 1420, 3500, 200),
        (0, 1680, 0, 135),
    ],
    dtype=float,
)


def assignment(rows, shift_s, delay_s):
    lat, lon = np.array([(p.lat, p.lon) for p in (travel(AIRSPACE, 180, miles * NM) for miles in rows[:, 0])]).T
    track = Trajectory(NOON + rows[:, 1], lat, lon, rows[:, 2] * FT, cas_mps=rows[:, 3] * KT)
    names = {0: "WEST", -2: "MERGE", -1: "RW36"}
    passages = [
        Passage(n, lat[i], lon[i], track.time[i], track.altitude_m[i], track.cas_mps[i]) for i, n in names.items()
    ]
    landing = NOON + 1680
    return Assignment(
        arrival("ONE", "WEST"), "36", landing, landing - delay_s, shift_s, None, "WEST 1", passages, track
    )


def test_a_required_time_from_cruise():
    project = small_project([], AIRSPACE, Settings(method="rta"))
    assert dict(advisory(project, assignment(ROWS, -65, -65)).rows()) == {
        "Time at MERGE": "12:23:40",
        "Time to gain": "1 min 05 s",
        "Route": "WEST 1, runway 36",
        "Distance to go": "150 NM at 12:00:00",
        "Top of descent": "110 NM to go, FL350, at 12:05:30",
        "Speeds": "Mach 0.74 in cruise, 250 to 280 kt in descent, 245 kt below FL100, 200 kt at MERGE",
        "Landing": "12:28:00",
    }


@pytest.mark.parametrize("method", ["point_merge", "tree"])
def test_an_entry_shift_in_a_descent_already_begun(method):
    rows = dict(advisory(small_project([], AIRSPACE, Settings(method=method)), assignment(ROWS[2:], 40, 130)).rows())
    assert (rows["Time at WEST"], rows["Time to lose"], rows["Lost on the route"]) == ("12:11:40", "40 s", "1 min 30 s")
    assert rows["Top of descent"] == "passed; descending through FL220"


def test_there_is_none_for_a_departure_or_a_flight_left_out():
    assert advisory(small_project([]), Assignment(departure("OUT"), "36", NOON)) is None
    assert advisory(small_project([]), Assignment(arrival("ONE", "WEST"), reason="blocked")) is None
