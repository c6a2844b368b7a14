"""Planned descents as state vectors, in the columns and units of the traffic library."""

import io
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import numpy as np

from tmadesk.files.atomic import write_atomically
from tmadesk.files.tables import write_table
from tmadesk.model.geo import WGS84
from tmadesk.model.progress import Listener
from tmadesk.model.project import Project
from tmadesk.model.traffic import Flight
from tmadesk.model.trajectory import Trajectory
from tmadesk.model.units import FPM, FT, KT

STEP_S = 2
_FIRST_MADE_UP_ADDRESS = 0xFF0001  # in a block that ICAO has given to no state


def write(project: Project, path: Path, listener: Listener) -> list[str]:
    assert project.schedule is not None
    arrivals = [(a.flight, a.trajectory) for a in project.schedule.sequence if a.trajectory]
    columns: dict[str, list[Any]] = {}
    for number, (flight, track) in enumerate(arrivals):
        for name, values in _columns(flight, track, flight.address or f"{_FIRST_MADE_UP_ADDRESS + number:06x}").items():
            columns.setdefault(name, []).extend(values)
    if path.suffix.lower() == ".parquet":
        import polars as pl  # slow to import

        pl.DataFrame(columns).write_parquet(content := io.BytesIO())
        write_atomically(path, content.getvalue())
    else:
        write_table(path, list(columns), zip(*columns.values(), strict=True))
    made_up = sum(not flight.address for flight, _ in arrivals)
    return [f"{made_up} flights had no icao24, so theirs is made up and begins with ff."] if made_up else []


def _columns(flight: Flight, track: Trajectory, address: str) -> dict[str, list[Any]]:
    end = round(track.time[-1])
    times = np.append(np.arange(np.ceil(track.time[0]), end - 0.5, STEP_S), end)
    now = track.at(times)
    around = np.clip(times, track.time[0] + 0.5, track.time[-1] - 0.5)
    before, after = track.at(around - 0.5), track.at(around + 0.5)
    bearing = WGS84.inv(before.lon, before.lat, after.lon, after.lat)[0]
    numbers = {
        "latitude": (now.lat, 1, 6),
        "longitude": (now.lon, 1, 6),
        "altitude": (now.altitude_m, FT, 0),
        "groundspeed": (now.ground_speed_mps, KT, 1),
        "track": (bearing.round(1) % 360, 1, 1),
        "vertical_rate": (after.altitude_m - before.altitude_m, FPM, 0),
        "CAS": (now.cas_mps, KT, 1),
        "TAS": (now.tas_mps, KT, 1),
        "fuelflow": (now.fuel_flow_kgps, 1, 4),
    }
    labels = {"flight_id": flight.id, "icao24": address, "callsign": flight.callsign, "typecode": flight.type}
    blank = np.full(len(times), np.nan)
    return {
        "timestamp": [datetime.fromtimestamp(time, UTC) for time in times],
        **{name: [text] * len(times) for name, text in labels.items()},
        **{
            name: np.round(blank if values is None else values / unit, decimals).tolist()
            for name, (values, unit, decimals) in numbers.items()
        },
        "onground": (times == end).tolist(),
    }
