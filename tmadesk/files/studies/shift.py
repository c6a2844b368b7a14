"""The shift study in words, tables and charts."""

from collections.abc import Iterator, Sequence

from tmadesk.analysis.studies.shift import LIGHT_TYPE, ShiftStudy
from tmadesk.analysis.studies.trials import Trial
from tmadesk.files.report.chart import Chart, Curve
from tmadesk.files.studies.common import STATUS, failure_notes, line, proof_notes, trial_record, unproven
from tmadesk.files.studies.outcome import Column, Outcome, Record, Sheet
from tmadesk.model.project import Settings

COLUMNS = (
    Column("shift_s", "Shift, s"),
    Column("light_share", "Light, %", 2),
    Column("light_arrivals"),
    Column("flights", "Flights"),
    Column("placed", "Placed"),
    Column("cost_per_arrival", "Cost an arrival", 1),
    Column("cost_unit"),
    Column("mean_shift_s", "Mean shift, s", 1),
    Column("mean_delay_s", digits=1),
    Column("found_at_shift_s"),
    *STATUS,
)


def outcome(study: ShiftStudy, settings: Settings) -> Outcome:
    records: list[Record] = [
        {"shift_s": c.shift_s, "light_share": c.light / study.arrivals, "light_arrivals": c.light}
        | {"found_at_shift_s": c.found_at_s, **trial_record(c.trial)}
        for c in study.cases
    ]
    unit = next((c.trial.cost_unit for c in study.cases if isinstance(c.trial, Trial) and c.trial.cost_unit), "")
    sheet = Sheet(COLUMNS, records)
    return Outcome(
        _finding(study), sheet.short, sheet, list(_charts(records, unit)), list(_notes(study, settings, unit))
    )


def _finding(study: ShiftStudy) -> str:
    text = f"With the traffic's own {study.own_light / study.arrivals:.0%} of light arrivals, "
    text += f"{_least_shift(study, study.own_light)}"
    farthest = max((case.light for case in study.cases), key=lambda light: abs(light - study.own_light))
    if farthest != study.own_light:
        text += f"; with {farthest / study.arrivals:.0%}, {_least_shift(study, farthest)}"
    return text + "."


def _least_shift(study: ShiftStudy, light: int) -> str:
    trials = {c.shift_s: c.trial for c in study.cases if c.light == light and isinstance(c.trial, Trial)}
    if not trials:
        return "no trial gave a result"
    shift_s, best = max(trials.items(), key=lambda item: (item[1].placed, -item[0]))
    if best.placed < best.flights:
        return f"the most placed is {best.placed} of {best.flights} flights, from a shift of {shift_s:g} s"
    below = [trial for less_s, trial in trials.items() if less_s < shift_s]
    doubt = " (less was not ruled out)" if below and not below[-1].proven else ""
    return f"all {best.flights} flights fit from a shift of {shift_s:g} s{doubt}"


def _charts(records: Sequence[Record], unit: str) -> Iterator[Chart]:
    shares = list(dict.fromkeys(record["light_share"] for record in records))
    shifts = list(dict.fromkeys(record["shift_s"] for record in records))
    some_shifts = shifts if len(shifts) <= 4 else [*shifts[:3], shifts[-1]]
    axes = [("shift_s", 1, "shift", "Allowed entry shift, s", "light_share", shares, "{:.0%} light")]
    if len(shares) > 1:
        axes.append(("light_share", 100, "light share", "Light arrivals, %", "shift_s", some_shifts, "±{:g} s"))
    measures = ("placed", "Flights placed", "Flights"), ("cost_per_arrival", "Cost of an arrival", unit.split(",")[0])
    for x, scale, by, x_label, series, values, name in axes:
        for y, title, y_label in measures:
            groups = {value: [record for record in records if record[series] == value] for value in values}
            curves = [
                Curve(name.format(value), [line(group, x, y, scale)], index, marks="dots")
                for index, (value, group) in enumerate(groups.items())
            ]
            curves += unproven((record for group in groups.values() for record in group), x, y, scale)
            yield Chart(f"{y}-by-{x}", f"{title}, by {by}", x_label, y_label, curves)


def _notes(study: ShiftStudy, settings: Settings, unit: str) -> Iterator[str]:
    yield from failure_notes({f"{c.shift_s:g} s with {c.light} light arrivals": c.trial for c in study.cases})
    yield from proof_notes([case.trial for case in study.cases], study.time_limit_s)
    if borrowed := sum(case.found_at_s is not None for case in study.cases):
        yield f"For {borrowed} of them the schedule of a smaller shift stands in, as it is better than any found."
    yield f"Cost is the objective ({unit}) over the placed arrivals, so it can rise as more flights fit."
    if study.cases[-1].light > study.own_light:
        yield f"Arrivals that are made light fly as {LIGHT_TYPE}, a light jet."
    if settings.method == "rta":
        yield "The shift is the most that a required time may lie from the estimate, inside the flight's own window."
    elif settings.horizon_m is not None:
        yield "The project's horizon is set aside, so that all flights have the same shift."
