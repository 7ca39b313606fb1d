"""The state of one solve: the best route, the proven bound, and the limits."""

from collections import Counter
from functools import cached_property
from typing import NamedTuple

from baselines.dp.network.bits import Ints
from pdptw_bench.problem.ticks import Ticks
from pdptw_bench.processes.memory import free_memory
from pdptw_bench.solving.budget import Budget
from pdptw_bench.solving.kernels.jit import kernel

_SHARE_OF_FREE_MEMORY = 0.4
_TOO_LITTLE_TO_ASK = 30_000_000


class Rules(NamedTuple):
    """Switches for the tests and the ablation. No setting may change an optimum."""

    tighten: bool = True
    lookahead: bool = True
    dominance: bool = True
    bounds: bool = True
    arc_elimination: bool = True
    local_search: bool = True
    by_position: bool | None = None  # which clock the relaxation uses; None to choose
    patience: float = 1.0  # scales every first effort, so that tiny instances reach every stage


class LimitReached(Exception):
    """The time or the memory has run out."""


@kernel
def _drive(ticks: Ticks, route: Ints) -> tuple[int, int]:
    """A route's makespan and travel."""
    here = clock = travel = 0
    for node in route:
        clock = max(clock + ticks.travel[here, node], ticks.earliest[node]) + ticks.service[node]
        here, travel = node, travel + ticks.travel[here, node]
    return clock + ticks.travel[here, 0], travel + ticks.travel[here, 0]


class Proof:
    """Complete when `bound` meets `cost`. Without a route, `cost` is one above any route's."""

    def __init__(
        self, ticks: Ticks, timed: bool, budget: Budget, megabytes: int, rules: Rules
    ) -> None:
        self.ticks = ticks
        self.timed = timed
        self.rules = rules
        self.budget = budget
        self.route: Ints | None = None
        self.cost = int(ticks.horizon) + 1
        self.travel = 0  # of `route`
        self.bound = 0
        self.cramped = False  # the last search needed more memory than it could have
        self._cramped_rounds = 0
        self.stats: Counter[str] = Counter(labels=0)
        self._megabytes = megabytes

    @property
    def complete(self) -> bool:
        return self.bound >= self.cost

    @cached_property
    def _memory(self) -> int:
        return self._megabytes * 10**6 or int(_SHARE_OF_FREE_MEMORY * free_memory())

    def affordable(self, size: int, share: float) -> int:
        """As much of `size` bytes as fits in a share of the memory limit."""
        if size < _TOO_LITTLE_TO_ASK and not self._megabytes:
            return size
        return min(size, int(share * self._memory))

    def check_clock(self) -> None:
        if self.budget.expired():
            raise LimitReached("time limit")

    def check_room(self) -> None:
        """After a round. Better bounds may yet shrink the labelling, so it gets a few chances."""
        self._cramped_rounds += self.cramped
        if self._cramped_rounds >= 3 and not self.complete:
            raise LimitReached("memory limit")

    def raise_bound(self, bound: int) -> None:
        """No route that is better than the best known costs less than `bound`."""
        self.bound = max(self.bound, min(int(bound), self.cost))

    def offer(self, route: Ints) -> None:
        """Take a feasible route, in the instance's numbers, if it is the best so far."""
        makespan, travel = _drive(self.ticks, route)
        cost = makespan if self.timed else travel
        if cost < self.cost:
            self.route, self.cost, self.travel = route, cost, travel
            self.budget.report(route)
