"""Writing a report, or its figures as files of their own."""

from collections.abc import Callable
from pathlib import Path

from tmadesk.files.atomic import write_atomically
from tmadesk.files.report.blocks import Report
from tmadesk.files.report.chart import Figure
from tmadesk.files.report.contents import report_of
from tmadesk.files.report.drawing import Format, rendered
from tmadesk.files.report.findings import Findings
from tmadesk.files.report.pdf import pdf
from tmadesk.files.report.web_page import web_page
from tmadesk.model.errors import InputError
from tmadesk.model.progress import Listener, Progress, ignore


def check_report_name(path: Path) -> None:
    """So that a wrong name is refused before the work, not after it."""
    if path.suffix.lower() not in (".html", ".htm", ".pdf"):
        raise InputError(f"{path}: the name of a report must end in .html or .pdf")
    if not path.parent.is_dir():
        raise InputError(f"{path}: cannot be written: there is no folder {path.parent}")


def write_report(found: Findings, path: Path, listener: Listener = ignore) -> None:
    """As a PDF or a web page, by the file's suffix."""
    check_report_name(path)
    report = report_of(found)
    if path.suffix.lower() == ".pdf":
        write_atomically(path, pdf(report, _painter(report, "png", listener)))
    else:
        write_atomically(path, web_page(report, _painter(report, "svg", listener)))


def write_plots(found: Findings, folder: Path, listener: Listener = ignore) -> int:
    """Every figure of the report, as PNG and as SVG. Returns the number of figures."""
    try:
        folder.mkdir(exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be made a folder: {error.strerror or error}") from error
    report = report_of(found)
    png = _painter(report, "png", listener)
    for figure in report.figures:
        write_atomically(folder / f"{figure.key}.png", png(figure))
        write_atomically(folder / f"{figure.key}.svg", rendered(figure, "svg"))
    return len(report.figures)


def _painter(report: Report, format: Format, listener: Listener) -> Callable[[Figure], bytes]:
    figures = report.figures

    def paint(figure: Figure) -> bytes:
        listener(Progress("Drawing figures", figures.index(figure) / len(figures)))
        return rendered(figure, format)

    return paint
