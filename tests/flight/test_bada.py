"""Against the tables that come with pyBADA's dummy aircraft, which are worked out for their own masses."""

import shutil
import sys
from pathlib import Path

import numpy as np
import pytest

from tests.builders import arrival, small_problem
from tests.flight.straight import CALM, flight, flown, miles_to_go, straight
from tmadesk.flight import bada
from tmadesk.flight.atmosphere import cas_to_mach
from tmadesk.flight.envelope import envelopes
from tmadesk.flight.fleet import Fleet
from tmadesk.model.errors import InputError
from tmadesk.model.project import Conditions
from tmadesk.model.units import FPM, FT, KT, NM
from tmadesk.planning.solve import solve

DUMMIES = Path(pytest.importorskip("pyBADA").__file__).parent / "aircraft"
BADA3, BADA4 = DUMMIES / "BADA3/DUMMY", DUMMIES / "BADA4/DUMMY"


def table(file, heading):
    """The flight level, CAS, mass, thrust, drag, fuel a minute and vertical rate of each row under the heading."""
    rows = []
    for line in file.read_text(encoding="latin-1").split(heading)[1].splitlines():
        words = line.split()
        if words and words[0].isdigit():
            rows.append([float(words[column]) for column in (0, 6, 8, 9, 10, 11, 13)])
        elif rows:
            break
    return np.array(rows).T


@pytest.fixture
def at_table_mass(monkeypatch, tmp_path):
    """A fleet at the mass of a table. Its folder is a copy, since aircraft are remembered by folder."""

    def fleet(folder, rows):
        monkeypatch.setattr(bada, "_mass_kg", lambda model: rows[2][0])
        return Fleet((), str(shutil.copytree(folder, tmp_path / "bada")))

    return fleet


@pytest.mark.parametrize(
    ("folder", "type", "file"),
    [
        (BADA3, "J2M", "J2M___.PTD"),
        (BADA3, "J4H", "J4H___.PTD"),
        (BADA3, "TP2M", "TP2M__.PTD"),
        (BADA4, "DUM2", "Dummy-TWIN/Dummy-TWIN_ISA.PTD"),
        (BADA4, "DUMT", "Dummy-TBP/Dummy-TBP_ISA.PTD"),
    ],
)
def test_forces_and_fuel_are_those_of_the_descent_tables(at_table_mass, folder, type, file):
    rows = table(folder / file, "Medium mass DESCENT")
    aircraft = at_table_mass(folder, rows).aircraft(type)
    level, knots, _, thrust, drag, flow, _ = rows[:, rows[0] >= 60]  # lower down the flaps are out
    altitude = level * 100 * FT
    mach = cas_to_mach(knots * KT, altitude)
    idle, idle_flow = aircraft.above_idle(0, mach, altitude)
    assert aircraft.performance.drag_n(mach, altitude) == pytest.approx(drag, rel=0.015)
    assert np.median(np.abs(idle - thrust) / drag) < 0.002  # BADA 3's idle thrust jumps at one altitude
    assert idle_flow * 60 == pytest.approx(flow, rel=0.03)


@pytest.mark.parametrize(("type", "name"), [("DUM2", "Dummy-TWIN"), ("DUMT", "Dummy-TBP"), ("DUMP", "Dummy-PST")])
def test_fuel_in_level_flight_is_that_of_the_cruise_tables(at_table_mass, type, name):
    level, knots, _, thrust, _, flow, _ = rows = table(BADA4 / name / f"{name}_ISA.PTD", "Medium mass CRUISE")
    altitude = level * 100 * FT
    ours = (
        at_table_mass(BADA4, rows)
        .aircraft(type)
        .performance.fuel_flow_kgps(thrust, cas_to_mach(knots * KT, altitude), altitude)
    )
    assert ours * 60 == pytest.approx(flow, rel=0.03)


@pytest.mark.parametrize(
    ("folder", "type", "file"), [(BADA3, "J2M", "J2M___.PTD"), (BADA4, "DUM2", "Dummy-TWIN/Dummy-TWIN_ISA.PTD")]
)
def test_a_flown_descent_sinks_at_the_rate_of_the_table(at_table_mass, folder, type, file):
    level, *_, fpm = rows = table(folder / file, "Medium mass DESCENT")
    track = flown(straight(100), type, fleet=at_table_mass(folder, rows)).trajectory
    sink = -np.gradient(track.altitude_m, track.time) / FPM
    chosen = (level >= 140) & (level <= 240)
    assert np.interp(level[chosen] * 100 * FT, track.altitude_m[::-1], sink[::-1]) == pytest.approx(
        fpm[chosen], rel=0.01
    )


def test_substitutes_are_named():
    three, four = Fleet((), str(BADA3)), Fleet((), str(BADA4))
    assert three.aircraft("J2M").note is None
    assert three.aircraft("A320").note == "A320 flown as BADA's J2M"
    assert three.aircraft("A320").engine is Fleet().aircraft("A320").engine
    assert three.aircraft("AT76").kind == "turboprop"
    assert four.aircraft("A320").note == "A320 is not in the BADA folder: flown as the built-in A320"


def test_schedules_and_windows_use_the_folder():
    flights = [arrival("A", "WEST"), arrival("B", "EAST", 200, "AT76")]
    own, licensed = (solve(small_problem(flights, conditions=Conditions(bada_folder=f))) for f in (None, str(BADA3)))
    assert licensed.status == "optimal"
    assert licensed.sequence[0].trajectory.fuel_kg > 1.1 * own.sequence[0].trajectory.fuel_kg
    (one,) = envelopes([(flight("DUM2"), straight(60, 11))], CALM, Fleet((), str(BADA4)), 200 * NM)
    assert np.ptp(one.landing_times) > 300
    assert miles_to_go(one.latest)[0] == pytest.approx(200, abs=0.1)


def test_a_bad_folder_gets_one_message(tmp_path, monkeypatch):
    with pytest.raises(InputError, match="does not exist"):
        Fleet((), str(tmp_path / "none")).aircraft("A320")
    with pytest.raises(InputError, match=r"holds neither BADA 3"):
        Fleet((), str(tmp_path)).aircraft("A320")
    damaged = shutil.copytree(BADA3, tmp_path / "damaged")
    (damaged / "J2M___.OPF").write_text("CD cut", encoding="ascii")
    with pytest.raises(InputError, match="cannot read the BADA 3 model J2M"):
        Fleet((), str(damaged)).aircraft("A320")
    monkeypatch.setitem(sys.modules, "pyBADA.bada3", None)
    with pytest.raises(InputError, match=r"tmadesk\[bada\]"):
        Fleet((), str(damaged)).aircraft("B744")
