import re
import shutil
import subprocess
from base64 import b64decode
from dataclasses import replace
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np
import pytest

from tests.analysis.tracks import as_recorded
from tests.builders import arrival, departure, small_project
from tmadesk.analysis.headline import headline, verdict
from tmadesk.cli import main
from tmadesk.files.problem import load_problem
from tmadesk.files.project import save_project
from tmadesk.files.report.blocks import Figures, Report, Section, Table, TableRow
from tmadesk.files.report.chart import Box, Chart, Curve, Heat
from tmadesk.files.report.contents import report_of
from tmadesk.files.report.drawing import rendered, write_figure
from tmadesk.files.report.findings import findings
from tmadesk.files.report.pdf import pdf
from tmadesk.files.report.writing import write_report
from tmadesk.model.errors import InputError
from tmadesk.model.project import Settings
from tmadesk.planning.solve import solve

AWKWARD = "<img src=x>&amp; $\\frac$ Łódź\x07"
PNG_START = b"\x89PNG"


@pytest.fixture(scope="module")
def found():
    """Two recorded flights that came too close, a substituted type, and a flight with no route."""
    flights = [arrival(AWKWARD, "WEST"), arrival("TWO", "WEST", 200, "BCS3"), arrival("LOST", None), departure("OUT")]
    project = replace(small_project(flights), name=AWKWARD)
    schedule = solve(load_problem(project))
    flown = as_recorded(schedule.assignments[0].trajectory)
    traffic = replace(project.traffic, tracks={AWKWARD: flown, "TWO": flown.shifted(20)})
    traffic = replace(traffic, flights=(flights[0], replace(flights[1], time=flights[0].time + 20), *flights[2:]))
    return findings(load_problem(replace(project, traffic=traffic)), schedule)


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.texts = set(), [], []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.texts.append(data)


def test_the_web_page_stands_alone_and_keeps_names_as_text(found, tmp_path):
    write_report(found, tmp_path / "report.html")
    page = Page(tmp_path / "report.html")
    images = [link for link in page.links if not link.startswith("#")]
    assert len(images) == len(report_of(found).figures) > 15
    for image in images:
        assert ElementTree.fromstring(b64decode(image.removeprefix("data:image/svg+xml;base64,"))).tag.endswith("svg")
    assert not page.tags & {"script", "link", "iframe"}
    assert AWKWARD.replace("\x07", " ") in page.texts
    assert {"Inputs", "Assumptions", "Solver", "BCS3 flown as A19N", verdict(found.comparison)} <= set(page.texts)
    assert all(cell in page.texts for row in headline(found.comparison) for cell in row.cells if cell)
    text = " ".join(page.texts)
    for phrase in ("The schedule is partial", "No route leads from its entry point", "Flown: 1.", "an estimate"):
        assert phrase in text


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs poppler")
def test_the_command_writes_a_pdf_of_a_stored_schedule(tmp_path, capsys):
    project = replace(small_project([arrival("ONE", "WEST")]), name=AWKWARD)
    save_project(replace(project, schedule=replace(solve(load_problem(project)), solve_s=77.0)), tmp_path / "a.tmadesk")
    assert main(["report", str(tmp_path / "a.tmadesk"), "--out", str(tmp_path / "a.PDF")]) == 0
    assert "than first come, first served" in capsys.readouterr().out
    text = subprocess.run(["pdftotext", tmp_path / "a.PDF", "-"], capture_output=True, check=True).stdout.decode()
    text = re.sub(r"\s+", " ", text)
    for phrase in (AWKWARD[:-1], "The one arrival burns", "proven optimal", "found in 77.0 s", "Assumptions"):
        assert phrase in text


def test_a_remark_longer_than_a_page_is_split():
    table = Table(("Flights", "Remark"), [TableRow([", ".join(["ABC1234"] * 900), "x" * 300])], (2, 3), 2)
    assert pdf(Report("Long", "", [Section("All", [table, Figures([])])], ""), bytes).count(b"/Type /Page\n") > 2


@pytest.mark.parametrize(("name", "cause"), [("a.docx", "must end in .html or .pdf"), ("no/a.pdf", "no folder")])
def test_a_wrong_name_is_refused(name, cause, tmp_path, capsys):
    assert main(["report", "dublin", "--out", str(tmp_path / name)]) == 2
    assert cause in capsys.readouterr().err


def test_without_a_schedule_there_is_no_report(tmp_path, capsys):
    clash = small_project([arrival("A", "WEST"), arrival("B", "WEST")], settings=Settings(max_shift_s=0))
    save_project(clash, tmp_path / "a.tmadesk")
    assert main(["report", str(tmp_path / "a.tmadesk"), "--require-all", "--out", str(tmp_path / "a.html")]) == 3
    assert "no schedule exists" in capsys.readouterr().err
    assert not (tmp_path / "a.html").exists()


def test_a_chart_is_written_by_its_suffix(tmp_path):
    line = np.array([0.0, 1.0]), np.array([np.nan, np.nan])
    chart = Chart("key", AWKWARD + "東京", AWKWARD, curves=[Curve(AWKWARD, [line])])
    write_figure(chart, tmp_path / "a.png")
    assert (tmp_path / "a.png").read_bytes().startswith(PNG_START)
    assert rendered(chart, "svg") == rendered(chart, "svg")
    with pytest.raises(InputError, match="must end in"):
        write_figure(chart, tmp_path / "a.gif")


def test_a_box_has_the_quartiles_and_a_heat_map_its_colours():
    assert Box("", np.array([9.0, 1, 3, 7, 5])).five_numbers == [1, 3, 5, 7, 9]
    near, far, unvisited = Heat(np.array([[0, 99, np.nan]]), 1, 20, "").rgba[0].tolist()
    assert (near, far, unvisited[3]) == ([0xFD, 0xE7, 0x25, 255], [0x44, 0x01, 0x54, 255], 0)
