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

SPANS = 64
HALF = 6
MOST_NEIGHBOURS = 2 * HALF
FORBIDDEN = 1 << MOST_NEIGHBOURS
BYTES_PER_ARC = 32 + 2 * 2 * 2**HALF


class Neighbours(NamedTuple):
    """What each node can remember. A memory has one bit for each of these slots."""

    nodes: NDArray[np.uint16]
    used: Ints


class Clock(NamedTuple):
    """Relaxed time: ticks / 2**shift, rounded down, so that it never runs ahead of the real time.

    Where windows hardly bind, time cannot stop a route from circling, and the count of stops
    served takes its place.
    """

    by_position: bool
    shift: int


class RelaxedGraph(NamedTuple):
    """The arcs by tail, on the relaxed clock."""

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
    origin: int  # the relaxed clock starts at 0, and the network's at this
    source: int
    sink: int


@kernel
def _list_arcs(net: ProofNetwork, clock: Clock, scale: Scale, graph: RelaxedGraph) -> None:
    arc = 0
    for tail in range(len(net.earliest)):
        for word in range(net.arcs_out.shape[1]):
            members = net.arcs_out[tail, word]
            while members:
                head, members = take_lowest(word, members)
                road = travel_time(net, tail, head)
                graph.head[arc], graph.cost[arc] = head, scaled(scale, road)
                busy = net.service[tail] + road
                graph.duration[arc] = 1 if clock.by_position else busy >> clock.shift
                arc += 1


@inline
def _implied(net: ProofNetwork, neighbours: Neighbours, visited: int, head: int) -> int:
    """What the head remembers, given that one node has been visited: it, and all before it."""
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
    for tail in range(len(net.earliest)):
        for arc in range(graph.first_arc[tail], graph.first_arc[tail + 1]):
            head = signed(graph.head[arc])
            if not (stale[tail] or stale[head]):
                continue
            graph.carried[0, 0, arc] = _implied(net, neighbours, tail, head)
            graph.carried[1, 0, arc] = 0
            for slot in range(neighbours.used[tail]):
                implied = _implied(net, neighbours, signed(neighbours.nodes[tail, slot]), head)
                half, bit = slot // HALF, 1 << slot % HALF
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
    size, origin = len(net.earliest), int(net.earliest[net.source])
    first_arc = np.concatenate(([0], np.cumsum(sizes(net.arcs_out))))
    arcs = int(first_arc[-1])
    if clock.by_position:
        earliest, latest = sizes(net.before), size - 1 - sizes(net.after)
    else:
        # The clock ends at the sink's deadline, and a node's own may be later.
        deadlines = np.minimum(net.latest, net.latest[net.sink])
        earliest, latest = net.earliest - origin >> clock.shift, deadlines - origin >> clock.shift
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
    """The memory after an arc; FORBIDDEN or more if the memory rules the arc out."""
    low, high = memory & (1 << HALF) - 1, memory >> HALF
    return signed(graph.carried[0, at(low), at(arc)] | graph.carried[1, at(high), at(arc)])
