"""The kernel's side of a call to a user's operator: hand routes over, and check what comes back.

An operator is reached through the address of a C function, which takes its routes from `Own` and
leaves its answer there. So one compiled Algorithm 1 serves every operator, in Python or compiled.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.genetic.genes import Genes, clear, copy
from pdptw_bench.genetic.population import Counter
from pdptw_bench.solving.kernels.jit import inline
from pdptw_bench.solving.kernels.primitives import call_address

Nodes = NDArray[np.int64]
"""A route as a user's operator sees it: signed and wide, so that no sum of genes wraps round."""

ROLES = ("crossover", "mutation", "fitness")
_CROSSOVER, _MUTATION, _FITNESS = range(1, 4)
WORST = 1e300
"""The stand-in for an infinite fitness, which to Algorithm 1 would mean an abandoned child."""


class Own(NamedTuple):
    """The addresses of a user's operators, and the arrays that they share with the kernel."""

    crossover: int  # this and the next two: the address of a C function, or 0 to use ours
    mutation: int
    fitness: int
    context: int  # the one argument that each C function is called with
    given: Nodes  # two rows: the father or the one route, and the mate
    child: Nodes  # the route that a crossover or a mutation returns
    value: NDArray[np.float64]  # one number: the fitness
    # `failed` is 0, or which of ROLES has failed, counted from 1. After a failure no operator is
    # called again, and `given` keeps the routes that the failed one was given.
    failed: Counter
    seen: Genes  # scratch, by node
    # The rest is as in `Population`, but by our fitness. It is kept only if the user gives theirs.
    evaluations: Counter
    best: Genes
    best_fitness: NDArray[np.float64]
    best_found_at: Counter


def new_own(stops: int) -> Own:
    """Allocate the shared arrays. The addresses are still 0, so no operator is the user's yet."""
    return Own(
        crossover=0,
        mutation=0,
        fitness=0,
        context=0,
        given=np.zeros((2, stops), dtype=np.int64),
        child=np.zeros(stops, dtype=np.int64),
        value=np.zeros(1),
        failed=np.zeros(1, dtype=np.int64),
        seen=np.zeros(stops + 1, dtype=np.uint16),
        evaluations=np.zeros(1, dtype=np.int64),
        best=np.zeros(stops, dtype=np.uint16),
        best_fitness=np.full(1, math.inf),
        best_found_at=np.zeros(1, dtype=np.int64),
    )


@inline
def _hand_over(genes: Genes, nodes: Nodes) -> None:
    """Copy genes into an array that the operator reads."""
    for position in range(len(genes)):
        nodes[position] = genes[position]


@inline
def _is_permutation(nodes: Nodes, seen: Genes) -> bool:
    """Whether `nodes` holds each stop exactly once.

    The loops have no early exit, so that two of them compile to vector instructions.
    """
    outside = 0
    for position in range(len(nodes)):
        outside |= (nodes[position] < 1) | (nodes[position] > len(nodes))
    if outside:
        return False
    clear(seen)
    for position in range(len(nodes)):
        seen[np.uint64(nodes[position])] = 1
    count = np.uint16(0)
    for node in range(len(seen)):
        count = np.uint16(count + seen[node])
    return bool(count == len(nodes))


@inline
def _new_route(own: Own, address: int, role: int, father: Genes, mate: Genes, child: Genes) -> bool:
    """Call a crossover or a mutation, and return whether it gave a valid route.

    If it did, the route is now in `child`. If not, `child` is as it was.
    """
    if own.failed[0]:
        return False
    _hand_over(father, own.given[0])
    _hand_over(mate, own.given[1])
    own.child[0] = 0  # stays if the operator raises
    call_address(address, own.context)
    if not _is_permutation(own.child, own.seen):
        own.failed[0] = role
        _hand_over(father, own.given[0])  # the operator may have changed them
        _hand_over(mate, own.given[1])
        return False
    for position in range(len(child)):
        child[position] = own.child[position]
    return True


@inline
def own_crossover(own: Own, father: Genes, mate: Genes, child: Genes) -> bool:
    """Write a child by the user's crossover, and return whether that succeeded."""
    return _new_route(own, own.crossover, _CROSSOVER, father, mate, child)


@inline
def own_mutation(own: Own, child: Genes) -> None:
    """Change a child by the user's mutation. If that fails, the child stays as it was."""
    _new_route(own, own.mutation, _MUTATION, child, child[:0], child)


@inline
def own_fitness(own: Own, genes: Genes, ours: float) -> float:
    """Return the user's fitness of a repaired route, or `WORST` once an operator has failed.

    `ours` is the route's fitness by the paper. The best route by that measure is kept in `own`.
    """
    if own.failed[0]:
        return WORST
    own.evaluations[0] += 1
    if ours < own.best_fitness[0]:
        copy(genes, own.best)
        own.best_fitness[0] = ours
        own.best_found_at[0] = own.evaluations[0]
    _hand_over(genes, own.given[0])
    own.value[0] = math.nan  # stays if the operator raises
    call_address(own.fitness, own.context)
    if math.isnan(own.value[0]):
        own.failed[0] = _FITNESS
        _hand_over(genes, own.given[0])
        return WORST
    return min(max(own.value[0], -WORST), WORST)
