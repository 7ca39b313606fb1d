"""Run a model of `baselines.peers` in a child process.

The libraries have native loops that heed neither Ctrl-C, the clock nor the free memory, and a
process can always be killed. A child that finishes by itself is kept for the next solve.
"""

import math
import time
from collections.abc import Iterator
from typing import Any

import pdptw_bench as pb
from baselines.peers.job import News, PeerJob
from pdptw_bench.problem.instance import exact_of, ticks_of
from pdptw_bench.problem.units import to_units
from pdptw_bench.processes.child import Child, Died, Hung, Reserve
from pdptw_bench.processes.clocks import off_the_clock
from pdptw_bench.processes.memory import free_memory
from pdptw_bench.solving.budget import ledger_of

_GRACE = 0.1  # seconds past the limit for a library's last word
_NOTABLE_START = 0.05
_MEMORY_PER_FREE = 2  # a child may hold twice what is still free
_IDLE_MEMORY = 2**30  # a child that is left with more is not kept


_reserve = Reserve("baselines.peers.serve:PeerServer")


def _release(child: Child) -> None:
    child.close() if child.memory() > _IDLE_MEMORY else _reserve.give_back(child)


def _news(child: Child, seconds: float = math.inf) -> Iterator[News]:
    """Until the end of a request."""

    def watch_memory() -> None:
        if seconds < math.inf and child.memory() > _MEMORY_PER_FREE * free_memory():
            raise MemoryError

    try:
        for message in iter(child.replies(seconds, watch_memory).__next__, None):
            if isinstance(message, str):
                raise pb.SolverError(f"the library failed: {message}")
            yield message
    except Died as death:
        raise pb.SolverError(f"the library failed: {death}") from death


def _child_for(peer: str) -> Child:
    """A child of the caller's own that has imported the model."""
    child = None
    try:
        child = _reserve.take()
        child.send("search", peer, None, {})
        next(_news(child), None)
    except BaseException as error:
        if child:
            child.close()
        if isinstance(error, OSError | Died):
            raise pb.SolverError(f"the library's process could not start: {error}") from error
        raise
    return child


def warm_up(peer: str) -> None:
    _release(_child_for(peer))


class _BestSoFar:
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
                fields["stats"]["start_cost"] = pb.judge(self._instance, news.route, "node").cost
        if news.bound is not None:
            bound = to_units(news.bound, exact_of(self._instance).time_scale)
            fields["bound"] = max(bound, fields.get("bound", 0))
        if news.reason:
            fields["reason"] = news.reason
        if news.proved:  # of its own route alone, so that the judge can refute a wrong "none"
            fields |= {"proved": True, "route": news.route, "bound": None}


def solve_in_child(
    peer: str, instance: pb.Instance, budget: pb.Budget, **options: Any
) -> pb.Answer:
    """Call `search(job, tell, **options)` of the peer's model, within the budget."""
    before, ledger = time.perf_counter(), ledger_of(budget)
    with off_the_clock():
        child = _child_for(peer)
    startup = time.perf_counter() - before  # of a new child, if the last one had to be killed
    findings, finished, charged = _BestSoFar(instance, budget), False, child.cpu_seconds
    if startup > _NOTABLE_START:
        findings.add(News(stats={"startup_seconds": round(startup, 3)}))
    try:
        job = PeerJob(ticks_of(instance), instance.objective, time.time() + budget.remaining())
        child.send("search", peer, job, options)
        for news in _news(child, job.remaining() + _GRACE):
            ledger.charge_child(child.cpu_seconds - charged)
            charged = child.cpu_seconds
            findings.add(news)
        finished = True
    except Hung:
        pass
    except MemoryError:
        findings.add(News(reason="the memory ran out before a route was found"))
    finally:
        _release(child) if finished else child.close()
        ledger.charge_child(child.cpu_seconds - charged)
    return pb.Answer(**findings.fields)
