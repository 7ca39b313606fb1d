"""Preprocessing for the libraries' models: tighter windows, precedences and usable arcs.

It shares no code with `dp`, so that `cpsat` is a second opinion. Each rule holds for every
feasible route, with or without the triangle inequality.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.problem.ticks import Ticks, is_overloaded, preload

# The most rounds of deriving precedences and tightening windows. More may tighten further, but each
# takes quadratic time.
_ROUNDS = 4
# The most nodes for which true shortest paths are computed. They take cubic time, so above it they
# cost more than they save. A lower limit leaves more instances with looser windows.
_CLOSURE_LIMIT = 600


class PeerNetwork(NamedTuple):
    """The preprocessed instance, in arrays by node.

    Times are starts of service, and the depot's `latest` is the deadline for the return.
    """

    step: NDArray[np.int64]  # [i, j]: the service at i and the direct drive to j
    reach: NDArray[np.int64]  # [i, j]: no way from i to j, through any stops, is quicker
    earliest: NDArray[np.int64]
    latest: NDArray[np.int64]
    before: NDArray[np.bool_]  # [i, j]: stop i precedes stop j
    arcs: NDArray[np.bool_]  # [i, j]: j may come right after i


def _reach(step: NDArray[np.int64], ticks: Ticks) -> NDArray[np.int64]:
    """Return lower bounds on the time from each node to each other, by any way."""
    if ticks.metric:
        return step
    reach = step.copy()
    np.fill_diagonal(reach, ticks.horizon + 1)
    if len(step) > _CLOSURE_LIMIT:  # any detour has a first step and a last
        return np.minimum(reach, reach.min(axis=1)[:, None] + reach.min(axis=0))
    for stop in range(1, len(step)):
        np.minimum(reach, reach[:, stop, None] + reach[stop], out=reach)
    return reach


def _through_a_third(before: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Return the pairs (i, j) for which some k comes after i and before j."""
    ones = before.astype(np.float32)  # for BLAS; a sum of ones is never rounded to 0
    return ones @ ones > 0


def _drop_overloads(arcs: NDArray[np.bool_], ticks: Ticks) -> None:
    """Remove the arcs whose two loads do not fit on board together.

    The loads of an arc's two stops are on board together, unless the first stop unloads and the
    second loads. A drop is like a delivery here, and a collection like a pickup.
    """
    size = np.abs(ticks.load)
    together = ~np.outer(ticks.load < 0, ticks.load > 0)
    together[np.arange(len(size)), ticks.delivery] = False
    arcs &= ~(together & (size[:, None] + size > ticks.capacity + preload(ticks)))


def _drop_stranding(network: PeerNetwork) -> None:
    """Remove each arc between stops that leaves a third stop no place before it or after it."""
    step, reach, earliest, latest, before, arcs = network
    for i in range(1, len(step)):
        heads = np.flatnonzero(arcs[i, 1:]) + 1
        others = np.flatnonzero(~before[:, i])[1:]
        others = others[(others != i) & ~before[np.ix_(heads, others)].all(axis=0)]
        j = heads[:, None]
        k = others[None, :]
        k_first = np.maximum(earliest[k] + reach[k, i], earliest[i]) + step[i, j] <= latest[j]
        k_last = np.maximum(earliest[i] + step[i, j], earliest[j]) + reach[j, k] <= latest[k]
        fits = (k_first & ~before[i, k] & ~before[j, k]) | (k_last & ~before[k, j]) | (j == k)
        arcs[i, heads] = fits.all(axis=1)


def network_of(ticks: Ticks) -> PeerNetwork | None:
    """Preprocess an instance. Returns None if that alone shows that there is no route."""
    step = ticks.travel + ticks.service[:, None]
    reach = _reach(step, ticks)
    earliest = np.maximum(ticks.earliest, reach[0])
    latest = np.minimum(ticks.latest, ticks.latest[0] - reach[:, 0])
    earliest[0], latest[0] = 0, ticks.latest[0]
    before = np.zeros(step.shape, bool)
    before[ticks.pickup, np.arange(len(step))] = True
    before[ticks.before[:, 0], ticks.before[:, 1]] = True
    while len(ticks.before) and (_through_a_third(before) > before).any():
        before |= _through_a_third(before)
    if before[1:, 1:].diagonal().any():  # the precedences form a cycle
        return None
    for _ in range(_ROUNDS):
        before |= (earliest[:, None] + reach > latest).T
        before[0] = before[:, 0] = False
        np.fill_diagonal(before, False)
        opens = np.where(before, earliest[:, None] + reach, earliest).max(axis=0)
        closes = np.where(before, latest - reach, latest[:, None]).min(axis=1)
        if (opens > closes).any():
            return None
        if (opens == earliest).all() and (closes == latest).all():
            break
        earliest, latest = opens, closes
    apart = _through_a_third(before)
    before |= apart
    if before.diagonal().any() or is_overloaded(ticks):
        return None

    arcs = (earliest[:, None] + step <= latest) & ~before.T & ~apart
    arcs[0] &= ~before.any(axis=0)
    arcs[:, 0] &= ~before.any(axis=1)
    np.fill_diagonal(arcs, False)
    _drop_overloads(arcs, ticks)
    network = PeerNetwork(step, reach, earliest, latest, before, arcs)
    _drop_stranding(network)
    return network if arcs.any(axis=0).all() and arcs.any(axis=1).all() else None


def least_makespan(network: PeerNetwork) -> int:
    """Return a lower bound on the makespan.

    The stops that open at some time or later all have to be left after that time, each by at least
    its quickest arc. And the end must be reached from each stop after it opens.
    """
    step, reach, earliest, latest, _, arcs = network
    leaving = step.min(axis=1, where=arcs, initial=latest[0])
    order = np.argsort(-earliest, kind="stable")
    queued = earliest[order] + np.cumsum(leaving[order])
    return int(max(queued.max(), (earliest + reach[:, 0])[1:].max()))
