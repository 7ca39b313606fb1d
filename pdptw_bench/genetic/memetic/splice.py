"""The splice, a partition crossover for routes with time windows.

It cuts both parents wherever they have served the same set of stops, and takes each block between
two cuts from the parent that does it better.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.genetic.genes import Genes
from pdptw_bench.genetic.memetic.segment import (
    SLOT,
    Segment,
    Weights,
    delay_cost,
    evaluate,
    excess,
    serve,
)
from pdptw_bench.problem.ticks import Ticks
from pdptw_bench.solving.kernels.jit import inline, routine


class Splicing(NamedTuple):
    """The scratch space of the splice."""

    parents: Segment  # two rows: the father and the mate
    seen: NDArray[np.uint8]  # by node: met in just one parent so far
    came_from: NDArray[np.uint8]  # by parent and position: the parent used for the stop before


def new_splicing(stops: int) -> Splicing:
    """Make room to splice routes of so many stops."""
    return Splicing(
        parents=np.zeros((2, stops + 2), dtype=SLOT),
        seen=np.zeros(stops + 1, dtype=np.uint8),
        came_from=np.zeros((2, stops + 2), dtype=np.uint8),
    )


@inline
def _follow(
    ticks: Ticks, weights: Weights, parent: Segment, first: int, end: int, tail: int, clock: int
) -> tuple[float, int]:
    """Drive a parent's stops from `first` to before `end`, leaving the node `tail` at `clock`.

    Returns their score, and the time at which the vehicle leaves the last of them.
    """
    score = 0.0
    for position in range(first, end):
        here = parent[position]
        road = ticks.travel[tail, here.node]
        clock, warp = serve(ticks, here.node, clock + road)
        score += weights.travel * road + weights.warp * warp
        score += weights.overload * excess(ticks, here.load)
        tail = here.node
    return score, clock


@routine
def splice(
    ticks: Ticks, weights: Weights, splicing: Splicing, father: Genes, mate: Genes, child: Genes
) -> None:
    """Write a child that takes each block from the parent that does it better.

    At a cut the load and the open requests agree too, so either parent can go on. For each parent,
    keep the best way to the end of its present block. That way is judged together with the rest of
    that parent, so the child is never worse than both. `child` may be a parent.
    """
    parents = splicing.parents
    last = len(father) + 1
    for side in range(2):
        evaluate(ticks, weights, mate if side else father, parents[side])
    # Each of these pairs describes the best way so far that ends in the father, and in the mate.
    scores = (0.0, 0.0)
    clocks = (parents[0, 0].leave, parents[1, 0].leave)
    totals = (0.0, 0.0)  # the scores, with the next road and what it delays the rest of the parent
    first = 1  # where the present block begins
    unmatched = 0  # the stops that just one parent has served; with none, there is a cut
    for end in range(2, last + 1):
        for side in range(2):
            node = parents[side, end - 1].node
            splicing.seen[node] ^= 1
            unmatched += 1 if splicing.seen[node] else -1
            splicing.came_from[side, end - 1] = side
        if unmatched:
            continue
        old_scores, old_clocks = scores, clocks
        for side in range(2):
            parent = parents[side]
            best = (math.inf, 0.0, 0)  # total, score and clock
            for origin in range(2):
                tail = parents[origin, first - 1].node
                score, clock = _follow(ticks, weights, parent, first, end, tail, old_clocks[origin])
                score += old_scores[origin]
                road = parent[end - 1].road
                after = parent[end]
                total = score + weights.travel * road + delay_cost(weights, after, clock + road)
                if total < best[0]:
                    best = (total, score, clock)
                    splicing.came_from[side, first] = origin
            # A tuple cannot be assigned to by index. After both sides, each is in its own place.
            totals = (totals[1], best[0])
            scores = (scores[1], best[1])
            clocks = (clocks[1], best[2])
        first = end
    side = int(totals[1] < totals[0])  # the better parent to end in; trace the way back from there
    for position in range(last - 1, 0, -1):
        child[position - 1] = parents[side, position].node
        side = splicing.came_from[side, position]
