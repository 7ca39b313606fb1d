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


class Trip(NamedTuple):
    """A route as driven from time 0."""

    makespan: int
    travel: int
    duration: int


@kernel
def _drive(ticks: Ticks, route: Ints) -> tuple[int, int, int]:
    here = clock = travel = busy = 0
    leave_by = ticks.horizon
    for node in route:
        road = ticks.travel[here, node]
        leave_by = min(leave_by, ticks.latest[node] - busy - road)
        clock = max(clock + road, ticks.earliest[node]) + ticks.service[node]
        here, travel, busy = node, travel + road, busy + road + ticks.service[node]
    road = ticks.travel[here, 0]
    return clock + road, travel + road, max(busy, clock - leave_by) + road


class Proof:
    """Complete when `bound` meets `cost`. Without a route, `cost` is one above any of interest."""

    def __init__(
        self, ticks: Ticks, objective: str, budget: Budget, megabytes: int, rules: Rules
    ) -> None:
        self.ticks = ticks
        self.objective = objective
        self.timed = objective == "makespan"
        self.rules = rules
        self.budget = budget
        self.route: Ints | None = None
        self.cost = int(ticks.horizon) + 1
        self.trip = Trip(0, 0, 0)  # of `route`
        self.bound = 0
        self.cramped = False  # the last search needed more memory than it could have
        self._cramped_rounds = 0
        self.stats: Counter[str] = Counter(labels=0)
        self._megabytes = megabytes
        self._whole: Proof | None = None

    def part(self, ticks: Ticks, objective: str, most: int) -> "Proof":
        """A question on the way, about routes that cost up to `most`. It passes on their orders."""
        part = Proof(ticks, objective, self.budget, self._megabytes, self.rules)
        part.cost, part.trip = min(part.cost, most + 1), self.trip
        part.stats, part._whole = self.stats, self
        return part

    @property
    def capped(self) -> bool:
        """Some routes are known to be too dear, so bounds have something to cut against."""
        return self.cost <= self.ticks.horizon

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
        trip = Trip(*_drive(self.ticks, route))
        if (cost := getattr(trip, self.objective)) < self.cost:
            self.route, self.cost, self.trip = route, cost, trip
            if self._whole is None:
                self.budget.report(route)
        if self._whole is not None:
            self._whole.offer(route)
