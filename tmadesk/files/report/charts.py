"""The charts of a comparison."""

from collections.abc import Callable
from functools import partial

import numpy as np

from tmadesk.analysis.comparison import Comparison, Measured, Side
from tmadesk.analysis.sequencing import HORIZONS_S, Sequencing, by_horizon
from tmadesk.files.report.chart import Band, Box, Chart, Curve, Line, Role
from tmadesk.model.units import FT, KT, NM, Floats

TO_FINAL = "Time to final, s"
LEAST_TO_FINAL = "Minimum time to final, s"
LONGEST_GAP_S = 600.0
"""A longer time between landings is a lull in the traffic, not spacing."""


def with_roles(comparison: Comparison) -> tuple[tuple[Role, Side], tuple[Role, Side]]:
    return ("before", comparison.before), ("after", comparison.after)


def box_plots(comparison: Comparison) -> list[Chart]:
    def plot(key: str, title: str, unit: str, value: Callable[[Measured], float]) -> Chart:
        boxes = [
            Box(side.name, np.array([value(measured) for measured in side.flights.values()]), role, list(side.flights))
            for role, side in with_roles(comparison)
        ]
        return Chart(key, title, unit, boxes=boxes)

    plots = [
        plot("time", "Time in the area", "min", lambda m: m.time_s / 60),
        plot("distance", "Distance in the area", "NM", lambda m: m.distance_m / NM),
        plot("level", "Time flown level", "% of the time in the area", lambda m: 100 * m.level_s / m.time_s),
        plot("fuel", "Fuel in the area", "kg", lambda m: m.fuel_kg),
    ]
    if any(measured.shift_s for side in comparison.sides for measured in side.flights.values()):
        plots.append(plot("shift", "Entry shift", "s", lambda m: m.shift_s))
    gaps = [
        Box(side.name, np.array(spaced), role)
        for role, side in with_roles(comparison)
        if (spaced := [gap for gap in side.landing_gaps_s if gap <= LONGEST_GAP_S])
    ]
    return [*plots, *([Chart("landing-gaps", "Time between landings", "s, up to 600", boxes=gaps)] if gaps else [])]


def profiles(comparison: Comparison) -> list[Chart]:
    def plot(key: str, title: str, y_label: str, column: str, unit: float) -> Chart:
        def line(measured: Measured) -> Line:
            flown_m = measured.track.distance_m
            return (flown_m[-1] - flown_m + comparison.end_m) / NM, getattr(measured.track, column) / unit

        curves = [
            Curve(side.name, [line(measured) for measured in side.flights.values()], role, list(side.flights))
            for role, side in with_roles(comparison)
        ]
        return Chart(key, title, "Distance to go, NM", y_label, curves, counts_down=True)

    return [
        plot("profiles", "Vertical profiles", "Altitude, 1000 ft", "altitude_m", 1000 * FT),
        plot("speeds", "Speed profiles", "Calibrated airspeed, kt", "cas_mps", KT),
    ]


def sequence_charts(comparison: Comparison) -> list[Chart]:
    def curves(values: Callable[[Sequencing], Floats], first: int = 0, dashed: bool = False) -> list[Curve]:
        return [
            Curve(
                "" if dashed else side.name,
                [(HORIZONS_S[first:], values(side.sequencing)[first:])],
                role,
                dashed=dashed,
            )
            for role, side in with_roles(comparison)
        ]

    deviations = ((role, side.sequencing.deviation_s) for role, side in with_roles(comparison))
    bands = [Band(HORIZONS_S, by_horizon(rows, 0.05), by_horizon(rows, 0.95), role) for role, rows in deviations]
    deviation = curves(lambda s: by_horizon(s.deviation_s, 0.5))
    pressure = curves(lambda s: by_horizon(s.pressure)) + curves(lambda s: by_horizon(s.pressure, 1), dashed=True)
    throughput = curves(lambda s: s.mean_throughput, 1) + curves(lambda s: s.peak_throughput, 1, dashed=True)
    effort = curves(lambda s: s.metering_effort, 1)
    chart = partial(Chart, counts_down=True, y_covers=(0, 2))
    return [
        chart("spacing", "Spacing deviation: median, 5 to 95 %", TO_FINAL, "s", deviation, bands, y_covers=(-30, 30)),
        chart("pressure", "Sequence pressure: mean, peak dashed", TO_FINAL, "Aircraft", pressure),
        chart("throughput", "Throughput: mean, peak dashed", LEAST_TO_FINAL, "Flights in 5 min", throughput),
        chart("metering", "Metering effort", LEAST_TO_FINAL, "Flights in 5 min", effort),
    ]
