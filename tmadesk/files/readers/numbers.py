"""Columns of numbers, angles and flags, as people write them."""

import polars as pl

from tmadesk.files.readers.table import LINE, Table

BLANKS = ("", "-", "--", "nan", "null", "none", "na", "n/a", "#n/a", "\\n", "<na>", "nat")
_GROUPED = r"^-?[1-9]\d{0,2}(MARK\d{3})+$"
_TRUE = ("true", "t", "1", "1.0", "1,0", "yes", "y", "ground", "wahr", "vrai", "verdadero", "vero", "sant")


def is_blank(column: pl.Series) -> pl.Series:
    if column.dtype != pl.String:
        return column.is_null()
    return column.str.strip_chars().str.to_lowercase().is_in(BLANKS).fill_null(True)


def numbers(column: pl.Series, decimal_mark: str | None = ".") -> pl.Series:
    """Null where a cell is no finite number. With no known decimal mark, that includes `1,234` and `1.234`."""
    if not (column.dtype.is_numeric() or column.dtype == pl.String):
        column = column.cast(pl.String, strict=False)
    values = column.cast(pl.Float64, strict=False)
    if column.dtype == pl.String and (decimal_mark != "." or values.null_count() > column.null_count()):
        text = column.str.replace_all(r"[\s'’]", "").str.replace("−", "-", literal=True)
        grouping = "." if decimal_mark == "," else ","
        grouped = text.str.contains(_GROUPED.replace("MARK", f"[{grouping}]"))
        both = text.str.contains(rf"\d[{grouping}]\d{{3}}[{decimal_mark or '.'}]\d*$")
        text = text.str.replace_all(grouping, "", literal=True).zip_with((grouped | both).fill_null(False), text)
        values = text.str.replace(",", ".", literal=True).cast(pl.Float64, strict=False)
        if decimal_mark is None:
            values = nulled(values, grouped | text.str.contains(_GROUPED.replace("MARK", "[.]")))
    return nulled(values, ~values.is_finite())


def large_numbers(column: pl.Series, decimal_mark: str | None) -> pl.Series:
    """Altitudes and the like. Where a table shows no decimals, a mark before three digits is for thousands."""
    if decimal_mark is None and column.dtype == pl.String:
        decimal_mark = "," if column.str.contains(_GROUPED.replace("MARK", "[.]")).any() else "."
    return numbers(column, decimal_mark)


def angles(column: pl.Series) -> pl.Series:
    """Degrees, from decimals or from the likes of `53°25'17"N` and `0061612W`. No angle has thousands."""
    if column.dtype != pl.String:
        return numbers(column)
    values = column.cast(pl.Float64, strict=False)
    if values.null_count() > column.null_count():
        text = column.str.strip_chars().str.to_uppercase().str.replace_all(",", ".").str.replace("−", "-")
        values = text.cast(pl.Float64, strict=False)
        if values.null_count() > column.null_count():
            values = values.fill_null(_sexagesimal(text))
    return nulled(values, ~values.is_finite())


def _sexagesimal(text: pl.Series) -> pl.Series:
    bare = text.str.replace(r"^(\d{2,3})(\d\d)(\d\d(?:\.\d+)?)([NSEW])$", "$1 $2 $3$4")
    part = r"(\d+(?:\.\d+)?)"
    pattern = rf"^[NSEW-]?\s*{part}(?:[°º:\s]+{part}(?:['′:\s]+{part})?)?[°º'′\"″\s]*[NSEW]?$"
    degrees, minutes, seconds = bare.str.extract_groups(pattern).struct.unnest().cast(pl.Float64)
    size = degrees + minutes.fill_null(0) / 60 + seconds.fill_null(0) / 3600
    return size * (1 - 2 * text.str.contains("[SW-]").cast(pl.Float64))


def flags(column: pl.Series) -> pl.Series:
    if column.dtype != pl.String:
        return column.cast(pl.Boolean, strict=False).fill_null(False)
    true = [word for word in column.drop_nulls().unique() if word.strip().lower() in _TRUE]
    return column.is_in(pl.Series(true, dtype=pl.String).implode()).fill_null(False)


def nulled(values: pl.Series, where: pl.Series) -> pl.Series:
    return values.set(where.fill_null(False), None) if where.any() else values


def strict_numbers(table: Table, rows: pl.DataFrame, column: str) -> list[float | None]:
    """A column of `table.whole()`, with None for a blank. Anything else that is no number raises InputError."""
    values = numbers(rows[column], table.decimal_mark)
    for line, cell in rows.filter(values.is_null() & ~is_blank(rows[column])).select(LINE, column).head(1).rows():
        if numbers(pl.Series([str(cell)]))[0] is not None:
            raise table.error(line, f"{column} is {cell!r}, where the mark may be for decimals or thousands")
        raise table.error(line, f"{column} is {cell!r}, which is not a number")
    return values.to_list()
