"""The same tasks on a Dask cluster, whose scheduler gives a lost worker's tasks to the others."""

import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import Any

import tmadesk
from tmadesk.analysis.studies.pool import HEARTBEAT_S, Failure, Pool, attempt
from tmadesk.model.errors import InputError
from tmadesk.model.progress import Listener, Progress, ignore

CONNECT_S = 10.0
NO_WORKER_S = 120.0
AHEAD = 3
"""Tasks sent for each of the cluster's threads. A month's recordings would swamp the scheduler if sent at once."""
MISSING = "a cluster needs Dask, which the standalone program lacks: install tmadesk with pip, with its extra [dask]"


class ClusterPool(Pool):
    """It cannot stop a task that has begun. Such a task ends at its time limit, and its result is dropped."""

    def __init__(self, address: str, listener: Listener = ignore) -> None:
        super().__init__(listener)
        try:
            import distributed
        except ImportError:
            raise InputError(MISSING) from None
        listener(Progress("Connecting to the cluster"))
        self._address, self._dask = address, distributed
        try:
            self._client: Any = distributed.Client(address, timeout=CONNECT_S, set_as_default=False, name="tmadesk")
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            raise InputError(f"{address}: no Dask scheduler answers there ({error})") from None

    def close(self) -> None:
        with suppress(OSError, TimeoutError):
            self._client.close()

    def _beats(self, tasks: Sequence[Callable[[], Any]], patience_s: float) -> Iterator[list[tuple[int, Any]]]:
        waiting = iter(enumerate(tasks))
        sent: dict[Any, int] = {}
        left, staffed_at = len(tasks), time.monotonic()
        while left:
            if threads := self._threads():
                staffed_at = time.monotonic()
            elif time.monotonic() - staffed_at > NO_WORKER_S:
                raise InputError(f"{self._address}: the cluster has had no worker for {NO_WORKER_S:g} s")
            else:
                self._listener(Progress("Waiting for the cluster to have a worker"))
            for index, task in islice(waiting, max(0, max(1, AHEAD * threads) - len(sent))):
                # As a partial, the task's data stays whole: Dask would search arguments for its own keys.
                sent[self._client.submit(partial(_run, task, tmadesk.__version__), pure=False)] = index
            with suppress(TimeoutError, CancelledError), self._client.as_current():
                self._dask.wait(list(sent), HEARTBEAT_S, "FIRST_COMPLETED")
            results = [(sent.pop(future), self._result(future)) for future in list(sent) if future.done()]
            left -= len(results)
            if threads or results:
                yield results

    def _threads(self) -> int:
        with suppress(OSError, AttributeError, RuntimeError, CancelledError):
            if self._client.status == "running":
                return sum(self._client.nthreads().values())
        raise InputError(f"{self._address}: the connection to the scheduler was lost")

    def _result(self, future: Any) -> Any:
        try:
            return future.result()
        except self._dask.KilledWorker:
            return Failure("each worker that ran it died, perhaps for lack of memory")
        except (Exception, CancelledError) as error:
            self._threads()
            return Failure(f"the cluster could not run it ({type(error).__name__}: {error})")


def _run(task: Callable[[], Any], version: str) -> Any:
    if version != tmadesk.__version__:
        return Failure(f"a worker has tmadesk {tmadesk.__version__}, and this computer has {version}")
    return attempt(task)
