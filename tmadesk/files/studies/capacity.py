"""The capacity study in words, tables and charts."""

from collections.abc import Iterator, Sequence
from statistics import median

import numpy as np

from tmadesk.analysis.studies.capacity import MOST, Capacity, CapacityStudy
from tmadesk.analysis.studies.pool import Failure
from tmadesk.files.report.chart import Box, Chart, Curve, Line
from tmadesk.files.studies.common import failure_notes
from tmadesk.files.studies.outcome import Column, Outcome, Record, Sheet
from tmadesk.model.units import Floats
from tmadesk.model.wording import counted

COLUMNS = (
    Column("seed", "Seed"),
    Column("movements_per_hour", "Movements an hour"),
    Column("arrivals", "Arrivals"),
    Column("departures", "Departures"),
    Column("ruled_out_from", "Ruled out from"),
    Column("proven", "Proven"),
    Column("trials"),
    Column("undecided_trials", "Undecided trials"),
    Column("remark"),
)


def outcome(study: CapacityStudy) -> Outcome:
    found = [capacity for capacity in study.seeds.values() if isinstance(capacity, Capacity)]
    records = [{"seed": seed, **_record(capacity)} for seed, capacity in study.seeds.items()]
    sheet, charts = Sheet(COLUMNS, records), [_share_chart(found, study.own_peak), _spread_chart(found)]
    return Outcome(_finding(found, study.own_peak), sheet.short, sheet, charts, list(_notes(study, found)))


def _record(capacity: Capacity | Failure) -> Record:
    if isinstance(capacity, Failure):
        return {"remark": capacity.reason}
    return {
        "movements_per_hour": capacity.movements,
        "arrivals": capacity.arrivals,
        "departures": capacity.movements - capacity.arrivals,
        "ruled_out_from": capacity.ruled_out,
        "proven": capacity.proven,
        "trials": capacity.trials,
        "undecided_trials": capacity.undecided,
    }


def _finding(found: Sequence[Capacity], own_peak: int) -> str:
    counts = [capacity.movements for capacity in found]
    at_least = "" if all(capacity.proven for capacity in found) else "at least "
    spread = f"median of {len(counts)} seeds, from {min(counts)} to {max(counts)}" if len(counts) > 1 else "one seed"
    return (
        f"The design takes {at_least}{median(counts):g} movements an hour of this mix at random times ({spread}); "
        f"the traffic's busiest hour has {own_peak}."
    )


def _share_chart(found: Sequence[Capacity], own_peak: int) -> Chart:
    placed = np.array([capacity.movements for capacity in found], dtype=float)

    def shares(movements: Floats) -> Line:
        return movements, 100 * (placed >= movements[:, None]).mean(axis=1)

    curves = [
        Curve("All placed", [shares(np.arange(max(0, placed.min() - 3), placed.max() + 4))], marks="dots"),
        Curve("Busiest hour", [(np.full(2, float(own_peak)), np.array([0.0, 100.0]))], 1, dashed=True),
    ]
    if len(doubtful := placed[[not capacity.proven for capacity in found]]):
        curves.append(Curve("More may fit", [shares(doubtful)], 5, marks="rings"))
    return Chart("capacity", "Hours in which every flight fits", "Movements an hour", "Seeds, %", curves)


def _spread_chart(found: Sequence[Capacity]) -> Chart:
    movements, arrivals = np.array([(capacity.movements, capacity.arrivals) for capacity in found], dtype=float).T
    boxes = [Box("Movements", movements)]
    if (departures := movements - arrivals).any():
        boxes += [Box("Arrivals", arrivals, 2), Box("Departures", departures, 3)]
    return Chart("spread", "The most that fit, over the seeds", "In an hour", boxes=boxes)


def _notes(study: CapacityStudy, found: Sequence[Capacity]) -> Iterator[str]:
    yield from failure_notes({f"seed {seed}": capacity for seed, capacity in study.seeds.items()})
    if doubtful := sum(not capacity.proven and capacity.movements < MOST for capacity in found):
        yield (
            f"For {doubtful} of {counted(len(found), 'seed')} one more movement was neither placed nor ruled out, with "
            f"a time limit of {study.time_limit_s:g} s a trial: more may fit."
        )
    if any(capacity.movements == MOST for capacity in found):
        yield f"The search stops at {MOST} movements an hour."
    if study.unflyable:
        places = sorted({(f.entry if f.is_arrival else f.runway) or "no known place" for f in study.unflyable})
        yield (
            f"The mix lacks {counted(len(study.unflyable), 'flight')} from {', '.join(places)}, "
            "which the design cannot place even alone."
        )
    yield "Random times bunch, and the first bunch too many ends a seed. Evenly planned traffic can be denser."
    yield "Each hour has an empty sky before and after it, so this is a peak rate and not one to keep up all day."
