"""Run a model of `baselines.peers` in a child process.

The libraries have native loops that heed neither Ctrl-C, the clock nor the free memory, and a
process can always be killed. A child that finishes by itself is kept for the next solve.
"""

import atexit
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from contextlib import suppress
from typing import Any

import pdptw_bench as pb
from baselines.peers.job import Job, News
from pdptw_bench.problem.units import to_units

_GRACE = 0.1  # seconds past the limit for a library's last word
_POLL = 0.05
_MEMORY_PER_FREE = 2  # a child may hold twice what is still free
_IDLE_MEMORY = 2**30  # a child that is left with more is not kept


class _Child:
    def __init__(self) -> None:
        self.cpu_seconds = 0.0  # as of its last message
        self._messages: queue.SimpleQueue[Any] = queue.SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()
        started = self._messages.get()
        if isinstance(started, OSError):
            raise pb.SolverError(f"the library's process could not start: {started}")
        self.process: subprocess.Popen[bytes] = started

    def _listen(self) -> None:
        # Started from here because on Linux the child dies with the thread that made it.
        command = [sys.executable, "-P", "-m", "baselines.peers.serve"]
        settings = {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"}
        pipe, nowhere = subprocess.PIPE, subprocess.DEVNULL
        try:
            process = subprocess.Popen(
                command, stdin=pipe, stdout=pipe, stderr=nowhere, env=os.environ | settings
            )
        except OSError as error:
            self._messages.put(error)
            return
        self._messages.put(process)
        with suppress(EOFError, pickle.UnpicklingError, OSError), process:
            while process.stdout:
                self._messages.put(pickle.load(process.stdout))
        self._messages.put((self.cpu_seconds, f"its process ended with code {process.wait()}"))

    def call(self, model: str, job: Job | None, options: dict[str, Any]) -> None:
        assert self.process.stdin
        with suppress(OSError, ValueError):  # `receive` tells of a child that has died
            pickle.dump((model, job, options), self.process.stdin)
            self.process.stdin.flush()

    def receive(self, timeout: float | None) -> News | None:
        """The next news, or None at the end of a call. Raises queue.Empty after the timeout."""
        self.cpu_seconds, message = self._messages.get(timeout=timeout)
        if isinstance(message, str):
            raise pb.SolverError(f"the library failed: {message}")
        return message

    def stop(self) -> None:
        import psutil

        with suppress(psutil.Error):
            spent = psutil.Process(self.process.pid).cpu_times()
            self.cpu_seconds = max(self.cpu_seconds, spent.user + spent.system)
        self.process.kill()
        self.process.wait()

    def memory(self) -> int:
        import psutil

        with suppress(psutil.Error):
            return int(psutil.Process(self.process.pid).memory_info().rss)
        return 0

    def exhausts_memory(self) -> bool:
        from pdptw_bench.processes.memory import free_memory

        return self.memory() > _MEMORY_PER_FREE * free_memory()


_idle: dict[int, _Child] = {}  # by the parent's process id, which a fork changes


@atexit.register
def _dismiss() -> None:
    if child := _idle.pop(os.getpid(), None):
        child.stop()


def _release(child: _Child) -> None:
    if child.memory() > _IDLE_MEMORY or _idle.setdefault(os.getpid(), child) is not child:
        child.stop()


def _child_for(model: str) -> _Child:
    """A child of the caller's own that has imported the model."""
    child = _idle.pop(os.getpid(), None)
    if child is None or child.process.poll() is not None:
        child = _Child()
    try:
        child.call(model, None, {})
        child.receive(timeout=None)
    except BaseException:
        child.stop()
        raise
    return child


def warm_up(model: str) -> None:
    import pdptw_bench.processes.memory  # noqa: F401

    _release(_child_for(model))


class _Findings:
    """The news so far, as an answer."""

    def __init__(self, instance: pb.Instance, budget: pb.Budget) -> None:
        self._instance, self._budget = instance, budget
        self.fields: dict[str, Any] = {"stats": {}}

    def add(self, news: News) -> None:
        fields = self.fields
        fields["stats"] |= news.stats or {}
        if news.route is not None:
            fields["route"] = news.route
            self._budget.report(news.route)
            if news.start:
                fields["stats"]["start_cost"] = pb.judge(self._instance, news.route).cost
        if news.bound is not None:
            bound = to_units(news.bound, self._instance._exact.time_scale)
            fields["bound"] = max(bound, fields.get("bound", 0))
        if news.reason:
            fields["reason"] = news.reason
        if news.proved:  # of its own route alone, so that the judge can refute a wrong "none"
            fields |= {"proved": True, "route": news.route, "bound": None}


def _follow(child: _Child, budget: pb.Budget, findings: _Findings) -> bool:
    """Take in the news, charging the child's CPU time to the budget. Says whether it finished."""
    cutoff = time.perf_counter() + budget.remaining() + _GRACE
    while True:
        charged = child.cpu_seconds
        try:
            news = child.receive(timeout=_POLL)
        except queue.Empty:
            news = News()
        budget._cpu_start -= child.cpu_seconds - charged
        if news is None:
            return True
        findings.add(news)
        if time.perf_counter() > cutoff:
            return False
        if news == News() and child.exhausts_memory():
            findings.add(News(reason="the memory ran out before a route was found"))
            return False


def solve_in_child(
    model: str, instance: pb.Instance, budget: pb.Budget, **options: Any
) -> pb.Answer:
    """Call `search(job, tell, **options)` of the model's module, within the budget."""
    before = time.perf_counter()
    child = _child_for(model)
    startup = time.perf_counter() - before  # of a new child, if the last one had to be killed
    budget._deadline += startup
    findings, finished = _Findings(instance, budget), False
    if startup > _POLL:
        findings.add(News(stats={"startup_seconds": round(startup, 3)}))
    try:
        travel = instance.objective == "travel"
        job = Job(instance._exact.ticks, travel, time.time() + budget.remaining())
        child.call(model, job, options)
        finished = _follow(child, budget, findings)
    finally:
        if finished:
            _release(child)
        else:
            charged = child.cpu_seconds
            child.stop()
            budget._cpu_start -= child.cpu_seconds - charged
    return pb.Answer(**findings.fields)
