"""Callsigns, addresses, types and airports: as cells spell them, and as tables without positions add to them."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import polars as pl

from tmadesk.files.readers.layouts import KEYS, Layout
from tmadesk.files.readers.numbers import BLANKS
from tmadesk.traffic.reports import Label

_WAKE_WORDS = {
    "L": "L LIGHT LIGERA LEICHT LEGER LÉGER",
    "M": "M MEDIUM MEDIA MITTEL MOYEN",
    "H": "H HEAVY PESADA SCHWER LOURD",
    "J": "J SUPER SUPERHEAVY SUPERPESADA",
}
WAKE_OF_WORD = {word: wake for wake, words in _WAKE_WORDS.items() for word in words.split()}


def tidied(role: str, cell: object) -> str:
    text = "" if cell is None else str(cell).replace("\0", "").strip()
    if text.lower() in BLANKS:
        return ""
    if role == "address":
        text = text.lower().removeprefix("0x")
        return text.zfill(6) if re.fullmatch(r"[0-9a-f]+", text) else text
    if role == "flight":
        return text.removesuffix(".0").upper()
    return WAKE_OF_WORD.get(re.sub(r"[\s-]", "", text.upper()), "") if role == "wake" else text.upper()


def label_of(cells: Mapping[str, object]) -> Label:
    label = Label(**{role: tidied(role, cell) for role, cell in cells.items()})
    if "callsign" not in cells and (dated := re.fullmatch(r"\d{6}([A-Z][A-Z\d]{2,7})", label.flight)):
        return label._replace(callsign=dated[1])
    return label


@dataclass(frozen=True)
class Details:
    """A flight table or an aircraft database. Its columns are named by role."""

    layout: Layout
    rows: pl.DataFrame

    def added_to(self, labels: Sequence[Label]) -> tuple[list[Label], int]:
        """The labels with their blanks filled, and how many of them the table knows."""
        shared = (key for key in KEYS if key in self.rows.columns and any(getattr(label, key) for label in labels))
        if (key := next(shared, None)) is None:
            return list(labels), 0
        known = self._by(key, {getattr(label, key) for label in labels} - {""})
        matches = [known.get(getattr(label, key)) for label in labels]
        filled = [_filled(label, match) if match else label for label, match in zip(labels, matches, strict=True)]
        return filled, len(known)

    def _by(self, key: str, wanted: set[str]) -> dict[str, Label]:
        """What all rows of a key agree on. An aircraft flies many flights, so only an id tells where from and to."""
        lent = {
            "flight": Label._fields,
            "address": ("address", "type", "wake"),
            "callsign": ("callsign", "type", "wake"),
        }
        rows = self.rows.select(role for role in lent[key] if role in self.rows.columns).unique(maintain_order=True)
        rows = rows.filter(pl.Series([tidied(key, cell) in wanted for cell in rows[key]], dtype=pl.Boolean))
        found: dict[str, list[Label]] = {}
        for cells in rows.iter_rows(named=True):
            found.setdefault(tidied(key, cells[key]), []).append(label_of(cells))
        return {name: Label(*map(_agreed, zip(*alike, strict=True))) for name, alike in found.items()}


def read_details(layout: Layout) -> Details:
    roles = {role: column for role, column in layout.columns.items() if role in Label._fields}
    chunks = layout.table.chunks(list(dict.fromkeys(roles.values())))
    named = {role: pl.col(column).cast(pl.String) for role, column in roles.items()}
    return Details(layout, pl.concat(rows.select(**named) for rows, _ in chunks))


def _agreed(values: Iterable[str]) -> str:
    given = set(values) - {""}
    return given.pop() if len(given) == 1 else ""


def _filled(label: Label, other: Label) -> Label:
    """The flight id stays, since it decides which reports belong together."""
    return Label(label.flight, *(own or lent for own, lent in zip(label[1:], other[1:], strict=True)))
