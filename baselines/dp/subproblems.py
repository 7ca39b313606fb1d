"""Bound one objective by solving for another."""

from collections.abc import Callable
from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from baselines.dp.labelling.node_table import node_table_of
from baselines.dp.network.network import ProofNetwork
from baselines.dp.proof import Grounds, Proof
from pdptw_bench.problem.ticks import Ticks, make_read_only

Solve = Callable[[Proof], None]
"""A function that works on a proof until it is complete, or raises LimitReached."""


def bound_by_travel(proof: Proof, solve: Solve) -> None:
    """Bound the proof's objective by solving for the least travel.

    That completes the proof if the vehicle never waits.
    """
    part = proof.subproblem(proof.ticks, "travel", proof.most_travel)
    try:
        solve(part)
    finally:
        proof.raise_travel_bound(part.bound, part.grounds)


class DepartureInterval(NamedTuple):
    """An interval of times at which the vehicle may leave the depot."""

    bound: int  # a lower bound on the duration of a route that leaves from `first` to `last`
    first: int
    last: int


class DepartureBound(NamedTuple):
    """A lower bound for routes that leave between `first` and `last`.

    No such route that beats the incumbent lasts less than `least`. If `by_time`, the claim is
    instead that no such route ends before `first + least`.
    """

    first: int
    last: int
    by_time: bool
    least: int
    grounds: Grounds

    def last_ruled_out(self, duration: int) -> int:
        """Return the last departure up to which this bound rules out durations below `duration`.

        If it rules out no departure, the result is less than `first`.
        """
        if self.by_time:
            return min(self.last, self.first + self.least - duration)
        return self.last if self.least >= duration else -1


def _leaving_at(ticks: Ticks, departure: int, end_by: int) -> Ticks:
    """Return the instance with a clock that starts at `departure`, and a day ending by `end_by`."""
    latest = np.where(ticks.latest < ticks.horizon, ticks.latest - departure, ticks.horizon)
    latest[0] = min(latest[0], end_by - departure)
    later = ticks._replace(earliest=(ticks.earliest - departure).clip(0), latest=latest.clip(-1))
    make_read_only(*later)  # or numba would compile every kernel for these too
    return later


class Departures:
    """Find the least duration by branch and bound on the departure time.

    A route that leaves in [first, last] and beats the best duration D is also feasible from
    `first`, and ends before `last + D`. So each interval is bounded by a subproblem with that start
    and that deadline, solved for the least makespan or the least travel.
    """

    def __init__(self, proof: Proof, net: ProofNetwork, solve: Solve) -> None:
        """Start with one interval of all useful departures, and raise the proof's bound.

        That first bound is all service time plus the cheapest arc into each node.
        """
        self._proof = proof
        self._solve = solve
        # Once every window has opened, leaving later saves nothing.
        last = max(0, min(int(proof.ticks.earliest.max()), int(net.latest.min())))
        busy = int(node_table_of(net).entry.sum()) + proof.service
        self.current = DepartureInterval(busy, 0, last)
        self._open: list[DepartureInterval] = []  # a heap
        self._findings: list[DepartureBound] = []
        self._raise_bound()

    def _raise_bound(self) -> None:
        """Raise the proof's bound to the least bound of the intervals that are left."""
        bound = min([self.current, *self._open[:1]]).bound
        self._proof.raise_bound(bound, Grounds("departures", self._findings))

    def tighten(self, objective: str) -> Proof:
        """Bound the current interval by a "makespan" or "travel" subproblem, and return its proof.

        This raises the bounds of the interval and of the main proof. If the interval stays open,
        its start moves past the departures that the subproblem has ruled out.
        """
        proof = self._proof
        bound, first, last = self.current
        by_time = objective == "makespan"
        # A route's duration is at least its cost in the subproblem plus this offset.
        offset = first - last if by_time else proof.service
        ticks = _leaving_at(proof.ticks, first, last + proof.cost - 1)
        part = proof.subproblem(ticks, objective, proof.cost - 1 - offset)
        try:
            if not part.complete:
                self._solve(part)
        finally:
            # A subproblem with no route has shown that none there is better than the best.
            has_none = part.complete and part.route is None
            found = max(part.bound + offset, proof.cost if has_none else 0)
            self.current = DepartureInterval(max(bound, found), first, last)
            least = found - offset if by_time else found
            finding = DepartureBound(first, last, by_time, least, part.grounds)
            self._findings.append(finding)
            self._raise_bound()
        if self.current.bound < proof.cost:
            later = max(first, finding.last_ruled_out(proof.cost) + 1)
            self.current = self.current._replace(first=later)
        return part

    def split(self, middle: int) -> None:
        """Split the current interval after `middle`, and go on with the one of lowest bound."""
        whole = self.current
        middle = min(max(whole.first - 1, middle), whole.last)
        for half in (whole._replace(last=middle), whole._replace(first=middle + 1)):
            if half.first <= half.last:
                heappush(self._open, half)
        self.current = heappop(self._open)
        self._raise_bound()
