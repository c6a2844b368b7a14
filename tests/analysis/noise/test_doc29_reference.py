"""Against ECAC's reference results, and two other programs on ECAC's cases."""

import csv

import numpy as np
import pytest

from tmadesk.analysis.noise import event
from tmadesk.analysis.noise.segments import FlightPath
from tmadesk.analysis.noise.source import POUND_N
from tmadesk.files.anp import read_anp
from tmadesk.model.units import FT

AIR_DB = event.impedance_db(101325, 288.15)
NEWTONS_PER_UNIT = {"JETF": POUND_N, "JETW": POUND_N, "PROP": 165 * POUND_N}
BEFORE_THE_RUNWAY = ("R12", "R13", "R14", "R15", "R16", "R17", "R18")


class Reference:
    def __init__(self, folder):
        self.folder, self.sources = folder, read_anp(folder / "inputs").sources

    def rows(self, name, **wanted):
        with (self.folder / f"{name}.csv").open(encoding="utf-8") as file:
            rows = [row for row in csv.DictReader(file) if all(row[key] == value for key, value in wanted.items())]
        assert rows
        return rows

    def column(self, name, key, **wanted):
        return np.array([float(row[key]) for row in self.rows(name, **wanted)])

    def airborne_path(self, case):
        columns = ("x_m", "y_m", "z_m", "speed_ms", "power", "on_runway")
        *nodes, power, rolling = (self.column("derived_arrival_paths", key, case=case) for key in columns)
        end = rolling.argmax() + 1
        return FlightPath(*(c[:end] for c in nodes), power[:end] * NEWTONS_PER_UNIT[case[:4]], banks=False)

    def levels(self, function, case, receptor):
        east, north = (self.column("inputs/receptors", key, receptor=receptor) for key in ("x_m", "y_m"))
        return np.squeeze(function(self.airborne_path(case), self.sources[case[:4]], east, north)) + AIR_DB


@pytest.fixture(scope="module")
def reference(shared):
    return Reference(shared / "data/noise/doc29_reference")


@pytest.mark.parametrize(("receptor", "total_db"), [("R05", 59.59), ("R18", 98.95)])
def test_each_airborne_segment_and_their_sum(reference, receptor, total_db):
    published = reference.column("ecac_segment_results", "segment_sel_db", case="JETFAS", receptor=receptor)
    assert reference.levels(event.segment_levels, "JETFAS", receptor)[0] == pytest.approx(published[:26], abs=0.02)
    assert reference.levels(event.event_levels, "JETFAS", receptor)[0] == pytest.approx(total_db, abs=0.02)


def test_the_correction_for_wing_engines(reference):
    phi, published = (
        reference.column("ecac_segment_results", k, case="JETWDS") for k in ("phi_deg", "installation_db")
    )
    assert event.installation_db("wing", np.radians(phi)) == pytest.approx(published, abs=1e-3)


def test_the_finite_segment_correction(reference):
    keys = ("q_ft", "length_ft", "npd_sel_db", "npd_lamax_db", "finite_segment_db")
    along, length, sel, lamax, published = (reference.column("ecac_finite_segment", key) for key in keys)
    scaled = 52.401 * event.energy(sel - lamax)
    assert event.finite_segment_db(along * FT, length * FT, scaled) == pytest.approx(published, abs=0.02)


@pytest.mark.parametrize("case", ["JETFAS", "JETFAC", "JETWAS", "JETWAC", "PROPAS", "PROPAC"])
def test_other_programs_agree_where_the_landing_roll_is_not_heard(reference, case):
    peers = {"phonometry_event_levels": 0.1} | ({} if "PROP" in case else {"grape_event_levels": 0.15})
    for receptor in BEFORE_THE_RUNWAY:
        ours = reference.levels(event.event_levels, case, receptor)
        for name, tolerance in peers.items():
            theirs = [reference.column(name, key, case=case, receptor=receptor)[0] for key in ("sel_db", "lamax_db")]
            assert ours == pytest.approx(theirs, abs=tolerance), (name, receptor)


def test_the_profile_is_cut_into_the_published_segments(reference):
    def profile(key):
        return reference.column("inputs/Default_fixed_point_profiles", key, **wanted)[:15]

    wanted = {"Aircraft Identifier": "JETF", "Operation mode": "A"}
    east, height = profile("Distance (ft)") * FT + 290.2, profile("Altitude (ft)") * FT
    path = FlightPath(east, 0 * east, height, profile("True Airspeed (kts)") * 1852 / 3600, 0 * east + 1).subdivided()
    published = reference.column("ecac_arrival_segments", "x2_ft", case="JETFAS")[:26] * FT
    assert path.east_m == pytest.approx(published, abs=3)
