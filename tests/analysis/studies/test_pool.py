import os
import time
from functools import partial

import pytest

from tests.studying import die_once, is_alive, sleep_after_signing
from tmadesk.analysis.studies.pool import DIED, Failure, LocalPool
from tmadesk.model.errors import InputError


def test_a_task_that_raises_or_dies_fails_alone_and_one_death_is_forgiven(tmp_path):
    heard = []
    tasks = [partial(int, "x"), partial(os._exit, 1), partial(die_once, tmp_path / "died", os.getpid), os.getpid]
    with LocalPool(2, heard.append) as pool:
        raised, died, *pids = pool.map(tasks, "sums")
        with pytest.raises(InputError, match=r"no result: .*ValueError"):
            pool.map(tasks[:1], "sums")
    assert "ValueError" in raised.reason and died == Failure(DIED)
    assert (tmp_path / "died").exists() and os.getpid() not in pids and not any(map(is_alive, pids))
    assert ("4 of 4 sums done", 1) in [(progress.stage, progress.fraction) for progress in heard]


def test_a_task_that_hangs_is_stopped_and_the_next_runs():
    with LocalPool(1) as pool:
        (pid,) = pool.map([os.getpid], "tasks")
        results = pool.as_completed([partial(time.sleep, 600)], "tasks", patience_s=0.1)
        assert "far past its time limit" in next(results)[1].reason and not is_alive(pid)
        assert pool.map([partial(abs, -2)], "tasks") == [2]


def test_raising_from_the_listener_ends_every_process(tmp_path):
    def cancel_once_both_run(progress):
        if len(list(tmp_path.iterdir())) == 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), LocalPool(2, cancel_once_both_run) as pool:
        pool.map([partial(sleep_after_signing, tmp_path)] * 3, "tasks")
    assert [is_alive(int(path.name)) for path in tmp_path.iterdir()] == [False, False]
