"""What one solve has established: the best route, the lower bound, and the grounds for it."""

from collections import Counter
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from baselines.dp.network.bits import Ints
from baselines.dp.resources import Resources
from baselines.dp.switches import Switches
from pdptw_bench.problem.ticks import Ticks
from pdptw_bench.solving.kernels.jit import kernel


class Grounds(NamedTuple):
    """Why no better route costs less than a bound."""

    rule: str
    details: Any = None  # what it takes to repeat the argument, such as the multipliers
    uses: tuple[Any, ...] = ()  # the grounds that it builds on
    given: Any = None  # the grounds on which it left out some arcs


class Costs(NamedTuple):
    """Of one route, under each objective."""

    makespan: int
    travel: int
    duration: int


@kernel
def _drive(ticks: Ticks, route: Ints, served: Ints) -> tuple[bool, int, int, int]:
    """Whether a route keeps every rule, and then its `Costs`. `served` gets each position."""
    here = clock = travel = busy = load = 0
    leave_by, served[0] = ticks.horizon, 1
    for position, node in enumerate(route):
        road, load = ticks.travel[here, node], load + ticks.load[node]
        start = max(clock + road, ticks.earliest[node])
        in_order = served[ticks.pickup[node]] and not served[node]
        if start > ticks.latest[node] or load > ticks.capacity or not in_order:
            return False, 0, 0, 0
        leave_by = min(leave_by, ticks.latest[node] - busy - road)
        here, clock, served[node] = node, start + ticks.service[node], position + 1
        travel, busy = travel + road, busy + road + ticks.service[node]
    road = ticks.travel[here, 0]
    feasible = len(route) == len(served) - 1 and clock + road <= ticks.latest[0]
    for pair in range(len(ticks.before)):
        feasible &= served[ticks.before[pair, 0]] < served[ticks.before[pair, 1]]
    return feasible, clock + road, travel + road, max(busy, clock - leave_by) + road


def _most_cost(ticks: Ticks, objective: str) -> int:
    """Return a cost that no feasible route exceeds, because the day has an end."""
    last_done = int((ticks.latest + ticks.service)[1:].max())
    end_by = min(int(ticks.latest[0]), last_done + int(ticks.travel[1:, 0].max()))
    if end_by >= ticks.horizon:
        return int(ticks.horizon)
    return max(0, end_by - int(ticks.service.sum()) if objective == "travel" else end_by)


class Proof:
    """Complete when `bound` meets `cost`. Without a route, `cost` is one above any of interest."""

    def __init__(
        self,
        ticks: Ticks,
        objective: str,
        resources: Resources,
        switches: Switches,
        on_route: Callable[[Ints], object] = id,
    ) -> None:
        self.ticks, self.objective = ticks, objective
        self.resources, self.switches = resources, switches
        self.route: Ints | None = None
        self.costs = Costs(0, 0, 0)  # of `route`
        self.bound, self.grounds = 0, Grounds("no cost is negative")
        self.arcs_eliminated_by: Grounds | None = None  # if the checker can follow that
        self.stats: Counter[str] = Counter(labels=0)
        self.by_time = objective == "makespan"
        self.service = int(ticks.service.sum())
        self._not_travel = 0 if objective == "travel" else self.service
        self._beyond_any_route = _most_cost(ticks, objective) + 1
        self.cost = self._beyond_any_route
        self._on_route = on_route
        self._whole: Proof | None = None

    def subproblem(self, ticks: Ticks, objective: str, most: int) -> "Proof":
        """A question on the way, about routes that cost up to `most`. It passes on its routes."""
        part = Proof(ticks, objective, self.resources, self.switches)
        part.cost, part.costs = min(part.cost, most + 1), self.costs
        part.stats, part._whole = self.stats, self
        return part

    @property
    def given_ticks(self) -> Ticks:
        """The instance as it was given, before any subproblem changed its windows."""
        return self.ticks if self._whole is None else self._whole.given_ticks

    @property
    def has_cutoff(self) -> bool:
        """Whether a route or a deadline limits the cost, so that bounds can cut against it."""
        return self.cost <= self.ticks.horizon

    @property
    def has_rival(self) -> bool:
        """Whether there is a route to beat, of its own or of the proof that it is a part of."""
        return self.cost < self._beyond_any_route or bool(self._whole and self._whole.has_rival)

    @property
    def complete(self) -> bool:
        return self.bound >= self.cost

    @property
    def most_travel(self) -> int:
        """Of a better route. A makespan or a duration is at least the travel plus all service."""
        return self.cost - 1 - self._not_travel

    def windows_never_bind(self) -> bool:
        """No better route waits, or is late."""
        ticks = self.ticks
        in_time = ticks.latest.min() >= self.most_travel + self.service
        return not ticks.earliest.any() and bool(in_time)

    def raise_bound(self, bound: int, grounds: Grounds) -> None:
        """No route that is better than the best known costs less than `bound`."""
        if (bound := min(int(bound), self.cost)) > self.bound:
            self.bound, self.grounds = bound, grounds
            if self.arcs_eliminated_by and not grounds.given:
                self.grounds = grounds._replace(given=self.arcs_eliminated_by)

    def raise_travel_bound(self, travel: int, grounds: Grounds) -> None:
        """No route that is better than the best known travels less."""
        self.raise_bound(travel + self._not_travel, grounds)

    def offer(self, route: Ints) -> bool:
        """Take a route, in the instance's numbers, if it is the best so far. Returns whether it is
        feasible: nobody's word is taken for that."""
        feasible, *values = _drive(self.ticks, route, np.zeros(len(self.ticks.load), np.int64))
        if feasible and (cost := getattr(costs := Costs(*values), self.objective)) < self.cost:
            self.route, self.cost, self.costs = route, cost, costs
            self._on_route(route)
        if feasible and self._whole is not None:
            self._whole.offer(route)
        return feasible
