"""The batch study in words, tables and charts."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC, datetime

import numpy as np

from tmadesk.analysis.baseline import FIRST_COME
from tmadesk.analysis.studies.batch import BatchStudy, Case, Hour
from tmadesk.analysis.studies.pool import Failure
from tmadesk.files.report.chart import Chart, Curve
from tmadesk.files.studies.common import STATUS, failure_notes, line, proof_notes, trial_record, unproven
from tmadesk.files.studies.outcome import Column, Outcome, Record, Sheet
from tmadesk.model.project import Project
from tmadesk.model.units import iso_time
from tmadesk.model.wording import counted
from tmadesk.traffic.hours import HOUR_S

DAY_S = 24 * HOUR_S
MOST_DOTS = 72
COLUMNS = (
    *map(Column, ("hour", "design", "arrivals", "departures", "placed")),
    Column("cost_per_arrival", digits=1),
    Column("cost_unit"),
    Column("mean_shift_s", digits=1),
    Column("mean_delay_s", digits=1),
    *map(Column, ("baseline", "compared_arrivals", "baseline_fuel_kg", "fuel_saved_kg", "time_saved_s")),
    *STATUS,
)
TOTALS = (
    Column("design", "Design"),
    Column("hours", "Hours"),
    Column("full_hours", "All placed"),
    Column("failed_hours", "Failed"),
    Column("flights", "Flights"),
    Column("placed", "Placed"),
    Column("compared", "Compared"),
    Column("saved_kg", "Fuel saved, kg"),
    Column("saved_share", "Saved, %", 3),
)


def outcome(study: BatchStudy, project: Project) -> Outcome:
    starts = sorted({case.start for case in study.hours})
    records = [{**_record(c, hour), "since_s": c.start - _midnight(starts[0])} for c, hour in study.hours.items()]
    designs: dict[str, list[Hour | Failure]] = {}
    for case, hour in study.hours.items():
        designs.setdefault(case.design, []).append(hour)
    table = Sheet(TOTALS, [{"design": name, **_totals(hours)} for name, hours in designs.items()])
    charts = list(_charts(records, starts, list(designs)))
    return Outcome(_finding(designs), table, Sheet(COLUMNS, records), charts, list(_notes(study, project)))


def _record(case: Case, hour: Hour | Failure) -> Record:
    record = dict(trial_record(hour if isinstance(hour, Failure) else hour.trial))
    record |= {"hour": datetime.fromtimestamp(case.start, UTC), "design": case.design}
    record |= {"arrivals": case.arrivals, "departures": case.departures, "flights": case.arrivals + case.departures}
    if isinstance(hour, Hour):
        record |= {"remark": record["remark"] or hour.remark, "left_out": hour.trial.flights - hour.trial.placed}
    if isinstance(hour, Hour) and (saving := hour.saving):
        record |= {
            "baseline": saving.baseline,
            "compared_arrivals": saving.arrivals,
            "baseline_fuel_kg": saving.baseline_kg,
            "fuel_saved_kg": saving.saved_kg,
            "time_saved_s": saving.saved_s,
            "saved_each_kg": saving.saved_kg / saving.arrivals,
        }
    return record


def _totals(results: Sequence[Hour | Failure]) -> dict[str, float]:
    hours = [hour for hour in results if isinstance(hour, Hour)]
    savings = [hour.saving for hour in hours if hour.saving]
    totals: dict[str, float] = {
        "hours": len(results),
        "full_hours": sum(hour.trial.placed == hour.trial.flights for hour in hours),
        "failed_hours": len(results) - len(hours),
        "flights": sum(hour.trial.flights for hour in hours),
        "placed": sum(hour.trial.placed for hour in hours),
        "compared": sum(saving.arrivals for saving in savings),
    }
    if baseline_kg := sum(saving.baseline_kg for saving in savings):
        saved_kg = sum(saving.saved_kg for saving in savings)
        totals |= {"saved_kg": saved_kg, "saved_share": saved_kg / baseline_kg}
    return totals


def _finding(designs: Mapping[str, Sequence[Hour | Failure]]) -> str:
    parts = []
    for name, hours in designs.items():
        totals = _totals(hours)
        text = f"{name} places {totals['placed']:,} of {counted(int(totals['flights']), 'flight')}"
        text += f" ({counted(int(totals['failed_hours']), 'hour')} failed)" if totals["failed_hours"] else ""
        if (share := totals.get("saved_share")) is not None:
            text += f" and burns {abs(share):.1%} {'less' if share >= 0 else 'more'} fuel than {_baseline(hours)}"
        parts.append(text)
    return f"Over {counted(len(next(iter(designs.values()))), 'hour')}, {'; '.join(parts)}."


def _baseline(hours: Sequence[Hour | Failure]) -> str:
    first_come = {hour.saving.baseline == FIRST_COME for hour in hours if isinstance(hour, Hour) and hour.saving}
    return " or ".join("first come, first served" if is_so else "was flown" for is_so in sorted(first_come))


def _midnight(time: float) -> float:
    return time // DAY_S * DAY_S


def _charts(records: Sequence[Record], starts: Sequence[float], designs: Sequence[str]) -> Iterator[Chart]:
    midnight = _midnight(starts[0])
    unit, unit_s = ("Hours", HOUR_S) if starts[-1] - midnight < 3 * DAY_S else ("Days", DAY_S)
    x_label = f"{unit} from {iso_time(midnight)[:10]} 00:00 UTC"
    gaps = np.flatnonzero(np.diff(starts) > HOUR_S) + 1

    def curve(name: str, design: str, y: str, role: int) -> Curve:
        x, values = line((record for record in records if record["design"] == design), "since_s", y, 1 / unit_s)
        broken = np.insert(x, gaps, np.nan), np.insert(values, gaps, np.nan)
        return Curve(name, [broken], role, marks="dots" if len(starts) <= MOST_DOTS else "")

    traffic = [curve(y.capitalize(), designs[0], y, role) for role, y in ((2, "arrivals"), (3, "departures"))]
    yield Chart("traffic", "Traffic", x_label, "Flights an hour", traffic, y_covers=(0,))
    measures = (
        ("left_out", "Flights left out", "Flights an hour"),
        ("saved_each_kg", "Fuel saved for an arrival", "kg"),
        ("mean_delay_s", "Mean delay, either way", "s"),
    )
    for y, title, y_label in measures:
        curves = [
            curve(_shortened(design) if len(designs) > 1 else "", design, y, role)
            for role, design in enumerate(designs)
        ]
        curves += unproven(records, "since_s", y, 1 / unit_s) if y == "left_out" and len(starts) <= MOST_DOTS else []
        yield Chart(y, title, x_label, y_label, curves, y_covers=(0,))


def _shortened(name: str) -> str:
    """For the key of a chart. Designs tend to differ at the ends of their names."""
    return name if len(name) <= 18 else f"{name[:8]}…{name[-9:]}"


def _notes(study: BatchStudy, project: Project) -> Iterator[str]:
    if study.resumed:
        yield f"{study.resumed} of {counted(len(study.hours), 'result')} came from an earlier run with the same inputs."
    if study.outdated:
        yield f"The inputs of {counted(study.outdated, 'earlier result')} have changed, so each was solved again."
    yield from failure_notes({f"{case.design} at {iso_time(case.start)}": hour for case, hour in study.hours.items()})
    trials = [hour if isinstance(hour, Failure) else hour.trial for hour in study.hours.values()]
    yield from proof_notes(trials, study.time_limit_s, "solve")
    yield "Each hour is planned alone, so flights on either side of a full hour are not kept apart."
    yield "Fuel is net of the shifts, and over the arrivals that a design places and that can be compared."
    if project.traffic.tracks:
        calm = "" if project.conditions.weather_file or project.conditions.winds else ", with no wind given"
        yield f"Flown fuel is estimated from the tracks{calm}. The report on one hour says how far to trust it."
