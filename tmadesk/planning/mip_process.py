"""HiGHS in a process of its own. On a large model it can run minutes past its time limit, and only a kill stops it."""

import os
import pickle
import subprocess
import sys
import threading
import time
from contextlib import suppress

from tmadesk.model.units import Floats
from tmadesk.planning.mip import Incumbent, Mip, Options, Solution, solve_here

GRACE_S = 1.0
# Not multiprocessing, which would run a user's script again and is barred in a study's workers.
ARGUMENTS = ["-P", "-m", "tmadesk.planning.mip_process"]


def solve_apart(
    mip: Mip, time_limit_s: float, start: Floats | None, on_incumbent: Incumbent | None, options: Options | None
) -> Solution:
    """If the process has to be killed, its last solution stands, without a proof."""
    best, deadline = Solution("unknown"), time.monotonic() + time_limit_s
    process = subprocess.Popen(
        [sys.executable, *ARGUMENTS],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
    assert process.stdin is not None and process.stdout is not None
    alarm = threading.Timer(min(time_limit_s + GRACE_S, threading.TIMEOUT_MAX), process.kill)
    alarm.start()
    try:
        with suppress(OSError):
            pickle.dump((mip, time_limit_s, start, options), process.stdin)
            process.stdin.flush()
        while True:
            try:
                is_final, best = pickle.load(process.stdout)
            except (EOFError, pickle.UnpicklingError):
                if time.monotonic() < deadline:
                    raise RuntimeError(f"the solver's process ended with status {process.wait()}") from None
                return best
            if is_final:
                return best
            if on_incumbent is not None and best.values is not None:
                on_incumbent(best.values, best.bound)
    finally:
        alarm.cancel()
        process.kill()
        with suppress(OSError), process:  # closes the pipes, and waits
            pass


def serve() -> None:
    requests, answers = os.fdopen(0, "rb"), os.fdopen(1, "wb")
    mip, time_limit_s, start, options = pickle.load(requests)

    def end_with_parent() -> None:
        os.read(0, 1)
        os._exit(0)

    def send(is_final: bool, solution: Solution) -> None:
        pickle.dump((is_final, solution), answers)
        answers.flush()

    def improved(values: Floats, bound: float) -> None:
        send(False, Solution("feasible", values, float(mip.cost @ values) + mip.offset, bound))

    threading.Thread(target=end_with_parent, daemon=True).start()
    send(True, solve_here(mip, time_limit_s, start, improved, options))


if __name__ == "__main__":
    serve()
