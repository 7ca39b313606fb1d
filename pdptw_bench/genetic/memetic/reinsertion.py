"""Remove strings of related stops from a stretch, and put each back where it costs least.

The removal follows Christiaens and Vanden Berghe's slack induction by string removals.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.genetic.genes import Genes
from pdptw_bench.genetic.memetic.stretch import (
    Stretch,
    Weights,
    drive_backward,
    drive_forward,
    excess,
    insert,
    overrun,
    serve,
    slot,
)
from pdptw_bench.genetic.rng import Rng, random_below
from pdptw_bench.problem.ticks import Ticks
from pdptw_bench.solving.kernels.jit import inline

OUTSIDE, INSIDE, REMOVED = range(3)
_LONGEST_STRING = 10
_as_node = cast(Callable[[Any], int], np.uint32)  # unsigned, for the same reason as in `slot`


class Removal(NamedTuple):
    state: NDArray[np.uint8]  # by node
    stops: Genes
    whole_requests: bool


@inline
def _mark_strings(ticks: Ticks, removal: Removal, rng: Rng, stretch: Stretch, last: int) -> None:
    """Mark a string around a random stop, and up to two around stops near to that one."""
    centre = 1 + random_below(rng, last - 1)
    origin = slot(stretch, centre).node
    whole_requests = random_below(rng, 2) == 0 and removal.whole_requests
    for string in range(1 + random_below(rng, 3)):
        nearest = math.inf
        for _ in range(6 if string else 0):
            position = 1 + random_below(rng, last - 1)
            node = slot(stretch, position).node
            if removal.state[node] == INSIDE and ticks.travel[origin, node] < nearest:
                centre, nearest = position, ticks.travel[origin, node]
        length = 1 + random_below(rng, _LONGEST_STRING)
        first = max(1, centre - random_below(rng, length))
        for position in range(first, min(last, first + length)):
            node = slot(stretch, position).node
            removal.state[node] = REMOVED
            partner = ticks.pickup[node] + ticks.delivery[node]
            if whole_requests and removal.state[partner] == INSIDE:
                removal.state[partner] = REMOVED


@inline
def _detour(
    ticks: Ticks, weights: Weights, stretch: Stretch, after: int, first: int, second: int
) -> float:
    """The price, load aside, of one stop (`first` = `second`) or two in a row after a position."""
    before, following = slot(stretch, after), slot(stretch, after + 1)
    road = ticks.travel[before.node, first]
    leave, warp = serve(ticks, first, before.leave + road)
    if second != first:
        leave, late = serve(ticks, second, leave + ticks.travel[first, second])
        road, warp = road + ticks.travel[first, second], warp + late
    onward = ticks.travel[second, following.node]
    price = weights.travel * (road + onward - before.road) + weights.warp * warp
    price += overrun(weights, following, leave + onward)
    return price - overrun(weights, following, before.leave + before.road)


@inline
def _place_stop(
    ticks: Ticks,
    weights: Weights,
    removal: Removal,
    rng: Rng,
    stretch: Stretch,
    last: int,
    node: int,
) -> None:
    """One position is overlooked at random, so that the same removal can end in different ways."""
    first, change, delivery = 0, ticks.load[node], ticks.delivery[node]
    if removal.state[ticks.pickup[node]] == INSIDE:
        while slot(stretch, first).node != ticks.pickup[node]:
            first += 1
    best, best_price, overlooked, carried = first, math.inf, random_below(rng, 2 * last), 0
    for after in range(first, last):
        before = slot(stretch, after)
        if after and before.node == delivery:
            break
        # Each step on leaves one more stop with its old load.
        loaded = excess(ticks, before.load + change)
        carried += excess(ticks, before.load) - loaded
        price = weights.overload * (carried + loaded)
        roads = ticks.travel[before.node, node] + ticks.travel[node, slot(stretch, after + 1).node]
        if price + weights.travel * (roads - before.road) < best_price and after != overlooked:
            price += _detour(ticks, weights, stretch, after, node, node)
            if price < best_price:
                best, best_price = after, price
            elif before.leave > ticks.latest[node]:
                break
    insert(ticks, stretch, last, best, node)


@inline
def _place_request(
    ticks: Ticks, weights: Weights, stretch: Stretch, last: int, pickup: int
) -> None:
    """In one pass: unless the two stops are neighbours, each is priced as if it came alone."""
    delivery, change = _as_node(ticks.delivery[pickup]), ticks.load[pickup]
    best, best_price = (0, 0), math.inf
    boarded, boarded_price = 0, math.inf
    for after in range(last):
        load = slot(stretch, after).load
        overload = weights.overload * excess(ticks, load + change)
        boarded_price += overload - weights.overload * excess(ticks, load)
        if boarded_price < best_price:
            price = boarded_price + _detour(ticks, weights, stretch, after, delivery, delivery)
            if price < best_price:
                best, best_price = (boarded, after), price
        price = overload + _detour(ticks, weights, stretch, after, pickup, pickup)
        if price < boarded_price:
            boarded, boarded_price = after, price
        if price < best_price:
            price = overload + _detour(ticks, weights, stretch, after, pickup, delivery)
            if price < best_price:
                best, best_price = (after, after), price
    for added in range(2):
        insert(ticks, stretch, last + added, best[1 - added], pickup if added else delivery)


@inline
def reinsert(
    ticks: Ticks,
    weights: Weights,
    removal: Removal,
    rng: Rng,
    old: Stretch,
    new: Stretch,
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
    drive_forward(ticks, weights, new, kept)
    drive_backward(ticks, new, kept)
    for left in range(count, 0, -1):
        pick = random_below(rng, left)
        node = _as_node(removal.stops[pick])
        removal.stops[pick] = removal.stops[left - 1]
        partner = _as_node(ticks.pickup[node] + ticks.delivery[node])
        if removal.state[node] != REMOVED:
            continue
        if removal.state[partner] == REMOVED:
            _place_request(ticks, weights, new, kept, min(node, partner))
            removal.state[partner] = INSIDE
            kept += 1
        else:
            _place_stop(ticks, weights, removal, rng, new, kept, node)
        removal.state[node] = INSIDE
        kept += 1
