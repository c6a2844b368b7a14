import pytest

from tests.builders import arrival, departure, small_problem
from tests.studying import InlinePool
from tmadesk.analysis.studies.horizon import SPACING_BINS, horizon_study, spacing_histogram
from tmadesk.analysis.studies.options import Options
from tmadesk.model.errors import InputError
from tmadesk.model.units import NM


def test_a_bunch_fits_once_times_are_assigned_far_enough_out():
    flights = [*(arrival(f"F{n}", "WEST", n) for n in range(4)), arrival("LATER", "WEST", 7200), departure("OUT", 4000)]
    near, far = horizon_study(small_problem(flights), Options(), InlinePool(), (None, 250 * NM)).horizons.values()
    assert (near.groups, near.overloaded_groups, near.extended) == (2, 1, 0)
    assert near.share_scheduled < 1 and near.trial.status == "partial"
    assert (far.share_scheduled, far.extended, far.overloaded_groups) == (1, 5, 0)
    spacing = dict(zip(SPACING_BINS, far.spacing, strict=True))
    assert (spacing["120_to_150"], spacing["300_or_more"], sum(far.spacing)) == (3, 1, 4)
    assert far.median_window_s > near.median_window_s


def test_a_gap_a_hair_under_an_edge_counts_as_on_it():
    counts = dict(zip(SPACING_BINS, spacing_histogram([500, 0, 89.999, 150]), strict=True))
    assert {name: count for name, count in counts.items() if count} == {"60_to_90": 1, "90_to_105": 1, "300_or_more": 1}


def test_traffic_with_no_route_is_refused():
    with pytest.raises(InputError, match="no route leads from its entry point"):
        horizon_study(small_problem([arrival("ONE", None)]), Options(), InlinePool())
