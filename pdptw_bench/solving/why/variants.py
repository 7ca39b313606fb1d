"""Build subproblems and relaxations of an instance, and find out whether they have a route."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.problem.building.exact import to_ticks
from pdptw_bench.problem.building.nodes import Node
from pdptw_bench.problem.instance import Instance, exact_of, is_closed, ticks_of, with_exact
from pdptw_bench.problem.judge import judge
from pdptw_bench.problem.schedule import Schedule
from pdptw_bench.processes import clocks
from pdptw_bench.solving.budget import Budget, ledger_of
from pdptw_bench.solving.finding.spec import Spec
from pdptw_bench.solving.result import Answer

Job = tuple[int, ...]
"""A job is a request or a visit, given by its nodes."""


def jobs_of(instance: Instance) -> list[Job]:
    """Return each request as (pickup, delivery), and each visit as (node,)."""
    return [
        (k, node.delivery) if node.delivery else (k,)
        for k, node in enumerate(exact_of(instance).nodes)
        if k > 0 and not node.pickup  # neither the depot nor a delivery
    ]


def _rebuilt(
    instance: Instance, nodes: list[Node], travel: NDArray[np.int64], metric: bool
) -> Instance:
    """Return a copy of the instance with other nodes and travel times, under the makespan.

    It is fit only for a solver and the judge, which read nothing but the ticks.
    """
    exact = exact_of(instance)
    closed = is_closed(instance)
    ticks = to_ticks(nodes, exact.capacity, travel, exact.ticks.horizon, closed, metric)
    changed = exact._replace(nodes=tuple(nodes), ticks=ticks)
    return with_exact(instance.with_objective("makespan"), changed)


class ShortestPaths:
    """The least time from leaving a node to reaching another, through any stops on the way.

    Each row is computed when it is first needed, by the Bellman-Ford algorithm.
    """

    def __init__(self, instance: Instance) -> None:
        self._ticks = ticks_of(instance)
        self._rows: dict[int, NDArray[np.int64]] = {}

    def leaving(self, origin: int) -> NDArray[np.int64]:
        """Return the least time from leaving `origin` to reaching each node, in ticks."""
        travel = self._ticks.travel
        service = self._ticks.service
        if self._ticks.metric:
            return travel[origin]
        if origin not in self._rows:
            times = travel[origin].copy()
            changed = np.arange(1, len(times))
            while len(changed):
                onward = (times[changed] + service[changed])[:, None] + travel[changed]
                shorter = np.minimum(times, onward.min(axis=0))
                changed = np.flatnonzero(shorter[1:] < times[1:]) + 1
                times = shorter
            self._rows[origin] = times
        return self._rows[origin]

    def last_stops(self, origin: int, targets: list[int]) -> list[int]:
        """Return each stop that can come last on a detour which beats a direct road.

        The roads in question are those from `origin` to the `targets`.
        """
        travel = self._ticks.travel
        leaves = self.leaving(origin) + self._ticks.service
        quicker = leaves[1:, None] + travel[1:, targets] < travel[origin, targets]
        return [int(stop) + 1 for stop in np.flatnonzero(quicker.any(axis=1))]


def nodes_of(jobs: Iterable[Job]) -> list[int]:
    """Return the depot and the nodes of these jobs, in rising order."""
    return [0, *sorted(node for job in jobs for node in job)]


def only(instance: Instance, jobs: Iterable[Job], paths: ShortestPaths | None = None) -> Instance:
    """Return the instance of these jobs alone.

    With `paths` its travel times are those of shortest paths. It is then a relaxation: it has a
    route if any route serves these jobs among others.
    """
    kept = nodes_of(jobs)
    ticks = ticks_of(instance)
    nodes = exact_of(instance).nodes
    new = {node: k for k, node in enumerate(kept)}
    renumbered = [
        node._replace(
            pickup=new[node.pickup],
            delivery=new[node.delivery],
            predecessors=tuple(new[other] for other in node.predecessors if other in new),
        )
        for node in (nodes[k] for k in kept)
    ]
    if paths is None:
        return _rebuilt(instance, renumbered, ticks.travel[np.ix_(kept, kept)], ticks.metric)
    travel = np.array([paths.leaving(node)[kept] for node in kept])
    return _rebuilt(instance, renumbered, travel, metric=False)


def extended(instance: Instance, ticks: int) -> Instance:
    """Return a copy of the instance in which every deadline, the depot's too, is `ticks` later."""
    exact = exact_of(instance)
    nodes = [n if n.latest is None else n._replace(latest=n.latest + ticks) for n in exact.nodes]
    return _rebuilt(instance, nodes, exact.ticks.travel, exact.ticks.metric)


def depot_never_closing(instance: Instance) -> Instance:
    """Return a copy of the instance in which the depot has no deadline."""
    depot, *stops = exact_of(instance).nodes
    ticks = ticks_of(instance)
    return _rebuilt(instance, [depot._replace(latest=None), *stops], ticks.travel, ticks.metric)


class _UntilARoute(Budget):
    """A budget that expires as soon as the solver has reported a feasible route."""

    def expired(self) -> bool:
        """Whether a feasible route has been reported, or the budget has run out."""
        return ledger_of(self).best is not None or super().expired()


class Prover:
    """A feasibility oracle. It asks an exact solver, with a share of the time that is left."""

    def __init__(self, spec: Spec, deadline: float) -> None:
        self._spec = spec
        self._deadline = deadline

    def remaining(self) -> float:
        """Return the wall-clock seconds to the deadline, which are negative once it has passed."""
        return self._deadline - clocks.wall()

    def share(self, fraction: float) -> "Prover":
        """Return a prover that has only this fraction of the time that is left."""
        return Prover(self._spec, clocks.wall() + fraction * self.remaining())

    def solve(self, instance: Instance, optimum: bool = False) -> tuple[Schedule | None, bool]:
        """Return a route that the judge accepts, or None, and whether the answer is proved.

        The solver gets a third of the time that is left. It stops at its first feasible route,
        unless the `optimum` is asked for.
        """
        seconds = self.remaining() / 3
        if seconds < 0.001:
            return None, False
        budget_class = Budget if optimum else _UntilARoute
        budget = budget_class(instance, seconds, None)
        answer = self._spec.function(instance, 0, budget)
        assert isinstance(answer, Answer)
        if answer.route is None:
            reported = ledger_of(budget).best
            return reported, answer.proved and reported is None
        schedule = judge(instance, answer.route, "node")
        return (schedule, answer.proved) if schedule.feasible else (None, False)

    def has_route(self, instance: Instance) -> bool | None:
        """Whether the instance has a route; None if the time ran out."""
        schedule, proved = self.solve(instance)
        if schedule:
            return True
        return False if proved else None
