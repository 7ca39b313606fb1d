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
"""Routes as a user's operator sees them: signed and wide, so that no sum of genes wraps round."""

ROLES = ("crossover", "mutation", "fitness")
_CROSSOVER, _MUTATION, _FITNESS = range(1, 4)
WORST = 1e300
"""Stands in for an infinite fitness, which to Algorithm 1 would mean that there is no child."""


class Own(NamedTuple):
    crossover: int  # the address of each, or 0 to use ours
    mutation: int
    fitness: int
    context: int  # the argument of each
    given: Nodes  # two rows: the father or the one route, and the mate
    child: Nodes
    value: NDArray[np.float64]  # one number: the fitness
    failed: Counter  # which of ROLES, from 1. Then `given` keeps its routes, and no call follows
    seen: Genes  # scratch, by node
    evaluations: Counter  # this and the rest are kept only beside a user's fitness
    best: Genes  # by our fitness, as in `Population`
    best_fitness: NDArray[np.float64]
    best_found_at: Counter


def new_own(stops: int) -> Own:
    """With no operator of the user's yet."""
    return Own(
        *(0, 0, 0, 0),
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
    for position in range(len(genes)):
        nodes[position] = genes[position]


@inline
def _is_permutation(nodes: Nodes, seen: Genes) -> bool:
    """Without an early exit, so that two of its loops compile to vector instructions."""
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
    """Whether the operator gave one. If not, `child` is as it was."""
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
    return _new_route(own, own.crossover, _CROSSOVER, father, mate, child)


@inline
def own_mutation(own: Own, child: Genes) -> None:
    _new_route(own, own.mutation, _MUTATION, child, child[:0], child)


@inline
def own_fitness(own: Own, genes: Genes, ours: float) -> float:
    """Of repaired genes, whose fitness by the paper is `ours`."""
    if own.failed[0]:
        return WORST
    own.evaluations[0] += 1
    if ours < own.best_fitness[0]:
        copy(genes, own.best)
        own.best_fitness[0], own.best_found_at[0] = ours, own.evaluations[0]
    _hand_over(genes, own.given[0])
    own.value[0] = math.nan  # stays if the operator raises
    call_address(own.fitness, own.context)
    if math.isnan(own.value[0]):
        own.failed[0] = _FITNESS
        _hand_over(genes, own.given[0])
        return WORST
    return min(max(own.value[0], -WORST), WORST)
