"""What the studies ask of a worker, which starts processes of its own for the trials."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from tmadesk.analysis.studies.options import Options
from tmadesk.files.problem import load_weather
from tmadesk.files.report.chart import Chart
from tmadesk.files.studies.outcome import Outcome
from tmadesk.files.studies.running import open_pool, run_study
from tmadesk.model.progress import Listener
from tmadesk.model.project import Project, Variant


def study(
    name: str,
    project: Project,
    options: Options,
    listener: Listener,
    designs: Sequence[Variant] = (),
    recording: Sequence[Path] = (),
    journal: Path | None = None,
) -> Outcome:
    """A `recording` replaces the project's traffic, and may be far longer than the window would care to draw."""
    summary: list[str] = []
    if recording:
        from tmadesk.files.readers import read_traffic  # slow to import

        weather = load_weather(project.conditions, project.airspace)
        imported = read_traffic(recording, project.airspace, weather=weather, listener=listener)
        project, summary = replace(project, traffic=imported.traffic, wishes=()), list(imported.summary.lines())
    with open_pool(options, listener) as pool:
        outcome = run_study(name, project, options, pool, designs, journal)
    return replace(outcome, notes=[*outcome.notes, *summary])


def write_plot(charts: Sequence[Chart], path: Path) -> None:
    from tmadesk.files.report.drawing import write_figures  # slow to import

    write_figures(charts, path)
