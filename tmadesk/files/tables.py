"""The one table writer: CSV, or a workbook. Text stays text when a spreadsheet opens either."""

import csv
import io
import math
from collections.abc import Iterable, Sequence
from datetime import datetime
from pathlib import Path

from tmadesk.files.atomic import write_atomically
from tmadesk.model.errors import InputError
from tmadesk.model.units import iso_time

Cell = str | float | bool | datetime | None
"""A datetime is in UTC. None and NaN are blank."""

_FORMULA_STARTS = ("=", "+", "-", "@")
_MOST_SHEET_ROWS = 1_048_576
_WIDEST_COLUMN_PX = 420


def write_table(path: Path, header: Sequence[str], rows: Iterable[Sequence[Cell]]) -> None:
    """A workbook if the name ends in .xlsx, and CSV otherwise."""
    is_workbook = path.suffix.lower() == ".xlsx"
    write_atomically(path, _workbook(path, header, list(rows)) if is_workbook else csv_text(header, rows))


def csv_text(header: Sequence[str], rows: Iterable[Sequence[Cell]]) -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe before it."""
    text = io.StringIO()
    csv.writer(text).writerows([_csv_cell(cell) for cell in row] for row in (header, *rows))
    return text.getvalue()


def _is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, float) and not math.isfinite(cell))


def _csv_cell(cell: Cell) -> str:
    if isinstance(cell, str):
        return f"'{cell}" if cell.lstrip().startswith(_FORMULA_STARTS) else cell
    if isinstance(cell, datetime):
        return iso_time(cell.timestamp())
    if isinstance(cell, bool):
        return str(cell).lower()
    return "" if _is_blank(cell) else str(cell)


def _workbook(path: Path, header: Sequence[str], rows: list[Sequence[Cell]]) -> bytes:
    import xlsxwriter  # slow to import

    if len(rows) >= _MOST_SHEET_ROWS:
        raise InputError(f"{path}: {len(rows):,} rows are more than a sheet holds; write CSV instead")
    content = io.BytesIO()
    options = {"in_memory": True, "remove_timezone": True, "default_date_format": "yyyy-mm-dd hh:mm:ss"}
    with xlsxwriter.Workbook(content, options) as book:
        sheet = book.add_worksheet()
        sheet.set_row(0, None, book.add_format({"bold": True}))
        for index, row in enumerate((header, *rows)):
            for column, cell in enumerate(row):
                if not _is_blank(cell) and cell != "":
                    (sheet.write_string if isinstance(cell, str) else sheet.write)(index, column, cell)
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(rows), len(header) - 1)
        sheet.autofit(_WIDEST_COLUMN_PX)
        for column in {column for row in rows for column, cell in enumerate(row) if isinstance(cell, datetime)}:
            sheet.set_column(column, column, 20)  # autofit allows only for a date
    return content.getvalue()
