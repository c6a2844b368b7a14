import json
import subprocess
import sys
from itertools import pairwise

from tmadesk.cli import main


def test_the_example_day(tmp_path):
    assert main(["solve", "barcelona", "--time-limit", "600", "--out", str(tmp_path / "day.json")]) == 0
    result = json.loads((tmp_path / "day.json").read_text(encoding="utf-8"))
    times = sorted(p["time"] for flight in result["flights"] for p in flight["points"] if p["name"] == "TEBLA")
    assert result["status"] == "optimal" and len(times) == 318
    assert min(b - a for a, b in pairwise(times)) > 89.99


def test_the_radar_hour_passes_the_outside_checker(tmp_path, shared):
    traffic, out = shared / "data" / "tracks" / "LEBL_20230502_0800_0900_decoded.csv.gz", tmp_path / "hour.json"
    assert main(["solve", "barcelona", "--traffic", str(traffic), "--out", str(out)]) == 0
    subprocess.run([sys.executable, shared / "tools" / "check_result.py", out, "barcelona"], check=True)
