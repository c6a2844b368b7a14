"""Required times of arrival, from the command's start to its result file."""

import json
import tempfile
from pathlib import Path

from tests.benchmarks.harness import SHARED, Row, run_python
from tests.benchmarks.traffic import busy_days
from tmadesk.files.project import save_project
from tmadesk.model.traffic import Flight


def solved(folder, project, *words):
    """Returns (a summary, seconds, peak GB, the status)."""
    _, seconds, peak_gb = run_python("-m", "tmadesk", "solve", project, "--out", folder / "result.json", *words)
    result = json.loads((folder / "result.json").read_text(encoding="utf-8"))
    placed = f"{sum(flight['scheduled'] for flight in result['flights'])} of {len(result['flights'])} placed"
    return f"{seconds:.1f} s, {peak_gb:.2f} GB, {result['status']}, {placed}", seconds, peak_gb, result["status"]


def days_file(folder, days, takeoff_runway):
    takeoff = Flight("OUT", "OUT", 0.0, "A320", operation="departure", runway=takeoff_runway)
    save_project(busy_days("barcelona", days, takeoff), folder / "days.tmadesk")
    return folder / "days.tmadesk"


def run():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        text, seconds, _, status = solved(folder, "barcelona")
        yield Row("Barcelona example, 318 arrivals", text, "20 s", seconds <= 20 and status == "optimal")
        for case, file in (("radar hour", "LEBL_20230502_0800_0900_decoded.csv.gz"), ("day", "LEBL_20180101.so6.gz")):
            if (path := SHARED / "data" / "tracks" / file).is_file():
                yield Row(f"Recorded Barcelona {case}", solved(folder, "barcelona", "--traffic", path)[0])
        for case, runway in (("one runway for both", "25R"), ("a runway for take-offs", "25L")):
            text, day_s, peak_gb, _ = solved(folder, days_file(folder, 1, runway))
            yield Row(f"A day of 700 movements, {case}", text, "60 s, 1.5 GB", day_s <= 60 and peak_gb <= 1.5)
        text, seconds, _, _ = solved(folder, days_file(folder, 10, "25L"), "--time-limit", 600)
        yield Row("Ten such days", f"{seconds / day_s:.1f} times one: {text}", "12 times", seconds <= 12 * day_s)
