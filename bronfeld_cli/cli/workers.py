"""A pool of processes that outlives the death of any one, and that Ctrl-C stops at once.

The standard pools will not do: when a worker dies, one loses every job and the other hangs.
"""

import multiprocessing
import signal
from collections import deque
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from multiprocessing.connection import wait
from typing import Any, NamedTuple, TypeVar

from bronfeld_cli.cli.signals import handling, unwinding_on_termination

Job = TypeVar("Job")
Result = TypeVar("Result")
Work = Callable[[Job, Callable[[str], None]], Result]

_GRACE_SECONDS = 1.0  # for a stopped worker to remove its unfinished file
_MOST_WORKERS = 60  # Windows cannot wait on many more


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
    pool: list[_Worker] = []
    try:
        while waiting or pool:
            while waiting and len(pool) < min(workers, _MOST_WORKERS):
                pool.append(_Worker(work))
                pool[-1].assign(*waiting.popleft())
            ready = wait([worker.pipe for worker in pool])
            for worker in [worker for worker in pool if worker.pipe in ready]:
                event = worker.receive()
                yield worker.position, event
                if isinstance(event, Note):
                    continue
                if waiting and not isinstance(event, Died):
                    worker.assign(*waiting.popleft())
                else:
                    _stop([worker])
                    pool.remove(worker)
    finally:
        _stop(pool)


class _Worker:
    def __init__(self, work: Work[Any, Any]) -> None:
        self.position = -1
        self.pipe, far_end = multiprocessing.Pipe()
        self.process = multiprocessing.Process(target=_serve, args=(work, far_end))
        # Ctrl-C is for the parent alone. A child inherits this even before it runs our code.
        with handling(signal.SIGINT, signal.SIG_IGN):
            self.process.start()
        far_end.close()

    def assign(self, position: int, job: object) -> None:
        self.position = position
        with suppress(OSError):  # `receive` finds out
            self.pipe.send(job)

    def receive(self) -> Any:
        try:
            return self.pipe.recv()
        except (EOFError, OSError):
            return Died()


def _stop(workers: Sequence[_Worker]) -> None:
    for worker in workers:
        worker.process.terminate()
    for worker in workers:
        worker.process.join(_GRACE_SECONDS / len(workers))
        worker.process.kill()
        worker.process.join()
        worker.pipe.close()


def _serve(work: Work[Any, Any], pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = multiprocessing.parent_process()
    assert parent is not None
    with unwinding_on_termination(), suppress(EOFError, OSError):
        while parent.sentinel not in wait([pipe, parent.sentinel]):
            pipe.send(work(pipe.recv(), lambda text: pipe.send(Note(text))))
