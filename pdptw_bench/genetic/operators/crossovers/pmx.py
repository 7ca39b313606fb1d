"""Partially mapped crossover, PMX, of Goldberg and Lingle."""

from pdptw_bench.genetic.genes import Genes, clear, two_positions
from pdptw_bench.genetic.operators.crossovers.tools import Tools
from pdptw_bench.genetic.rng import Rng
from pdptw_bench.solving.kernels.jit import inline, routine


@inline
def pmx(father: Genes, mate: Genes, child: Genes, first: int, last: int, table: Genes) -> None:
    """Keep the father's genes from `first` to `last`, and the mate's genes outside that slice.

    If the slice already has one of those, it is replaced by the mate's gene at the place where the
    slice has it. This repeats until it gives a gene that is not in the slice.
    """
    mapped_to = table
    clear(mapped_to)
    for position in range(first, last + 1):
        mapped_to[father[position]] = mate[position]
    for position in range(len(father)):
        if first <= position <= last:
            child[position] = father[position]
        else:
            gene = mate[position]
            while mapped_to[gene]:
                gene = mapped_to[gene]
            child[position] = gene


@routine
def crossover(tools: Tools, rng: Rng, father: Genes, mate: Genes, child: Genes) -> None:
    """Write a child by PMX, with a random slice."""
    first, last = two_positions(rng, len(father))
    pmx(father, mate, child, first, last, tools.table)
