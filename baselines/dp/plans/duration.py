"""The least duration, by splitting the times of leaving into spans.

A better route that leaves within a span can also leave at its first moment, and then ends less
than the best duration after its last. So each span asks for a least makespan or a least travel.
"""

from collections.abc import Callable
from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from baselines.dp.incumbent import Incumbent
from baselines.dp.labelling.outlook import outlook_of
from baselines.dp.network.network import Network, is_dense
from baselines.dp.proof import Proof
from pdptw_bench.problem.ticks import Ticks

_STEPS_WORTH_A_TRAVEL_PROOF = 32
_QUICK_ANYWAY = 20  # nodes
_FIRST_EFFORT = 60_000_000
_HARDLY_WAITS = 0.95  # of the duration is travel and service


class _Span(NamedTuple):
    bound: int  # on the duration of a route that leaves from `first` to `last`
    first: int
    last: int


def _leaving_at(ticks: Ticks, departure: int, end_by: int) -> Ticks:
    latest = np.where(ticks.latest < ticks.horizon, ticks.latest - departure, ticks.horizon)
    latest[0] = min(latest[0], end_by - departure)
    return ticks._replace(earliest=(ticks.earliest - departure).clip(0), latest=latest.clip(-1))


class _Spans:
    def __init__(self, proof: Proof, settle: Callable[[Proof], None], first: _Span) -> None:
        self._proof, self._settle, self._open = proof, settle, [first]
        self._service = int(proof.ticks.service.sum())

    def _ask(self, span: _Span, objective: str) -> tuple[Proof, _Span]:
        """The best route of a span under another objective, and the span with the bound from it."""
        proof, end_by = self._proof, span.last + self._proof.cost - 1
        besides = span.first - span.last if objective == "makespan" else self._service
        ticks = _leaving_at(proof.ticks, span.first, end_by)
        part = proof.part(ticks, objective, proof.cost - 1 - besides)
        try:
            if not part.complete:
                self._settle(part)
        finally:
            span = span._replace(bound=max(span.bound, part.bound + besides))
            proof.raise_bound(min([span, *self._open[:1]]).bound)
        return part, span

    def _split(self, span: _Span) -> list[_Span]:
        proof = self._proof
        soonest, span = self._ask(span, "makespan")
        if soonest.route is None:
            return []
        # No route ends sooner, so a better one leaves less than the best duration before that end.
        step = soonest.cost - proof.cost + 1
        span = span._replace(first=span.first + step)
        middle, left = (span.first + span.last) // 2, span.last - span.first
        waits = soonest.trip.travel + self._service < soonest.cost
        if not waits and left > step * _STEPS_WORTH_A_TRAVEL_PROOF * proof.rules.patience:
            # It could be as quick at any time, and then steps get nowhere.
            shortest, span = self._ask(span, "travel")
            if shortest.route is None:
                return []
            # That route leaves too early for the later span, and ends too late for the earlier.
            end = span.first + shortest.trip.makespan
            middle = min(span.last, end - (shortest.trip.duration + proof.cost + 1) // 2)
        return [span._replace(last=middle), span._replace(first=max(span.first, middle + 1))]

    def bound_by_travel(self) -> None:
        """Where windows hardly bind and a good route hardly waits, travel is the easier question,
        and its answer bounds every span."""
        proof = self._proof
        Incumbent(proof).improve(1 + int(_FIRST_EFFORT * proof.rules.patience))
        if proof.trip.travel + self._service > _HARDLY_WAITS * proof.cost:
            self._open = [self._ask(self._open.pop(), "travel")[1]]

    def close(self) -> None:
        proof = self._proof
        while self._open and self._open[0].bound < proof.cost:
            for span in self._split(heappop(self._open)):
                if span.first <= span.last:
                    heappush(self._open, span)
        proof.raise_bound(proof.cost)


def prove_duration(proof: Proof, net: Network, settle: Callable[[Proof], None]) -> None:
    """`settle` completes a proof under another objective."""
    # Once every window has opened, leaving later saves nothing.
    last = max(0, min(int(proof.ticks.earliest.max()), int(net.latest.min())))
    busy = int(outlook_of(net).entry.sum() + net.service.sum())
    spans = _Spans(proof, settle, _Span(busy, 0, last))
    if len(net.earliest) > _QUICK_ANYWAY * proof.rules.patience and is_dense(net):
        spans.bound_by_travel()
    spans.close()
