"""Run functions of a model in another process, which is killed if one takes too long.

Computer algebra cannot be interrupted from inside. A plain subprocess needs neither ``fork`` nor
signals, and unlike ``multiprocessing`` it does not run the caller's script again.
"""

import contextlib
import math
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from typing import IO, TYPE_CHECKING, Any

from epiproof.errors import AnalysisError, EpiproofError

if TYPE_CHECKING:
    from epiproof.model.system import Model

MEMORY = 600  # megabytes: with a notebook beside it, this fits Binder's 1 GB
START_UP = 30  # seconds
# The matrices are so small that NumPy's threads would only wait on one another.
SETTINGS = {"PYTHONHASHSEED": "0", "OPENBLAS_NUM_THREADS": "1"}
_SPARES: list["subprocess.Popen[bytes]"] = []


class Unfinished(AnalysisError):
    """A computation ran out of time or memory, or crashed. The message says which."""


class OutOfTime(Unfinished):
    """A computation that might finish if it were given longer."""


class Worker:
    """A process that holds one model, and what it has derived from it so far.

    Nothing, not even starting the process, goes on for more than ``lifetime`` seconds in all.
    """

    def __init__(self, model: "Model | None", lifetime: float = math.inf) -> None:
        self._model, self._end = model, time.monotonic() + lifetime
        self._process: subprocess.Popen[bytes] | None = None
        self._replies: queue.Queue[bytes] = queue.Queue()

    def __enter__(self) -> "Worker":
        return self

    def __exit__(self, *_: object) -> None:
        self._stop()

    @property
    def left(self) -> float:
        """The seconds that remain of its lifetime."""
        return self._end - time.monotonic()

    def start(self) -> None:
        """Have a process ready, so that its start is not charged to the next computation."""
        if self.left <= 0:
            raise OutOfTime("The time limit stopped it: the earlier steps used all the time.")
        if self._process is not None:
            return
        self._process = _SPARES.pop() if _SPARES else _launch()
        self._replies = queue.Queue()
        arguments = (self._process.stdout, self._replies.put)
        threading.Thread(target=_listen, args=arguments, daemon=True).start()
        self._ask(self._model, START_UP)

    def run(self, seconds: float, function: Callable[..., Any], *arguments: Any) -> Any:
        """``function(model, *arguments)``. The library's own errors are raised here as there."""
        self.start()
        result = self._ask((function, arguments), seconds)
        if isinstance(result, EpiproofError):
            raise result
        return result

    def _ask(self, request: Any, seconds: float) -> Any:
        assert self._process is not None and self._process.stdin is not None
        seconds = max(min(seconds, self.left), 0)
        deadline = time.monotonic() + seconds
        error: Unfinished = OutOfTime(
            f"The time limit stopped it: it did not finish in the {seconds:.2g} s allowed."
        )
        with contextlib.suppress(OSError):  # A dead process is noticed below.
            _send(self._process.stdin, request)
        while (left := deadline - time.monotonic()) > 0:
            with contextlib.suppress(queue.Empty):
                if reply := self._replies.get(timeout=min(left, 0.1)):
                    return _unpickled(reply)
                error = Unfinished("The computation crashed.")
                break
            if _megabytes(self._process.pid) > MEMORY:
                error = Unfinished(f"It needed more than the {MEMORY} MB of memory allowed.")
                break
        self._stop()
        raise error

    def _stop(self) -> None:
        if self._process is not None:
            _end(self._process)
        self._process = None


def _launch(*modules: str) -> "subprocess.Popen[bytes]":
    # -P and the absolute paths keep a file such as random.py in the user's folder out.
    paths = os.pathsep.join(path for path in sys.path if os.path.isabs(path))
    program = f"import {', '.join([*modules, __name__])} as worker; worker.serve()"
    try:
        return subprocess.Popen(
            [sys.executable, "-P", "-c", program, str(os.getpid())],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, **SETTINGS, "PYTHONPATH": paths},
        )
    except OSError as error:
        raise Unfinished(f"The computation could not be started: {error}.") from None


def _end(process: "subprocess.Popen[bytes]") -> None:
    process.kill()
    process.wait()
    with contextlib.suppress(OSError):
        assert process.stdin is not None
        process.stdin.close()


@contextlib.contextmanager
def warming_up(module: str) -> Iterator[None]:
    """Let the next worker import a module on another core, while the caller imports its own."""
    with contextlib.suppress(Unfinished):
        _SPARES.append(_launch(module))
    try:
        yield
    finally:
        while _SPARES:
            with _SPARES.pop() as process:
                _end(process)


class InProcess:
    """Takes a worker's place where there are no processes, as in a browser. It has no clock."""

    left = math.inf

    def __init__(self, model: "Model | None") -> None:
        self._model = model

    def __enter__(self) -> "InProcess":
        return self

    def __exit__(self, *_: object) -> None:
        """There is nothing to stop."""

    def run(self, seconds: float, function: Callable[..., Any], *arguments: Any) -> Any:
        if isinstance(result := _outcome(function, self._model, arguments), EpiproofError):
            raise result
        return result


def open_worker(model: "Model | None", lifetime: float = math.inf) -> Worker | InProcess:
    return InProcess(model) if sys.platform == "emscripten" else Worker(model, lifetime)


def _megabytes(pid: int) -> float:
    import psutil  # A browser has no psutil, and never comes here.

    try:
        process = psutil.Process(pid)
        # On Windows, a virtual environment's python.exe only launches the real one.
        family = [process, *(process.children() if os.name == "nt" else ())]
        return sum(member.memory_info().rss for member in family) / 2**20
    except psutil.Error:
        return 0


def _send(stream: IO[bytes], message: Any) -> None:
    data = pickle.dumps(message)
    stream.write(len(data).to_bytes(8) + data)
    stream.flush()


def _messages(stream: IO[bytes]) -> Iterator[bytes]:
    with stream:
        while size := int.from_bytes(stream.read(8)):
            data = stream.read(size)
            if len(data) < size:
                break
            yield data


def _listen(stream: IO[bytes], deliver: Callable[[bytes], None]) -> None:
    """Deliver each message, then an empty one when the other side has gone."""
    for message in _messages(stream):
        deliver(message)
    deliver(b"")


def _unpickled(data: bytes) -> Any:
    import sympy as sp  # Not at the top, so that a worker can be started before it is loaded.

    with sp.evaluate(False):  # Formulas keep their form, and nothing is computed twice.
        return pickle.loads(data)


def _outcome(function: Callable[..., Any], model: "Model | None", arguments: Any) -> Any:
    """The function's result, or the error that ended it."""
    try:
        return function(model, *arguments)
    except EpiproofError as error:
        return error
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"[:200]
        return Unfinished(f"The computation crashed ({cause}).")


def serve() -> None:
    """The other side: take a model, then answer requests until the caller goes."""
    replies, sys.stdout = sys.stdout.buffer, sys.stderr
    threading.Thread(target=_exit_with, args=(int(sys.argv[1]),), daemon=True).start()
    # Only this thread reads. On Windows, one that waits on the pipe would block NumPy's import.
    requests = _messages(sys.stdin.buffer)
    model = _unpickled(next(requests))
    _send(replies, "ready")
    for request in requests:
        function, arguments = _unpickled(request)
        _send(replies, _outcome(function, model, arguments))


def _exit_with(caller: int) -> None:
    """End when the caller does, even in the middle of a computation: nobody is waiting for it."""
    import psutil

    with contextlib.suppress(psutil.Error):
        process = psutil.Process(caller)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.2)
    os._exit(0)
