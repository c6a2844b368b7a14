"""Which options break the rules together. Sorting each point's times takes the place of comparing pairs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from tmadesk.model.rules import Rules
from tmadesk.model.traffic import WAKES
from tmadesk.model.units import FT, Floats, Ints
from tmadesk.planning.point_merge.bits import WORD, Bits, Ranking, words_for
from tmadesk.planning.point_merge.choices import Choices

TOLERANCE_S = 1e-4
TOLERANCE_M = 1 * FT
POINTS = 1 << 24


@dataclass(frozen=True, eq=False)
class Events:
    """Options passing places. A place is a point, a segment or a runway; a segment has a row for each of its ends."""

    option: Ints
    place: Ints
    kind: Ints  # row and column in the matrix of gaps
    time: Floats
    altitude_m: Floats

    def take(self, index: Ints) -> "Events":
        return Events(*(getattr(self, name)[..., index] for name in self.__dataclass_fields__))


@dataclass(frozen=True, eq=False)
class Uses:
    """What a set of numbered options occupies."""

    size: int
    points: Events
    segments: Events
    runways: Events


def uses_of(flights: Sequence[Choices], stride: int) -> Uses:
    """Option i of flight f gets the number `f * stride + i`."""
    points, segments, runways = [], [], []
    for index, choices in enumerate(flights):
        option = index * stride + np.arange(len(choices))
        kind = np.full(len(choices), WAKES.index(choices.flight.wake) if choices.passes else len(WAKES))
        runways.append(Events(option, choices.runway, kind, choices.runway_time, np.zeros(len(choices))))
        if choices.passes is None:
            continue
        point, altitude_m = choices.passes.point[choices.descent], choices.passes.altitude_m[choices.descent]
        time = choices.passes.time[choices.descent] + choices.shift_s[:, None]
        row, fix = np.nonzero(point >= 0)
        points.append(Events(option[row], point[row, fix], kind[row], time[row, fix], altitude_m[row, fix]))
        row, fix = np.nonzero((point[:, :-1] >= 0) & (point[:, 1:] >= 0))
        # Ends in the order of their numbers, so that a segment flown both ways is one place.
        flipped = point[row, fix] > point[row, fix + 1]
        ends = np.stack([fix + flipped, fix + ~flipped])
        place = point[row, ends[0]] * POINTS + point[row, ends[1]]
        segments.append(Events(option[row], place, kind[row], time[row, ends], altitude_m[row, ends]))
    return Uses(len(flights) * stride, _joined(points), _joined(segments), _joined(runways))


def conflicts(rules: Rules, rows: Uses, columns: Uses) -> Bits:
    """For each option of `rows`, the set of those of `columns` that it conflicts with."""
    found = np.zeros((rows.size, words_for(columns.size)), dtype=np.uint64)
    gaps_s = _gaps_s(rules)
    for mine, theirs, words in _shared(rows.points, columns.points):
        found[mine.option, words] |= _too_close(mine, theirs, gaps_s) & _level_with(mine, theirs, rules)
    for mine, theirs, words in _shared(*_passable(rows.segments, columns.segments, gaps_s)):
        found[mine.option, words] |= _passing(mine, theirs, rules)
    for mine, theirs, words in _shared(rows.runways, columns.runways):
        found[mine.option, words] |= _too_close(mine, theirs, gaps_s)
    if not rules.independent_runways:
        for mine, theirs, words in _shared(_landings_as_one(rows), _landings_as_one(columns)):
            found[mine.option, words] |= _too_close(mine, theirs, gaps_s)
    return found


def longest_gap_s(rules: Rules) -> float:
    return float(_gaps_s(rules).max())


def _gaps_s(rules: Rules) -> Floats:
    """Leader by trailer: the wake categories of arrivals, then take-offs."""
    gaps = np.full((len(WAKES) + 1, len(WAKES) + 1), float(rules.mixed_gap_s))
    gaps[:-1, :-1], gaps[-1, -1] = rules.wake_s, rules.takeoff_gap_s
    return gaps + rules.buffer_s


def _joined(parts: Sequence[Events]) -> Events:
    if not parts:
        none = np.zeros(0, dtype=np.int64)
        return Events(none, none, none, np.zeros(0), np.zeros(0))
    return Events(*(np.concatenate([getattr(p, name) for p in parts], axis=-1) for name in Events.__dataclass_fields__))


def _passable(rows: Events, columns: Events, gaps_s: Floats) -> tuple[Events, Events]:
    """To pass while separated at both ends takes two gaps, and few segments are flown at speeds that differ so."""
    both = [events for events in (rows, columns) if len(events.option)]
    if len(both) < 2:
        return rows, columns
    places, index = np.unique(np.concatenate([events.place for events in both]), return_inverse=True)
    taken_s = np.concatenate([events.time[1] - events.time[0] for events in both])
    least, most = np.full(len(places), np.inf), np.full(len(places), -np.inf)
    np.minimum.at(least, index, taken_s)
    np.maximum.at(most, index, taken_s)
    kept = (most - least >= 2 * (gaps_s[:-1, :-1].min() - TOLERANCE_S))[index]
    count = len(rows.option)
    return rows.take(np.flatnonzero(kept[:count])), columns.take(np.flatnonzero(kept[count:]))


def _landings_as_one(uses: Uses) -> Events:
    landings = uses.runways.take(np.flatnonzero(uses.runways.kind < len(WAKES)))
    return replace(landings, place=np.zeros_like(landings.place))


def _by_place(events: Events) -> dict[int, Ints]:
    order = np.argsort(events.place, kind="stable")
    places, starts = np.unique(events.place[order], return_index=True)
    return dict(zip(places.tolist(), np.split(order, starts[1:]), strict=False))


def _shared(rows: Events, columns: Events) -> Iterator[tuple[Events, Events, slice]]:
    """The events at each place that both use, the columns' options counted from the first word that holds any."""
    at_place = _by_place(columns)
    for place, index in (at_place if rows is columns else _by_place(rows)).items():
        if place in at_place:
            theirs = columns.take(at_place[place])
            words = slice(theirs.option[0] // WORD, theirs.option[-1] // WORD + 1)
            yield rows.take(index), replace(theirs, option=theirs.option - words.start * WORD), words


def _words(events: Events) -> int:
    return int(events.option[-1]) // WORD + 1


def _too_close(mine: Events, theirs: Events, gaps_s: Floats) -> Bits:
    found = np.zeros((len(mine.option), _words(theirs)), dtype=np.uint64)
    for kind in np.flatnonzero(np.bincount(theirs.kind)):
        alike = theirs.kind == kind
        ranking = Ranking(theirs.option[alike], theirs.time[alike], _words(theirs))
        earliest, latest = mine.time - gaps_s[kind, mine.kind], mine.time + gaps_s[mine.kind, kind]
        found |= ranking.between(earliest + TOLERANCE_S, latest - TOLERANCE_S)
    return found


def _level_with(mine: Events, theirs: Events, rules: Rules) -> Bits | np.uint64:
    """The options that are not stacked above or below, at the point or at either end of the segment."""
    level: Bits | np.uint64 = ~np.uint64(0)
    if not rules.stacked_m:
        return level
    reach_m = rules.stacked_m - TOLERANCE_M
    for own, other in zip(np.atleast_2d(mine.altitude_m), np.atleast_2d(theirs.altitude_m), strict=True):
        if max(own.max() - other.min(), other.max() - own.min()) >= reach_m:
            level = level & Ranking(theirs.option, other, _words(theirs)).between(own - reach_m, own + reach_m)
    return level


def _passing(mine: Events, theirs: Events, rules: Rules) -> Bits:
    """The options that are ahead at one end of the segment and behind at the other."""
    first, second = (Ranking(theirs.option, theirs.time[end], _words(theirs)).below(mine.time[end]) for end in (0, 1))
    return (first ^ second) & _level_with(mine, theirs, rules)
