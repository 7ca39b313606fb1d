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
"""The states of a stop: outside the segment, inside it, or removed and waiting to be put back."""

_LONGEST_STRING = 10
"""The most stops in a removed string. Longer ones make a move slow; shorter ones change little."""

_as_node = cast(Callable[[Any], int], np.uint32)  # unsigned, for the same reason as in `slot`


class Removal(NamedTuple):
    """Which stops a move has removed, and the precedences that limit where they can go back."""

    state: NDArray[np.uint8]  # by node: OUTSIDE, INSIDE or REMOVED
    stops: Genes  # scratch: the list of what is still to be put back
    precedes: NDArray[np.bool_]  # [i, j]: i must come before j. Without `before` it is empty
    constrained: NDArray[np.bool_]  # by node: `before` names it, or its partner


def new_removal(ticks: Ticks) -> Removal:
    """Prepare the removals on an instance. Every stop starts as OUTSIDE."""
    nodes = len(ticks.load)
    precedes = closure_and_reduction(ticks)[0] if len(ticks.before) else np.zeros((0, 0), np.bool_)
    constrained = np.zeros(nodes, np.bool_)
    partners = ticks.pickup + ticks.delivery  # at most one of the two is not 0
    constrained[ticks.before] = True
    constrained[partners[ticks.before]] = True
    state = np.zeros(nodes, np.uint8)
    stops = np.zeros(nodes, np.uint16)
    return Removal(state, stops, precedes, constrained)


@inline
def _mark_strings(ticks: Ticks, removal: Removal, rng: Rng, segment: Segment, last: int) -> None:
    """Mark as removed a string around a random stop, and up to two around stops near it."""
    centre = 1 + random_below(rng, last - 1)
    origin = slot(segment, centre).node
    for string in range(1 + random_below(rng, 3)):
        nearest = math.inf
        # The centre of each further string is the nearest to the origin of six random stops.
        for _ in range(6 if string else 0):
            position = 1 + random_below(rng, last - 1)
            node = slot(segment, position).node
            if removal.state[node] == INSIDE and ticks.travel[origin, node] < nearest:
                centre = position
                nearest = ticks.travel[origin, node]
        length = 1 + random_below(rng, _LONGEST_STRING)
        first = max(1, centre - random_below(rng, length))
        for position in range(first, min(last, first + length)):
            removal.state[slot(segment, position).node] = REMOVED


@inline
def _insertion_cost(
    ticks: Ticks, weights: Weights, segment: Segment, after: int, first: int, second: int
) -> float:
    """Return what two stops in a row add to the score behind a position, apart from overload.

    For a single stop, give it as both `first` and `second`.
    """
    before, following = slot(segment, after), slot(segment, after + 1)
    road = ticks.travel[before.node, first]
    leave, warp = serve(ticks, first, before.leave + road)
    if second != first:
        leave, late = serve(ticks, second, leave + ticks.travel[first, second])
        road += ticks.travel[first, second]
        warp += late
    onward = ticks.travel[second, following.node]
    cost = weights.travel * (road + onward - before.road) + weights.warp * warp
    cost += delay_cost(weights, following, leave + onward)
    return cost - delay_cost(weights, following, before.leave + before.road)


@inline
def _room_for(removal: Removal, segment: Segment, last: int, node: int) -> tuple[int, int]:
    """Return the positions of a stop's last predecessor and of its first successor.

    `precedes` is transitive, so any place between them leaves room for the other removed stops.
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
    """Insert one stop where it costs least, with a blink.

    A blink skips one random position at times, so that the same removal can end in different ways.
    """
    first = 0
    end = last
    change = ticks.load[node]
    delivery = ticks.delivery[node]
    if removal.constrained[node]:
        first, end = _room_for(removal, segment, last, node)
    elif removal.state[ticks.pickup[node]] == INSIDE:
        while slot(segment, first).node != ticks.pickup[node]:
            first += 1
    best = first
    best_cost = math.inf
    blink = random_below(rng, 2 * last)
    carried = 0  # the change in overload at the stops passed, since they keep their old loads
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
                best = after
                best_cost = cost
            elif before.leave > ticks.latest[node]:
                break
    insert(ticks, segment, last, best, node)


@inline
def _insert_request(
    ticks: Ticks, weights: Weights, segment: Segment, last: int, pickup: int
) -> None:
    """Insert a pickup and its delivery where they cost least, as estimated in one pass.

    Unless the two stops end up adjacent, each is evaluated as if it were inserted alone.
    """
    delivery = _as_node(ticks.delivery[pickup])
    change = ticks.load[pickup]
    best = (0, 0)  # the positions behind which the pickup and the delivery go
    best_cost = math.inf
    pickup_at = 0  # the best position so far for the pickup alone
    pickup_cost = math.inf
    for after in range(last):
        load = slot(segment, after).load
        overload = weights.overload * excess(ticks, load + change)
        pickup_cost += overload - weights.overload * excess(ticks, load)
        if pickup_cost < best_cost:
            cost = pickup_cost + _insertion_cost(ticks, weights, segment, after, delivery, delivery)
            if cost < best_cost:
                best = (pickup_at, after)
                best_cost = cost
        cost = overload + _insertion_cost(ticks, weights, segment, after, pickup, pickup)
        if cost < pickup_cost:
            pickup_at = after
            pickup_cost = cost
        if cost < best_cost:
            cost = overload + _insertion_cost(ticks, weights, segment, after, pickup, delivery)
            if cost < best_cost:
                best = (after, after)
                best_cost = cost
    # The delivery goes in first, so that the pickup's position stays valid.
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
    """Remove some strings from the segment `old`, put them back, and write the result to `new`.

    The segment's stops must be marked INSIDE, and are so again afterwards.
    """
    _mark_strings(ticks, removal, rng, old, last)
    new[0] = old[0]
    kept = 1  # the next free position of `new`
    count = 0  # of the removed stops
    for position in range(1, last):
        node = slot(old, position).node
        removed = removal.state[node] == REMOVED
        # Write the stop to both lists and lengthen only one, which avoids an unpredictable branch.
        slot(new, kept).node = removal.stops[np.uint64(count)] = node
        kept += not removed
        count += removed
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
