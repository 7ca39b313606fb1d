"""Merge crossover #2, MX2 (section 3.3 of the paper)."""

import numpy as np

from pdptw_bench.genetic.genes import Genes, clear
from pdptw_bench.genetic.operators.crossovers.tools import Tools
from pdptw_bench.genetic.rng import Rng
from pdptw_bench.solving.kernels.jit import inline

_ONE = np.uint64(1)


@inline
def mx2(father: Genes, mate: Genes, child: Genes, rank: Genes, table: Genes) -> None:
    """Write a child by repeatedly taking the earlier-ranked of the parents' first genes.

    A gene that is taken counts as deleted from both parents, which themselves stay as they are.
    """
    taken = table
    clear(taken)
    his_head = her_head = np.uint64(0)
    for position in range(len(father)):
        while taken[father[his_head]]:
            his_head += _ONE
        while taken[mate[her_head]]:
            her_head += _ONE
        his, hers = father[his_head], mate[her_head]
        if his == hers:  # by far the commonest case, so worth a branch of its own
            child[position] = his
            his_head += _ONE
            her_head += _ONE
        else:
            child[position] = gene = his if rank[his] < rank[hers] else hers
            taken[gene] = 1


@inline
def crossover(tools: Tools, rng: Rng, father: Genes, mate: Genes, child: Genes) -> None:
    """Write a child by MX2, which draws nothing at random."""
    mx2(father, mate, child, tools.rank, tools.table)
