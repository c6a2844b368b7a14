"""What the planner may choose for each flight: a descent and an entry shift, or a runway and a take-off time."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from tmadesk.flight.descent import fly
from tmadesk.model.path import Descent, Path
from tmadesk.model.project import WISH_TOLERANCE_S, Project, Wish
from tmadesk.model.traffic import Flight
from tmadesk.model.units import Bools, Floats, Ints, clock
from tmadesk.planning.departures import no_takeoff, takeoff_runways, takeoff_window
from tmadesk.planning.negotiation import shift_windows
from tmadesk.planning.paths import diversions_of, obstacles_on, paths_of
from tmadesk.planning.problem import Problem

MOST_OPTIONS = 639
"""For one arrival. Past it the shift step is widened, since the conflicts grow with the square of the options."""
FINEST_STEP_S = 10.0
WIDEST_NEAR_STEP_S = 60.0
TAKEOFF_SLOTS = 120
SHIFT_PENALTY_S = 3600.0
TIE_BREAK = 1e-6
"""Cost of a second of shift, so that of two equal schedules the one that shifts less wins."""
OBJECTIVE_UNITS = {
    "deviation": "s of deviation",
    "shift_then_time": "s in the area, with 3600 a shift step",
    "fuel": "kg of fuel",
}


@dataclass(frozen=True, eq=False)
class Passes:
    """A row for each descent and a column for each fix. `point` numbers the name; -1 is no name, or no fix."""

    point: Ints
    time: Floats
    altitude_m: Floats


@dataclass(frozen=True, eq=False)
class Choices:
    """One flight's options, as parallel arrays. With none, `reason` says why."""

    flight: Flight
    estimate: float | None = None
    runway: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.int64))  # index in the airspace's runways
    runway_time: Floats = field(default_factory=lambda: np.zeros(0))
    shift_s: Floats = field(default_factory=lambda: np.zeros(0))
    cost: Floats = field(default_factory=lambda: np.zeros(0))
    descent: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.int64))  # index in `descents`; 0 for take-offs
    descents: tuple[Descent, ...] = ()
    passes: Passes | None = None
    windows_s: Floats | None = None  # the least and greatest shift of each descent
    step_s: float = 0.0
    wished: bool = False
    reason: str | None = None

    def __len__(self) -> int:
        return len(self.cost)

    def take(self, options: Ints | Bools | list[int]) -> "Choices":
        columns = ("runway", "runway_time", "shift_s", "cost", "descent")
        return replace(self, **{name: getattr(self, name)[options] for name in columns})

    def window_s(self, descent: int = 0) -> tuple[float, float] | None:
        return (
            None if self.windows_s is None else (float(self.windows_s[descent, 0]), float(self.windows_s[descent, 1]))
        )

    @property
    def first_time(self) -> float:
        """The earliest that the flight can be in the area or on the runway."""
        return self.flight.time + float(self.shift_s.min())

    @property
    def last_time(self) -> float:
        return float(self.runway_time.max())


def choices_for(problem: Problem, flights: Sequence[Flight], points: dict[str, int]) -> list[Choices]:
    """`points` numbers the names of fixes. It grows, so that the numbers hold from one call to the next."""
    project = problem.project
    paths = {flight: _paths(project, flight) for flight in flights if flight.is_arrival}
    flown = iter(fly([(flight, path) for flight, own in paths.items() for path in own], problem.weather, problem.fleet))
    descents = {flight: tuple(next(flown) for _ in own) for flight, own in paths.items() if own}
    windows = _shift_windows(problem, descents)
    found = []
    for flight in flights:
        wish = problem.wish(flight.id)
        if not flight.is_arrival:
            choices = _takeoffs(project, flight, wish)
        elif flight in descents:
            choices = _landings(project, flight, wish, descents[flight], windows[flight], points)
        else:
            choices = Choices(
                flight, reason=f"no route leads from its entry point, {flight.entry or 'which is unknown'}"
            )
        found.append(replace(choices, wished=wish != Wish(flight.id)))
    return found


def _paths(project: Project, flight: Flight) -> list[Path]:
    """The published paths and, if obstacles may close them all, diversions to another point merge system."""
    airspace = project.airspace
    paths = paths_of(airspace, flight)
    span = flight.time - project.settings.max_shift_s, flight.time + 3600
    if all(any(o.is_active(*span) for o, _ in obstacles_on(airspace, path)) for path in paths):
        paths += diversions_of(airspace, flight)
    return paths


def _shift_windows(problem: Problem, descents: dict[Flight, tuple[Descent, ...]]) -> dict[Flight, Floats]:
    settings = problem.project.settings
    if settings.horizon_m is None:
        return {f: np.tile([-1.0, 1.0], (len(own), 1)) * settings.max_shift_s for f, own in descents.items()}
    windows = iter(shift_windows(problem, [(flight, descent) for flight, own in descents.items() for descent in own]))
    return {flight: np.array([next(windows) for _ in own]) for flight, own in descents.items()}


def _takeoffs(project: Project, flight: Flight, wish: Wish) -> Choices:
    if reason := no_takeoff(project, flight, wish):
        return Choices(flight, flight.time, reason=reason)
    first, last = takeoff_window(project, flight, wish)
    slots = first + np.arange(0, last - first + 1e-6, max(1, math.ceil((last - first) / TAKEOFF_SLOTS)))
    # The end of a closure may fall between two slots.
    slots = np.union1d(slots, [closure.end for closure in project.closures if first < closure.end <= last])
    names = list(project.airspace.runway)
    runways = [names.index(name) for name in takeoff_runways(project, flight, wish)]
    time, runway = np.tile(slots, len(runways)), np.repeat(runways, len(slots))
    choices = Choices(flight, flight.time, runway, time, time - flight.time, np.zeros(len(time)), np.zeros_like(runway))
    return choices.take(_runway_open(project, choices))


def _landings(
    project: Project,
    flight: Flight,
    wish: Wish,
    descents: tuple[Descent, ...],
    windows_s: Floats,
    points: dict[str, int],
) -> Choices:
    landings = np.array([descent.runway_time for descent in descents])
    estimate = float(landings.min())
    least, greatest = windows_s.T
    shifts, step_s = _shifts(project, least.min(), greatest.max(), len(descents))
    if wish.runway_time is None:
        descent, step = np.nonzero((least[:, None] - 1e-9 <= shifts) & (shifts <= greatest[:, None] + 1e-9))
        shift_s = shifts[step]
    else:
        descent, shift_s = np.arange(len(descents)), np.clip(np.round(wish.runway_time - landings, 6), least, greatest)
    names = list(project.airspace.runway)
    runway = np.array([names.index(d.path.runway.name) for d in descents])[descent]
    time = landings[descent] + shift_s
    cost = _costs(project, descents, descent, shift_s, time - estimate)
    passes = _passes(descents, points)
    choices = Choices(flight, estimate, runway, time, shift_s, cost, descent, descents, passes, windows_s, step_s)
    return _allowed(project, choices, wish)


def _shifts(project: Project, least_s: float, greatest_s: float, descents: int) -> tuple[Floats, float]:
    """Shifts over the window, few enough for this many descents, and the widest step between two of them."""
    step_s = project.settings.shift_step_s or FINEST_STEP_S
    most_steps = max(2, MOST_OPTIONS // descents - 1)
    needed = max(1, math.ceil((greatest_s - least_s) / step_s / most_steps))
    near_s = step_s * min(needed, math.ceil(WIDEST_NEAR_STEP_S / step_s))
    if near_s == step_s * needed:
        steps = np.arange(math.floor(least_s / near_s), math.ceil(greatest_s / near_s) + 1)
        return steps.astype(np.float64) * near_s, near_s
    # Small shifts are the useful ones, so only the steps between large ones grow further.
    count, reach = most_steps // 2, max(-least_s, greatest_s) // near_s
    rank = np.arange(count + 1)
    steps = np.round(rank * max(1.0, reach / count) ** (rank / count) ** 2)
    return (near_s * np.union1d(-steps, steps) + 0.0).astype(float), near_s * float(np.diff(steps).max())


def _costs(project: Project, descents: Sequence[Descent], descent: Ints, shift_s: Floats, delay_s: Floats) -> Floats:
    settings = project.settings
    if settings.objective == "deviation":
        cost = np.abs(delay_s)
    elif settings.objective == "fuel":
        cost = np.array([d.trajectory.fuel_kg for d in descents], dtype=float)[descent]
    else:
        durations = np.array([d.runway_time - d.trajectory.time[0] for d in descents])
        cost = durations[descent] + SHIFT_PENALTY_S * np.abs(shift_s) / (settings.shift_step_s or FINEST_STEP_S)
    return cost + TIE_BREAK * np.abs(shift_s)


def _passes(descents: Sequence[Descent], points: dict[str, int]) -> Passes:
    shape = len(descents), max(len(descent.path.fixes) for descent in descents)
    passes = Passes(np.full(shape, -1), np.zeros(shape), np.zeros(shape))
    for row, descent in enumerate(descents):
        numbers = [-1 if f.name is None else points.setdefault(f.name, len(points)) for f in descent.path.fixes]
        passes.point[row, : len(numbers)] = numbers
        passes.time[row, : len(numbers)] = descent.fix_times
        passes.altitude_m[row, : len(numbers)] = descent.trajectory.altitude_m[descent.at_fix]
    return passes


def _allowed(project: Project, choices: Choices, wish: Wish) -> Choices:
    """Apply each demand in turn, so that the one that leaves nothing can be named."""
    paths = [descent.path for descent in choices.descents]
    runway = wish.runway or choices.flight.required_runway
    if wish.runway is None and runway not in {path.runway.name for path in paths}:
        runway = None  # the planner notes the change of runway
    demands = (
        (np.array([runway in (None, path.runway.name) for path in paths]), f"no route leads to runway {runway}"),
        (np.array([wish.route in (None, path.name) for path in paths]), f"it has no route {wish.route}"),
    )
    for allowed, reason in demands:
        if not len(choices := choices.take(allowed[choices.descent])):
            return replace(choices, reason=reason)
    if wish.runway_time is not None:
        assert choices.windows_s is not None
        reach = (choices.runway_time - choices.shift_s)[:, None] + choices.windows_s[choices.descent]
        span = f"{clock(reach.min())} to {clock(reach.max())}"
        if not len(choices := choices.take(np.abs(choices.runway_time - wish.runway_time) <= WISH_TOLERANCE_S)):
            return replace(choices, reason=f"no descent lands at {clock(wish.runway_time)}; they reach from {span}")
    clear, obstacles = _clear_of_obstacles(project, choices)
    if not len(choices := choices.take(clear)):
        return replace(choices, reason=f"every route is blocked by {' or '.join(sorted(obstacles))}")
    if not len(choices := choices.take(_runway_open(project, choices))):
        return replace(choices, reason="its runway is closed at every time that it can land")
    return choices


def _clear_of_obstacles(project: Project, choices: Choices) -> tuple[Bools, set[str]]:
    clear, names = np.ones(len(choices), dtype=bool), set()
    for index, descent in enumerate(choices.descents):
        times = descent.fix_times
        for obstacle, segment in obstacles_on(project.airspace, descent.path):
            own = np.flatnonzero(choices.descent == index)
            hit = [obstacle.is_active(times[segment] + s, times[segment + 1] + s) for s in choices.shift_s[own]]
            clear[own[hit]] = False
            names |= {obstacle.name} if any(hit) else set()
    return clear, names


def _runway_open(project: Project, choices: Choices) -> Bools:
    names = np.array(list(project.airspace.runway))[choices.runway]
    is_open = np.ones(len(choices), dtype=bool)
    for closure in project.closures:
        is_open &= (
            (names != closure.runway) | (choices.runway_time <= closure.start) | (choices.runway_time >= closure.end)
        )
    return is_open
