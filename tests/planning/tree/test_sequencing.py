"""The sequencer and the least shifts, against trying every time for every movement."""

import math

import numpy as np
import pytest

from tmadesk.planning.tree.deadline import Deadline, OutOfTime
from tmadesk.planning.tree.movements import Movements
from tmadesk.planning.tree.sequencing import may_fit, sequence
from tmadesk.planning.tree.shifts import least_shifts

FOREVER = Deadline(math.inf)


def random_movements(seed):
    """The gaps go by class, so that there are twins, and often break the triangle inequality."""
    rng = np.random.default_rng(seed)
    count, step = int(rng.integers(3, 7)), float(rng.choice([1, 2, 3]))
    kind = rng.integers(0, 3, count)
    pool_gaps = rng.choice([2.0, 2.5, 3, 4, 9], (3, 3))
    gaps = pool_gaps[kind[:, None], kind] + rng.choice([0, 1.5], (count, count)) * (seed % 3 == 0)
    earliest = rng.integers(0, rng.integers(4, 26), count) + rng.choice([0, 0.25], count)
    latest = earliest + step * rng.integers(0, 6, count)
    closed = [((e + 1.0, e + 3.5),) if rng.random() < 0.2 else () for e in earliest]
    steps, required = np.full(count, step), rng.random(count) < 0.1
    movements = Movements(earliest, latest, steps, np.zeros(count), closed, gaps, required, kind, pool_gaps)
    return movements, earliest + (latest - earliest) * rng.choice([0.5, 1], count)


def every_schedule(movements):
    """One row for each valid way to give each movement a time, or NaN."""
    rows = np.zeros((1, 0))
    for i in range(len(movements)):
        times = np.arange(movements.earliest[i], movements.latest[i] + 0.01, movements.step[i])
        times = [t for t in times if not any(start < t < end for start, end in movements.closed[i])]
        times += [] if movements.required[i] else [np.nan]
        rows = np.column_stack([np.repeat(rows, len(times), axis=0), np.tile(times, len(rows))])
        later = rows[:, -1:] - rows[:, :-1]
        rows = rows[~((later < movements.gaps[:i, i]) & (-later < movements.gaps[i, :i])).any(axis=1)]
    return rows


def is_among(times, rows):
    return np.isclose(rows, np.array(times, dtype=float), equal_nan=True).all(axis=1).any()


def test_the_sequencer_leaves_out_the_fewest():
    counts = set()
    for seed in range(250):
        movements, _ = random_movements(seed)
        rows = every_schedule(movements)
        times, proven = sequence(movements, 0, len(movements), 10_000, FOREVER)
        assert proven
        if len(rows):
            assert times.count(None) == np.isnan(rows).sum(axis=1).min(), seed
            assert is_among(times, rows), seed
        else:
            assert times is None, seed
        counts.add(times and times.count(None))
    assert counts >= {None, 0, 1, 2}


def test_the_shifts_are_the_least():
    for seed in range(100):
        movements, preferred = random_movements(seed)
        start, _ = sequence(movements, 0, len(movements), 10_000, FOREVER)
        if start is None:
            continue
        rows = every_schedule(movements)
        rows = rows[(np.isnan(rows) == [time is None for time in start]).all(axis=1)]
        least = np.nansum(np.abs(rows - preferred), axis=1).min()
        for width in (0, 1, 64):
            times, proven = least_shifts(movements, preferred, start, width, FOREVER)
            assert is_among(times, rows), seed
            assert proven or width < 64
            if proven:
                assert np.nansum(np.abs(np.array(times, dtype=float) - preferred)) == pytest.approx(least), seed


def test_a_hard_question_ends_at_its_width_or_its_deadline():
    count, rng = 24, np.random.default_rng(1)
    gaps = rng.uniform(10, 20, (count, count))
    ones = np.ones(count)
    movements = Movements(
        0 * ones, 245 * ones, ones, ones, [()] * count, gaps, ones < 0, np.zeros(count, int), np.array([[10.0]])
    )
    assert sequence(movements, 0, 0, 20, FOREVER) == (None, False)
    assert may_fit(movements, 0, 20, FOREVER)
    with pytest.raises(OutOfTime):
        may_fit(movements, 0, 20, Deadline.after(0))
