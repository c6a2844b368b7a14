"""From a project to a finished study, for the command line and the window."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from tmadesk.analysis.studies.batch import batch_study
from tmadesk.analysis.studies.capacity import capacity_study
from tmadesk.analysis.studies.cluster import ClusterPool
from tmadesk.analysis.studies.horizon import horizon_study
from tmadesk.analysis.studies.options import Options
from tmadesk.analysis.studies.pool import LocalPool, Pool
from tmadesk.analysis.studies.robustness import robustness_study
from tmadesk.analysis.studies.shift import shift_study
from tmadesk.files.problem import load_problem
from tmadesk.files.studies import batch, capacity, horizon, robustness, shift
from tmadesk.files.studies.journal import Journal
from tmadesk.files.studies.outcome import Outcome
from tmadesk.model.progress import Listener
from tmadesk.model.project import Project, Variant


def open_pool(options: Options, listener: Listener) -> Pool:
    return ClusterPool(options.scheduler, listener) if options.scheduler else LocalPool(options.workers, listener)


def run_study(
    name: str,
    project: Project,
    options: Options,
    pool: Pool,
    designs: Sequence[Variant] = (),
    journal: Path | None = None,
) -> Outcome:
    """`name` is one of `STUDIES`. Only a batch has `designs` and a `journal`."""
    problem = load_problem(project)
    if name == "shift":
        outcome = shift.outcome(shift_study(problem, options, pool), project.settings)
    elif name == "capacity":
        outcome = capacity.outcome(capacity_study(problem, options, pool))
    elif name == "robustness":
        outcome = robustness.outcome(robustness_study(problem, options, pool), project)
    elif name == "horizon":
        outcome = horizon.outcome(horizon_study(problem, options, pool), project.settings)
    else:
        store = None if journal is None else Journal(journal, project.conditions.bada_folder)
        outcome = batch.outcome(batch_study(problem, designs, options, pool, store), project)
    if any(record.get("unplanned") for record in outcome.sheet.records):  # a finding is quoted without its notes
        outcome = replace(outcome, finding=f"{outcome.finding} The time limit cut some trials short.")
    wishes = ["The wishes for single flights are set aside."] if project.wishes else []
    return replace(outcome, notes=[*outcome.notes, *wishes, *problem.notes])
