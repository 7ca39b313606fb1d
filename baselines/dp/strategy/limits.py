"""The clock, memory and threads of one solve. All are passed in, so that a test can drive them."""

import math
from collections.abc import Callable
from functools import cached_property

from baselines.dp.proof import Proof
from baselines.dp.resources import Effort, LimitReached
from baselines.dp.strategy import tuning
from baselines.dp.strategy.threads import Threads
from pdptw_bench.processes.memory import free_memory


class Limits(Threads):
    """The time, memory and threads that one solve may use.

    `remaining` returns the seconds left. `memory` is in bytes, or 0 for a share of the free memory.
    """

    def __init__(self, remaining: Callable[[], float], memory: int = 0, threads: int = 1) -> None:
        super().__init__(threads)
        self.remaining = remaining
        self._given_memory = memory
        self.held = 0  # bytes that the bounds keep during a search
        self._seconds = remaining()
        self._work = 0

    def checkpoint(self, work: int = 0) -> None:
        """Book the work done since the last call, and raise LimitReached if the time is up."""
        self._work += work
        if self.remaining() <= 0:
            raise LimitReached("time limit")

    @cached_property
    def _memory(self) -> int:
        """The solve's memory limit in bytes: as given, or a share of what is free at first use."""
        return self._given_memory or int(tuning.SHARE_OF_FREE_MEMORY * free_memory())

    def affordable(self, size: int, purpose: str) -> int:
        """Return how many of `size` bytes may be used for a purpose in `tuning.MEMORY_SHARES`."""
        if size < tuning.NEGLIGIBLE_BYTES and not self._given_memory:
            return size
        return min(size, int(tuning.MEMORY_SHARES[purpose] * max(0, self._memory - self.held)))

    def work_left(self) -> int:
        """Return the work that fits in the time left, at the pace so far. It needs a time limit."""
        left = self.remaining()
        return int(self._work * left / max(1e-9, self._seconds - left))

    def stopwatch(self) -> Callable[[], float]:
        """Return a function that gives the time since this call, as a share of the time now left.

        Without a time limit, the function always gives 0.
        """
        seconds = self.remaining()
        return lambda: 1 - self.remaining() / seconds if 0 < seconds < math.inf else 0.0

    def effort(self, work: int) -> Effort:
        """Return an effort of this much work for a bound, withdrawn gradually as time runs out."""
        spent = self.stopwatch()
        at_once = tuning.SLOWEST_WORK_A_SECOND * min(1e6, self.remaining() + 0.1)
        return Effort(work, lambda: spent() / tuning.BOUND_SHARE_OF_TIME, int(at_once))


class Stalls:
    """Ends a solve that is short of memory once its bound and its route have ceased to improve."""

    def __init__(self, proof: Proof) -> None:
        self._proof = proof
        self._count = 0
        self._interval = (0, 0)

    def after_iteration(self, short_of_memory: bool) -> None:
        """Count the iteration if it has stalled, and raise LimitReached after too many such."""
        interval = self._proof.bound, self._proof.cost
        if short_of_memory and interval == self._interval:
            self._count += 1
        self._interval = interval
        if self._count >= tuning.MOST_STALLS and not self._proof.complete:
            raise LimitReached("memory limit")
