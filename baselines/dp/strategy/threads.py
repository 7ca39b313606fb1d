"""The threads of one solve. They run kernels, which let go of Python's lock, and nothing else."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from functools import cached_property
from threading import Event
from typing import TypeVar

_POLL_SECONDS = 0.01
_Result = TypeVar("_Result")


class Threads:
    """A pool of threads, of which the caller's is one. The others start when first needed."""

    def __init__(self, threads: int) -> None:
        self.threads = threads

    @cached_property
    def _pool(self) -> ThreadPoolExecutor:
        """The executor for the threads other than the caller's, created on first use."""
        return ThreadPoolExecutor(max(1, self.threads - 1), "dp")

    def close(self) -> None:
        """End the other threads, if any have started."""
        if "_pool" in vars(self):
            self._pool.shutdown()

    def together(self, jobs: Sequence[Callable[[], _Result]]) -> list[_Result]:
        """Run the jobs on the threads, and return their results in the order of the jobs.

        The caller runs those that no other thread has begun, so a busy core delays nothing.
        """
        futures = {number: self._pool.submit(job) for number, job in enumerate(jobs) if number}
        try:
            own = {0: jobs[0]()}
            for number in reversed(futures):
                if futures[number].cancel():  # no other thread has begun it
                    own[number] = jobs[number]()
            return [own[k] if k in own else futures[k].result() for k in range(len(jobs))]
        finally:
            if running := [one for one in futures.values() if not (one.cancel() or one.done())]:
                wait(running)

    @contextmanager
    def aside(
        self, step: Callable[[], object], count: int, checkpoint: Callable[[], None]
    ) -> Iterator[None]:
        """Call `step` `count` times on another thread while the block runs, and wait for the rest.

        An exception from the block or from `checkpoint` ends the steps early.
        """
        stop = Event()

        def take_steps() -> None:
            """Call `step` `count` times, or until `stop` is set."""
            for _ in range(count):
                if not stop.is_set():
                    step()

        future = self._pool.submit(take_steps)
        try:
            yield
            while not wait([future], _POLL_SECONDS).done:
                checkpoint()
        finally:
            stop.set()
            future.result()
