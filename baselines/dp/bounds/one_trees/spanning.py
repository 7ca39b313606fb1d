"""The cheapest spanning tree under multipliers on the nodes' degrees.

With the depot split into a source and a sink, a 1-tree is a spanning tree. A route is one with
degree 1 at its ends and 2 elsewhere, on which the multipliers cancel. An edge costs as much as the
cheaper of its arcs, so nothing rests on symmetry.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from baselines.dp.network.bits import FAR, Ints, at, has
from baselines.dp.network.network import ProofNetwork, travel_time
from baselines.dp.network.scale import Scale, scaled
from pdptw_bench.solving.kernels.jit import inline, kernel, routine

FREE, REQUIRED, FORBIDDEN = range(3)
_MOMENTUM = 0.8

Statuses = NDArray[np.int8]


class EdgeGraph(NamedTuple):
    ends: Ints  # two rows
    cost: Ints
    first: Ints  # of each node's entries in the next two
    edge: Ints
    neighbour: Ints
    degree: Ints  # on a route


class SpanningTree(NamedTuple):
    """Grown from node 0."""

    order: Ints  # the nodes as they joined
    link: Ints  # the edge by which each joined; in a tree over all edges, the node that it joined
    key: Ints
    surplus: Ints  # of each node's degree
    fringe: Ints


def new_tree(size: int) -> SpanningTree:
    return SpanningTree(*np.zeros((5, size), dtype=np.int64))


@inline
def _edge_cost(net: ProofNetwork, scale: Scale, one: int, other: int) -> int:
    out = travel_time(net, one, other) if has(net.arcs_out, one, other) else FAR
    road = min(out, travel_time(net, other, one) if has(net.arcs_in, one, other) else FAR)
    return FAR if road == FAR else scaled(scale, road)


@kernel
def _weigh(net: ProofNetwork, scale: Scale, ends: Ints, cost: Ints) -> None:
    for edge in range(len(cost)):
        cost[edge] = _edge_cost(net, scale, ends[0, edge], ends[1, edge])


def route_degrees(size: int) -> Ints:
    return np.pad(np.full(size - 2, 2), 1, constant_values=1)


def graph_of(net: ProofNetwork, scale: Scale, ends: Ints) -> EdgeGraph:
    """Of those pairs of nodes that an arc joins."""
    size = len(net.earliest)
    ends = np.array(np.divmod(np.unique(ends.min(axis=0) * size + ends.max(axis=0)), size))
    cost = np.empty(ends.shape[1], dtype=np.int64)
    _weigh(net, scale, ends, cost)
    return of_edges(np.ascontiguousarray(ends[:, cost < FAR]), cost[cost < FAR], size)


def of_edges(ends: Ints, cost: Ints, size: int) -> EdgeGraph:
    by_node = ends.ravel().argsort(kind="stable")
    first = ends.ravel()[by_node].searchsorted(np.arange(size + 1))
    edge = by_node % max(1, len(cost))
    return EdgeGraph(ends, cost, first, edge, ends[::-1].ravel()[by_node], route_degrees(size))


@kernel
def join_next(
    net: ProofNetwork, scale: Scale, multiplier: Ints, tree: SpanningTree, done: int, until: int
) -> None:
    """Prim's algorithm over all edges, from `done` nodes to `until`. Each node's `key` ends as the
    penalised cost of its edge, or FAR. `order` starts as all nodes, with the root first."""
    for count in range(done, until):
        node, nearest = tree.order[count - 1], count
        for place in range(count, len(tree.order)):
            other = tree.order[at(place)]
            cost = _edge_cost(net, scale, node, other)
            if cost < FAR and cost + multiplier[node] + multiplier[at(other)] < tree.key[at(other)]:
                tree.key[at(other)], tree.link[at(other)] = (
                    cost + multiplier[node] + multiplier[other],
                    node,
                )
            if tree.key[at(other)] < tree.key[at(tree.order[at(nearest)])]:
                nearest = place
        tree.order[count], tree.order[nearest] = tree.order[nearest], tree.order[count]


@inline
def weight(graph: EdgeGraph, multiplier: Ints, edge: int) -> int:
    one, other = graph.ends[0, at(edge)], graph.ends[1, at(edge)]
    return graph.cost[at(edge)] + multiplier[at(one)] + multiplier[at(other)]


@routine
def spanning_tree(graph: EdgeGraph, status: Statuses, multiplier: Ints, tree: SpanningTree) -> int:
    """Prim's algorithm, required edges first. Returns the bound, or FAR if there is no tree."""
    size, value, fringe, node = len(multiplier), 0, 0, 0
    for other in range(size):
        tree.key[other], tree.surplus[other] = FAR, -graph.degree[other]
        value -= graph.degree[other] * multiplier[other]
    for count in range(1, size):
        tree.key[at(node)] = -FAR
        for entry in range(graph.first[at(node)], graph.first[at(node + 1)]):
            edge, other = graph.edge[at(entry)], graph.neighbour[at(entry)]
            cost = graph.cost[at(edge)] + multiplier[at(node)] + multiplier[at(other)]
            cost = (
                cost
                if status[at(edge)] == FREE
                else 1 - FAR
                if status[at(edge)] == REQUIRED
                else FAR
            )
            if cost < tree.key[at(other)]:
                tree.fringe[at(fringe)] = other
                fringe += 1 if tree.key[at(other)] == FAR else 0
                tree.key[at(other)], tree.link[at(other)] = cost, edge
        if fringe == 0:
            return FAR
        nearest, least = 0, FAR
        for place in range(fringe):
            key = tree.key[at(tree.fringe[at(place)])]
            nearest, least = (place, key) if key < least else (nearest, least)
        node, fringe = tree.fringe[at(nearest)], fringe - 1
        tree.fringe[at(nearest)], tree.order[count] = tree.fringe[at(fringe)], node
        edge = tree.link[at(node)]
        value += weight(graph, multiplier, edge)
        tree.surplus[at(graph.ends[0, at(edge)])] += 1
        tree.surplus[at(graph.ends[1, at(edge)])] += 1
    return value


class TreeAscent(NamedTuple):
    """The state of an ascent."""

    multiplier: Ints
    speed: NDArray[np.float64]
    best: Ints  # the best multipliers
    use: NDArray[np.float64]  # by edge: a running mean of its being in the tree


def new_ascent(graph: EdgeGraph, multiplier: Ints) -> TreeAscent:
    return TreeAscent(
        multiplier.copy(), np.zeros(len(multiplier)), multiplier.copy(), np.zeros(len(graph.cost))
    )


@kernel
def ascend(
    graph: EdgeGraph,
    status: Statuses,
    state: TreeAscent,
    tree: SpanningTree,
    step_sizes: NDArray[np.float64],
    best: int,
    cutoff: int,
) -> int:
    """A subgradient step of each step_size, until the bound passes `cutoff` or the tree is a path.
    Returns the best bound, if it is above `best`."""
    for step_size in step_sizes:
        value, branches = spanning_tree(graph, status, state.multiplier, tree), False
        if value > best:
            best = value
            for node in range(len(state.best)):
                state.best[node] = state.multiplier[node]
        if value > cutoff:
            break
        for edge in range(len(state.use)):
            state.use[edge] *= 0.93
        for node in range(len(state.multiplier)):
            state.use[at(tree.link[node])] += 0.07 if node else 0.0
            branches |= tree.surplus[node] != 0
        if not branches:
            break
        for node in range(len(state.multiplier)):
            state.speed[node] = _MOMENTUM * state.speed[node] + (1 - _MOMENTUM) * tree.surplus[node]
            state.multiplier[node] += int(
                step_size * (state.speed[node] + 0.2 * tree.surplus[node])
            )
    return best
