"""Recordings in JSON, as tables: records, columns, OpenSky's REST answers and readsb's traces and snapshots."""

import json
import re
from collections.abc import Iterator, Sequence
from typing import Any

import polars as pl

from tmadesk.files.readers.sources import MB, Source
from tmadesk.files.readers.table import POLARS_ERRORS, Table, UnknownFormat, frame_table
from tmadesk.files.readers.text import is_text, utf8_blocks
from tmadesk.model.errors import InputError

MAX_JSON_BYTES = 1000 * MB
_FAST_BYTES = 1 * MB
_PIECE_BYTES = 8 * MB
_RECORD_END = re.compile(rb"\}\s*,\s*(?=\{)|\}\s*\n\s*(?=\{)")
_FLAT_START = re.compile(rb"\s*(\[)?\s*\{[^{\[]*\}")
_STATE = {0: "icao24", 1: "callsign", 3: "time", 5: "lon", 6: "lat", 7: "altitude_m", 8: "on_ground", 9: "speed_mps"}
_WAYPOINT = {0: "time", 1: "lat", 2: "lon", 3: "altitude_m", 5: "on_ground"}
_TRACE = {1: "lat", 2: "lon", 3: "altitude_ft", 4: "speed_kt", 12: "ias_kt"}
_AIRCRAFT = {"hex": "hex", "flight": "callsign", "t": "type", "lat": "lat", "lon": "lon", "alt_baro": "altitude_ft"}
_STALE, _GEOMETRIC = 1, 8  # flags of a trace's point

Record = dict[str, Any]


def is_json(source: Source) -> bool:
    head = source.head(4096).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
    return is_text(source) and re.match(rb'\s*(\{\s*["}]|\[\s*([{\[\]]|$)|\{\s*$)', head) is not None


def json_table(source: Source) -> Table:
    if source.size > MAX_JSON_BYTES:
        raise InputError(f"{source.name}: is larger than {MAX_JSON_BYTES // MB:,} MB, the limit for JSON; use Parquet")
    content = b"".join(utf8_blocks(source, source.size))
    if (frame := _flat_records(content)) is not None:
        return frame_table(source.name, frame)
    formats, records = set(), []
    for document in _documents(source.name, content.decode()):
        for item in document if isinstance(document, list) else [document]:
            try:
                format, found = _records(item)
                records += found
            except (TypeError, ValueError, LookupError, AttributeError) as error:
                raise UnknownFormat(f"{source.name}: is JSON, but not a recording of a kind that is read") from error
            formats.add(format)
    if not records:
        raise UnknownFormat(f"{source.name}: holds no reports")
    return frame_table(source.name, _frame(records), formats.pop() if len(formats) == 1 else "")


def _flat_records(content: bytes) -> pl.DataFrame | None:
    """The fast way, a piece at a time, for an array or lines of plain records. None if the content is anything else."""
    if len(content) < _FAST_BYTES or not (opening := _FLAT_START.match(content)):
        return None
    start, frames = content.index(b"{"), []
    try:
        while start < len(content):
            cut = _RECORD_END.search(content, start + _PIECE_BYTES)
            piece = content[start : cut.start() + 1] if cut else content[start:]
            if opening[1]:
                frame = pl.read_json(b"[" + piece + (b"]" if cut else b""), infer_schema_length=None)
            else:
                frame = pl.read_ndjson(piece, infer_schema_length=None)
            frames.append(frame.select(column for column in frame if not column.dtype.is_nested()))
            start = cut.end() if cut else len(content)
        whole = pl.concat(frames, how="diagonal_relaxed")
    except POLARS_ERRORS:
        return None
    return whole if whole.width > 2 else None


def _documents(name: str, text: str) -> Iterator[Any]:
    """One, or several in a row as a logger writes them."""
    decoder, blank, at = json.JSONDecoder(), re.compile(r"\s*"), 0
    while (at := blank.match(text, at).end()) < len(text):  # type: ignore[union-attr]
        try:
            document, at = decoder.raw_decode(text, at)
        except json.JSONDecodeError as error:
            place = f"line {error.lineno}, column {error.colno}"
            raise InputError(f"{name}, {place}: the JSON is cut off or damaged ({error.msg})") from None
        except (RecursionError, ValueError):
            raise UnknownFormat(f"{name}: is not a recording of a kind that is read") from None
        yield document


def _records(item: Record) -> tuple[str, list[Record]]:
    if "states" in item:
        return "OpenSky REST state vectors", [_picked(state, _STATE) for state in item["states"] or ()]
    if "trace" in item:
        return "readsb trace", list(_trace(item))
    if "path" in item and "icao24" in item:
        label = {"icao24": item["icao24"], "callsign": item.get("callsign")}
        return "OpenSky REST track", [label | _picked(point, _WAYPOINT) for point in item["path"]]
    if "now" in item and isinstance(seen := item.get("aircraft", item.get("ac")), list):
        now = _seconds(item["now"])
        return "readsb snapshot", [_aircraft(aircraft, now) for aircraft in seen if "lat" in aircraft]
    if "columns" in item and "data" in item:
        return "", [dict(zip(item["columns"], row, strict=True)) for row in item["data"]]
    if item and all(isinstance(column, dict) for column in item.values()):
        rows = dict.fromkeys(row for column in item.values() for row in column)
        return "", [{name: column.get(row) for name, column in item.items()} for row in rows]
    if item and all(isinstance(column, list) and not isinstance(column[0], dict) for column in item.values()):
        return "", [dict(zip(item, row, strict=True)) for row in zip(*item.values(), strict=True)]
    wrapped = [value for value in item.values() if isinstance(value, list) and value and isinstance(value[0], dict)]
    return "", [dict(record.items()) for record in wrapped[0]] if len(wrapped) == 1 else [item]


def _seconds(epoch: float) -> float:
    return epoch / 1000 if epoch > 1e11 else epoch


def _picked(values: Sequence[Any], names: dict[int, str]) -> Record:
    return {name: values[index] if index < len(values) else None for index, name in names.items()}


def _aircraft(aircraft: Record, now: float) -> Record:
    record = {name: aircraft.get(key) for key, name in _AIRCRAFT.items()}
    speeds = {"speed_kt": aircraft.get("gs"), "ias_kt": aircraft.get("ias")}
    return record | speeds | {"time": now - (aircraft.get("seen_pos") or 0)}


def _trace(trace: Record) -> Iterator[Record]:
    """A callsign is written only now and then, and holds until the aircraft is next lost for a while."""
    callsign, before = None, 0.0
    for point in trace["trace"]:
        details = point[8] if len(point) > 8 and point[8] else {}
        flags = point[6] if len(point) > 6 and point[6] else 0
        callsign = details.get("flight") or (None if flags & _STALE and point[0] - before > 600 else callsign)
        before = point[0]
        record = _picked(point, _TRACE)
        if flags & _GEOMETRIC and record["altitude_ft"] != "ground":
            record["altitude_ft"] = None
        label = {"icao24": trace["icao"], "callsign": callsign, "type": trace.get("t")}
        yield {"time": _seconds(trace["timestamp"]) + point[0], **label, **record}


def _frame(records: list[Record]) -> pl.DataFrame:
    """As text, since a column may mix numbers and words."""
    names = dict.fromkeys(name for record in records for name in record)
    if len(names) > 200:
        names = dict.fromkeys(list(names)[:200])
    columns = {_text(name) or "": [_text(record.get(name)) for record in records] for name in names}
    return pl.DataFrame({name.strip("^*") or "_": cells for name, cells in columns.items()}).cast(pl.String)


def _text(value: Any) -> str | None:
    if isinstance(value, str):
        return value if value.isascii() else value.encode(errors="replace").decode()
    return None if value is None or isinstance(value, list | dict) else str(value)
