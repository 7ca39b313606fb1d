"""Ruin and recreate: the move of the local search within a segment.

It follows slack induction by string removals (SISR; Christiaens and Vanden Berghe 2020). The ruin
step removes strings of adjacent stops from a segment. The recreate step puts them back in random
order, by greedy insertion with blinks.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.genetic.genes import Genes
from pdptw_bench.genetic.memetic.segment import (
    Segment,
    Weights,
    backward_pass,
    delay_cost,
    excess,
    forward_pass,
    insert,
    serve,
    slot,
)
from pdptw_bench.genetic.rng import Rng, random_below
from pdptw_bench.problem.orders import closure_and_reduction
from pdptw_bench.problem.ticks import Ticks
from pdptw_bench.solving.kernels.jit import inline

OUTSIDE, INSIDE, REMOVED = range(3)
_LONGEST_STRING = 10
_as_node = cast(Callable[[Any], int], np.uint32)  # unsigned, for the same reason as in `slot`


class Removal(NamedTuple):
    state: NDArray[np.uint8]  # by node
    stops: Genes
    precedes: NDArray[np.bool_]  # [i, j]: i must come before j. Without `before` it is empty
    constrained: NDArray[np.bool_]  # by node: `before` names it, or its partner


def new_removal(ticks: Ticks) -> Removal:
    nodes = len(ticks.load)
    precedes = closure_and_reduction(ticks)[0] if len(ticks.before) else np.zeros((0, 0), np.bool_)
    constrained = np.zeros(nodes, np.bool_)
    constrained[ticks.before] = constrained[(ticks.pickup + ticks.delivery)[ticks.before]] = True
    state, stops = np.zeros(nodes, np.uint8), np.zeros(nodes, np.uint16)
    return Removal(state, stops, precedes, constrained)


@inline
def _mark_strings(ticks: Ticks, removal: Removal, rng: Rng, segment: Segment, last: int) -> None:
    """String removal: mark a string around a random stop, and up to two around stops near it."""
    centre = 1 + random_below(rng, last - 1)
    origin = slot(segment, centre).node
    for string in range(1 + random_below(rng, 3)):
        nearest = math.inf
        for _ in range(6 if string else 0):
            position = 1 + random_below(rng, last - 1)
            node = slot(segment, position).node
            if removal.state[node] == INSIDE and ticks.travel[origin, node] < nearest:
                centre, nearest = position, ticks.travel[origin, node]
        length = 1 + random_below(rng, _LONGEST_STRING)
        first = max(1, centre - random_below(rng, length))
        for position in range(first, min(last, first + length)):
            removal.state[slot(segment, position).node] = REMOVED


@inline
def _insertion_cost(
    ticks: Ticks, weights: Weights, segment: Segment, after: int, first: int, second: int
) -> float:
    """What one stop (`first` = `second`), or two in a row, add after a position; load aside."""
    before, following = slot(segment, after), slot(segment, after + 1)
    road = ticks.travel[before.node, first]
    leave, warp = serve(ticks, first, before.leave + road)
    if second != first:
        leave, late = serve(ticks, second, leave + ticks.travel[first, second])
        road, warp = road + ticks.travel[first, second], warp + late
    onward = ticks.travel[second, following.node]
    cost = weights.travel * (road + onward - before.road) + weights.warp * warp
    cost += delay_cost(weights, following, leave + onward)
    return cost - delay_cost(weights, following, before.leave + before.road)


@inline
def _room_for(removal: Removal, segment: Segment, last: int, node: int) -> tuple[int, int]:
    """The positions of a stop's last predecessor and of its first successor.

    `precedes` is transitive, so what lies between them leaves room for the other removed stops.
    """
    first = 0
    for position in range(1, last):
        other = slot(segment, position).node
        if removal.precedes[node, other]:
            return first, position
        first = position if removal.precedes[other, node] else first
    return first, last


@inline
def _insert_stop(
    ticks: Ticks,
    weights: Weights,
    removal: Removal,
    rng: Rng,
    segment: Segment,
    last: int,
    node: int,
) -> None:
    """Cheapest insertion with a blink.

    At times one random position is skipped, so that the same removal can end in different ways.
    """
    first, end, change, delivery = 0, last, ticks.load[node], ticks.delivery[node]
    if removal.constrained[node]:
        first, end = _room_for(removal, segment, last, node)
    elif removal.state[ticks.pickup[node]] == INSIDE:
        while slot(segment, first).node != ticks.pickup[node]:
            first += 1
    best, best_cost, blink, carried = first, math.inf, random_below(rng, 2 * last), 0
    for after in range(first, end):
        before = slot(segment, after)
        if after and before.node == delivery:
            break
        # Each step on leaves one more stop with its old load.
        loaded = excess(ticks, before.load + change)
        carried += excess(ticks, before.load) - loaded
        cost = weights.overload * (carried + loaded)
        roads = ticks.travel[before.node, node] + ticks.travel[node, slot(segment, after + 1).node]
        if cost + weights.travel * (roads - before.road) < best_cost and after != blink:
            cost += _insertion_cost(ticks, weights, segment, after, node, node)
            if cost < best_cost:
                best, best_cost = after, cost
            elif before.leave > ticks.latest[node]:
                break
    insert(ticks, segment, last, best, node)


@inline
def _insert_request(
    ticks: Ticks, weights: Weights, segment: Segment, last: int, pickup: int
) -> None:
    """Cheapest insertion of a pickup and its delivery, approximated in one pass.

    Unless the two stops end up adjacent, each is evaluated as if it were inserted alone.
    """
    delivery, change = _as_node(ticks.delivery[pickup]), ticks.load[pickup]
    best, best_cost = (0, 0), math.inf
    pickup_at, pickup_cost = 0, math.inf
    for after in range(last):
        load = slot(segment, after).load
        overload = weights.overload * excess(ticks, load + change)
        pickup_cost += overload - weights.overload * excess(ticks, load)
        if pickup_cost < best_cost:
            cost = pickup_cost + _insertion_cost(ticks, weights, segment, after, delivery, delivery)
            if cost < best_cost:
                best, best_cost = (pickup_at, after), cost
        cost = overload + _insertion_cost(ticks, weights, segment, after, pickup, pickup)
        if cost < pickup_cost:
            pickup_at, pickup_cost = after, cost
        if cost < best_cost:
            cost = overload + _insertion_cost(ticks, weights, segment, after, pickup, delivery)
            if cost < best_cost:
                best, best_cost = (after, after), cost
    for added in range(2):
        insert(ticks, segment, last + added, best[1 - added], pickup if added else delivery)


@inline
def ruin_and_recreate(
    ticks: Ticks,
    weights: Weights,
    removal: Removal,
    rng: Rng,
    old: Segment,
    new: Segment,
    last: int,
) -> None:
    """Write a changed order of `old` into `new`. Its stops are marked INSIDE, before and after."""
    _mark_strings(ticks, removal, rng, old, last)
    new[0] = old[0]
    kept, count = 1, 0
    for position in range(1, last):
        node = slot(old, position).node
        removed = removal.state[node] == REMOVED
        slot(new, kept).node = removal.stops[np.uint64(count)] = node
        kept, count = kept + (not removed), count + removed
    new[kept] = old[last]
    forward_pass(ticks, weights, new, kept)
    backward_pass(ticks, new, kept)
    for left in range(count, 0, -1):
        pick = random_below(rng, left)
        node = _as_node(removal.stops[pick])
        removal.stops[pick] = removal.stops[left - 1]
        partner = _as_node(ticks.pickup[node] + ticks.delivery[node])
        if removal.state[node] != REMOVED:
            continue
        if removal.state[partner] == REMOVED and not removal.constrained[node]:
            _insert_request(ticks, weights, new, kept, min(node, partner))
            removal.state[partner] = INSIDE
            kept += 1
        else:
            _insert_stop(ticks, weights, removal, rng, new, kept, node)
        removal.state[node] = INSIDE
        kept += 1
