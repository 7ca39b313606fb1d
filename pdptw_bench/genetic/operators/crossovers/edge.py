"""Edge recombination, ER, of Whitley, Starkweather and Fuquay.

A route is a path and not a tour, so no edge joins its two ends, and the child starts as its father
does.
"""

import numpy as np

from pdptw_bench.genetic.genes import Genes, clear, copy
from pdptw_bench.genetic.operators.crossovers.tools import Tools
from pdptw_bench.genetic.rng import Rng, random_below
from pdptw_bench.solving.kernels.jit import inline, routine


@inline
def _link(tools: Tools, gene: np.uint16, other: np.uint16) -> None:
    """Add an edge to the edge map, in which a gene has up to four neighbours."""
    neighbours = tools.neighbours
    degree = tools.table
    for slot in range(degree[gene]):
        if neighbours[gene, slot] == other:
            return
    neighbours[gene, degree[gene]], neighbours[other, degree[other]] = other, gene
    degree[gene] += 1
    degree[other] += 1


@inline
def _next_gene(tools: Tools, rng: Rng, gene: np.uint16, placed: int) -> np.uint16:
    """Take a gene out of the edge map, and return its neighbour with the fewest edges left.

    Chance breaks a tie. The result is 0 if all of its neighbours are placed already.
    """
    degree = tools.table
    position_of = tools.spare
    best = np.uint16(0)
    fewest = 5  # more edges than any gene has
    ties = 0
    for slot in range(4):
        other = tools.neighbours[gene, slot]
        if other and position_of[other] >= placed:
            degree[other] -= 1
            if degree[other] < fewest:
                best = other
                fewest = int(degree[other])
                ties = 1
            elif degree[other] == fewest:
                ties += 1
                best = other if random_below(rng, ties) == 0 else best
    return best


@routine
def crossover(tools: Tools, rng: Rng, father: Genes, mate: Genes, child: Genes) -> None:
    """Write a child by edge recombination.

    From each gene, go on to the neighbour, in either parent, that has the fewest neighbours left.
    Chance breaks a tie, and at a dead end it chooses among all the genes that are left.
    """
    size = len(father)
    position_of = tools.spare  # by gene: where it stands in the child
    clear(tools.table)
    for position in range(size):
        position_of[father[position]] = position
        for slot in range(4):
            tools.neighbours[father[position], slot] = 0
    for position in range(1, size):
        _link(tools, father[position - 1], father[position])
        _link(tools, mate[position - 1], mate[position])
    copy(father, child)  # the genes that are left stand behind those that are placed
    for placed in range(1, size):
        gene = _next_gene(tools, rng, child[placed - 1], placed)
        if not gene:
            gene = child[placed + random_below(rng, size - placed)]
        # Swap the chosen gene with the one that stands at the next place.
        displaced = child[placed]
        position = position_of[gene]
        child[position] = displaced
        position_of[displaced] = position
        child[placed] = gene
        position_of[gene] = placed
