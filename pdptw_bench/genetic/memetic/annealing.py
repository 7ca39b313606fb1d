"""The local search: anneal a region of a route, a sliding stretch at a time."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.genetic.genes import Genes
from pdptw_bench.genetic.memetic.reinsertion import INSIDE, OUTSIDE, Removal, reinsert
from pdptw_bench.genetic.memetic.stretch import (
    SLOT,
    Stretch,
    Weights,
    copy_nodes,
    drive_forward,
    lay_out,
    slot,
)
from pdptw_bench.genetic.rng import Rng, random_below, random_fraction
from pdptw_bench.problem.ticks import Ticks
from pdptw_bench.solving.kernels.jit import inline, kernel, routine

STRICT = 1e4
"""A penalty so high that travel hardly counts against it."""

_ROUNDS = 10
_LAST_HEAT = 0.1  # of the first
_LONGEST_STRETCH = 150
_MOST_WORK = 4e5  # moves times stretch length: keeps one search to hundredths of a second


class Workshop(NamedTuple):
    ticks: Ticks
    timed: bool  # the objective is the time of the end, from a given time of leaving
    removal: Removal
    route: Stretch  # the whole route, from depot to depot
    current: Stretch
    candidate: Stretch
    stretch_length: int
    cheapest_exit: NDArray[np.int64]
    load_in_ticks: float  # what a tick of overload counts against a tick of warp


@kernel
def _cheapest_exits(travel: NDArray[np.int64], cheapest: NDArray[np.int64]) -> None:
    for tail in range(len(travel)):
        road = cheapest[tail]
        for head in range(1, len(travel)):
            road = min(road, travel[tail, np.uint64(head)] if head != tail else road)
        cheapest[tail] = road


def new_workshop(ticks: Ticks, timed: bool, by_window: Genes, whole_requests: bool) -> Workshop:
    """A stretch is about as long as a stop can move: the number of windows that overlap its own."""
    nodes, opens, closes = len(ticks.earliest), ticks.earliest[1:], ticks.latest[1:]
    overlaps = np.sort(opens).searchsorted(closes, "right") - np.sort(closes).searchsorted(opens)
    road = np.median(ticks.travel[np.roll(by_window, 1), by_window])
    load = np.abs(ticks.load).sum() / max(1, np.count_nonzero(ticks.load))
    cheapest_exit = np.full(nodes, ticks.horizon)
    _cheapest_exits(ticks.travel, cheapest_exit)
    route, current, candidate = np.zeros((3, nodes + 1), dtype=SLOT)
    return Workshop(
        ticks=ticks,
        timed=timed,
        removal=Removal(np.zeros(nodes, np.uint8), np.zeros(nodes, np.uint16), whole_requests),
        route=route,
        current=current,
        candidate=candidate,
        stretch_length=min(_LONGEST_STRETCH, 12 + int(0.75 * max(0, overlaps.mean()))),
        cheapest_exit=cheapest_exit,
        load_in_ticks=float(max(1, road) / max(1, 4 * load)),
    )


@inline
def _weights(shop: Workshop, penalty: float, guide: float) -> Weights:
    """Most moves leave the makespan as it is, so there travel serves as a guide of some weight."""
    warp = penalty + shop.timed  # warp winds the clock back, which must not pay
    return Weights(guide if shop.timed else 1.0, 1.0 * shop.timed, warp, warp * shop.load_in_ticks)


@inline
def strict_weights(shop: Workshop) -> Weights:
    return _weights(shop, STRICT, 1 / STRICT)


@inline
def random_fault(shop: Workshop, rng: Rng, genes: Genes) -> int:
    """One of the positions where a route is late or overloaded; -1 if there is none."""
    lay_out(shop.ticks, strict_weights(shop), genes, shop.route)
    chosen, faults = -1, 0
    for position in range(len(genes) + 1):
        here, following = slot(shop.route, position), slot(shop.route, position + 1)
        late = here.leave + here.road > shop.ticks.latest[following.node]
        if late or here.load > shop.ticks.capacity:
            faults += 1
            if random_below(rng, faults) == 0:
                chosen = position
    return chosen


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
        reinsert(ticks, weights, shop.removal, rng, old, new, last)
        new_score = drive_forward(ticks, weights, new, last)
        if new_score <= score - heat * math.log(1 - random_fraction(rng)):
            old, new, score = new, old, new_score
    for position in range(1, last):
        stretch[position] = old[position]
        shop.removal.state[slot(old, position).node] = OUTSIDE


@inline
def _sweep(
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


@routine
def anneal(
    shop: Workshop,
    rng: Rng,
    genes: Genes,
    region: tuple[int, int],
    heat: float,
    penalty: float,
    moves_a_stop: float,
) -> None:
    """Cool a region down while the penalty rises, and end with a round that is cold and strict.

    `heat` counts in the region's mean avoidable travel: a road less the cheapest from its start.
    """
    (first, end), avoidable = region, 1.0
    for position in range(first + 1, end):
        tail = genes[position - 1]
        road = shop.ticks.travel[tail, genes[position]]
        avoidable += road - shop.cheapest_exit[tail] if road <= shop.ticks.horizon else 0
    heat *= avoidable / (end - first)
    work = _MOST_WORK / (1 + len(genes) / 1000)  # a large matrix falls out of the caches
    moves = min(moves_a_stop, work / ((end - first) * shop.stretch_length)) / _ROUNDS
    for done in range(_ROUNDS + 1):
        cooled = _LAST_HEAT ** (done / _ROUNDS)
        weights = _weights(shop, penalty / cooled, 0.5 * cooled)
        if done == _ROUNDS:
            weights, cooled = strict_weights(shop), 0.0
        _sweep(shop, weights, rng, genes, region, heat * cooled, moves)
