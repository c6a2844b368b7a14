import subprocess
import sys

import numpy as np
import polars as pl
import pytest

from tests.flight.straight import FLEET
from tmadesk.flight.atmosphere import G, cas_to_mach
from tmadesk.flight.designators import DESIGNATORS
from tmadesk.flight.fleet import wake_of
from tmadesk.model.units import FPM, FT, KT

MODELS = sorted({model for model, _ in DESIGNATORS.values()})


@pytest.mark.parametrize(
    ("asked", "kind"),
    [("AT72", "turboprop"), ("DH8A", "turboprop"), ("BCS3", "jet"), ("A35K", "jet"), ("P28A", "piston")],
)
def test_a_substitute_is_of_the_same_kind_and_is_named(asked, kind):
    aircraft = FLEET.aircraft(asked)
    assert aircraft.kind == kind
    assert aircraft.note == f"{asked} flown as {aircraft.type}"


def test_any_text_flies_by_its_wake_category():
    assert FLEET.aircraft(" a320 ").note is None
    assert FLEET.aircraft("", "H").note == "no type given: flown as A333, by wake category H"
    assert FLEET.aircraft("../X", "L").type == "BE20"
    assert (wake_of("a388"), wake_of("ZZZZ")) == ("J", None)


@pytest.mark.parametrize("model", MODELS)
def test_every_type_glides_believably_on_less_fuel_than_it_cruises(model):
    aircraft = FLEET.aircraft(model)
    assert aircraft.approach_cas_mps < aircraft.clean_cas_mps < aircraft.descent_cas_mps < aircraft.max_cas_mps
    altitude = np.linspace(0, aircraft.cruise_altitude_m, 12)
    mach = cas_to_mach(aircraft.clean_cas_mps, altitude)
    drag, (idle, flow) = aircraft.performance.drag_n(mach, altitude), aircraft.above_idle(0, mach, altitude)
    glide_ratio = aircraft.weight_n / (drag - idle)
    assert ((glide_ratio > (11 if aircraft.kind == "jet" else 8)) & (glide_ratio < 26)).all()
    assert ((flow > 0) & (flow < aircraft.performance.fuel_flow_kgps(drag, mach, altitude))).all()


def test_openap_is_read_without_being_imported():
    code = "import sys, tmadesk.flight.envelope as e; e.Fleet().aircraft('B738'); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"openap", "pandas", "scipy", "pyBADA"} & set(modules)


def errors_against_bada(shared):
    """By type: path angle in degrees and fuel flow as a share, at each second of the reference descents."""
    table = pl.read_csv(shared / "data/descents/bada4_cdo_gothenburg.csv.gz", infer_schema_length=None)
    errors = {}
    for (type, _), rows in table.group_by("type", "callsign", maintain_order=True):
        aircraft = FLEET.aircraft(type)
        if aircraft.kind != "jet":
            continue
        mach, feet, knots, fpm, their_flow = (
            rows["mach", "altitude_ft", "tas_kt", "vertical_rate_fpm", "fuel_flow_kg_s"].to_numpy().T
        )
        altitude, tas = feet * FT, knots * KT
        idle, flow = aircraft.above_idle(0, mach, altitude)
        loss = (aircraft.needed_thrust_n(mach, altitude, altitude, 0) - idle) / aircraft.weight_n
        # The energy that is left for height, once the reference's change of speed is paid for.
        angle = np.arcsin(-loss - np.gradient(tas) / G) - np.arcsin(fpm * FPM / tas)
        errors.setdefault(type, []).append(np.array([-np.degrees(angle), flow / their_flow - 1]))
    return {type: np.hstack(parts) for type, parts in errors.items()}


def test_jets_descend_as_in_bada_4(shared):
    errors = errors_against_bada(shared)
    for type, rows in errors.items():
        print(type, rows.shape[1], np.median(rows, axis=1).round(2), np.median(np.abs(rows), axis=1).round(2))
    angle, flow = np.median(np.abs(np.hstack(list(errors.values()))), axis=1)
    print("all", angle, flow)
    assert len(errors) == 10
    assert angle <= 0.3
    assert flow <= 0.15
