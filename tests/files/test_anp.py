import shutil

import numpy as np
import pytest

from tmadesk.analysis.noise.anp import ANP_ID
from tmadesk.analysis.noise.source import NPD_DISTANCES_FT, POUND_N
from tmadesk.files.anp import load_anp, read_anp
from tmadesk.model.errors import InputError
from tmadesk.model.project import Conditions
from tmadesk.model.units import FT

AIRCRAFT = """\
ACFT_ID;Number Of Engines;Max Gross Landing Weight (lb);Max Sea Level Static Thrust (lb);NPD_ID;Power Parameter;\
Lateral Directivity Identifier
737800;2;100000;20000;01;CNT (lb);Wing
SF340 ;2;20000;4000;01;CNT (% of Max Static Thrust);Prop
PA28;1;2000;400;01;Other (RPM);Prop
"""
CURVES = "\n".join(
    [
        "NPD_ID;Noise Metric;Op Mode;Power Setting;" + ";".join(f"L_{feet}ft" for feet in NPD_DISTANCES_FT),
        *(
            f"01;{metric};{mode};{power};" + ";".join(f"{top + power / 10 - 5 * step:.1f}" for step in range(10))
            for metric, mode, top in (("SEL", "A", 90), ("LAmax", "A", 85), ("SEL", "D", 120))
            for power in (50, 30)
        ),
        "",
    ]
)


def folder_with(tmp_path, aircraft=AIRCRAFT, curves=CURVES, prefix=""):
    folder = tmp_path / "anp"
    folder.mkdir()
    for name, text in (("Aircraft.csv", aircraft), ("NPD_data.csv", curves)):
        if text is not None:
            (folder / f"{prefix}{name}").write_text(text, encoding="utf-8")
    return folder


def test_approach_curves_are_read_in_their_unit_of_power(tmp_path):
    sources = load_anp(Conditions(anp_folder=str(folder_with(tmp_path)))).sources
    assert list(sources) == ["737800", "SF340"]
    assert sources["737800"].sel.thrust_n / POUND_N == pytest.approx([30, 50])
    assert sources["SF340"].sel.thrust_n / POUND_N == pytest.approx([1200, 2000])
    assert sources["737800"].sel.levels_db[:, 0] == pytest.approx([93, 95])
    assert sources["737800"].weight_per_engine_n == pytest.approx(45000 * POUND_N)
    assert load_anp(Conditions()) is None


def test_easas_names_its_zip_the_folder_above_and_decimal_commas(tmp_path):
    folder = folder_with(tmp_path, curves=CURVES.replace(".", ","), prefix="ANP2.3_")
    shutil.make_archive(tmp_path / "download", "zip", folder)
    for path in (folder, tmp_path, tmp_path / "download.zip"):
        assert read_anp(path).sources["737800"].lamax.levels_db[0, 0] == 88


def test_a_substitution_table_comes_first_with_its_known_offset(tmp_path):
    folder = folder_with(tmp_path)
    rows = "icao_type,anp_id,delta_app_db\nB739,737800,1.5\nB739,SF340,\nB738,GONE,9\n"
    (folder / "icao_to_anp.csv").write_text(rows, encoding="utf-8")
    anp = read_anp(folder)
    assert (anp.source("b739")[0].offset_db, anp.source("B739")[1]) == (1.5, "B739 as 737800 +1.5 dB")
    assert (anp.source("B738")[0].offset_db, anp.source("B738")[1]) == (0, None)
    assert anp.source("A320") is None and anp.source("", "B738")[1] == "no type as 737800"


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"curves": None}, "holds no NPD_data.csv"),
        ({"aircraft": ""}, "Aircraft.csv: is empty"),
        ({"aircraft": AIRCRAFT.replace("NPD_ID", "Curve")}, "has no column NPD_ID"),
        ({"aircraft": AIRCRAFT.replace("Wing", "Tail")}, "line 2: the lateral directivity is 'Tail'"),
        ({"aircraft": AIRCRAFT.replace("737800;2", "737800;0")}, "line 2: 737800 needs its number of engines"),
        ({"curves": CURVES.replace("95.0", "loud", 1)}, "line 2: L_200ft is 'loud'"),
        ({"curves": CURVES.replace("95.0", "950", 1)}, "line 2: needs a power and ten levels"),
        ({"curves": CURVES[:-30]}, "cut off"),
        ({"curves": CURVES.replace(";A;", ";D;")}, "no aircraft has SEL and LAmax"),
    ],
)
def test_a_bad_folder_gets_a_message(tmp_path, files, message):
    with pytest.raises(InputError, match=message):
        read_anp(folder_with(tmp_path, **files))


def test_a_folder_that_has_gone(tmp_path):
    with pytest.raises(InputError, match="gone: cannot be read"):
        read_anp(tmp_path / "gone")


def test_the_real_database(shared):
    anp = read_anp(shared / "data/noise")
    assert len(anp.sources) == 155 - 4 and set(ANP_ID.values()) <= set(anp.sources)
    levels = anp.sources["A320-232"].sel.level_db(np.array([2000, 6000]) * POUND_N, np.log10([1000 * FT] * 2))
    assert levels == pytest.approx([82.9, 83.9])
    assert anp.source("B788")[0].offset_db == 4.7
