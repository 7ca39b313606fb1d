"""The paper's four crossovers (section 3.3). Each writes one child, and leaves its parents alone.

`table` is scratch space with an entry for every node.
"""

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.genetic.genes import Genes, clear, copy
from pdptw_bench.solving.kernels.jit import inline

_ONE = np.uint64(1)


@inline
def ox(father: Genes, mate: Genes, child: Genes, first: int, last: int, table: Genes) -> None:
    """Order crossover: keep the father's slice, then read the mate and write from after it."""
    kept, size = table, np.uint64(len(father))
    clear(kept)
    for gene in father[first : last + 1]:
        kept[gene] = 1
    read = write = np.uint64((last + 1) % len(father))
    for _ in range(len(father)):
        # Writing every gene, and moving on only after a wanted one, avoids a random branch.
        child[write] = mate[read]
        write += _ONE - kept[mate[read]]
        read += _ONE
        write = np.uint64(0) if write == size else write
        read = np.uint64(0) if read == size else read
    copy(father[first : last + 1], child[first : last + 1])


@inline
def uox(
    father: Genes, mate: Genes, child: Genes, mask: NDArray[np.uint64], table: Genes, gaps: Genes
) -> None:
    """Uniform order-based crossover: keep the father's genes where the mask has a 1, and fill the
    gaps in the mate's order. Position p has bit p % 64 of word p // 64."""
    moved, count = table, np.uint64(0)
    for word in range(len(mask)):
        bits, position = ~mask[word], np.uint64(64 * word)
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
def mx1(father: Genes, mate: Genes, child: Genes, rank: Genes, table: Genes) -> None:
    """Merge crossover 1: at each position take the earlier-ranked gene, and swap it into that
    position in the other parent."""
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
def mx2(father: Genes, mate: Genes, child: Genes, rank: Genes, table: Genes) -> None:
    """Merge crossover 2: take the earlier-ranked of the two heads, and delete it from both."""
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
