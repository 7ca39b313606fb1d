"""Merge crossover #1, MX1 (section 3.3 of the paper)."""

from pdptw_bench.genetic.genes import Genes, clear
from pdptw_bench.genetic.operators.crossovers.tools import Tools
from pdptw_bench.genetic.rng import Rng
from pdptw_bench.solving.kernels.jit import inline


@inline
def mx1(father: Genes, mate: Genes, child: Genes, rank: Genes, table: Genes) -> None:
    """Write a child that takes the earlier-ranked of the parents' genes at each position.

    In the other parent, that gene counts from then on as swapped into this position. The swaps are
    only noted in `table`, so the parents stay as they are.
    """
    swapped_for = table  # what now stands where a gene stood in the other parent
    clear(swapped_for)
    for position in range(len(father)):
        his, hers = father[position], mate[position]
        if his != hers:
            while swapped_for[his]:
                his = swapped_for[his]
            while swapped_for[hers]:
                hers = swapped_for[hers]
            his, hers = (his, hers) if rank[his] < rank[hers] else (hers, his)
            swapped_for[his] = hers
        child[position] = his


@inline
def crossover(tools: Tools, rng: Rng, father: Genes, mate: Genes, child: Genes) -> None:
    """Write a child by MX1, which draws nothing at random."""
    mx1(father, mate, child, tools.rank, tools.table)
