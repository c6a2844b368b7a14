"""Doc 29 for the 41 arrivals of the Oslo example."""

from dataclasses import replace

import numpy as np

from tests.benchmarks.harness import SHARED, Row, timed
from tmadesk.analysis.noise.estimate import estimated_source
from tmadesk.analysis.noise.event import event_levels
from tmadesk.analysis.noise.exposure import METRIC_NAMES, noise_maps
from tmadesk.analysis.noise.flight_path import approaches, flight_path
from tmadesk.analysis.noise.grid import FINE_POINTS, QUICK_POINTS, grid_levels, grid_under
from tmadesk.files.anp import read_anp
from tmadesk.files.problem import load_problem
from tmadesk.files.project import open_project
from tmadesk.planning.solve import solve

ANP = SHARED / "data/noise/anp_v2.3"


def unlike(track, random):
    """As in a recording, no two flights may share a footprint, and each has the noise of radar and of thrust."""
    track = track.at(np.linspace(track.time[0], track.time[-1], int(track.time[-1] - track.time[0]) // 4))
    lat, altitude, thrust = random.normal(0, [[2e-4], [4], [0.003 * np.ptp(track.thrust_n)]], (3, len(track)))
    return replace(track, lat=track.lat + lat, altitude_m=track.altitude_m + altitude, thrust_n=track.thrust_n + thrust)


def with_contours(problem, tracks, anp, points):
    (noise,) = noise_maps(problem, [tracks], anp, points)
    return noise, [noise.contours(metric) for metric in METRIC_NAMES]


def against_every_point(problem, tracks):
    """The refined grid's largest error where SEL is above 50 dB, and the seconds that every point takes."""
    aircraft = problem.fleet.aircraft("A320")
    source = estimated_source(aircraft)
    paths = [flight_path(one, aircraft, source) for one in approaches(list(tracks.values()), problem.project.airspace)]
    grid, errors, seconds = grid_under(paths, FINE_POINTS), [], []
    for path in paths[::14]:
        exact, taken = timed(event_levels, path, source, *map(np.ravel, np.meshgrid(grid.east_m, grid.north_m)))
        errors.append(np.abs(np.reshape(grid_levels(path, source, grid), (2, -1)) - exact)[:, exact.sel_db > 50])
        seconds.append(taken)
    return np.hstack(errors), np.mean(seconds) * len(paths)


def run():
    problem, random = load_problem(open_project("oslo")), np.random.default_rng(1)
    tracks = {a.flight.id: unlike(a.trajectory, random) for a in solve(problem).sequence if a.trajectory}
    anp = read_anp(ANP) if ANP.is_dir() else None
    errors, every_point_s = against_every_point(problem, tracks)
    for points in (FINE_POINTS, QUICK_POINTS):
        (noise, _), seconds = timed(with_contours, problem, tracks, anp, points)
        case = f"Noise and contours of {len(tracks)} unlike arrivals on {np.prod(noise.grid.shape):,} points"
        if points == FINE_POINTS:
            yield Row(
                case, f"{seconds:.1f} s", "20 s", seconds <= 20, f"every point: {every_point_s:.0f} s, from 3 flights"
            )
        else:
            yield Row(case, f"{seconds:.1f} s")
    spread = f"99 % within {np.quantile(errors, 0.99):.2f} dB, at most {errors.max():.2f} dB"
    yield Row("One flight on the refined grid against computing every point", spread)
