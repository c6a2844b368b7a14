"""The report's findings, in the order that a reader wants them. The basis follows them."""

from collections.abc import Iterator, Sequence

from tmadesk import __version__
from tmadesk.analysis.comparison import Comparison
from tmadesk.analysis.headline import LOSS_FIGURES, Row, figure, grouped, headline, key_rows, loss_figures, verdict
from tmadesk.analysis.noise.exposure import LEVELS_DB
from tmadesk.files.report import basis, charts, maps
from tmadesk.files.report.blocks import Block, Bullets, Figures, Report, Section, Table, TableRow, Text, Tile, Tiles
from tmadesk.files.report.chart import Backdrop
from tmadesk.files.report.findings import Findings
from tmadesk.model.units import FT, NM

LOSSES_LISTED = 25
"""Of each set."""


def report_of(found: Findings) -> Report:
    project, comparison = found.problem.project, found.comparison
    under = maps.backdrop(project.airspace)
    sections = [
        Section("Summary", list(_summary(found, under))),
        Section("The measures", [_measures_table(comparison, headline(comparison))]),
        Section("Flight efficiency", list(_efficiency(comparison))),
        Section("Sequencing", list(_sequencing(comparison, under))),
        Section("Noise", list(_noise(found, under))),
        Section("Separation", list(_separation(found))),
        *basis.sections(found),
    ]
    subtitle = f"{comparison.after.name} against {comparison.before.name.lower()} · {basis.period(project)}"
    footer = f"tmadesk {__version__}. A design study, not certified for operations."
    return Report(project.name, subtitle, sections, footer)


def _summary(found: Findings, under: Backdrop) -> Iterator[Block]:
    comparison = found.comparison
    yield Text(verdict(comparison), is_lead=True)
    yield Tiles([Tile(*row.tile, row.verdict) for row in key_rows(comparison)])
    yield Figures(maps.track_maps(comparison, found.problem.project.airspace, under))
    yield Bullets([f"Traffic: {basis.traffic(found.problem.project)}", basis.status(found.schedule), *comparison.notes])


def _measures_table(comparison: Comparison, rows: Sequence[Row]) -> Table:
    lines: list[TableRow] = []
    for group, members in grouped(rows):
        lines += [TableRow([group]), *(TableRow(row.cells, row.verdict) for row in members)]
    return Table(("", comparison.before.name, comparison.after.name, "Difference", ""), lines, (3.2, 1, 1, 1, 0.8))


def _efficiency(comparison: Comparison) -> Iterator[Block]:
    yield Text(
        "Each dot or line is one flight. A box holds the middle half of them, with a bar at the median. Flight is "
        "level under 300 ft/min; the first 30 s of each spell and the cruise do not count. A planned flight "
        "holds the altitude at which it entered until its idle descent begins."
    )
    yield Figures(charts.box_plots(comparison))
    yield Figures(charts.profiles(comparison))


def _sequencing(comparison: Comparison, under: Backdrop) -> Iterator[Block]:
    yield Text(
        "The minimum time to final is the least time that any flight needed from a cell of 1 NM to the end point. "
        "Spacing deviation is how far a flight and its leader still are from their final spacing. Pressure counts the "
        "aircraft within a minute of the same time to final; 1 is an orderly queue. Metering effort is the part of "
        "the peak flow that must be smoothed out before final."
    )
    yield Figures([*maps.heat_maps(comparison, under), *charts.sequence_charts(comparison)])


def _noise(found: Findings, under: Backdrop) -> Iterator[Block]:
    comparison, noise = found.comparison, found.noise
    yield Bullets(noise.notes)
    changes = (maps.change_map(comparison, noise, metric, under) for metric in ("lden", "sel"))
    yield Figures([*maps.noise_maps(comparison, noise, "lden", under), *changes])
    if rows := [row for metric in LEVELS_DB for row in noise.rows(metric)]:
        yield _measures_table(comparison, rows)
    yield Figures([one for metric in ("sel", "lamax") for one in maps.noise_maps(comparison, noise, metric, under)])


def _separation(found: Findings) -> Iterator[Block]:
    project, sides = found.problem.project, found.comparison.sides
    rules, flights = project.rules, project.traffic.flight
    sentences = [
        f"A loss is a spell in which two of the compared arrivals are within {rules.audit_distance_m / NM:.3g} NM and "
        f"{rules.audit_height_m / FT:.0f} ft at once, unless both are on final approach.",
        *(f"{side.name}: {len(side.losses) or 'none'}." for side in sides),
    ]
    if sides[0].is_recorded and sides[0].losses:
        sentences.append("A loss in a recording may be an error of the recording, or a lawful reduced separation.")
    if sides[1].losses and project.settings.method == "rta":
        sentences.append("The plan spaces flights at the metering fix alone, so these are left to the controller.")
    elif sides[1].losses and not project.settings.remove_losses:
        sentences.append("The plan is spaced at its waypoints; the setting that removes losses does so between them.")
    yield Text(" ".join(sentences))
    rows = []
    for side in (side for side in sides if side.losses):
        closest = sorted(side.losses, key=lambda loss: loss.distance_m)[:LOSSES_LISTED]
        rows.append(TableRow([side.name + f": the closest {len(closest)}" * (len(closest) < len(side.losses))]))
        for loss in sorted(closest, key=lambda loss: loss.time):
            pair = f"{flights[loss.first].callsign} and {flights[loss.second].callsign}"
            sizes = (figure(*size) for size in loss_figures(loss))
            rows.append(TableRow([pair, basis.moment(project, loss.time), *sizes]))
    if rows:
        yield Table(("Flights", "Closest at", *LOSS_FIGURES), rows, (3, 1, 1, 1.1, 1))
