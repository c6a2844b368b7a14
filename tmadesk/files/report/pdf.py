"""A report as A4 pages."""

import html
import io
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib as mpl
from reportlab import platypus, rl_config
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from tmadesk.files.report.blocks import Block, Bullets, Figures, Report, Section, Table, Text, Tiles
from tmadesk.files.report.chart import Figure
from tmadesk.files.report.drawing import size_in
from tmadesk.files.report.style import AFTER, INK, MUTED, RULE, TINT, VERDICT_COLOURS, plain

MARGIN = 17 * mm
_PADDING = 6  # inside the frame of reportlab's page template
WIDTH = A4[0] - 2 * MARGIN
FONT, BOLD = "DejaVuSans", "DejaVuSans-Bold"
CELL_SIZE = 7.5

_BODY = ParagraphStyle("body", fontName=FONT, fontSize=8.5, leading=12, textColor=INK, spaceAfter=5)
_TITLE = ParagraphStyle("title", _BODY, fontName=BOLD, fontSize=19, leading=23)
_SUBTITLE = ParagraphStyle("subtitle", _BODY, fontSize=10, leading=14, textColor=MUTED, spaceAfter=0)
_HEADING = ParagraphStyle("heading", _BODY, fontName=BOLD, fontSize=12, leading=16, textColor=AFTER, spaceBefore=12)
_LEAD = ParagraphStyle("lead", _BODY, fontSize=11, leading=15.5, spaceAfter=9)
_BULLET = ParagraphStyle("bullet", _BODY, leftIndent=10, bulletFontName=FONT, bulletFontSize=8.5, spaceAfter=3)
_CELL = ParagraphStyle("cell", _BODY, fontSize=CELL_SIZE, leading=9.5, spaceAfter=0)

Png = Callable[[Figure], bytes]


def pdf(report: Report, png: Png) -> bytes:
    _register_fonts()
    rl_config.useA85 = False  # which would make the figures a quarter larger, and take seconds
    story = [_paragraph(report.title, _TITLE), _paragraph(report.subtitle, _SUBTITLE)]
    for section in report.sections:
        story += _section(section, png)

    def footer(canvas: Any, _: object) -> None:
        canvas.setFont(FONT, 7)
        canvas.setFillColor(MUTED)
        canvas.drawString(MARGIN, 10 * mm, report.footer)
        canvas.drawRightString(A4[0] - MARGIN, 10 * mm, str(canvas.getPageNumber()))

    data = io.BytesIO()
    margins = {f"{side}Margin": MARGIN - _PADDING for side in ("left", "right", "top", "bottom")}
    about = {"title": plain(report.title), "subject": plain(report.subtitle), "author": "", "creator": "tmadesk"}
    pages = platypus.SimpleDocTemplate(data, pagesize=A4, initialFontName=FONT, **about, **margins)
    pages.build(story, onFirstPage=footer, onLaterPages=footer)
    return data.getvalue()


@cache
def _register_fonts() -> None:
    """The figures' own font, which also has the Greek and Cyrillic letters that the PDF standard's fonts lack."""
    for name in (FONT, BOLD):
        pdfmetrics.registerFont(TTFont(name, str(Path(mpl.get_data_path(), "fonts", "ttf", f"{name}.ttf"))))


def _paragraph(text: str, style: ParagraphStyle, **options: str) -> platypus.Paragraph:
    return platypus.Paragraph(html.escape(plain(text), quote=False), style, **options)


def _section(section: Section, png: Png) -> list[platypus.Flowable]:
    """It starts on a new page unless its heading and the start of its first table or figure fit on this one."""
    body = [flowable for block in section.blocks for flowable in _block(block, png)]
    needed = 40.0
    for flowable in body[:3]:
        needed += flowable.wrap(WIDTH, A4[1])[1]
        if isinstance(flowable, platypus.Table):
            break
    fits_a_page = needed < A4[1] - 2 * MARGIN
    return [platypus.CondPageBreak(needed if fits_a_page else 50 * mm), _paragraph(section.title, _HEADING), *body]


def _block(block: Block, png: Png) -> Iterator[platypus.Flowable]:
    match block:
        case Text(text, is_lead):
            yield _paragraph(text, _LEAD if is_lead else _BODY)
        case Bullets(items):
            yield from (_paragraph(item, _BULLET, bulletText="•") for item in items)
        case Tiles():
            yield _tiles(block)
        case Table():
            yield _table(block)
        case Figures(figures):
            for first in range(0, len(figures), 2):
                images = [_image(figure, png) for figure in figures[first : first + 2]]
                style = [("VALIGN", *_ALL, "TOP"), *_padding(0, 2)]
                yield platypus.Table([images], [WIDTH / 2] * len(images), style=style, hAlign="LEFT", spaceAfter=3)


_ALL = ((0, 0), (-1, -1))


def _padding(across: float, down: float) -> list[tuple[object, ...]]:
    sides = {"LEFT": across, "RIGHT": across, "TOP": down, "BOTTOM": down}
    return [("FONTNAME", *_ALL, FONT), *((f"{side}PADDING", *_ALL, size) for side, size in sides.items())]


def _image(figure: Figure, png: Png) -> platypus.Image:
    width, height = size_in(figure)
    return platypus.Image(io.BytesIO(png(figure)), WIDTH / 2, WIDTH / 2 * height / width)


def _tiles(block: Tiles) -> platypus.Table:
    def lines(label: str, value: str, detail: str, colour: str) -> list[platypus.Paragraph]:
        large = ParagraphStyle("value", _CELL, fontName=BOLD, fontSize=16, leading=22, textColor=colour)
        small = ParagraphStyle("detail", _CELL, textColor=MUTED)
        return [_paragraph(label, _CELL), _paragraph(value, large), _paragraph(detail, small)]

    cells = [lines(tile.label, tile.value, tile.detail, VERDICT_COLOURS[tile.verdict]) for tile in block.tiles]
    style = [("BACKGROUND", *_ALL, TINT), ("INNERGRID", *_ALL, 4, "white"), ("VALIGN", *_ALL, "TOP"), *_padding(8, 7)]
    return platypus.Table([cells], [WIDTH / len(cells)] * len(cells), style=style, spaceAfter=8)


def _table(table: Table) -> platypus.Table:
    words = table.text_columns
    style = [
        *_padding(3, 2),
        ("FONT", *_ALL, FONT, CELL_SIZE, 9.5),
        ("TEXTCOLOR", *_ALL, INK),
        ("VALIGN", *_ALL, "TOP"),
    ]
    style += [("ALIGN", (words, 0), (-1, -1), "RIGHT"), ("LINEBELOW", *_ALL, 0.25, RULE)]
    rows: list[list[Any]] = []
    if table.header:
        rows.append([plain(title) for title in table.header])
        style += [("FONT", (0, 0), (-1, 0), BOLD, 7, 9.5), ("LINEBELOW", (0, 0), (-1, 0), 0.6, INK)]
    for at, row in enumerate(table.rows, len(rows)):
        if len(row.cells) == 1:
            rows.append([plain(row.cells[0]), *[""] * (len(table.widths) - 1)])
            style += [("FONTNAME", (0, at), (0, at), BOLD), ("BACKGROUND", (0, at), (-1, at), TINT)]
        else:
            rows.append([*(_paragraph(text, _CELL) for text in row.cells[:words]), *row.cells[words:]])
            style += [("TEXTCOLOR", (-2, at), (-1, at), VERDICT_COLOURS[row.verdict])] if row.verdict else []
    widths = [WIDTH * width / sum(table.widths) for width in table.widths]
    return platypus.LongTable(rows, widths, style=style, repeatRows=int(bool(table.header)), splitInRow=1, spaceAfter=8)
