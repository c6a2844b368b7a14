"""The columns, curves and caveats that several studies have."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np

from tmadesk.analysis.studies.pool import Failure
from tmadesk.analysis.studies.trials import Trial
from tmadesk.files.report.chart import Curve, Line
from tmadesk.files.studies.outcome import Column, Record
from tmadesk.model.wording import counted

FAILED = "failed"
NAMED_FAILURES = 5
STATUS = (Column("status", "Status"), Column("proven", "Proven"), Column("solve_s", digits=1), Column("remark"))


def failure_record(failure: Failure) -> Record:
    return {"status": FAILED, "remark": failure.reason}


def trial_record(trial: Trial | Failure) -> Record:
    if isinstance(trial, Failure):
        return failure_record(trial)
    return {
        "flights": trial.flights,
        "placed": trial.placed,
        "cost_per_arrival": trial.cost,
        "cost_unit": trial.cost_unit,
        "mean_shift_s": trial.mean_shift_s,
        "mean_delay_s": trial.mean_delay_s,
        "status": trial.status,
        "proven": trial.proven,
        "solve_s": trial.solve_s,
        "unplanned": trial.unplanned,
        "remark": f"{counted(trial.unplanned, 'flight')} not planned in time" if trial.unplanned else None,
    }


def line(records: Iterable[Record], x: str, y: str, x_scale: float = 1.0, y_scale: float = 1.0) -> Line:
    """It is broken where a value is missing."""
    points = np.array([(record.get(x), record.get(y)) for record in records], dtype=float).reshape(-1, 2)
    return x_scale * points[:, 0], y_scale * points[:, 1]


def unproven(records: Iterable[Record], x: str, y: str, x_scale: float = 1.0, y_scale: float = 1.0) -> list[Curve]:
    """Rings around the points that a longer search might move."""
    doubtful = [record for record in records if record.get("proven") is False and record.get(y) is not None]
    return [Curve("Not proven", [line(doubtful, x, y, x_scale, y_scale)], 5, marks="rings")] if doubtful else []


def proof_notes(results: Sequence[Trial | Failure], time_limit_s: float, noun: str = "trial") -> Iterator[str]:
    trials = [trial for trial in results if isinstance(trial, Trial)]
    if doubtful := sum(not trial.proven for trial in trials):
        yield (
            f"{doubtful} of {counted(len(results), noun)} ended without proof, with a time limit of {time_limit_s:g} s "
            "each: a schedule with more flights or less cost may exist."
        )
    if cut_off := sum(trial.unplanned > 0 for trial in trials):
        yield (
            f"In {counted(cut_off, noun)} the time ran out before every flight was even planned, so the flights placed "
            "say little about the design. Raise the time limit, or study a shorter period."
        )


def failure_notes(results: Mapping[str, object]) -> Iterator[str]:
    """`results` are by the name of their trial."""
    failures = [(name, result) for name, result in results.items() if isinstance(result, Failure)]
    yield from (f"No result for {name}: {failure.reason}." for name, failure in failures[:NAMED_FAILURES])
    if len(failures) > NAMED_FAILURES:
        yield f"Nor is there one for {len(failures) - NAMED_FAILURES} more. The full table has the reasons."
