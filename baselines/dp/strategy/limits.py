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
    """`remaining` gives the seconds left. `memory` is in bytes, or 0 for a share of the free."""

    def __init__(self, remaining: Callable[[], float], memory: int = 0, threads: int = 1) -> None:
        super().__init__(threads)
        self.remaining, self._given_memory = remaining, memory
        self.held = 0  # bytes that the bounds keep during a search
        self._seconds, self._work = remaining(), 0

    def checkpoint(self, work: int = 0) -> None:
        self._work += work
        if self.remaining() <= 0:
            raise LimitReached("time limit")

    @cached_property
    def _memory(self) -> int:
        return self._given_memory or int(tuning.SHARE_OF_FREE_MEMORY * free_memory())

    def affordable(self, size: int, purpose: str) -> int:
        if size < tuning.NEGLIGIBLE_BYTES and not self._given_memory:
            return size
        return min(size, int(tuning.MEMORY_SHARES[purpose] * max(0, self._memory - self.held)))

    def work_left(self) -> int:
        """What the time left holds, at the pace of this solve so far. It needs a time limit."""
        left = self.remaining()
        return int(self._work * left / max(1e-9, self._seconds - left))

    def stopwatch(self) -> Callable[[], float]:
        """Gives the share that has passed of the time that is left now."""
        seconds = self.remaining()
        return lambda: 1 - self.remaining() / seconds if 0 < seconds < math.inf else 0.0

    def effort(self, work: int) -> Effort:
        """For a bound. It is withdrawn over most of the time that is left."""
        spent = self.stopwatch()
        at_once = tuning.SLOWEST_WORK_A_SECOND * min(1e6, self.remaining() + 0.1)
        return Effort(work, lambda: spent() / tuning.BOUND_SHARE_OF_TIME, int(at_once))


class Stalls:
    """Short of memory, a solve goes on for as long as its interval narrows."""

    def __init__(self, proof: Proof) -> None:
        self._proof, self._count, self._interval = proof, 0, (0, 0)

    def after_iteration(self, short_of_memory: bool) -> None:
        interval = self._proof.bound, self._proof.cost
        self._count += short_of_memory and interval == self._interval
        self._interval = interval
        if self._count >= tuning.MOST_STALLS and not self._proof.complete:
            raise LimitReached("memory limit")
