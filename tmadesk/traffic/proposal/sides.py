"""The two sides of a runway's centre line."""

from tmadesk.model.airspace import Airspace, Runway
from tmadesk.model.arcs import turn_deg
from tmadesk.model.construction import waypoint_at
from tmadesk.model.geo import Located, bearing_deg, travel

LETTERS = {1: "L", -1: "R"}
BEYOND_DEG = 70.0


def side_of(runway: Runway, place: Located) -> int:
    """1 to the left of a landing aircraft, -1 to the right."""
    return 1 if turn_deg(runway.heading_deg + 180, bearing_deg(runway, place)) >= 0 else -1


def downwind(airspace: Airspace, runway: Runway, entry: str, offset_m: float) -> tuple[Airspace, tuple[str, ...]]:
    """For an entry beyond the airport, a waypoint abeam the threshold that keeps its arrivals clear of the runway."""
    start = airspace.waypoint[entry]
    if abs(turn_deg(runway.heading_deg, bearing_deg(runway, start))) > BEYOND_DEG:
        return airspace, ()
    side = side_of(runway, start)
    airspace, name = waypoint_at(
        airspace, travel(runway, runway.heading_deg - side * 90, offset_m), f"DOWN{LETTERS[side]}"
    )
    return airspace, (name,)
