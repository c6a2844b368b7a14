"""What a report is made of. All text is plain; each format escapes it."""

from collections.abc import Sequence
from dataclasses import dataclass

from tmadesk.files.report.chart import Figure


@dataclass(frozen=True)
class Text:
    text: str
    is_lead: bool = False


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]


@dataclass(frozen=True)
class Tile:
    label: str
    value: str
    detail: str
    verdict: str


@dataclass(frozen=True)
class Tiles:
    tiles: Sequence[Tile]


@dataclass(frozen=True)
class TableRow:
    """A row of one cell is a heading. A verdict colours the last two cells."""

    cells: Sequence[str]
    verdict: str = ""


@dataclass(frozen=True)
class Table:
    """`widths` are relative. The first `text_columns` hold words, and the others numbers. There may be no header."""

    header: Sequence[str]
    rows: Sequence[TableRow]
    widths: Sequence[float]
    text_columns: int = 1


@dataclass(frozen=True)
class Figures:
    """Set two abreast."""

    figures: Sequence[Figure]


Block = Text | Bullets | Tiles | Table | Figures


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Report:
    title: str
    subtitle: str
    sections: Sequence[Section]
    footer: str

    @property
    def figures(self) -> list[Figure]:
        blocks = (block for section in self.sections for block in section.blocks)
        return [figure for block in blocks if isinstance(block, Figures) for figure in block.figures]
