"""The state of one solve: the best route, the proven bound, and the limits."""

import math
from collections import Counter
from functools import cached_property
from typing import NamedTuple

import numpy as np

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
    relaxed_routes: bool = True
    trees: bool = True
    potentials: bool = True
    places: bool = True
    local_search: bool = True
    by_position: bool | None = None  # which clock the relaxation uses; None to choose
    clock: int | None = None  # which clock the potentials use; None to choose
    halves: bool = True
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
        self.held = 0  # bytes that the bounds keep during a search
        self._fruitless_rounds, self._interval = 0, (0, 0)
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

    def is_timeless(self, most: int) -> bool:
        """No route of up to `most` ticks of travel waits, or is late."""
        ticks = self.ticks
        return not ticks.earliest.any() and bool(ticks.latest.min() >= most + ticks.service.sum())

    def affordable(self, size: int, share: float) -> int:
        """As much of `size` bytes as fits in a share of the memory that is left."""
        if size < _TOO_LITTLE_TO_ASK and not self._megabytes:
            return size
        return min(size, int(share * max(0, self._memory - self.held)))

    def check_clock(self) -> None:
        if self.budget.expired():
            raise LimitReached("time limit")

    def share_spent(self, seconds: float) -> float:
        """Of the time that was left at some earlier moment."""
        return 1 - self.budget.remaining() / seconds if 0 < seconds < math.inf else 0.0

    def check_room(self) -> None:
        """After a round. Short of memory, it goes on for as long as the interval narrows."""
        self._fruitless_rounds += self.cramped and self._interval == (self.bound, self.cost)
        self._interval = self.bound, self.cost
        if self._fruitless_rounds >= 2 and not self.complete:
            raise LimitReached("memory limit")

    def raise_bound(self, bound: int) -> None:
        """No route that is better than the best known costs less than `bound`."""
        self.bound = max(self.bound, min(int(bound), self.cost))

    def offer_if_feasible(self, route: Ints) -> bool:
        ticks, path = self.ticks, np.pad(route, 1)
        busy = (ticks.service[path[:-1]] + ticks.travel[path[:-1], path[1:]]).cumsum()
        starts = busy + np.maximum.accumulate(ticks.earliest[path[1:]] - busy).clip(0)
        position = path[:-1].argsort()
        feasible = bool(
            (starts <= ticks.latest[path[1:]]).all()
            and (position[ticks.pickup] <= position).all()
            and ticks.load[route].cumsum().max() <= ticks.capacity
        )
        if feasible:
            self.offer(route)
        return feasible

    def offer(self, route: Ints) -> None:
        """Take a feasible route, in the instance's numbers, if it is the best so far."""
        trip = Trip(*_drive(self.ticks, route))
        if (cost := getattr(trip, self.objective)) < self.cost:
            self.route, self.cost, self.trip = route, cost, trip
            if self._whole is None:
                self.budget.report(route)
        if self._whole is not None:
            self._whole.offer(route)
