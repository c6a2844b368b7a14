import pytest

from tests.builders import arrival, departure, small_problem
from tmadesk.analysis.studies.horizon import HEADER, SPACING_BINS, horizon_study, spacing_histogram
from tmadesk.model.errors import InputError
from tmadesk.model.units import NM


def test_a_bunch_fits_once_times_are_assigned_far_enough_out():
    flights = [*(arrival(f"F{n}", "WEST", n) for n in range(4)), arrival("LATER", "WEST", 7200), departure("OUT", 4000)]
    heard = []
    near, far = horizon_study(small_problem(flights), heard.append, (None, 250 * NM))
    assert (near.label, near.groups, near.overloaded_groups, near.extended) == ("entry", 2, 1, ())
    assert near.share_scheduled < 1 and near.status == "partial"
    row = dict(zip(HEADER, far.row(), strict=True))
    assert (row["horizon_nm"], row["share_scheduled"], row["extended"], row["overloaded_groups"]) == ("250", 1, 5, 0)
    assert (row["spacing_120_to_150_s"], row["spacing_300_or_more_s"], sum(far.spacing)) == (3, 1, 4)
    assert far.median_window_s > near.median_window_s
    assert {progress.fraction for progress in heard} == {0, 0.5}


def test_a_gap_a_hair_under_an_edge_counts_as_on_it():
    counts = dict(zip(SPACING_BINS, spacing_histogram([500, 0, 89.999, 150]), strict=True))
    assert {name: count for name, count in counts.items() if count} == {"60_to_90": 1, "90_to_105": 1, "300_or_more": 1}


def test_traffic_with_no_route_is_refused():
    with pytest.raises(InputError, match="no route leads from its entry point"):
        horizon_study(small_problem([arrival("ONE", None)]))
