"""What the window asks of its workers. Nothing here imports Qt."""

from typing import TYPE_CHECKING

from tmadesk.files.problem import load_problem
from tmadesk.model.progress import Listener, Progress
from tmadesk.model.project import Project
from tmadesk.model.schedule import Schedule
from tmadesk.planning import solve

if TYPE_CHECKING:
    from tmadesk.analysis.comparison import Comparison


def schedule(project: Project, listener: Listener) -> Schedule:
    def relay(progress: Progress) -> None:
        if progress.schedule is not None:
            _measure(progress.schedule)
        listener(progress)

    return _measure(solve.solve(load_problem(project), relay))


def _measure(schedule: Schedule) -> Schedule:
    """A trajectory keeps its distances once they are known, so find them here and not on the window's thread."""
    for assignment in schedule.sequence:
        _ = assignment.trajectory and assignment.trajectory.distance_m
    return schedule


def smallest_shift(project: Project, listener: Listener) -> tuple[float, Schedule] | None:
    return solve.smallest_shift(load_problem(project), listener)


def compare(first: Project, second: Project, names: tuple[str, str], listener: Listener) -> "Comparison":
    """Two solved designs on the same traffic."""
    from tmadesk.analysis.comparison import compare_schedules  # a worker that only solves starts sooner without it

    assert first.schedule is not None and second.schedule is not None
    sides = load_problem(first), first.schedule, load_problem(second), second.schedule
    return compare_schedules(*sides, names, listener)
