"""Parts of an airspace as shapely geometry, in metres on its plane."""

from functools import lru_cache

import shapely

from tmadesk.model.airspace import Obstacle
from tmadesk.model.geo import Projection


@lru_cache(maxsize=256)
def obstacle_shape(obstacle: Obstacle, projection: Projection) -> shapely.Geometry:
    corners = [projection.to_plane(point.lat, point.lon) for point in obstacle.points]
    if obstacle.radius_m is not None:
        return shapely.Point(corners[0]).buffer(obstacle.radius_m, quad_segs=32)
    return shapely.make_valid(shapely.Polygon(corners))
