"""Restrictions that an idle descent cannot meet, found by flying every path of a design."""

import re
from collections import Counter, defaultdict
from dataclasses import replace

from tmadesk.flight.descent import fly
from tmadesk.model.airspace import Airspace, Route
from tmadesk.model.outlines import position
from tmadesk.model.parts import Part, items
from tmadesk.model.path import Path
from tmadesk.model.traffic import EntryState, Flight
from tmadesk.planning.design_faults import Fault
from tmadesk.planning.paths import route_paths
from tmadesk.planning.problem import Problem

USUAL_TYPE = "A320"
REMEDIES = {"speed brakes": "needs ", "thrust": "needs ", "misses the restriction": ""}
"""How the notes of a descent begin, and the verb that makes a sentence of each."""


def descent_faults(problem: Problem) -> list[Fault]:
    """The worst of each kind for each part, for the commonest type of the traffic at its usual speeds."""
    project, airspace = problem.project, problem.project.airspace
    if project.settings.method == "tree":
        return []
    flight, shortcuts = _commonest(problem), items(airspace, "shortcut")
    ways = [(route, path) for route in airspace.routes for path in route_paths(airspace, route)]
    descents = fly([(flight, path) for _, path in ways], problem.weather, problem.fleet)
    found: dict[tuple[Part, str], list[tuple[float, Fault]]] = defaultdict(list)
    for (route, path), descent in zip(ways, descents, strict=True):
        for note in descent.notes:
            if (remedy := next((words for words in REMEDIES if note.startswith(words)), None)) is None:
                continue
            fix = next((fix for fix in path.fixes if f" {fix.name}," in note or f" {fix.name}:" in note), path.fixes[0])
            part = _part(airspace, route, path, fix.name)
            culprit = Part("shortcut", path.name) if path.name in shortcuts else part
            text = f"No idle descent fits {culprit}: the {flight.type} {REMEDIES[remedy]}{note}."
            amount = float(re.findall(r"\d+", note)[-1])
            found[part, remedy].append((amount, Fault(text, culprit, position(fix), blocking=False)))
    return [max(faults, key=lambda each: each[0])[1] for faults in found.values()]


def _commonest(problem: Problem) -> Flight:
    arrivals = [flight for flight in problem.project.traffic.flights if flight.is_arrival]
    if not arrivals:
        return Flight("", "", 0.0, USUAL_TYPE)
    counts = Counter(flight.type for flight in arrivals)
    flight = max(arrivals, key=lambda flight: counts[flight.type] if flight.type else 0)
    return replace(flight, type=flight.type or USUAL_TYPE, entry_state=EntryState())


def _part(airspace: Airspace, route: Route, path: Path, fix: str | None) -> Part:
    """Trouble on or after a leg is the leg's, whichever route led there."""
    names = [each.name for each in path.fixes]
    if route.leg is not None and (first := airspace.leg[route.leg][1].waypoints[0]) in names:
        return Part("leg", route.leg) if names.index(fix) >= names.index(first) else Part("route", route.name)
    return Part("route", route.name)
