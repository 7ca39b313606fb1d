"""Uniform order-based crossover, UOX (section 3.3 of the paper)."""

import numpy as np

from pdptw_bench.genetic.genes import Genes, copy
from pdptw_bench.genetic.operators.crossovers.tools import Mask, Tools, draw_mask
from pdptw_bench.genetic.rng import Rng
from pdptw_bench.solving.kernels.jit import inline

_ONE = np.uint64(1)


@inline
def uox(father: Genes, mate: Genes, child: Genes, mask: Mask, table: Genes, gaps: Genes) -> None:
    """Keep the father's genes where the mask has a 1, and fill the gaps in the mate's order."""
    moved = table  # by gene: 1 if it leaves its position, or else 0
    count = np.uint64(0)  # of the gaps
    # Both loops always write, and move on by adding 1 or 0, which avoids an unpredictable branch.
    for word in range(len(mask)):
        bits = ~mask[word]
        position = np.uint64(64 * word)
        for gene in father[64 * word : 64 * word + 64]:
            moved[gene] = bits & _ONE
            gaps[count] = position
            count += bits & _ONE
            bits >>= _ONE
            position += _ONE
    copy(father, child)
    read = filled = np.uint64(0)
    while filled < count:
        child[gaps[filled]] = mate[read]
        filled += moved[mate[read]]
        read += _ONE


@inline
def crossover(tools: Tools, rng: Rng, father: Genes, mate: Genes, child: Genes) -> None:
    """Write a child by UOX, with a random mask."""
    draw_mask(rng, tools.mask)
    uox(father, mate, child, tools.mask, tools.table, tools.spare)
