"""A whole route in a form that is quick to scan, and cheapest insertion into it in linear time.

The numbers are single-precision, and the times are only those of the route before the move. So an
insertion's cost and its feasibility are guesses, which `drive` then replaces by the truth.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.genetic.genes import Genes
from pdptw_bench.genetic.memetic.graph import NeighbourGraph
from pdptw_bench.genetic.memetic.ruin_recreate import Removal
from pdptw_bench.genetic.memetic.segment import Weights, excess, serve
from pdptw_bench.problem.ticks import Ticks
from pdptw_bench.solving.kernels.jit import inline

unsigned = np.uint64  # an index that is not negative, which spares numba's test for wrapping

_NOWHERE = np.float32(np.inf)  # the cost while no position has been found

_EARLY_POSITIONS = 2
"""How many positions before its window opens a stop may go.

More are slower to scan, and mostly make the vehicle wait. Fewer may miss the cheapest position.
"""


class Path(NamedTuple):
    """A route from depot to depot, perhaps with some stops taken out. Arrays are by position."""

    nodes: Genes
    roads: NDArray[np.float32]  # the travel to the next node
    loads: NDArray[np.float32]  # on board when leaving
    times: NDArray[np.float32]  # when the vehicle left there before the move


def new_path(nodes: int) -> Path:
    """Make room for a route of so many nodes."""
    roads, loads, times = np.zeros((3, nodes + 1), dtype=np.float32)
    return Path(np.zeros(nodes + 1, dtype=np.uint16), roads, loads, times)


@inline
def _insert(
    ticks: Ticks, graph: NeighbourGraph, path: Path, last: int, after: int, node: int
) -> None:
    """Put a stop behind the position `after`, in a path that ends at the position `last`."""
    for position in range(last, after, -1):
        path.nodes[unsigned(position + 1)] = path.nodes[unsigned(position)]
    for position in range(last - 1, after, -1):
        path.roads[unsigned(position + 1)] = path.roads[unsigned(position)]
    path.nodes[after + 1] = node
    path.roads[after] = graph.into[node, path.nodes[after]]
    path.roads[after + 1] = graph.out_of[node, path.nodes[after + 2]]
    if graph.only_travel:
        return
    load = np.float32(ticks.load[node])
    for position in range(last, after - 1, -1):
        path.loads[unsigned(position + 1)] = path.loads[unsigned(position)] + load
    for position in range(last, after - 1, -1):
        path.times[unsigned(position + 1)] = path.times[unsigned(position)]


@inline
def _positions_in_time(ticks: Ticks, path: Path, last: int, node: int) -> tuple[int, int]:
    """Return the first and the last position behind which a stop is likely to keep its window."""
    opens, closes = np.float32(ticks.earliest[node]), np.float32(ticks.latest[node])
    too_early = too_late = np.int32(0)
    if opens > 0 or closes < path.times[last - 1]:
        # Adding up the comparisons keeps this loop free of branches.
        for position in range(1, last):
            too_early = np.int32(too_early + (path.times[unsigned(position)] < opens))
            too_late = np.int32(too_late + (path.times[unsigned(position)] > closes))
    return max(0, int(too_early) - _EARLY_POSITIONS), last - 1 - int(too_late)


@inline
def _insert_stop(
    ticks: Ticks,
    graph: NeighbourGraph,
    removal: Removal,
    path: Path,
    last: int,
    node: int,
    blink: int,
) -> float:
    """Insert one stop where it adds least travel, and return what it adds.

    Only the positions that seem to keep its window, and that lie between its predecessors and its
    successors, are tried. If there is none, the result is infinity.
    """
    into, out_of = graph.into[node], graph.out_of[node]
    low, high = 0, last - 1
    if not graph.only_travel:
        low, high = _positions_in_time(ticks, path, last, node)
    if removal.constrained[node]:
        for position in range(1, last):
            other = path.nodes[unsigned(position)]
            if removal.precedes[node, other]:
                high = min(high, position - 1)
                break
            if removal.precedes[other, node]:
                low = max(low, position)
    best = low
    best_cost = _NOWHERE
    for after in range(low, high + 1):
        cost = into[path.nodes[unsigned(after)]] + out_of[path.nodes[unsigned(after + 1)]]
        cost -= path.roads[unsigned(after)]
        if cost < best_cost and (after != blink or low == high):
            best = after
            best_cost = cost
    _insert(ticks, graph, path, last, best, node)
    return float(best_cost)


@inline
def _best_pair(
    graph: NeighbourGraph, path: Path, last: int, pickup: int, delivery: int, blink: int
) -> tuple[int, int, float]:
    """Return the positions behind which a pickup and its delivery add least, and the added travel.

    One pass is enough: at each position, the delivery goes either right behind its pickup, or apart
    from it, with the pickup at its best position so far.
    """
    into_pickup, out_of_pickup = graph.into[pickup], graph.out_of[pickup]
    into_delivery, out_of_delivery = graph.into[delivery], graph.out_of[delivery]
    direct = out_of_pickup[delivery]
    best = (0, 0)
    best_cost = _NOWHERE
    pickup_at = 0
    pickup_cost = _NOWHERE
    for after in range(last):
        here, following = path.nodes[unsigned(after)], path.nodes[unsigned(after + 1)]
        arrive = into_pickup[here] - path.roads[unsigned(after)]
        onward = out_of_delivery[following]
        apart = pickup_cost + (into_delivery[here] + onward - path.roads[unsigned(after)])
        together = arrive + direct + onward
        alone = arrive + out_of_pickup[following]
        # With `|` in place of `or`, a position that improves nothing takes only one branch.
        if (min(apart, together) < best_cost) | (alone < pickup_cost):
            if after == blink:
                continue
            if apart < best_cost:
                best = (pickup_at, after)
                best_cost = apart
            if together < best_cost:
                best = (after, after)
                best_cost = together
            if alone < pickup_cost:
                pickup_at = after
                pickup_cost = alone
    return best[0], best[1], float(best_cost)


@inline
def _best_fitting_pair(
    ticks: Ticks,
    graph: NeighbourGraph,
    path: Path,
    last: int,
    pickup: int,
    delivery: int,
    blink: int,
) -> tuple[int, int, float]:
    """Do what `_best_pair` does, among the positions where the load and the windows seem to fit."""
    into_pickup, out_of_pickup = graph.into[pickup], graph.out_of[pickup]
    into_delivery, out_of_delivery = graph.into[delivery], graph.out_of[delivery]
    direct = out_of_pickup[delivery]
    room = np.float32(ticks.capacity - ticks.load[pickup])
    first_pickup, last_pickup = _positions_in_time(ticks, path, last, pickup)
    first_delivery, last_delivery = _positions_in_time(ticks, path, last, delivery)
    best = (0, 0)
    best_cost = _NOWHERE
    pickup_at = 0
    pickup_cost = _NOWHERE
    for after in range(first_pickup, last_delivery + 1):
        here, following = path.nodes[unsigned(after)], path.nodes[unsigned(after + 1)]
        fits = path.loads[unsigned(after)] <= room
        pickup_cost = pickup_cost if fits else _NOWHERE
        arrive = into_pickup[here] - path.roads[unsigned(after)]
        arrive = arrive if fits & (after <= last_pickup) else _NOWHERE
        onward = out_of_delivery[following]
        apart = pickup_cost + (into_delivery[here] + onward - path.roads[unsigned(after)])
        together = arrive + direct + onward
        if min(apart, together) < best_cost and after >= first_delivery and after != blink:
            best = (pickup_at if apart < together else after, after)
            best_cost = min(apart, together)
        alone = arrive + out_of_pickup[following]
        pickup_at = after if alone <= pickup_cost else pickup_at
        pickup_cost = min(alone, pickup_cost)
    return best[0], best[1], float(best_cost)


@inline
def insert_job(
    ticks: Ticks,
    graph: NeighbourGraph,
    removal: Removal,
    path: Path,
    last: int,
    node: int,
    blink: int,
) -> float:
    """Insert a stop, and its delivery if it has one. Returns the added travel, or infinity.

    The path ends at the position `last`. The position `blink` is skipped, for variety.
    """
    delivery = ticks.delivery[node]
    if delivery == 0 or removal.constrained[node]:
        added = _insert_stop(ticks, graph, removal, path, last, node, blink)
        if delivery and added < math.inf:
            added += _insert_stop(ticks, graph, removal, path, last + 1, delivery, blink)
        return added
    if graph.only_travel:
        first, second, added = _best_pair(graph, path, last, node, delivery, blink)
    else:
        first, second, added = _best_fitting_pair(ticks, graph, path, last, node, delivery, blink)
    _insert(ticks, graph, path, last, second, delivery)
    _insert(ticks, graph, path, last + 1, first, node)
    return added


@inline
def drive(ticks: Ticks, weights: Weights, path: Path, departure: int) -> tuple[float, float]:
    """Fill in a whole path's loads and times. Returns its score, and the penalties within that."""
    here = path.nodes[0]
    clock = path.times[0] = departure
    load = travel = warp = overload = 0
    for position in range(1, len(path.nodes)):
        node = path.nodes[unsigned(position)]
        road = ticks.travel[here, node]
        clock, late = serve(ticks, node, clock + road)
        load += ticks.load[node]
        travel += road
        warp += late
        overload += excess(ticks, load)
        path.loads[unsigned(position)] = load
        path.times[unsigned(position)] = clock
        here = node
    penalty = weights.warp * warp + weights.overload * overload
    return weights.travel * travel + weights.makespan * clock + penalty, penalty
