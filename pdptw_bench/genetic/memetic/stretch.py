"""A stretch of a route between two fixed stops: the unit that the local search works on.

Lateness is counted as time warp (Nagata, Bräysy and Dullaert): a late vehicle pays, and goes on as
if it had come at the deadline. Then two numbers sum up all that comes before a position and all
that comes after, and an insertion is priced in constant time.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.genetic.genes import Genes
from pdptw_bench.problem.ticks import Ticks
from pdptw_bench.solving.kernels.jit import inline, record

Stretch = NDArray[Any]
SLOT = record(
    [
        ("road", np.int64),  # to the next stop
        ("leave", np.int64),
        ("latest", np.int64),  # to arrive later adds warp, here or further on
        ("idle", np.int64),  # to arrive later adds to the makespan
        ("load", np.int64),  # on board when leaving
        ("node", np.uint32),
    ],
    align=True,
)


class Weights(NamedTuple):
    """What one tick of each adds to a score."""

    travel: float
    makespan: float
    warp: float
    overload: float


@inline
def slot(stretch: Stretch, position: int) -> Any:
    return stretch[np.uint64(position)]  # unsigned, which spares numba's test for wrapping


@inline
def excess(ticks: Ticks, load: int) -> int:
    return max(0, load - ticks.capacity)


@inline
def serve(ticks: Ticks, node: int, arrival: int) -> tuple[int, int]:
    """When the vehicle leaves a stop, and its warp there."""
    start = max(arrival, ticks.earliest[node])
    warp = max(0, start - ticks.latest[node])
    return start - warp + ticks.service[node], warp


@inline
def overrun(weights: Weights, following: Any, arrival: int) -> float:
    """What an arrival at this time adds to the score of the rest of the route."""
    price = weights.warp * max(0, arrival - following.latest)
    return price + weights.makespan * max(0, arrival - following.idle)


@inline
def drive_forward(ticks: Ticks, weights: Weights, stretch: Stretch, last: int) -> float:
    """Fill in roads, times and loads from the first stop on. Returns the stretch's score."""
    travel, warp, overload = 0, 0, 0
    clock, load = stretch[0].leave, stretch[0].load
    for position in range(1, last):
        before, here = slot(stretch, position - 1), slot(stretch, position)
        before.road = road = ticks.travel[before.node, here.node]
        clock, late = serve(ticks, here.node, clock + road)
        load += ticks.load[here.node]
        here.leave, here.load = clock, load
        travel, warp, overload = travel + road, warp + late, overload + excess(ticks, load)
    before, end = slot(stretch, last - 1), slot(stretch, last)
    before.road = road = ticks.travel[before.node, end.node]
    score = weights.travel * (travel + road) + weights.warp * warp + weights.overload * overload
    return score + overrun(weights, end, clock + road)


@inline
def look_back(ticks: Ticks, stretch: Stretch, position: int) -> bool:
    """Derive a stop's `latest` and `idle` from the next stop's. Returns whether they changed."""
    here, following = slot(stretch, position), slot(stretch, position + 1)
    busy, earliest = ticks.service[here.node] + here.road, ticks.earliest[here.node]
    latest = max(earliest, min(ticks.latest[here.node], following.latest - busy))
    idle = max(earliest, following.idle - busy)
    changed = (latest != here.latest) | (idle != here.idle)
    here.latest, here.idle = latest, idle
    return changed


@inline
def drive_backward(ticks: Ticks, stretch: Stretch, last: int) -> None:
    for position in range(last - 1, 0, -1):
        look_back(ticks, stretch, position)


@inline
def lay_out(ticks: Ticks, weights: Weights, genes: Genes, route: Stretch) -> float:
    """Make a whole route a stretch, which keeps its time of leaving, and return its score."""
    last = len(genes) + 1
    for position in range(1, last):
        slot(route, position).node = genes[position - 1]
    start, end = route[0], route[last]
    start.node, start.load = 0, 0
    end.node, end.latest, end.idle = 0, ticks.latest[0], 0
    score = drive_forward(ticks, weights, route, last)
    drive_backward(ticks, route, last)
    return score


@inline
def insert(ticks: Ticks, stretch: Stretch, last: int, after: int, node: int) -> None:
    """Put a stop after a position, and update the times as far as they change."""
    change = ticks.load[node]
    for position in range(last, after, -1):
        stretch[np.uint64(position + 1)] = slot(stretch, position)
        slot(stretch, position + 1).load += change
    before, here = slot(stretch, after), slot(stretch, after + 1)
    here.node, here.load, here.leave, here.latest = node, before.load + change, -2, -2
    before.road = ticks.travel[before.node, here.node]
    here.road = ticks.travel[here.node, slot(stretch, after + 2).node]
    for position in range(after + 1, last + 1):
        before, here = slot(stretch, position - 1), slot(stretch, position)
        leave, _ = serve(ticks, here.node, before.leave + before.road)
        if leave == here.leave:
            break
        here.leave = leave
    for position in range(after + 1, 0, -1):
        if not look_back(ticks, stretch, position):
            break


@inline
def copy_nodes(source: Stretch, target: Stretch, last: int) -> None:
    """Copy the order of the stops, and the two ends in full."""
    for position in range(1, last):
        slot(target, position).node = slot(source, position).node
    target[0], target[last] = source[0], source[last]
