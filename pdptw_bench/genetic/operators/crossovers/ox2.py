"""Order crossover #2, OX2, of Syswerda."""

import numpy as np

from pdptw_bench.genetic.genes import Genes
from pdptw_bench.genetic.operators.crossovers.tools import Mask, Tools, draw_mask, is_set
from pdptw_bench.genetic.rng import Rng
from pdptw_bench.solving.kernels.jit import inline, routine


@inline
def ox2(father: Genes, mate: Genes, child: Genes, mask: Mask, table: Genes, spare: Genes) -> None:
    """Write a child that is the father, with some of its genes put in the mate's order.

    They are the genes that the mate has where the mask has a 1.
    """
    is_chosen = table  # by gene: 1 or 0
    chosen = spare  # the chosen genes, in the mate's order
    count = np.uint64(0)
    # Both loops add `is_chosen` to a count, which avoids an unpredictable branch.
    for position in range(len(mate)):
        is_chosen[mate[position]] = is_set(mask, position)
        chosen[count] = mate[position]
        count += is_chosen[mate[position]]
    used = np.uint64(0)
    for position in range(len(father)):
        gene = father[position]
        next_chosen = chosen[used]
        child[position] = next_chosen if is_chosen[gene] else gene
        used += is_chosen[gene]


@routine
def crossover(tools: Tools, rng: Rng, father: Genes, mate: Genes, child: Genes) -> None:
    """Write a child by OX2, with a random mask."""
    draw_mask(rng, tools.mask)
    ox2(father, mate, child, tools.mask, tools.table, tools.spare)
