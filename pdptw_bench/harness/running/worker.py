"""The program of a worker process: requests come on stdin, and replies leave on stdout."""

import errno
import faulthandler
import os
import pickle
import random
import sys
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import msgspec
import numpy as np

from pdptw_bench.harness.running.recipe import Recipe, unpack
from pdptw_bench.harness.store.records import Outcome, storable
from pdptw_bench.problem.errors import InputError
from pdptw_bench.problem.instance import Instance
from pdptw_bench.solving.faults import one_line
from pdptw_bench.solving.finding import own_file
from pdptw_bench.solving.finding.spec import Spec
from pdptw_bench.solving.result import FalseClaimError, Result, SolverError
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
            samples=msgspec.msgpack.encode(result._samples, enc_hook=_plain),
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


class _Server:
    def __init__(self, reply: Callable[[object], None]) -> None:
        self._reply = reply
        self._solvers: dict[int, tuple[Spec, Recipe]] = {}
        self._instance: Instance

    def prepare(self, slot: int, recipe: Recipe) -> Outcome | InputError | None:
        try:
            spec = unpack(recipe)
        except InputError as error:
            return InputError(error.cause, error.where)
        prepare(spec, on_compile=lambda: self._reply("compiling"))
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
        threads, start = threading.active_count(), time.perf_counter()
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
        if spec.built_in:  # restarting a library's process is off the clock, as compilation is
            start += result.stats.get("startup_seconds", 0)
        return _encoded(result)._replace(wall_seconds=time.perf_counter() - start)


def _exit_with(parent: int) -> None:
    import psutil

    with suppress(psutil.Error):
        psutil.Process(parent).wait()
    os._exit(1)


def main() -> None:
    # From here on a solver reads nothing from stdin, and whatever it prints goes to stderr.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    faulthandler.enable()
    if os.name != "posix":
        threading.Thread(target=_exit_with, args=(int(sys.argv[1]),), daemon=True).start()

    def reply(message: object) -> None:
        pickle.dump(message, replies)
        replies.flush()

    server, folder = _Server(reply), os.getcwd()
    reply(None)
    with suppress(EOFError):
        while True:
            request, *arguments = pickle.load(requests)
            answer: Any
            try:
                answer = getattr(server, request)(*arguments)
            except BaseException as error:
                answer = _failure(error)
            with suppress(OSError):
                os.chdir(folder)
            reply(answer)
    os._exit(0)
