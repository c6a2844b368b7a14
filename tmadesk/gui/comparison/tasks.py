"""What the comparison asks of the workers. Each project has its schedule."""

from pathlib import Path

from tmadesk.analysis.comparison import Comparison, compare_with_baseline
from tmadesk.files.problem import load_problem
from tmadesk.files.report.findings import Findings, Noise, compared_noise, findings
from tmadesk.model.progress import Listener
from tmadesk.model.project import Project


def comparison(project: Project, listener: Listener) -> Comparison:
    assert project.schedule is not None
    return compare_with_baseline(load_problem(project), project.schedule, listener)


def noise(project: Project, compared: Comparison, listener: Listener) -> Noise:
    return compared_noise(load_problem(project), compared, listener=listener)


def report(project: Project, path: Path, listener: Listener) -> str:
    from tmadesk.files.report.writing import check_report_name, write_report  # slow to import

    check_report_name(path)
    write_report(_findings(project, listener), path, listener)
    return f"Wrote {path}"


def plots(project: Project, folder: Path, listener: Listener) -> str:
    from tmadesk.files.report.writing import write_plots

    return f"Wrote {write_plots(_findings(project, listener), folder, listener)} plots in {folder}"


def _findings(project: Project, listener: Listener) -> Findings:
    assert project.schedule is not None
    return findings(load_problem(project), project.schedule, listener)
