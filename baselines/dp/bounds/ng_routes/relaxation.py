"""The ng-route relaxation (Baldacci, Mingozzi and Roberti): routes with a short memory.

A relaxed route keeps the windows and the arcs, but may skip or repeat nodes. It remembers a visit
only while it stays among nodes that count the visited one as a neighbour, and it never goes to a
node that it remembers, or that must precede one. Every real route is a relaxed route.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from baselines.dp.network.bits import Ints, at, signed, sizes, take_lowest
from baselines.dp.network.network import ProofNetwork, ordered, travel_time
from baselines.dp.network.scale import Scale, scaled
from pdptw_bench.solving.kernels.jit import inline, kernel

# Each window is cut into at most so many spans, for a quick test of dominance. More spans discard
# more paths before they are queued, but take longer to update.
SPANS = 64
# The bits in each half of a memory. More allow larger neighbourhoods and so a higher bound, but
# each further bit doubles the table of an arc and quadruples that of a node.
HALF = 6
MOST_NEIGHBOURS = 2 * HALF
FORBIDDEN = 1 << MOST_NEIGHBOURS  # above any memory; it marks an arc that a memory rules out
BYTES_PER_ARC = 32 + 2 * 2 * 2**HALF


class Neighbours(NamedTuple):
    """The neighbourhoods: what each node can remember. A memory has one bit for each slot."""

    nodes: NDArray[np.uint16]  # by node and slot
    used: Ints  # by node: how many of its slots are filled


class Clock(NamedTuple):
    """The relaxed clock, which shows ticks / 2**shift, rounded down.

    So it never runs ahead of the real time. Where windows hardly bind, time cannot stop a route
    from cycling. Then `by_position` is set, and the count of stops served takes the place of time.
    """

    by_position: bool
    shift: int


class RelaxedGraph(NamedTuple):
    """The network as the pricing reads it: the arcs sorted by tail, on the relaxed clock."""

    first_arc: Ints
    head: NDArray[np.uint32]
    duration: Ints
    cost: Ints
    earliest: Ints
    latest: Ints
    span_shift: Ints  # cuts each window into at most SPANS spans
    # The memory at the head is `carried[0, low bits] | carried[1, high bits]` of that at the tail.
    carried: NDArray[np.uint16]
    first_state: NDArray[np.uint32]  # a state is a node with a memory
    origin: int  # the network's time at which the relaxed clock shows 0
    source: int
    sink: int


@kernel
def _list_arcs(net: ProofNetwork, clock: Clock, scale: Scale, graph: RelaxedGraph) -> None:
    """Fill in the head, the cost and the duration of each of the graph's arcs."""
    arc = 0
    for tail in range(len(net.earliest)):
        for word in range(net.arcs_out.shape[1]):
            members = net.arcs_out[tail, word]
            while members:
                head, members = take_lowest(word, members)
                road = travel_time(net, tail, head)
                graph.head[arc] = head
                graph.cost[arc] = scaled(scale, road)
                busy = net.service[tail] + road
                graph.duration[arc] = 1 if clock.by_position else busy >> clock.shift
                arc += 1


@inline
def _implied(net: ProofNetwork, neighbours: Neighbours, visited: int, head: int) -> int:
    """Return the part of the memory at `head` that follows from a visit to `visited`.

    It is FORBIDDEN if `head` is that node or must precede it. Otherwise it is the bit of `visited`
    among the head's neighbours, or 0 if it is none of them.
    """
    if visited == head or ordered(net, head, visited):
        return FORBIDDEN
    memory = 0
    for slot in range(neighbours.used[head]):
        other = neighbours.nodes[at(head), at(slot)]
        memory |= (other == visited) << slot
    return memory


@kernel
def _carry_memories(
    net: ProofNetwork, neighbours: Neighbours, graph: RelaxedGraph, stale: NDArray[np.bool_]
) -> None:
    """Recompute `graph.carried` for each arc that has a stale end."""
    for tail in range(len(net.earliest)):
        for arc in range(graph.first_arc[tail], graph.first_arc[tail + 1]):
            head = signed(graph.head[arc])
            if not (stale[tail] or stale[head]):
                continue
            graph.carried[0, 0, arc] = _implied(net, neighbours, tail, head)
            graph.carried[1, 0, arc] = 0
            for slot in range(neighbours.used[tail]):
                implied = _implied(net, neighbours, signed(neighbours.nodes[tail, slot]), head)
                half = slot // HALF
                bit = 1 << (slot % HALF)
                for lower in range(bit):
                    graph.carried[half, bit + lower, arc] = (
                        graph.carried[half, lower, arc] | implied
                    )


def refresh_memories(
    net: ProofNetwork, neighbours: Neighbours, graph: RelaxedGraph, stale: NDArray[np.bool_]
) -> None:
    """Bring a graph up to date after the `stale` nodes have got new neighbours."""
    graph.first_state[1:] = np.cumsum(1 << neighbours.used)
    _carry_memories(net, neighbours, graph, stale)


def relax(net: ProofNetwork, neighbours: Neighbours, clock: Clock, scale: Scale) -> RelaxedGraph:
    """Build the relaxed graph of a network."""
    size = len(net.earliest)
    origin = int(net.earliest[net.source])
    first_arc = np.concatenate(([0], np.cumsum(sizes(net.arcs_out))))
    arcs = int(first_arc[-1])
    if clock.by_position:
        earliest = sizes(net.before)
        latest = size - 1 - sizes(net.after)
    else:
        # The clock ends at the sink's deadline, and a node's own may be later.
        deadlines = np.minimum(net.latest, net.latest[net.sink])
        earliest = (net.earliest - origin) >> clock.shift
        latest = (deadlines - origin) >> clock.shift
    graph = RelaxedGraph(
        first_arc=first_arc,
        head=np.empty(arcs, dtype=np.uint32),
        duration=np.empty(arcs, dtype=np.int64),
        cost=np.empty(arcs, dtype=np.int64),
        earliest=earliest,
        latest=latest,
        span_shift=np.frexp(np.maximum(latest - earliest, 0) // SPANS)[1].astype(np.int64),
        carried=np.empty((2, 2**HALF, arcs), dtype=np.uint16),
        first_state=np.zeros(size + 1, dtype=np.uint32),
        origin=origin,
        source=net.source,
        sink=net.sink,
    )
    _list_arcs(net, clock, scale, graph)
    refresh_memories(net, neighbours, graph, np.ones(size, dtype=np.bool_))
    return graph


@inline
def carry(graph: RelaxedGraph, arc: int, memory: int) -> int:
    """Return the memory after an arc, or at least FORBIDDEN if the memory rules the arc out."""
    low, high = memory & ((1 << HALF) - 1), memory >> HALF
    return signed(graph.carried[0, at(low), at(arc)] | graph.carried[1, at(high), at(arc)])
