"""The back end that sends trials to a Dask cluster. Each Dask thread drives a worker of ours."""

import secrets
import threading
import time
from concurrent.futures import CancelledError
from contextlib import suppress
from typing import Any

from pdptw_bench.harness.machine import memory_share
from pdptw_bench.harness.running.crew import Crew, Job
from pdptw_bench.harness.running.recipe import Parcel, Recipe
from pdptw_bench.harness.store.records import Outcome
from pdptw_bench.problem.errors import InputError

_crews: dict[str, Crew] = {}  # on a Dask worker, by run
_lock = threading.Lock()


class _Box:
    """Dask would look for tasks inside a bare tuple."""

    def __init__(self, content: Any) -> None:
        self.content = content


def _held(box: _Box) -> _Box:
    return box


def _trial(run: str, slot: int, recipe: _Box, parcel: _Box, seed: int) -> _Box:
    import distributed

    with _lock:
        if run not in _crews:
            worker = distributed.get_worker()
            limit = worker.memory_manager.memory_limit
            _crews[run] = Crew(memory_share(worker.state.nthreads, limit))
        crew = _crews[run]
    return _Box(crew.do(Job(slot, recipe.content, parcel.content, seed)))


def _dismiss(run: str) -> None:
    with _lock:
        crew = _crews.pop(run, None)
    if crew:
        crew.close()


class Cluster:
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
        self._width, self._asked = 0, -float("inf")

    def width(self) -> int:
        """The cluster's threads. Workers come and go."""
        if time.monotonic() > self._asked + 5:
            with suppress(Exception):  # a lost scheduler shows in the results
                self._width = sum(self._client.nthreads().values())
            self._asked = time.monotonic()
        return self._width

    def _share(self, content: Recipe | Parcel | None) -> Any:
        # A task and not scattered data, so that Dask can make it again when a worker dies.
        return self._client.submit(_held, _Box(content), pure=False)

    def submit(self, job: Job) -> Any:
        assert job.parcel
        try:
            if job.slot not in self._recipes:
                self._recipes[job.slot] = self._share(job.recipe)
            if job.parcel.key not in self._parcels:
                self._parcels = {job.parcel.key: self._share(job.parcel)}
            shared = self._recipes[job.slot], self._parcels[job.parcel.key]
            return self._client.submit(_trial, self._run, job.slot, *shared, job.seed, pure=False)
        except Exception as error:
            raise self._failure(error) from error

    def result(self, future: Any) -> Outcome | None:
        try:
            outcome: Outcome = future.result().content
        except InputError:
            raise
        except (Exception, CancelledError) as error:
            raise self._failure(error) from error
        return outcome

    def _failure(self, error: BaseException) -> InputError:
        why = getattr(error, "reason", None) or f"{type(error).__name__}: {error}".splitlines()[0]
        return InputError(f"the cluster failed ({why}); the same command resumes", self._where)

    def close(self) -> None:
        with suppress(Exception):
            self._client.cancel(list(self._recipes.values()))
            self._client.run(_dismiss, self._run, on_error="ignore", callback_timeout=2)
        with suppress(Exception):
            self._client.close(timeout=2)
