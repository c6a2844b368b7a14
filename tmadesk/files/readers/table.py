"""The one table decoder: delimited text, workbooks and Parquet, as people save them."""

import csv
import io
import re
import zipfile
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime, time, timedelta
from functools import cached_property
from itertools import islice
from pathlib import Path

import polars as pl

from tmadesk.files.readers.sources import MB, Source, is_workbook, open_sources
from tmadesk.files.readers.text import is_text, utf8_blocks
from tmadesk.model.errors import InputError

LINE = "\0line"
"""The column of every chunk that holds the place of its rows in the file."""
SURPLUS = "\0surplus"
"""In chunks of text, the cell past the header's last. A row that fills it has its cells out of place."""

POLARS_ERRORS = (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError)
MAX_WORKBOOK_BYTES = 100 * MB
MAX_SHEET_CELLS = 30_000_000
MAX_LIST_ROWS = 1_000_000
_SAMPLE_BYTES = 1 * MB
_SAMPLE_ROWS = 10_000
_BATCH_ROWS = 500_000
_SEPARATORS = "\t;|, "
_NUMBER_LIKE = re.compile(r"[-+−]?[.,]?\d[\d\s.,:/TZ+-]*$")

Chunks = Iterator[tuple[pl.DataFrame, float]]
"""Frames of rows, each with the share of the table that has been read."""


class UnknownFormat(InputError):
    """The file is none that is read. Among others in an archive, it is passed over with a note."""


@dataclass(frozen=True)
class Table:
    """Rows under distinct column names, read a chunk at a time. Without a header the names are 1, 2, 3 and so on.

    `sample` is the first rows. `format` names the layout where the reader knows it, and `place` what LINE counts.
    """

    name: str
    columns: tuple[str, ...]
    sample: pl.DataFrame
    chunks: Callable[[Sequence[str]], Chunks]
    place: str = "line"
    has_header: bool = True
    separator: str = ""
    format: str = ""

    @cached_property
    def decimal_mark(self) -> str | None:
        """A point or a comma; None if nothing in the sample tells."""
        texts = [column.head(500) for column in self.sample if column.dtype == pl.String]
        cells = pl.concat(texts).str.strip_chars() if texts else pl.Series(dtype=pl.String)
        cells = cells.filter(~cells.str.contains(r"^-?[1-9]\d{0,2}([.,]\d{3})$"))  # 1,234 may be either
        commas = int(cells.str.contains(r"^-?[\d. ]*,\d+$").sum())
        points = int(cells.str.contains(r"^-?[\d, ]*\.\d+$").sum())
        if commas or points:
            return "," if commas > points else "."
        return "." if self.separator in ("", ",") else None

    def has_shape(self, patterns: dict[int, str]) -> bool:
        """Whether the table has no header, and these columns, counted from 1, mostly match."""
        if self.has_header or len(self.columns) < max(patterns) or not len(self.sample):
            return False
        cells = {number: self.sample[str(number)].head(200).str.strip_chars() for number in patterns}
        return all(cells[n].str.contains(pattern).sum() > 0.7 * len(cells[n]) for n, pattern in patterns.items())

    def in_memory(self) -> "Table":
        """The same rows, which can be read after the file is closed."""
        frames = []
        for frame, _ in self.chunks(self.columns):
            frames.append(frame)
            if sum(map(len, frames)) > MAX_LIST_ROWS:
                raise InputError(f"{self.name}: has more than {MAX_LIST_ROWS:,} rows, the limit for this kind of table")
        return replace(self, chunks=lambda wanted: iter([(pl.concat(frames), 1.0)]))

    def whole(self) -> pl.DataFrame:
        """Every row but empty ones and # comments. For small tables, where a row out of shape is an error."""
        frame, _ = next(self.in_memory().chunks(self.columns))
        frame = frame.filter(~frame[self.columns[0]].cast(pl.String).str.contains(r"^#+(\s|$)").fill_null(False))
        if SURPLUS in frame.columns:
            if len(lines := frame.filter(pl.col(SURPLUS).str.strip_chars() != "")[LINE]):
                raise self.error(lines[0], f"has more cells than the header's {len(self.columns)}")
            frame = frame.drop(SURPLUS)
        frame = frame.with_columns(pl.col(pl.String).str.strip_chars().replace("", None))
        return frame.filter(pl.any_horizontal(pl.exclude(LINE).is_not_null()))

    def error(self, line: int, cause: str) -> InputError:
        return InputError(f"{self.name}, {self.place} {line}: {cause}")


def plain_name(column: str) -> str:
    """A header without case, spaces or punctuation: `Distance (NM)` is `distancenm`."""
    return re.sub(r"[\W_]+", "", column.casefold())


def read_table(path: Path) -> Table:
    """The first table of a small file, in memory: `table.whole()` gives its rows. Raises InputError."""
    for source in open_sources(path):
        if source.bundled:
            raise InputError(f"{path}: holds several files; name one")
        copy = Source(source.name, io.BytesIO(source.whole(256 * MB, "this kind of table")))
        return tables_in(copy)[0]
    raise InputError(f"{path}: is empty")


def tables_in(source: Source) -> list[Table]:
    """One table, or one for each sheet of a workbook."""
    if source.head(4) == b"PAR1":
        return [_parquet(source)]
    if is_workbook(source):
        return _sheets(source)
    if not is_text(source):
        raise UnknownFormat(f"{source.name}: is not a table, a recording or an archive of a kind that is read")
    return [_delimited(source)]


def frame_table(name: str, frame: pl.DataFrame, format: str = "", place: str = "record") -> Table:
    frame = frame.select(column for column in frame if not column.dtype.is_nested())
    columns = tuple(column for column in frame.columns if column != LINE)
    numbered = frame if LINE in frame.columns else frame.with_row_index(LINE, 1)

    def chunks(wanted: Sequence[str]) -> Chunks:
        yield numbered.select(LINE, *wanted), 1.0

    return Table(name, columns, numbered.head(_SAMPLE_ROWS), chunks, place, format=format)


def _parquet(source: Source) -> Table:
    def read(wanted: Sequence[str] | None, start: int, count: int) -> pl.DataFrame:
        try:
            rows = scan().slice(start, count)
            return (rows if wanted is None else rows.select(pl.selectors.by_name(*wanted))).collect()
        except POLARS_ERRORS as error:
            raise damaged from error

    def scan() -> pl.LazyFrame:
        source.file.seek(0)
        return pl.scan_parquet(content or source.file)

    def chunks(wanted: Sequence[str]) -> Chunks:
        for start in range(0, max(total, 1), _BATCH_ROWS):
            rows = read(wanted, start, _BATCH_ROWS).with_row_index(LINE, start + 1)
            yield rows, (start + len(rows)) / max(total, 1)

    damaged = InputError(f"{source.name}: the Parquet file is cut off or damaged")
    content = None if isinstance(source.file, io.BufferedReader) else source.whole(2000 * MB, "packed Parquet")
    try:
        total = scan().select(pl.len()).collect().item()
    except POLARS_ERRORS as error:
        raise damaged from error
    head = frame_table(source.name, read(None, 0, _SAMPLE_ROWS))
    return Table(source.name, head.columns, head.sample, chunks, "row")


def _sheets(source: Source) -> list[Table]:
    from python_calamine import CalamineWorkbook

    content = source.whole(MAX_WORKBOOK_BYTES, "a workbook")
    if _largest_sheet(content) > MAX_SHEET_CELLS:
        raise InputError(f"{source.name}: a sheet spans more than {MAX_SHEET_CELLS:,} cells, the limit; save it as CSV")
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names}
    except Exception as error:  # calamine has no one kind of error
        raise InputError(f"{source.name}: the workbook is damaged or needs a password ({error})") from error
    tables = []
    for name, cells in sheets.items():
        rows = [[_cell_text(cell) for cell in row] for row in cells]
        if any(map(any, rows)):
            header = _header_row(rows[:100])
            first = 0 if header is None else header + 1
            columns = _names(None if header is None else rows[header], len(rows[0]))
            frame = pl.DataFrame(rows[first:], schema=dict.fromkeys(columns, pl.String), orient="row")
            label = source.name if len(sheets) == 1 else f"{source.name}, sheet {name}"
            table = frame_table(label, frame.with_row_index(LINE, first + 1), place="row")
            tables.append(replace(table, has_header=header is not None))
    if not tables:
        raise UnknownFormat(f"{source.name}: is empty")
    return tables


def _largest_sheet(content: bytes) -> int:
    """One stray cell far out makes the reader lay out every cell up to it."""
    sizes = [0]
    with suppress(Exception), zipfile.ZipFile(io.BytesIO(content)) as archive:  # the reader reports damage
        for name in archive.namelist():
            with archive.open(name) as part:
                if last := re.search(rb'<dimension ref="\w+:([A-Z]+)(\d+)"', part.read(4096)):
                    sizes.append(sum((c - 64) * 26**i for i, c in enumerate(last[1][::-1])) * int(last[2]))
    return max(sizes)


def _cell_text(cell: object) -> str:
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else repr(cell)
    if isinstance(cell, datetime):
        return (cell + timedelta(milliseconds=5)).isoformat()[:22]  # a spreadsheet's days are a little off the second
    if isinstance(cell, timedelta):
        seconds = round(cell.total_seconds())
        return f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    return cell.isoformat() if isinstance(cell, time) else str(cell)


def _delimited(source: Source) -> Table:
    head = next(utf8_blocks(source, _SAMPLE_BYTES), b"")
    if not head.strip():
        raise UnknownFormat(f"{source.name}: is empty")
    lines = [line[:20_000] for line in head.decode().split("\n", 100)[:100]]
    quote = "'" if re.match(r"'[^']*'[,;]'", lines[0]) else '"'
    separator = _separator(lines, quote)
    if separator is None:
        raise UnknownFormat(f"{source.name}: is not a table: no commas, semicolons, tabs or spaces divide it evenly")
    rows = [_split(line, separator, quote) for line in lines]
    header = _header_row(rows, exact=separator == " ")
    width = _usual(map(len, filter(any, rows))) if header is None else len(rows[header])
    columns = _names(None if header is None else rows[header], width)
    skipped = 0 if header is None else header + 1
    usual_width = _usual(map(len, filter(any, [*rows[max(skipped - 1, 0) : -1], rows[header or 0]])))

    def parse(blocks: Iterable[bytes], wanted: Sequence[str]) -> Iterator[pl.DataFrame]:
        names = {**{f"c{columns.index(name)}": name for name in wanted}, f"c{width}": SURPLUS}
        heading = separator.join(f"c{index}" for index in range(width + 1)).encode() + b"\n"
        line = 1
        for block in blocks:
            while line <= skipped and block:
                block, line = block.partition(b"\n")[2], line + 1
            if not block.endswith(b"\n"):
                last = _split(block[block.rfind(b"\n") + 1 :].decode(), separator, quote)
                if any(last) and len(last) < usual_width and not last[0].startswith("#"):
                    place = line + block.count(b"\n")
                    raise InputError(f"{source.name}, line {place}: the file is cut off in the middle of this line")
            frame = _parse(source.name, heading + _regular(block, separator, quote), list(names), separator, quote)
            yield frame.rename(names).with_row_index(LINE, line)
            line += len(frame)

    def chunks(wanted: Sequence[str]) -> Chunks:
        for frame in parse(utf8_blocks(source), wanted):
            yield frame, source.file.tell() / source.size

    sample = next(parse([head], columns)).drop(SURPLUS)
    sample = sample.filter(pl.any_horizontal(pl.exclude(LINE).str.strip_chars() != ""))
    return Table(source.name, columns, sample, chunks, "line", header is not None, separator)


def _regular(block: bytes, separator: str, quote: str) -> bytes:
    """Without the padding that would upset the columnar reader."""
    if separator == " ":
        if b"  " in block or b"\t" in block or b"\n " in block or block.startswith(b" "):
            return re.sub(rb"(?m)^ ", b"", re.sub(rb"[ \t]{2,}|\t", b" ", block))
    elif quote.encode() in block and f"{separator} {quote}".encode() in block:
        return re.sub(f"(?<=[{separator}]) +(?={quote})".encode(), b"", block)
    return block


def _parse(name: str, text: bytes, columns: list[str], separator: str, quote: str) -> pl.DataFrame:
    for quote_char in (quote, None):  # a stray quotation mark is then only a letter
        try:
            return pl.read_csv(
                text,
                columns=columns,
                separator=separator,
                quote_char=quote_char,
                infer_schema=False,
                truncate_ragged_lines=True,
            )
        except POLARS_ERRORS:
            if quote_char and text.count(quote.encode()) > text.count(b"\n"):
                break
    raise InputError(f"{name}: a quotation mark is not closed; the file is cut off or damaged")


def _split(line: str, separator: str, quote: str) -> list[str]:
    if separator == " ":
        return line.split()
    cells = next(csv.reader([line.replace("\0", "")], delimiter=separator, quotechar=quote, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def _usual(counts: Iterable[int]) -> int:
    return max(Counter(counts).items(), key=lambda item: item[::-1], default=(0, 0))[0]


def _separator(lines: list[str], quote: str) -> str | None:
    """The one that divides most lines into equal numbers of cells. Commas and spaces also occur inside cells."""
    filled = [line for line in lines if line.strip()]
    scores = {}
    for separator in _SEPARATORS:
        counts = [len(cells) for line in filled if sum(map(bool, cells := _split(line, separator, quote))) > 1]
        if counts and len(counts) >= 0.3 * len(filled):
            even = counts.count(width := _usual(counts))
            scores[separator] = (len(counts) + even) * (0.5 if separator == " " else 1) * (0.9 if width == 2 else 1)
    best = max(scores.values(), default=0)
    return next((separator for separator, score in scores.items() if score >= 0.9 * best), None)


def _header_row(rows: list[list[str]], exact: bool = False) -> int | None:
    """The fullest row of words above the data. Titles are shorter, and rows of data hold numbers."""
    counts = [sum(map(bool, row)) for row in rows]
    usual = _usual(count for count in counts if count > 1)
    best = None
    for index, row in islice(enumerate(rows), 40):
        if counts[index] < max(2, 0.6 * usual) or (exact and counts[index] != usual):
            continue
        if sum(bool(_NUMBER_LIKE.match(cell)) for cell in row) > (counts[index] > 8):
            if best is not None or counts[index] >= usual:
                break
        elif best is None or counts[index] > counts[best]:
            best = index
            if counts[index] >= usual and not row[0].startswith("#"):
                break
    return best


def _names(header: list[str] | None, width: int) -> tuple[str, ...]:
    names: list[str] = []
    for index in range(width):
        # polars would take a name in ^ and $ for a pattern.
        name = (header[index].strip("#^* \t\xa0") if header else "") or str(index + 1)
        names.append(f"{name} ({index + 1})" if name in names else name)
    return tuple(names)
