"""Shapes on the globe with their properties, written as GeoJSON or KML."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np
import shapely
from shapely.affinity import translate
from shapely.geometry import mapping

from tmadesk.files.atomic import write_atomically
from tmadesk.model.geo import Located, Projection
from tmadesk.model.units import Floats

BLUE, ORANGE, GREEN, RED, GREY = "#0072b2", "#e69f00", "#009e73", "#d55e00", "#808080"
_DECIMALS = 6  # of a degree: 0.1 m


@dataclass(frozen=True)
class Feature:
    """`shape` is in longitude, latitude and perhaps altitude in metres. `layer` groups features, as a folder in KML."""

    layer: str
    name: str
    shape: shapely.Geometry
    colour: str
    properties: Mapping[str, str | float | None] = field(default_factory=dict)


def line_through(places: Sequence[Located]) -> shapely.Geometry:
    corners = [(place.lon, place.lat) for place in places]
    return shapely.LineString(corners) if len(corners) > 1 else shapely.Point(corners[0])


def on_globe(shape: shapely.Geometry, projection: Projection) -> shapely.Geometry:
    return shapely.transform(shape, lambda points: np.column_stack(projection.to_globe(*points.T)[::-1]))


def write_features(
    path: Path, project_name: str, centre: Located, features: Iterable[Feature], notes: list[str]
) -> None:
    """KML if the name ends so, and GeoJSON otherwise. The notes go into the file as its description."""
    shapes = [(feature, _standard(feature.shape, centre.lon)) for feature in features if not feature.shape.is_empty]
    as_text = _kml if path.suffix.lower() == ".kml" else _geojson
    write_atomically(path, as_text(project_name, " ".join(notes), shapes))


def _standard(shape: shapely.Geometry, centre_lon: float) -> shapely.Geometry:
    """As RFC 7946 asks: cut at the date line, and with outer rings anticlockwise."""

    def unwrapped(points: Floats) -> Floats:
        lon = centre_lon + (points[:, 0] - centre_lon + 180) % 360 - 180
        return np.column_stack([lon, points[:, 1:]])

    shape = shapely.transform(shape, unwrapped, include_z=None)
    west, _, east, _ = shape.bounds
    if west < -180 or east > 180:
        shape = _cut(shape)
    return shapely.orient_polygons(shapely.transform(shape, lambda p: p.round(_DECIMALS), include_z=None))


def _cut(shape: shapely.Geometry) -> shapely.Geometry:
    if isinstance(shape, shapely.Point):
        return translate(shape, -360 * np.sign(shape.x))
    if isinstance(shape, shapely.LineString):
        return shapely.MultiLineString(_cut_line(np.array(shape.coords)))
    whole = shapely.make_valid(shape)
    sides = (translate(whole & shapely.box(turn - 180, -90, turn + 180, 90), -turn) for turn in (-360, 0, 360))
    return shapely.MultiPolygon([part for side in sides for part in shapely.get_parts(side) if part.area > 0])


def _cut_line(points: Floats) -> list[Floats]:
    """Clipping would also break a track wherever it crosses itself."""
    turns = 360 * np.round(points[:, 0] / 360)
    pieces = [[points[0]]]
    for before, point, turn_before, turn in zip(points, points[1:], turns, turns[1:], strict=False):
        if turn != turn_before:
            crossing = before + (point - before) * ((turn + turn_before) / 2 - before[0]) / (point[0] - before[0])
            pieces[-1].append(crossing)
            pieces.append([crossing])
        pieces[-1].append(point)
    lines = [np.array(piece) for piece in pieces]
    for line in lines:
        line[:, 0] -= 360 * np.round(line[:, 0].mean() / 360)
    return lines


def _geojson(name: str, description: str, shapes: list[tuple[Feature, shapely.Geometry]]) -> str:
    def record(feature: Feature, shape: shapely.Geometry) -> dict[str, Any]:
        style = {"stroke": feature.colour} | ({"fill": feature.colour, "fill-opacity": 0.35} if shape.area else {})
        properties = {"layer": feature.layer, "name": feature.name, **feature.properties, **style}
        return {"type": "Feature", "properties": properties, "geometry": mapping(shape)}

    features = [record(*pair) for pair in shapes]
    content = {"type": "FeatureCollection", "name": name, "description": description, "features": features}
    return json.dumps(content, separators=(",", ":"), allow_nan=False) + "\n"


def _kml(name: str, description: str, shapes: list[tuple[Feature, shapely.Geometry]]) -> str:
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = _child(root, "Document", name=name, description=description.replace("&", "&amp;").replace("<", "&lt;"))
    for colour in dict.fromkeys(feature.colour for feature, _ in shapes):
        style = SubElement(document, "Style", id=f"colour{colour[1:]}")
        backwards = colour[5:7] + colour[3:5] + colour[1:3]  # KML's order is opacity, blue, green, red
        _child(style, "LineStyle", color=f"ff{backwards}", width="2")
        _child(style, "PolyStyle", color=f"59{backwards}")
    folders = {layer: _child(document, "Folder", name=layer) for layer in dict.fromkeys(f.layer for f, _ in shapes)}
    for feature, shape in shapes:
        placemark = _child(
            folders[feature.layer], "Placemark", name=feature.name, styleUrl=f"#colour{feature.colour[1:]}"
        )
        data = SubElement(placemark, "ExtendedData")
        for key, value in feature.properties.items():
            if value is not None:
                _child(data, "Data", value=str(value)).set("name", key)
        parts = shapely.get_parts(shape)
        holder = SubElement(placemark, "MultiGeometry") if len(parts) > 1 else placemark
        for part in parts:
            _kml_geometry(holder, part)
    indent(root, " ")
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, "unicode")}\n'


def _child(parent: Element, tag: str, **texts: str) -> Element:
    """An element with one inside it for each text, less the characters that XML cannot hold."""
    element = SubElement(parent, tag)
    for name, text in texts.items():
        SubElement(element, name).text = "".join(letter if letter.isprintable() else " " for letter in text)
    return element


def _kml_geometry(parent: Element, shape: shapely.Geometry) -> None:
    def coordinates(line: shapely.Geometry) -> str:
        return " ".join(",".join(f"{value:.{_DECIMALS}f}" for value in point) for point in line.coords)

    if isinstance(shape, shapely.Polygon):
        polygon = SubElement(parent, "Polygon")
        for ring in shapely.get_rings(shape):
            boundary = SubElement(polygon, "innerBoundaryIs" if len(polygon) else "outerBoundaryIs")
            _child(boundary, "LinearRing", coordinates=coordinates(ring))
    elif isinstance(shape, shapely.LineString):
        placing = {"altitudeMode": "absolute"} if shape.has_z else {"tessellate": "1"}
        _child(parent, "LineString", **placing, coordinates=coordinates(shape))
    else:
        _child(parent, "Point", coordinates=coordinates(shape))
