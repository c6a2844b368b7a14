"""Flights run south along the middle of one column of cells and end in the cell north-east of the airport."""

import math

import numpy as np
import pytest

from tests.analysis.tracks import AIRSPACE, track
from tmadesk.analysis.sequencing import HORIZONS_S, by_horizon, sequencing
from tmadesk.model.units import NM


def southbound(final_s, seconds_a_mile=15, miles=40):
    return track((final_s - miles * seconds_a_mile, 0.5, miles + 0.001, 9000), (final_s, 0.5, 0.001, 1000))


def westbound(final_s, miles=40):
    return track((final_s - 15 * miles, miles + 0.001, 0.5, 9000), (final_s, 0.001, 0.5, 1000))


def measured(*tracks):
    return sequencing([tracks], AIRSPACE.projection)


def at(values, horizon_s):
    return values[..., list(HORIZONS_S).index(horizon_s)]


def test_a_cell_has_the_least_time_of_any_flight_from_any_point_in_it():
    grid = measured(southbound(1000, 20), southbound(2000, 15)).grid
    middle = len(grid.time_s) // 2
    assert grid.time_s[middle : middle + 41, middle] == pytest.approx(15 * np.arange(41), abs=1)
    assert np.isfinite(grid.time_s).sum() == 41


def test_spread_is_the_share_of_the_circle_under_tracks():
    grid = measured(southbound(1000), southbound(2000), westbound(3000)).grid
    assert grid.spread(30 * NM) == pytest.approx((30 + 30 - 1) / (math.pi * 30**2))


def test_spacing_deviation_of_a_slow_trailer():
    # 300 s before final the leader is 20 NM out, and the trailer 15 NM: 225 s at the leader's speed.
    found = measured(southbound(1000, 15), southbound(1200, 20))
    assert at(found.deviation_s, 300) == pytest.approx([225 - 300], abs=1)
    assert at(found.deviation_s, 0) == [0]
    assert np.isnan(at(found.deviation_s, 690))  # the leader had not come in


def test_equal_flights_have_no_deviation_whatever_their_spacing():
    found = measured(southbound(1000), southbound(1130), southbound(1500))
    assert found.deviation_s.shape == (2, len(HORIZONS_S))
    assert np.nanmax(np.abs(found.deviation_s)) == 0


def test_pressure_counts_the_flights_within_a_minute_of_the_same_time_to_final():
    found = measured(southbound(1000), westbound(1030), southbound(1200))
    assert at(found.pressure, 300).tolist() == [2, 2, 1]
    assert at(by_horizon(found.pressure), 300) == pytest.approx(5 / 3)


def test_independent_runways_are_separate_queues():
    found = sequencing([[southbound(1000)], [westbound(1030)]], AIRSPACE.projection)
    assert at(found.pressure, 300).tolist() == [1, 1]
    assert len(found.deviation_s) == 0
    assert at(found.peak_throughput, 300) == 2


def test_throughput_and_metering_effort():
    # Four flights pass 30 NM, 450 s out, 60 s apart. Each is slower than the last, and they end 210 s apart.
    found = measured(*(southbound(1000 + 210 * index, 15 + 5 * index) for index in range(4)))
    assert at(found.peak_throughput, 450) == 4
    assert at(found.peak_throughput, 30) == 2
    assert at(found.metering_effort, 450) == 2
    assert np.isnan(at(found.peak_throughput, 900))


def test_mean_throughput_passes_over_periods_without_traffic():
    # Of the 15 periods that hold one of two flights 150 s apart, 5 hold both.
    found = measured(southbound(1000), southbound(1150))
    assert at(found.mean_throughput, 300) == pytest.approx(20 / 15)


def test_the_quantile_band_passes_over_missing_values():
    rows = np.column_stack([np.append(np.arange(101.0), np.nan), np.full(102, np.nan)])
    assert by_horizon(rows, 0.05) == pytest.approx([5, np.nan], nan_ok=True)
    assert by_horizon(rows, 0.95)[0] == pytest.approx(95)
