"""The papers' point merge model: one constraint for each conflicting pair of profiles, on the same HiGHS.

It is given our descents and our list of conflicts, which take the papers hours to find, and only HiGHS is timed.
"""

import time

import numpy as np

from tmadesk.planning.mip import solve_mip
from tmadesk.planning.point_merge.bits import unpack
from tmadesk.planning.point_merge.board import Board
from tmadesk.planning.point_merge.choices import choices_for
from tmadesk.planning.point_merge.formulation import formulate


def solve_pairwise(problem, time_limit_s):
    """Returns (solution, seconds, constraints)."""
    choices = choices_for(problem, problem.project.traffic.flights, {})
    # Take-offs in slots of 15 s: a smaller model than ours, in the baseline's favour.
    choices = [c if c.flight.is_arrival else c.take(c.shift_s % 15 == 0) for c in choices]
    graph = Board(problem.project, choices, lambda: None).graph(range(len(choices)))
    pairs = np.argwhere(np.triu(unpack(graph.conflict)))
    model = formulate(graph, list(pairs), integer=True)
    started = time.perf_counter()
    return solve_mip(model, time_limit_s), time.perf_counter() - started, len(pairs)
