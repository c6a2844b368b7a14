"""Guessing what each column of a table holds, from its name and else from its values."""

import re
import unicodedata
from collections.abc import Iterator

import polars as pl

from tmadesk.files.readers.mapping import UNITS, Mapping, Question
from tmadesk.files.readers.numbers import angles, is_blank, numbers
from tmadesk.files.readers.table import Table, plain_name
from tmadesk.files.readers.times import TimeReader
from tmadesk.flight.designators import DESIGNATORS
from tmadesk.model.geo import Located

# Each role's names, the likeliest first, without case, accents, punctuation or unit.
_NAMES = {
    "time": "time timestamp timeover datetime plannedtime entrytime utc epoch unixtime ts t zeit zeitstempel uhrzeit "
    "hora heure ora tid timeofday eta eto",
    "date": "date day dof flightdate datum fecha data dato",
    "latitude": "latitude lat latitud breite breitengrad latitudine entrylat",
    "longitude": "longitude lon lng long longitud lange laenge langengrad longitudine entrylon",
    "position": "position latlon latlong latlng coordinates coords location pos",
    "altitude": "altitude baroaltitude altbaro baroalt pressurealtitude alt flightlevel fl modec level hohe hoehe "
    "altitud altura altitudine height geoaltitude altgeom entryaltitude",
    "ground_speed": "groundspeed velocity speedgnd gs gspeed speed spd geschwindigkeit velocidad vitesse",
    "airspeed": "cas ias indicatedairspeed calibratedairspeed entryspeed",
    "on_ground": "onground isonground ground gnd",
    "position_time": "lastposupdate timeposition lastposition",
    "flight": "flightid ectrlid fr24id trackid trajectoryid flightkey fid",
    "address": "icao24 aircraftaddress address hex hexident hexid icaohex icaoaddress modes transponder",
    "callsign": "callsign acid aircraftid ident flight flightnumber flightno flt cs indicativo indicatif rufzeichen "
    "flug vuelo vol",
    "type": "typecode icaotype aircrafttype actype typedesignator type acfttype equipment tipoaeronave tipo typ "
    "flugzeugtyp typeavion aircraft",
    "origin": "adep origin estdepartureairport departureairport originicao from",
    "destination": "ades destination estarrivalairport arrivalairport destinationicao dest to",
    "operation": "operation op ops movement arrdep ad arrivaldeparture",
    "wake": "wake wtc wakecategory wakecat wakeclass waketurbulence waketurbulencecategory estela",
    "entry": "entry entrypoint entryfix entrywaypoint gate",
    "runway": "runway rwy pista pistadesp piste bahn",
    "takeoff_time": "takeofftime takeoff atot etot horadespegue",
    "landing_time": "landingtime landed aldt",
    "notes": "notes",
}
_UNIT_WORDS = {
    "ft": "ft feet foot fuss pies",
    "m": "m metres meters meter metre metros",
    "FL": "fl",
    "kt": "kt kts kn knots knot knoten",
    "m/s": "mps ms",
    "km/h": "kmh kph",
    "": "deg degrees dd wgs84 utc z s sec seconds msl amsl",
}
_UNIT_OF = {word: unit for unit, words in _UNIT_WORDS.items() for word in words.split()}
# Words that give a role away inside a longer name, and words that show the column to be something else.
_WORDS = {
    "latitude": {"lat", "latitude"},
    "longitude": {"lon", "lng", "long", "longitude"},
    "altitude": {"alt", "altitude", "height"},
    "callsign": {"callsign"},
}
_OTHER_WORDS = {"adep", "ades", "origin", "destination", "airport", "rate", "selected", "nav", "mcp", "requested"}
_TEXT_PATTERNS = {
    "position": r"^[(\[]?-?\d{1,2}\.\d+\s*[,; ]\s*-?\d{1,3}\.\d+[)\]]?$",
    "operation": r"^(ARRIVAL|DEPARTURE|ARR|DEP)$",
    "callsign": r"^[A-Z]{2,3}\d[A-Z\d]{0,4}$",
    "address": r"^(0X)?[\dA-F]{6}$",
}
_FILLED = 0.8  # of a column's cells must look the part
_NEAR_DEG = 5.0


def guess_columns(table: Table, given: dict[str, str], centre: Located) -> dict[str, str]:
    """A column for each role that has one. Roles in `given` stand, and one given as "" stays empty."""
    found = dict(given)
    for guesses in (_by_name(table), _by_word(table), _by_value(table, found, centre)):
        for role, column in guesses:
            if role not in found and column not in found.values() and _is_possible(role, table, column):
                found[role] = column
    if found.get("date") and "time" not in found and _is_time(_cells(table, found["date"])):
        found["time"] = found.pop("date")
    return {role: column for role, column in found.items() if column}


def unit_in_name(role: str, column: str) -> str | None:
    if role == "altitude" and _stem(column) in ("fl", "flightlevel"):
        return "FL"
    return next((_UNIT_OF[word] for word in words_of(column) if _UNIT_OF.get(word) in UNITS[role]), None)


def words_of(column: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKD", column)).casefold()
    joined = re.sub(r"(?<![a-z])(m|km)[/_ ](s|h)\b", r"\1\2", spaced.encode("ascii", "ignore").decode())
    return re.findall(r"[a-z0-9]+", joined)


def _stem(column: str) -> str:
    words = words_of(column)
    while len(words) > 1 and (words[-1] in _UNIT_OF or words[-1] in ("in", "local", "lt")):
        words.pop()
    return "".join(words)


def _by_name(table: Table) -> Iterator[tuple[str, str]]:
    spellings = {column: (plain_name(column), _stem(column)) for column in table.columns}
    ordered = sorted(table.columns, key=lambda column: "local" in words_of(column))
    for role, names in _NAMES.items():
        named = [column for name in names.split() for column in ordered if name in spellings[column]]
        # An empty column gives way to one that is filled.
        if len(named) > 1:
            named.sort(key=lambda column: not len(_cells(table, column)))
        yield from ((role, column) for column in named)


def _by_word(table: Table) -> Iterator[tuple[str, str]]:
    for column in table.columns:
        words = set(words_of(column))
        if not words & _OTHER_WORDS:
            yield from ((role, column) for role, telling in _WORDS.items() if words & telling)


def _is_possible(role: str, table: Table, column: str) -> bool:
    """For names that mean several things: `type` may be arrival or departure, and `position` a place in a queue."""
    if role not in ("type", "position", "date"):
        return True
    text = _text(_cells(table, column))
    if role == "type":
        return not _mostly(text.str.contains(r"^(ARRIVAL|DEPARTURE|ARR|DEP|A|D|ADSB_\w+|MLAT)$"))
    return not len(text) or _mostly(text.str.contains(r"\d.*[,; ].*\d" if role == "position" else r"\d.*\d.*\d"))


def _by_value(table: Table, found: dict[str, str], centre: Located) -> Iterator[tuple[str, str]]:
    """Only for what a table needs and its names did not give. `found` grows as the guesses are taken."""

    def free() -> dict[str, pl.Series]:
        cells = {column: _cells(table, column) for column in table.columns if column not in found.values()}
        return {column: values for column, values in cells.items() if len(values)}

    def is_placed() -> bool:
        return "position" in found or {"latitude", "longitude"} <= found.keys()

    if not {"time", "takeoff_time"} & found.keys():
        timed = [column for column, cells in free().items() if _is_time(cells)]
        if timed and (len(timed) == 1 or is_placed() or not table.has_header):
            yield "time", timed[0]
    is_named = bool({"flight", "address", "callsign"} & found.keys())
    if is_named and is_placed() and "altitude" in found:
        return
    for column, cells in free().items():
        text = _text(cells)
        if _mostly(text.is_in(list(DESIGNATORS))):
            yield "type", column
        for role, pattern in _TEXT_PATTERNS.items():
            if _mostly(text.str.contains(pattern)) and (role == "position" or text.str.contains("[A-Z]").any()):
                yield role, column
    if not is_placed() and "entry" not in found:
        yield from _coordinates(free(), found, centre)
    if is_placed():
        yield from _key_and_altitude(table, free(), found)


def _coordinates(free: dict[str, pl.Series], found: dict[str, str], centre: Located) -> Iterator[tuple[str, str]]:
    """The columns of fine decimals that stay near the airport's own."""
    degrees = {column: angles(cells) for column, cells in free.items() if not _OTHER_WORDS & set(words_of(column))}
    fine = {column: values for column, values in degrees.items() if (values != values.round(1)).sum() > len(values) / 3}
    for role, own in (("latitude", centre.lat), ("longitude", centre.lon)):
        away = {column: ((values - own + 180) % 360 - 180).abs() for column, values in fine.items()}
        ranked = sorted((_quantile(off, 0.5), column) for column, off in away.items() if column not in found.values())
        if ranked and ranked[0][0] < _NEAR_DEG:
            yield role, ranked[0][1]


def _key_and_altitude(table: Table, free: dict[str, pl.Series], found: dict[str, str]) -> Iterator[tuple[str, str]]:
    values = {column: numbers(cells, table.decimal_mark) for column, cells in free.items()}
    if not {"flight", "address", "callsign"} & found.keys():
        repeating = [column for column, cells in free.items() if cells.n_unique() <= len(cells) / 3]
        named = [column for column in repeating if {"id", "reg", "registration", "tail"} & set(words_of(column))]
        texts = [column for column in repeating if not _mostly(values[column].is_not_null())]
        varied = sorted(texts, key=lambda column: -free[column].n_unique())
        yield from (("flight", column) for column in (*named, *varied))
    high = [
        column
        for column, cells in values.items()
        if column not in found.values() and 600 < _quantile(cells, 0.9) < 50_000 and cells.n_unique() > len(cells) / 50
    ]
    if len(high) == 1:
        yield "altitude", high[0]


def _is_time(cells: pl.Series) -> bool:
    text = _text(cells)
    if _mostly(text.str.contains(r"^-?\d{1,8}([.,]\d*)?$")):
        return False
    try:
        return _mostly(TimeReader("", Mapping(day_first=True, date="2000-01-01"))(cells).is_not_null()) or _mostly(
            text.str.contains(r"\d:\d\d")
        )
    except Question:
        return True


def _cells(table: Table, column: str) -> pl.Series:
    cells = table.sample[column].gather_every(max(1, len(table.sample) // 500))
    return cells.filter(~is_blank(cells))


def _text(cells: pl.Series) -> pl.Series:
    return cells.cast(pl.String, strict=False).str.strip_chars().str.to_uppercase()


def _mostly(truths: pl.Series) -> bool:
    return bool(len(truths) and truths.sum() >= _FILLED * len(truths))


def _quantile(values: pl.Series, share: float) -> float:
    value = values.quantile(share)
    return value if isinstance(value, float) else float("inf")
