"""Flown and planned tracks as lines with altitude."""

from pathlib import Path

import numpy as np
import shapely

from tmadesk.files.exports.features import BLUE, ORANGE, Feature, write_features
from tmadesk.model.progress import Listener
from tmadesk.model.project import Project
from tmadesk.model.traffic import Flight
from tmadesk.model.trajectory import Trajectory
from tmadesk.model.units import iso_time


def write(project: Project, path: Path, listener: Listener) -> list[str]:
    assert project.schedule is not None
    traffic = project.traffic
    flown = [
        _feature("Flown", ORANGE, flight, track, flight.runway)
        for flight in traffic.flights
        if (track := traffic.tracks.get(flight.id)) and len(track) > 1
    ]
    planned = [
        _feature("Planned", BLUE, assignment.flight, assignment.trajectory, assignment.runway, assignment.route)
        for assignment in project.schedule.sequence
        if assignment.trajectory
    ]
    write_features(
        path, project.name, project.airspace, [*flown, *planned], ["Heights are pressure altitudes in metres."]
    )
    return []


def _feature(
    layer: str, colour: str, flight: Flight, track: Trajectory, runway: str | None, route: str | None = None
) -> Feature:
    line = shapely.LineString(np.column_stack([track.lon, track.lat, track.altitude_m.round(1)]))
    start, end = (iso_time(round(track.time[index])) for index in (0, -1))
    properties = {"flight_id": flight.id, "type": flight.type, "entry": flight.entry, "runway": runway, "route": route}
    return Feature(layer, flight.callsign, line, colour, {**properties, "start": start, "end": end})
