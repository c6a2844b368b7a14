"""The smallest limit on changed edges, the papers' U, with which every flight is placed."""

from dataclasses import replace
from itertools import pairwise

from tmadesk.model.errors import InputError
from tmadesk.model.progress import Listener, Progress, ignore
from tmadesk.model.schedule import Schedule
from tmadesk.planning.problem import Problem
from tmadesk.planning.solve import solve


def smallest_changes(problem: Problem, listener: Listener = ignore) -> tuple[int, Schedule] | None:
    """The least `max_changed_edges` that places every flight, and its schedule. None if no limit at all was found to.

    A wider limit may lead to an earlier tree that suits later traffic less, so the limits are tried from 0 upwards.
    Each trial has the project's time limit.
    """

    def trial(limit: int | None) -> Schedule:
        stage = Progress("Trying with no limit on changes" if limit is None else f"Trying {limit} changed edges")
        tree = replace(problem.project.settings.tree, max_changed_edges=limit)
        return solve(problem.with_settings(require_all=True, tree=tree), lambda progress: listener(stage))

    if problem.project.settings.method != "tree":
        raise InputError("only arrival trees have a limit on changed edges")
    free = trial(None)
    if free.left_out:
        return None
    needed = max((tree.changed_edges(earlier) for earlier, tree in pairwise(free.trees)), default=0)
    for limit in range(needed):
        if not (schedule := trial(limit)).left_out:
            return limit, schedule
    return needed, free
