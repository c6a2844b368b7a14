"""Where a study's tasks run. A task that raises, hangs or loses its process fails alone."""

import math
import multiprocessing
import os
import pickle
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import wait
from typing import Any, Self, TypeVar

import psutil

from tmadesk.model.errors import InputError
from tmadesk.model.progress import Listener, Progress, ignore

T = TypeVar("T")

HEARTBEAT_S = 0.2
"""The listener hears at least this often, since raising from it is how a study is cancelled."""
MOST_BY_DEFAULT = 8  # each process may need several hundred MB
DIED = "its process died twice, perhaps for lack of memory"


@dataclass(frozen=True)
class Failure:
    reason: str


def attempt(task: Callable[[], T]) -> T | Failure:
    try:
        return task()
    except InputError as error:
        return Failure(str(error).rstrip("."))
    except MemoryError:
        return Failure("there was not enough memory")
    except Exception as error:
        return Failure(f"a fault in the program ({type(error).__name__}: {error})")


class Pool:
    """Tasks and their results must pickle. Leaving the `with` block ends all work."""

    def __init__(self, listener: Listener = ignore) -> None:
        self._listener = listener

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        raise NotImplementedError

    def as_completed(
        self, tasks: Sequence[Callable[[], T]], noun: str, patience_s: float = math.inf
    ) -> Iterator[tuple[int, T | Failure]]:
        """Each task's index and result. A task that is still running after `patience_s` is taken to hang."""
        done = 0
        for results in self._beats(tasks, patience_s):
            yield from results
            done += len(results)
            self._listener(Progress(f"{done} of {len(tasks)} {noun} done", done / len(tasks)))

    def map(self, tasks: Sequence[Callable[[], T]], noun: str, patience_s: float = math.inf) -> list[T | Failure]:
        """The results in order. Raises InputError if every task fails."""
        found = dict(self.as_completed(tasks, noun, patience_s))
        results = [found[index] for index in range(len(tasks))]
        require_a_result(results)
        return results

    def _beats(self, tasks: Sequence[Callable[[], Any]], patience_s: float) -> Iterator[list[tuple[int, Any]]]:
        """At each heartbeat or sooner, the results that have come since the last."""
        raise NotImplementedError


def require_a_result(results: Iterable[object]) -> None:
    failures = []
    for result in results:
        if not isinstance(result, Failure):
            return
        failures.append(result)
    if failures:
        raise InputError(f"the study has no result: {failures[0].reason}")


class LocalPool(Pool):
    """Spawned processes, started when first needed. The standard pools give up all tasks when one process dies."""

    def __init__(self, size: int | None = None, listener: Listener = ignore) -> None:
        super().__init__(listener)
        self._workers = [_Worker() for _ in range(size or min(_cores(), MOST_BY_DEFAULT))]

    def close(self) -> None:
        for worker in self._workers:
            worker.kill()

    def _beats(self, tasks: Sequence[Callable[[], Any]], patience_s: float) -> Iterator[list[tuple[int, Any]]]:
        waiting = deque(range(len(tasks)))
        busy: dict[_Worker, int] = {}
        retried: set[int] = set()
        try:
            while waiting or busy:
                for worker in self._workers:
                    if waiting and worker not in busy:
                        busy[worker] = waiting.popleft()
                        worker.take(tasks[busy[worker]])
                wait([worker.connection for worker in busy], HEARTBEAT_S)
                results = []
                for worker in [worker for worker in busy if worker.has_ended(patience_s)]:
                    index, result = busy.pop(worker), worker.result()
                    if isinstance(result, Failure) and result.reason == DIED and index not in retried:
                        retried.add(index)
                        waiting.append(index)
                    else:
                        results.append((index, result))
                yield results
        finally:
            for worker in busy:
                worker.kill()


def _cores() -> int:
    process = psutil.Process()
    return len(process.cpu_affinity() or [0]) if hasattr(process, "cpu_affinity") else os.cpu_count() or 1


class _Worker:
    def __init__(self) -> None:
        self.connection: Any = None
        self._process: Any = None
        self._since = 0.0

    def take(self, task: Callable[[], Any]) -> None:
        if self._process is None:
            context = multiprocessing.get_context("spawn")
            self.connection, theirs = context.Pipe()
            process = context.Process(target=_serve, args=(theirs,), name="tmadesk study", daemon=True)
            with theirs:
                process.start()
            self._process = process
        self._since = time.monotonic()
        with suppress(OSError):  # it has died, which `result` will tell
            self.connection.send(task)

    def has_ended(self, patience_s: float) -> bool:
        try:
            return self.connection.poll() or time.monotonic() - self._since > patience_s
        except OSError:
            return True

    def result(self) -> Any:
        try:
            if self.connection.poll():
                return self.connection.recv()
            reason = f"it was stopped after {time.monotonic() - self._since:.0f} s, far past its time limit"
        except (EOFError, OSError):
            reason = DIED
        self.kill()
        return Failure(reason)

    def kill(self) -> None:
        if self._process is not None:
            self._process.kill()
            self._process.join()
            self.connection.close()
            self._process = None


def _serve(connection: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the parent to handle
    if "fork" in multiprocessing.get_all_start_methods():
        # Nothing forks. This makes Pyomo's locks nameless, so that killing the process leaks none.
        multiprocessing.set_start_method("fork", force=True)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            request = connection.recv_bytes()
            connection.send(attempt(lambda: pickle.loads(request)()))  # noqa: B023  it is called at once


def _end_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)
