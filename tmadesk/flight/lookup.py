"""Bilinear look-up in flattened tables with evenly spaced axes. Beyond an axis, its end holds."""

import numpy as np

from tmadesk.model.units import Floats, Ints


class Place:
    """Points on the axes `rows` and `columns`, to be looked up in any number of tables."""

    def __init__(self, rows: Floats, row_values: Floats, columns: Floats, column_values: Floats) -> None:
        row, self._up = cell(rows, row_values)
        column, self._right = cell(columns, column_values)
        self._corner, self._width, self._size = row * len(columns) + column, len(columns), len(rows) * len(columns)

    def within(self, tables: Floats, number: Ints | int = 0) -> Floats:
        """`number` picks one of several tables that are laid end to end."""
        corner = self._corner + number * self._size
        low, high = (tables[at] + self._right * (tables[at + 1] - tables[at]) for at in (corner, corner + self._width))
        return low + self._up * (high - low)


def cell(axis: Floats, values: Floats) -> tuple[Ints, Floats]:
    """The interval that each value lies in, and how far along it."""
    place = np.fmin(np.fmax((values - axis[0]) / (axis[1] - axis[0]), 0), len(axis) - 1.000001)
    index = place.astype(np.int64)
    return index, place - index


def grid(rows: Floats, columns: Floats) -> tuple[Floats, Floats]:
    """Every point of a table, in its order."""
    return np.repeat(rows, len(columns)), np.tile(columns, len(rows))
