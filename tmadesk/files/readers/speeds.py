"""Time to go against distance to go, by aircraft type."""

from collections import defaultdict
from itertools import pairwise
from pathlib import Path

from tmadesk.files.readers.numbers import strict_numbers
from tmadesk.files.readers.table import LINE, plain_name, read_table
from tmadesk.model.errors import InputError
from tmadesk.model.integrity import speed_step_fault
from tmadesk.model.project import SpeedTable
from tmadesk.model.units import NM

COLUMNS = ("type", "distance_nm", "time_s")


def read_speed_tables(path: Path) -> tuple[SpeedTable, ...]:
    """One table for each type, its rows in order of distance and starting at the runway."""
    table = read_table(Path(path))
    found = {plain_name(column): column for column in table.columns}
    if missing := [name for name in COLUMNS if plain_name(name) not in found]:
        raise InputError(f"{table.name}: has no column {missing[0]}; a speed table has {', '.join(COLUMNS)}")
    kind, distance, time = (found[plain_name(name)] for name in COLUMNS)
    rows = table.whole()
    columns = (rows[LINE], rows[kind], strict_numbers(table, rows, distance), strict_numbers(table, rows, time))
    by_type: dict[str, dict[tuple[float, float], int]] = defaultdict(dict)
    for line, designator, miles, seconds in zip(*columns, strict=True):
        if designator is None or miles is None or seconds is None:
            raise table.error(line, f"needs each of {', '.join(COLUMNS)}")
        if not (0 <= miles <= 3000 and 0 <= seconds <= 86400):
            raise table.error(line, "the distance must be from 0 to 3000 NM, and the time from 0 to 86400 s")
        by_type[str(designator).upper()][miles, seconds] = line
    if not by_type:
        raise InputError(f"{table.name}: has no rows under its header")
    for designator, lines in by_type.items():
        if max(lines)[0] == 0:
            raise table.error(max(lines.values()), f"{designator} needs a row at a distance above 0")
        if min(lines)[0] > 0:
            lines[0.0, 0.0] = 0
        for nearer, farther in pairwise(sorted(lines)):
            if fault := speed_step_fault(designator, (nearer[0] * NM, nearer[1]), (farther[0] * NM, farther[1])):
                raise table.error(lines[farther], fault)
    return tuple(
        SpeedTable(designator, tuple((miles * NM, seconds) for miles, seconds in sorted(lines)))
        for designator, lines in by_type.items()
    )
