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
"""Works on a proof until it is complete, or raises LimitReached."""


def bound_by_travel(proof: Proof, solve: Solve) -> None:
    """It completes the proof if the vehicle never waits."""
    part = proof.subproblem(proof.ticks, "travel", proof.most_travel)
    try:
        solve(part)
    finally:
        proof.raise_travel_bound(part.bound, part.grounds)


class DepartureInterval(NamedTuple):
    """Of the times at which the vehicle may leave the depot."""

    bound: int  # on the duration of a route that leaves from `first` to `last`
    first: int
    last: int


class DepartureBound(NamedTuple):
    """No route that leaves from `first` to `last` takes less than `least`; or if `by_time`, ends
    less than that after `first`."""

    first: int
    last: int
    by_time: bool
    least: int
    grounds: Grounds

    def last_refuted(self, duration: int) -> int:
        """The last departure up to which no route takes less than `duration`."""
        if self.by_time:
            return min(self.last, self.first + self.least - duration)
        return self.last if self.least >= duration else -1


def _leaving_at(ticks: Ticks, departure: int, end_by: int) -> Ticks:
    latest = np.where(ticks.latest < ticks.horizon, ticks.latest - departure, ticks.horizon)
    latest[0] = min(latest[0], end_by - departure)
    later = ticks._replace(earliest=(ticks.earliest - departure).clip(0), latest=latest.clip(-1))
    make_read_only(*later)  # or numba would compile every kernel for these too
    return later


class Departures:
    """Branch and bound on the time of leaving, for the least duration.

    A better route that leaves within an interval can also leave at its first moment, and then ends
    less than the best duration after its last. So each asks for a least makespan or travel.
    """

    def __init__(self, proof: Proof, net: ProofNetwork, solve: Solve) -> None:
        self._proof, self._solve = proof, solve
        # Once every window has opened, leaving later saves nothing.
        last = max(0, min(int(proof.ticks.earliest.max()), int(net.latest.min())))
        busy = int(node_table_of(net).entry.sum()) + proof.service
        self.current = DepartureInterval(busy, 0, last)
        self._open: list[DepartureInterval] = []  # a heap
        self._findings: list[DepartureBound] = []
        self._raise_bound()

    def _raise_bound(self) -> None:
        bound = min([self.current, *self._open[:1]]).bound
        self._proof.raise_bound(bound, Grounds("departures", self._findings))

    def ask(self, objective: str) -> Proof:
        """Solve the current interval under "makespan" or "travel", which raises its bound."""
        proof, (bound, first, last) = self._proof, self.current
        by_time = objective == "makespan"
        offset = first - last if by_time else proof.service
        ticks = _leaving_at(proof.ticks, first, last + proof.cost - 1)
        part = proof.subproblem(ticks, objective, proof.cost - 1 - offset)
        try:
            if not part.complete:
                self._solve(part)
        finally:
            # A subproblem with no route has shown that none there is better than the best.
            has_none = part.complete and part.route is None
            found = max(part.bound + offset, proof.cost * has_none)
            self.current = DepartureInterval(max(bound, found), first, last)
            finding = DepartureBound(first, last, by_time, found - offset * by_time, part.grounds)
            self._findings.append(finding)
            self._raise_bound()
        if self.current.bound < proof.cost:
            later = max(first, finding.last_refuted(proof.cost) + 1)
            self.current = self.current._replace(first=later)
        return part

    def split(self, middle: int) -> None:
        """Part the current interval after `middle`, and go on with the one of lowest bound."""
        whole = self.current
        middle = min(max(whole.first - 1, middle), whole.last)
        for half in (whole._replace(last=middle), whole._replace(first=middle + 1)):
            if half.first <= half.last:
                heappush(self._open, half)
        self.current = heappop(self._open)
        self._raise_bound()
