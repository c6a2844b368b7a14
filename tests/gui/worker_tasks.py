"""Tasks for the pool's tests. A worker imports them by name."""

import os
import subprocess
import sys
import time

from tmadesk.model.errors import InputError
from tmadesk.model.progress import Progress


def count_to(number, listener):
    for step in range(number):
        listener(Progress("Counting", step / number))
    return number


def talk_for_ever(listener):
    while True:
        listener(Progress(str(os.getpid())))
        time.sleep(0.01)


def hang_with_a_child(listener):
    child = subprocess.Popen([sys.executable, "-S", "-c", "import time; time.sleep(600)"])
    listener(Progress(f"{os.getpid()} {child.pid}"))
    time.sleep(600)


def refuse():
    raise InputError("tracks.csv, line 3: no time")


def has_qt():
    return any(name.startswith("PySide6") for name in sys.modules)
