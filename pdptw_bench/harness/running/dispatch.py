"""The one loop that hands jobs to a back end and takes their answers."""

import queue
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any, Generic, Protocol, TypeVar

from pdptw_bench.harness.running.jobs import Call, Job
from pdptw_bench.problem.errors import InputError

# The jobs under way for each worker. With fewer, a worker could idle while an answer is being
# stored. With more, more jobs are held in memory.
_QUEUED = 3
# The longest single wait for an answer, since on Windows Ctrl-C cannot break a wait. A longer one
# delays Ctrl-C there, and a shorter one wakes this thread more often.
_POLL_SECONDS = 0.2

_Ticket = TypeVar("_Ticket")
_Answer = TypeVar("_Answer")


class Backend(Protocol):
    """A place where jobs run: this process, workers on this machine, or a cluster."""

    shares_cache: bool  # whether the other workers find on disk what one worker has compiled

    def width(self) -> int:
        """Return how many jobs it can do at once, beside the calling thread."""

    def submit(self, job: Job | Call) -> Any:
        """Begin a job, and return its future."""

    def result(self, future: Any) -> Any:
        """Return the answer of a finished future. Raises InputError if the back end has failed."""

    def close(self) -> None:
        """Stop all jobs at once."""


def dispatch(
    backend: Backend,
    jobs: Iterable[tuple[_Ticket, Job | Call]],
    take: Callable[[_Ticket, Any], object],
) -> None:
    """Do the jobs, and call `take` with each one's ticket and answer as soon as it has finished.

    Only a few jobs are drawn ahead, so there may be more of them than fit in memory. After Ctrl-C,
    those that have finished are still taken.
    """
    finished: queue.SimpleQueue[tuple[_Ticket, Any]] = queue.SimpleQueue()

    def take_one() -> None:
        """Wait for the next job to finish, and pass its ticket and answer to `take`."""
        while True:
            with suppress(queue.Empty):
                ticket, future = finished.get(timeout=_POLL_SECONDS)
                break
        take(ticket, backend.result(future))

    under_way = 0
    try:
        for ticket, job in jobs:
            future = backend.submit(job)
            future.add_done_callback(lambda done, own=ticket: finished.put((own, done)))
            under_way += 1
            while under_way > _QUEUED * backend.width() or not finished.empty():
                take_one()
                under_way -= 1
        for _ in range(under_way):
            take_one()
    except KeyboardInterrupt:
        for _ in range(finished.qsize()):
            with suppress(InputError):
                take_one()
        raise


class InOrder(Generic[_Answer]):
    """Holds back answers that finish early, and passes them on by their positions, from 0."""

    def __init__(self, take: Callable[[int, _Answer], object]) -> None:
        self._take = take
        self._early: dict[int, _Answer] = {}
        self._next = 0

    def __enter__(self) -> Callable[[int, _Answer], None]:
        return self._add

    def __exit__(self, *_: object) -> None:
        """Pass on what is still held back, so that an early end loses nothing that has finished."""
        for position in sorted(self._early):
            self._take(position, self._early.pop(position))

    def _add(self, position: int, answer: _Answer) -> None:
        """Hold an answer, and pass on all the answers whose turn has now come."""
        self._early[position] = answer
        while self._next in self._early:
            due = self._next
            self._next += 1
            self._take(due, self._early.pop(due))
