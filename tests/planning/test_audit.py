import numpy as np
import pytest

from tests.builders import NOON, small_airspace
from tmadesk.model.rules import Rules
from tmadesk.model.trajectory import Trajectory
from tmadesk.model.units import FT, NM
from tmadesk.planning.audit import losses

AIRSPACE = small_airspace()


def straight(start_nm, end_nm, feet):
    """Ten minutes between two places, in NM east and north of the airport."""
    east, north = np.array([start_nm, end_nm], dtype=float).T * NM
    return Trajectory(NOON + np.array([0, 600.0]), *AIRSPACE.projection.to_globe(east, north), np.full(2, feet * FT))


def audit(a, b, **rules):
    return losses({"A": a, "B": b}, Rules(**rules), AIRSPACE)


def test_opposite_tracks_lose_separation_for_the_time_worked_out_on_paper():
    # 1.8 NM abeam, so within 3 NM for 2 x 2.4 NM, closing at 8 NM a minute: 36 s about the middle.
    (loss,) = audit(straight((-20, 20), (20, 20), 8000), straight((20, 21.8), (-20, 21.8), 8500))
    assert (loss.start - NOON, loss.time - NOON, loss.end - NOON) == pytest.approx((282, 300, 318), abs=2)
    assert (loss.distance_m / NM, loss.height_m / FT) == pytest.approx((1.8, 500), rel=1e-3)


def test_either_minimum_is_enough_and_both_can_be_set():
    a, above = straight((-20, 20), (20, 20), 8000), straight((20, 20), (-20, 20), 9000)
    beside = straight((20, 23.1), (-20, 23.1), 8000)
    assert audit(a, above) == audit(a, beside) == []
    assert len(audit(a, above, audit_height_m=2000 * FT)) == len(audit(a, beside, audit_distance_m=5 * NM)) == 1


def test_the_final_approach_and_the_outside_are_not_audited():
    assert audit(straight((0, -10), (0, -3), 2000), straight((0, -7.5), (0, -0.5), 1500)) == []
    assert audit(straight((-20, 60), (20, 60), 8000), straight((20, 60), (-20, 60), 8000)) == []
