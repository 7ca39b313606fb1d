"""The precedences in the form that the heuristics use, and the repair for the rule `before`."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.genetic.genes import Genes
from pdptw_bench.problem.orders import closure_and_reduction
from pdptw_bench.problem.ticks import Ticks
from pdptw_bench.solving.kernels.jit import routine


class SuccessorLists(NamedTuple):
    """The transitive reduction of the precedence graph, as a list of successors for each node.

    If the instance does not use the rule `before`, all the lists are empty.
    """

    successors: Genes  # the lists of all nodes, one after the other
    first: NDArray[np.uint32]  # by node, and one more entry: where its successors begin
    waiting: Genes  # scratch, by node: how many events a stop still waits for


def successor_lists(ticks: Ticks) -> SuccessorLists:
    """List the direct successors of each node. The precedence graph must have no cycle."""
    nodes = len(ticks.load)
    tails, heads = np.nonzero(closure_and_reduction(ticks)[1] if len(ticks.before) else [[]])
    first = tails.searchsorted(np.arange(nodes + 1)).astype(np.uint32)
    return SuccessorLists(heads.astype(np.uint16), first, np.zeros(nodes, dtype=np.uint16))


@routine
def put_in_order(precedences: SuccessorLists, genes: Genes) -> None:
    """Repair a route: hold back each stop until all of its predecessors are served.

    This is Kahn's topological sort, in place. A route that keeps every precedence stays as it is.
    """
    waiting = precedences.waiting
    for node in range(len(waiting)):
        waiting[node] = 1  # a stop waits for its own turn in the route, and for each predecessor
    for node in precedences.successors:
        waiting[node] += 1
    placed = 0  # the stops written back so far
    served = 0  # those of them whose successors no longer wait for them
    for position in range(len(genes)):
        stop = genes[position]
        waiting[stop] -= 1
        if waiting[stop] == 0:
            genes[placed] = stop
            placed += 1
        while served < placed:
            stop = genes[served]
            served += 1
            for entry in range(precedences.first[stop], precedences.first[stop + 1]):
                follower = precedences.successors[entry]
                waiting[follower] -= 1
                if waiting[follower] == 0:
                    genes[placed] = follower
                    placed += 1
