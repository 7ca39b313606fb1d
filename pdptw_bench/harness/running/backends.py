"""The two back ends on this machine, and the choice between them and a cluster."""

from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

from pdptw_bench.harness import machine
from pdptw_bench.harness.running.dispatch import Backend
from pdptw_bench.harness.running.jobs import Call, Job
from pdptw_bench.harness.running.pool import WorkerPool
from pdptw_bench.problem.errors import InputError


class Here:
    """The back end that is this process. It makes each call at once, so nothing is pickled."""

    shares_cache = True

    def width(self) -> int:
        return 0

    def submit(self, job: Job | Call) -> Future[Any]:
        assert isinstance(job, Call)
        future: Future[Any] = Future()
        future.set_result(job.function())
        return future

    def result(self, future: Future[Any]) -> Any:
        return future.result()

    def close(self) -> None:
        """There is nothing to stop."""


class Local:
    """The back end of worker processes on this machine.

    `memory` is the MB that an exact solver may fill in each.
    """

    shares_cache = True

    def __init__(self, jobs: int, memory: int, keep_warm: bool) -> None:
        self._jobs = jobs
        self._pool = WorkerPool(memory, keep_warm)
        self._threads = ThreadPoolExecutor(jobs)

    def width(self) -> int:
        return self._jobs

    def submit(self, job: Job | Call) -> Future[Any]:
        return self._threads.submit(self._pool.do, job)

    def result(self, future: Future[Any]) -> Any:
        return future.result()

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        self._pool.close()
        self._threads.shutdown()


def check_place(jobs: int | None, scheduler: str | None) -> None:
    """Refuse a bad number of jobs, and any number of jobs that comes with a scheduler."""
    machine.check_jobs(jobs)
    if jobs and scheduler is not None:
        raise InputError("a cluster decides how many run at once; leave it out", "jobs")


def in_workers(
    jobs: int, scheduler: str | None, exact_solves: int | None = None, keep_warm: bool = False
) -> Backend:
    """Open the cluster if there is one, and otherwise so many workers.

    The memory is shared among the workers, or among the `exact_solves` if those are fewer.
    """
    if scheduler is None:
        sharing = jobs if exact_solves is None else max(1, min(jobs, exact_solves))
        return Local(jobs, machine.memory_share(sharing), keep_warm)
    from pdptw_bench.harness.running.cluster import Cluster

    return Cluster(scheduler)


def open_backend(jobs: int, scheduler: str | None) -> Backend:
    """Open the back end for so many jobs at once.

    One job without a cluster runs in this process.
    """
    return Here() if jobs == 1 and scheduler is None else in_workers(jobs, scheduler)
