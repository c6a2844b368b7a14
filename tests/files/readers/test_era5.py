import pickle
import re
import zipfile

import numpy as np
import pytest

from tests.builders import NOON, arrival, small_airspace, small_project
from tests.recordings import era5_file, era5_wind
from tmadesk.files.problem import load_problem
from tmadesk.files.readers.era5 import is_weather_file, read_era5
from tmadesk.flight.atmosphere import isa_temperature_k
from tmadesk.model.errors import InputError
from tmadesk.model.project import Conditions

LAT, LON = np.arange(48.0, 53), np.arange(7.0, 14)
HEIGHT_M = {850: 1457.3, 500: 5574.4}  # of the standard atmosphere's tables


def at(weather, lat, lon, altitude_m, hour):
    return np.ravel(weather.sample(*np.array([[lat], [lon], [altitude_m], [NOON + (hour - 12) * 3600.0]])))


@pytest.mark.parametrize("options", [{}, {"layout": "old"}, {"levels": (500,)}], ids=["new", "old", "one level"])
def test_both_layouts_and_a_single_level_give_the_same_wind(tmp_path, options):
    weather = pickle.loads(pickle.dumps(read_era5(era5_file(tmp_path / "a.nc", LAT, LON, **options))))
    assert at(weather, 50.3, 9.6, HEIGHT_M[500], 12.25) == pytest.approx(era5_wind(12.25, 500, 2.3, 2.6), abs=0.01)


def test_it_is_linear_between_levels_and_holds_at_the_edges(tmp_path):
    weather = read_era5(era5_file(tmp_path / "a.nc", LAT, LON))
    expected = np.mean([era5_wind(12, hpa, 2, 3) for hpa in HEIGHT_M], axis=0)
    assert at(weather, 50, 10, np.mean([*HEIGHT_M.values()]), 12) == pytest.approx(expected, abs=0.01)
    assert at(weather, 54, 5, HEIGHT_M[500], 15) == pytest.approx(era5_wind(13, 500, 4, 0), abs=0.01)
    for far in ((50, 10, 3000, 40), (20, 10, 3000, 12)):
        assert at(weather, *far) == pytest.approx((0, 0, isa_temperature_k(3000)))


@pytest.mark.parametrize(
    ("lon", "place", "east_deg"),
    [
        ([178, 179, 180, 181], -179.5, 2.5),
        ([178, 179, -180, -179], 179.5, 1.5),
        ([358, 359, 0, 1], -0.5, 1.5),
        ([-9, -8, -7], -7.5, 1.5),
        (list(range(200)), 100.5, 100.5),
    ],
)
def test_any_convention_of_longitudes(tmp_path, lon, place, east_deg):
    path = era5_file(tmp_path / "a.nc", LAT, np.array(lon, float))
    weather = read_era5(path, small_airspace(50, place))
    assert at(weather, 50, place, HEIGHT_M[500], 12)[0] == pytest.approx(20 + east_deg, abs=0.01)
    assert len(weather.lon) < 25


def test_a_zip_named_nc_may_hold_the_variables_apart(tmp_path):
    with zipfile.ZipFile(tmp_path / "wind.nc", "w") as archive:
        for names in ("uv", "t"):
            archive.write(era5_file(tmp_path / f"{names}.nc", LAT, LON, names=names), f"{names}.nc")
    assert is_weather_file(tmp_path / "wind.nc")
    assert at(read_era5(tmp_path / "wind.nc"), 50, 10, HEIGHT_M[850], 12) == pytest.approx((9, 4, 278), abs=0.01)
    with pytest.raises(InputError, match="has no variable t"):
        read_era5(tmp_path / "uv.nc")


@pytest.mark.parametrize(
    ("grid", "said"),
    [
        ({}, None),
        ({"lat": LAT - 30}, "does not cover the airport .* The standard atmosphere"),
        ({"lat": LAT + 1.8}, "all of the terminal area .* nearest values"),
        ({"hours": (0, 1, 22, 23)}, "the times of 1 of 1 flights .*with gaps"),
        ({"levels": (1000, 850)}, "the levels of a descent"),
    ],
)
def test_a_problem_says_what_its_weather_does_not_cover(tmp_path, grid, said):
    path = era5_file(tmp_path / "a.nc", **({"lat": LAT, "lon": LON} | grid))
    problem = load_problem(small_project([arrival("A", "WEST")], conditions=Conditions(weather_file=str(path))))
    assert len(problem.notes) == bool(said)
    assert not said or re.search(said, problem.notes[0])
