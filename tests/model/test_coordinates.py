import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tmadesk.model.coordinates import chart_latitude, chart_longitude, parse_latitude, parse_longitude, parse_position
from tmadesk.model.errors import InputError

LAT, LON = 53 + 25 / 60 + 17 / 3600, -(6 + 16 / 60 + 12 / 3600)


@pytest.mark.parametrize(
    "text", ["53.42139", "53,42139", "53°25'17\"N", "53°25′17″ n", "N53 25.283", "532517N", "5325.283N", "53:25:17"]
)
def test_forms_of_a_latitude(text):
    assert parse_latitude(text) == pytest.approx(LAT, abs=1e-5)


@pytest.mark.parametrize(
    "text", ["-6.27", "−6.27", "6.27W", "W006 16.2", "0061612W", "0061612.00W", "-6 16 12", "-6.27e+00"]
)
def test_forms_of_a_longitude(text):
    assert parse_longitude(text) == pytest.approx(LON, abs=1e-5)


def test_less_than_a_degree_west_keeps_its_sign():
    assert parse_longitude("-0 27 36") == pytest.approx(-0.46)


@pytest.mark.parametrize(
    "text",
    [
        "53.42139, -6.27",
        "53.42139,-6.27",
        "53,42139 -6,27",
        "532517N0061612W",
        "N53 25 17 W6 16 12",
        "53°25'17\"N, 6.27W",
    ],
)
def test_forms_of_a_position(text):
    place = parse_position(text)
    assert (place.lat, place.lon) == pytest.approx((LAT, LON), abs=1e-5)


@pytest.mark.parametrize(
    ("text", "cause"),
    [("", "write it"), ("nan", "write it"), ("91", "beyond"), ("53 60N", "below 60"), ("53E", "N and S"),
     ("-53N", "sign"), ("53.5 10N", "fraction"), ("532517", "beyond"), ("53.5-", "write it")],
)  # fmt: skip
def test_refusals_give_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_latitude(text)


def test_seconds_round_up_into_the_next_degree():
    assert chart_longitude(-5.99999) == "006°00′00″W"


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.floats(-90, 90), st.floats(-180, 180))
def test_chart_style_reads_back_to_half_a_second(lat, lon):
    place = parse_position(f"{chart_latitude(lat)} {chart_longitude(lon)}")
    assert (place.lat, place.lon) == pytest.approx((lat, lon), abs=0.51 / 3600)
