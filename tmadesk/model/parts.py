"""Naming one part of an airspace, so that a selection, a fault or an edit can point at it."""

from dataclasses import dataclass, replace
from itertools import count
from typing import Literal, Protocol, TypeVar

from tmadesk.model.airspace import Airspace, Leg, Obstacle, PointMerge, Route, Runway, Waypoint
from tmadesk.model.grid import Grid


@dataclass(frozen=True)
class Shortcut:
    """One of a route's ways straight to the merge point: from a waypoint or, with no `start`, from the boundary."""

    route: Route
    start: str | None

    @property
    def name(self) -> str:
        """That of its path."""
        return f"{self.route.name} direct from {self.start or 'the boundary'}"

    @property
    def is_present(self) -> bool:
        return self.route.shortcut_at_boundary if self.start is None else self.start in self.route.shortcuts

    def route_with(self, present: bool) -> Route:
        if self.start is None:
            return replace(self.route, shortcut_at_boundary=present)
        starts = {*self.route.shortcuts, self.start} if present else set(self.route.shortcuts) - {self.start}
        return replace(self.route, shortcuts=tuple(name for name in self.route.waypoints if name in starts))


Kind = Literal["airspace", "waypoint", "runway", "route", "shortcut", "leg", "point_merge", "obstacle", "grid"]
Item = Airspace | Waypoint | Runway | Route | Shortcut | Leg | PointMerge | Obstacle | Grid


class Named(Protocol):
    @property
    def name(self) -> str: ...


NamedItem = TypeVar("NamedItem", bound=Named)


@dataclass(frozen=True)
class Part:
    """The airspace itself and its grid need no name."""

    kind: Kind
    name: str = ""

    def __str__(self) -> str:
        return f"{self.kind.replace('_', ' ')} {self.name}".strip()


def items(airspace: Airspace, kind: Kind) -> dict[str, Item]:
    """Everything of one kind, by name."""
    match kind:
        case "airspace":
            return {"": airspace}
        case "grid":
            return {"": airspace.grid} if airspace.grid else {}
        case "leg":
            return {name: leg for name, (_, leg) in airspace.leg.items()}
        case "shortcut":
            return {each.name: each for each in possible_shortcuts(airspace) if each.is_present}
        case _:
            return {item.name: item for item in getattr(airspace, f"{kind}s")}


def possible_shortcuts(airspace: Airspace) -> list[Shortcut]:
    return [Shortcut(route, start) for route in airspace.routes if route.leg for start in (None, *route.waypoints)]


def find(airspace: Airspace, part: Part) -> Item | None:
    return items(airspace, part.kind).get(part.name)


def put(airspace: Airspace, item: Item) -> Airspace:
    """Replace the part that has the item's kind and name, or add the item. A leg is added through its system."""
    match item:
        case Airspace():
            return item
        case Grid():
            return replace(airspace, grid=item)
        case Waypoint():
            return replace(airspace, waypoints=_with(airspace.waypoints, item))
        case Runway():
            return replace(airspace, runways=_with(airspace.runways, item))
        case Route():
            return replace(airspace, routes=_with(airspace.routes, item))
        case Shortcut():
            return put(airspace, item.route_with(True))
        case PointMerge():
            return replace(airspace, point_merges=_with(airspace.point_merges, item))
        case Obstacle():
            return replace(airspace, obstacles=_with(airspace.obstacles, item))
        case Leg():
            system, _ = airspace.leg[item.name]
            return put(airspace, replace(system, legs=_with(system.legs, item)))


def taken_names(airspace: Airspace, kind: Kind) -> set[str]:
    """Waypoints and runways share their names, since both name points of a path and nodes of the grid."""
    if kind in ("waypoint", "runway"):
        return {*airspace.waypoint, *airspace.runway}
    return set(items(airspace, kind))


def numbered_name(airspace: Airspace, kind: Kind, stem: str) -> str:
    """The first free one of `stem` followed by 1, 2, 3 and so on."""
    taken = taken_names(airspace, kind)
    return next(name for number in count(1) if (name := f"{stem}{number}") not in taken)


def free_name(airspace: Airspace, kind: Kind, wanted: str) -> str:
    """`wanted` itself if it is free."""
    return numbered_name(airspace, kind, f"{wanted}-") if wanted in taken_names(airspace, kind) else wanted


def _with(group: tuple[NamedItem, ...], item: NamedItem) -> tuple[NamedItem, ...]:
    if all(old.name != item.name for old in group):
        return (*group, item)
    return tuple(item if old.name == item.name else old for old in group)
