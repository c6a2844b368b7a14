"""The ways open to each arrival, and the landing times that its descents can reach on them."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from tmadesk.flight.envelope import Envelope, envelopes
from tmadesk.model.airspace import Airspace
from tmadesk.model.geo import distance_m
from tmadesk.model.path import Path
from tmadesk.model.project import Project, Wish
from tmadesk.model.traffic import Flight
from tmadesk.planning.paths import obstacles_on, paths_of
from tmadesk.planning.problem import Problem
from tmadesk.planning.rta.lead_in import with_lead_in

Span = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Way:
    """A published path and a flight's descents along it. Fixes count from the end, as the descents may begin sooner."""

    path: Path
    envelope: Envelope
    fix: int | None  # the metering fix, if the path has it
    cut_s: float = math.inf  # the window reaches no farther than this from the estimate

    @property
    def estimate(self) -> float:
        return self.envelope.least_fuel.runway_time

    @property
    def reach(self) -> Span:
        earliest, estimate, latest = self.envelope.landing_times
        return max(earliest, estimate - self.cut_s), min(latest, estimate + self.cut_s)

    @property
    def window_s(self) -> Span:
        """The same at the metering fix as at the runway, since the descents are alike from the fix down."""
        earliest, latest = self.reach
        return earliest - self.estimate, latest - self.estimate

    def to_go_s(self, fix: int) -> Span:
        """The least and most time from a fix to the touchdown."""
        descents = self.envelope.earliest, self.envelope.least_fuel, self.envelope.latest
        times = [descent.runway_time - float(descent.fix_times[fix]) for descent in descents]
        return min(times), max(times)

    def obstructed(self, airspace: Airspace) -> Iterator[tuple[str, Span]]:
        """Each obstacle in the way, with the landing times that could meet it while it is active."""
        for obstacle, segment in obstacles_on(airspace, self.path):
            start = segment - len(self.path.fixes)
            if obstacle.is_active(self.envelope.earliest.fix_times[start], self.envelope.latest.fix_times[start + 1]):
                first = -float("inf") if obstacle.start is None else obstacle.start + self.to_go_s(start + 1)[0]
                last = float("inf") if obstacle.end is None else obstacle.end + self.to_go_s(start)[1]
                yield obstacle.name, (first - 1, last + 1)


def ways_of(problem: Problem, flights: Sequence[Flight]) -> dict[str, list[Way]]:
    """By flight id. They ignore wishes, but for a wished route that would not be offered otherwise."""
    project = problem.project
    offered = [(flight, path) for flight in flights for path in _paths(project, flight, problem.wish(flight.id))]
    horizon_m, tracks = project.settings.horizon_m, project.traffic.tracks
    requests = [with_lead_in(f, path, tracks.get(f.id), (horizon_m or 0.0) - length_m(path)) for f, path in offered]
    ways: dict[str, list[Way]] = {flight.id: [] for flight in flights}
    found = envelopes(requests, problem.weather, problem.fleet, horizon_m, project.airspace.metering_fix)
    for (flight, path), envelope in zip(offered, found, strict=True):
        fix = _metered_at(project.airspace, path)
        ways[flight.id].append(Way(path, envelope, fix, project.settings.largest_shift_s))
    return ways


def length_m(path: Path) -> float:
    return sum(distance_m(a, b) for a, b in pairwise(path.fixes))


def _metered_at(airspace: Airspace, path: Path) -> int | None:
    names = [fix.name for fix in path.fixes]
    return names.index(airspace.metering_fix) - len(names) if (airspace.metering_fix or "") in names else None


def _paths(project: Project, flight: Flight, wish: Wish) -> list[Path]:
    """Every direct route. Routes are never stretched, so of a point merge only the shortest clear path to a runway."""
    airspace = project.airspace
    direct = {route.name for route in airspace.routes if route.leg is None}
    paths = sorted(paths_of(airspace, flight), key=length_m)
    kept = [path for path in paths if path.name in direct or path.name == wish.route]
    for runway in airspace.runways:
        merging = [path for path in paths if path.name not in direct and path.runway == runway]
        clear = next((path for path in merging if not obstacles_on(airspace, path)), None)
        kept += [path for path in (*merging[:1], clear) if path is not None]
    return [path for path in paths if path in kept]


def without(span: Span, cuts: Iterable[Span]) -> list[Span]:
    """What is left of a span of time once the insides of the cuts are taken out."""
    (start, end), left = span, []
    for first, last in sorted(cuts):
        if first < end and start < last:
            left += [(start, first)] if start <= first else []
            start = last
    return [*left, (start, end)] if start <= end else left
