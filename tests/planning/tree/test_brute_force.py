"""Both solvers against trying every tree and every shift, with none of the planner's code."""

import math
import random
from collections import Counter
from itertools import combinations, pairwise, product

import pytest

from tests.builders import NOON, arrival
from tests.grids import PACE_S_PER_NM, grid_airspace, solved, with_obstacle

ROWS, COLUMNS, RUNWAY, FINAL = 5, 5, (4, 2), (3, 2)
PERIOD_S = 300
STEPS = [step for step in product((-1, 0, 1), repeat=2) if any(step)]


def miles(edges):
    return 6 * sum(math.dist(*edge) for edge in edges)


def walks(walk, banned, edges, turn_deg):
    if walk[-1] == RUNWAY:
        yield from [walk] if walk[-2] == FINAL else []
    elif len(walk) <= edges:
        for up, right in STEPS:
            node = walk[-1][0] + up, walk[-1][1] + right
            before = (walk[-1][0] - walk[-2][0], walk[-1][1] - walk[-2][1]) if len(walk) > 1 else (up, right)
            cosine = (before[0] * up + before[1] * right) / math.hypot(*before) / math.hypot(up, right)
            inside = 0 <= node[0] < ROWS and 0 <= node[1] < COLUMNS
            if inside and node not in walk and node not in banned and cosine > math.cos(math.radians(turn_deg + 1)):
                yield from walks((*walk, node), banned, edges, turn_deg)


def middle(edge):
    return edge[0][0] + edge[1][0], edge[0][1] + edge[1][1]


def edges_of(tree):
    return {edge for branch in tree.values() for edge in pairwise(branch)}


def is_legal(tree):
    edges = edges_of(tree)
    merges_two = max(Counter(head for _, head in edges).values()) <= 2
    return merges_two and len({tail for tail, _ in edges}) == len(set(map(middle, edges))) == len(edges)


def timed(flight, branch, shift_s):
    pace = PACE_S_PER_NM[flight.type]
    landing = flight.time + shift_s + round(pace * miles(pairwise(branch)))
    times = {node: landing - pace * miles(pairwise(branch[i:])) for i, node in enumerate(branch)}
    return flight, times | {branch[0]: flight.time + shift_s}


def conflict(first, second):
    (a, mine), (b, theirs) = first, second
    for node in mine.keys() & theirs.keys():
        leader, trailer = (a, b) if mine[node] < theirs[node] else (b, a)
        if abs(mine[node] - theirs[node]) < (180 if (leader.wake, trailer.wake) == ("M", "L") else 120) - 0.004:
            return True
    for edge, other in product(pairwise(mine), pairwise(theirs)):
        if set(edge) == set(other):
            if (mine[edge[0]] < theirs[edge[0]]) != (mine[edge[1]] < theirs[edge[1]]):
                return True
        elif middle(edge) == middle(other) and mine[edge[0]] < theirs[other[1]] and theirs[other[0]] < mine[edge[1]]:
            return True
    return False


def best_schedule(tree, flights, shifts, fixed):
    """The fewest flights left out, and then the least shift."""
    options = [[(abs(s), timed(f, tree[f.entry], s)) for s in shifts] for f in flights]
    partial = [(0, 0, [])]
    for own in options:
        free = [(cost, way) for cost, way in own if not any(conflict(way, other) for other in fixed)]
        grown = [(left + 1, total, ways) for left, total, ways in partial]
        for (left, total, ways), (cost, way) in product(partial, free):
            if not any(conflict(way, other) for other in ways):
                grown.append((left, total + cost, [*ways, way]))
        partial = grown
    return min(item[:2] for item in partial)


def random_case(seed):
    rng = random.Random(seed)
    border = [(0, 0), (0, 2), (0, 4), (1, 0), (1, 4), (2, 0), (2, 4)]
    entries = dict(zip("ABC", rng.sample(border, rng.choice([2, 3])), strict=False))
    hill = rng.choice([(0, 1), (1, 1), (1, 2), (1, 3), (2, 1), (2, 3), (3, 0)])
    flights = []
    for number in range(rng.randint(4, 6)):
        kind = rng.choice([("A320", "M"), ("B738", "M"), ("C208", "L")])
        after_s = PERIOD_S * (number % 2) + rng.randrange(PERIOD_S)
        flights.append(arrival(f"F{number}", rng.choice(list(entries)), after_s, *kind))
    tree = {
        "beta": rng.choice([0.1, 0.1, 0.6, 1.0]),
        "period_s": PERIOD_S,
        "max_changed_edges": rng.choice([None, 3, 6]),
    }
    tree |= rng.choice([{"max_edges": 6, "max_turn_deg": 45}, {"max_edges": 4, "max_turn_deg": 90}])
    return entries, hill, flights, tree, rng.choice([(0,), (-60, 0, 60), (-120, 0, 120)])


def check_case(seed, solver):
    """Returns what the case turned on."""
    entries, hill, flights, settings, shifts = random_case(seed)
    airspace = with_obstacle(grid_airspace(entries, ROWS, COLUMNS, RUNWAY), hill)
    shifting = {"max_shift_s": shifts[-1], "shift_step_s": shifts[-1] or 60}
    schedule = solved(flights, airspace, settings | {"solver": solver}, settings=shifting)
    limits = {hill, *entries.values()}, settings["max_edges"], settings["max_turn_deg"]
    paths = {name: found for name, node in entries.items() if (found := list(walks((node,), *limits)))}
    legal = [t for t in (dict(zip(paths, p, strict=True)) for p in product(*paths.values())) if t and is_legal(t)]
    flights = [flight for flight in flights if flight.entry in paths]
    if not legal or not flights:
        assert schedule.status == "infeasible"
        return {"no tree"}
    seen, fixed, earlier, objective = set(), [], None, 0.0
    assert [tree.start for tree in schedule.trees] == sorted({f.time - (f.time - NOON) % PERIOD_S for f in flights})
    for found in schedule.trees:
        own = [flight for flight in flights if found.start <= flight.time < found.end]

        def cost(tree, flown=own):
            distance = sum(miles(pairwise(tree[flight.entry])) for flight in flown)
            return round(settings["beta"] * miles(edges_of(tree)) + (1 - settings["beta"]) * distance, 6)

        most = math.inf if earlier is None or settings["max_changed_edges"] is None else settings["max_changed_edges"]
        allowed = sorted((t for t in legal if len(edges_of(t) ^ edges_of(earlier or t)) <= most), key=cost)
        ranks = []
        for tree in allowed:
            if not ranks or ranks[-1][0]:
                ranks.append((best_schedule(tree, own, shifts, fixed)[0], cost(tree)))
        placed = [a for flight in own if (a := schedule.assignment[flight.id]).scheduled]
        assert found.branches in allowed
        assert (len(own) - len(placed), cost(found.branches)) == min(ranks)
        if earlier and (best_schedule(earlier, own, shifts, fixed)[0], cost(earlier)) == min(ranks):
            assert found.branches == earlier
        least = best_schedule(found.branches, [a.flight for a in placed], shifts, fixed)
        assert least == (0, sum(abs(a.shift_s) for a in placed))
        fixed += [timed(a.flight, found.branches[a.flight.entry], a.shift_s) for a in placed]
        assert not any(conflict(a, b) for a, b in combinations(fixed, 2))
        earlier, objective = found.branches, objective + cost(found.branches, [a.flight for a in placed])
        traits = {"left out": min(ranks)[0], "detour": min(ranks)[1] > ranks[0][1], "U": len(allowed) < len(legal)}
        seen |= {name for name, holds in traits.items() if holds}
    assert schedule.objective == pytest.approx(objective)
    assert schedule.bound <= schedule.objective + 1e-6
    return seen


@pytest.mark.parametrize(("solver", "seeds"), [("search", range(40)), ("path_mip", range(40, 52))])
def test_random_cases_with_obstacles_a_limit_on_changes_and_flights_carried_over(solver, seeds):
    assert set().union(*(check_case(seed, solver) for seed in seeds)) >= {"left out", "detour", "U"}
