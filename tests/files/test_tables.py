import csv
from datetime import UTC, datetime

import openpyxl

from tmadesk.files.tables import write_table

TEXTS = ["=1+1", "+A", "-B", "@C", " =D", "0001e5", 'é "quoted", \n too', "https://example.org", "{=1}"]
VALUES = [-4.5, 3, True, None, float("nan"), datetime(2024, 5, 1, 12, 0, 1, tzinfo=UTC)]


def test_csv_guards_text_and_leaves_numbers_alone(tmp_path):
    write_table(tmp_path / "t.csv", ["=name"], [TEXTS, VALUES])
    with (tmp_path / "t.csv").open(encoding="utf-8", newline="") as file:
        header, texts, values = csv.reader(file)
    assert header == ["'=name"]
    assert texts == [f"'{text}" for text in TEXTS[:5]] + TEXTS[5:]
    assert values == ["-4.5", "3", "true", "", "", "2024-05-01T12:00:01Z"]


def test_a_workbook_holds_text_as_text_and_times_as_dates(tmp_path):
    write_table(tmp_path / "t.XLSX", ["name"], [TEXTS, VALUES])
    _, texts, values = openpyxl.load_workbook(tmp_path / "t.XLSX").active.rows
    assert [(cell.value, cell.data_type, cell.hyperlink) for cell in texts] == [(text, "s", None) for text in TEXTS]
    assert [cell.value for cell in values[:6]] == [-4.5, 3, True, None, None, VALUES[-1].replace(tzinfo=None)]
