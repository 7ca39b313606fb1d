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
    """The reason why no better route costs less than a bound."""

    rule: str
    details: Any = None  # what it takes to repeat the argument, such as the multipliers
    uses: tuple[Any, ...] = ()  # the grounds that it builds on
    given: Any = None  # the grounds on which it left out some arcs


class Costs(NamedTuple):
    """The cost of one route under each objective."""

    makespan: int
    travel: int
    duration: int


@kernel
def _drive(ticks: Ticks, route: Ints, served: Ints) -> tuple[bool, int, int, int]:
    """Return whether a route keeps every rule, followed by the fields of its `Costs`.

    `served` must hold zeros. It receives each stop's position in the route, counted from 1.
    """
    here = clock = travel = busy = load = 0
    leave_by = ticks.horizon
    served[0] = 1
    for position, node in enumerate(route):
        road = ticks.travel[here, node]
        load = load + ticks.load[node]
        start = max(clock + road, ticks.earliest[node])
        in_order = served[ticks.pickup[node]] and not served[node]
        if start > ticks.latest[node] or load > ticks.capacity or not in_order:
            return False, 0, 0, 0
        leave_by = min(leave_by, ticks.latest[node] - busy - road)
        here = node
        clock = start + ticks.service[node]
        served[node] = position + 1
        travel = travel + road
        busy = busy + road + ticks.service[node]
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
    """The best route and the lower bound of one solve or subproblem.

    The proof is complete when `bound` meets `cost`. While there is no route, `cost` is one above
    the highest cost of interest.
    """

    def __init__(
        self,
        ticks: Ticks,
        objective: str,
        resources: Resources,
        switches: Switches,
        on_route: Callable[[Ints], object] = id,
    ) -> None:
        self.ticks = ticks
        self.objective = objective
        self.resources = resources
        self.switches = switches
        self.route: Ints | None = None
        self.costs = Costs(0, 0, 0)  # the costs of `route`
        self.bound = 0
        self.grounds = Grounds("no cost is negative")
        # The grounds on which arcs were eliminated, if the checker can follow them.
        self.arcs_eliminated_by: Grounds | None = None
        self.stats: Counter[str] = Counter(labels=0)
        self.by_time = objective == "makespan"
        self.service = int(ticks.service.sum())
        self._not_travel = 0 if objective == "travel" else self.service
        self._beyond_any_route = _most_cost(ticks, objective) + 1
        self.cost = self._beyond_any_route
        self._on_route = on_route
        self._whole: Proof | None = None  # the proof of which this is a subproblem

    def subproblem(self, ticks: Ticks, objective: str, most: int) -> "Proof":
        """Return a proof for a subproblem, about the routes that cost at most `most`.

        It offers every feasible route that it gets to this proof too.
        """
        part = Proof(ticks, objective, self.resources, self.switches)
        part.cost = min(part.cost, most + 1)
        part.costs = self.costs
        part.stats = self.stats
        part._whole = self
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
        """Whether this proof, or one of which it is a subproblem, has a cost to beat.

        That cost is a route's, or the limit that a subproblem was given.
        """
        return self.cost < self._beyond_any_route or bool(self._whole and self._whole.has_rival)

    @property
    def complete(self) -> bool:
        """Whether the bound has met the cost, so that no better route exists."""
        return self.bound >= self.cost

    @property
    def most_travel(self) -> int:
        """The most travel that a better route can have.

        A makespan or a duration is at least the travel plus all service.
        """
        return self.cost - 1 - self._not_travel

    def windows_never_bind(self) -> bool:
        """Whether no better route can have to wait, or be late."""
        ticks = self.ticks
        in_time = ticks.latest.min() >= self.most_travel + self.service
        return not ticks.earliest.any() and bool(in_time)

    def raise_bound(self, bound: int, grounds: Grounds) -> None:
        """Record that no route that is better than the best known costs less than `bound`."""
        if (bound := min(int(bound), self.cost)) > self.bound:
            self.bound = bound
            self.grounds = grounds
            if self.arcs_eliminated_by and not grounds.given:
                self.grounds = grounds._replace(given=self.arcs_eliminated_by)

    def raise_travel_bound(self, travel: int, grounds: Grounds) -> None:
        """Record that no route that is better than the best known travels less than `travel`."""
        self.raise_bound(travel + self._not_travel, grounds)

    def offer(self, route: Ints) -> bool:
        """Keep a route if it is feasible and the best so far. Return whether it is feasible.

        The route is in the instance's numbers. It is driven again here, whoever has found it.
        """
        feasible, *values = _drive(self.ticks, route, np.zeros(len(self.ticks.load), np.int64))
        if not feasible:
            return False
        costs = Costs(*values)
        cost = getattr(costs, self.objective)
        if cost < self.cost:
            self.route = route
            self.cost = cost
            self.costs = costs
            self._on_route(route)
        if self._whole is not None:
            self._whole.offer(route)
        return True
