"""The robustness study in words, tables and charts."""

from collections.abc import Iterator, Mapping, Sequence

from tmadesk.analysis.studies.pool import Failure
from tmadesk.analysis.studies.robustness import Robustness, RobustnessStudy
from tmadesk.files.report.chart import Band, Chart, Curve
from tmadesk.files.studies.common import STATUS, failure_notes, line, proof_notes, trial_record, unproven
from tmadesk.files.studies.outcome import Column, Outcome, Record, Sheet
from tmadesk.model.project import Project
from tmadesk.model.units import FT, KT, NM
from tmadesk.model.wording import counted

AIM = 0.05
"""The finding names the least buffer that brings the chance of lost spacing down to this."""
BUFFER = "Buffer, s"


def _chance_columns(name: str) -> Iterator[Column]:
    yield Column(f"{name}_loss_chance", f"{name.capitalize()} lost, %", 3)
    yield from (Column(f"{name}_loss_chance_{end}", digits=3) for end in ("low", "high", "per_run"))


COLUMNS = (
    Column("buffer_s", BUFFER),
    *_chance_columns("spacing"),
    *_chance_columns("separation"),
    Column("separation_loss_as_planned", digits=3),
    Column("runs"),
    Column("flights"),
    Column("placed", "Placed"),
    Column("extra_fuel_kg", "Extra fuel, kg", 1),
    Column("mean_delay_s", "Mean delay, s", 1),
    Column("mean_shift_s", digits=1),
    Column("cost_per_arrival", digits=1),
    Column("cost_unit"),
    *STATUS,
)


def outcome(study: RobustnessStudy, project: Project) -> Outcome:
    flown = {s: found for s, found in study.buffers.items() if isinstance(found, Robustness) and found.spacing}
    base = next(iter(flown.values()), None)
    records = [{"buffer_s": s, "runs": study.runs, **_record(found, base)} for s, found in study.buffers.items()]
    sheet, charts = Sheet(COLUMNS, records), list(_charts(records, project))
    return Outcome(_finding(flown), sheet.short, sheet, charts, list(_notes(study, flown, project)))


def _record(found: Robustness | Failure, base: Robustness | None) -> Record:
    if isinstance(found, Failure):
        return trial_record(found)
    record = dict(trial_record(found.trial))
    for name, chance in (("spacing", found.spacing), ("separation", found.separation)):
        if chance is not None:
            values = {"": chance.per_flight, "_low": chance.low, "_high": chance.high, "_per_run": chance.per_run}
            record |= {f"{name}_loss_chance{end}": value for end, value in values.items()}
    extra_kg = found.extra_fuel_kg(base) if base else None
    return record | {"separation_loss_as_planned": found.separation_as_planned, "extra_fuel_kg": extra_kg}


def _finding(flown: Mapping[float, Robustness]) -> str:
    chances = {buffer_s: found.spacing.per_flight for buffer_s, found in flown.items() if found.spacing}
    if not chances:
        return "No arrival was placed with any buffer, so there was nothing to disturb."
    first_s = min(chances)
    chosen_s = min(chances, key=lambda buffer_s: (max(chances[buffer_s], AIM), buffer_s))
    text = f"With {f'a buffer of {first_s:g} s' if first_s else 'no buffer'} an arrival has a chance of "
    base, chosen = flown[first_s], flown[chosen_s]
    assert base.separation and chosen.separation
    text += f"{chances[first_s]:.1%} of losing its spacing and {base.separation.per_flight:.1%} of losing separation"
    if chosen_s == first_s:
        return f"{text}." if chances[first_s] <= AIM else f"{text}, and no buffer that was tried lowers the first."
    text += f"; {chosen_s:g} s makes that {chances[chosen_s]:.1%} and {chosen.separation.per_flight:.1%}"
    fewer = base.trial.placed - chosen.trial.placed
    change = f"{counted(abs(fewer), 'flight')} {'fewer' if fewer > 0 else 'more'}" if fewer else "as many flights"
    text += f", with {change} placed"
    if (extra_kg := chosen.extra_fuel_kg(base)) is not None:
        text += f" and {abs(extra_kg):.0f} kg {'more' if extra_kg >= 0 else 'less'} fuel an arrival"
    return text + "."


def _audit(project: Project) -> str:
    return f"{project.rules.audit_distance_m / NM:g} NM and {project.rules.audit_height_m / FT:.0f} ft"


def _charts(records: Sequence[Record], project: Project) -> Iterator[Chart]:
    curves, bands = [], []
    for role, (kind, name) in enumerate((("spacing", "Spacing in time"), ("separation", _audit(project)))):
        ends = (f"{kind}_loss_chance{end}" for end in ("", "_low", "_high"))
        middle, (x, low), (_, high) = (line(records, "buffer_s", y, y_scale=100) for y in ends)
        curves.append(Curve(name, [middle], role, marks="dots"))
        bands.append(Band(x, low, high, role))
    yield Chart("chance", "Chance that an arrival is in a loss", BUFFER, "%", curves, bands, y_covers=(0,))
    costs = (
        ("placed", "Flights placed", "Flights"),
        ("extra_fuel_kg", "Extra fuel for an arrival", "kg"),
        ("mean_delay_s", "Mean delay, either way", "s"),
    )
    for y, title, unit in costs:
        curves = [Curve("", [line(records, "buffer_s", y)], marks="dots"), *unproven(records, "buffer_s", y)]
        yield Chart(y, title, BUFFER, unit, curves, y_covers=(0,))


def _notes(study: RobustnessStudy, flown: Mapping[float, Robustness], project: Project) -> Iterator[str]:
    yield from failure_notes({f"a buffer of {buffer_s:g} s": found for buffer_s, found in study.buffers.items()})
    trials = [found if isinstance(found, Failure) else found.trial for found in study.buffers.values()]
    yield from proof_notes(trials, study.time_limit_s)
    yield (
        f"Each schedule was flown {study.runs} times with errors of {study.entry_error_s:g} s at the entry and "
        f"{study.wind_error_mps / KT:g} kt of wind (standard deviations) that nobody corrects: a loss is a moment when "
        "a controller would have to act."
    )
    yield f"Spacing is lost under the rules' time without the buffer, and separation under {_audit(project)}."
    if as_planned := max((found.separation_as_planned or 0.0 for found in flown.values()), default=0.0):
        yield f"Even with no error up to {as_planned:.0%} of the arrivals lose separation where the plan sets no time."
    if len({found.trial.placed for found in flown.values()}) > 1:
        yield "Flights that a buffer leaves out are not flown, which lowers the chance for the rest."
