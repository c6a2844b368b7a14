"""An airspace as a GeoJSON feature collection, for a GIS to show and to edit.

A feature's properties are the project file's keys. Its geometry places waypoints, runways, obstacles and the grid;
routes, legs and finals follow the waypoints that they name.
"""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import shapely

from tmadesk.files.atomic import write_atomically
from tmadesk.files.codec import decode, encode, readable_json
from tmadesk.files.readers.text import read_text
from tmadesk.model.airspace import Airspace, Leg, Obstacle, PointMerge, Route, Runway, Waypoint
from tmadesk.model.construction import add_waypoint
from tmadesk.model.editing import set_entry
from tmadesk.model.errors import InputError
from tmadesk.model.geo import Located, Position, distance_m, travel
from tmadesk.model.grid import Grid
from tmadesk.model.integrity import airspace_faults
from tmadesk.model.outlines import FARTHEST_M, final_points, points, route_points
from tmadesk.model.parts import Kind, numbered_name, put
from tmadesk.model.units import NM

Json = dict[str, Any]

RESTRICTION_KEYS = ("min_altitude_ft", "max_altitude_ft", "max_cas_kt")
KEYS: dict[Kind, tuple[str, ...]] = {  # in the order of reading, so that a part comes after those that it names
    "airspace": ("name", "icao", "time_zone", "radius_nm", "metering_fix"),
    "runway": ("name", "heading_deg", "elevation_ft", "length_m"),
    "waypoint": ("name", *RESTRICTION_KEYS),
    "point_merge": ("name", "merge_point", "finals"),
    "leg": ("name", "waypoints", "level_ft", "cas_kt", "turn_points"),
    "route": ("name", "waypoints", "leg", "runway", "shortcuts", "shortcut_at_boundary"),
    "obstacle": ("name", "radius_nm", "start", "end"),
    "grid": ("runway", "rows", "columns", "side_nm", "rotation_deg", "pins"),
}
LIST_KEYS = ("finals", "waypoints", "turn_points", "shortcuts", "pins")
KIND_OF_GEOMETRY = {"Point": "waypoint", "LineString": "route", "Polygon": "obstacle"}
SAME_PLACE_M = 0.05 * NM


@dataclass(frozen=True)
class AirspaceFile:
    """The airspace with the file's content in it, and sentences that say what was done."""

    airspace: Airspace
    notes: tuple[str, ...]


@dataclass(frozen=True)
class _Feature:
    number: int
    kind: str
    properties: Json
    geometry: Json


def write_geojson(airspace: Airspace, path: Path) -> None:
    write_atomically(path, readable_json({"type": "FeatureCollection", "features": list(_features(airspace))}) + "\n")


def read_geojson(path: Path, current: Airspace) -> AirspaceFile:
    """A file with an `airspace` feature replaces `current`. Any other adds to it, replacing parts of the same name."""
    text = read_text(path)
    try:
        features = list(_single_features(_load(text)))
        known = [feature for kind in KEYS for feature in features if feature.kind == kind]
        if not known:
            raise InputError("holds no point, line or polygon")
        airspace = _assemble(known, current)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    counts = Counter(feature.kind.replace("_", " ") for feature in known if feature.kind != "airspace")
    verb = f"Replaced the airspace by {airspace.name}:" if known[0].kind == "airspace" else "Read"
    notes = [f"{verb} {', '.join(f'{count} {kind}' + 's' * (count > 1) for kind, count in counts.items()) or 'empty'}."]
    for feature in features:
        shape, rings = feature.geometry["type"], feature.geometry["coordinates"]
        if feature.kind not in (*KEYS, "boundary"):
            cause = f"{feature.kind} is not a kind of part" if feature.kind else "it has no geometry"
            notes.append(f"Left out feature {feature.number}: {cause}.")
        elif feature.kind == "obstacle" and shape == "Polygon" and len(rings) > 1:
            notes.append(f"Filled the holes of feature {feature.number}: an obstacle has none.")
    return AirspaceFile(airspace, tuple(notes))


def _features(airspace: Airspace) -> Iterator[Json]:
    def feature(kind: Kind, item: Any, shape: str, coordinates: Any, **more: Any) -> Json:
        stored = encode(item, type(item))
        stored |= stored.get("restriction", {})
        properties = {"kind": kind, **{key: stored[key] for key in KEYS[kind] if key in stored}, **more}
        return {"type": "Feature", "properties": properties, "geometry": {"type": shape, "coordinates": coordinates}}

    yield feature("airspace", airspace, "Point", _pair(airspace))
    circle = _pairs([travel(airspace, -bearing % 360, airspace.radius_m) for bearing in range(0, 361, 3)])
    yield {
        "type": "Feature",
        "properties": {"kind": "boundary"},
        "geometry": {"type": "LineString", "coordinates": [[round(lon, 6), round(lat, 6)] for lon, lat in circle]},
    }
    for runway in airspace.runways:
        yield feature("runway", runway, "Point", _pair(runway))
    for waypoint in airspace.waypoints:
        yield feature("waypoint", waypoint, "Point", _pair(waypoint), entry=waypoint.name in airspace.entries)
    for system in airspace.point_merges:
        finals = [_pairs(final_points(airspace, system, final)) for final in system.finals]
        yield feature("point_merge", system, "MultiLineString", finals)
        for leg in system.legs:
            yield feature("leg", leg, "LineString", _pairs(points(airspace, leg.waypoints)), point_merge=system.name)
    for route in airspace.routes:
        yield feature("route", route, "LineString", _pairs(route_points(airspace, route)))
    for obstacle in airspace.obstacles:
        if obstacle.radius_m is not None:
            yield feature("obstacle", obstacle, "Point", _pair(obstacle.points[0]))
        else:
            ring = _pairs([*obstacle.points, obstacle.points[0]])
            yield feature("obstacle", obstacle, "Polygon", [ring if shapely.LinearRing(ring).is_ccw else ring[::-1]])
    if airspace.grid:
        yield feature("grid", airspace.grid, "Point", _pair(airspace.grid))


def _pair(place: Located) -> list[float]:
    return [place.lon, place.lat]


def _pairs(places: Sequence[Located]) -> list[list[float]]:
    """A GeoJSON line has at least two positions."""
    return [_pair(place) for place in places] * (2 if len(places) == 1 else 1)


def _load(text: str) -> list[Any]:
    try:
        content = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: not JSON, or cut off ({error.msg})") from None
    except (RecursionError, ValueError):
        raise InputError("is not GeoJSON") from None
    if not isinstance(content, dict) or not isinstance(content.get("type"), str):
        raise InputError("is not GeoJSON")
    if (crs := content.get("crs")) and not any(code in str(crs) for code in ("CRS84", "4326")):
        raise InputError("has a coordinate system of its own; save it as WGS 84 (EPSG:4326)")
    if content["type"] != "FeatureCollection":
        return [content if content["type"] == "Feature" else {"geometry": content}]
    if not isinstance(content.get("features"), list):
        raise InputError("has no list of features")
    return content["features"]


def _single_features(features: list[Any]) -> Iterator[_Feature]:
    """A feature of several points, lines or polygons counts as one for each, with a number after its name."""
    for number, feature in enumerate(features, 1):
        is_object = isinstance(feature, dict)
        given, geometry = ((feature.get(key) or {}) if is_object else None for key in ("properties", "geometry"))
        if not (isinstance(given, dict) and isinstance(geometry, dict)):
            raise InputError(f"feature {number}: is not a GeoJSON feature")
        # A GIS gives every feature every column, and fills those that do not apply with null.
        properties = {key.strip().lower(): value for key, value in given.items() if value not in (None, "")}
        shape, pieces = str(geometry.get("type", "")), geometry.get("coordinates")
        single = shape.removeprefix("Multi")
        kind = str(properties.get("kind") or KIND_OF_GEOMETRY.get(single, shape)).strip().lower()
        if single == shape or not isinstance(pieces, list) or kind == "point_merge" or "waypoints" in properties:
            pieces = [pieces]
        for index, piece in enumerate(pieces, 1):
            name = {"name": f"{properties['name']} {index}"} if len(pieces) > 1 and "name" in properties else {}
            yield _Feature(number, kind, properties | name, {"type": single, "coordinates": piece})


def _assemble(features: list[_Feature], airspace: Airspace) -> Airspace:
    seen: dict[tuple[str, str], int] = {}
    for feature in features:
        name = "" if feature.kind in ("airspace", "grid") else str(feature.properties.get("name", feature.number))
        try:
            if (first := seen.setdefault((feature.kind, name), feature.number)) != feature.number:
                raise InputError(f"feature {first} is the same {feature.kind}")
            airspace = _with_feature(airspace, feature)
        except InputError as error:
            raise InputError(f"feature {feature.number} ({f'{feature.kind} {name}'.strip()}): {error}") from None
    if fault := next(airspace_faults(airspace), None):
        raise InputError(fault)
    return airspace


def _with_feature(airspace: Airspace, feature: _Feature) -> Airspace:
    kind: Any = feature.kind
    given = {key: _value(key, feature.properties[key]) for key in KEYS[kind] if key in feature.properties}
    if kind != "grid":
        given.setdefault("name", numbered_name(airspace, kind, "WP" if kind == "waypoint" else f"{kind.title()} "))
    if kind == "airspace":
        return decode(given | _stored(_places(feature, "Point", None)[0]), Airspace)
    if kind in ("runway", "grid"):
        placed = given | _stored(_places(feature, "Point", airspace)[0])
        return put(airspace, decode(placed, Runway) if kind == "runway" else decode(placed, Grid))
    if kind == "waypoint":
        restriction = {key: given.pop(key) for key in RESTRICTION_KEYS if key in given}
        place = _stored(_places(feature, "Point", airspace)[0])
        airspace = put(airspace, decode(given | place | {"restriction": restriction}, Waypoint))
        is_entry = _value("entry", feature.properties.get("entry", False))
        if not isinstance(is_entry, bool):
            raise InputError(f"entry: expected true or false, found {json.dumps(is_entry)}")
        return set_entry(airspace, given["name"], True) if is_entry else airspace
    if kind == "obstacle":
        corners = _places(feature, "Point" if "radius_nm" in given else "Polygon", airspace)
        return put(airspace, decode(given | {"points": [_stored(corner) for corner in corners]}, Obstacle))
    if kind == "point_merge":
        legs = next((system.legs for system in airspace.point_merges if system.name == given["name"]), ())
        return put(airspace, replace(decode({"finals": []} | given | {"legs": []}, PointMerge), legs=legs))
    if "waypoints" not in given:
        airspace, given["waypoints"] = _waypoints_along(airspace, _places(feature, "LineString", airspace))
    if kind == "route":
        route = decode(given, Route)
        return put(set_entry(airspace, route.entry, True) if route.waypoints else airspace, route)
    return _with_leg(airspace, decode(given, Leg), _value("name", feature.properties.get("point_merge")))


def _with_leg(airspace: Airspace, leg: Leg, system_name: Any) -> Airspace:
    system = next((system for system in airspace.point_merges if system.name == system_name), None)
    if system is None:
        raise InputError(f"point_merge: expected the name of a point merge, found {json.dumps(system_name)}")
    return put(airspace, leg if leg.name in airspace.leg else replace(system, legs=(*system.legs, leg)))


def _value(key: str, value: Any) -> Any:
    """Undo what a GIS does to values: lists as text, flags as 0 and 1, names as numbers, counts as fractions."""
    if key in LIST_KEYS and isinstance(value, str):
        try:
            return json.loads(value if value.lstrip().startswith("[") or key != "turn_points" else f"[{value}]")
        except (RecursionError, ValueError):
            return [word.strip() for word in value.split(",")]
    if key in ("entry", "shortcut_at_boundary"):
        return {"1": True, "true": True, "0": False, "false": False}.get(str(value).lower(), value)
    if key in ("name", "runway", "leg", "merge_point") and type(value) in (int, str):
        return str(value).strip()
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _places(feature: _Feature, shape: str, airspace: Airspace | None) -> list[Position]:
    found = feature.geometry["coordinates"]
    if feature.geometry["type"] != shape or not isinstance(found, list) or not found:
        raise InputError(f"its geometry must be a {shape}")
    pairs = [found] if shape == "Point" else found[0] if shape == "Polygon" else found
    if not isinstance(pairs, list) or not pairs or not all(isinstance(p, list) and len(p) >= 2 for p in pairs):
        raise InputError("its coordinates must be pairs of longitude and latitude")
    places = [decode({"lat": pair[1], "lon": pair[0]}, Position) for pair in pairs]
    if airspace and (away_m := max(distance_m(airspace, place) for place in places)) > FARTHEST_M:
        raise InputError(f"is {away_m / NM:.0f} NM from the airport; in GeoJSON the longitude comes first")
    return places[:-1] if shape == "Polygon" and places[0] == places[-1] else places


def _stored(place: Position) -> Json:
    return encode(place, Position)


def _waypoints_along(airspace: Airspace, corners: list[Position]) -> tuple[Airspace, list[str]]:
    """The waypoint at each corner of a line, made where there is none."""
    names = []
    for corner in corners:
        name = next((w.name for w in airspace.waypoints if distance_m(w, corner) < SAME_PLACE_M), None)
        if name is None:
            airspace, name = add_waypoint(airspace, corner)
        names.append(name)
    return airspace, list(dict.fromkeys(names))
