"""Files as people save them give the same flights, and damaged ones a message."""

import gzip
import io
import random
import re
import zipfile

import numpy as np
import polars as pl
import py7zr
import pytest

from tests.builders import NOON, small_airspace
from tests.recordings import FLIGHT_LIST, FORMATS, era5_file, reports, saved, small_hour, spelled, traffic_csv
from tmadesk.files.codec import decode, encode
from tmadesk.files.readers import read_traffic
from tmadesk.files.readers.era5 import read_era5
from tmadesk.files.readers.mapping import read_mapping
from tmadesk.files.readers.speeds import read_speed_tables
from tmadesk.files.tables import write_table
from tmadesk.model.errors import InputError
from tmadesk.model.integrity import project_faults
from tmadesk.model.project import Project

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

AIRSPACE = small_airspace(-40.0, -30.0)
DAY_21 = 20 * 86400
ROWS = reports(small_hour(AIRSPACE, step_s=15)).with_columns(pl.col("timestamp") + DAY_21)
SPEEDS = "type,distance_nm,time_s\nA320,6.5,110\nA320,70,1208.5\n"


def flights(folder, content):
    return read_traffic(saved(folder, {"a.csv": content}), AIRSPACE).traffic.flights


def european(text):
    return text.replace(",", ";").replace(".", ",")


WAYS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "code page and title": lambda text: f"Flüge über Köln\n\n{text}".encode("cp1252"),
    "semicolons and decimal commas": european,
    "trailing separators": lambda text: text.replace("\n", ",,\n"),
    "empty rows": lambda text: text.replace("\n", "\r\n,,,,\r\n\r\n"),
    "carriage returns": lambda text: text.replace("\n", "\r"),
    "capitals": str.upper,
    "padding": lambda text: text.replace(",", " , "),
    "quotes": lambda text: re.sub(r"[^,\n]+", r'"\g<0>"', text),
    "no last line end": str.rstrip,
    "joined with itself": lambda text: text + text.partition("\n")[0] + "\n",
}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("text", [FLIGHT_LIST, traffic_csv(ROWS)], ids=["list", "tracks"])
def test_oddly_saved_files_give_the_same_flights(tmp_path, text, way):
    assert flights(tmp_path, WAYS[way](text)) == flights(tmp_path, text)


@pytest.mark.parametrize(
    "written",
    [
        *(
            "2024-05-21 12:00",
            "2024-05-21T14:00:00+02:00",
            "21/05/2024 12:00:00",
            "5/21/24 12:00 PM",
            "21.05.2024 12.00",
        ),
        *(
            "21-May-2024 12:00Z",
            "May 21 2024 14:00 CEST",
            "20240521T120000Z",
            "202405211200",
            "45433.5",
            "1716292800000",
        ),
    ],
)
def test_usual_spellings_of_a_time(tmp_path, written):
    assert flights(tmp_path, f"callsign,entry,time\nEIN1,WEST,{written}\n")[0].time == NOON + DAY_21


@pytest.mark.parametrize("mark", ".,")
def test_thousands_marks_in_altitudes(tmp_path, mark):
    grouped = pl.col("altitude").cast(int).cast(str).str.replace(r"(\d)(\d{3})$", f"${{1}}{mark}$2")
    place = pl.format("{},{}", "latitude", "longitude")
    rows = ROWS.select("callsign", time=spelled("%F %T"), position=place, altitude_ft=grouped)
    assert flights(tmp_path, rows.write_csv(separator=";"))[0].entry_state.altitude_m == pytest.approx(4630, abs=10)


def test_a_code_page_and_unreadable_rows_are_reported(tmp_path):
    lines = traffic_csv(ROWS).replace("UAE9", "Ä9").splitlines()
    lines[30], lines[40] = "soon" + lines[30][20:], lines[40] + ",1"
    summary = read_traffic(saved(tmp_path, {"a.csv": "\n".join(lines).encode("cp1252")}), AIRSPACE).summary
    assert "1 row without a readable time" in summary.left_out
    assert all(words in " ".join(summary.warnings) for words in ("Windows-1252", "line 31 ", "line 41 "))


def test_flight_levels_under_the_name_of_feet_are_not_taken_for_feet(tmp_path):
    with pytest.raises(InputError, match="fast aircraft at sea level"):
        flights(tmp_path, traffic_csv(ROWS.with_columns(pl.col("altitude") // 100).rename({"altitude": "alt_ft"})))


def test_speed_tables_start_at_the_runway(tmp_path):
    (table,) = read_speed_tables(saved(tmp_path, {"a.csv": european(SPEEDS)})[0])
    assert table.rows == ((0, 0), (6.5 * 1852, 110), (70 * 1852, 1208.5))
    for text, cause in ((SPEEDS + "A320,80,900\n", "line 4: the time to go"), (SPEEDS.replace("110", "x"), "line 2")):
        with pytest.raises(InputError, match=cause):
            read_speed_tables(saved(tmp_path, {"a.csv": text})[0])


def packed(kind, content):
    buffer = io.BytesIO()
    with kind(buffer, "w") as archive:
        archive.writestr(*(("a.csv", content) if kind is zipfile.ZipFile else (content, "a.csv")))
    return buffer.getvalue()


def read_and_store(path):
    """Whatever is read must be fit to be saved in a project and opened again."""
    project = Project("", AIRSPACE, read_traffic([path], AIRSPACE, allow_empty=True).traffic)
    assert not list(project_faults(decode(encode(project, Project), Project)))


def sample(name, folder):
    """A sound file, and its reader."""
    if name in ("era5 new", "era5 old"):
        path = era5_file(folder / "sound.nc", np.arange(3.0), np.arange(3.0), name[-3:])
        return path.read_bytes(), read_era5
    if name == "xlsx":
        header, *rows = (line.split(",") for line in FLIGHT_LIST.splitlines())
        write_table(folder / "sound.xlsx", header, rows)
        return (folder / "sound.xlsx").read_bytes(), read_and_store
    text = FLIGHT_LIST.encode()
    others = {
        "list": (text, read_and_store),
        "gz": (gzip.compress(text, mtime=0), read_and_store),
        "zip": (packed(zipfile.ZipFile, text), read_and_store),
        "speeds": (SPEEDS.encode(), read_speed_tables),
        "mapping": (b'{"columns": {"time": "t"}, "units": {"altitude": "m"}, "date": "2024-05-01"}', read_mapping),
    }
    if name == "7z":
        return packed(py7zr.SevenZipFile, text), read_and_store
    content, reader = others.get(name) or (next(iter(FORMATS[name](ROWS).values())), read_and_store)
    return content.encode() if isinstance(content, str) else content, reader


SAMPLES = [*FORMATS, "list", "xlsx", "gz", "zip", "7z", "era5 new", "era5 old", "speeds", "mapping"]
ODD_CELLS = [b"", b"nan", b"-inf", b"1e308", b"-1", b"0", b"99999999999999999999", b'"', b"null", b"[]", b"\xff", b"\n"]


def mutated(content, chance):
    for _ in range(chance.choice([1, 1, 3, 30])):
        at = chance.randrange(len(content) or 1) if chance.random() < 0.7 else chance.randrange(120)
        cell = re.compile(rb"[\w.:+-]+").search(content, at)
        kind = chance.randrange(5)
        if kind < 2 and cell:
            content = content[: cell.start()] + chance.choice(ODD_CELLS) + content[cell.end() :]
        elif kind == 2:
            content = content[:at] + content[at + chance.choice([1, 9, 400]) :]
        else:
            content = content[:at] + bytes([chance.choice([chance.randrange(256), *b"0179"])]) + content[at + 1 :]
    return content


def assert_read_or_refused(reader, path):
    try:
        reader(path)
    except InputError as error:
        assert path.name in str(error) and len(str(error)) < 2000


@pytest.mark.parametrize("name", SAMPLES)
def test_seeded_mutations_are_read_or_refused_by_name(tmp_path, name):
    content, reader = sample(name, tmp_path)
    for seed in range(6):
        assert_read_or_refused(reader, *saved(tmp_path, {f"m{seed}": mutated(content, random.Random(f"{name}{seed}"))}))


@pytest.mark.parametrize("name", SAMPLES)
def test_cut_off_empty_wrong_and_missing_files_are_refused_by_name(tmp_path, name):
    content, reader = sample(name, tmp_path)
    half = content[: len(content) // 2]
    cut = content[: half.rfind(b"\n") + 6] if content.isascii() and b"\n" in half else half
    files = {"cut": cut, "empty": b"", "image": b"\x89PNG" + bytes(range(256))}
    for path in [*saved(tmp_path, files | {"page": "<html><body>Not found</body></html>"}), tmp_path / "absent"]:
        with pytest.raises(InputError, match=path.name):
            reader(path)
