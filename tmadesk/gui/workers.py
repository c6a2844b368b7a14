"""Long work, away from the window: each QThread of the pool supervises one warm process."""

import gc
import multiprocessing
import pickle
import queue
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from multiprocessing.connection import wait
from typing import Any

from PySide6.QtCore import QObject, QThread, QTimer, Signal

from tmadesk.gui.worker_process import CANCEL, kill_descendants, program_fault, serve
from tmadesk.model.progress import Progress

GRACE_S = 0.5
"""How long a cancelled task has to stop by itself, which keeps its process and the descents that it remembers."""
POLL_S = 0.02
MOST_WORKERS = 3
DIED = "A worker process ended unexpectedly, perhaps for lack of memory. Your project is safe; please try again."


@dataclass(eq=False)
class Job:
    """The callbacks run on the window's thread. After `cancel`, only `on_end` does."""

    pool: "Pool"
    request: tuple[str, tuple[Any, ...], dict[str, Any]]
    title: str = ""
    key: str | None = None
    on_done: Callable[[Any], object] | None = None
    on_progress: Callable[[Progress], object] | None = None
    on_error: Callable[[str], object] | None = None
    on_end: Callable[[], object] | None = None
    progress: Progress = field(default=Progress(""))
    cancelled: bool = False

    def cancel(self) -> None:
        if self in self.pool.jobs:
            self.cancelled = True
            self.pool.end(self)


class Pool(QObject):
    changed = Signal()  # the jobs or their progress
    failed = Signal(str)  # of a job with no `on_error`

    def __init__(self, warm_modules: tuple[str, ...] = ()) -> None:
        """Each process imports `warm_modules` before its first job."""
        super().__init__()
        self._warm_modules = warm_modules
        self.jobs: list[Job] = []
        self._waiting: list[Job] = []
        self._workers: list[_Worker] = []
        self._collector = QTimer(self, interval=1000)
        self._collector.timeout.connect(lambda: gc.collect(1))

    def submit(
        self, task: str, *args: Any, kwargs: Mapping[str, Any] | None = None, key: str | None = None, **options: Any
    ) -> Job:
        """Run "module:function". `options` are the `title` and the callbacks of `Job`.

        The job replaces any other with its key, and goes to the same process if it can.
        """
        self.cancel(key)
        job = Job(self, (task, args, dict(kwargs or {})), key=key, **options)
        self.jobs.append(job)
        self._waiting.append(job)
        self._dispatch()
        self.changed.emit()
        return job

    def cancel(self, key: str | None) -> None:
        for job in [job for job in self.jobs if key is not None and job.key == key]:
            job.cancel()

    def cancel_all(self) -> None:
        for job in list(self.jobs):
            job.cancel()

    def end(self, job: Job) -> None:
        self.jobs.remove(job)
        if job.on_end is not None:
            job.on_end()
        self.changed.emit()

    def warm(self, count: int, key: str | None = None) -> None:
        """Have this many processes started, so that a later job, perhaps with `key`, need not wait for its imports."""
        while len(self._workers) < count:
            self._add_worker().take(Job(self, ("", (), {}), key=key, cancelled=True))
        self._dispatch()

    @property
    def process_ids(self) -> list[int]:
        return [worker.process.pid for worker in self._workers if worker.process is not None]

    def shut_down(self) -> None:
        """Returns when every process has gone."""
        self.cancel_all()
        workers, self._workers = self._workers, []
        for worker in workers:
            worker.requestInterruption()
            worker.inbox.put(None)
        for worker in workers:
            worker.wait()
        self._dispatch()

    def _add_worker(self) -> "_Worker":
        worker = _Worker(self, self._warm_modules)
        worker.said.connect(self._hear)
        worker.start()
        self._workers.append(worker)
        return worker

    def _dispatch(self) -> None:
        self._waiting = [job for job in self._waiting if not job.cancelled]
        for job in list(self._waiting):
            if (worker := self._worker_for(job)) is not None:
                self._waiting.remove(job)
                worker.take(job)
        # A collection that began on a supervising thread would destroy Qt objects there, and crash.
        if not any(worker.job for worker in self._workers):
            self._collector.stop()
            gc.enable()
        elif not self._collector.isActive():
            self._collector.start()
            gc.disable()

    def _worker_for(self, job: Job) -> "_Worker | None":
        usual = next((worker for worker in self._workers if job.key in worker.keys), None)
        if usual is not None and (usual.job is None or usual.job.cancelled):
            return None if usual.job else usual
        if idle := [worker for worker in self._workers if worker.job is None]:
            return max(idle, key=lambda worker: (worker.ready, -len(worker.keys)))
        may_be_free_soon = any(worker.job is not None and not worker.job.title for worker in self._workers)
        if len(self._workers) < (2 if may_be_free_soon or not job.title else MOST_WORKERS):
            return self._add_worker()
        return None

    def _hear(self, worker: "_Worker", job: Job, kind: str, value: Any) -> None:
        if kind != "progress":
            worker.job = None
            self._dispatch()
        if job not in self.jobs:
            return
        if kind == "progress":
            job.progress = value
            if job.on_progress is not None:
                job.on_progress(value)
            self.changed.emit()
            return
        self.jobs.remove(job)  # before the callback, which may submit under the same key
        try:
            if kind == "error":
                (job.on_error or self.failed.emit)(value)
            elif job.on_done is not None:
                job.on_done(value)
        finally:
            self.jobs.append(job)
            self.end(job)


class _Worker(QThread):
    """`job` and `take` belong to the window's thread; the rest runs on this one."""

    said = Signal(object, object, str, object)

    def __init__(self, parent: QObject, warm_modules: tuple[str, ...]) -> None:
        super().__init__(parent)
        self._warm_modules = warm_modules
        self.inbox: queue.SimpleQueue[Job | None] = queue.SimpleQueue()
        self.job: Job | None = None
        self.keys: set[str] = set()  # of the jobs whose results this process may remember
        self.ready = False
        self.process: Any = None
        self._connection: Any = None

    def take(self, job: Job) -> None:
        self.job = job
        self.keys |= {job.key} if job.key else set()
        self.inbox.put(job)

    def run(self) -> None:
        while (job := self.inbox.get()) is not None:
            try:
                answer = self._carry_out(job)
            except (EOFError, OSError):
                self._kill()
                answer = "error", DIED
            except Exception as error:
                self._kill()
                answer = "error", program_fault(error)
            self.said.emit(self, job, *answer)
        self._kill()

    def _carry_out(self, job: Job) -> tuple[str, Any]:
        if self.process is None or not self.process.is_alive():
            self._restart()
        while not self.ready and not self.isInterruptionRequested():
            self.ready = self._receive() is not None
        if job.cancelled or self.isInterruptionRequested():
            return "cancelled", None
        self._connection.send_bytes(pickle.dumps(job.request))
        deadline = None
        while not self.isInterruptionRequested():
            if (message := self._receive()) is not None:
                if message[0] != "progress":
                    return message
                self.said.emit(self, job, *message)
            if job.cancelled and deadline is None:
                self._connection.send_bytes(CANCEL)
                deadline = time.monotonic() + GRACE_S
            elif deadline is not None and time.monotonic() > deadline:
                self._restart()
                break
        return "cancelled", None

    def _receive(self) -> tuple[str, Any] | None:
        if not wait([self._connection, self.process.sentinel], POLL_S):
            return None
        if not self._connection.poll():  # dead, while a child of its own holds the pipe open
            raise EOFError
        return self._connection.recv()

    def _restart(self) -> None:
        self._kill()
        context = multiprocessing.get_context("spawn")
        self._connection, theirs = context.Pipe()
        process = context.Process(target=serve, args=(theirs, self._warm_modules), name="tmadesk worker")
        with theirs:
            process.start()
        self.process = process

    def _kill(self) -> None:
        if (process := self.process) is not None:
            self.process, self.ready, self.keys = None, False, set()
            if process.is_alive():
                kill_descendants(process.pid)
            process.kill()
            process.join()
            with suppress(OSError):
                self._connection.close()
