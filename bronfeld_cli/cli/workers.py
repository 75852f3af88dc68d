"""A pool of processes that outlives the death of any one, and that ends when its parent does.

The standard pools will not do: when a worker dies, one loses every job and the other hangs. They
also fork a process that has threads, or else leave a helper process behind. Here a worker is a new
interpreter, which reads pickled jobs from its standard input and leaves when that is closed.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import IO, Any, NamedTuple, TypeVar

from bronfeld_cli.cli import tune_own_process
from bronfeld_cli.cli.signals import handling, terminate_main_thread, unwinding_on_termination

Job = TypeVar("Job")
Result = TypeVar("Result")
Work = Callable[[Job, Callable[[str], None]], Result]

_GRACE_SECONDS = 1.0  # for a stopped worker to remove its unfinished file
_WAKE_SECONDS = 0.1  # on Windows, Ctrl-C does not end a wait
_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"


class Note(NamedTuple):
    """Something that a job said while it ran."""

    text: str


class Died:
    """Stands for the result of a job whose process ended."""


def run_in_workers(
    work: Work[Job, Result], jobs: Sequence[Job], workers: int
) -> Generator[tuple[int, Result | Note | Died], None, None]:
    """Call `work(job, note)` for each job, and yield its position with each note and its result.

    Closing the generator stops the workers.
    """
    waiting = deque(enumerate(jobs))
    events: SimpleQueue[tuple[_Worker, Any]] = SimpleQueue()
    busy: list[_Worker] = []
    started: list[_Worker] = []
    try:
        while waiting or busy:
            while waiting and len(busy) < workers:
                started.append(_Worker(events))
                busy.append(started[-1])
                busy[-1].assign(work, *waiting.popleft())
            try:
                worker, event = events.get(timeout=_WAKE_SECONDS)
            except Empty:
                continue
            if worker not in busy:
                continue
            yield worker.position, event
            if isinstance(event, Note):
                continue
            if waiting and not isinstance(event, Died):
                worker.assign(work, *waiting.popleft())
            else:
                busy.remove(worker)
                worker.dismiss()
    finally:
        for worker in started:
            worker.dismiss()
        deadline = time.monotonic() + _GRACE_SECONDS
        for worker in started:
            worker.end_by(deadline)


class _Worker:
    def __init__(self, events: "SimpleQueue[tuple[_Worker, Any]]") -> None:
        self.position = -1
        command, pipe = [sys.executable, "-c", _START, *sys.path], subprocess.PIPE
        # Ctrl-C is for the parent alone. A child inherits this even before it runs our code.
        # It also keeps the files that a shell opened for us, as in `solve <(a) <(b)`.
        with handling(signal.SIGINT, signal.SIG_IGN):
            self._process = subprocess.Popen(command, stdin=pipe, stdout=pipe, close_fds=False)
        assert self._process.stdin is not None
        self._jobs = self._process.stdin
        threading.Thread(target=self._listen, args=(events,), daemon=True).start()

    def assign(self, work: Work[Any, Any], position: int, job: object) -> None:
        self.position = position
        with suppress(OSError):  # `_listen` finds out
            _send((work, job), self._jobs)

    def dismiss(self) -> None:
        with suppress(OSError):
            self._jobs.close()

    def end_by(self, deadline: float) -> None:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(deadline - time.monotonic())
        self._process.kill()
        self._process.wait()

    def _listen(self, events: "SimpleQueue[tuple[_Worker, Any]]") -> None:
        assert self._process.stdout is not None
        try:
            for event in _received(self._process.stdout):
                events.put((self, event))
        finally:
            events.put((self, Died()))


def serve() -> None:
    """The life of a worker."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    tune_own_process()
    from_parent, to_parent = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    with open(os.devnull, "r+b") as nowhere:  # a job must not read or print into the pipes
        os.dup2(nowhere.fileno(), 0)
        os.dup2(nowhere.fileno(), 1)
    jobs: SimpleQueue[Any] = SimpleQueue()
    with suppress(SystemExit, OSError), unwinding_on_termination():
        threading.Thread(target=_follow, args=(from_parent, jobs), daemon=True).start()
        for work, job in iter(jobs.get, None):
            _send(work(job, lambda text: _send(Note(text), to_parent)), to_parent)
    os._exit(0)


def _follow(parent: IO[bytes], jobs: SimpleQueue[Any]) -> None:
    """Take jobs until the parent closes the pipe or dies, then end the one in hand."""
    try:
        for job in _received(parent):
            jobs.put(job)
        jobs.put(None)
        terminate_main_thread()
        time.sleep(_GRACE_SECONDS)
    finally:
        os._exit(1)


def _send(message: object, pipe: IO[bytes]) -> None:
    pipe.write(pickle.dumps(message))
    pipe.flush()


def _received(pipe: IO[bytes]) -> Iterator[Any]:
    with pipe, suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            yield pickle.load(pipe)
