"""From a CSV of OpenSky state vectors to flights, beside pandas only reading that file."""

import tempfile
from pathlib import Path

import numpy as np
import polars as pl

from tests.benchmarks.harness import Row, run_python
from tests.recordings import landing, opensky, overflight, takeoff
from tmadesk.files.readers.airports import airport_airspace

AIRPORT = "EHAM"
ROWS = 5_000_000
SPACING_S = 60
PANDAS = (
    "import sys, time, pandas; t = time.perf_counter(); pandas.read_csv(sys.argv[1]); print(time.perf_counter() - t)"
)


def write_states(path, count):
    """A report a second, in time order and with all of OpenSky's columns. Returns the number of movements."""
    airspace, random = airport_airspace(AIRPORT), np.random.default_rng(1)
    kinds = [make(airspace, bearing=b, step_s=1) for make in (landing, takeoff) for b in range(10, 360, 60)]
    kinds = [opensky(flown.rows) for flown in (*kinds, overflight(airspace, step_s=1))]
    flights, movements, total = [], 0, 0
    while total < count:
        number, kind = len(flights), random.integers(len(kinds))
        names = {"icao24": pl.lit(f"{0x400000 + number % 900:06x}"), "callsign": pl.lit(f"KLM{number % 1700:<5}")}
        flights.append(kinds[kind].with_columns(pl.col("time") + number * SPACING_S, **names))
        movements, total = movements + (kind < len(kinds) - 1), total + len(flights[-1])

    def noise(size):
        return pl.Series(random.normal(0, size, total))

    frame = pl.concat(flights).sort("time")
    frame.with_columns(
        lat=pl.col("lat") + noise(5e-5),
        lon=pl.col("lon") + noise(5e-5),
        velocity=pl.col("velocity") + noise(0.2),
        baroaltitude=pl.col("baroaltitude") + pl.Series((random.random(total) < 0.001) * 7620.0),
        lastposupdate=(pl.col("time") - noise(0.1).abs()).round(3),
        heading=noise(90) % 360,
        vertrate=noise(5).round(5),
        alert=False,
        spi=False,
        squawk=1000,
        lastcontact=pl.col("time") - 0.012,
        hour=pl.col("time") // 3600 * 3600,
    ).write_csv(path)
    return movements


def measure(folder, count):
    """Seconds and GB of the whole command, from start to exit."""
    states, out = folder / f"{count}.csv", folder / "flights.csv"
    # In a process of its own, since a child's peak memory starts from its parent's.
    code = f"from tests.benchmarks.bench_import import write_states; print(write_states({str(states)!r}, {count}))"
    movements = int(run_python("-c", code)[0])
    _, seconds, gigabytes = run_python("-m", "tmadesk", "import", states, "--airport", AIRPORT, "--out", out)
    assert len(pl.read_csv(out, infer_schema=False)) == movements
    return states, movements, seconds, gigabytes


def run():
    with tempfile.TemporaryDirectory() as name:
        *_, small_s, _ = measure(Path(name), ROWS // 5)
        states, movements, seconds, gigabytes = measure(Path(name), ROWS)
        pandas_s = float(run_python("-c", PANDAS, states)[0])
    case, ratio, growth = f"Import of 5 million rows to {movements} flights", seconds / pandas_s, seconds / small_s
    baseline = f"pandas only reads them in {pandas_s:.1f} s"
    yield Row(case, f"{seconds:.1f} s, {ratio:.1f} times pandas", "3 times", ratio <= 3, baseline)
    yield Row("Its peak memory", f"{gigabytes:.2f} GB", "2 GB", gigabytes < 2)
    yield Row("Its time against that of 1 million rows", f"{growth:.1f} times", "linear, 5 times", growth <= 5.5)
