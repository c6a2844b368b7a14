"""What the findings rest on: inputs, assumptions, the solver's status, substitutions and each flight."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import PurePath

from tmadesk.analysis.comparison import Measured
from tmadesk.analysis.emissions import CO2_PER_FUEL
from tmadesk.analysis.fuel import CATCH_UP_M
from tmadesk.analysis.headline import NOTHING, figure
from tmadesk.files.report.blocks import Bullets, Section, Table, TableRow, Text
from tmadesk.files.report.findings import Findings
from tmadesk.flight.aircraft import LANDING_MASS_SHARE
from tmadesk.model.project import Conditions, Project
from tmadesk.model.schedule import Schedule
from tmadesk.model.traffic import WAKES
from tmadesk.model.units import FT, KT, NM, clock, iso_time

METHODS = {"point_merge": "Point merge", "tree": "Arrival trees", "rta": "Required times of arrival"}
OBJECTIVES = {
    "deviation": "least deviation from the estimated times",
    "shift_then_time": "least shift, then least time in the area",
    "fuel": "least fuel",
}
STATUSES = {
    "optimal": "The schedule is proven optimal",
    "feasible": "The schedule is valid, but not proven optimal",
    "partial": "The schedule is partial",
}

ASSUMPTIONS = (
    f"Every aircraft weighs {100 * LANDING_MASS_SHARE:.0f} % of its maximum landing mass, in both sets. Planned "
    "flights follow their routes exactly, at idle thrust but for level flight and the final approach. No pilot or "
    "weather adds error, so the plan's figures are the best that the design allows.",
    "No fuel was measured. That of a recorded track is what the same performance model needs to fly it, after "
    "smoothing and with the known wind taken out. One flight's figure may be off by a third; the difference between "
    "the sets is more certain than either total.",
    "A later entry is charged as that much more time in cruise, which is more than slowing down would cost. An earlier "
    f"one is charged as faster cruise over {CATCH_UP_M / NM:.0f} NM or more. A flight that reaches the boundary higher "
    "or faster than in the first set is charged the cruise fuel for that energy, and a lower one is credited.",
    f"A kilogram of fuel gives {CO2_PER_FUEL} kg of CO₂. NOx, CO and HC follow Boeing's Fuel Flow Method 2.",
    "Departures take runway time, but have no planned track: they are in no measure but the take-off delay.",
)


def sections(found: Findings) -> Iterator[Section]:
    project, schedule = found.problem.project, found.schedule
    inputs = Table((), [TableRow(cells) for cells in _inputs(project)], (1, 4.5), text_columns=2)
    yield Section("Inputs", [inputs])
    yield Section("Solver", [Text(status(schedule) + _proof(schedule)), Bullets(schedule.notes)])
    yield Section("Assumptions", [Bullets(ASSUMPTIONS)])
    if rows := list(_remarks(found)):
        table = Table(("Flights", "Remark"), rows, (2, 3), text_columns=2)
        yield Section("Omissions, substitutions and remarks", [table])
    yield Section("Flights", [Text(_flights_caption(found)), _flights_table(found)])


def period(project: Project) -> str:
    times = [flight.time for flight in project.traffic.flights]
    first, last = (iso_time(round(time))[:16].replace("T", " ") for time in (min(times), max(times)))
    return f"{first} to {last.removeprefix(first[:11])} UTC"


def moment(project: Project, time: float) -> str:
    """With the day, if the traffic lasts long enough for a time to be in doubt."""
    times = [flight.time for flight in project.traffic.flights]
    return f"{iso_time(round(time))[5:10]} {clock(time)}" if max(times) - min(times) > 20 * 3600 else clock(time)


def traffic(project: Project) -> str:
    flights = project.traffic.flights
    arrivals = sum(flight.is_arrival for flight in flights)
    source = (project.traffic.source or "typed in").rstrip(".")
    return f"{source}. Arrivals: {arrivals}; departures: {len(flights) - arrivals}."


def status(schedule: Schedule) -> str:
    placed = f"{len(schedule.sequence)} of {len(schedule.assignments)} flights"
    return f"{STATUSES.get(schedule.status, 'There is no schedule')}, and places {placed}."


def _proof(schedule: Schedule) -> str:
    text = f" It was found in {schedule.solve_s:.1f} s and has passed the independent checker."
    if schedule.objective is not None:
        text += f" Its objective is {f'{figure(schedule.objective, 1)} {schedule.objective_unit}'.strip()}"
        text += "." if schedule.status == "optimal" or schedule.gap is None else f", at a gap of {schedule.gap:.1%}."
    return text


def _inputs(project: Project) -> Iterator[tuple[str, str]]:
    airspace, settings, rules, conditions = project.airspace, project.settings, project.rules, project.conditions
    name = airspace.name + (f" ({airspace.icao})" if airspace.icao else "")
    yield "Airspace", f"{name}, {airspace.radius_m / NM:.4g} NM around; runways: {', '.join(airspace.runway)}"
    yield "Entry points", ", ".join(airspace.entries)
    yield "Traffic", traffic(project)
    aims = {"point_merge": OBJECTIVES[settings.objective], "tree": f"beta {settings.tree.beta:g}"}
    yield "Method", f"{METHODS[settings.method]}: {aims.get(settings.method, 'least deviation at the metering fix')}"
    limits = ["as far as each flight's performance allows"] if settings.has_own_windows else []
    limits += [f"up to {settings.largest_shift_s:g} s"] if settings.largest_shift_s < float("inf") else []
    shift = ", ".join(limits)
    yield "Freedom", f"Entry shifts {shift}; take-off delays up to {settings.max_takeoff_delay_s:g} s"
    rows = (f"{wake} {'/'.join(f'{gap:g}' for gap in row)}" for wake, row in zip(WAKES, rules.wake_s, strict=True))
    yield "Wake spacing", f"Seconds for {'/'.join(WAKES)} behind {', '.join(rows)}"
    gaps = f"{rules.takeoff_gap_s:g} s between take-offs, {rules.mixed_gap_s:g} s between a take-off and a landing"
    yield "Runway gaps", gaps + ("; runways are independent" if rules.independent_runways else "")
    if rules.buffer_s:
        yield "Buffer", f"{rules.buffer_s:g} s on every separation"
    yield "Weather", _weather(conditions)
    yield "Performance", _performance(conditions)
    for obstacle in airspace.obstacles:
        yield "Obstacle", obstacle.name
    for closure in project.closures:
        yield "Closure", f"Runway {closure.runway}, {clock(closure.start)} to {clock(closure.end)}"
    if wished := [f.callsign for f in project.traffic.flights if f.id in {wish.flight_id for wish in project.wishes}]:
        yield "Fixed by hand", ", ".join(wished)


def _weather(conditions: Conditions) -> str:
    if conditions.weather_file:
        name = PurePath(conditions.weather_file).name
        return f"ERA5 wind and temperature from {name}; contains Copernicus Climate Change Service information"
    air = "Standard atmosphere" + (f" {conditions.isa_offset_k:+g} K" if conditions.isa_offset_k else "")
    winds = [f"{w.from_deg:03.0f}°/{w.speed_mps / KT:.0f} kt at {w.altitude_m / FT:.0f} ft" for w in conditions.winds]
    return f"{air}, {'wind ' + ', '.join(winds) if winds else 'no wind'}"


def _performance(conditions: Conditions) -> str:
    source = "The user's BADA files" if conditions.bada_folder else "OpenAP's data, with tmadesk's idle model"
    timed = ", ".join(table.type for table in conditions.speed_tables)
    return source + (f"; the user's speed tables time {timed}" if timed else "")


def _remarks(found: Findings) -> Iterator[TableRow]:
    """Flights with the same remark share a row."""
    titles = ("Not scheduled", "Scheduled, but not compared", "Substituted types", "In the plan", "In the recording")
    groups: dict[str, dict[str, list[str]]] = {title: defaultdict(list) for title in titles}
    for left in found.schedule.left_out:
        groups["Not scheduled"][left.reason or ""].append(left.flight.callsign)
    for flight, reason in found.comparison.left_out:
        if found.schedule.assignment[flight.id].scheduled:
            groups["Scheduled, but not compared"][reason].append(flight.callsign)
    for assignment in found.schedule.assignments:
        flight = assignment.flight
        substitute = found.problem.fleet.aircraft(flight.type, flight.wake).note if flight.is_arrival else None
        if substitute:
            groups["Substituted types"][substitute].append(flight.callsign)
        for group, notes in (("In the plan", assignment.notes), ("In the recording", flight.notes)):
            for note in (note for note in notes if note != substitute):
                groups[group][note].append(flight.callsign)
    for group, remarks in groups.items():
        yield from [TableRow([group])] if remarks else []
        yield from (TableRow([", ".join(names), note[:1].upper() + note[1:]]) for note, names in remarks.items())


def _flights_caption(found: Findings) -> str:
    before, after = found.comparison.sides
    return f"The compared arrivals, in the planned order of landing. Each pair is {before.name} → {after.name}."


def _flights_table(found: Findings) -> Table:
    before, after = found.comparison.sides
    rows = []
    for planned in sorted(after.flights.values(), key=lambda measured: measured.runway_time or 0.0):
        flight = planned.flight
        names = flight.callsign, flight.type or NOTHING, flight.entry or NOTHING, planned.runway or NOTHING
        times = moment(found.problem.project, planned.runway_time or 0.0), figure(planned.shift_s, signed=True)
        pairs = zip(before.flights[flight.id].figures, planned.figures, strict=True)
        rows.append(TableRow([*names, *times, *(f"{figure(*old)} → {figure(*new)}" for old, new in pairs)]))
    header = ("Callsign", "Type", "Entry", "Runway", "Lands", "Shift, s", *Measured.FIGURES)
    lands = 1.6 if any(" " in row.cells[4] for row in rows) else 1.05  # with the day, or without
    return Table(header, rows, (1.15, 0.7, 1.7, 0.95, lands, 0.8, 1.3, 1.5, 1.15, 1.35), text_columns=4)
