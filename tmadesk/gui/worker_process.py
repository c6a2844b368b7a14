"""The inside of a worker process. It never imports Qt."""

import inspect
import multiprocessing
import os
import pickle
import signal
import threading
import traceback
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from typing import Any

import psutil

from tmadesk.model.errors import InputError
from tmadesk.model.progress import Progress

CANCEL = b"cancel"
NICENESS = 5


class Cancelled(BaseException):
    """Raised from a task's listener. No `except Exception` on the way up can swallow it."""


def serve(connection: Any, warm_modules: Sequence[str]) -> None:
    """Answer each (task, args, kwargs) with any number of ("progress", p), and one "done", "error" or "cancelled"."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C in the terminal is for the window to handle
    with suppress(psutil.Error):  # on a busy machine, the window comes first
        psutil.Process().nice(getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", NICENESS))
    threading.Thread(target=_end_with_parent, daemon=True).start()
    for module in warm_modules:
        import_module(module)
    with suppress(EOFError, OSError):
        connection.send(("ready", None))
        while True:
            request = connection.recv_bytes()
            if request != CANCEL:  # which came after its task had ended
                connection.send_bytes(_answer(request, connection))


def _answer(request: bytes, connection: Any) -> bytes:
    sending = threading.Lock()  # a solver may call back from a thread of its own

    def listener(progress: Progress) -> None:
        with sending:
            if connection.poll():
                raise Cancelled
            connection.send(("progress", progress))

    try:
        task, args, kwargs = pickle.loads(request)
        module, name = task.split(":")
        function = getattr(import_module(module), name)
        if "listener" in inspect.signature(function).parameters:
            kwargs["listener"] = listener
        return pickle.dumps(("done", function(*args, **kwargs)))
    except Cancelled:
        return pickle.dumps(("cancelled", None))
    except InputError as error:
        return pickle.dumps(("error", str(error)))
    except MemoryError:
        return pickle.dumps(("error", "There was not enough memory. Try a shorter period or a smaller grid."))
    except Exception as error:
        return pickle.dumps(("error", program_fault(error)))


def program_fault(error: BaseException) -> str:
    """A sentence for the user, and after a blank line the traceback for a bug report."""
    trace = "".join(traceback.format_exception(error))
    return f"A fault in the program stopped this ({type(error).__name__}: {error}). Your project is safe.\n\n{trace}"


def kill_descendants(pid: int) -> None:
    with suppress(psutil.Error):
        for child in psutil.Process(pid).children(recursive=True):
            with suppress(psutil.Error):
                child.kill()


def _end_with_parent() -> None:
    """A window that crashed cannot stop its workers, so they watch it."""
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    kill_descendants(os.getpid())
    os._exit(1)
