"""What a worker process does: prepare solvers, and run their trials."""

import errno
import pickle
import random
import threading
import traceback
from contextlib import suppress

import msgspec
import numpy as np

from pdptw_bench.harness.running.crew import Compiling
from pdptw_bench.harness.running.recipe import Recipe, unpack
from pdptw_bench.harness.store.records import Outcome, storable
from pdptw_bench.problem.errors import InputError
from pdptw_bench.problem.instance import Instance
from pdptw_bench.processes import clocks
from pdptw_bench.processes.serving import Reply
from pdptw_bench.solving.faults import one_line
from pdptw_bench.solving.finding import own_file
from pdptw_bench.solving.finding.spec import Spec
from pdptw_bench.solving.kernels import news
from pdptw_bench.solving.result import FalseClaimError, Result, SolverError, samples_of
from pdptw_bench.solving.trial import prepare, run_trial


def _encoded(result: Result) -> Outcome:
    bound = result.bound
    try:
        return Outcome(
            status=result.status.value,
            cost=result.cost,
            bound=bound if bound is None or abs(bound) < 2**63 else float(bound),
            cpu_seconds=result.cpu_seconds,
            reason=result.reason and storable(result.reason),
            stats=msgspec.json.encode(result.stats, enc_hook=_plain).decode(),
            route=msgspec.json.encode(result.route).decode(),
            improvements=msgspec.msgpack.encode(result.improvements, enc_hook=_plain),
            samples=msgspec.msgpack.encode(samples_of(result), enc_hook=_plain),
        )
    except (TypeError, ValueError, OverflowError, RecursionError) as error:
        raise SolverError(f"the answer cannot be stored: {error}") from error


def _plain(value: object) -> object:
    return value.tolist() if isinstance(value, np.generic | np.ndarray) else repr(value)


def _failure(error: BaseException) -> Outcome | InputError:
    if isinstance(error, SolverError):
        status = "false-claim" if isinstance(error, FalseClaimError) else "invalid"
        return Outcome(status, reason=storable(str(error)))
    if isinstance(error, OSError) and error.errno == errno.ENOSPC:
        return InputError("a worker's disk is full; make room, and the same command resumes")
    with suppress(Exception):
        frames = error.__traceback__
        while frames and frames.tb_frame.f_globals.get("__name__", "").startswith("pdptw_bench."):
            frames = frames.tb_next
        traceback.print_exception(type(error), error, frames or error.__traceback__)
    return Outcome("error", reason=storable(one_line(error)))


class Server:
    failure = staticmethod(_failure)

    def __init__(self, reply: Reply) -> None:
        self._reply = reply
        news.listener = lambda subject: reply(Compiling(subject))
        self._solvers: dict[int, tuple[Spec, Recipe]] = {}
        self._instance: Instance

    def prepare(self, slot: int, recipe: Recipe) -> Outcome | InputError | None:
        try:
            spec = unpack(recipe)
        except InputError as error:
            return InputError(error.cause, error.where)
        prepare(spec)
        self._solvers[slot] = spec, recipe
        return None

    def load(self, content: bytes) -> None:
        self._instance = pickle.loads(content)

    def solve(self, slot: int, seed: int) -> Outcome:
        spec, recipe = self._solvers[slot]
        if spec.sources:
            own_file.activate(spec.sources)
        # A solver that forgets its seed and draws from these still repeats.
        random.seed(seed)
        np.random.seed(seed)
        threads, start = threading.active_count(), clocks.wall()
        try:
            result = run_trial(
                self._instance,
                spec,
                time_limit=recipe.time_limit,
                evaluations=recipe.evaluations,
                seed=seed,
            )
        finally:
            if threading.active_count() > threads and not spec.built_in:
                self._reply("spoilt")  # a thread left running would be on the next trial's clock
        return _encoded(result)._replace(wall_seconds=clocks.wall() - start)
