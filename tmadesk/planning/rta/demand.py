"""A project's flights as a landing problem. A movement's time is its runway time, in seconds from `origin`."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from tmadesk.model.project import WISH_TOLERANCE_S, Project, Wish
from tmadesk.model.rules import Rules
from tmadesk.model.traffic import Flight, Wake
from tmadesk.model.units import NM, clock
from tmadesk.planning.departures import no_takeoff, takeoff_runways, takeoff_window
from tmadesk.planning.landing.instance import Instance, Movement, Slots, Window, joined
from tmadesk.planning.problem import Problem
from tmadesk.planning.rta.ways import Span, Way, without

WISH_COST = 1000.0
"""For each second off a wished time. Its tolerance is then used only where nothing else will do."""


class Kind(NamedTuple):
    """All that the gap between two movements depends on."""

    runway: str
    wake: Wake | None = None  # None for a take-off
    from_fix_s: float | None = None  # the time to the touchdown, if it passes the metering fix


class Choice(NamedTuple):
    span: Span
    kind: Kind
    way: Way | None = None


@dataclass(frozen=True, eq=False)
class Request:
    """What one flight may be given. With no choices, `reason` says why."""

    flight: Flight
    wish: Wish
    estimate: float | None = None
    choices: Sequence[Choice] = ()
    reason: str | None = None


def gap_s(rules: Rules, leader: Kind, trailer: Kind) -> float:
    """The least time between two runway times. Arrivals keep their order and separation from the fix down."""
    if leader.wake is None or trailer.wake is None:
        needed_s = rules.takeoff_gap_s if leader.wake == trailer.wake else rules.mixed_gap_s
        return needed_s + rules.buffer_s if leader.runway == trailer.runway else 0.0
    needed_s = rules.separation_s(leader.wake, trailer.wake)
    at_runway = needed_s if leader.runway == trailer.runway or not rules.independent_runways else 0.0
    if leader.from_fix_s is None or trailer.from_fix_s is None:
        return at_runway
    return max(at_runway, needed_s + (trailer.from_fix_s - leader.from_fix_s))


class Demand:
    """`requests[i]` is movement i of the `instance`, and its choices are that movement's windows."""

    def __init__(self, problem: Problem, ways: Mapping[str, Sequence[Way]]) -> None:
        """Arrivals that are missing from `ways` take no part."""
        project = problem.project
        flights = [flight for flight in project.traffic.flights if flight.id in ways or not flight.is_arrival]
        asked = [
            _landing(project, f, problem.wish(f.id), ways[f.id])
            if f.is_arrival
            else _takeoff(project, f, problem.wish(f.id))
            for f in flights
        ]
        self.requests = [request for request in asked if request.choices]
        self.refused = [request for request in asked if not request.choices]
        self.origin = float(round(min((flight.time for flight in flights), default=0.0)))
        kinds = list(dict.fromkeys(choice.kind for request in self.requests for choice in request.choices))
        self._number = {kind: number for number, kind in enumerate(kinds)}
        rules = project.rules
        linked = joined(_resources(rules, kind) for kind in kinds)
        self._lane = {name: lane for lane, resources in enumerate(linked) for name in resources}
        movements = [self._movement(request) for request in self.requests]
        self.instance = Instance(movements, lambda a, b: gap_s(rules, kinds[a], kinds[b]), _widest_s(rules, kinds))

    @property
    def extended(self) -> list[Flight]:
        """The arrivals whose route or recorded track starts nearer than the horizon."""
        ways = ((request.flight, request.choices[0].way) for request in self.requests)
        return [flight for flight, way in ways if way is not None and way.envelope.extended_m > 0.5 * NM]

    def blockers(self, index: int, others: Sequence[int], slots: Slots) -> Iterator[Flight]:
        """The placed flights that each rule out a part of this one's windows."""
        instance = self.instance
        for other in sorted((other for other in others if other in slots), key=lambda other: slots[other].time):
            time, theirs = slots[other].time, instance.movements[other].windows[slots[other].window]
            for mine in instance.movements[index].windows:
                ahead_s, behind_s = instance.gap(mine.kind, theirs.kind), instance.gap(theirs.kind, mine.kind)
                if ahead_s + behind_s > 0 and time - ahead_s < mine.latest and mine.earliest < time + behind_s:
                    yield self.requests[other].flight
                    break

    def _movement(self, request: Request) -> Movement:
        windows = tuple(
            Window(first - self.origin, last - self.origin, self._number[kind], self._lane[f"runway {kind.runway}"])
            for (first, last), kind, _ in request.choices
        )
        wish = request.wish
        target, cost = (request.estimate, 1.0) if wish.runway_time is None else (wish.runway_time, WISH_COST)
        assert target is not None
        return Movement(target - self.origin, windows, cost, cost, wished=wish != Wish(wish.flight_id))


def _resources(rules: Rules, kind: Kind) -> set[str]:
    shared = {"landings": kind.wake is not None and not rules.independent_runways, "fix": kind.from_fix_s is not None}
    return {f"runway {kind.runway}", *(name for name, used in shared.items() if used)}


def _widest_s(rules: Rules, kinds: Sequence[Kind]) -> float:
    """Of the kinds that differ only in their time from the fix, the quickest and the slowest decide."""
    ordered = sorted(kinds, key=lambda kind: kind.from_fix_s or 0.0)
    slowest, quickest = ({(k.runway, k.wake, k.from_fix_s is None): k for k in way} for way in (ordered, ordered[::-1]))
    return max((gap_s(rules, a, b) for a in quickest.values() for b in slowest.values()), default=0.0)


def _closed(project: Project, runway: str) -> list[Span]:
    return [(closure.start, closure.end) for closure in project.closures if closure.runway == runway]


def _takeoff(project: Project, flight: Flight, wish: Wish) -> Request:
    if reason := no_takeoff(project, flight, wish):
        return Request(flight, wish, flight.time, reason=reason)
    window, runways = takeoff_window(project, flight, wish), takeoff_runways(project, flight, wish)
    # At equal cost the first choice wins: the flight's own runway, and then one that no route lands on.
    landed_on = {route.runway for route in project.airspace.routes}
    runways.sort(key=lambda name: (name != flight.runway, name in landed_on))
    choices = [Choice(span, Kind(runway)) for runway in runways for span in without(window, _closed(project, runway))]
    return Request(flight, wish, flight.time, choices)


def _landing(project: Project, flight: Flight, wish: Wish, ways: Sequence[Way]) -> Request:
    """Each demand is applied in turn, so that the one that leaves nothing can be named."""
    if not ways:
        return Request(
            flight, wish, reason=f"no route leads from its entry point, {flight.entry or 'which is unknown'}"
        )
    request = Request(flight, wish, min(way.estimate for way in ways))
    runway = wish.runway or next((name for w in ways if (name := w.path.runway.name) == flight.required_runway), None)
    if not (ways := [way for way in ways if runway in (None, way.path.runway.name)]):
        return replace(request, reason=f"no route leads to runway {runway}")
    if not (ways := [way for way in ways if wish.route in (None, way.path.name)]):
        return replace(request, reason=f"it has no route {wish.route}")
    spans = [(way, way.reach) for way in ways]
    if wish.runway_time is not None:
        first, last = wish.runway_time - WISH_TOLERANCE_S, wish.runway_time + WISH_TOLERANCE_S
        reach = f"{clock(min(way.reach[0] for way in ways))} to {clock(max(way.reach[1] for way in ways))}"
        if not (spans := [(way, (max(a, first), min(b, last))) for way, (a, b) in spans if a <= last and first <= b]):
            return replace(request, reason=f"no descent lands at {clock(wish.runway_time)}; they reach from {reach}")
    cuts = {way: list(way.obstructed(project.airspace)) for way in ways}
    if not (spans := [(way, left) for way, span in spans for left in without(span, (cut for _, cut in cuts[way]))]):
        names = sorted({name for way in ways for name, _ in cuts[way]})
        return replace(request, reason=f"every route is blocked by {' or '.join(names)}")
    choices = [
        Choice(left, _kind(flight, way), way)
        for way, span in spans
        for left in without(span, _closed(project, way.path.runway.name))
    ]
    return replace(
        request, choices=choices, reason=None if choices else "its runway is closed at every time that it can land"
    )


def _kind(flight: Flight, way: Way) -> Kind:
    # Rounded, so that flights of one type are seen to be alike.
    return Kind(way.path.runway.name, flight.wake, None if way.fix is None else round(way.to_go_s(way.fix)[0], 3))
