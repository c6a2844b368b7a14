"""A report as one HTML file that needs no other, and runs no script."""

import html
from base64 import b64encode
from collections.abc import Callable, Iterator

from tmadesk.files.report.blocks import Block, Bullets, Figures, Report, Table, Text, Tiles
from tmadesk.files.report.chart import Figure
from tmadesk.files.report.style import AFTER, BETTER, INK, MUTED, RULE, TINT, WORSE, plain

_STYLE = f"""
body {{ font: 15px/1.5 system-ui, "Segoe UI", sans-serif; color: {INK}; background: white;
  max-width: 60rem; margin: 2.5rem auto; padding: 0 1.2rem; overflow-wrap: break-word; }}
h1 {{ font-size: 2rem; line-height: 1.2; margin: 0; }}
h2 {{ font-size: 1.25rem; color: {AFTER}; border-bottom: 1px solid {RULE}; margin-top: 2.4rem; break-after: avoid; }}
header p, footer, small {{ color: {MUTED}; }}
nav a {{ color: {AFTER}; margin-right: 1rem; text-decoration: none; display: inline-block; }}
footer {{ margin-top: 3rem; font-size: .85rem; }}
.lead {{ font-size: 1.2rem; }}
.tiles, .figures {{ display: flex; flex-wrap: wrap; justify-content: space-between; margin: 1rem 0; }}
.tiles div {{ background: {TINT}; border-radius: 6px; padding: .7rem .9rem; flex: 1 1 9rem; margin: 3px; }}
.tiles b {{ display: block; font-size: 1.6rem; }}
.figures img {{ width: 49%; align-self: start; margin-bottom: .8rem; }}
table {{ border-collapse: collapse; width: 100%; font-size: .9rem; font-variant-numeric: tabular-nums; }}
th, td {{ padding: .2rem .5rem; text-align: left; vertical-align: top; border-bottom: 1px solid {TINT}; }}
thead th {{ border-bottom: 1px solid {INK}; }}
tbody th {{ background: {TINT}; }}
.number {{ text-align: right; white-space: nowrap; }}
.better {{ color: {BETTER}; }}
.worse {{ color: {WORSE}; }}
@media (max-width: 40rem) {{ .figures img {{ width: 100%; }} section {{ overflow-x: auto; }} }}
@media print {{ nav {{ display: none; }} body {{ font-size: 10pt; margin: 0; }} }}
"""


def web_page(report: Report, svg: Callable[[Figure], bytes]) -> str:
    links = (f'<a href="#s{index}">{_text(section.title)}</a>' for index, section in enumerate(report.sections))
    lines = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{_text(report.title)}</title>\n<style>{_STYLE}</style>\n</head>\n<body>",
        f"<header><h1>{_text(report.title)}</h1><p>{_text(report.subtitle)}</p><nav>{' '.join(links)}</nav></header>",
    ]
    for index, section in enumerate(report.sections):
        body = (line for block in section.blocks for line in _block(block, svg))
        lines += [f'<section id="s{index}"><h2>{_text(section.title)}</h2>', *body, "</section>"]
    return "\n".join([*lines, f"<footer>{_text(report.footer)}</footer>\n</body>\n</html>\n"])


def _text(text: str) -> str:
    return html.escape(plain(text))


def _block(block: Block, svg: Callable[[Figure], bytes]) -> Iterator[str]:
    match block:
        case Text(text, is_lead):
            yield ('<p class="lead">' if is_lead else "<p>") + f"{_text(text)}</p>"
        case Bullets(items) if items:
            yield from ("<ul>", *(f"<li>{_text(item)}</li>" for item in items), "</ul>")
        case Tiles(tiles):
            yield '<div class="tiles">'
            for tile in tiles:
                value = f'<b class="{tile.verdict}">{_text(tile.value)}</b>'
                yield f"<div>{_text(tile.label)}{value}<small>{_text(tile.detail)}</small></div>"
            yield "</div>"
        case Table():
            yield from _table(block)
        case Figures(figures):
            yield '<div class="figures">'
            for figure in figures:
                data = b64encode(svg(figure)).decode()
                yield f'<img alt="{_text(figure.title)}" src="data:image/svg+xml;base64,{data}">'
            yield "</div>"


def _table(table: Table) -> Iterator[str]:
    count = len(table.widths)

    def cell(tag: str, index: int, text: str, verdict: str = "") -> str:
        classes = ["number"] * (index >= table.text_columns) + [verdict] * (bool(verdict) and index >= count - 2)
        attribute = f' class="{" ".join(classes)}"' if classes else ""
        return f"<{tag}{attribute}>{_text(text)}</{tag}>"

    yield "<table>" + "".join(f'<col style="width:{width / sum(table.widths):.0%}">' for width in table.widths)
    if table.header:
        yield f"<thead><tr>{''.join(cell('th', *titled) for titled in enumerate(table.header))}</tr></thead>"
    yield "<tbody>"
    for row in table.rows:
        if len(row.cells) == 1:
            yield f'<tr><th colspan="{count}">{_text(row.cells[0])}</th></tr>'
        else:
            yield f"<tr>{''.join(cell('td', index, text, row.verdict) for index, text in enumerate(row.cells))}</tr>"
    yield "</tbody></table>"
