"""What the benchmarks share."""

import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

SHARED = Path(__file__).resolve().parents[3] / "shared"
"""Third-party test data. A benchmark that needs it yields nothing when it is absent."""


@dataclass(frozen=True)
class Row:
    """One line of the table. `met` is None where there is no aim; `baseline` is the papers' or textbook figure."""

    case: str
    measured: str
    aim: str = ""
    met: bool | None = None
    baseline: str = ""


def timed(function, *args, **kwargs):
    """Returns (result, wall seconds)."""
    started = time.perf_counter()
    result = function(*args, **kwargs)
    return result, time.perf_counter() - started


def run_python(*words):
    """Run Python in a new process, as in `run_python("-m", "tmadesk", ...)`. Returns (output, seconds, peak GB)."""
    started = time.perf_counter()
    with subprocess.Popen([sys.executable, *map(str, words)], stdout=subprocess.PIPE, text=True) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in (0, 3):
        raise RuntimeError(f"{words} ended with status {process.returncode}")
    return output, time.perf_counter() - started, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9
