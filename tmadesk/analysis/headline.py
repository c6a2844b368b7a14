"""The comparison as one table, and what it says about fuel."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Literal

import numpy as np

from tmadesk.analysis.baseline import FIRST_COME
from tmadesk.analysis.comparison import Comparison, Measured, Side
from tmadesk.analysis.emissions import CO2_PER_FUEL
from tmadesk.analysis.sequencing import HORIZONS_S, by_horizon
from tmadesk.analysis.traffic_sets import FLOWN
from tmadesk.model.units import FT, NM, Floats
from tmadesk.planning.audit import STEP_S, Loss

DEVIATION_HORIZON_S = 300.0
NOTHING = "–"
NO_BREAK = "\N{NO-BREAK SPACE}"
LOSS_FIGURES = ("Lasts, s", "Distance, NM", "Height, ft")


@dataclass(frozen=True)
class Row:
    """Values are in `unit`. `less_is_better` is False for a figure that only describes."""

    group: str
    label: str
    unit: str
    before: float | None
    after: float | None
    digits: int = 0
    less_is_better: bool = True

    @property
    def difference(self) -> float | None:
        """Of the values as they are shown, so that the table adds up."""
        if self.before is None or self.after is None:
            return None
        return round(round(self.after, self.digits) - round(self.before, self.digits), self.digits)

    @property
    def verdict(self) -> Literal["better", "worse", ""]:
        return "" if not self.difference or not self.less_is_better else "better" if self.difference < 0 else "worse"

    @property
    def cells(self) -> tuple[str, str, str, str, str]:
        """The label with its unit, both values, their difference, and that in per cent."""
        change = ""
        if self.difference and self.after is not None and self.before and self.unit != "%" and self.less_is_better:
            share = self.after / self.before - 1
            change = f"{figure(100 * share, signed=True)} %" if self.before > 0 and -1 <= share < 3 else ""
        values = (figure(value, self.digits) for value in (self.before, self.after))
        label = f"{self.label}, {self.unit}" if self.unit else self.label
        return label, next(values), next(values), figure(self.difference, self.digits, signed=True), change

    @property
    def tile(self) -> tuple[str, str, str]:
        """The label, the change with its unit, and the two values."""
        _, before, after, difference, change = self.cells
        detail = f"{before} → {after} {self.unit}".strip() + (f" ({change.replace(' ', NO_BREAK)})" if change else "")
        return self.label, f"{difference} {self.unit}".strip(), detail


@dataclass(frozen=True)
class Savings:
    """Fuel of all flights, in whole kilograms as the table has it. A saving is positive, and so is a cost."""

    before_kg: float
    inside_kg: float
    shifts_kg: float
    energy_kg: float

    @property
    def outside_kg(self) -> float:
        return self.shifts_kg + self.energy_kg

    @property
    def net_kg(self) -> float:
        return self.inside_kg - self.outside_kg


def figure(value: float | None, digits: int = 0, signed: bool = False) -> str:
    if value is None:
        return NOTHING
    sign = "+" if signed and round(value, digits) else ""
    return f"{value:{sign}z,.{digits}f}".replace("-", "−")


def savings(comparison: Comparison) -> Savings:
    before, after = map(_fuels_kg, comparison.sides)
    inside, shifts, energy = (after - before).tolist()
    return Savings(float(before.sum()), -inside, shifts, energy)


def _fuels_kg(side: Side) -> Floats:
    return np.sum([(m.fuel_kg, m.shift_fuel_kg, m.energy_fuel_kg) for m in side.flights.values()], axis=0).round()


def verdict(comparison: Comparison) -> str:
    """The answer to "what would this design have saved?". The net figure comes first."""
    saved, count = savings(comparison), len(comparison.after.flights)
    name = comparison.before.name
    against = {FLOWN: "as flown", FIRST_COME: "first come, first served"}.get(name, name)

    def change(saved_kg: float) -> str:
        share = abs(saved_kg) / max(saved.before_kg, 1)
        return f"{abs(saved_kg):,.0f} kg ({100 * share:.0f}{NO_BREAK}%) {'less' if saved_kg >= 0 else 'more'}"

    flights = "The one arrival burns" if count == 1 else f"The {count} arrivals burn"
    text = f"{flights} {change(saved.net_kg)} fuel than {against}, "
    text += f"a difference of {CO2_PER_FUEL * abs(saved.net_kg):,.0f} kg of CO₂."
    if saved.outside_kg and not saved.inside_kg:
        text += " All of it lies in the time lost or gained before the boundary."
    elif saved.outside_kg:
        text += f" That is {change(saved.inside_kg)} inside the boundary, and "
        text += f"{abs(saved.outside_kg):,.0f} kg {'more' if saved.outside_kg > 0 else 'less'} on the way to it."
    before_nm, after_nm = (np.mean([m.distance_m / NM for m in side.flights.values()]) for side in comparison.sides)
    if abs(longer_nm := float(after_nm - before_nm)) >= 1:
        text += f" The mean flight is {abs(longer_nm):.0f} NM {'longer' if longer_nm > 0 else 'shorter'}."
    return text


def loss_figures(loss: Loss) -> tuple[tuple[float, int], ...]:
    """What a table of losses shows under `LOSS_FIGURES`, each with its number of decimals."""
    return (loss.end - loss.start + STEP_S, 0), (loss.distance_m / NM, 2), (loss.height_m / FT, 0)


def headline(comparison: Comparison) -> list[Row]:
    """Rows that neither set has a value for are left out."""
    rows = (
        Row(group, label, unit, value(comparison.before), value(comparison.after), digits, less_is_better)
        for group, measures in _measures(comparison)
        for label, unit, digits, less_is_better, value in measures
    )
    return [row for row in rows if row.before is not None or row.after is not None]


def grouped(rows: Sequence[Row]) -> Iterator[tuple[str, Iterator[Row]]]:
    return groupby(rows, key=lambda row: row.group)


def key_rows(comparison: Comparison) -> list[Row]:
    """The four figures that stand above the table."""
    rows = {row.label: row for row in headline(comparison)}
    titles = {
        "Net": "Net fuel, all flights",
        "Time in the area": "Mean time in the area",
        "Time flown level": "Mean time flown level",
        "Losses of separation": "Losses of separation",
    }
    return [replace(rows[label], label=title) for label, title in titles.items()]


_Value = Callable[[Side], float | None]
_Measure = tuple[str, str, int, bool, _Value]
"""Label, unit, digits, whether less is better, and how to get it."""


def _measures(comparison: Comparison) -> Iterator[tuple[str, list[_Measure]]]:
    yield (
        "Mean flight",
        [
            ("Time in the area", "min", 1, True, _mean(lambda m: m.time_s / 60)),
            ("Distance in the area", "NM", 1, True, _mean(lambda m: m.distance_m / NM)),
            ("Time flown level", "min", 1, True, _mean(lambda m: m.level_s / 60)),
            ("Share of the time flown level", "%", 1, True, _mean(lambda m: 100 * m.level_s / m.time_s)),
            ("Share of a sequencing leg flown", "%", 0, False, _mean(lambda m: m.leg_share and 100 * m.leg_share)),
            ("Fuel in the area", "kg", 0, True, _mean(lambda m: m.fuel_kg)),
        ],
    )
    yield (
        "Fuel of all flights",
        [
            ("In the area", "kg", 0, True, _total(lambda m: m.fuel_kg)),
            ("En route, to absorb the shifts", "kg", 0, True, _total(lambda m: m.shift_fuel_kg)),
            ("En route, to enter higher or faster", "kg", 0, True, _total(lambda m: m.energy_fuel_kg)),
            ("Net", "kg", 0, True, lambda side: float(_fuels_kg(side).sum())),
        ],
    )
    yield (
        "Emissions in the area",
        [
            ("CO₂", "kg", 0, True, _total(lambda m: m.emissions.co2_kg)),
            ("NOx", "kg", 1, True, _total(lambda m: m.emissions.nox_kg)),
            ("SOx", "kg", 2, True, _total(lambda m: m.emissions.sox_kg)),
            ("CO", "kg", 1, True, _total(lambda m: m.emissions.co_kg)),
            ("HC", "kg", 2, True, _total(lambda m: m.emissions.hc_kg)),
        ],
    )
    yield "Runways and shifts", _runway_measures(comparison)
    yield "Sequencing and separation", _sequencing_measures(comparison)


def _runway_measures(comparison: Comparison) -> list[_Measure]:
    def landings(runway: str | None) -> _Measure:
        label = f"Landings on {runway or 'an unknown runway'}"
        return label, "", 0, False, _total(lambda m: m.runway == runway)

    runways = {measured.runway for side in comparison.sides for measured in side.flights.values()}
    return [
        *(landings(runway) for runway in sorted(runways, key=lambda name: (name is None, name))),
        ("Median time between landings", "s", 0, False, lambda side: _of(np.median, side.landing_gaps_s)),
        ("Least time between landings", "s", 0, False, lambda side: _of(np.min, side.landing_gaps_s)),
        ("Mean entry shift, either way", "s", 0, True, _mean(lambda m: abs(m.shift_s))),
        ("Largest entry shift", "s", 0, True, lambda side: max(abs(m.shift_s) for m in side.flights.values())),
        ("Mean take-off delay", "s", 0, True, lambda side: _of(np.mean, side.takeoff_delays_s)),
        ("Largest take-off delay", "s", 0, True, lambda side: _of(np.max, side.takeoff_delays_s)),
    ]


def _sequencing_measures(comparison: Comparison) -> list[_Measure]:
    def band_s(side: Side) -> float | None:
        deviations = side.sequencing.deviation_s[:, HORIZONS_S == DEVIATION_HORIZON_S]
        return _of(np.max, by_horizon(deviations, 0.95) - by_horizon(deviations, 0.05))

    return [
        ("Horizontal spread", "%", 1, True, lambda side: 100 * side.sequencing.grid.spread(comparison.radius_m)),
        ("Minimum time to final, mean cell", "min", 1, True, lambda s: _of(np.mean, s.sequencing.grid.time_s / 60)),
        ("Spacing deviation band, 5 min out", "s", 0, True, band_s),
        ("Mean sequence pressure", "", 2, True, lambda side: _of(np.mean, side.sequencing.pressure)),
        ("Largest sequence pressure", "", 0, True, lambda side: _of(np.max, side.sequencing.pressure)),
        (
            "Peak throughput",
            "flights in 5 min",
            0,
            False,
            lambda side: _of(np.max, side.sequencing.peak_throughput[1:]),
        ),
        ("Largest metering effort", "", 0, True, lambda side: _of(np.max, side.sequencing.metering_effort[1:])),
        ("Losses of separation", "", 0, True, lambda side: len(side.losses)),
    ]


def _mean(value: Callable[[Measured], float | None]) -> _Value:
    return lambda side: _of(np.mean, [value(measured) for measured in side.flights.values()])


def _total(value: Callable[[Measured], float]) -> _Value:
    return lambda side: float(sum(value(measured) for measured in side.flights.values()))


def _of(reduce: Callable[[Floats], np.floating], values: Sequence[float | None] | Floats) -> float | None:
    """Over the values that there are."""
    array = np.array(values, dtype=float)
    known = array[np.isfinite(array)]
    return float(reduce(known)) if len(known) else None
