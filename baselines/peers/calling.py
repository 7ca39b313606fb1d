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

# The seconds past the time limit for which the child may still send results. With fewer, its last
# result may be lost and the child must be restarted. More overrun the limit further.
_GRACE = 0.1
# If getting a child takes more seconds than this, the statistics show it. A smaller value also
# reports children that were only reused, and a larger one hides restarts.
_NOTABLE_START = 0.05
# A child is killed once it holds this many times the memory that is still free. A larger factor
# risks exhausting the machine, and a smaller one ends searches that would fit.
_MEMORY_PER_FREE = 2
# A child that holds more bytes than this after a solve is not kept. A larger limit leaves more
# memory tied up, and a smaller one causes more restarts.
_IDLE_MEMORY = 2**30


_reserve = Reserve("baselines.peers.serve:PeerServer")


def _release(child: Child) -> None:
    """Keep a child for the next solve, or close it if it holds too much memory."""
    if child.memory() > _IDLE_MEMORY:
        child.close()
    else:
        _reserve.give_back(child)


def _news(child: Child, seconds: float = math.inf) -> Iterator[News]:
    """Yield the child's `News` messages until it ends the present request by sending None.

    Raises SolverError if the library fails or the child dies. With a limit of `seconds`, it raises
    Hung once they have passed, and MemoryError if the child takes too much memory.
    """

    def watch_memory() -> None:
        """Raise MemoryError if the request has a time limit and the child holds too much memory."""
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
    """Return a child for the caller's sole use, which has imported the peer's model."""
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
    """Start a child and import the peer's model in it, so that a solve need not wait for that."""
    _release(_child_for(peer))


class _BestSoFar:
    """Collects the news of a solve as the fields of an `Answer`."""

    def __init__(self, instance: pb.Instance, budget: pb.Budget) -> None:
        self._instance = instance
        self._budget = budget
        self.fields: dict[str, Any] = {"stats": {}}

    def add(self, news: News) -> None:
        """Merge one piece of news into the fields, and report its route to the budget."""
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
        # A proof covers only the route that comes with it. So an earlier route is dropped, and the
        # judge can refute a wrong claim that no route exists.
        if news.proved:
            fields |= {"proved": True, "route": news.route, "bound": None}


def solve_in_child(
    peer: str, instance: pb.Instance, budget: pb.Budget, **options: Any
) -> pb.Answer:
    """Call `search(job, tell, **options)` of the peer's model, within the budget."""
    before = time.perf_counter()
    ledger = ledger_of(budget)
    with off_the_clock():
        child = _child_for(peer)
    # This takes long only for a new child, as when the last one had to be killed.
    startup = time.perf_counter() - before
    findings = _BestSoFar(instance, budget)
    finished = False
    charged = child.cpu_seconds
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
        if finished:
            _release(child)
        else:
            child.close()
        ledger.charge_child(child.cpu_seconds - charged)
    return pb.Answer(**findings.fields)
