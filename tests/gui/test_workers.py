import gc

import psutil
import pytest

from tests.gui.conftest import PATIENCE_MS
from tmadesk.gui.workers import DIED, Pool

TASKS = "tests.gui.worker_tasks"


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.fixture
def run(qtbot):
    def run_to_end(pool, task, *args, **options):
        heard = []
        pool.submit(
            task,
            *args,
            on_done=lambda value: heard.append(("done", value)),
            on_error=lambda text: heard.append(("error", text)),
            on_progress=lambda progress: heard.append(progress.fraction),
            on_end=lambda: heard.append("end"),
            **options,
        )
        qtbot.waitUntil(lambda: "end" in heard, timeout=PATIENCE_MS)
        return heard[:-1]

    return run_to_end


@pytest.fixture
def own_pool(qapp):
    pool = Pool()
    yield pool
    pool.shut_down()


def start(qtbot, pool, task, **options):
    """Returns the job and the process ids that it reports."""
    job = pool.submit(f"{TASKS}:{task}", **options)
    qtbot.waitUntil(lambda: bool(job.progress.stage), timeout=PATIENCE_MS)
    return job, [int(word) for word in job.progress.stage.split()]


def test_progress_comes_in_order_and_then_the_result(pool, run):
    assert run(pool, f"{TASKS}:count_to", 4) == [0, 0.25, 0.5, 0.75, ("done", 4)]


def test_bad_input_is_one_message_and_a_fault_brings_its_traceback(pool, run):
    assert run(pool, f"{TASKS}:refuse") == [("error", "tracks.csv, line 3: no time")]
    ((kind, text),) = run(pool, "math:sqrt", -1)
    assert kind == "error" and "ValueError" in text.splitlines()[0] and "Traceback" in text


def test_a_newer_job_drops_the_stale_one_and_keeps_its_warm_process(pool, run, qtbot):
    heard = []
    callbacks = {"on_done": heard.append, "on_error": heard.append, "on_end": lambda: heard.append("end")}
    _, (pid,) = start(qtbot, pool, "talk_for_ever", key="same", **callbacks)
    assert run(pool, "os:getpid", key="same") == [("done", pid)]
    assert heard == ["end"]


def test_a_deaf_task_is_killed_with_its_children_and_a_dead_worker_is_reported(own_pool, run, qtbot):
    job, pids = start(qtbot, own_pool, "hang_with_a_child", key="deaf")
    job.cancel()
    assert not own_pool.jobs
    qtbot.waitUntil(lambda: all(map(is_gone, pids)), timeout=PATIENCE_MS)

    assert run(own_pool, f"{TASKS}:has_qt") == [("done", False)]
    assert run(own_pool, "os:_exit", 9) == [("error", DIED)]
    assert run(own_pool, "math:sqrt", 9) == [("done", 3)]


def test_shutting_down_during_work_leaves_no_process(own_pool, qtbot):
    _, pids = start(qtbot, own_pool, "hang_with_a_child")
    assert not gc.isenabled()
    own_pool.shut_down()
    assert is_gone(pids[0]) and gc.isenabled()
    qtbot.waitUntil(lambda: is_gone(pids[1]))
