"""A finished study as plain data, for the terminal, files and the window alike."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from tmadesk.files.report.chart import Chart
from tmadesk.files.tables import Cell, write_table

Record = Mapping[str, Cell]
"""By column name. A cell that is missing is blank."""


@dataclass(frozen=True)
class Column:
    """`name` heads it in a file. Only a column with a `title` is in the short table."""

    name: str
    title: str = ""
    digits: int = 0

    def value(self, record: Record) -> Cell:
        cell = record.get(self.name)
        if isinstance(cell, float):
            return round(cell, self.digits) + 0.0 if self.digits else round(cell)
        return cell

    def text(self, record: Record) -> str:
        """A share is shown in per cent if the title says so."""
        cell = record.get(self.name)
        if isinstance(cell, bool):
            return "yes" if cell else "no"
        if isinstance(cell, datetime):
            return cell.strftime("%Y-%m-%d %H:%M")
        if isinstance(cell, int | float):
            in_percent = self.title.endswith("%")
            return f"{100 * cell:z.{self.digits - 2}f}" if in_percent else f"{cell:z.{self.digits}f}"
        return cell or ""


@dataclass(frozen=True)
class Sheet:
    columns: Sequence[Column]
    records: Sequence[Record]

    @property
    def short(self) -> "Sheet":
        filled = {name for record in self.records for name, cell in record.items() if cell is not None}
        return Sheet([column for column in self.columns if column.title and column.name in filled], self.records)

    def write(self, path: Path) -> None:
        rows = ([column.value(record) for column in self.columns] for record in self.records)
        write_table(path, [column.name for column in self.columns], rows)


@dataclass(frozen=True)
class Outcome:
    """`sheet` is what a file gets, and `table` what a person is shown first."""

    finding: str
    table: Sheet
    sheet: Sheet
    charts: Sequence[Chart]
    notes: Sequence[str]
