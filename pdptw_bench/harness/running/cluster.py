"""The back end that sends trials to a Dask cluster. Each Dask thread drives a worker of ours."""

import secrets
import threading
import time
from concurrent.futures import CancelledError
from contextlib import suppress
from typing import Any

from pdptw_bench.harness.machine import memory_share
from pdptw_bench.harness.running.jobs import Call, Job
from pdptw_bench.harness.running.pool import WorkerPool
from pdptw_bench.harness.running.recipe import Parcel, Recipe
from pdptw_bench.problem.errors import InputError

_pools: dict[str, WorkerPool] = {}  # the pools on a Dask worker, by the run's id
_lock = threading.Lock()


class _Box:
    """Holds a value, since Dask would look for tasks inside a bare tuple."""

    def __init__(self, content: Any) -> None:
        self.content = content


def _held(box: _Box) -> _Box:
    """Return the box as it is. This is the Dask task that holds a value for other tasks."""
    return box


def _pool_of(run: str) -> WorkerPool:
    """Return this Dask worker's pool for a run, which is made when it is first needed."""
    import distributed

    with _lock:
        if run not in _pools:
            worker = distributed.get_worker()
            limit = worker.memory_manager.memory_limit
            _pools[run] = WorkerPool(memory_share(worker.state.nthreads, limit))
        return _pools[run]


def _do(run: str, job: _Box, **parts: _Box) -> _Box:
    """Do a job on a Dask worker. Its large parts, which many jobs share, arrive separately."""
    whole = job.content._replace(**{name: part.content for name, part in parts.items()})
    return _Box(_pool_of(run).do(whole))


def _dismiss(run: str) -> None:
    """Stop this Dask worker's pool for a run."""
    with _lock:
        pool = _pools.pop(run, None)
    if pool:
        pool.close()


class Cluster:
    """The back end that is a connection to a Dask scheduler."""

    shares_cache = False

    def __init__(self, address: str) -> None:
        self._where = f"scheduler {address}"
        try:
            import distributed
        except ImportError:
            cause = "a cluster needs Dask: pip install 'pdptw-bench[cluster]'"
            raise InputError(cause, self._where) from None
        try:
            self._client = distributed.Client(address, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot be reached: {error}", self._where) from error
        self._run = secrets.token_hex(8)
        self._recipes: dict[int, Any] = {}
        self._parcels: dict[str, Any] = {}
        self._width = 0
        self._asked = -float("inf")  # when the scheduler was last asked for the width

    def width(self) -> int:
        """Return the number of the cluster's threads.

        Workers come and go, so the scheduler is asked again once the count is 5 s old.
        """
        if time.monotonic() > self._asked + 5:
            with suppress(Exception):  # a lost scheduler shows in the results
                self._width = sum(self._client.nthreads().values())
            self._asked = time.monotonic()
        return self._width

    def _share(self, content: Recipe | Parcel | None) -> Any:
        """Send a recipe or an instance to the cluster, and return its future."""
        # A task and not scattered data, so that Dask can make it again when a worker dies.
        return self._client.submit(_held, _Box(content), pure=False)

    def _shared_parts(self, job: Job) -> dict[str, Any]:
        """Return the futures of a job's solver and instance, each of which is sent only once."""
        assert job.parcel
        if job.slot not in self._recipes:
            self._recipes[job.slot] = self._share(job.recipe)
        if job.parcel.key not in self._parcels:
            self._parcels = {job.parcel.key: self._share(job.parcel)}
        return {"recipe": self._recipes[job.slot], "parcel": self._parcels[job.parcel.key]}

    def submit(self, job: Job | Call) -> Any:
        try:
            parts = self._shared_parts(job) if isinstance(job, Job) else {}
            rest = job._replace(**dict.fromkeys(parts))  # type: ignore[arg-type]
            return self._client.submit(_do, self._run, _Box(rest), pure=False, **parts)
        except Exception as error:
            raise self._failure(error) from error

    def result(self, future: Any) -> Any:
        try:
            return future.result().content
        except InputError:
            raise
        except (Exception, CancelledError) as error:
            raise self._failure(error) from error

    def _failure(self, error: BaseException) -> InputError:
        """Return the error to show the user when the cluster fails."""
        why = getattr(error, "reason", None) or f"{type(error).__name__}: {error}".splitlines()[0]
        return InputError(f"the cluster failed ({why}); the same command resumes", self._where)

    def close(self) -> None:
        with suppress(Exception):
            self._client.cancel(list(self._recipes.values()))
            self._client.run(_dismiss, self._run, on_error="ignore", callback_timeout=2)
        with suppress(Exception):
            self._client.close(timeout=2)
