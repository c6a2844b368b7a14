"""On a cluster of this test's own, which listens on the loopback address only."""

import csv
import logging
import socket
import sys
from functools import partial

import pytest

from tests.studying import InlinePool, bunch, die_once, is_alive
from tmadesk.analysis.studies import cluster
from tmadesk.analysis.studies.cluster import ClusterPool
from tmadesk.analysis.studies.options import Options
from tmadesk.analysis.studies.pool import Failure
from tmadesk.analysis.studies.shift import shift_study
from tmadesk.cli import main
from tmadesk.files.problem import load_problem
from tmadesk.files.project import save_project
from tmadesk.model.errors import InputError

distributed = pytest.importorskip("distributed")


def local_cluster(workers, **more):
    return distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        protocol="tcp://",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        silence_logs=logging.CRITICAL,
        **more,
    )


class LosingAWorker(ClusterPool):
    """The worker that takes the middle task dies in it."""

    def map(self, tasks, *more):
        middle = len(tasks) // 2
        return super().map(
            [*tasks[:middle], partial(die_once, self.marker, tasks[middle]), *tasks[middle + 1 :]], *more
        )


def test_a_study_loses_a_worker_midway_and_gives_what_it_gives_here(tmp_path, capsys):
    project, options = bunch("point_merge", 4), Options(largest_shift_s=180, light_share=0.25, time_limit_s=60)
    here = shift_study(load_problem(project), options, InlinePool())
    with local_cluster(2) as running:
        with LosingAWorker(running.scheduler_address) as pool:
            pool.marker = tmp_path / "died"
            there = shift_study(load_problem(project), options, pool)
            good, bad = dict(sorted(pool.as_completed([partial(abs, -1), partial(int, "x")], "sums"))).values()
        save_project(project, tmp_path / "p.tmadesk")
        words = ["study", "shift", str(tmp_path / "p.tmadesk"), "--up-to", "180", "--light", "25"]
        assert main([*words, "--scheduler", running.scheduler_address, "--out", str(tmp_path / "a.csv")]) == 0

    def figures(study):
        return [(case.shift_s, case.light, case.trial.placed, round(case.trial.cost, 3)) for case in study.cases]

    assert not is_alive(int(pool.marker.read_text()))
    assert figures(there) == figures(here) and len(figures(here)) == 8
    assert good == 1 and "ValueError" in bad.reason
    rows = csv.DictReader((tmp_path / "a.csv").read_text().splitlines())
    assert [int(row["placed"]) for row in rows] == [case.trial.placed for case in here.cases]


def test_a_cluster_with_no_worker_or_a_scheduler_that_goes_is_named(monkeypatch):
    with local_cluster(0) as running:
        with monkeypatch.context() as patch, ClusterPool(running.scheduler_address) as pool:
            patch.setattr(cluster, "NO_WORKER_S", 0.1)
            with pytest.raises(InputError, match="has had no worker"):
                pool.map([int], "sums")
        monkeypatch.setattr(cluster, "CONNECT_S", 2)
        with (
            ClusterPool(running.scheduler_address, lambda p: "Waiting" in p.stage and running.close()) as pool,
            pytest.raises(InputError, match="connection to the scheduler was lost"),
        ):
            pool.map([int], "sums")


def test_an_address_with_no_scheduler_is_refused(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_S", 0.2)
    with socket.socket() as own:
        own.bind(("127.0.0.1", 0))
        port = own.getsockname()[1]
        for address in (f"tcp://127.0.0.1:{port}", f"nonsense://127.0.0.1:{port}", "tcp://127.0.0.1:port"):
            with pytest.raises(InputError, match="no Dask scheduler answers there"):
                ClusterPool(address)


def test_another_version_on_a_worker_and_a_missing_dask_are_named(monkeypatch):
    assert isinstance(refused := cluster._run(int, "0.0"), Failure) and "this computer has 0.0" in refused.reason
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"extra \[dask\]"):
        ClusterPool("unused")
