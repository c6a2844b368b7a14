"""The three kinds of first design. Each returns the airspace with it, and a sentence about it."""

import math
from collections.abc import Callable
from dataclasses import replace

from tmadesk.model import construction
from tmadesk.model.airspace import Airspace, Route, Runway
from tmadesk.model.grid import Grid
from tmadesk.model.parts import put
from tmadesk.model.project import Method, Project
from tmadesk.model.units import NM
from tmadesk.traffic.proposal.point_merge import point_merge
from tmadesk.traffic.proposal.sides import downwind

DOWNWIND_M = 8 * NM  # from the centre line
GRID_REACH = 6
"""Squares from the runway to the boundary."""


def grid(project: Project, runway: Runway) -> tuple[Airspace, str]:
    """The threshold is its middle node, and its columns run along the runway."""
    airspace = project.airspace
    side_m, nodes = NM * math.ceil(airspace.radius_m / GRID_REACH / NM * 2) / 2, 2 * GRID_REACH + 1
    airspace = put(airspace, Grid(runway.lat, runway.lon, runway.name, nodes, nodes, side_m, runway.heading_deg))
    return airspace, f"A grid of {nodes} × {nodes} nodes, {side_m / NM:g} NM apart, turned to the runway's heading."


def direct_routes(project: Project, runway: Runway) -> tuple[Airspace, str]:
    airspace, fix = construction.add_final_fix(project.airspace, runway)
    for entry in airspace.entries:
        airspace, abeam = downwind(airspace, runway, entry, DOWNWIND_M)
        airspace = construction.to_runway(airspace, Route(entry, (entry, *abeam)), runway)
    text = f"Direct routes to the metering fix {fix}, {construction.FINAL_M / NM:g} NM before the threshold."
    return replace(airspace, metering_fix=fix), text


BUILDERS: dict[Method, Callable[[Project, Runway], tuple[Airspace, str]]] = {
    "point_merge": point_merge,
    "tree": grid,
    "rta": direct_routes,
}
TITLES: dict[Method, str] = {"point_merge": "point merge", "tree": "arrival trees", "rta": "direct routes"}
