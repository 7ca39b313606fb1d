"""The state of one solve: the best route, the proven bound, and the limits."""

from collections import Counter
from functools import cached_property
from typing import NamedTuple

import numpy as np

from baselines.dp.bits import Ints
from baselines.dp.memory import safe_share
from pdptw_bench.problem.ticks import Ticks
from pdptw_bench.solving.budget import Budget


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
        self.cost = ticks.horizon + 1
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
        return self._megabytes * 10**6 or safe_share()

    def affordable(self, size: int) -> int:
        """As much of `size` bytes as the memory limit allows."""
        return size if size < 10**7 and not self._megabytes else min(size, self._memory)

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
        ticks, path = self.ticks, np.concatenate(([0], route, [0]))
        roads = ticks.travel[path[:-1], path[1:]]
        cost = travel = int(roads.sum())
        if self.timed:
            busy = np.cumsum(roads + ticks.service[path[:-1]])
            cost = int(busy[-1] + max(0, (ticks.earliest[path[1:]] - busy).max()))
        if cost < self.cost:
            self.route, self.cost, self.travel = route, cost, travel
            self.budget.report(route)
