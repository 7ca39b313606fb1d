"""A segment, or subsequence, of a route between two fixed stops: what the local search works on.

Lateness is counted as time warp (Nagata, Bräysy and Dullaert 2010): a late vehicle pays a penalty,
and goes on as if it had come at the deadline. A forward pass sums up the prefix before each
position in `leave`, and a backward pass the suffix after it in `latest` and `idle`. An insertion is
a concatenation of subsequences (prefix, new stop, suffix), so it is evaluated in constant time.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.genetic.genes import Genes
from pdptw_bench.problem.ticks import Ticks
from pdptw_bench.solving.kernels.jit import inline, record

Segment = NDArray[Any]
SLOT = record(
    [
        ("road", np.int64),  # the travel time to the next stop
        ("leave", np.int64),  # when the vehicle leaves this stop
        ("latest", np.int64),  # a later arrival adds time warp, here or further on
        ("idle", np.int64),  # a later arrival adds makespan; waiting absorbs an earlier one
        ("load", np.int64),  # on board when leaving
        ("node", np.uint32),
    ],
    align=True,
)


class Weights(NamedTuple):
    """What one tick of each quantity adds to a score. A score is the penalised cost."""

    travel: float
    makespan: float
    warp: float
    overload: float


@inline
def slot(segment: Segment, position: int) -> Any:
    """Return the record at a position of a segment."""
    return segment[np.uint64(position)]  # unsigned, which spares numba's test for wrapping


@inline
def excess(ticks: Ticks, load: int) -> int:
    """Return by how much a load exceeds the capacity, or 0 if it fits."""
    return max(0, load - ticks.capacity)


@inline
def serve(ticks: Ticks, node: int, arrival: int) -> tuple[int, int]:
    """Return when the vehicle leaves a stop that it reaches at `arrival`, and its time warp."""
    start = max(arrival, ticks.earliest[node])
    warp = max(0, start - ticks.latest[node])
    return start - warp + ticks.service[node], warp


@inline
def delay_cost(weights: Weights, following: Any, arrival: int) -> float:
    """Return what arriving at the slot `following` at this time adds to the score from there on."""
    cost = weights.warp * max(0, arrival - following.latest)
    return cost + weights.makespan * max(0, arrival - following.idle)


@inline
def forward_pass(ticks: Ticks, weights: Weights, segment: Segment, last: int) -> float:
    """Fill in roads, times and loads from the first stop on. Returns the segment's score."""
    travel = 0
    warp = 0
    overload = 0
    clock = segment[0].leave
    load = segment[0].load
    for position in range(1, last):
        before, here = slot(segment, position - 1), slot(segment, position)
        before.road = road = ticks.travel[before.node, here.node]
        clock, late = serve(ticks, here.node, clock + road)
        load += ticks.load[here.node]
        here.leave = clock
        here.load = load
        travel += road
        warp += late
        overload += excess(ticks, load)
    before, end = slot(segment, last - 1), slot(segment, last)
    before.road = road = ticks.travel[before.node, end.node]
    score = weights.travel * (travel + road) + weights.warp * warp + weights.overload * overload
    return score + delay_cost(weights, end, clock + road)


@inline
def _backward_step(ticks: Ticks, segment: Segment, position: int) -> bool:
    """Derive a stop's `latest` and `idle` from the next stop's. Returns whether they changed."""
    here, following = slot(segment, position), slot(segment, position + 1)
    busy = ticks.service[here.node] + here.road
    earliest = ticks.earliest[here.node]
    latest = max(earliest, min(ticks.latest[here.node], following.latest - busy))
    idle = max(earliest, following.idle - busy)
    changed = (latest != here.latest) | (idle != here.idle)
    here.latest, here.idle = latest, idle
    return changed


@inline
def backward_pass(ticks: Ticks, segment: Segment, last: int) -> None:
    """Fill in `latest` and `idle`, from the position before `last` back to the first stop."""
    for position in range(last - 1, 0, -1):
        _backward_step(ticks, segment, position)


@inline
def evaluate(ticks: Ticks, weights: Weights, genes: Genes, route: Segment) -> float:
    """Write a whole route into `route`, whose departure time stays, and return its score."""
    last = len(genes) + 1
    for position in range(1, last):
        slot(route, position).node = genes[position - 1]
    start, end = route[0], route[last]
    start.node = 0
    start.load = 0
    end.node = 0
    end.latest = ticks.latest[0]
    end.idle = 0
    score = forward_pass(ticks, weights, route, last)
    backward_pass(ticks, route, last)
    return score


@inline
def insert(ticks: Ticks, segment: Segment, last: int, after: int, node: int) -> None:
    """Put a stop after a position, and update the times as far as they change."""
    change = ticks.load[node]
    for position in range(last, after, -1):
        segment[np.uint64(position + 1)] = slot(segment, position)
        slot(segment, position + 1).load += change
    before, here = slot(segment, after), slot(segment, after + 1)
    here.node = node
    here.load = before.load + change
    # No real time is -2, so both loops below see a change at the new stop, and go on past it.
    here.leave = -2
    here.latest = -2
    before.road = ticks.travel[before.node, here.node]
    here.road = ticks.travel[here.node, slot(segment, after + 2).node]
    for position in range(after + 1, last + 1):
        before, here = slot(segment, position - 1), slot(segment, position)
        leave, _ = serve(ticks, here.node, before.leave + before.road)
        if leave == here.leave:
            break
        here.leave = leave
    for position in range(after + 1, 0, -1):
        if not _backward_step(ticks, segment, position):
            break


@inline
def copy_nodes(source: Segment, target: Segment, last: int) -> None:
    """Copy the order of the stops, and the two ends in full."""
    for position in range(1, last):
        slot(target, position).node = slot(source, position).node
    target[0], target[last] = source[0], source[last]
