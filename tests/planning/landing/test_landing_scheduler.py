import csv
import itertools
import math
import random

import pytest

from tmadesk.files.airland import read_airland
from tmadesk.planning.landing.formulation import group_mip, solve_group
from tmadesk.planning.landing.group import Group
from tmadesk.planning.landing.instance import Instance, Movement, Score, Slot, Window
from tmadesk.planning.landing.relaxed import Relaxed
from tmadesk.planning.landing.scheduler import schedule_landings
from tmadesk.planning.landing.search import retimed, search


def instance_of(movements, gaps, runways=1):
    return Instance(movements, lambda a, b: gaps[a][b], max(map(max, gaps)), runways)


def random_instance(seed, count=5, scale=1.0):
    """Whole numbers times `scale`, so some optimum lies on that grid. Odd seeds break the triangle inequality."""
    rng = random.Random(seed)
    low, high = (0, 5) if seed % 2 else (2, 4)
    gaps = [[rng.randint(low, high) * scale for _ in range(3)] for _ in range(3)]
    lanes, plain = rng.choice([1, 1, 2]), rng.random() < 0.5
    movements = []
    for _ in range(count):
        target, kind = rng.randint(0, 2 * count), rng.randrange(2 if plain else 3)
        starts = [target - rng.randint(-1, 4) for _ in range(1 if plain else rng.choice([1, 1, 2]))]
        windows = tuple(Window(s * scale, (s + rng.randint(0, 6)) * scale, kind, rng.randrange(lanes)) for s in starts)
        costs = (1, 1) if plain else (rng.randint(0, 3), rng.randint(0, 3))
        movements.append(Movement(target * scale, windows, *costs, wished=rng.random() < 0.15))
    return instance_of(movements, gaps, rng.choice([1, 1, 2]) if lanes == 1 else 1)


def apart(instance, a, b):
    (first, runway, time), (second, other_runway, other_time) = a, b
    return (
        (first.lane, runway) != (second.lane, other_runway)
        or other_time - time >= instance.gap(first.kind, second.kind) - 1e-5
        or time - other_time >= instance.gap(second.kind, first.kind) - 1e-5
    )


def brute_force(instance, scale):
    best = (math.inf, 0, 0)

    def place(index, placed, score):
        nonlocal best
        if score >= best:
            return
        if index == len(instance.movements):
            best = score
            return
        movement = instance.movements[index]
        for window, runway in itertools.product(movement.windows, range(instance.runways)):
            for step in range(round(window.earliest / scale), round(window.latest / scale) + 1):
                choice, late = (window, runway, step * scale), step * scale - movement.target
                if all(apart(instance, other, choice) for other in placed):
                    cost = late * movement.late_cost if late > 0 else -late * movement.early_cost
                    place(index + 1, [*placed, choice], (*score[:2], score[2] + cost))
        place(index + 1, placed, (score[0] + movement.wished, score[1] + 1, score[2]))

    place(0, [], (0, 0, 0.0))
    return best


def assert_valid(instance, slots):
    placed = [(instance.movements[i].windows[slot.window], slot.runway, slot.time) for i, slot in slots.items()]
    assert all(w.earliest <= time <= w.latest and runway < instance.runways for w, runway, time in placed)
    assert all(apart(instance, a, b) for a, b in itertools.combinations(placed, 2))


def test_small_cases_equal_brute_force():
    for seed in range(150):
        instance = random_instance(seed, scale=0.37)
        landings = schedule_landings(instance, 60)
        assert_valid(instance, landings.slots)
        assert landings.is_optimal, seed
        assert landings.score == pytest.approx(brute_force(instance, 0.37), abs=1e-4), seed


def test_the_search_and_the_mip_agree_on_longer_cases():
    for seed in range(0, 20, 2):
        instance = random_instance(seed, count=7)
        members = range(7)
        group = Group(instance, members, instance.score(members, {}))
        (found, exact), (slots, bound) = search(group, 10_000), solve_group(group, 60)
        assert exact
        assert_valid(instance, found)
        assert_valid(instance, slots)
        assert instance.score(members, found) == pytest.approx(bound, abs=1e-4), seed
        assert schedule_landings(instance, 60).score == pytest.approx(bound, abs=1e-4), seed


def test_the_cheaper_flight_gives_way_and_times_are_continuous():
    dear, cheap = Movement(10.25, (Window(0, 20),), 5, 5), Movement(10.5, (Window(0, 20),), 1, 2)
    slots = schedule_landings(instance_of([dear, cheap], [[1.5]]), 60).slots
    assert (slots[0].time, slots[1].time) == (10.25, 8.75)


def test_an_overload_leaves_out_the_fewest_and_spares_a_wish():
    movements = [Movement(5, (Window(0, 10),)) for _ in range(5)] + [Movement(0, (Window(2, 2),), wished=True)]
    assert schedule_landings(instance_of(movements[:5], [[5]]), 60).score == Score(0, 2, 10)
    landings = schedule_landings(instance_of(movements, [[5]]), 60)
    assert landings.score == Score(0, 4, 4) and landings.leaves_out_fewest and 5 in landings.slots


def test_groups_are_split_where_the_windows_allow():
    movements = [Movement(t, (Window(t - 2, t + 2),)) for t in (100, 0, 6, 20)]
    assert instance_of(movements, [[5]]).groups() == [[1, 2], [3], [0]]


def test_a_pair_with_a_forced_order_has_no_variable():
    def binaries(*movements):
        instance = instance_of(movements, [[5]])
        return group_mip(Group(instance, range(2), Score(cost=1000))).integer.sum()

    assert binaries(Movement(0, (Window(0, 4),)), Movement(5, (Window(5, 9),), late_cost=9)) == 0
    assert binaries(Movement(5, (Window(0, 20),)), Movement(6, (Window(1, 21),))) == 0
    assert binaries(Movement(5, (Window(0, 20),)), Movement(6, (Window(1, 21),), late_cost=9)) == 1


def test_with_no_time_the_first_pass_is_valid_and_claims_no_proof():
    instance = random_instance(4, count=40)
    landings = schedule_landings(instance, 0)
    assert_valid(instance, landings.slots)
    assert landings.slots and not landings.is_optimal


def test_each_reported_schedule_is_valid_and_better():
    instance, reported = random_instance(3, count=25), []
    final = schedule_landings(instance, 60, reported.append)
    for landings in reported:
        assert_valid(instance, landings.slots)
        assert not final.score.beats(landings.bound)
    assert reported and all(b.score.beats(a.score) for a, b in itertools.pairwise(reported))


def test_retiming_keeps_the_order_and_finds_its_best_times():
    instance = instance_of([Movement(10, (Window(0, 20),)), Movement(10, (Window(0, 20),), 3, 3)], [[4]])
    slots = retimed(Group(instance, range(2), Score(0, 2)), {1: Slot(0, 0, 0.0), 0: Slot(0, 0, 4.0)})
    assert (slots[1].time, slots[0].time) == (10, 14)


def test_no_movements():
    assert schedule_landings(instance_of([], [[1]]), 1).is_optimal


def test_the_published_optima_are_proved(shared):
    folder = shared / "data" / "airland"
    with (folder / "reference_values.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if int(row["aircraft"]) <= 50]
    assert len(rows) == 32
    for row in rows:
        instance = read_airland(folder / f"{row['instance']}.txt", int(row["runways"]))
        landings = schedule_landings(instance, 120)
        assert_valid(instance, landings.slots)
        assert landings.is_optimal and landings.score == pytest.approx((0, 0, float(row["objective"]))), row


def test_the_bound_and_the_splitting_lose_no_optimum(monkeypatch):
    rng, instances = random.Random(7), []
    for _ in range(25):
        gaps = [[rng.uniform(60, 110) for _ in range(3)] for _ in range(3)]
        targets = [rng.uniform(0, 1100) for _ in range(12)]
        windows = [Window(t - rng.uniform(0, 150), t + rng.uniform(0, 250), rng.randrange(3)) for t in targets]
        costs = [(rng.uniform(1, 1.5), rng.uniform(1, 1.5)) for _ in targets]
        movements = [Movement(t, (w,), *c) for t, w, c in zip(targets, windows, costs, strict=True)]
        instances.append(instance_of(movements, gaps))
    scores = [schedule_landings(instance, 60).score for instance in instances]
    monkeypatch.setattr(Relaxed, "least_cost", lambda *_: 0.0)
    for instance, score in zip(instances, scores, strict=True):
        found, exact = search(Group(instance, range(12), instance.score(range(12), {})), 10_000)
        assert exact and instance.score(range(12), found) == pytest.approx(score, abs=1e-4)
