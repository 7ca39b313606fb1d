"""What a worker process does: prepare solvers, and run their trials."""

import errno
import os
import pickle
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from functools import partial
from types import ModuleType
from typing import Any

import msgspec
import psutil

from pdptw_bench.harness.running.attempt import PackedResult, as_json, attempt, packed, seed_globals
from pdptw_bench.harness.running.pool import Improved, Notice, Spoilt
from pdptw_bench.harness.running.recipe import Recipe, check_needs, unpack
from pdptw_bench.harness.store.records import Outcome, storable
from pdptw_bench.problem.errors import InputError
from pdptw_bench.problem.instance import Instance
from pdptw_bench.processes import clocks, family
from pdptw_bench.processes.serving import Reply
from pdptw_bench.solving.faults import one_line
from pdptw_bench.solving.finding import own_file
from pdptw_bench.solving.finding.spec import Spec
from pdptw_bench.solving.kernels import news
from pdptw_bench.solving.result import FalseClaimError, RaisedError, Result, SolverError, extras_of
from pdptw_bench.solving.solve import run_and_explain
from pdptw_bench.solving.solver import traits_of
from pdptw_bench.solving.trial import prepare, run_trial

# The seconds by which the times of files and of processes may disagree. With fewer, an edited
# module could go unnoticed. With more, sound workers are more often discarded.
_CLOCK_ERROR = 2.0


def _encoded(result: Result) -> Outcome:
    """Encode a result as the store keeps it. Raises SolverError if that is impossible."""
    bound = result.bound
    extras = extras_of(result)
    try:
        return Outcome(
            status=extras.fault or result.status.value,
            cost=result.cost,
            bound=bound if bound is None or abs(bound) < 2**63 else float(bound),
            cpu_seconds=None if result.stats.get("cpu_incomplete") else result.cpu_seconds,
            wall_seconds=extras.wall_seconds,
            reason=result.reason and storable(result.reason),
            stats=msgspec.json.encode(result.stats, enc_hook=as_json).decode(),
            route=msgspec.json.encode(result.route).decode(),
            improvements=msgspec.msgpack.encode(result.improvements, enc_hook=as_json),
            samples=msgspec.msgpack.encode(result.samples, enc_hook=as_json),
            walls=msgspec.msgpack.encode(extras.walls),
        )
    except (TypeError, ValueError, OverflowError, RecursionError) as error:
        raise SolverError(f"the answer cannot be stored: {error}") from error


def _failure(error: BaseException) -> Outcome | InputError:
    """Return the outcome of a trial that raised this error, or an InputError for a full disk.

    The traceback of an unexpected error is printed, from its first frame that is not ours.
    """
    if isinstance(error, SolverError):
        if isinstance(error, FalseClaimError):
            status = "false-claim"
        elif isinstance(error, RaisedError):
            status = "error"
        else:
            status = "invalid"
        return Outcome(status, reason=storable(str(error)))
    if isinstance(error, OSError) and error.errno == errno.ENOSPC:
        return InputError("a worker's disk is full; make room, and the same command resumes")
    with suppress(Exception):
        frames = error.__traceback__
        while frames and frames.tb_frame.f_globals.get("__name__", "").startswith("pdptw_bench."):
            frames = frames.tb_next
        traceback.print_exception(type(error), error, frames or error.__traceback__)
    return Outcome("error", reason=storable(one_line(error)))


def _any_module_changed_since(moment: float) -> bool:
    """Whether a file that this process has imported was written after that moment, or is gone."""
    for module in list(sys.modules.values()):
        file = vars(module).get("__file__") if isinstance(module, ModuleType) else None
        if isinstance(file, str) and os.path.isabs(file):
            try:
                if os.stat(file).st_ctime > moment - _CLOCK_ERROR:
                    return True
            except OSError:
                return True
    return False


class WorkerServer:
    """Answers the requests of a `WorkerPool`."""

    failure = staticmethod(_failure)

    def __init__(self, reply: Reply) -> None:
        self._reply = reply
        self._started = psutil.Process().create_time()
        news.listener = lambda text: reply(Notice(text))
        self._solvers: dict[int, tuple[Spec, Recipe]] = {}
        self._instance: Instance
        family.adopt_orphans()

    def prepare(self, slot: int, recipe: Recipe) -> Outcome | InputError | None:
        """Rebuild and prepare a solver, and keep it in a slot.

        Return the error if it is refused.
        """
        try:
            spec = unpack(recipe)
        except InputError as error:
            return InputError(error.cause, error.where)
        prepare(spec)
        self._solvers[slot] = spec, recipe
        return None

    def renew(self) -> bool:
        """Return whether this worker may serve another run as if it were new."""
        if family.descendants() or threading.active_count() > 1:
            return False
        for spec, recipe in self._solvers.values():
            # A user's solver may have loaded compiled or data files, and would not reload them.
            if not spec.built_in and (recipe.binaries or traits_of(spec.function).files):
                return False
        self._solvers = {}
        return not _any_module_changed_since(self._started)

    def load(self, content: bytes) -> None:
        """Unpickle the instance that the next trials and solves are to use."""
        self._instance = pickle.loads(content)

    def call(self, function: Callable[[], Any]) -> Any:
        """Call the function of a `Call`, and return its result."""
        return function()

    def _ready(self, slot: int) -> tuple[Spec, Recipe] | InputError:
        """Return a prepared solver, unless something that it needs has changed since."""
        spec, recipe = self._solvers[slot]
        try:
            check_needs(spec, recipe)  # a program may be rebuilt while the run is under way
        except InputError as error:
            return error
        if spec.sources:
            own_file.activate(spec.sources)
        return spec, recipe

    def solve(self, slot: int, seed: int, explain: bool) -> PackedResult | SolverError | InputError:
        """Solve the loaded instance, for a caller that wants the whole result."""
        if isinstance(ready := self._ready(slot), InputError):
            return ready
        spec, recipe = ready
        solve = partial(
            run_and_explain if explain else run_trial,
            self._instance,
            spec,
            time_limit=recipe.time_limit,
            evaluations=recipe.evaluations,
            seed=seed,
        )
        with nullcontext() if spec.built_in else self._tidying():
            result = attempt(solve, spec, seed)
        return result if isinstance(result, SolverError) else packed(result)

    def run_trial(self, slot: int, seed: int) -> Outcome | InputError:
        """Run a trial on the loaded instance, for the store. Each better route is sent at once."""
        if isinstance(ready := self._ready(slot), InputError):
            return ready
        spec, recipe = ready
        seed_globals(seed)
        start = clocks.wall()
        try:
            with nullcontext() if spec.built_in else self._tidying():
                result = run_trial(
                    self._instance,
                    spec,
                    time_limit=recipe.time_limit,
                    evaluations=recipe.evaluations,
                    seed=seed,
                    listener=lambda *news: self._reply(Improved(*news)),
                )
            return _encoded(result)
        except BaseException as error:
            wall = clocks.wall() - start
            failure = _failure(error)
            return failure._replace(wall_seconds=wall) if isinstance(failure, Outcome) else failure

    @contextmanager
    def _tidying(self) -> Iterator[None]:
        """End the processes that a trial leaves, and report if this worker must not be reused.

        It must not if the trial left a process, which its solver might count on later; or a thread,
        which would be on the next trial's clock; or SIGCHLD ignored, which hides children's times.
        """
        threads = threading.active_count()
        earlier = set(family.descendants())
        try:
            yield
        finally:
            left = family.end_descendants(spare=earlier | family.ours)
            if left or family.ignores_children() or threading.active_count() > threads:
                self._reply(Spoilt())
