"""The local search: anneal a region of a route, a sliding stretch at a time."""

import math
from typing import NamedTuple

import numpy as np

from pdptw_bench.genetic.genes import Genes
from pdptw_bench.genetic.memetic.reinsertion import INSIDE, OUTSIDE, Removal, reinsert
from pdptw_bench.genetic.memetic.segments import reverse_segment, swap_segments
from pdptw_bench.genetic.memetic.stretch import (
    Stretch,
    Weights,
    copy_nodes,
    drive_backward,
    drive_forward,
    slot,
)
from pdptw_bench.genetic.rng import Rng, random_below, random_fraction
from pdptw_bench.problem.ticks import Ticks
from pdptw_bench.solving.jit import inline, routine


class Workshop(NamedTuple):
    ticks: Ticks
    removal: Removal
    route: Stretch  # the whole route, from depot to depot
    current: Stretch
    candidate: Stretch
    stretch_length: int
    segment_moves: int  # of each kind, for each reinsertion


@inline
def lay_out(ticks: Ticks, weights: Weights, genes: Genes, route: Stretch) -> float:
    """Make a whole route a stretch, and return its score."""
    last = len(genes) + 1
    for position in range(1, last):
        slot(route, position).node = genes[position - 1]
    start, end = route[0], route[last]
    start.node, start.leave, start.load = 0, 0, 0
    end.node, end.latest, end.idle = 0, ticks.latest[0], 0
    score = drive_forward(ticks, weights, route, last)
    drive_backward(ticks, route, last)
    return score


@inline
def _anneal_stretch(
    shop: Workshop, weights: Weights, rng: Rng, stretch: Stretch, last: int, heat: float, moves: int
) -> None:
    """Try moves on a stretch, in place. One that adds d passes with probability exp(-d / heat)."""
    ticks, old, new = shop.ticks, shop.current, shop.candidate
    copy_nodes(stretch, old, last)
    score = drive_forward(ticks, weights, old, last)
    for position in range(1, last):
        shop.removal.state[slot(old, position).node] = INSIDE
    for _ in range(moves):
        allowance = -heat * math.log(1 - random_fraction(rng))
        for kind in range(1 + 2 * shop.segment_moves):
            if kind == 0:
                reinsert(ticks, weights, shop.removal, rng, old, new, last)
            elif kind % 2:
                if not reverse_segment(ticks, rng, old, new, last, allowance / weights.travel):
                    continue
            elif not swap_segments(ticks, rng, old, new, last, allowance / weights.travel):
                continue
            new_score = drive_forward(ticks, weights, new, last)
            if new_score <= score + allowance:
                allowance -= max(0.0, new_score - score)
                old, new, score = new, old, new_score
    for position in range(1, last):
        stretch[position] = old[position]
        shop.removal.state[slot(old, position).node] = OUTSIDE


@routine
def sweep(
    shop: Workshop,
    weights: Weights,
    rng: Rng,
    genes: Genes,
    region: tuple[int, int],
    heat: float,
    moves_a_stop: float,
) -> None:
    """One pass, at one heat, of half-overlapping stretches over the genes of a region.

    Going left to right keeps what each stretch needs of the rest of the route valid: the times to
    its left have just been worked out, and nothing to its right has changed.
    """
    lay_out(shop.ticks, weights, genes, shop.route)
    first, end = region
    length = shop.stretch_length * (2 + random_below(rng, 3)) // 3
    if length >= end - first:
        length, left, step = end - first, first, end
    else:
        step = length // 2
        left = first - random_below(rng, step)
    while True:
        low, high = max(first, left), min(end, left + length)
        moves = int(moves_a_stop * min(step, high - low) + random_fraction(rng))
        _anneal_stretch(shop, weights, rng, shop.route[low:], high - low + 1, heat, moves)
        if high == end:
            break
        left += step
    for position in range(first, end):
        genes[position] = np.uint16(slot(shop.route, position + 1).node)
