"""Worker processes, which confine whatever a solver does to its own trial."""

import math
import threading
import time
from typing import Any, NamedTuple, cast

import msgspec

from pdptw_bench.harness import machine
from pdptw_bench.harness.running.jobs import Call, Job
from pdptw_bench.harness.running.spares import SPARES, surroundings
from pdptw_bench.harness.store.records import Outcome
from pdptw_bench.problem.errors import InputError
from pdptw_bench.processes.child import Child, Died, Hung
from pdptw_bench.solving.kernels import news
from pdptw_bench.solving.result import Improvement, SolverError

# The time that a worker gets to start, to prepare a solver or to load an instance. With less, a
# slow compilation would count as a hang. With more, a real hang is noticed later.
_PREPARATION_SECONDS = 900
_SENT_FROM_OUTSIDE = ("SIGKILL", "SIGTERM", "SIGINT", "SIGHUP")


class Spoilt:
    """A worker's message that a solver has left something behind, so that it must not be reused."""


class Notice(NamedTuple):
    """A worker's message for the user, such as that it is compiling."""

    text: str


class Improved(NamedTuple):
    """A worker's message with a better route, sent at once in case the solver then fails."""

    step: Improvement
    wall: float
    route: list[str]


def patience(time_limit: float) -> float:
    """Return the seconds after which a solver with this time limit counts as hung."""
    return 1.25 * time_limit + 3


class _Worker:
    """One worker process, and what it has been given so far."""

    def __init__(self) -> None:
        self.process = Child("pdptw_bench.harness.running.worker:WorkerServer")
        self._surroundings = surroundings()
        self.usable = True
        self.killed_from_outside = False
        self._started = False
        self._slots: set[int] = set()
        self._instance = ""
        self._log: list[tuple[Improvement, float]] = []
        self._route: list[str] | None = None
        self._began = 0.0  # when the trial began, after all preparation

    def _ask(self, seconds: float, *request: object) -> Any:
        """Send the request, if any, and return the answer. Other messages are handled meanwhile."""
        if request:
            self.process.send(*request)
        for reply in self.process.replies(seconds):
            if isinstance(reply, Notice):
                news.tell(reply.text)
            elif isinstance(reply, Improved):
                self._log.append((reply.step, reply.wall))
                self._route = reply.route
            elif isinstance(reply, Spoilt):
                self.usable = False
            elif isinstance(reply, InputError):
                raise reply
            else:
                return reply

    def renew(self) -> bool:
        """Forget all solvers and instances, and return whether it is now as good as new."""
        self._slots = set()
        self._instance = ""
        try:
            return self._surroundings == surroundings() and self._ask(patience(0), "renew") is True
        except (Hung, Died, InputError, OSError):
            return False

    def close(self) -> None:
        """End its process."""
        self.process.close()

    def _start(self) -> None:
        """Wait until the process says that it is ready."""
        try:
            self._ask(_PREPARATION_SECONDS)
        except (Hung, Died) as error:
            said = self.process.take_output().strip().rpartition("\n")[2]
            raise InputError(f"a worker process cannot start: {said or error}") from error
        self._started = True

    def _do(self, job: Job | Call, memory: int) -> Any:
        """Send the job's solver and instance if the process lacks them, and then the job itself."""
        if isinstance(job, Call):
            return self._ask(patience(job.time_limit), "call", job.function)
        recipe = job.recipe
        if job.slot not in self._slots:
            if recipe.shares_memory:
                recipe = recipe._replace(options=recipe.options | {"memory": memory})
            if failure := self._ask(_PREPARATION_SECONDS, "prepare", job.slot, recipe):
                return failure
            self._slots.add(job.slot)
        if not job.parcel:
            return None
        if job.parcel.key != self._instance:
            if failure := self._ask(_PREPARATION_SECONDS, "load", job.parcel.content):
                raise InputError(f"a worker cannot load an instance: {failure.reason}")
            self._instance = job.parcel.key
        self._began = time.perf_counter()
        seconds = patience(recipe.time_limit)
        if job.whole:
            return self._ask(seconds, "solve", job.slot, job.seed, job.explain)
        return self._ask(seconds, "run_trial", job.slot, job.seed)

    def _with_routes(self, failure: Outcome) -> Outcome:
        """Add the routes that a trial reported before it failed to its outcome."""
        steps = [step for step, _ in self._log]
        walls = [wall for _, wall in self._log]
        return failure._replace(
            cost=steps[-1].cost if steps else None,
            route=msgspec.json.encode(self._route).decode(),
            improvements=msgspec.msgpack.encode(steps),
            walls=msgspec.msgpack.encode(walls),
        )

    def _completed(self, outcome: Outcome, output: str) -> Outcome:
        """Add the output and the processor, and the routes and time that a failed trial lacks."""
        if outcome.walls is None:
            outcome = self._with_routes(outcome)
        if outcome.wall_seconds is None:
            outcome = outcome._replace(wall_seconds=max(0.0, time.perf_counter() - self._began))
        return outcome._replace(output=output, processor=machine.processor())

    def do(self, job: Job | Call, memory: int) -> Any:
        """Return a job's answer. If the process hangs or dies, the answer says so."""
        if not self._started:
            self._start()
        self._log = []
        self._route = None
        self._began = math.inf
        try:
            answer = self._do(job, memory)
        except Hung:
            limit = job.time_limit if isinstance(job, Call) else job.recipe.time_limit
            answer = Outcome("hung", reason=f"stopped, with no answer well after its {limit:g} s")
            self.usable = False
        except Died as death:
            answer = Outcome("crashed", reason=str(death))
            self.usable = False
            self.killed_from_outside = death.signal in _SENT_FROM_OUTSIDE
        output = self.process.take_output()
        if not isinstance(answer, Outcome):
            return answer
        if isinstance(job, Call) or job.whole:
            return SolverError(answer.reason)
        return self._completed(answer, output)


class WorkerPool:
    """A pool with a worker for each thread that calls `do` at the same time.

    `memory` is each worker's share, in MB. With `keep_warm`, the pool takes spare workers from
    earlier runs, and leaves its own as spares.
    """

    def __init__(self, memory: int, keep_warm: bool = False) -> None:
        self._keep_warm = keep_warm
        self._memory = memory
        self._lock = threading.Lock()
        self._idle: list[_Worker] = []
        self._busy: set[_Worker] = set()
        self._closed = False

    def do(self, job: Job | Call) -> Any:
        """Have a worker do a job, and return its answer."""
        answer, killed_from_outside = self._attempt(job)
        if killed_from_outside:
            # The kill may be no fault of the solver's, so try once more. If a batch system is
            # ending the whole job, the pause lets it end this process too, before the trial is
            # stored as a crash.
            time.sleep(0.2)
            answer, _ = self._attempt(job)
        return answer

    def _another_worker(self) -> _Worker:
        """Return a spare worker if one may be used, and otherwise a new one."""
        spare = SPARES.take() if self._keep_warm else None
        return cast(_Worker, spare) if spare else _Worker()

    def _attempt(self, job: Job | Call) -> tuple[Any, bool]:
        """Try a job once. Return its answer, and whether the worker was killed from outside."""
        with self._lock:
            if self._closed:
                raise InputError("the run was stopped")
            try:
                worker = self._idle.pop() if self._idle else self._another_worker()
            except OSError as error:
                raise InputError(f"a worker process cannot start: {error.strerror}") from error
            self._busy.add(worker)
        keep = False
        try:
            answer = worker.do(job, self._memory)
            keep = worker.usable
            return answer, worker.killed_from_outside
        finally:
            with self._lock:
                self._busy.remove(worker)
                keep = keep and not self._closed
                if keep:
                    self._idle.append(worker)
            if not keep:
                worker.process.close()

    def close(self) -> None:
        """Stop every worker at once. A trial that this cuts short ends in an InputError."""
        with self._lock:
            self._closed = True
            for worker in self._busy:
                worker.process.kill()
            while self._idle:
                if self._keep_warm:
                    SPARES.keep(self._idle.pop())
                else:
                    self._idle.pop().close()
