"""Force the edges that every cheap enough route needs, and bar those that none can use."""

from baselines.dp.network.bits import FAR, Ints, at
from baselines.dp.trees.spanning import BARRED, FORCED, FREE, Fates, Graph, Tree, span, weight
from pdptw_bench.solving.kernels.jit import inline, kernel


@kernel
def propagate(graph: Graph, fates: Fates) -> bool:
    """A node takes exactly as many edges as its degree. False if it cannot."""
    changed = True
    while changed:
        changed = False
        for node in range(len(graph.degree)):
            edges, forced, free = graph.edge[graph.first[node] : graph.first[node + 1]], 0, 0
            for edge in edges:
                forced += 1 if fates[at(edge)] == FORCED else 0
                free += 1 if fates[at(edge)] == FREE else 0
            lacking = graph.degree[node] - forced
            if not 0 <= lacking <= free:
                return False
            if free and lacking in (0, free):
                changed = True
                for edge in edges:
                    if fates[at(edge)] == FREE:
                        fates[at(edge)] = FORCED if lacking else BARRED
    return True


@inline
def _swap_in(graph: Graph, fates: Fates, penalty: Ints, tree: Tree, edge: int) -> int:
    """The least that the tree grows by taking an edge in place of a free one on its circle.

    Notes in `key` the same for giving up each of those. `rim` holds when each node joined.
    """
    one, other, least = graph.ends[0, at(edge)], graph.ends[1, at(edge)], FAR
    cost = weight(graph, penalty, edge)
    while one != other:
        if tree.rim[at(one)] < tree.rim[at(other)]:
            one, other = other, one
        link = tree.link[at(one)]
        if fates[at(link)] == FREE:
            growth = cost - weight(graph, penalty, link)
            least, tree.key[at(one)] = min(least, growth), min(tree.key[at(one)], growth)
        one = graph.ends[0, at(link)] + graph.ends[1, at(link)] - one
    return least


@kernel
def fix_edges(graph: Graph, fates: Fates, penalty: Ints, tree: Tree, cutoff: int) -> bool:
    """False if no route costs up to `cutoff`. Leaves the cheapest tree in `tree`."""
    value = span(graph, fates, penalty, tree)
    if value > cutoff:
        return False
    for count in range(len(penalty)):
        tree.rim[tree.order[count]], tree.key[count] = count, FAR
    for edge in range(len(fates)):
        one, other = graph.ends[0, edge], graph.ends[1, edge]
        if fates[edge] == BARRED or (one and tree.link[one] == edge) or tree.link[other] == edge:
            continue
        if fates[edge] == FORCED:  # it closes a circle of forced edges
            return False
        if _swap_in(graph, fates, penalty, tree, edge) > cutoff - value:
            fates[edge] = BARRED
    for node in range(1, len(penalty)):
        if tree.key[node] > cutoff - value:
            fates[tree.link[node]] = FORCED
    return True
