"""The horizon study in words, tables and charts."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from tmadesk.analysis.studies.horizon import SPACING_BINS, SPACING_EDGES_S, HorizonCase, HorizonStudy
from tmadesk.analysis.studies.pool import Failure
from tmadesk.files.report.chart import Chart, Curve
from tmadesk.files.studies.common import STATUS, failure_notes, line, proof_notes, trial_record, unproven
from tmadesk.files.studies.outcome import Column, Outcome, Record, Sheet
from tmadesk.model.project import Settings
from tmadesk.model.units import NM

HORIZON = "Horizon, NM (0 is the entry)"
COLUMNS = (
    Column("horizon_nm", "Horizon, NM"),
    Column("arrivals", "Arrivals"),
    Column("scheduled", "Scheduled"),
    Column("share_scheduled", "Share, %", 3),
    Column("extended", "Extended"),
    Column("groups", "Groups"),
    Column("overloaded_groups", "Overloaded"),
    Column("median_window_s", "Window, s"),
    Column("mean_deviation_s", digits=1),
    *(Column(f"spacing_{name}_s") for name in SPACING_BINS),
    *STATUS,
)


def outcome(study: HorizonStudy, settings: Settings) -> Outcome:
    cases = {horizon_m: case for horizon_m, case in study.horizons.items() if isinstance(case, HorizonCase)}
    records = [_record(horizon_m, case) for horizon_m, case in study.horizons.items()]
    sheet, charts = Sheet(COLUMNS, records), list(_charts(records, cases))
    return Outcome(_finding(cases), sheet.short, sheet, charts, list(_notes(study, cases, settings)))


def _where(horizon_m: float | None) -> str:
    return "at the entry" if horizon_m is None else f"{horizon_m / NM:g} NM out"


def _record(horizon_m: float | None, case: HorizonCase | Failure) -> Record:
    place: Record = {"horizon_nm": "entry" if horizon_m is None else horizon_m / NM, "x": (horizon_m or 0) / NM}
    if isinstance(case, Failure):
        return {**place, **trial_record(case)}
    copied = (column.name for column in COLUMNS if hasattr(case, column.name))
    return {
        **place,
        **trial_record(case.trial),
        **{name: getattr(case, name) for name in copied},
        **{f"spacing_{name}_s": count for name, count in zip(SPACING_BINS, case.spacing, strict=True)},
    }


def _finding(cases: Mapping[float | None, HorizonCase]) -> str:
    first_m, first = next(iter(cases.items()))
    best_m, best = max(cases.items(), key=lambda item: item[1].scheduled)
    text = f"Times assigned {_where(first_m)} schedule {first.scheduled} of {first.arrivals} arrivals"
    if best is first:
        return f"{text}." if first.scheduled == first.arrivals else f"{text}, and no longer horizon schedules more."
    count = "all of them" if best.scheduled == best.arrivals else f"{best.scheduled}, the most of any horizon"
    return f"{text}; assigned {_where(best_m)}, they schedule {count}."


def _charts(records: Sequence[Record], cases: Mapping[float | None, HorizonCase]) -> Iterator[Chart]:
    def curve(y: str, name: str = "", role: int = 0, scale: float = 1) -> Curve:
        return Curve(name, [line(records, "x", y, y_scale=scale)], role, marks="dots")

    shares = [curve("share_scheduled", scale=100), *unproven(records, "x", "share_scheduled", y_scale=100)]
    yield Chart("scheduled", "Arrivals scheduled", HORIZON, "%", shares, y_covers=(100,))
    edges = np.array([*SPACING_EDGES_S, SPACING_EDGES_S[-1] + 60], dtype=float).repeat(2)
    histograms = [
        Curve("Entry" if m is None else f"{m / NM:g} NM", [(edges, np.pad(np.repeat(case.spacing, 2), 1) * 1.0)], role)
        for role, (m, case) in enumerate(cases.items())
    ]
    gap = f"Gap, s (the last bin is {SPACING_EDGES_S[-1]} or more)"
    yield Chart("spacing", "Spacing at the metering fix", gap, "Pairs of arrivals", histograms)
    groups = [curve("groups", "All"), curve("overloaded_groups", "Overloaded", 1)]
    if any(case.groups is not None for case in cases.values()):
        yield Chart("groups", "Groups of arrivals", HORIZON, "Groups", groups, y_covers=(0,))
    yield Chart("window", "Median time window", HORIZON, "s", [curve("median_window_s")], y_covers=(0,))


def _notes(study: HorizonStudy, cases: Mapping[float | None, HorizonCase], settings: Settings) -> Iterator[str]:
    yield from failure_notes({f"times assigned {_where(m)}": case for m, case in study.horizons.items()})
    trials = [case if isinstance(case, Failure) else case.trial for case in study.horizons.values()]
    yield from proof_notes(trials, study.time_limit_s)
    if any(case.extended for case in cases.values()):
        yield "An extended arrival's track or route starts nearer than the horizon, and was continued backwards."
    if study.method != settings.method:
        yield "This study plans by required times of arrival, on the shortest path of each route."
    elif study.method == "tree":
        yield "A grid has no published routes, so the trees were planned with entry windows from each horizon."
