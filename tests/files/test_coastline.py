import pytest
import shapely

from tmadesk.files.coastline import land_around
from tmadesk.model.geo import Projection
from tmadesk.model.units import NM


@pytest.mark.parametrize(
    ("airport", "dry", "wet"),
    [
        ((53.42, -6.27), (53.39, -6.08), (53.32, -6.10)),  # Howth Head and Dublin Bay
        ((41.98, -87.90), (41.88, -87.70), (42.20, -87.30)),  # Chicago and Lake Michigan
        ((-16.69, -179.88), (-16.60, 179.40), (-17.50, 179.90)),  # Vanua Levu, across the date line
        ((-89.9, 0.0), (-88.0, 120.0), (-60.0, 0.0)),
    ],
)
def test_land_and_water_are_where_an_atlas_has_them(airport, dry, wet):
    plane = Projection(*airport)
    land = land_around(plane, 200 * NM)
    assert land.intersects(shapely.Point(plane.to_plane(*dry)))
    assert not land.intersects(shapely.Point(plane.to_plane(*wet)))


def test_tiles_join_without_a_seam():
    assert land_around(Projection(50.0, 10.0), 60 * NM).geom_type == "Polygon"


def test_the_open_ocean_has_no_land():
    assert land_around(Projection(-45.0, -125.0), 200 * NM).is_empty
