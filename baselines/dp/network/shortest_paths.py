"""Shortest paths bound the time between two stops, even without the triangle inequality."""

from collections.abc import Callable

import numpy as np

from baselines.dp.network.bits import Ints
from baselines.dp.resources import WORK_A_BATCH
from pdptw_bench.problem.ticks import Ticks
from pdptw_bench.solving.kernels.jit import batch, kernel

# The rows of the matrix between checkpoints. More notice a limit late; fewer add overhead.
_ROWS = 250

# Up to so many nodes, paths may lead through every stop if the caller asks for that. The checker
# takes no potentials on more nodes, and the work grows with the cube of this.
_MOST_NODES_FOR_ALL_DETOURS = 256


@kernel
def _close(
    ticks: Ticks, shortest: Ints, longest: int, reach: int, near: Ints, first: int, most_work: int
) -> int:
    """Run one batch of Floyd and Warshall's rounds from pivot `first`, and return the next pivot.

    No entry exceeds `longest`, so only ways shorter than that matter. All stops on such a way are
    served within `longest` of each other, so a pivot need only join the stops with windows that
    near its own. It joins those within `reach`, which is at least `longest`. At a fixed window
    width and reach, the work is therefore linear.
    """
    size = len(shortest)
    work = 0
    for pivot in range(first, size):
        if work > most_work:
            return pivot
        count = 0
        for node in range(size):
            # This appends without a branch: the node stays only if the count then moves past it.
            near[count] = node
            count += node == 0 or (
                ticks.earliest[node] <= ticks.latest[pivot] + ticks.service[pivot] + reach
                and ticks.earliest[pivot] <= ticks.latest[node] + ticks.service[node] + reach
            )
        onward = shortest[pivot]
        for index in range(count):
            ways = shortest[near[index]]
            through = ways[pivot] + ticks.service[pivot]
            if through >= longest or near[index] == pivot:
                continue
            if 6 * count > size:  # a whole row, in vector instructions, is quicker
                for head in range(size):
                    ways[head] = min(ways[head], through + onward[head])
            else:
                for head in near[:count]:
                    ways[head] = min(ways[head], through + onward[head])
        work += size + count * min(size, 6 * count)
    return size


def _estimated_work(ticks: Ticks, longest: int) -> int:
    """Estimate the work of all rounds, from how many windows lie near each window."""
    opens, closes = ticks.earliest, ticks.latest + ticks.service + longest
    near = np.sort(opens).searchsorted(closes, "right") - np.sort(closes).searchsorted(opens)
    return int((near * np.minimum(len(near), 6 * near)).sum())


def shortest_paths(
    ticks: Ticks, most_work: int, checkpoint: Callable[[], None], all_detours: bool = False
) -> Ints:
    """Return lower bounds on the time from leaving one node to serving another in a feasible route.

    They are all 0 if finding them would take more than `most_work`.

    Detours through stops whose windows are far away are left out, which can give longer paths than
    the checker's, and so a narrower network. Potentials that were fitted to that network may be
    useless on the checker's. `all_detours` keeps such detours.
    """
    travel = ticks.travel
    size = len(ticks.travel)
    if ticks.metric:
        return travel
    blocks = [slice(first, first + _ROWS) for first in range(0, size, _ROWS)]
    longest = 0
    for rows in blocks:
        checkpoint()
        usable = travel[rows] <= ticks.horizon
        longest = max(longest, int((travel[rows] * usable).max()))  # the other roads count as 0
    if size**3 > most_work and _estimated_work(ticks, longest) > most_work:
        return np.zeros(travel.shape, dtype=np.int64)  # too wide to prove; weak, but valid
    shortest = np.empty_like(travel)
    for rows in blocks:
        checkpoint()
        np.minimum(travel[rows], longest, out=shortest[rows])
    reach = longest
    if all_detours and size <= _MOST_NODES_FOR_ALL_DETOURS:
        reach = max(longest, int(ticks.earliest.max()))
    pivot = 1
    scratch = np.empty(size + 1, dtype=np.int64)
    while pivot < size:
        checkpoint()
        pivot = _close(ticks, shortest, longest, reach, scratch, pivot, batch(2 * WORK_A_BATCH))
    return shortest
