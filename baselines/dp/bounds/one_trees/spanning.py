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
# The share of its speed that a multiplier keeps from one step to the next. With less the ascent
# zigzags, and with more it overshoots.
_MOMENTUM = 0.8

Statuses = NDArray[np.int8]


class EdgeGraph(NamedTuple):
    """An undirected graph, with a list of the edges at each node."""

    ends: Ints  # two rows: the ends of each edge
    cost: Ints
    first: Ints  # by node: where its entries in `edge` and `neighbour` begin; and one more entry
    edge: Ints
    neighbour: Ints
    degree: Ints  # by node: its degree on a route


class SpanningTree(NamedTuple):
    """A spanning tree that Prim's algorithm grows from node 0, with its scratch arrays."""

    order: Ints  # the nodes, in the order in which they joined
    link: Ints  # the edge by which each joined; in a tree over all edges, the node that it joined
    key: Ints  # by node: the cost of its cheapest known edge to the tree
    surplus: Ints  # by node: its degree in the tree, less its degree on a route
    fringe: Ints  # the nodes outside the tree that an edge joins to it


def new_tree(size: int) -> SpanningTree:
    """Return the storage for a tree on `size` nodes."""
    return SpanningTree(*np.zeros((5, size), dtype=np.int64))


@inline
def _edge_cost(net: ProofNetwork, scale: Scale, one: int, other: int) -> int:
    """Return the scaled cost of the cheaper arc between two nodes, or FAR if there is none."""
    out = travel_time(net, one, other) if has(net.arcs_out, one, other) else FAR
    road = min(out, travel_time(net, other, one) if has(net.arcs_in, one, other) else FAR)
    return FAR if road == FAR else scaled(scale, road)


@kernel
def _weigh(net: ProofNetwork, scale: Scale, ends: Ints, cost: Ints) -> None:
    """Write the cost of each edge of `ends` into `cost`."""
    for edge in range(len(cost)):
        cost[edge] = _edge_cost(net, scale, ends[0, edge], ends[1, edge])


def route_degrees(size: int) -> Ints:
    """Return each node's degree on a route: 1 at the source and the sink, and 2 elsewhere."""
    return np.pad(np.full(size - 2, 2), 1, constant_values=1)


def graph_of(net: ProofNetwork, scale: Scale, ends: Ints) -> EdgeGraph:
    """Return the graph of those pairs of nodes in `ends` that an arc joins, each pair once."""
    size = len(net.earliest)
    ends = np.array(np.divmod(np.unique(ends.min(axis=0) * size + ends.max(axis=0)), size))
    cost = np.empty(ends.shape[1], dtype=np.int64)
    _weigh(net, scale, ends, cost)
    return of_edges(np.ascontiguousarray(ends[:, cost < FAR]), cost[cost < FAR], size)


def of_edges(ends: Ints, cost: Ints, size: int) -> EdgeGraph:
    """Return the graph on `size` nodes that has exactly these edges and costs."""
    by_node = ends.ravel().argsort(kind="stable")
    first = ends.ravel()[by_node].searchsorted(np.arange(size + 1))
    edge = by_node % max(1, len(cost))
    return EdgeGraph(ends, cost, first, edge, ends[::-1].ravel()[by_node], route_degrees(size))


@kernel
def join_next(
    net: ProofNetwork, scale: Scale, multiplier: Ints, tree: SpanningTree, done: int, until: int
) -> None:
    """Continue Prim's algorithm over all edges, from a tree of `done` nodes to one of `until`.

    `tree.order` must start as all nodes, with the root first. Each node's `key` ends as the
    penalised cost of its edge, or FAR if it has none.
    """
    for count in range(done, until):
        node = tree.order[count - 1]
        nearest = count
        for place in range(count, len(tree.order)):
            other = tree.order[at(place)]
            cost = _edge_cost(net, scale, node, other)
            if cost < FAR and cost + multiplier[node] + multiplier[at(other)] < tree.key[at(other)]:
                tree.key[at(other)] = cost + multiplier[node] + multiplier[other]
                tree.link[at(other)] = node
            if tree.key[at(other)] < tree.key[at(tree.order[at(nearest)])]:
                nearest = place
        tree.order[count], tree.order[nearest] = tree.order[nearest], tree.order[count]


@inline
def weight(graph: EdgeGraph, multiplier: Ints, edge: int) -> int:
    """Return an edge's penalised cost: its cost plus the multipliers of both ends."""
    one, other = graph.ends[0, at(edge)], graph.ends[1, at(edge)]
    return graph.cost[at(edge)] + multiplier[at(one)] + multiplier[at(other)]


@routine
def spanning_tree(graph: EdgeGraph, status: Statuses, multiplier: Ints, tree: SpanningTree) -> int:
    """Grow the cheapest tree by Prim's algorithm, with required edges first.

    Returns the tree's Lagrangian bound, or FAR if there is no tree.
    """
    size = len(multiplier)
    value = 0
    fringe_size = 0
    node = 0
    for other in range(size):
        tree.key[other] = FAR
        tree.surplus[other] = -graph.degree[other]
        value -= graph.degree[other] * multiplier[other]
    for count in range(1, size):
        tree.key[at(node)] = -FAR  # below any cost, which marks the node as joined
        for entry in range(graph.first[at(node)], graph.first[at(node + 1)]):
            edge = graph.edge[at(entry)]
            other = graph.neighbour[at(entry)]
            cost = graph.cost[at(edge)] + multiplier[at(node)] + multiplier[at(other)]
            if status[at(edge)] != FREE:
                cost = 1 - FAR if status[at(edge)] == REQUIRED else FAR
            if cost < tree.key[at(other)]:
                # The node is always written, but kept only if it is new. That spares a branch.
                tree.fringe[at(fringe_size)] = other
                fringe_size += 1 if tree.key[at(other)] == FAR else 0
                tree.key[at(other)] = cost
                tree.link[at(other)] = edge
        if fringe_size == 0:
            return FAR
        nearest, least = 0, FAR
        for place in range(fringe_size):
            key = tree.key[at(tree.fringe[at(place)])]
            nearest, least = (place, key) if key < least else (nearest, least)
        node = tree.fringe[at(nearest)]
        fringe_size -= 1
        tree.fringe[at(nearest)] = tree.fringe[at(fringe_size)]
        tree.order[count] = node
        edge = tree.link[at(node)]
        value += weight(graph, multiplier, edge)
        tree.surplus[at(graph.ends[0, at(edge)])] += 1
        tree.surplus[at(graph.ends[1, at(edge)])] += 1
    return value


class TreeAscent(NamedTuple):
    """The state of a subgradient ascent on the multipliers."""

    multiplier: Ints
    speed: NDArray[np.float64]  # by node: a running mean of its surplus
    best: Ints  # the best multipliers
    use: NDArray[np.float64]  # by edge: a running mean of its being in the tree


def new_ascent(graph: EdgeGraph, multiplier: Ints) -> TreeAscent:
    """Return the state of an ascent that starts from a copy of these multipliers."""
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
    """Take a subgradient step of each size, until the bound passes `cutoff` or the tree is a path.

    Returns the greater of `best` and the best bound found. The multipliers of a bound that beats
    `best` are kept in `state.best`.
    """
    for step_size in step_sizes:
        value = spanning_tree(graph, status, state.multiplier, tree)
        has_surplus = False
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
            has_surplus |= tree.surplus[node] != 0
        if not has_surplus:
            break
        for node in range(len(state.multiplier)):
            state.speed[node] = _MOMENTUM * state.speed[node] + (1 - _MOMENTUM) * tree.surplus[node]
            state.multiplier[node] += int(
                step_size * (state.speed[node] + 0.2 * tree.surplus[node])
            )
    return best
