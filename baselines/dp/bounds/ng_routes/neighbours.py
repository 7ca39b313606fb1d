"""Choose each node's neighbourhood: the nodes that an ng-route can remember there."""

import numpy as np
from numpy.typing import NDArray

from baselines.dp.bounds.ng_routes.relaxation import MOST_NEIGHBOURS, Neighbours
from baselines.dp.network.bits import FAR, Ints, has
from baselines.dp.network.network import ProofNetwork, ordered, travel_time
from pdptw_bench.solving.kernels.jit import inline, kernel


@inline
def _is_neighbour(neighbours: Neighbours, node: int, other: int) -> bool:
    """Whether `other` is in the neighbourhood of `node`, or is that node itself."""
    found = node == other
    for slot in range(neighbours.used[node]):
        found |= neighbours.nodes[node, slot] == other
    return found


@inline
def _add_neighbour(neighbours: Neighbours, node: int, other: int) -> None:
    """Put `other` in the next free slot of the neighbourhood of `node`."""
    neighbours.nodes[node, neighbours.used[node]] = other
    neighbours.used[node] += 1


@kernel
def _add_nearest(net: ProofNetwork, neighbours: Neighbours, count: int) -> None:
    """Give each stop up to `count` more neighbours, by the shortest trip there and back."""
    size = len(net.earliest)
    for node in range(1, size - 1):
        for _ in range(count):
            nearest, shortest = 0, FAR
            for other in range(1, size - 1):
                if has(net.arcs_in, node, other) and has(net.arcs_out, node, other):
                    cycle = travel_time(net, node, other) + travel_time(net, other, node)
                    if cycle < shortest and not _is_neighbour(neighbours, node, other):
                        nearest, shortest = other, cycle
            if nearest:
                _add_neighbour(neighbours, node, nearest)


def nearest_neighbours(net: ProofNetwork, count: int) -> Neighbours:
    """Return the first neighbourhoods.

    Each stop gets up to `count` others: those with which it forms the shortest cycles of two arcs.
    """
    size = len(net.earliest)
    neighbours = Neighbours(
        np.zeros((size, MOST_NEIGHBOURS), dtype=np.uint16), np.zeros(size, dtype=np.int64)
    )
    _add_nearest(net, neighbours, count)
    return neighbours


@kernel
def forbid_cycles(
    net: ProofNetwork, neighbours: Neighbours, route: Ints, longest: int, stale: NDArray[np.bool_]
) -> int:
    """Grow the neighbourhoods so that they forbid the short cycles of a relaxed route.

    Where the route returns to a node, or goes on to one that must precede it, within `longest`
    stops, that node becomes a neighbour of all the nodes in between. Those that change are marked
    in `stale`. Returns how many cycles this forbids.

    `route` runs from the sink to the source.
    """
    ended = 0
    for gap in range(2, longest + 1):
        for last in range(1, len(route) - gap - 1):
            node = route[last + gap]
            culprit = route[last]
            if culprit != node and not ordered(net, culprit, node):
                continue
            room = True
            missing = False
            for between in route[last + 1 : last + gap]:
                if not _is_neighbour(neighbours, between, node):
                    room &= neighbours.used[between] < MOST_NEIGHBOURS
                    missing = True
                room &= between != node
            if room and missing:
                ended += 1
                for between in route[last + 1 : last + gap]:
                    if not _is_neighbour(neighbours, between, node):
                        _add_neighbour(neighbours, between, node)
                        stale[between] = True
    return ended
