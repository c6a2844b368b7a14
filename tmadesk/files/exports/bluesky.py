"""The planned arrivals as a scenario for the BlueSky simulator."""

import math
import re
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path

import numpy as np

from tmadesk.files.atomic import write_atomically
from tmadesk.flight.fleet import Fleet
from tmadesk.model.geo import WGS84
from tmadesk.model.progress import Listener
from tmadesk.model.project import Project
from tmadesk.model.schedule import Assignment
from tmadesk.model.trajectory import Trajectory
from tmadesk.model.units import FT, KT

LONGEST_LEG_S = 60.0  # further waypoints between the fixes keep the simulator near the planned profile


def write(project: Project, path: Path, listener: Listener) -> list[str]:
    assert project.schedule is not None
    arrivals = [(a, a.trajectory) for a in project.schedule.sequence if a.trajectory]
    start = math.floor(min((track.time[0] for _, track in arrivals), default=0.0))
    commands = [
        (0.0, f"PAN {project.airspace.lat:.6f},{project.airspace.lon:.6f}"),
        (0.0, f"DATE {datetime.fromtimestamp(start, UTC):%d,%m,%Y,%H:%M:%S}.00"),
    ]
    has_wind = project.conditions.winds or project.conditions.weather_file
    notes = ["The scenario has no wind, so its times will differ from the plan's."] if has_wind else []
    taken: set[str] = set()
    for assignment, track in arrivals:
        name = _aircraft_name(assignment.flight.callsign, taken)
        if name != assignment.flight.callsign:
            notes.append(f"{assignment.flight.callsign} is {name} in the scenario.")
        commands += _commands(name, assignment, track, start)
    lines = (f"{_stamp(time)}>{command}" for time, command in sorted(commands, key=lambda pair: pair[0]))
    write_atomically(path, "\n".join(["# Planned arrivals from tmadesk", *lines, ""]))
    return notes


def _aircraft_name(callsign: str, taken: set[str]) -> str:
    """A scenario is a list of commands, so a name must be one plain word, and no other aircraft's."""
    word = re.sub("[^A-Z0-9]", "", callsign.upper())
    name = word = word if re.match("[A-Z].*[0-9]", word) else f"X{word}0"  # never a number, a command or a fix
    if name in taken:
        name = f"{word}_{len(taken)}"
    taken.add(name)
    return name


def _commands(name: str, assignment: Assignment, track: Trajectory, start: float) -> Iterator[tuple[float, str]]:
    fixes = np.array([passage.time for passage in assignment.passages] or track.time[[0, -1]])
    parts = np.maximum(np.ceil(np.diff(fixes) / LONGEST_LEG_S), 1).astype(int)
    between = (np.linspace(a, b, count + 1)[1:] for a, b, count in zip(fixes, fixes[1:], parts, strict=False))
    points = track.at(np.concatenate([fixes[:1], *between]))
    assert points.cas_mps is not None
    places = [f"{lat:.6f},{lon:.6f}" for lat, lon in zip(points.lat, points.lon, strict=True)]
    states = [f"{feet:.0f},{kt:.0f}" for feet, kt in zip(points.altitude_m / FT, points.cas_mps / KT, strict=True)]
    heading = WGS84.inv(points.lon[0], points.lat[0], points.lon[1], points.lat[1])[0] % 360
    flown_type = Fleet().aircraft(assignment.flight.type, assignment.flight.wake).type
    entry = points.time[0] - start
    yield entry, f"CRE {name},{flown_type},{places[0]},{heading:.0f},{states[0]}"
    for place, state in zip(places[1:], states[1:], strict=True):
        yield entry, f"ADDWPT {name},{place},{state}"
    yield entry, f"LNAV {name},ON"
    yield entry, f"VNAV {name},ON"
    yield points.time[-1] - start, f"DEL {name}"


def _stamp(seconds: float) -> str:
    minutes, hundredths = divmod(round(seconds * 100), 6000)
    return f"{minutes // 60:02}:{minutes % 60:02}:{hundredths / 100:05.2f}"
