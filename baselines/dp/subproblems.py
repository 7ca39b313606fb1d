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
    """What one subproblem has shown about the routes that leave from `first` to `last`.

    None takes less than `least`. If `by_time`, the claim is instead that none ends before `first +
    least`.
    """

    first: int
    last: int
    by_time: bool
    least: int
    grounds: Grounds

    def last_refuted(self, duration: int) -> int:
        """Return the last departure up to which no route takes less than `duration`.

        If there is none, the result is less than `first`.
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
    """Branch and bound on the time of leaving, for the least duration.

    A better route that leaves within an interval can also leave at its first moment, and then ends
    less than the best duration after its last. So each interval is bounded by a subproblem, which
    asks for the least makespan or the least travel.
    """

    def __init__(self, proof: Proof, net: ProofNetwork, solve: Solve) -> None:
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

    def ask(self, objective: str) -> Proof:
        """Solve the current interval under "makespan" or "travel", and return that subproblem.

        This raises the interval's bound, and trims the departures that it refutes off its start.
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
            later = max(first, finding.last_refuted(proof.cost) + 1)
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
