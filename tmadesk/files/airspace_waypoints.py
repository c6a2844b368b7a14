"""Waypoints from a table."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from tmadesk.files.airspace_geojson import RESTRICTION_KEYS, AirspaceFile
from tmadesk.files.codec import decode
from tmadesk.files.readers.numbers import flags, strict_numbers
from tmadesk.files.readers.table import LINE, Table, plain_name, read_table
from tmadesk.model.airspace import Airspace, Restriction, Waypoint
from tmadesk.model.coordinates import parse_latitude, parse_longitude
from tmadesk.model.errors import InputError
from tmadesk.model.geo import distance_m
from tmadesk.model.outlines import FARTHEST_M
from tmadesk.model.units import NM

HEADERS = {
    "name": ("name", "ident", "identifier", "waypoint", "fix", "designator", "id"),
    "lat": ("lat", "latitude", "latdeg", "latitudedeg"),
    "lon": ("lon", "long", "lng", "longitude", "londeg", "longitudedeg"),
}


def read_waypoints(path: Path, airspace: Airspace) -> AirspaceFile:
    """Add the waypoints. One that is there already moves, and keeps the limits that the table does not give."""
    table = read_table(path)
    near: dict[str, Waypoint] = {}
    entries, far = [], 0
    for line, waypoint, is_entry in _rows(table, airspace):
        if distance_m(airspace, waypoint) > FARTHEST_M:
            far += 1
        elif waypoint.name in airspace.runway:
            raise table.error(line, f"{waypoint.name} is the name of a runway")
        elif near.setdefault(waypoint.name, waypoint) != waypoint:
            raise table.error(line, f"{waypoint.name} is given twice, with different values")
        elif is_entry:
            entries.append(waypoint.name)
    too_far = f"more than {FARTHEST_M / NM:.0f} NM from the airport"
    if not near:
        cause = f"every waypoint is {too_far}; are lat and lon swapped?" if far else "has no rows under its header"
        raise InputError(f"{table.name}: {cause}")

    known = len(near.keys() & airspace.waypoint.keys())
    notes = [f"Waypoints added: {len(near) - known}. Already there, and updated: {known}."]
    if far:
        notes.append(f"Left out, {too_far}: {far}.")
    waypoints, all_entries = (airspace.waypoint | near).values(), dict.fromkeys([*airspace.entries, *entries])
    return AirspaceFile(replace(airspace, waypoints=tuple(waypoints), entries=tuple(all_entries)), tuple(notes))


def _rows(table: Table, airspace: Airspace) -> Iterator[tuple[int, Waypoint, bool]]:
    found = {plain_name(column): column for column in table.columns}
    columns = {key: next((found[name] for name in names if name in found), "") for key, names in HEADERS.items()}
    if missing := [key for key, column in columns.items() if not column]:
        raise InputError(f"{table.name}: has no column {missing[0]}; a list of waypoints has {', '.join(HEADERS)}")
    rows = table.whole()
    limits = {k: strict_numbers(table, rows, found[plain_name(k)]) for k in RESTRICTION_KEYS if plain_name(k) in found}
    flagged = flags(rows[found["entry"]]).to_list() if "entry" in found else [False] * len(rows)

    for index, row in enumerate(rows.iter_rows(named=True)):
        if empty := [key for key, column in columns.items() if row[column] is None]:
            raise table.error(row[LINE], f"has no {empty[0]}")
        name, lat, lon = (str(row[column]) for column in columns.values())
        try:
            given = decode({k: values[index] for k, values in limits.items() if values[index] is not None}, Restriction)
            old = airspace.waypoint[name].restriction if name in airspace.waypoint else Restriction()
            restriction = replace(old, **{key: value for key, value in vars(given).items() if value is not None})
            waypoint = Waypoint(name, parse_latitude(lat), parse_longitude(lon), restriction)
        except InputError as error:
            raise table.error(row[LINE], str(error)) from None
        yield row[LINE], waypoint, flagged[index] or str(row.get(found.get("role", ""))).lower() == "entry"
