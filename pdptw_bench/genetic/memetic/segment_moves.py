"""Try ruin-and-recreate moves on one segment at a time, which slides along a region of the route.

A move sees only its segment, so what it costs does not grow with the length of the route.
"""

import numpy as np

from pdptw_bench.genetic.genes import Genes
from pdptw_bench.genetic.memetic.annealer import Annealer
from pdptw_bench.genetic.memetic.ruin_recreate import INSIDE, OUTSIDE, ruin_and_recreate
from pdptw_bench.genetic.memetic.segment import (
    Segment,
    Weights,
    copy_nodes,
    evaluate,
    forward_pass,
    slot,
)
from pdptw_bench.genetic.rng import Rng, random_below, random_fraction, random_threshold
from pdptw_bench.solving.kernels.jit import inline, routine


@inline
def work_of_a_move(length: int) -> float:
    """Return the work of one move on a segment of so many stops, as measured."""
    return 800.0 + 110 * length


@inline
def _anneal_segment(
    annealer: Annealer, weights: Weights, rng: Rng, segment: Segment, temperature: float, moves: int
) -> float:
    """Try so many moves on a segment, in place. Returns the gains of those that improved it."""
    ticks = annealer.ticks
    old, new = annealer.current, annealer.candidate
    last = len(segment) - 1
    copy_nodes(segment, old, last)
    score = forward_pass(ticks, weights, old, last)
    for position in range(1, last):
        annealer.removal.state[slot(old, position).node] = INSIDE
    gains = 0.0
    for _ in range(moves):
        ruin_and_recreate(ticks, weights, annealer.removal, rng, old, new, last)
        new_score = forward_pass(ticks, weights, new, last)
        if new_score <= score + random_threshold(rng, temperature):
            gains += max(0.0, score - new_score)
            old, new = new, old
            score = new_score
    for position in range(1, last):
        segment[position] = old[position]
        annealer.removal.state[slot(old, position).node] = OUTSIDE
    return gains


@routine
def move_in_segments(
    annealer: Annealer,
    weights: Weights,
    rng: Rng,
    genes: Genes,
    region: tuple[int, int],
    temperature: float,
    work: float,
) -> float:
    """Pass half-overlapping segments once over the genes of a region. Returns the moves' gains.

    Going left to right keeps what each segment needs of the rest of the route valid: the times to
    its left have just been worked out, and nothing to its right has changed.
    """
    evaluate(annealer.ticks, weights, genes, annealer.route)
    first, end = region
    length = annealer.segment_length * (2 + random_below(rng, 3)) // 3
    if length >= end - first:
        length = end - first
        step = end
        left = first
    else:
        step = length // 2
        left = first - random_below(rng, step)
    moves_per_stop = work / (end - first) / work_of_a_move(length)
    gains = 0.0
    while True:
        low = max(first, left)
        high = min(end, left + length)
        moves = int(moves_per_stop * min(step, high - low) + random_fraction(rng))
        segment = annealer.route[low : high + 2]
        gains += _anneal_segment(annealer, weights, rng, segment, temperature, moves)
        if high == end:
            break
        left += step
    for position in range(first, end):
        genes[position] = np.uint16(slot(annealer.route, position + 1).node)
    return gains
