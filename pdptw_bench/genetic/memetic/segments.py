"""Moves of whole segments, which reinsertion is unlikely to make a stop at a time."""

from pdptw_bench.genetic.memetic.stretch import Stretch, copy_nodes, slot
from pdptw_bench.genetic.rng import Rng, random_below
from pdptw_bench.problem.ticks import Ticks
from pdptw_bench.solving.jit import inline

_NOTHING = 2**62


@inline
def _holds_pickup_of(ticks: Ticks, stretch: Stretch, first: int, end: int, node: int) -> bool:
    if ticks.pickup[node]:
        for position in range(first, end):
            if slot(stretch, position).node == ticks.pickup[node]:
                return True
    return False


@inline
def reverse_segment(ticks: Ticks, rng: Rng, old: Stretch, new: Stretch, last: int, worst: float) -> bool:
    """From a random stop, the reversal that saves most travel, if it adds less than `worst`.

    It holds no whole request, and no stop that opens after an earlier one has closed.
    """
    first = 1 + random_below(rng, last - 1)
    before, head = slot(old, first - 1), slot(old, first).node
    best, best_change, inner, closes = 0, worst, -before.road, ticks.latest[head]
    for end in range(first + 1, last):
        previous, tail = slot(old, end - 1), slot(old, end)
        if ticks.earliest[tail.node] > closes or _holds_pickup_of(ticks, old, first, end, tail.node):
            break
        inner += ticks.travel[tail.node, previous.node] - previous.road
        closes = min(closes - previous.road, ticks.latest[tail.node]) + previous.road
        change = inner - tail.road + ticks.travel[before.node, tail.node]
        change += ticks.travel[head, slot(old, end + 1).node]
        if change < best_change:
            best, best_change = end, change
    if best:
        copy_nodes(old, new, last)
        for position in range(first, best + 1):
            slot(new, position).node = slot(old, first + best - position).node
    return best != 0


@inline
def swap_segments(ticks: Ticks, rng: Rng, old: Stretch, new: Stretch, last: int, worst: float) -> bool:
    """Swap a random segment with the one after it that saves most travel, under the same terms."""
    first = 1 + random_below(rng, last - 1)
    middle = first + 1 + random_below(rng, 1 + random_below(rng, last - first))
    before, head, tail = slot(old, first - 1), slot(old, first).node, slot(old, middle - 1)
    closes = _NOTHING
    for position in range(first, middle):
        closes = min(closes, ticks.latest[slot(old, position).node])
    best, best_change = 0, worst
    fixed = ticks.travel[before.node, slot(old, middle).node] - before.road - tail.road
    for end in range(middle, last):
        here = slot(old, end)
        if ticks.earliest[here.node] > closes or _holds_pickup_of(ticks, old, first, middle, here.node):
            break
        change = fixed - here.road + ticks.travel[here.node, head]
        change += ticks.travel[tail.node, slot(old, end + 1).node]
        if change < best_change:
            best, best_change = end, change
    if best:
        copy_nodes(old, new, last)
        for position in range(first, best + 1):
            moved = position - middle + first if position >= middle else position + best + 1 - middle
            slot(new, moved).node = slot(old, position).node
    return best != 0
