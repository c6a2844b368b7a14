"""What the tests of the studies share: a project for each method, a pool with no processes, and odd tasks."""

import os
import time
from dataclasses import replace

import psutil

from tests.builders import arrival, small_project
from tests.grids import tree_project
from tmadesk.analysis.studies.pool import Pool, attempt
from tmadesk.model.project import Settings
from tmadesk.model.units import NM

METHODS = ("point_merge", "tree", "rta")


def bunch(method, count=3, apart_s=20, **settings):
    """Arrivals over one entry, too close together."""
    flights = [arrival(f"F{n}", "WEST", n * apart_s) for n in range(count)]
    if method == "tree":
        project = tree_project(flights)
    else:
        horizon_m = 250 * NM if method == "rta" else None
        project = small_project(flights, settings=Settings(method, horizon_m=horizon_m))
    return replace(project, settings=replace(project.settings, **settings))


class InlinePool(Pool):
    """Runs tasks in the test's own process, and counts them."""

    ran = 0

    def close(self):
        pass

    def _beats(self, tasks, patience_s):
        for index, task in enumerate(tasks):
            self.ran += 1
            yield [(index, attempt(task))]


def die_once(marker, task):
    """The first process to run this dies with no farewell."""
    if not marker.exists():
        marker.write_text(str(os.getpid()))
        os._exit(1)
    return task()


def sleep_after_signing(folder):
    (folder / str(os.getpid())).touch()
    time.sleep(600)


def is_alive(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
