"""Order crossover, OX (section 3.3 of the paper)."""

import numpy as np

from pdptw_bench.genetic.genes import Genes, clear, copy, two_positions
from pdptw_bench.genetic.operators.crossovers.tools import Tools
from pdptw_bench.genetic.rng import Rng
from pdptw_bench.solving.kernels.jit import inline

_ONE = np.uint64(1)


@inline
def ox(father: Genes, mate: Genes, child: Genes, first: int, last: int, table: Genes) -> None:
    """Keep the father's genes from `first` to `last`, and fill in the rest in the mate's order.

    Both the reading and the writing start after that slice, and wrap round.
    """
    kept = table
    size = np.uint64(len(father))
    clear(kept)
    for gene in father[first : last + 1]:
        kept[gene] = 1
    read = write = np.uint64((last + 1) % len(father))
    for _ in range(len(father)):
        # Writing every gene, and moving on only after a wanted one, avoids an erratic branch.
        child[write] = mate[read]
        write += _ONE - kept[mate[read]]
        read += _ONE
        write = np.uint64(0) if write == size else write
        read = np.uint64(0) if read == size else read
    copy(father[first : last + 1], child[first : last + 1])


@inline
def crossover(tools: Tools, rng: Rng, father: Genes, mate: Genes, child: Genes) -> None:
    """Write a child by OX, with a random slice."""
    first, last = two_positions(rng, len(father))
    ox(father, mate, child, first, last, tools.table)
