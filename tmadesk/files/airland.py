"""OR-Library aircraft landing instances, and their results."""

import math
from pathlib import Path

import numpy as np

from tmadesk.files.atomic import write_atomically
from tmadesk.files.codec import readable_json
from tmadesk.files.readers.text import read_text
from tmadesk.model.errors import InputError
from tmadesk.model.schedule import Status
from tmadesk.model.units import Floats
from tmadesk.planning.landing.instance import Instance, Movement, Window
from tmadesk.planning.landing.scheduler import Landings

FIELDS = 6
"""Before an aircraft's separations: its appearance, earliest, target and latest time, and its early and late cost."""

LARGEST_NUMBER = 1e10


def read_airland(path: Path, runways: int = 1) -> Instance:
    """The static problem: appearance and freeze times are not used, and runways do not constrain each other."""
    rows = _rows(path)
    gaps = rows[:, FIELDS:]
    np.fill_diagonal(gaps, 0.0)
    movements = []
    for index, (_, earliest, target, latest, early_cost, late_cost) in enumerate(rows[:, :FIELDS].tolist()):
        if earliest > latest:
            raise InputError(f"{path}: aircraft {index + 1}: its earliest time, {earliest:g}, is after its latest")
        if min(early_cost, late_cost, gaps[index].min()) < 0:
            raise InputError(f"{path}: aircraft {index + 1}: a cost or a separation is negative")
        movements.append(Movement(target, (Window(earliest, latest, kind=index),), early_cost, late_cost))
    widest = float(gaps.max())
    np.fill_diagonal(gaps, widest)
    table = gaps.tolist()
    return Instance(movements, lambda leader, trailer: table[leader][trailer], widest, runways)


def _rows(path: Path) -> Floats:
    numbers = []
    for line, text in enumerate(read_text(path).splitlines(), 1):
        for word in text.split():
            try:
                number = float(word)
            except ValueError:
                number = math.nan
            if not abs(number) <= LARGEST_NUMBER:
                raise InputError(f"{path}: line {line}: expected a number of a landing instance, found {word[:20]!r}")
            numbers.append(number)
    if not numbers or numbers[0] < 1 or not numbers[0].is_integer():
        raise InputError(f"{path}: does not begin with the number of aircraft")
    count = int(numbers[0])
    if len(numbers) != (needed := 2 + count * (FIELDS + count)):
        cause = "is cut off" if len(numbers) < needed else "goes on too long"
        raise InputError(f"{path}: {cause}: {count} aircraft take {needed} numbers, and it has {len(numbers)}")
    return np.array(numbers[2:]).reshape(count, FIELDS + count)


def status_of(landings: Landings) -> Status:
    """In this problem every aircraft must land."""
    if landings.score.left_out:
        return "infeasible" if landings.bound.left_out else "unknown"
    return "optimal" if landings.is_optimal else "feasible"


def write_landings(instance: Instance, landings: Landings, solve_s: float, path: Path) -> None:
    """Runways count from 1."""
    complete = not landings.score.left_out
    slots = (landings.slots[index] if complete else None for index in range(len(instance.movements)))
    content = {
        "status": status_of(landings),
        "objective": round(landings.score.cost, 6) if complete else None,
        "bound": round(landings.bound.cost, 6) if complete else None,
        "solve_s": round(solve_s, 3),
        "flights": [
            {"runway": slot and slot.runway + 1, "runway_time": slot and round(slot.time, 6)} for slot in slots
        ],
    }
    write_atomically(path, readable_json(content) + "\n")
