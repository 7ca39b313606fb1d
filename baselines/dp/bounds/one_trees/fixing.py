"""Reduced-cost fixing: require the edges that every better route needs; forbid those none uses."""

from baselines.dp.bounds.one_trees.spanning import (
    FORBIDDEN,
    FREE,
    REQUIRED,
    EdgeGraph,
    SpanningTree,
    Statuses,
    spanning_tree,
    weight,
)
from baselines.dp.network.bits import FAR, Ints, at
from pdptw_bench.solving.kernels.jit import inline, kernel


@kernel
def propagate(graph: EdgeGraph, status: Statuses) -> bool:
    """Fix the free edges that the nodes' degrees on a route leave no choice about.

    Returns False if some node cannot have its degree.
    """
    changed = True
    while changed:
        changed = False
        for node in range(len(graph.degree)):
            edges = graph.edge[graph.first[node] : graph.first[node + 1]]
            required = 0
            free = 0
            for edge in edges:
                required += 1 if status[at(edge)] == REQUIRED else 0
                free += 1 if status[at(edge)] == FREE else 0
            lacking = graph.degree[node] - required
            if not 0 <= lacking <= free:
                return False
            if free and lacking in (0, free):
                changed = True
                for edge in edges:
                    if status[at(edge)] == FREE:
                        status[at(edge)] = REQUIRED if lacking else FORBIDDEN
    return True


@inline
def _swap_in(
    graph: EdgeGraph, status: Statuses, multiplier: Ints, tree: SpanningTree, edge: int
) -> int:
    """Return the least that the tree grows if `edge` replaces a free edge on the cycle it closes.

    For each of those free edges, `tree.key` at the node that joined by it keeps the least growth of
    any swap that gives it up. `tree.fringe` must hold the position at which each node joined.
    """
    one, other = graph.ends[0, at(edge)], graph.ends[1, at(edge)]
    least = FAR
    cost = weight(graph, multiplier, edge)
    while one != other:
        if tree.fringe[at(one)] < tree.fringe[at(other)]:
            one, other = other, one
        link = tree.link[at(one)]
        if status[at(link)] == FREE:
            growth = cost - weight(graph, multiplier, link)
            least = min(least, growth)
            tree.key[at(one)] = min(tree.key[at(one)], growth)
        one = graph.ends[0, at(link)] + graph.ends[1, at(link)] - one  # the link's other end
    return least


@kernel
def fix_edges(
    graph: EdgeGraph, status: Statuses, multiplier: Ints, tree: SpanningTree, cutoff: int
) -> bool:
    """Forbid or require each edge that the cheapest tree with or without it decides.

    Returns False if no route costs up to `cutoff`. Leaves the cheapest tree in `tree`.
    """
    value = spanning_tree(graph, status, multiplier, tree)
    if value > cutoff:
        return False
    for count in range(len(multiplier)):
        tree.fringe[tree.order[count]] = count
        tree.key[count] = FAR
    for edge in range(len(status)):
        one, other = graph.ends[0, edge], graph.ends[1, edge]
        if status[edge] == FORBIDDEN:
            continue
        if (one and tree.link[one] == edge) or tree.link[other] == edge:  # it is in the tree
            continue
        if status[edge] == REQUIRED:  # it closes a cycle of required edges
            return False
        if _swap_in(graph, status, multiplier, tree, edge) > cutoff - value:
            status[edge] = FORBIDDEN
    for node in range(1, len(multiplier)):
        if tree.key[node] > cutoff - value:
            status[tree.link[node]] = REQUIRED
    return True
