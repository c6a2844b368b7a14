"""Files for other programs. Each export is a module with `write(project, path, listener)`, imported when it is used.

`write` returns what the reader of the file should be told.
"""

from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from tmadesk.model.errors import InputError
from tmadesk.model.progress import Listener, ignore
from tmadesk.model.project import Project

FORMAT_NAMES = {
    ".csv": "CSV",
    ".xlsx": "Excel workbook",
    ".geojson": "GeoJSON",
    ".kml": "KML",
    ".parquet": "Parquet",
    ".scn": "BlueSky scenario",
    ".mps": "MPS",
}


@dataclass(frozen=True)
class Export:
    title: str
    summary: str
    suffixes: tuple[str, ...]


EXPORTS = {
    "schedule": Export("Schedule", "a row for each flight", (".csv", ".xlsx")),
    "routes": Export("Routes", "every path or tree, with waypoints, runways and obstacles", (".geojson", ".kml")),
    "tracks": Export("Tracks", "flown and planned tracks as lines with altitude", (".geojson", ".kml")),
    "contours": Export("Noise contours", "Lden, SEL, LAmax and the difference map", (".geojson", ".kml")),
    "trajectories": Export("Trajectories", "planned descents in the traffic library's columns", (".csv", ".parquet")),
    "bluesky": Export("BlueSky scenario", "the planned arrivals, for that simulator to fly", (".scn",)),
    "model": Export("Optimisation model", "the mixed-integer program, for any solver", (".mps",)),
}


_OF_ARRIVALS = ("contours", "trajectories", "bluesky")


def needs_schedule(name: str, project: Project) -> bool:
    return name != "model" and (name != "routes" or project.settings.method == "tree")


def check_suffix(name: str, path: Path) -> None:
    suffixes = EXPORTS[name].suffixes
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{path}: the name must end in {' or '.join(suffixes)} for the {name} export")


def export(name: str, project: Project, path: Path, listener: Listener = ignore) -> list[str]:
    """Write one of `EXPORTS`, in the format that the suffix names. The project carries its schedule."""
    check_suffix(name, path)
    notes = []
    if needs_schedule(name, project):
        if not (project.schedule and project.schedule.sequence):
            raise InputError(f"{project.name} has no scheduled flight to export.")
        if left_out := project.schedule.left_out:
            notes.append(f"The schedule leaves out {', '.join(one.flight.callsign for one in left_out)}.")
        if name in _OF_ARRIVALS and not any(one.trajectory for one in project.schedule.sequence):
            raise InputError(f"{project.name} has no scheduled arrival, and departures have no planned track.")
    return [*import_module(f"{__name__}.{name}").write(project, path, listener), *notes]
