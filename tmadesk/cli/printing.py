"""Plain-text tables for a terminal."""

from collections.abc import Iterable, Sequence


def printable(text: str) -> str:
    """Users' text without control characters, which a terminal would obey."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def print_lines(lines: Iterable[str]) -> None:
    for line in lines:
        print(printable(line))


def table(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip() for row in rows]
