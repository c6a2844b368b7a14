"""Renaming and deleting parts of an airspace, with everything that refers to them by name."""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TypeVar

from tmadesk.model.airspace import Airspace, Final, Leg, PointMerge, Route
from tmadesk.model.errors import InputError
from tmadesk.model.geo import Located, Position, distance_m
from tmadesk.model.parts import Kind, NamedItem, Part, Shortcut, find, items, possible_shortcuts, put, taken_names
from tmadesk.model.project import Project, Variant, Wish
from tmadesk.model.traffic import Flight

Name = TypeVar("Name", str, str | None)
MOST_TURN_POINTS = 30


def redesign(project: Project, airspace: Airspace) -> Project:
    """Give the project another airspace, and let go of what it asked of parts that are gone.

    An arrival whose entry point is gone takes the nearest one, with a note that says so.
    """
    lost = {name: project.airspace.waypoint.get(name) for name in set(project.airspace.entries) - set(airspace.entries)}
    lost_runways = project.airspace.runway.keys() - airspace.runway.keys()
    lost_parts = [
        Part(kind, name)
        for kind in ("route", "leg", "waypoint")
        for name in items(project.airspace, kind).keys() - items(airspace, kind).keys()
    ]

    closed_shortcuts = {shortcut.name for shortcut in possible_shortcuts(airspace) if not shortcut.is_present}

    def rerouted(flight: Flight) -> Flight:
        if flight.runway in lost_runways and flight.landed is None:
            flight = replace(flight, runway=None, notes=(*flight.notes, f"its runway {flight.runway} was deleted"))
        if flight.entry in lost and airspace.entries and (place := crossing_of(flight) or lost[flight.entry]):
            note = f"its entry point {flight.entry} was deleted"
            flight = replace(flight, entry=nearest_entry(airspace, place), notes=(*flight.notes, note))
        return flight

    flights = tuple(map(rerouted, project.traffic.flights))
    moved = {new.id for new, old in zip(flights, project.traffic.flights, strict=True) if new.entry != old.entry}

    def still_possible(wish: Wish) -> Wish:
        route_is_lost = (
            wish.flight_id in moved
            or wish.route in closed_shortcuts
            or any(_renamed_path(project.airspace, wish.route, part, "") != wish.route for part in lost_parts)
        )
        return replace(
            wish,
            route=None if route_is_lost else wish.route,
            runway=None if wish.runway in lost_runways else wish.runway,
        )

    return replace(
        _with_flights(project, flights),
        airspace=airspace,
        wishes=tuple(wish for wish in map(still_possible, project.wishes) if wish != Wish(wish.flight_id)),
        closures=tuple(closure for closure in project.closures if closure.runway not in lost_runways),
    )


def nearest_entry(airspace: Airspace, place: Located) -> str:
    return min(airspace.entries, key=lambda name: distance_m(airspace.waypoint[name], place))


def reassign_entries(project: Project) -> Project:
    """Send each recorded arrival to the entry point nearest to where it crossed the boundary."""
    flights = tuple(
        replace(flight, entry=nearest_entry(project.airspace, place))
        if flight.is_arrival and project.airspace.entries and (place := crossing_of(flight))
        else flight
        for flight in project.traffic.flights
    )
    moved = {flight.id for flight in flights if flight != project.traffic.flight[flight.id]}
    wishes = (replace(wish, route=None) if wish.flight_id in moved else wish for wish in project.wishes)
    return replace(_with_flights(project, flights), wishes=tuple(w for w in wishes if w != Wish(w.flight_id)))


def rename(project: Project, part: Part, name: str) -> Project:
    """Variants share the traffic, so an entry point or a runway is renamed in them too."""
    name = name.strip()
    if part.kind == "airspace":
        return replace(project, airspace=replace(project.airspace, name=name))
    if name == part.name:
        return project
    if not name:
        raise InputError(f"The {part} needs a name.")
    if name in taken_names(project.airspace, part.kind):
        raise InputError(f"The name {name} is already in use.")

    def new(kind: Kind, old: Name) -> Name:
        return name if Part(kind, old or "") == part else old

    def in_variant(variant: Variant) -> Variant:
        if not find(variant.airspace, part) or not (part.kind == "runway" or part.name in variant.airspace.entries):
            return variant
        if name in taken_names(variant.airspace, part.kind):
            raise InputError(f"The name {name} is already in use in the variant {variant.name}.")
        return replace(variant, airspace=_renamed(variant.airspace, part, name))

    flights = (
        replace(f, entry=new("waypoint", f.entry), runway=new("runway", f.runway)) for f in project.traffic.flights
    )
    wishes = (
        replace(wish, runway=new("runway", wish.runway), route=_renamed_path(project.airspace, wish.route, part, name))
        for wish in project.wishes
    )
    return replace(
        _with_flights(project, tuple(flights)),
        airspace=_renamed(project.airspace, part, name),
        wishes=tuple(wishes),
        closures=tuple(replace(closure, runway=new("runway", closure.runway)) for closure in project.closures),
        variants=tuple(map(in_variant, project.variants)),
    )


def delete(airspace: Airspace, part: Part) -> Airspace:
    """Remove a part and all that cannot stand without it. Hand the result to `redesign`."""
    match part.kind:
        case "waypoint":
            return _without_waypoint(airspace, part.name)
        case "runway":
            return _without_runway(airspace, part.name)
        case "route":
            return replace(airspace, routes=_except(airspace.routes, part.name))
        case "shortcut":
            shortcut = find(airspace, part)
            assert isinstance(shortcut, Shortcut)
            return put(airspace, shortcut.route_with(False))
        case "leg":
            return _without_leg(airspace, part.name)
        case "point_merge":
            return _without_system(airspace, part.name)
        case "obstacle":
            return replace(airspace, obstacles=_except(airspace.obstacles, part.name))
        case "grid":
            return replace(airspace, grid=None)
        case "airspace":
            raise InputError("The boundary cannot be deleted.")


def set_entry(airspace: Airspace, name: str, is_entry: bool) -> Airspace:
    """A waypoint that is no longer an entry point loses its routes and its pin."""
    if is_entry:
        return replace(airspace, entries=tuple(dict.fromkeys((*airspace.entries, name))))
    return replace(
        _unpinned(airspace, name),
        entries=tuple(entry for entry in airspace.entries if entry != name),
        routes=tuple(route for route in airspace.routes if route.entry != name),
    )


def without_waypoint(route: Route, name: str) -> Route:
    return replace(route, waypoints=_but(route.waypoints, name), shortcuts=_but(route.shortcuts, name))


def used_waypoints(airspace: Airspace) -> set[str]:
    used = {*airspace.entries, *(name for route in airspace.routes for name in route.waypoints)}
    for system in airspace.point_merges:
        used |= _waypoints_of(system)
    return used | ({airspace.metering_fix} if airspace.metering_fix else set())


def _renamed(airspace: Airspace, part: Part, name: str) -> Airspace:
    def new(kind: Kind, old: Name) -> Name:
        return name if Part(kind, old or "") == part else old

    def fixes(names: Iterable[str]) -> tuple[str, ...]:
        return tuple(new("waypoint", old) for old in names)

    def each(kind: Kind, group: Iterable[NamedItem], change: Callable[[NamedItem], NamedItem]) -> tuple[NamedItem, ...]:
        return tuple(replace(change(item), name=new(kind, item.name)) for item in group)  # type: ignore[type-var]

    def route(old: Route) -> Route:
        ends = replace(old, leg=new("leg", old.leg), runway=new("runway", old.runway))
        return replace(ends, waypoints=fixes(old.waypoints), shortcuts=fixes(old.shortcuts))

    def system(old: PointMerge) -> PointMerge:
        return replace(
            old,
            merge_point=new("waypoint", old.merge_point),
            legs=each("leg", old.legs, lambda leg: replace(leg, waypoints=fixes(leg.waypoints))),
            finals=tuple(Final(new("runway", final.runway), fixes(final.fixes)) for final in old.finals),
        )

    grid = airspace.grid
    if grid:
        pins = tuple(replace(pin, name=new("runway", new("waypoint", pin.name))) for pin in grid.pins)
        grid = replace(grid, runway=new("runway", grid.runway), pins=pins)
    return replace(
        airspace,
        runways=each("runway", airspace.runways, lambda runway: runway),
        waypoints=each("waypoint", airspace.waypoints, lambda waypoint: waypoint),
        obstacles=each("obstacle", airspace.obstacles, lambda obstacle: obstacle),
        routes=each("route", airspace.routes, route),
        point_merges=each("point_merge", airspace.point_merges, system),
        entries=fixes(airspace.entries),
        metering_fix=new("waypoint", airspace.metering_fix),
        grid=grid,
    )


def _renamed_path(airspace: Airspace, path: str | None, part: Part, name: str) -> str | None:
    """A path is called after its route, followed by words and the names of legs and waypoints: `BAGSO to KOGAX+2`."""
    if path is None or part.kind not in ("route", "leg", "waypoint"):
        return path
    route = max((r.name for r in airspace.routes if f"{path} ".startswith(f"{r.name} ")), key=len, default="")
    rest = path.removeprefix(route)
    if part.kind == "route":
        return name + rest if route == part.name else path
    old = re.escape(part.name)
    mention = rf"(?<=, ){old}(?=, )" if part.kind == "leg" else rf"(?<![^ -])(?<!, ){old}(?=$|[-+,])"
    return route + re.sub(mention, lambda _: name, rest)


def _without_waypoint(airspace: Airspace, name: str) -> Airspace:
    airspace = set_entry(airspace, name, False)
    for system in airspace.point_merges:
        if system.merge_point == name:
            airspace = _without_system(airspace, system.name)
            continue
        finals = tuple(replace(final, fixes=_but(final.fixes, name)) for final in system.finals)
        airspace = put(airspace, replace(system, finals=finals))
        for leg in system.legs:
            if set(leg.waypoints) == {name}:
                airspace = _without_leg(airspace, leg.name)
            elif name in leg.waypoints:
                airspace = put(airspace, _shortened(leg, leg.waypoints.index(name)))
    return replace(
        airspace,
        waypoints=_except(airspace.waypoints, name),
        routes=tuple(without_waypoint(route, name) for route in airspace.routes),
        metering_fix=None if airspace.metering_fix == name else airspace.metering_fix,
    )


def _shortened(leg: Leg, index: int) -> Leg:
    """Without an inner waypoint its two gaps become one, which keeps as many places to turn."""
    turns = [*leg.turn_points, *[0] * len(leg.waypoints)][: len(leg.waypoints) - 1]
    if 0 < index < len(turns):
        turns[index - 1 : index + 1] = [min(turns[index - 1] + turns[index] + 1, MOST_TURN_POINTS)]
    else:
        del turns[0 if index == 0 else -1]
    return replace(leg, waypoints=leg.waypoints[:index] + leg.waypoints[index + 1 :], turn_points=tuple(turns))


def _without_runway(airspace: Airspace, name: str) -> Airspace:
    airspace = _unpinned(airspace, name)
    runways, grid = _except(airspace.runways, name), airspace.grid
    if grid and grid.runway == name:
        grid = replace(grid, runway=runways[0].name) if runways else None
    return replace(
        airspace,
        runways=runways,
        routes=tuple(route for route in airspace.routes if route.runway != name),
        point_merges=tuple(
            replace(system, finals=tuple(final for final in system.finals if final.runway != name))
            for system in airspace.point_merges
        ),
        grid=grid,
    )


def _without_leg(airspace: Airspace, name: str) -> Airspace:
    system, leg = airspace.leg[name]
    airspace = put(airspace, replace(system, legs=_except(system.legs, name)))
    airspace = replace(airspace, routes=tuple(route for route in airspace.routes if route.leg != name))
    return _without_unused(airspace, set(leg.waypoints))


def _without_system(airspace: Airspace, name: str) -> Airspace:
    system = next(system for system in airspace.point_merges if system.name == name)
    for leg in system.legs:
        airspace = _without_leg(airspace, leg.name)
    return _without_unused(replace(airspace, point_merges=_except(airspace.point_merges, name)), _waypoints_of(system))


def _without_unused(airspace: Airspace, names: set[str]) -> Airspace:
    unused = names - used_waypoints(airspace)
    return replace(airspace, waypoints=tuple(w for w in airspace.waypoints if w.name not in unused))


def _unpinned(airspace: Airspace, name: str) -> Airspace:
    return put(airspace, replace(airspace.grid, pins=_except(airspace.grid.pins, name))) if airspace.grid else airspace


def _waypoints_of(system: PointMerge) -> set[str]:
    runs = (*(leg.waypoints for leg in system.legs), *(final.fixes for final in system.finals))
    return {system.merge_point}.union(*runs)


def _with_flights(project: Project, flights: tuple[Flight, ...]) -> Project:
    """Traffic that has not changed stays the same object, by which views know that their pictures still hold."""
    if flights == project.traffic.flights:
        return project
    return replace(project, traffic=replace(project.traffic, flights=flights))


def crossing_of(flight: Flight) -> Position | None:
    """Where a recorded arrival came into the area."""
    state = flight.entry_state
    return None if state.lat is None or state.lon is None else Position(state.lat, state.lon)


def _except(group: Iterable[NamedItem], name: str) -> tuple[NamedItem, ...]:
    return tuple(item for item in group if item.name != name)


def _but(names: Iterable[str], name: str) -> tuple[str, ...]:
    return tuple(other for other in names if other != name)
